/* Fields in flip9's dxva2.dll. The frames are grey and in the full range, so a pixel's colour is its luma. */
#include "dxva2_rig.h"

enum {
    SIDE = 8,
    MOVING_FROM_X = 4,
};

/* The even field grows downward by 16 codes a row, and the odd one stays at 240. */
static struct ycbcr pattern_two_fields(UINT x, UINT y)
{
    return (struct ycbcr){(uint16_t)(y % 2 ? 960 : 64 * y), 512, 512};
}

/* The frame before that: the same on the left, and another picture on the right. */
static struct ycbcr pattern_before(UINT x, UINT y)
{
    return x < MOVING_FROM_X ? pattern_two_fields(x, y) : (struct ycbcr){(uint16_t)(y % 2 ? 0 : 1020), 512, 512};
}

static void add_frame(struct blt *blt, IDirect3DDevice9 *device, D3DFORMAT format, pattern_fn *pattern,
                      DXVA2_SampleFormat order)
{
    add_sample(blt, new_frame(device, SIDE, SIDE, format, D3DPOOL_DEFAULT, pattern), order)->SampleFormat.NominalRange =
        DXVA2_NominalRange_0_255;
}

static void check_column(const struct picture *picture, UINT x, const int rows[SIDE])
{
    for (UINT y = 0; y < SIDE; y++)
        CHECK_NEAR(picture_color(picture, x, y) >> 8 & 0xff, rows[y], 1);
}

static const int woven[SIDE] = {0, 240, 32, 240, 64, 240, 96, 240};
static const int even_field[SIDE] = {0, 16, 32, 48, 64, 80, 96, 96};
static const int odd_field[SIDE] = {240, 240, 240, 240, 240, 240, 240, 240};

TEST(dxva2_bob_shows_the_field_of_the_target_time_and_fills_in_its_missing_rows)
{
    static const struct {
        DXVA2_SampleFormat order;
        REFERENCE_TIME time;
        const int *rows;
    } cases[] = {
        {DXVA2_SampleFieldInterleavedEvenFirst, 0, even_field},
        {DXVA2_SampleFieldInterleavedEvenFirst, FRAME_DURATION / 2, odd_field},
        {DXVA2_SampleFieldInterleavedOddFirst, 0, odd_field},
        {DXVA2_SampleFieldInterleavedOddFirst, FRAME_DURATION / 2, even_field},
        {DXVA2_SampleProgressiveFrame, 0, woven},
    };
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, &DXVA2_VideoProcBobDevice, SIDE, SIDE, D3DFMT_X8R8G8B8);

    for (size_t i = 0; i < ARRAY_SIZE(cases) * ARRAY_SIZE(video_formats); i++) {
        const size_t row = i % ARRAY_SIZE(cases);

        blt.count = 0;
        add_frame(&blt, device, video_formats[i / ARRAY_SIZE(cases)], pattern_two_fields, cases[row].order);
        blt.parameters.TargetFrame = cases[row].time;
        test_context("format %zu, case %zu", i / ARRAY_SIZE(cases), row);

        const struct picture picture = run_blt(&blt);

        check_column(&picture, 3, cases[row].rows);
    }
}

/* The rows of 4:2:0 chroma alternate between the fields too: here the even field is red, and the odd one blue. */
static struct ycbcr pattern_field_colors(UINT x, UINT y)
{
    return (struct ycbcr){(y % 2 ? pattern_blue : pattern_red)(x, y).y,
                          (y / 2 % 2 ? pattern_blue : pattern_red)(x, y).cb,
                          (y / 2 % 2 ? pattern_blue : pattern_red)(x, y).cr};
}

TEST(dxva2_keeps_the_chroma_of_the_two_fields_apart)
{
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, &DXVA2_VideoProcBobDevice, SIDE, SIDE, D3DFMT_X8R8G8B8);

    add_sample(&blt, new_frame(device, SIDE, SIDE, NV12, D3DPOOL_DEFAULT, pattern_field_colors),
               DXVA2_SampleFieldInterleavedEvenFirst);
    for (int second = 0; second < 2; second++) {
        blt.parameters.TargetFrame = second * FRAME_DURATION / 2;

        const struct picture picture = run_blt(&blt);

        for (UINT y = 0; y < SIDE; y++)
            CHECK_COLOR(picture_color(&picture, 2, y), second ? 0xff0000ff : 0xffff0000, 1);
    }
}

TEST(dxva2_motion_adaptive_weaves_what_stands_still_and_bobs_what_moves)
{
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, &FLIP9_GUID_MOTION_ADAPTIVE_PROCESSOR, SIDE, SIDE, D3DFMT_X8R8G8B8);

    add_frame(&blt, device, NV12, pattern_before, DXVA2_SampleFieldInterleavedEvenFirst);
    add_frame(&blt, device, NV12, pattern_two_fields, DXVA2_SampleFieldInterleavedEvenFirst);
    for (int second = 0; second < 2; second++) {
        blt.parameters.TargetFrame = FRAME_DURATION + second * FRAME_DURATION / 2;

        const struct picture picture = run_blt(&blt);

        check_column(&picture, MOVING_FROM_X - 1, woven);
        check_column(&picture, MOVING_FROM_X, second ? odd_field : even_field);
    }

    test_context("the first frame of a stream, which has no reference");
    blt.samples[0].SrcSurface = NULL;

    const struct picture picture = run_blt(&blt);

    check_column(&picture, MOVING_FROM_X - 1, odd_field);
}

static struct ycbcr pattern_ramp(UINT x, UINT y)
{
    return (struct ycbcr){(uint16_t)(128 * y), 512, 512};
}

TEST(dxva2_puts_a_lone_field_on_its_own_rows)
{
    static const int rows[][SIDE] = {{0, 16, 32, 48, 64, 80, 96, 96}, {0, 0, 16, 32, 48, 64, 80, 96}};
    IDirect3DDevice9 *device = shared_device();

    for (int odd = 0; odd < 2; odd++) {
        struct blt blt = new_blt(device, &DXVA2_VideoProcBobDevice, SIDE, SIDE, D3DFMT_X8R8G8B8);

        add_frame(&blt, device, NV12, pattern_ramp, odd ? DXVA2_SampleFieldSingleOdd : DXVA2_SampleFieldSingleEven);
        blt.samples[0].SrcRect.bottom = SIDE / 2;

        const struct picture picture = run_blt(&blt);

        check_column(&picture, 1, rows[odd]);
    }
}
