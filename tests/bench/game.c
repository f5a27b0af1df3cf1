/* Workloads with the shaders of tests/bench/shaders: a game's frame, and a draw with each pair. */
#include "bench.h"

#include <stddef.h>
#include <stdio.h>
#include <string.h>

enum {
    SHADOW_MAP_SIZE = 1024,
    SHADOW_SAMPLER = 7,
    BLOOM_SHRINK = 4,
    BONES = 30,
    /* The census tells the pairs apart by the number of triangles, which is this plus the pair's number. */
    FIRST_TRIANGLE_COUNT = 100,
    MAX_TRIANGLES = 128,
    MATERIALS = 32,
};

enum pair {
    BUMPED,
    WATER,
    SKINNED,
    LIT,
    FOLIAGE,
    PARTICLES,
    BLUR,
    TONE_MAP,
    TERRAIN, /* From here on they are HLSL, which the game's frame does without. */
    METAL,
    PAIR_COUNT,
};

static const char *const pair_files[PAIR_COUNT] = {
    "bumped_1_1.asm",    "water_1_4.asm", "skinned_2_0.asm",  "lit_3_0.asm",  "foliage_3_0.asm",
    "particles_3_0.asm", "blur_2_0.asm",  "tone_map_2_0.asm", "terrain.hlsl", "metal.hlsl",
};

struct mesh_vertex {
    float position[3], normal[3], tangent[4], place[2];
    D3DCOLOR color;
    uint8_t weights[4], bones[4];
};

struct target {
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *surface;
};

static struct shader_pair pairs[PAIR_COUNT];
static IDirect3DVertexDeclaration9 *declaration;
static IDirect3DVertexBuffer9 *mesh;
static IDirect3DTexture9 *materials[MATERIALS];
static struct target shadow_map, shadow_color, scene, scene_depth, bloom[2];
static IDirect3DSurface9 *back_buffer;

static struct target make_target(const struct bench *bench, UINT width, UINT height, DWORD usage, D3DFORMAT format)
{
    struct target target;

    MUST(IDirect3DDevice9Ex_CreateTexture(bench->device, width, height, 1, usage, format, D3DPOOL_DEFAULT,
                                          &target.texture, NULL));
    MUST(IDirect3DTexture9_GetSurfaceLevel(target.texture, 0, &target.surface));
    keep(target.texture);
    keep(target.surface);
    return target;
}

/* A square from 0 to 1. Its triangles after the first two have no area. */
static void make_mesh(const struct bench *bench)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, offsetof(struct mesh_vertex, position), D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION, 0},
        {0, offsetof(struct mesh_vertex, normal), D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_NORMAL, 0},
        {0, offsetof(struct mesh_vertex, tangent), D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_TANGENT, 0},
        {0, offsetof(struct mesh_vertex, place), D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD, 0},
        {0, offsetof(struct mesh_vertex, color), D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR, 0},
        {0, offsetof(struct mesh_vertex, weights), D3DDECLTYPE_UBYTE4N, 0, D3DDECLUSAGE_BLENDWEIGHT, 0},
        {0, offsetof(struct mesh_vertex, bones), D3DDECLTYPE_UBYTE4, 0, D3DDECLUSAGE_BLENDINDICES, 0},
        D3DDECL_END(),
    };
    static const WORD indices[3 * MAX_TRIANGLES] = {0, 1, 2, 2, 1, 3};
    struct mesh_vertex *corners;
    IDirect3DIndexBuffer9 *index_buffer;
    void *data;

    MUST(IDirect3DDevice9Ex_CreateVertexDeclaration(bench->device, elements, &declaration));
    MUST(IDirect3DDevice9Ex_CreateVertexBuffer(bench->device, 4 * sizeof(*corners), D3DUSAGE_WRITEONLY, 0,
                                               D3DPOOL_DEFAULT, &mesh, NULL));
    keep(declaration);
    keep(mesh);
    MUST(IDirect3DVertexBuffer9_Lock(mesh, 0, 0, (void **)&corners, 0));
    for (uint8_t i = 0; i < 4; i++) {
        float x = (float)(i & 1), y = (float)(i >> 1);

        corners[i] = (struct mesh_vertex){{x, y, 0},  {0, 0, -1},        {1, 0, 0, 1}, {x, y},
                                          0xffffffff, {128, 64, 32, 31}, {i, 5, 9, 20}};
    }
    MUST(IDirect3DVertexBuffer9_Unlock(mesh));

    MUST(IDirect3DDevice9Ex_CreateIndexBuffer(bench->device, sizeof(indices), D3DUSAGE_WRITEONLY, D3DFMT_INDEX16,
                                              D3DPOOL_DEFAULT, &index_buffer, NULL));
    MUST(IDirect3DIndexBuffer9_Lock(index_buffer, 0, 0, &data, 0));
    memcpy(data, indices, sizeof(indices));
    MUST(IDirect3DIndexBuffer9_Unlock(index_buffer));
    MUST(IDirect3DDevice9Ex_SetIndices(bench->device, keep(index_buffer)));
}

static void bind_mesh(const struct bench *bench)
{
    MUST(IDirect3DDevice9Ex_SetVertexDeclaration(bench->device, declaration));
    MUST(IDirect3DDevice9Ex_SetStreamSource(bench->device, 0, mesh, 0, sizeof(struct mesh_vertex)));
}

/* Every constant has an ordinary value, the world matrix and the bones are the identity, and loops have four rounds. */
static void set_constants(const struct bench *bench)
{
    static const int four_lights[4] = {4, 0, 2};
    static const BOOL on = TRUE;
    float rows[32 + 3 * BONES][4] = {0};

    for (size_t i = 0; i < 4 * 32; i++)
        rows[i / 4][i % 4] = 0.25f + (float)(i % 7) / 16;
    MUST(IDirect3DDevice9Ex_SetPixelShaderConstantF(bench->device, 0, rows[0], 32));
    memset(rows[16], 0, 3 * sizeof(rows[0]));
    for (size_t i = 0; i < 3 * BONES; i++)
        rows[32 + i][i % 3] = rows[16 + i % 3][i % 3] = 1;
    MUST(IDirect3DDevice9Ex_SetVertexShaderConstantF(bench->device, 0, rows[0], ARRAYSIZE(rows)));
    MUST(IDirect3DDevice9Ex_SetVertexShaderConstantI(bench->device, 0, four_lights, 1));
    MUST(IDirect3DDevice9Ex_SetPixelShaderConstantB(bench->device, 0, &on, 1));
}

static void set_sampler(const struct bench *bench, DWORD sampler, IDirect3DTexture9 *texture)
{
    MUST(IDirect3DDevice9Ex_SetTexture(bench->device, sampler, (IDirect3DBaseTexture9 *)texture));
}

static void prepare(const struct bench *bench, unsigned pair_count)
{
    const D3DFORMAT readable_depth = MAKEFOURCC('I', 'N', 'T', 'Z'), no_color = MAKEFOURCC('N', 'U', 'L', 'L');

    for (unsigned i = 0; i < pair_count; i++)
        pairs[i] = load_shader_pair(bench, pair_files[i]);
    for (unsigned i = 0; i < MATERIALS; i++)
        materials[i] = make_texture(bench, cell_color(i));
    make_mesh(bench);
    set_constants(bench);
    shadow_map = make_target(bench, SHADOW_MAP_SIZE, SHADOW_MAP_SIZE, D3DUSAGE_DEPTHSTENCIL, D3DFMT_D24S8);
    MUST(IDirect3DDevice9Ex_CreateRenderTarget(bench->device, SHADOW_MAP_SIZE, SHADOW_MAP_SIZE, no_color,
                                               D3DMULTISAMPLE_NONE, 0, FALSE, &shadow_color.surface, NULL));
    keep(shadow_color.surface);
    scene = make_target(bench, bench->width, bench->height, D3DUSAGE_RENDERTARGET, D3DFMT_A16B16G16R16F);
    scene_depth = make_target(bench, bench->width, bench->height, D3DUSAGE_DEPTHSTENCIL, readable_depth);
    for (size_t i = 0; i < ARRAYSIZE(bloom); i++)
        bloom[i] = make_target(bench, bench->width / BLOOM_SHRINK, bench->height / BLOOM_SHRINK, D3DUSAGE_RENDERTARGET,
                               D3DFMT_A16B16G16R16F);
    MUST(IDirect3DDevice9Ex_GetRenderTarget(bench->device, 0, &back_buffer));
    keep(back_buffer);
}

static void use_pair(const struct bench *bench, enum pair pair)
{
    MUST(IDirect3DDevice9Ex_SetVertexShader(bench->device, pairs[pair].vertex));
    MUST(IDirect3DDevice9Ex_SetPixelShader(bench->device, pairs[pair].pixel));
}

static void draw_mesh(const struct bench *bench, unsigned triangles)
{
    MUST(IDirect3DDevice9Ex_DrawIndexedPrimitive(bench->device, D3DPT_TRIANGLELIST, 0, 0, 4, 0, triangles));
}

static void set_material(const struct bench *bench, unsigned number)
{
    for (unsigned sampler = 0; sampler < 3; sampler++)
        set_sampler(bench, sampler, materials[(number + 11 * sampler) % MATERIALS]);
}

/* ---- A draw with each pair ---- */

static void prepare_shaders(const struct bench *bench)
{
    prepare(bench, PAIR_COUNT);
    bind_mesh(bench);
    set_material(bench, 0);
    set_sampler(bench, 4, bloom[0].texture);
    set_sampler(bench, 5, scene_depth.texture);
    set_sampler(bench, SHADOW_SAMPLER, shadow_map.texture);
    for (unsigned i = 0; i < PAIR_COUNT; i++)
        printf("pair %u %s\n", FIRST_TRIANGLE_COUNT + i, pair_files[i]);
}

/* Each is drawn often, and the frame ends with a pause, so that the layers get to compile their best code. */
static unsigned frame_shaders(const struct bench *bench, unsigned frame)
{
    enum {
        REPEATS = 10,
    };

    for (unsigned i = 0; i < PAIR_COUNT * REPEATS; i++) {
        enum pair pair = i % PAIR_COUNT;

        use_pair(bench, pair);
        set_sampler(bench, 3, pair == BLUR || pair == TONE_MAP ? scene.texture : materials[0]);
        place_square(bench, i, cell_color(i));
        draw_mesh(bench, FIRST_TRIANGLE_COUNT + pair);
    }
    Sleep(10);
    return PAIR_COUNT * REPEATS;
}

/* ---- A game's frame ---- */

static void prepare_game(const struct bench *bench)
{
    prepare(bench, TERRAIN);
    set_state(bench, D3DRS_SRCBLEND, D3DBLEND_ONE);
    set_state(bench, D3DRS_DESTBLEND, D3DBLEND_INVSRCALPHA);
}

static void begin_pass(const struct bench *bench, IDirect3DSurface9 *color, IDirect3DSurface9 *depth, DWORD clear)
{
    MUST(IDirect3DDevice9Ex_SetRenderTarget(bench->device, 0, color));
    MUST(IDirect3DDevice9Ex_SetDepthStencilSurface(bench->device, depth));
    if (clear)
        MUST(IDirect3DDevice9Ex_Clear(bench->device, 0, NULL, clear, 0xff102030, 1, 0));
}

/* Objects are sorted by their shaders. Each has its own place, four share a material, and a skinned one sets its bones.
 */
static unsigned draw_objects(const struct bench *bench, enum pair first, enum pair last, unsigned count, bool shaded)
{
    static float bones[3 * BONES][4];

    for (size_t i = 0; i < 3 * BONES; i++)
        bones[i][i % 3] = 1;
    for (unsigned i = 0; i < count; i++) {
        enum pair pair = first + i * (last - first + 1) / count;

        MUST(IDirect3DDevice9Ex_SetVertexShader(bench->device, pairs[pair].vertex));
        MUST(IDirect3DDevice9Ex_SetPixelShader(bench->device, pairs[shaded ? pair : BUMPED].pixel));
        if (shaded && i % 4 == 0)
            set_material(bench, i / 4);
        if (pair == SKINNED)
            MUST(IDirect3DDevice9Ex_SetVertexShaderConstantF(bench->device, 32, bones[0], ARRAYSIZE(bones)));
        place_square(bench, i, cell_color(i));
        draw_mesh(bench, 2);
    }
    return count;
}

static void draw_full_screen(const struct bench *bench, enum pair pair, IDirect3DSurface9 *target,
                             IDirect3DTexture9 *source)
{
    static const float cover[4][4] = {{4, 0, 0, -2}, {0, -4, 0, 2}, {0, 0, 0, 0.5f}, {0, 0, 0, 1}};

    set_sampler(bench, 3, source);
    begin_pass(bench, target, NULL, 0);
    use_pair(bench, pair);
    MUST(IDirect3DDevice9Ex_SetVertexShaderConstantF(bench->device, 0, cover[0], 4));
    draw_mesh(bench, 2);
}

static unsigned draw_hud(const struct bench *bench, unsigned count)
{
    MUST(IDirect3DDevice9Ex_SetVertexShader(bench->device, NULL));
    MUST(IDirect3DDevice9Ex_SetPixelShader(bench->device, NULL));
    MUST(IDirect3DDevice9Ex_SetFVF(bench->device, SPRITE_FVF));
    for (unsigned i = 0; i < count; i++) {
        struct sprite_vertex strip[4];

        cell_sprite(bench, i, strip);
        set_texture(bench, materials[i / 8 % MATERIALS]);
        MUST(IDirect3DDevice9Ex_DrawPrimitiveUP(bench->device, D3DPT_TRIANGLESTRIP, 2, strip, sizeof(strip[0])));
    }
    return count;
}

static unsigned frame_game(const struct bench *bench, unsigned frame)
{
    unsigned tenth = bench->draws / 10, draws = 0;

    bind_mesh(bench);
    for (DWORD sampler = 3; sampler <= SHADOW_SAMPLER; sampler++)
        set_sampler(bench, sampler, materials[0]);
    set_state(bench, D3DRS_ALPHABLENDENABLE, FALSE);
    set_state(bench, D3DRS_ZWRITEENABLE, TRUE);

    begin_pass(bench, shadow_color.surface, shadow_map.surface, D3DCLEAR_ZBUFFER);
    draws += draw_objects(bench, SKINNED, SKINNED, tenth, false);

    begin_pass(bench, scene.surface, scene_depth.surface, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL);
    set_sampler(bench, SHADOW_SAMPLER, shadow_map.texture);
    draws += draw_objects(bench, BUMPED, FOLIAGE, 3 * tenth, true);

    /* Soft particles read the depth buffer that they are tested against. */
    set_state(bench, D3DRS_ALPHABLENDENABLE, TRUE);
    set_state(bench, D3DRS_ZWRITEENABLE, FALSE);
    set_sampler(bench, 5, scene_depth.texture);
    draws += draw_objects(bench, PARTICLES, PARTICLES, tenth / 2, true);

    set_state(bench, D3DRS_ALPHABLENDENABLE, FALSE);
    draw_full_screen(bench, BLUR, bloom[0].surface, scene.texture);
    draw_full_screen(bench, BLUR, bloom[1].surface, bloom[0].texture);
    set_sampler(bench, 4, bloom[1].texture);
    draw_full_screen(bench, TONE_MAP, back_buffer, scene.texture);

    set_state(bench, D3DRS_ALPHABLENDENABLE, TRUE);
    return draws + 3 + draw_hud(bench, tenth / 2);
}

const struct workload game_workloads[] = {
    {"game", WORKLOAD_GAME, prepare_game, frame_game},
    {"shaders", WORKLOAD_STEADY, prepare_shaders, frame_shaders},
    {0},
};
