/* The formats and switches that AMD and NVIDIA added, as their papers describe them. */
#include "common.h"

#define INTZ FOURCC('I', 'N', 'T', 'Z')
#define NULL_FORMAT FOURCC('N', 'U', 'L', 'L')

static IDirect3DTexture9 *new_depth_texture(IDirect3DDevice9 *device, D3DFORMAT format)
{
    test_context("format %#x", format);
    CHECK_OK(check_format(device, D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, format));
    return new_texture(device, TARGET_SIZE, 1, D3DUSAGE_DEPTHSTENCIL, format, D3DPOOL_DEFAULT);
}

/* Leaves 0.2 in the left half of the depth buffer and 0.8 in the right, and the depth test off. */
static void draw_depths(IDirect3DDevice9 *device)
{
    set_texture(device, 0, NULL);
    set_pixel_shader(device, NULL);
    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER, 0, 0.8f, 0));
    draw_rect(device, (RECT){0, 0, TARGET_SIZE / 2, TARGET_SIZE}, 0.2f, RED);
    set_state(device, D3DRS_ZENABLE, D3DZB_FALSE);
}

/* A depth pass with the NULL target, as games make their shadow maps. */
static IDirect3DTexture9 *depth_map(IDirect3DDevice9 *device, D3DFORMAT format)
{
    IDirect3DTexture9 *texture = new_depth_texture(device, format);

    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, NULL_FORMAT);
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, level_of(texture, 0)));
    draw_depths(device);
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, NULL));
    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    return texture;
}

/* Shows red alone, sampled with 0.5 as the depth to compare with. */
static void check_halves(IDirect3DDevice9 *device, IDirect3DTexture9 *texture, uint8_t left, uint8_t right)
{
    set_pixel_shader(device, "ps_2_0|def c0, 0.5, 1, 0, 0|dcl t0.xy|dcl_2d s0|mov r0.xy, t0|mov r0.z, c0.x|"
                             "mov r0.w, c0.y|texld r0, r0, s0|mov oC0, r0.x");

    const struct picture picture = show(device, texture);

    CHECK_COLOR(picture_color(&picture, 8, 8), left * 0x01010101u, 1);
    CHECK_COLOR(picture_color(&picture, 56, 8), right * 0x01010101u, 1);
}

TEST(intz_df16_and_df24_give_the_depth_itself)
{
    static const D3DFORMAT formats[] = {INTZ, FOURCC('D', 'F', '1', '6'), FOURCC('D', 'F', '2', '4')};
    IDirect3DDevice9 *device = plain_state(shared_device());

    for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
        check_halves(device, depth_map(device, formats[i]), 0x33, 0xcc);
}

CHILD_TEST(compares_with_the_other_depth_formats)
{
    static const D3DFORMAT formats[] = {D3DFMT_D16,    D3DFMT_D24X8, D3DFMT_D24S8,
                                        D3DFMT_D24FS8, D3DFMT_D15S1, D3DFMT_D24X4S4};
    IDirect3DDevice9 *device = plain_state(shared_device());

    for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
        check_halves(device, depth_map(device, formats[i]), 0, 0xff);
}

/* With the legacy formats, which can be created even while they are not offered. */
TEST(the_other_depth_formats_compare)
{
    CHECK_EQ(test_run_child("compares_with_the_other_depth_formats", "FLIP9_LEGACY_FORMATS=on", NULL), 0);
}

static void bind_multisampled_target(IDirect3DDevice9 *device)
{
    IDirect3DSurface9 *target, *depth;

    REQUIRE_OK(IDirect3DDevice9_CreateRenderTarget(device, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8,
                                                   D3DMULTISAMPLE_4_SAMPLES, 0, FALSE, &target, NULL));
    CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, release_later(target)));
    REQUIRE_OK(IDirect3DDevice9_CreateDepthStencilSurface(device, TARGET_SIZE, TARGET_SIZE, D3DFMT_D24S8,
                                                          D3DMULTISAMPLE_4_SAMPLES, 0, FALSE, &depth, NULL));
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, release_later(depth)));
}

TEST(resz_resolves_the_depth_buffer_into_the_first_texture)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture = new_depth_texture(device, INTZ);

    CHECK_OK(check_format(device, D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, FOURCC('R', 'E', 'S', 'Z')));
    bind_multisampled_target(device);
    draw_depths(device);
    set_texture(device, 0, texture);
    set_state(device, D3DRS_POINTSIZE, 0x7fa05000);
    check_halves(device, texture, 0x33, 0xcc);
}

TEST(atoc_and_a2m_turn_alpha_into_coverage)
{
    static const struct {
        D3DRENDERSTATETYPE state;
        DWORD on, off;
    } switches[] = {
        {D3DRS_ADAPTIVETESS_Y, MAKEFOURCC('A', 'T', 'O', 'C'), D3DFMT_UNKNOWN},
        {D3DRS_POINTSIZE, MAKEFOURCC('A', '2', 'M', '1'), MAKEFOURCC('A', '2', 'M', '0')},
    };
    IDirect3DDevice9 *device = plain_state(shared_device());

    CHECK_OK(check_format(device, 0, D3DRTYPE_SURFACE, FOURCC('A', 'T', 'O', 'C')));
    bind_multisampled_target(device);
    set_state(device, D3DRS_ALPHATESTENABLE, TRUE);
    for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
        test_context("state %u", switches[i].state);
        clear_target(device, 0);
        set_state(device, switches[i].state, switches[i].on);
        draw_quad(device, 0.5f, 0x8000ff00);
        CHECK_NEAR(read_pixel(device, 8, 8) >> 8 & 0xff, 0x80, 0x41);
        set_state(device, switches[i].state, switches[i].off);
        draw_quad(device, 0.5f, 0x8000ff00);
        CHECK_PIXEL(device, 8, 8, 0x8000ff00);
    }
}

/* It depends on the driver, so either it is offered and works, or it is not and does nothing. */
TEST(nvdb_bounds_the_depths_that_are_drawn_over)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    const bool offered = SUCCEEDED(check_format(device, 0, D3DRTYPE_SURFACE, FOURCC('N', 'V', 'D', 'B')));

    draw_depths(device);
    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    set_state(device, D3DRS_ADAPTIVETESS_X, MAKEFOURCC('N', 'V', 'D', 'B'));
    set_state(device, D3DRS_ADAPTIVETESS_Z, float_bits(0.5f));
    set_state(device, D3DRS_ADAPTIVETESS_W, float_bits(0.9f));
    draw_quad(device, 0.1f, GREEN);
    CHECK_PIXEL(device, 8, 8, offered ? RED : GREEN);
    CHECK_PIXEL(device, 56, 8, GREEN);
}

TEST(inst_is_offered_and_its_switch_does_no_harm)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    const struct {
        float x, y, z, rhw;
        D3DCOLOR color;
    } point = {8, 8, 0.5f, 1, GREEN};

    CHECK_OK(check_format(device, 0, D3DRTYPE_SURFACE, FOURCC('I', 'N', 'S', 'T')));
    set_state(device, D3DRS_POINTSIZE, MAKEFOURCC('I', 'N', 'S', 'T'));
    draw_vertices(device, D3DFVF_XYZRHW | D3DFVF_DIFFUSE, D3DPT_POINTLIST, 1, &point, sizeof(point));
    CHECK_PIXEL(device, 8, 8, GREEN);
}

TEST(fetch4_gathers_the_four_texels_around_a_point)
{
    static const uint8_t texels[] = {0x10, 0x20, 0x30, 0x40};
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture = create_texture(device, 2, 2, D3DFMT_L8, texels, 1);

    set_pixel_shader(device, "ps_2_0|def c0, 0.3, 0.3, 0, 1|dcl_2d s0|mov r0, c0|texld r0, r0, s0|mov oC0, r0");
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, MAKEFOURCC('G', 'E', 'T', '4'));
    CHECK_COLOR(shown_color(device, texture), D3DCOLOR_ARGB(0x10, 0x20, 0x30, 0x40), 0);
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, MAKEFOURCC('G', 'E', 'T', '1'));
    CHECK_COLOR(shown_color(device, texture), 0xff101010, 0);
}
