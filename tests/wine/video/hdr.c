/* StretchRect between colour spaces, and its dither. */
#include "frame.h"
#include "light.h"

#include <math.h>

enum {
    SIDE = 64,
};

static void state_space(IDirect3DSurface9 *surface, FLIP9_COLOR_SPACE space)
{
    CHECK_OK(IDirect3DSurface9_SetPrivateData(surface, &FLIP9_GUID_COLOR_SPACE, &space, sizeof(space), 0));
}

/* Luma runs through all its codes, on bands of grey and three colours. */
static struct ycbcr pattern_bands(UINT x, UINT y)
{
    static const uint16_t chroma[][2] = {{512, 512}, {470, 560}, {560, 490}, {400, 420}};

    return (struct ycbcr){(uint16_t)(64 + (y % 16 * SIDE + x) * 876 / 1023), chroma[y / 16][0], chroma[y / 16][1]};
}

/* Where it does not matter how chroma is interpolated. */
static bool is_inside_band(UINT y)
{
    return y % 16 != 0 && y % 16 != 15;
}

static IDirect3DSurface9 *new_bands(IDirect3DDevice9 *device)
{
    const FLIP9_VIDEO_COLOR color = {sizeof(color), FLIP9_MATRIX_BT2020, FLIP9_RANGE_LIMITED};
    IDirect3DSurface9 *frame = new_frame(device, SIDE, SIDE, P010, D3DPOOL_DEFAULT, pattern_bands);

    CHECK_OK(IDirect3DSurface9_SetPrivateData(frame, &FLIP9_GUID_VIDEO_COLOR, &color, sizeof(color), 0));
    return frame;
}

static uint32_t word_at(const struct picture *picture, UINT x, UINT y)
{
    return ((const uint32_t *)(picture->bits + y * picture->pitch))[x];
}

TEST(ten_bit_colours_are_within_1_of_1023_of_bt2100_and_bt2390)
{
    const FLIP9_COLOR_SPACE cases[][2] = {
        {COLOR_SPACE(PQ, BT2020, 1000), COLOR_SPACE(SDR, BT709, 203)},
        {COLOR_SPACE(PQ, BT2020, 10000), COLOR_SPACE(SDR, P3, 100)},
        {COLOR_SPACE(PQ, BT2020, 4000), COLOR_SPACE(PQ, BT2020, 600)},
        {COLOR_SPACE(PQ, P3, 10000), COLOR_SPACE(PQ, BT2020, 10000)},
        {COLOR_SPACE(HLG, BT2020, 1000), COLOR_SPACE(PQ, BT2020, 10000)},
        {COLOR_SPACE(HLG, BT2020, 400), COLOR_SPACE(SDR, BT709, 203)},
        {COLOR_SPACE(SDR, BT709, 203), COLOR_SPACE(PQ, BT2020, 10000)},
    };
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *frame = new_bands(device), *target = set_new_target(device, 0, SIDE, SIDE, D3DFMT_A2B10G10R10);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        state_space(frame, cases[i][0]);
        state_space(target, cases[i][1]);
        CHECK_OK(IDirect3DDevice9_StretchRect(device, frame, NULL, target, NULL, D3DTEXF_POINT));

        const struct picture picture = read_surface(target);
        bool right = true;

        for (UINT at = 0; at < SIDE * SIDE && right; at++) {
            const UINT x = at % SIDE, y = at / SIDE;
            double rgb[3];

            expected_rgb(pattern_bands(x, y), P010, FLIP9_MATRIX_BT2020, FLIP9_RANGE_LIMITED, rgb);
            convert_light(rgb, &cases[i][0], &cases[i][1]);
            test_context("case %zu, pixel (%u, %u)", i, x, y);
            for (UINT channel = 0; channel < 3 && is_inside_band(y); channel++)
                right = right && CHECK_NEAR(word_at(&picture, x, y) >> 10 * channel & 1023, rgb[channel] * 1023, 1);
        }
    }
}

/* Fills a new surface of floats with one colour. */
static IDirect3DSurface9 *new_floats(IDirect3DDevice9 *device, const float rgba[4])
{
    IDirect3DSurface9 *surface;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirect3DDevice9_CreateOffscreenPlainSurface(device, 1, 1, D3DFMT_A32B32G32R32F, D3DPOOL_DEFAULT,
                                                            &surface, NULL));
    release_later(surface);
    REQUIRE_OK(IDirect3DSurface9_LockRect(surface, &locked, NULL, 0));
    memcpy(locked.pBits, rgba, 4 * sizeof(*rgba));
    CHECK_OK(IDirect3DSurface9_UnlockRect(surface));
    return surface;
}

/* Report BT.2408 has SDR's white at 58% of PQ and 75% of HLG, and BT.2087 gives the matrix. */
TEST(the_published_reference_values_hold)
{
    const struct {
        FLIP9_COLOR_SPACE from, to;
        float source[4], expected[3], tolerance;
    } cases[] = {
        {COLOR_SPACE(SDR, BT709, 0), COLOR_SPACE(PQ, BT2020, 0), {1, 1, 1, 0.25f}, {0.58f, 0.58f, 0.58f}, 0.001f},
        {COLOR_SPACE(HLG, BT2020, 0), COLOR_SPACE(PQ, BT2020, 0), {0.75f, 0.75f, 0.75f}, {0.58f, 0.58f, 0.58f}, 0.001f},
        {COLOR_SPACE(PQ, BT2020, 0), COLOR_SPACE(LINEAR, BT709, 0), {1, 1, 1}, {125, 125, 125}, 0.1f},
        {COLOR_SPACE(LINEAR, BT709, 0), COLOR_SPACE(LINEAR, BT2020, 0), {1, 0, 0}, {0.6274f, 0.0691f, 0.0164f}, 1e-4f},
        {COLOR_SPACE(LINEAR, BT2020, 0),
         COLOR_SPACE(LINEAR, BT709, 0),
         {0, 1, 0},
         {-0.5876f, 1.1329f, -0.1006f},
         1e-4f},
    };
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *target = set_new_target(device, 0, 1, 1, D3DFMT_A32B32G32R32F);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        IDirect3DSurface9 *source = new_floats(device, cases[i].source);

        test_context("case %zu", i);
        state_space(source, cases[i].from);
        state_space(target, cases[i].to);
        CHECK_OK(IDirect3DDevice9_StretchRect(device, source, NULL, target, NULL, D3DTEXF_POINT));

        const struct picture picture = read_surface(target);

        for (size_t channel = 0; channel < 3; channel++)
            CHECK_NEAR(picture_floats(&picture, 0, 0)[channel], cases[i].expected[channel], cases[i].tolerance);
        CHECK_NEAR(picture_floats(&picture, 0, 0)[3], cases[i].source[3], 0);
    }
}

/* Blocks of 4 by 4, each one code of ten bits above the last. */
static struct ycbcr pattern_fine_steps(UINT x, UINT y)
{
    return (struct ycbcr){(uint16_t)(500 + x / 4), 512, 512};
}

TEST(the_bits_that_a_target_lacks_are_kept_in_the_mean_of_its_pixels)
{
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *frame = new_frame(device, SIDE, 4, P010, D3DPOOL_DEFAULT, pattern_fine_steps);
    IDirect3DSurface9 *target = set_new_target(device, 0, SIDE, 4, D3DFMT_X8R8G8B8);

    CHECK_OK(IDirect3DDevice9_StretchRect(device, frame, NULL, target, NULL, D3DTEXF_POINT));

    const struct picture picture = read_surface(target);

    for (UINT block = 0; block < SIDE / 4; block++) {
        double sum = 0;

        for (UINT i = 0; i < 16; i++)
            sum += picture_color(&picture, 4 * block + i % 4, i / 4) & 0xff;
        CHECK_NEAR(sum / 16, (500 + block - 64) * 255 / 876.0, 0.05);
    }
}

TEST(rgb_is_converted_only_if_its_colour_space_is_stated_and_known)
{
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *source = new_floats(device, (float[]){1, 1, 1, 1});
    IDirect3DSurface9 *target = set_new_target(device, 0, 1, 1, D3DFMT_A8R8G8B8);
    const FLIP9_COLOR_SPACE unknown[] = {{sizeof(*unknown), 4}, {sizeof(*unknown), 0, 3}, COLOR_SPACE(SDR, BT709, NAN)};

    state_space(target, COLOR_SPACE(PQ, BT2020, 0));
    for (size_t i = 0; i <= ARRAY_SIZE(unknown); i++) {
        if (i)
            state_space(source, unknown[i - 1]);
        CHECK_OK(IDirect3DDevice9_StretchRect(device, source, NULL, target, NULL, D3DTEXF_POINT));
        CHECK_PIXEL(device, 0, 0, 0xffffffff);
    }
    state_space(source, COLOR_SPACE(SDR, BT709, 0));
    CHECK_OK(IDirect3DDevice9_StretchRect(device, source, NULL, target, NULL, D3DTEXF_POINT));
    CHECK_PIXEL(device, 0, 0, 0xff949494);
    state_space(target, COLOR_SPACE(HLG, BT2020, 0));
    CHECK_HR(IDirect3DDevice9_StretchRect(device, source, NULL, target, NULL, D3DTEXF_POINT), D3DERR_INVALIDCALL);
}
