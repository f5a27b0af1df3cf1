/* A chain's colour space, by what the simulated display reads from its images. */
#include "../video/frame.h"
#include "../video/light.h"
#include "rig.h"

#include <math.h>
#include <vulkan/vulkan_core.h>

struct color_rig {
    struct rig rig;
    IFlip9SwapChainColor *color;
    IDirect3DSurface9 *back_buffer;
};

static struct color_rig open_color_rig(D3DFORMAT format, enum simdisplay_colors colors)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_TIMING, 60);
    struct color_rig opened;

    config.colors = colors;
    use_display(config);

    D3DPRESENT_PARAMETERS parameters = flip_parameters(2);

    parameters.BackBufferFormat = format;
    opened.rig = open_rig(parameters);
    REQUIRE_OK(
        IDirect3DSwapChain9Ex_QueryInterface(opened.rig.chain, &IID_IFlip9SwapChainColor, (void **)&opened.color));
    release_later(opened.color);
    REQUIRE_OK(IDirect3DSwapChain9Ex_GetBackBuffer(opened.rig.chain, 0, D3DBACKBUFFER_TYPE_MONO, &opened.back_buffer));
    release_later(opened.back_buffer);
    return opened;
}

/* Presents the back buffer, and returns the display's record of it. */
static struct simdisplay_look present_and_look(const struct color_rig *rig)
{
    struct simdisplay_look look;

    CHECK_OK(IDirect3DDevice9Ex_PresentEx(rig->rig.device, NULL, NULL, NULL, NULL, 0));
    drain(&rig->rig);
    simdisplay_look(&look);
    return look;
}

static double from_half(uint16_t half)
{
    const int exponent = half >> 10 & 31, fraction = half & 1023;

    return (half >> 15 ? -1 : 1) * (exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24));
}

/* Red, green or blue of one of the 4 by 4 pixels in the middle. */
static double channel_of(const struct simdisplay_look *look, size_t pixel, int channel)
{
    const uint64_t bits = look->pixels[pixel];

    if (look->format == VK_FORMAT_R16G16B16A16_SFLOAT)
        return from_half((uint16_t)(bits >> 16 * channel));
    if (look->format == VK_FORMAT_A2B10G10R10_UNORM_PACK32)
        return (double)(bits >> 10 * channel & 1023) / 1023;
    return (double)(bits >> 8 * (2 - channel) & 255) / 255;
}

static struct ycbcr frame_color;

static struct ycbcr pattern_flat(UINT x, UINT y)
{
    return frame_color;
}

static void stretch_video(const struct color_rig *rig, struct ycbcr sample, const FLIP9_COLOR_SPACE *space)
{
    const FLIP9_VIDEO_COLOR matrix = {sizeof(matrix), FLIP9_MATRIX_BT2020};
    IDirect3DDevice9 *device = (IDirect3DDevice9 *)rig->rig.device;

    frame_color = sample;

    IDirect3DSurface9 *frame = new_frame(device, 2, 2, P010, D3DPOOL_DEFAULT, pattern_flat);

    CHECK_OK(IDirect3DSurface9_SetPrivateData(frame, &FLIP9_GUID_VIDEO_COLOR, &matrix, sizeof(matrix), 0));
    CHECK_OK(IDirect3DSurface9_SetPrivateData(frame, &FLIP9_GUID_COLOR_SPACE, space, sizeof(*space), 0));
    CHECK_OK(IDirect3DDevice9_StretchRect(device, frame, NULL, rig->back_buffer, NULL, D3DTEXF_POINT));
}

/* Floats are judged by the PQ code of their light. */
static double code_of(double value, const FLIP9_COLOR_SPACE *space)
{
    double grey[3] = {fabs(value), fabs(value), fabs(value)};

    if (space->Transfer == FLIP9_TRANSFER_LINEAR)
        convert_light(grey, space, &COLOR_SPACE(PQ, BT709, 10000));
    return copysign(grey[0], value) * 1023;
}

TEST(hdr_video_reaches_each_kind_of_display_within_1_of_1023)
{
    static const struct ycbcr samples[] = {
        {64, 512, 512}, {300, 500, 520}, {500, 520, 505}, {600, 490, 530}, {721, 512, 512}};
    const FLIP9_COLOR_SPACE pq = COLOR_SPACE(PQ, BT2020, 1000), hlg = COLOR_SPACE(HLG, BT2020, 1000);
    const FLIP9_COLOR_SPACE scrgb = COLOR_SPACE(LINEAR, BT709, 1000), srgb = COLOR_SPACE(SDR, BT709, 203);
    const struct {
        FLIP9_COLOR_SPACE video, chain, shown;
        D3DFORMAT format;
        enum simdisplay_colors colors;
        VkColorSpaceKHR vulkan;
    } cases[] = {
        {pq, pq, pq, D3DFMT_A2R10G10B10, SIMDISPLAY_HDR10 | SIMDISPLAY_SCRGB, VK_COLOR_SPACE_HDR10_ST2084_EXT},
        {hlg, pq, pq, D3DFMT_A2R10G10B10, SIMDISPLAY_HDR10, VK_COLOR_SPACE_HDR10_ST2084_EXT},
        {pq, scrgb, scrgb, D3DFMT_A16B16G16R16F, SIMDISPLAY_HDR10 | SIMDISPLAY_SCRGB,
         VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
        {pq, scrgb, pq, D3DFMT_A16B16G16R16F, SIMDISPLAY_HDR10, VK_COLOR_SPACE_HDR10_ST2084_EXT},
        {pq, pq, scrgb, D3DFMT_A16B16G16R16, SIMDISPLAY_SCRGB, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
        {pq, pq, srgb, D3DFMT_A16B16G16R16, SIMDISPLAY_TEN_BITS, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
        {pq, srgb, srgb, D3DFMT_A2R10G10B10, SIMDISPLAY_TEN_BITS | SIMDISPLAY_HDR10, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
    };

    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        const struct color_rig rig = open_color_rig(cases[i].format, cases[i].colors);

        REQUIRE_OK(IFlip9SwapChainColor_SetColorSpace(rig.color, &cases[i].chain));
        for (size_t s = 0; s < ARRAY_COUNT(samples); s++) {
            double rgb[3];

            stretch_video(&rig, samples[s], &cases[i].video);
            test_context("case %zu, sample %zu", i, s);
            expected_rgb(samples[s], P010, FLIP9_MATRIX_BT2020, FLIP9_RANGE_LIMITED, rgb);
            convert_light(rgb, &cases[i].video, &cases[i].shown);

            const struct simdisplay_look look = present_and_look(&rig);
            bool right = CHECK_EQ(look.color_space, cases[i].vulkan);

            for (int at = 0; at < 3 * SIMDISPLAY_LOOK_PIXELS && right; at++)
                right = CHECK_NEAR(code_of(channel_of(&look, (size_t)at / 3, at % 3), &cases[i].shown),
                                   code_of(rgb[at % 3], &cases[i].shown), 1);
        }
        test_clean_up();
    }
}

TEST(a_display_of_8_bits_gets_the_rest_in_the_mean_of_its_pixels)
{
    const struct color_rig rig = open_color_rig(D3DFMT_A16B16G16R16, 0);

    for (uint16_t luma = 500; luma < 505; luma++) {
        double sum = 0;

        stretch_video(&rig, (struct ycbcr){luma, 512, 512}, &COLOR_SPACE(SDR, BT709, 0));

        const struct simdisplay_look look = present_and_look(&rig);

        for (size_t pixel = 0; pixel < SIMDISPLAY_LOOK_PIXELS; pixel++)
            sum += channel_of(&look, pixel, 1);
        CHECK_NEAR(sum / SIMDISPLAY_LOOK_PIXELS * 255, (luma - 64) * 255 / 876.0, 0.05);
    }
}

TEST(a_chain_says_what_its_display_offers_and_passes_the_metadata_on)
{
    const struct color_rig rig = open_color_rig(D3DFMT_A2R10G10B10, SIMDISPLAY_HDR10);
    FLIP9_HDR_METADATA metadata = {sizeof(metadata), {0.68f, 0.32f}, .MaxNits = 4000, .MaxFrameAverageNits = 300};
    FLIP9_DISPLAY_COLOR display = {sizeof(display)};

    CHECK_HR(IFlip9SwapChainColor_GetDisplayColor(rig.color, &display), S_FALSE);
    present_and_look(&rig);
    CHECK_OK(IFlip9SwapChainColor_GetDisplayColor(rig.color, &display));
    CHECK(display.Offers == FLIP9_OFFERS_HDR10 && display.Transfer == FLIP9_TRANSFER_SDR && display.Bits == 8);

    CHECK_OK(IFlip9SwapChainColor_SetColorSpace(rig.color, &COLOR_SPACE(PQ, BT2020, 0)));
    for (int change = 0; change < 2; change++) {
        metadata.MaxContentNits += 500;
        CHECK_OK(IFlip9SwapChainColor_SetHDRMetadata(rig.color, &metadata));

        const struct simdisplay_look look = present_and_look(&rig);

        for (size_t i = 0; i < ARRAY_COUNT(look.metadata); i++)
            CHECK_NEAR(look.metadata[i], ((const float *)((const char *)&metadata + sizeof(metadata.Size)))[i], 0);
    }
    CHECK_OK(IFlip9SwapChainColor_GetDisplayColor(rig.color, &display));
    CHECK(display.Transfer == FLIP9_TRANSFER_PQ && display.Bits == 10);
}

TEST(a_chain_refuses_a_colour_space_that_its_buffers_cannot_hold_and_a_reset_returns_to_srgb)
{
    const FLIP9_COLOR_SPACE refused[] = {COLOR_SPACE(LINEAR, BT709, 0), COLOR_SPACE(HLG, BT2020, 0),
                                         COLOR_SPACE(PQ, BT709, 0),     COLOR_SPACE(SDR, P3, 0),
                                         COLOR_SPACE(PQ, BT2020, -1),   {0}};
    const struct color_rig rig = open_color_rig(D3DFMT_A2R10G10B10, SIMDISPLAY_HDR10);
    D3DPRESENT_PARAMETERS parameters;

    CHECK_OK(IFlip9SwapChainColor_SetColorSpace(rig.color, &COLOR_SPACE(PQ, BT2020, 0)));
    for (size_t i = 0; i < ARRAY_COUNT(refused); i++)
        CHECK_HR(IFlip9SwapChainColor_SetColorSpace(rig.color, &refused[i]), D3DERR_INVALIDCALL);
    CHECK_HR(IFlip9SwapChainColor_SetHDRMetadata(rig.color, (&(FLIP9_HDR_METADATA){sizeof(FLIP9_HDR_METADATA), {2}})),
             D3DERR_INVALIDCALL);
    CHECK_EQ(present_and_look(&rig).color_space, VK_COLOR_SPACE_HDR10_ST2084_EXT);

    REQUIRE_OK(IDirect3DSwapChain9Ex_GetPresentParameters(rig.rig.chain, &parameters));
    parameters.BackBufferFormat = D3DFMT_X8R8G8B8;
    REQUIRE_OK(IDirect3DDevice9Ex_ResetEx(rig.rig.device, &parameters, NULL));
    CHECK_HR(IFlip9SwapChainColor_SetColorSpace(rig.color, &COLOR_SPACE(PQ, BT2020, 0)), D3DERR_INVALIDCALL);
    CHECK_EQ(present_and_look(&rig).color_space, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
}
