/* What vendors added through formats and render states, after AMD's "Advanced DX9 Capabilities for ATI Radeon Cards"
 * and NVIDIA's "GPU Programming Guide". */
#include "harness/scene.h"

#define A2M0 MAKEFOURCC('A', '2', 'M', '0')
#define A2M1 MAKEFOURCC('A', '2', 'M', '1')
#define ATOC MAKEFOURCC('A', 'T', 'O', 'C')
#define DF16 MAKEFOURCC('D', 'F', '1', '6')
#define DF24 MAKEFOURCC('D', 'F', '2', '4')
#define GET1 MAKEFOURCC('G', 'E', 'T', '1')
#define GET4 MAKEFOURCC('G', 'E', 'T', '4')
#define INST MAKEFOURCC('I', 'N', 'S', 'T')
#define INTZ MAKEFOURCC('I', 'N', 'T', 'Z')
#define NULL_TARGET MAKEFOURCC('N', 'U', 'L', 'L')
#define NVDB MAKEFOURCC('N', 'V', 'D', 'B')
#define RESZ MAKEFOURCC('R', 'E', 'S', 'Z')
#define RESZ_CODE 0x7fa05000

#define SAMPLE_PS(instruction) "ps_2_0|dcl t0|dcl_2d s0|" instruction " r0, t0, s0|mov oC0, r0"

static D3DCOLOR sample_at(IDirect3DDevice9 *device, float u, float v, float z, float w)
{
    draw_flat(device, (struct full_vertex){.diffuse = 0xffffffff, .coords = {{u, v, z, w}}});
    return read_pixel(device, CENTER, CENTER);
}

/* Binds, as texture 0, a depth texture of MAP_SIZE whose left half is at 0.2 and whose right half is at 0.6. */
static IDirect3DDevice9 *depth_map_device(D3DFORMAT format)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;

    require_format(device, D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, format);
    set_new_target(device, 0, MAP_SIZE, MAP_SIZE, NULL_TARGET);
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(
        device, create_drawable_texture(device, MAP_SIZE, D3DUSAGE_DEPTHSTENCIL, format, &texture)));
    CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, 0, 0.6f, 0));
    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    draw_rect(device, (RECT){0, 0, MAP_SIZE / 2, MAP_SIZE}, 0.2f, 0xffffffff);

    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, NULL));
    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    set_texture(device, 0, texture);
    return device;
}

TEST(intz_df16_and_df24_give_their_depth)
{
    static const struct {
        const char *name;
        D3DFORMAT format;
        D3DCOLOR left, right;
    } rows[] = {
        {"INTZ", INTZ, 0x33333333, 0x99999999},
        {"DF16", DF16, 0xff330000, 0xff990000},
        {"DF24", DF24, 0xff330000, 0xff990000},
    };

    FOR_EACH_ROW(row, rows)
    {
        IDirect3DDevice9 *device = depth_map_device(row->format);

        set_pixel_shader(device, SAMPLE_PS("texld"));
        CHECK_COLOR(sample_at(device, AT(1), AT(1), 0.5f, 1), row->left, 1);
        CHECK_COLOR(sample_at(device, AT(6), AT(1), 0.5f, 1), row->right, 1);
    }
}

TEST(other_depth_formats_compare_and_filter_the_results)
{
    static const struct {
        const char *name;
        D3DFORMAT format;
        float w;
        state_list states;
    } rows[] = {
        {SAMPLE_PS("texld"), D3DFMT_D16, 1},
        {SAMPLE_PS("texldp"), D3DFMT_D24X8, 4},
        {SAMPLE_PS("texldp"), D3DFMT_D24S8, 4},
        {"ps_3_0|def c0, 1, 0, 0, 0|dcl_texcoord v0|dcl_2d s0|mul r0, v0, c0.xxxy|texldl oC0, r0, s0", D3DFMT_D24S8, 1},
        {"ps_1_1|tex t0|mov r0, t0",
         D3DFMT_D24S8,
         4,
         {TSS(0, TEXTURETRANSFORMFLAGS, D3DTTFF_COUNT4 | D3DTTFF_PROJECTED)}},
        {"fixed function", D3DFMT_D24S8, 4, {TSS(0, TEXTURETRANSFORMFLAGS, D3DTTFF_COUNT4 | D3DTTFF_PROJECTED)}},
    };

    FOR_EACH_ROW(row, rows)
    {
        IDirect3DDevice9 *device = depth_map_device(row->format);
        float w = row->w;

        set_pixel_shader(device, row->name[0] == 'p' ? row->name : NULL);
        set_states(device, row->states);
        CHECK_COLOR(sample_at(device, AT(1) * w, AT(1) * w, 0.4f * w, w), 0, 0);
        CHECK_COLOR(sample_at(device, AT(6) * w, AT(1) * w, 0.4f * w, w), 0xffffffff, 0);
        CHECK_COLOR(sample_at(device, AT(6) * w, AT(1) * w, 0.7f * w, w), 0, 0);
        SET_STATES(device, SAMP(0, MAGFILTER, D3DTEXF_LINEAR), SAMP(0, MINFILTER, D3DTEXF_LINEAR));
        CHECK_COLOR(sample_at(device, AT(3.25f) * w, AT(1) * w, 0.4f * w, w), 0x40404040, 1);
    }
}

/* It tells only where 24 bits are kept as floats, as on the simulated discrete GPU. */
TEST(a_compared_depth_beyond_the_far_plane_counts_as_1)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;

    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(
        device, create_drawable_texture(device, TARGET_SIZE, D3DUSAGE_DEPTHSTENCIL, D3DFMT_D24S8, &texture)));
    CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER, 0, 1, 0));
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, NULL));
    set_texture(device, 0, texture);
    set_pixel_shader(device, SAMPLE_PS("texld"));
    CHECK_COLOR(sample_at(device, 0.5f, 0.5f, 1.5f, 1), 0xffffffff, 0);
}

TEST(a_null_target_lets_the_other_targets_be_drawn)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DSurface9 *second;
    struct picture picture;

    require_format(device, D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, NULL_TARGET);
    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, NULL_TARGET);
    second = set_new_target(device, 1, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    set_pixel_shader(device, "ps_2_0|def c0, 0, 1, 0, 1|mov oC0, c1|mov oC1, c0");
    draw_quad(device, 0, 0);
    picture = read_surface(second);
    CHECK_COLOR(picture_color(&picture, 1, 1), 0xff00ff00, 0);
}

/* With the nearest texel at the top left, red is to its right, green below it, blue diagonal and alpha itself. */
TEST(fetch4_gathers_four_texels_of_a_one_channel_texture)
{
    static const uint8_t texels[4][4] = {{1, 2, 3, 4}, {5, 0x10, 0x20, 6}, {7, 0x30, 0x40, 8}, {9, 10, 11, 12}};
    IDirect3DDevice9 *device = plain_state(shared_device());

    require_format(device, D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, DF24);
    set_texture(device, 0, create_texture(device, 4, 4, D3DFMT_L8, texels, 1));
    set_pixel_shader(device, SAMPLE_PS("texld"));
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, GET4);
    CHECK_COLOR(sample_at(device, 0.26f, 0.49f, 0, 1), 0x10203040, 0);
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, GET1);
    CHECK_COLOR(sample_at(device, 0.26f, 0.49f, 0, 1), 0xff101010, 0);

    test_context("a texture of four channels is sampled as ever");
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, GET4);
    set_texture(device, 0, create_map(device));
    CHECK_COLOR(sample_at(device, AT(2), AT(5), 0, 1), TEXEL(2, 5), 0);

    test_context("DF24");
    device = depth_map_device(DF24);
    set_pixel_shader(device, SAMPLE_PS("texld"));
    set_sampler(device, 0, D3DSAMP_MIPMAPLODBIAS, GET4);
    CHECK_COLOR(sample_at(device, AT(3), AT(1), 0, 1), 0x33993399, 1);
}

TEST(resz_resolves_the_depth_buffer_into_texture_0)
{
    for (int multisampled = 0; multisampled < 2; multisampled++) {
        IDirect3DDevice9 *device = plain_state(shared_device());
        IDirect3DTexture9 *texture;

        require_format(device, D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, RESZ);
        if (multisampled)
            set_multisampled_target(device);
        set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
        draw_rect(device, (RECT){0, 0, CENTER, TARGET_SIZE}, 0.4f, 0);
        create_drawable_texture(device, TARGET_SIZE, D3DUSAGE_DEPTHSTENCIL, INTZ, &texture);
        set_texture(device, 0, texture);
        set_state(device, D3DRS_POINTSIZE, RESZ_CODE);

        set_state(device, D3DRS_ZENABLE, D3DZB_FALSE);
        CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER, 0, 0, 0));
        CHECK_COLOR(sample_at(device, 0.25f, 0.5f, 0, 1), 0x66666666, 1);
        CHECK_COLOR(sample_at(device, 0.75f, 0.5f, 0, 1), 0xffffffff, 1);
    }
}

TEST(alpha_becomes_coverage_by_either_vendors_switch)
{
    static const struct {
        const char *name;
        state_list states;
        DWORD green;
    } rows[] = {
        {"A2M1", {RS(POINTSIZE, A2M1)}, 0x80},
        {"A2M0", {RS(POINTSIZE, A2M1), RS(POINTSIZE, A2M0)}, 0xff},
        {"A2M1 outlasts a point size", {RS(POINTSIZE, A2M1), RS_F(POINTSIZE, 2)}, 0x80},
        {"ATOC", {RS(ADAPTIVETESS_Y, ATOC), RS(ALPHATESTENABLE, TRUE)}, 0x80},
        {"ATOC needs the alpha test", {RS(ADAPTIVETESS_Y, ATOC)}, 0xff},
        {"ATOC turned off",
         {RS(ADAPTIVETESS_Y, ATOC), RS(ALPHATESTENABLE, TRUE), RS(ADAPTIVETESS_Y, D3DFMT_UNKNOWN)},
         0xff},
    };

    FOR_EACH_ROW(row, rows)
    {
        IDirect3DDevice9 *device = plain_state(shared_device());

        require_format(device, 0, D3DRTYPE_SURFACE, ATOC);
        set_states(device, row->states);
        draw_quad(device, 0, 0x2000ff00);
        CHECK_PIXEL(device, 8, 8, 0x2000ff00);

        set_multisampled_target(device);
        draw_quad(device, 0, 0x8000ff00);
        CHECK_NEAR(read_pixel(device, 8, 8) >> 8 & 0xff, row->green, row->green == 0xff ? 0 : 0x41);
    }
}

TEST(nvdb_draws_only_where_the_stored_depth_is_within_bounds)
{
    IDirect3DDevice9 *device = plain_state(shared_device());

    require_format(device, 0, D3DRTYPE_SURFACE, NVDB);
    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    draw_rect(device, (RECT){0, 0, 10, 64}, 0.2f, 0);
    draw_rect(device, (RECT){10, 0, 30, 64}, 0.5f, 0);
    SET_STATES(device, RS(ADAPTIVETESS_X, NVDB), RS_F(ADAPTIVETESS_Z, 0.4f), RS_F(ADAPTIVETESS_W, 0.6f));
    draw_quad(device, 0.1f, 0xffffffff);
    CHECK_DRAWN(device, 10, 0, 30, 64);
    set_state(device, D3DRS_ADAPTIVETESS_X, 0);
    draw_quad(device, 0, 0xffffffff);
    CHECK_DRAWN(device, 0, 0, 64, 64);
}

TEST(inst_allows_instancing_before_model_3)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT2}, {1, 0, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD}, D3DDECL_END()};
    static const float corners[][2] = {{-1, 1}, {-0.75f, 1}, {-1, 0.75f}, {-0.75f, 0.75f}},
                       offsets[][2] = {{0.25f, 0}, {1, -1}};
    static const WORD indices[] = {0, 1, 2, 3};
    IDirect3DDevice9 *device = plain_state(shared_device());

    require_format(device, 0, D3DRTYPE_SURFACE, INST);
    set_state(device, D3DRS_POINTSIZE, INST);
    set_declaration(device, elements);
    set_vertex_shader(device, "vs_2_0|dcl_position v0|dcl_texcoord v1|mov r0, v0|add r0.xy, r0, v1|mov oPos, r0");
    CHECK_OK(IDirect3DDevice9_SetStreamSource(device, 0, create_vertex_buffer(device, corners, sizeof(corners)), 0, 8));
    CHECK_OK(IDirect3DDevice9_SetStreamSource(device, 1, create_vertex_buffer(device, offsets, sizeof(offsets)), 0, 8));
    CHECK_OK(
        IDirect3DDevice9_SetIndices(device, create_index_buffer(device, D3DFMT_INDEX16, indices, sizeof(indices))));
    CHECK_OK(IDirect3DDevice9_SetStreamSourceFreq(device, 0, D3DSTREAMSOURCE_INDEXEDDATA | 2));
    CHECK_OK(IDirect3DDevice9_SetStreamSourceFreq(device, 1, D3DSTREAMSOURCE_INSTANCEDATA | 1));
    DRAW(device, IDirect3DDevice9_DrawIndexedPrimitive(device, D3DPT_TRIANGLESTRIP, 0, 0, 4, 0, 2));
    CHECK_DRAWN(device, 8, 0, 40, 40);
}

TEST(a_switch_in_the_point_size_leaves_points_their_size)
{
    static const DWORD switches[] = {A2M1, A2M0, INST};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_state(device, D3DRS_POINTSIZE, float_bits(3));
    for (size_t i = 0; i < ARRAY_SIZE(switches); i++)
        set_state(device, D3DRS_POINTSIZE, switches[i]);
    draw_point(device, (struct full_vertex){.diffuse = 0xffffffff});
    CHECK_DRAWN(device, CENTER - 1, CENTER - 1, CENTER + 2, CENTER + 2);
}
