/* Long runs must leave memory, handles and threads flat. SOAK_FRAMES, SOAK_RESETS and SOAK_DEVICES set their length;
 * tools/soak gives the full ones. Each run is measured after its first third, and at its end. */
#include "usage.h"

#include "harness/harness.h"

#include <string.h>

static void check_flat(void (*step)(void *context, unsigned long index), void *context, unsigned long steps)
{
    struct process_usage early = {0};

    for (unsigned long i = 0; i < steps; i++) {
        if (i == steps / 3)
            early = usage_measure(i);
        test_set_timeout(300);
        step(context, i);
        pump_messages();
    }

    struct process_usage late = usage_measure(steps);

    usage_check_flat(&early, &late);
}

static D3DCOLOR color_of(unsigned long index)
{
    return D3DCOLOR_XRGB(index, index >> 8, 255);
}

/* Each of these makes an object, binds it, and leaves the binding as its only owner. */

static void bind_new_texture(IDirect3DDevice9 *device, unsigned long index)
{
    UINT size = 1 + index % 61;
    IDirect3DTexture9 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, size, size, 1, index % 2 ? D3DUSAGE_DYNAMIC : 0, D3DFMT_A8R8G8B8,
                                              index % 2 ? D3DPOOL_DEFAULT : D3DPOOL_MANAGED, &texture, NULL));
    REQUIRE_OK(IDirect3DTexture9_LockRect(texture, 0, &locked, NULL, 0));
    *(D3DCOLOR *)locked.pBits = color_of(index);
    CHECK_OK(IDirect3DTexture9_UnlockRect(texture, 0));
    set_texture(device, 0, texture);
    IDirect3DTexture9_Release(texture);
}

static void bind_new_quad(IDirect3DDevice9 *device, unsigned long index)
{
    static const float quad[4][5] = {{-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    IDirect3DVertexBuffer9 *buffer;
    void *data;

    REQUIRE_OK(IDirect3DDevice9_CreateVertexBuffer(
        device, sizeof(quad) + index % 4093, index % 3 ? D3DUSAGE_DYNAMIC : 0, 0, D3DPOOL_DEFAULT, &buffer, NULL));
    REQUIRE_OK(IDirect3DVertexBuffer9_Lock(buffer, 0, 0, &data, D3DLOCK_DISCARD));
    memcpy(data, quad, sizeof(quad));
    CHECK_OK(IDirect3DVertexBuffer9_Unlock(buffer));
    CHECK_OK(IDirect3DDevice9_SetStreamSource(device, 0, buffer, 0, sizeof(*quad)));
    IDirect3DVertexBuffer9_Release(buffer);
}

static void bind_new_declaration(IDirect3DDevice9 *device)
{
    static const D3DVERTEXELEMENT9 elements[] = {{0, 0, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION},
                                                 {0, 12, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD},
                                                 D3DDECL_END()};
    IDirect3DVertexDeclaration9 *declaration;

    REQUIRE_OK(IDirect3DDevice9_CreateVertexDeclaration(device, elements, &declaration));
    CHECK_OK(IDirect3DDevice9_SetVertexDeclaration(device, declaration));
    IDirect3DVertexDeclaration9_Release(declaration);
}

/* No two are alike, so no cache can hide a leak. */
static void bind_new_shader(IDirect3DDevice9 *device, unsigned long index)
{
    /* ps_1_1, a comment, tex t0, mov r0, t0. */
    const DWORD code[] = {0xffff0101, 0x0001fffe, index, 0x42, 0xb00f0000, 0x01, 0x800f0000, 0xb0e40000, 0x0000ffff};
    IDirect3DPixelShader9 *shader;

    REQUIRE_OK(IDirect3DDevice9_CreatePixelShader(device, code, &shader));
    CHECK_OK(IDirect3DDevice9_SetPixelShader(device, shader));
    IDirect3DPixelShader9_Release(shader);
}

static void draw_frame(void *context, unsigned long index)
{
    IDirect3DDevice9 *device = plain_state(context);
    IDirect3DStateBlock9 *block;
    IDirect3DQuery9 *query;

    bind_new_texture(device, index);
    bind_new_quad(device, index);
    bind_new_declaration(device);
    if (index % 100 == 0)
        bind_new_shader(device, index);
    REQUIRE_OK(IDirect3DDevice9_CreateStateBlock(device, D3DSBT_ALL, &block));
    REQUIRE_OK(IDirect3DDevice9_CreateQuery(device, D3DQUERYTYPE_OCCLUSION, &query));
    CHECK_OK(IDirect3DQuery9_Issue(query, D3DISSUE_BEGIN));
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_TRIANGLESTRIP, 0, 2));
    CHECK_OK(IDirect3DQuery9_Issue(query, D3DISSUE_END));
    IDirect3DQuery9_Release(query);
    IDirect3DStateBlock9_Release(block);
    REQUIRE_OK(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL));
}

struct stage {
    HWND window;
    IDirect3DDevice9 *device;
};

static struct stage create_stage(void)
{
    HWND window = create_window(0, 300, TARGET_SIZE, TARGET_SIZE);
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(window);

    return (struct stage){window, create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING)};
}

TEST(soak_of_frames_with_resource_churn_stays_flat)
{
    unsigned long frames = test_parameter("SOAK_FRAMES", 1500);
    struct stage stage = create_stage();

    check_flat(draw_frame, stage.device, frames);
    CHECK_SCREEN(stage.window, 8, 8, color_of(frames - 1), 0);
}

static void reset_and_draw(void *context, unsigned long index)
{
    const struct stage *stage = context;
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(stage->window);

    parameters.BackBufferWidth = 32 + index % 97;
    parameters.BackBufferCount = 1 + index % 3;
    REQUIRE_OK(IDirect3DDevice9_Reset(stage->device, &parameters));
    draw_frame(stage->device, index);
}

TEST(soak_of_resets_stays_flat)
{
    unsigned long resets = test_parameter("SOAK_RESETS", 45);
    struct stage stage = create_stage();

    check_flat(reset_and_draw, &stage, resets);
    CHECK_SCREEN(stage.window, 8, 8, color_of(resets - 1), 0);
}

static void live_and_die(void *context, unsigned long index)
{
    IDirect3DDevice9 *device = create_stage().device;

    draw_frame(device, index);
    draw_frame(device, index);
    test_clean_up();
}

TEST(soak_of_device_lifetimes_stays_flat)
{
    check_flat(live_and_die, NULL, test_parameter("SOAK_DEVICES", 15));
}
