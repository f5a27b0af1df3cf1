/* After some frames a pipeline is compiled again, without the guards against 0 times infinity that its state makes
 * needless. The answers must stay Direct3D's, also when that state changes. */
#include "probe.h"

#include <math.h>

enum {
    FRAMES = 80,
};

static const float zeros[4];

/* Reading the target ends a frame's work, and the pause lets the compiler run. */
static void draw_for_long(IDirect3DDevice9 *device, const float expected[4])
{
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        draw_rect(device, (RECT){0, 0, 8, 8}, 0, 0);
        check_floats(__FILE__, __LINE__, device, 4, 4, expected, 0);
        Sleep(1);
    }
}

TEST(a_pipeline_in_long_use_gives_0_for_0_times_a_constant_that_becomes_infinite)
{
    IDirect3DDevice9 *device = float_device();

    set_pixel_shader(device, "ps_2_0|mov r0, c1|mul r0, r0, c0|mov oC0, r0");
    CHECK_OK(IDirect3DDevice9_SetPixelShaderConstantF(device, 0, ((const float[]){1, 2, 3, 4, 0, 0, 0, 2}), 2));
    draw_for_long(device, (const float[]){0, 0, 0, 8});
    CHECK_OK(IDirect3DDevice9_SetPixelShaderConstantF(device, 0, ((const float[]){INFINITY, -INFINITY, NAN, 3}), 1));
    draw_for_long(device, (const float[]){0, 0, 0, 6});
}

TEST(a_pipeline_in_long_use_gives_0_for_0_times_a_reciprocal_of_0_and_for_the_direction_of_0)
{
    IDirect3DDevice9 *device = float_device();

    set_pixel_shader(device, "ps_2_0|nrm r0.xyz, c0|rcp r0.w, c0.x|mul r0.w, r0.w, c0.y|mov oC0, r0");
    CHECK_OK(IDirect3DDevice9_SetPixelShaderConstantF(device, 0, zeros, 1));
    draw_for_long(device, zeros);
}

TEST(a_pipeline_in_long_use_gives_0_for_0_times_a_float_texture_that_takes_the_place_of_another)
{
    static const D3DFORMAT formats[] = {D3DFMT_A8R8G8B8, D3DFMT_R32F};
    IDirect3DDevice9 *device = float_device();

    set_pixel_shader(device, "ps_2_0|dcl_2d s0|mov r1, c0|texld r0, r1, s0|mul r0, r0.x, r1|mov oC0, r0");
    CHECK_OK(IDirect3DDevice9_SetPixelShaderConstantF(device, 0, zeros, 1));
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        IDirect3DTexture9 *texture;
        D3DLOCKED_RECT locked;

        REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, 1, 1, 1, 0, formats[i], D3DPOOL_MANAGED, &texture, NULL));
        REQUIRE_OK(IDirect3DTexture9_LockRect(texture, 0, &locked, NULL, 0));
        *(float *)locked.pBits = INFINITY;
        CHECK_OK(IDirect3DTexture9_UnlockRect(texture, 0));
        set_texture(device, 0, release_later(texture));
        draw_for_long(device, zeros);
    }
}

CHILD_TEST(multiplies_an_infinite_vertex_by_0)
{
    static const float quad[4][4] = {
        {-1, -1, 0, INFINITY}, {-1, 1, 0, INFINITY}, {1, -1, 0, INFINITY}, {1, 1, 0, INFINITY}};
    IDirect3DDevice9 *device = float_device();

    set_vertex_shader(
        device, "vs_3_0|dcl_position v0|dcl_texcoord v1|dcl_position o0|dcl_texcoord o1|mov o0, v0|mul o1, v1.x, c0");
    set_pixel_shader(device, "ps_3_0|dcl_texcoord v0|mov oC0, v0");
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        draw_vertices(device, D3DFVF_XYZ | D3DFVF_TEX1 | D3DFVF_TEXCOORDSIZE1(0), D3DPT_TRIANGLESTRIP, 2, quad,
                      sizeof(quad[0]));
        CHECK_FLOATS(device, 4, 4, 0, 0, 0, 0);
        Sleep(1);
    }
}

TEST(with_guard_all_products_not_even_vertex_data_is_trusted)
{
    CHECK_EQ(test_run_child("multiplies_an_infinite_vertex_by_0", "FLIP9_GUARD_ALL_PRODUCTS=on", NULL), 0);
}
