#include "frame.h"

#include <math.h>

struct ycbcr pattern_red(UINT x, UINT y)
{
    return (struct ycbcr){326, 361, 960};
}

struct ycbcr pattern_blue(UINT x, UINT y)
{
    return (struct ycbcr){164, 960, 439};
}

static void store(uint8_t *row, size_t index, D3DFORMAT format, uint16_t value)
{
    if (format == P010)
        ((uint16_t *)row)[index] = (uint16_t)(value << 6);
    else
        row[index] = (uint8_t)(value >> 2);
}

static void write_packed(uint8_t *row, D3DFORMAT format, UINT x, struct ycbcr sample)
{
    const size_t luma = format == D3DFMT_UYVY;

    store(row, 2 * x + luma, format, sample.y);
    if (x % 2 == 0) {
        store(row, 2 * x + 1 - luma, format, sample.cb);
        store(row, 2 * x + 3 - luma, format, sample.cr);
    }
}

static void write_ayuv(uint8_t *row, size_t x, struct ycbcr sample)
{
    const uint16_t values[] = {sample.cr, sample.cb, sample.y, AYUV_ALPHA << 2};

    for (size_t i = 0; i < ARRAY_SIZE(values); i++)
        store(row, 4 * x + i, AYUV, values[i]);
}

static void write_planar(const D3DLOCKED_RECT *locked, const D3DSURFACE_DESC *desc, UINT x, UINT y, struct ycbcr sample)
{
    const size_t pitch = (size_t)locked->Pitch;
    uint8_t *luma = locked->pBits, *chroma = luma + pitch * desc->Height;

    store(luma + y * pitch, x, desc->Format, sample.y);
    if (x % 2 || y % 2)
        return;
    if (desc->Format == YV12) {
        store(chroma + y / 2 * (pitch / 2), x / 2, YV12, sample.cr);
        store(chroma + ((desc->Height + 1) / 2 + y / 2) * (pitch / 2), x / 2, YV12, sample.cb);
    } else {
        store(chroma + y / 2 * pitch, x, desc->Format, sample.cb);
        store(chroma + y / 2 * pitch, x + 1, desc->Format, sample.cr);
    }
}

void write_frame(IDirect3DSurface9 *surface, pattern_fn *pattern)
{
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;

    if (!CHECK_OK(IDirect3DSurface9_GetDesc(surface, &desc)) ||
        !CHECK_OK(IDirect3DSurface9_LockRect(surface, &locked, NULL, 0)))
        return;
    for (UINT y = 0; y < desc.Height; y++) {
        for (UINT x = 0; x < desc.Width; x++) {
            if (desc.Format == D3DFMT_YUY2 || desc.Format == D3DFMT_UYVY)
                write_packed((uint8_t *)locked.pBits + (size_t)y * (size_t)locked.Pitch, desc.Format, x, pattern(x, y));
            else if (desc.Format == AYUV)
                write_ayuv((uint8_t *)locked.pBits + (size_t)y * (size_t)locked.Pitch, x, pattern(x, y));
            else
                write_planar(&locked, &desc, x, y, pattern(x, y));
        }
    }
    CHECK_OK(IDirect3DSurface9_UnlockRect(surface));
}

IDirect3DSurface9 *new_frame(IDirect3DDevice9 *device, UINT width, UINT height, D3DFORMAT format, D3DPOOL pool,
                             pattern_fn *pattern)
{
    IDirect3DSurface9 *surface;

    test_context("%.4s, %ux%u", (const char *)&format, width, height);
    REQUIRE_OK(IDirect3DDevice9_CreateOffscreenPlainSurface(device, width, height, format, pool, &surface, NULL));
    write_frame(release_later(surface), pattern);
    return surface;
}

void expected_rgb(struct ycbcr sample, D3DFORMAT format, UINT32 matrix, UINT32 range, double rgb[3])
{
    static const struct {
        double red, blue;
    } weights[] = {
        [FLIP9_MATRIX_BT601] = {0.299, 0.114},
        [FLIP9_MATRIX_BT709] = {0.2126, 0.0722},
        [FLIP9_MATRIX_BT2020] = {0.2627, 0.0593},
    };
    const int scale = format == P010 ? 4 : 1, dropped = format == P010 ? 0 : 2;
    const bool full = range == FLIP9_RANGE_FULL;
    const double luma_span = full ? 256 * scale - 1 : 219 * scale, chroma_span = full ? 256 * scale - 1 : 224 * scale;
    const double y = ((sample.y >> dropped) - (full ? 0 : 16 * scale)) / luma_span;
    const double cb = ((sample.cb >> dropped) - 128 * scale) / chroma_span;
    const double cr = ((sample.cr >> dropped) - 128 * scale) / chroma_span;
    const double kr = weights[matrix].red, kb = weights[matrix].blue;

    rgb[0] = y + 2 * (1 - kr) * cr;
    rgb[2] = y + 2 * (1 - kb) * cb;
    rgb[1] = (y - kr * rgb[0] - kb * rgb[2]) / (1 - kr - kb);
    for (int i = 0; i < 3; i++)
        rgb[i] = fmin(fmax(rgb[i], 0), 1);
}

bool check_video_color(D3DCOLOR color, struct ycbcr sample, D3DFORMAT format, UINT32 matrix, UINT32 range)
{
    double rgb[3];

    expected_rgb(sample, format, matrix, range, rgb);
    return CHECK_EQ(color >> 24, 0xff) && CHECK_NEAR(color >> 16 & 0xff, rgb[0] * 255, 1) &&
           CHECK_NEAR(color >> 8 & 0xff, rgb[1] * 255, 1) && CHECK_NEAR(color & 0xff, rgb[2] * 255, 1);
}
