/* The colours and the geometry of VideoProcessBlt in flip9's dxva2.dll. The expected values are worked out in codes,
 * as Microsoft's pages on YUV formats, ProcAmp and DXVA2_AYUVSample8 do. */
#include "dxva2_rig.h"

#include <math.h>

#define PROGRESSIVE (&DXVA2_VideoProcProgressiveDevice)

enum {
    PATCH = 6,
    PATCHES = 6, /* Along each side. */
    SIDE = PATCH * PATCHES,
};

struct codes {
    double y, cb, cr; /* In steps of an 8-bit code. */
};

struct coding {
    UINT matrix;
    double kr, kb;
    UINT range;
    double black, luma_span, chroma_span;
};

#define STUDIO DXVA2_NominalRange_16_235, 16, 219, 224
#define BT601 DXVA2_VideoTransferMatrix_BT601, 0.299, 0.114

static const struct coding standard = {BT601, STUDIO};

static struct codes codes_of(struct ycbcr sample, D3DFORMAT format)
{
    const int kept = format == P010 ? ~0 : ~3;

    return (struct codes){(sample.y & kept) / 4.0, (sample.cb & kept) / 4.0, (sample.cr & kept) / 4.0};
}

/* From 0 to 255, and not clamped. */
static void decode(struct codes codes, const struct coding *coding, double rgb[3])
{
    const double y = (codes.y - coding->black) / coding->luma_span * 255;

    rgb[0] = y + 2 * (1 - coding->kr) * (codes.cr - 128) / coding->chroma_span * 255;
    rgb[2] = y + 2 * (1 - coding->kb) * (codes.cb - 128) / coding->chroma_span * 255;
    rgb[1] = (y - coding->kr * rgb[0] - coding->kb * rgb[2]) / (1 - coding->kr - coding->kb);
}

static bool check_rgb(D3DCOLOR color, const double rgb[3])
{
    return CHECK_NEAR(color >> 16 & 0xff, fmin(fmax(rgb[0], 0), 255), 1) &&
           CHECK_NEAR(color >> 8 & 0xff, fmin(fmax(rgb[1], 0), 255), 1) &&
           CHECK_NEAR(color & 0xff, fmin(fmax(rgb[2], 0), 255), 1);
}

static bool check_codes(D3DCOLOR color, struct codes codes, const struct coding *coding)
{
    double rgb[3];

    decode(codes, coding, rgb);
    return check_rgb(color, rgb);
}

/* Patches of one chroma each, with a luma of its own in each pixel. */
static struct ycbcr pattern_patches(UINT x, UINT y)
{
    return (struct ycbcr){(uint16_t)((x * 389 + y * 211) % 1024), (uint16_t)(137 + x / PATCH * 150),
                          (uint16_t)(141 + y / PATCH * 150)};
}

/* The middle of each patch, where it does not matter how chroma is interpolated. */
#define FOR_EACH_PATCH(x, y)                       \
    for (UINT y = PATCH / 2; y < SIDE; y += PATCH) \
        for (UINT x = PATCH / 2; x < SIDE; x += PATCH)

TEST(dxva2_converts_every_format_by_every_matrix_and_range)
{
    static const D3DFORMAT formats[] = {NV12, YV12, P010, D3DFMT_YUY2, D3DFMT_UYVY, AYUV};
    static const struct coding matrices[] = {
        {BT601},
        {DXVA2_VideoTransferMatrix_BT709, 0.2126, 0.0722},
        {DXVA2_VideoTransferMatrix_SMPTE240M, 0.212, 0.087},
        {4 /* DXVA2_VideoTransferMatrix_BT2020_10 */, 0.2627, 0.0593},
        {DXVA2_VideoTransferMatrix_Unknown, 0.299, 0.114},
    };
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, PROGRESSIVE, SIDE, SIDE, D3DFMT_X8R8G8B8);

    for (size_t f = 0; f < ARRAY_SIZE(formats); f++) {
        const double top = formats[f] == P010 ? 1023 / 4.0 : 255;
        const struct coding ranges[] = {{.range = STUDIO},
                                        {.range = DXVA2_NominalRange_Unknown, 16, 219, 224},
                                        {.range = DXVA2_NominalRange_0_255, 0, top, top},
                                        {.range = DXVA2_NominalRange_48_208, 48, 160, 160}};

        blt.count = 0;

        DXVA2_VideoSample *sample = add_sample(
            &blt, new_frame(device, SIDE, SIDE, formats[f], D3DPOOL_DEFAULT, pattern_patches), DXVA2_SampleUnknown);

        for (size_t i = 0; i < ARRAY_SIZE(matrices) * ARRAY_SIZE(ranges); i++) {
            struct coding coding = ranges[i % ARRAY_SIZE(ranges)];
            bool right = true;

            coding.kr = matrices[i / ARRAY_SIZE(ranges)].kr;
            coding.kb = matrices[i / ARRAY_SIZE(ranges)].kb;
            sample->SampleFormat.VideoTransferMatrix = matrices[i / ARRAY_SIZE(ranges)].matrix;
            sample->SampleFormat.NominalRange = coding.range;
            test_context("%.4s, format %#x", (const char *)&formats[f], sample->SampleFormat.value);

            const struct picture picture = run_blt(&blt);

            FOR_EACH_PATCH(x, y)
            right = right &&
                    check_codes(picture_color(&picture, x, y), codes_of(pattern_patches(x, y), formats[f]), &coding);
        }
    }
}

TEST(dxva2_takes_bt709_above_576_lines_and_reads_system_memory)
{
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, &DXVA2_VideoProcSoftwareDevice, 4, 4, D3DFMT_X8R8G8B8);

    add_sample(&blt, new_frame(device, 4, 578, NV12, D3DPOOL_SYSTEMMEM, pattern_blue), DXVA2_SampleProgressiveFrame);

    const struct picture picture = run_blt(&blt);

    check_video_color(picture_color(&picture, 1, 1), pattern_blue(0, 0), NV12, FLIP9_MATRIX_BT709, FLIP9_RANGE_LIMITED);
}

static IDirect3DSurface9 *new_rgb(IDirect3DDevice9 *device, D3DFORMAT format, D3DCOLOR color)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(IDirect3DDevice9_CreateOffscreenPlainSurface(device, 4, 4, format, D3DPOOL_DEFAULT, &surface, NULL));
    CHECK_OK(IDirect3DDevice9_ColorFill(device, surface, NULL, color));
    return release_later(surface);
}

TEST(dxva2_changes_the_range_of_rgb_only_where_the_formats_differ)
{
    static const struct {
        D3DFORMAT format;
        UINT source_range, target_range;
        D3DCOLOR source, expected;
    } cases[] = {
        {D3DFMT_A8R8G8B8, DXVA2_NominalRange_Unknown, DXVA2_NominalRange_Unknown, 0x00ff8000, 0xffff8000},
        {D3DFMT_X8R8G8B8, DXVA2_NominalRange_0_255, DXVA2_NominalRange_16_235, 0x00ff8000, 0xffeb7e10},
        {D3DFMT_X8R8G8B8, DXVA2_NominalRange_16_235, DXVA2_NominalRange_0_255, 0x00eb7e10, 0xffff8000},
        {D3DFMT_R5G6B5, DXVA2_NominalRange_Unknown, DXVA2_NominalRange_Unknown, 0x00ff00ff, 0xffff00ff},
    };
    IDirect3DDevice9 *device = shared_device();

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct blt blt = new_blt(device, PROGRESSIVE, 4, 4, D3DFMT_X8R8G8B8);

        test_context("case %zu", i);
        add_sample(&blt, new_rgb(device, cases[i].format, cases[i].source), DXVA2_SampleProgressiveFrame)
            ->SampleFormat.NominalRange = cases[i].source_range;
        blt.parameters.DestFormat.NominalRange = cases[i].target_range;

        const struct picture picture = run_blt(&blt);

        CHECK_COLOR(picture_color(&picture, 1, 1), cases[i].expected, 1);
    }
}

TEST(dxva2_applies_procamp_by_microsofts_formulas)
{
    /* Brightness, contrast, hue and saturation. */
    static const double settings[][4] = {
        {20, 1, 0, 1}, {0, 0.5, 0, 1}, {0, 1, 90, 1}, {0, 1, 0, 0}, {-35, 1.25, -30, 1.5}};
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, PROGRESSIVE, SIDE, SIDE, D3DFMT_X8R8G8B8);

    add_sample(&blt, new_frame(device, SIDE, SIDE, NV12, D3DPOOL_DEFAULT, pattern_patches), DXVA2_SampleUnknown);
    for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
        const double brightness = settings[i][0], contrast = settings[i][1], saturation = settings[i][3];
        const double hue = settings[i][2] * acos(-1) / 180;
        bool right = true;

        test_context("setting %zu", i);
        blt.parameters.ProcAmpValues =
            (DXVA2_ProcAmpValues){FIXED(brightness), FIXED(contrast), FIXED(settings[i][2]), FIXED(saturation)};

        const struct picture picture = run_blt(&blt);

        FOR_EACH_PATCH(x, y)
        {
            const struct codes in = codes_of(pattern_patches(x, y), NV12);
            const struct codes out = {
                (in.y - 16) * contrast + brightness + 16,
                ((in.cb - 128) * cos(hue) + (in.cr - 128) * sin(hue)) * contrast * saturation + 128,
                ((in.cr - 128) * cos(hue) - (in.cb - 128) * sin(hue)) * contrast * saturation + 128,
            };

            right = right && check_codes(picture_color(&picture, x, y), out, &standard);
        }
    }
}

/* Cb grows by 16 codes from one chroma sample to the next along x, and Cr along y. */
static struct ycbcr pattern_chroma_ramps(UINT x, UINT y)
{
    return (struct ycbcr){504, (uint16_t)(416 + 32 * x), (uint16_t)(416 + 32 * y)};
}

TEST(dxva2_puts_chroma_where_its_siting_says)
{
    /* How far a chroma sample lies right of and below the first luma sample that it covers. */
    static const struct {
        UINT siting;
        double right, down;
    } cases[] = {
        {DXVA2_VideoChromaSubsampling_MPEG1, 0.5, 0.5},
        {DXVA2_VideoChromaSubsampling_MPEG2, 0, 0.5},
        {DXVA2_VideoChromaSubsampling_Cosited, 0, 0},
        {DXVA2_VideoChromaSubsampling_Unknown, 0, 0.5},
    };
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, PROGRESSIVE, 8, 8, D3DFMT_X8R8G8B8);
    DXVA2_VideoSample *sample =
        add_sample(&blt, new_frame(device, 8, 8, NV12, D3DPOOL_DEFAULT, pattern_chroma_ramps), DXVA2_SampleUnknown);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        test_context("siting %#x", cases[i].siting);
        sample->SampleFormat.VideoChromaSubsampling = cases[i].siting;

        const struct picture picture = run_blt(&blt);

        for (UINT at = 1; at < 7; at++) {
            check_codes(picture_color(&picture, at, at),
                        (struct codes){126, 104 + 8 * (at - cases[i].right), 104 + 8 * (at - cases[i].down)},
                        &standard);
        }
    }
}

/* Black and white columns from x = 4 to 8, in a red surround. */
static struct ycbcr pattern_framed_edge(UINT x, UINT y)
{
    return x < 4 || x >= 8 || y < 2 || y >= 4 ? pattern_red(x, y) : (struct ycbcr){x < 6 ? 64 : 940, 512, 512};
}

TEST(dxva2_scales_the_source_rectangle_and_fills_only_the_target_rectangle)
{
    static const D3DCOLOR row[] = {0xff123456, 0xff0000ff, 0xff000000, 0xff000000, 0xff000000, 0xff404040,
                                   0xffbfbfbf, 0xffffffff, 0xffffffff, 0xff123456, 0xff123456};
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, PROGRESSIVE, ARRAY_SIZE(row), 4, D3DFMT_X8R8G8B8);
    DXVA2_VideoSample *sample =
        add_sample(&blt, new_frame(device, 12, 6, NV12, D3DPOOL_DEFAULT, pattern_framed_edge), DXVA2_SampleUnknown);

    CHECK_OK(IDirect3DDevice9_ColorFill(device, blt.target, NULL, 0xff123456));
    sample->SrcRect = (RECT){4, 2, 8, 4};
    sample->DstRect = (RECT){2, 0, 10, 4};
    blt.parameters.TargetRect = (RECT){1, 0, 9, 4};
    blt.parameters.BackgroundColor = (DXVA2_AYUVSample16){.Cr = 110 << 8, .Cb = 240 << 8, .Y = 41 << 8};

    const struct picture picture = run_blt(&blt);

    for (UINT i = 0; i < 4 * ARRAY_SIZE(row); i++) {
        test_context("column %u, row %u", i / 4, i % 4);
        CHECK_COLOR(picture_color(&picture, i / 4, i % 4), row[i / 4], 1);
    }
}

static void blend(double rgb[3], const double over[3], double alpha)
{
    for (size_t i = 0; i < 3; i++)
        rgb[i] += (fmin(fmax(over[i], 0), 255) - rgb[i]) * alpha;
}

TEST(dxva2_blends_substreams_in_order_by_their_own_and_their_planar_alpha)
{
    IDirect3DDevice9 *device = shared_device();
    struct blt blt = new_blt(device, PROGRESSIVE, 8, 4, D3DFMT_A8R8G8B8);
    double expected[3] = {0}, red[3], blue[3];

    add_sample(&blt, new_frame(device, 4, 4, NV12, D3DPOOL_DEFAULT, pattern_red), DXVA2_SampleProgressiveFrame)
        ->PlanarAlpha = FIXED(0.75);
    add_sample(&blt, new_frame(device, 4, 4, AYUV, D3DPOOL_DEFAULT, pattern_blue), DXVA2_SampleSubStream)->DstRect =
        (RECT){2, 0, 8, 4};

    DXVA2_VideoSample *top = add_sample(&blt, new_rgb(device, D3DFMT_A8R8G8B8, 0x8000ff00), DXVA2_SampleSubStream);

    top->DstRect = (RECT){4, 0, 8, 4};
    top->PlanarAlpha = FIXED(0.5);
    blt.parameters.Alpha = FIXED(0.2);

    const struct picture picture = run_blt(&blt);

    decode(codes_of(pattern_red(0, 0), NV12), &standard, red);
    decode(codes_of(pattern_blue(0, 0), AYUV), &standard, blue);
    blend(expected, red, 0.75);
    check_rgb(picture_color(&picture, 1, 1), expected);
    blend(expected, blue, AYUV_ALPHA / 255.0);
    check_rgb(picture_color(&picture, 3, 1), expected);
    blend(expected, (double[]){0, 255, 0}, 0.5 * 0x80 / 255);
    check_rgb(picture_color(&picture, 5, 1), expected);
    CHECK_EQ(picture_color(&picture, 5, 1) >> 24, 0x33);
}

static struct ycbcr pattern_grey_ramp(UINT x, UINT y)
{
    return (struct ycbcr){(uint16_t)(500 + x), 512, 512};
}

TEST(dxva2_keeps_ten_bits_in_the_services_own_target)
{
    IDirect3DDevice9 *device = shared_device();
    IDirectXVideoProcessorService *service = new_service(device);
    struct blt blt = new_blt(device, PROGRESSIVE, 16, 2, D3DFMT_X8R8G8B8);
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirectXVideoProcessorService_CreateSurface(service, 16, 2, 0, D3DFMT_A2R10G10B10, D3DPOOL_DEFAULT, 0,
                                                           DXVA2_VideoProcessorRenderTarget, &blt.target, NULL));
    release_later(blt.target);
    add_sample(&blt, new_frame(device, 16, 2, P010, D3DPOOL_DEFAULT, pattern_grey_ramp), DXVA2_SampleUnknown);
    CHECK_OK(try_blt(&blt));
    REQUIRE_OK(IDirect3DSurface9_LockRect(blt.target, &locked, NULL, D3DLOCK_READONLY));
    for (UINT x = 0; x < 16; x++)
        CHECK_NEAR(((const uint32_t *)locked.pBits)[x] >> 10 & 1023, (500 + x - 64) * 1023 / 876.0, 0.6);
    CHECK_OK(IDirect3DSurface9_UnlockRect(blt.target));
}

TEST(dxva2_neither_heeds_nor_changes_the_programs_state)
{
    static const DWORD states[][2] = {
        {D3DRS_FILLMODE, D3DFILL_POINT}, {D3DRS_COLORWRITEENABLE, 0},     {D3DRS_ALPHATESTENABLE, TRUE},
        {D3DRS_ALPHAFUNC, D3DCMP_NEVER}, {D3DRS_CULLMODE, D3DCULL_CW},    {D3DRS_ZFUNC, D3DCMP_NEVER},
        {D3DRS_SRGBWRITEENABLE, TRUE},   {D3DRS_BLENDOP, D3DBLENDOP_MIN}, {D3DRS_WRAP0, D3DWRAP_U | D3DWRAP_V},
    };
    const D3DVIEWPORT9 viewport = {1, 2, 3, 4, 0, 1};
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *target = set_new_target(device, 0, 8, 8, D3DFMT_A8R8G8B8), *target_after, *depth_after;
    struct blt blt = new_blt(device, PROGRESSIVE, SIDE, SIDE, D3DFMT_X8R8G8B8);
    D3DVIEWPORT9 viewport_after;
    IDirect3DPixelShader9 *shader_after;
    DWORD value;

    add_sample(&blt, new_frame(device, SIDE, SIDE, NV12, D3DPOOL_DEFAULT, pattern_patches), DXVA2_SampleUnknown);
    for (size_t i = 0; i < ARRAY_SIZE(states); i++)
        CHECK_OK(IDirect3DDevice9_SetRenderState(device, states[i][0], states[i][1]));
    CHECK_OK(IDirect3DDevice9_SetViewport(device, &viewport));

    const struct picture picture = run_blt(&blt);

    check_codes(picture_color(&picture, 15, 21), codes_of(pattern_patches(15, 21), NV12), &standard);
    for (size_t i = 0; i < ARRAY_SIZE(states); i++)
        CHECK(SUCCEEDED(IDirect3DDevice9_GetRenderState(device, states[i][0], &value)) && value == states[i][1]);
    CHECK_OK(IDirect3DDevice9_GetViewport(device, &viewport_after));
    CHECK(viewport_after.X == viewport.X && viewport_after.Height == viewport.Height);
    CHECK(SUCCEEDED(IDirect3DDevice9_GetPixelShader(device, &shader_after)) && !shader_after);
    REQUIRE_OK(IDirect3DDevice9_GetRenderTarget(device, 0, &target_after));
    CHECK(release_later(target_after) == target);
    REQUIRE_OK(IDirect3DDevice9_GetDepthStencilSurface(device, &depth_after));
    release_later(depth_after);
}

TEST(dxva2_refuses_a_bad_blt_and_leaves_the_target_alone)
{
    IDirect3DDevice9 *device = shared_device();
    struct blt good = new_blt(device, PROGRESSIVE, 4, 4, D3DFMT_X8R8G8B8), bad[8];
    IDirect3DSurface9 *frame = new_frame(device, 4, 4, NV12, D3DPOOL_DEFAULT, pattern_red);

    add_sample(&good, frame, DXVA2_SampleProgressiveFrame);
    for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
        bad[i] = good;
    bad[0].count = 0;
    bad[1].target = NULL;
    bad[2].samples[0].SrcSurface = NULL;
    bad[3].samples[0].SrcRect.right = 5;
    bad[4].parameters.TargetRect.left = -1;
    bad[5].parameters.ProcAmpValues.Hue = FIXED(181);
    bad[6].samples[0].SrcSurface =
        new_frame(create_device(NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING), 4, 4, NV12, D3DPOOL_DEFAULT, pattern_red);
    while (bad[7].count < 4)
        add_sample(&bad[7], frame, DXVA2_SampleSubStream);

    CHECK_OK(IDirect3DDevice9_ColorFill(device, good.target, NULL, 0xff123456));
    for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
        test_context("case %zu", i);
        CHECK_HR(try_blt(&bad[i]), E_INVALIDARG);
    }

    const struct picture picture = read_surface(good.target);

    CHECK_COLOR(picture_color(&picture, 1, 1), 0xff123456, 0);
}
