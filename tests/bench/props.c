#include "bench.h"

#include <d3dcommon.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CELL_PIXELS = 4,
};

static IUnknown *kept[8 * MAX_RESOURCES];
static size_t kept_count;

void must_succeed(HRESULT result, const char *call)
{
    if (FAILED(result)) {
        fprintf(stderr, "bench: %s failed with 0x%08lx\n", call, result);
        exit(1);
    }
}

void *keep(void *object)
{
    MUST(kept_count < ARRAYSIZE(kept) ? S_OK : E_OUTOFMEMORY);
    kept[kept_count++] = object;
    return object;
}

void release_kept(void)
{
    while (kept_count) {
        IUnknown *object = kept[--kept_count];

        IUnknown_Release(object);
    }
}

/* A quarter of a pixel off the pixels' centres, so that no edge hangs on a layer's rounding. */
static void cell_corner(const struct bench *bench, unsigned number, float *x, float *y)
{
    unsigned columns = bench->width / CELL_PIXELS, rows = bench->height / CELL_PIXELS, row = number / columns % rows;

    *x = (float)(number % columns * CELL_PIXELS) - 0.25f;
    *y = (float)(row * CELL_PIXELS) - 0.25f;
}

D3DMATRIX cell_matrix(const struct bench *bench, unsigned number)
{
    float x, y, across = 2.0f / (float)bench->width, down = -2.0f / (float)bench->height;

    cell_corner(bench, number, &x, &y);
    return (D3DMATRIX){
        .m = {{CELL_PIXELS * across}, {0, CELL_PIXELS * down}, {0, 0, 1}, {x * across - 1, y * down + 1, 0.5f, 1}}};
}

void cell_sprite(const struct bench *bench, unsigned number, struct sprite_vertex strip[4])
{
    float x, y;

    cell_corner(bench, number, &x, &y);
    for (unsigned i = 0; i < 4; i++) {
        float u = (float)(i & 1), v = (float)(i >> 1);

        strip[i] = (struct sprite_vertex){x + u * CELL_PIXELS, y + v * CELL_PIXELS, 0.5f, 1, cell_color(number), u, v};
    }
}

D3DCOLOR cell_color(unsigned number)
{
    return 0xff404040 | number * 0x9e3779b1u >> 8;
}

IDirect3DVertexBuffer9 *make_square(const struct bench *bench)
{
    static const struct vertex corners[] = {{0, 0, 0, {0, 0, -1}, 0, 0},
                                            {1, 0, 0, {0, 0, -1}, 1, 0},
                                            {0, 1, 0, {0, 0, -1}, 0, 1},
                                            {1, 1, 0, {0, 0, -1}, 1, 1}};
    IDirect3DVertexBuffer9 *buffer;
    void *data;

    MUST(IDirect3DDevice9Ex_CreateVertexBuffer(bench->device, sizeof(corners), D3DUSAGE_WRITEONLY, 0, D3DPOOL_DEFAULT,
                                               &buffer, NULL));
    MUST(IDirect3DVertexBuffer9_Lock(buffer, 0, 0, &data, 0));
    memcpy(data, corners, sizeof(corners));
    MUST(IDirect3DVertexBuffer9_Unlock(buffer));
    return keep(buffer);
}

void bind_square(const struct bench *bench)
{
    static const WORD indices[] = {0, 1, 2, 2, 1, 3};
    IDirect3DIndexBuffer9 *buffer;
    void *data;

    MUST(IDirect3DDevice9Ex_CreateIndexBuffer(bench->device, sizeof(indices), D3DUSAGE_WRITEONLY, D3DFMT_INDEX16,
                                              D3DPOOL_DEFAULT, &buffer, NULL));
    MUST(IDirect3DIndexBuffer9_Lock(buffer, 0, 0, &data, 0));
    memcpy(data, indices, sizeof(indices));
    MUST(IDirect3DIndexBuffer9_Unlock(buffer));
    MUST(IDirect3DDevice9Ex_SetIndices(bench->device, keep(buffer)));
    MUST(IDirect3DDevice9Ex_SetStreamSource(bench->device, 0, make_square(bench), 0, sizeof(struct vertex)));
    MUST(IDirect3DDevice9Ex_SetFVF(bench->device, VERTEX_FVF));
}

void draw_square(const struct bench *bench)
{
    MUST(IDirect3DDevice9Ex_DrawIndexedPrimitive(bench->device, D3DPT_TRIANGLELIST, 0, 0, 4, 0, 2));
}

IDirect3DTexture9 *make_texture(const struct bench *bench, D3DCOLOR color)
{
    enum {
        SIZE = 16
    };
    IDirect3DTexture9 *source, *texture;
    D3DLOCKED_RECT locked;

    MUST(IDirect3DDevice9Ex_CreateTexture(bench->device, SIZE, SIZE, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM, &source,
                                          NULL));
    MUST(IDirect3DDevice9Ex_CreateTexture(bench->device, SIZE, SIZE, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT, &texture,
                                          NULL));
    MUST(IDirect3DTexture9_LockRect(source, 0, &locked, NULL, 0));
    for (ptrdiff_t y = 0; y < SIZE; y++) {
        for (size_t x = 0; x < SIZE; x++)
            ((D3DCOLOR *)((char *)locked.pBits + y * locked.Pitch))[x] = color;
    }
    MUST(IDirect3DTexture9_UnlockRect(source, 0));
    MUST(IDirect3DDevice9Ex_UpdateTexture(bench->device, (IDirect3DBaseTexture9 *)source,
                                          (IDirect3DBaseTexture9 *)texture));
    IDirect3DTexture9_Release(source);
    return keep(texture);
}

static const DWORD *assemble(const char *text)
{
    typedef HRESULT(WINAPI * assemble_fn)(const void *, SIZE_T, const char *, void *, void *, UINT, ID3DBlob **,
                                          ID3DBlob **);
    assemble_fn run = (assemble_fn)(void *)GetProcAddress(LoadLibraryA("d3dcompiler_47.dll"), "D3DAssemble");
    ID3DBlob *code = NULL, *errors = NULL;
    HRESULT result = run ? run(text, strlen(text), NULL, NULL, NULL, 0, &code, &errors) : E_NOINTERFACE;

    if (FAILED(result) && errors)
        fputs(ID3D10Blob_GetBufferPointer(errors), stderr);
    must_succeed(result, "D3DAssemble");
    keep(code);
    return ID3D10Blob_GetBufferPointer(code);
}

IDirect3DVertexShader9 *make_vertex_shader(const struct bench *bench, const char *text)
{
    IDirect3DVertexShader9 *shader;

    MUST(IDirect3DDevice9Ex_CreateVertexShader(bench->device, assemble(text), &shader));
    return keep(shader);
}

IDirect3DPixelShader9 *make_pixel_shader(const struct bench *bench, const char *text)
{
    IDirect3DPixelShader9 *shader;

    MUST(IDirect3DDevice9Ex_CreatePixelShader(bench->device, assemble(text), &shader));
    return keep(shader);
}

static const DWORD *compile(const char *text, const char *profile)
{
    typedef HRESULT(WINAPI * compile_fn)(const void *, SIZE_T, const char *, void *, void *, const char *, const char *,
                                         UINT, UINT, ID3DBlob **, ID3DBlob **);
    compile_fn run = (compile_fn)(void *)GetProcAddress(LoadLibraryA("d3dcompiler_47.dll"), "D3DCompile");
    ID3DBlob *code = NULL, *errors = NULL;
    HRESULT result =
        run ? run(text, strlen(text), NULL, NULL, NULL, "main", profile, 0, 0, &code, &errors) : E_NOINTERFACE;

    if (FAILED(result) && errors)
        fputs(ID3D10Blob_GetBufferPointer(errors), stderr);
    must_succeed(result, "D3DCompile");
    return ID3D10Blob_GetBufferPointer((ID3DBlob *)keep(code));
}

struct shader_pair load_shader_pair(const struct bench *bench, const char *name)
{
    const char *folder = getenv("BENCH_SHADERS");
    char path[MAX_PATH], text[16384] = "";
    bool hlsl = strstr(name, ".hlsl");
    struct shader_pair pair;

    snprintf(path, sizeof(path), "%s/%s", folder ? folder : "tests/bench/shaders", name);
    FILE *file = fopen(path, "r");
    if (file) {
        fread(text, 1, sizeof(text) - 1, file);
        fclose(file);
    }
    char *pixel = strstr(text, "\n// pixel shader\n");
    if (!pixel) {
        fprintf(stderr, "bench: %s is no pair of shaders\n", path);
        exit(1);
    }
    *pixel++ = '\0';
    MUST(IDirect3DDevice9Ex_CreateVertexShader(bench->device, hlsl ? compile(text, "vs_3_0") : assemble(text),
                                               &pair.vertex));
    MUST(IDirect3DDevice9Ex_CreatePixelShader(bench->device, hlsl ? compile(pixel, "ps_3_0") : assemble(pixel),
                                              &pair.pixel));
    keep(pair.vertex);
    keep(pair.pixel);
    return pair;
}

void bind_shaders(const struct bench *bench)
{
    MUST(IDirect3DDevice9Ex_SetVertexShader(
        bench->device,
        make_vertex_shader(
            bench, "vs_2_0\n dcl_position v0\n dcl_texcoord v1\n m4x4 oPos, v0, c0\n mov oD0, c4\n mov oT0, v1\n")));
    MUST(IDirect3DDevice9Ex_SetPixelShader(
        bench->device,
        make_pixel_shader(
            bench, "ps_2_0\n dcl v0\n dcl t0.xy\n dcl_2d s0\n texld r0, t0, s0\n mul r0, r0, v0\n mov oC0, r0\n")));
}

void place_square(const struct bench *bench, unsigned number, D3DCOLOR color)
{
    D3DMATRIX matrix = cell_matrix(bench, number);
    float constants[5][4] = {
        [4] = {(float)(color >> 16 & 0xff) / 255, (float)(color >> 8 & 0xff) / 255, (float)(color & 0xff) / 255, 1}};

    for (size_t i = 0; i < 16; i++)
        constants[i / 4][i % 4] = matrix.m[i % 4][i / 4];
    MUST(IDirect3DDevice9Ex_SetVertexShaderConstantF(bench->device, 0, constants[0], 5));
}

void set_state(const struct bench *bench, D3DRENDERSTATETYPE state, DWORD value)
{
    MUST(IDirect3DDevice9Ex_SetRenderState(bench->device, state, value));
}

void set_texture(const struct bench *bench, IDirect3DTexture9 *texture)
{
    MUST(IDirect3DDevice9Ex_SetTexture(bench->device, 0, (IDirect3DBaseTexture9 *)texture));
}

void wait_for_query(IDirect3DQuery9 *query, void *data, DWORD size)
{
    HRESULT result;

    while ((result = IDirect3DQuery9_GetData(query, data, size, D3DGETDATA_FLUSH)) == S_FALSE)
        SwitchToThread();
    MUST(result);
}
