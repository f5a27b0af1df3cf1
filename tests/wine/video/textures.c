/* Planar video as textures. */
#include "frame.h"

static const D3DFORMAT planar_formats[] = {NV12, YV12, P010};

static IDirect3DTexture9 *new_texture(IDirect3DDevice9 *device, D3DFORMAT format, DWORD usage, D3DPOOL pool)
{
    IDirect3DTexture9 *texture;

    test_context("%.4s in pool %u", (const char *)&format, pool);
    REQUIRE_OK(
        IDirect3DDevice9_CreateTexture(device, TARGET_SIZE, TARGET_SIZE, 0, usage, format, pool, &texture, NULL));
    CHECK_EQ(IDirect3DTexture9_GetLevelCount(texture), 1);
    return release_later(texture);
}

static void write_texture(IDirect3DTexture9 *texture, pattern_fn *pattern)
{
    IDirect3DSurface9 *level;

    REQUIRE_OK(IDirect3DTexture9_GetSurfaceLevel(texture, 0, &level));
    write_frame(release_later(level), pattern);
}

static struct ycbcr pattern_red_over_blue(UINT x, UINT y)
{
    return y < TARGET_SIZE / 2 ? pattern_red(x, y) : pattern_blue(x, y);
}

static void check_drawn(IDirect3DDevice9 *device, IDirect3DTexture9 *texture, pattern_fn *pattern, D3DFORMAT format,
                        UINT32 matrix)
{
    set_texture(device, 0, texture);
    draw_quad(device, 0, 0xffffffff);
    for (UINT y = 4; y < TARGET_SIZE; y += TARGET_SIZE / 2)
        check_video_color(read_pixel(device, 5, y), pattern(5, y), format, matrix, FLIP9_RANGE_LIMITED);
}

TEST(a_planar_texture_is_sampled_as_rgb_and_follows_each_lock)
{
    const FLIP9_VIDEO_COLOR color = {sizeof(color), FLIP9_MATRIX_BT709};
    IDirect3DDevice9 *device = plain_state(shared_device());

    for (size_t i = 0; i < 2 * ARRAY_SIZE(planar_formats); i++) {
        const D3DFORMAT format = planar_formats[i / 2];
        IDirect3DTexture9 *texture =
            new_texture(device, format, i % 2 ? D3DUSAGE_DYNAMIC : 0, i % 2 ? D3DPOOL_DEFAULT : D3DPOOL_MANAGED);

        write_texture(texture, pattern_red_over_blue);
        check_drawn(device, texture, pattern_red_over_blue, format, FLIP9_MATRIX_BT601);
        CHECK_OK(IDirect3DTexture9_SetPrivateData(texture, &FLIP9_GUID_VIDEO_COLOR, &color, sizeof(color), 0));
        write_texture(texture, pattern_blue);
        check_drawn(device, texture, pattern_blue, format, FLIP9_MATRIX_BT709);
    }
}

TEST(a_planar_texture_is_updated_from_system_memory_and_can_be_stretched)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DSurface9 *target = set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8), *level;

    for (size_t i = 0; i < ARRAY_SIZE(planar_formats); i++) {
        IDirect3DTexture9 *source = new_texture(device, planar_formats[i], 0, D3DPOOL_SYSTEMMEM);
        IDirect3DTexture9 *texture = new_texture(device, planar_formats[i], 0, D3DPOOL_DEFAULT);

        write_texture(source, pattern_red_over_blue);
        CHECK_OK(
            IDirect3DDevice9_UpdateTexture(device, (IDirect3DBaseTexture9 *)source, (IDirect3DBaseTexture9 *)texture));
        check_drawn(device, texture, pattern_red_over_blue, planar_formats[i], FLIP9_MATRIX_BT601);

        clear_target(device, 0);
        REQUIRE_OK(IDirect3DTexture9_GetSurfaceLevel(texture, 0, &level));
        CHECK_OK(IDirect3DDevice9_StretchRect(device, release_later(level), NULL, target, NULL, D3DTEXF_POINT));
        CHECK_COLOR(read_pixel(device, 1, 1), 0xffff0000, 2);
    }
}
