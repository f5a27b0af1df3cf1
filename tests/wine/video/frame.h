/* Y'CbCr surfaces, laid out as Microsoft's page on YUV formats says, and the colours that BT.601, 709 and 2020 give. */
#pragma once

#include "harness/harness.h"

#include "flip9.h"

#define YV12 ((D3DFORMAT)MAKEFOURCC('Y', 'V', '1', '2'))
#define NV12 ((D3DFORMAT)MAKEFOURCC('N', 'V', '1', '2'))
#define AYUV ((D3DFORMAT)MAKEFOURCC('A', 'Y', 'U', 'V'))
#define P010 ((D3DFORMAT)MAKEFOURCC('P', '0', '1', '0'))

static const D3DFORMAT video_formats[] = {YV12, NV12, P010, D3DFMT_YUY2, D3DFMT_UYVY};

enum {
    AYUV_ALPHA = 0x66, /* What write_frame gives every pixel. */
};

/* Ten bits each. Formats of eight drop the lowest two. */
struct ycbcr {
    uint16_t y, cb, cr;
};

/* Chroma is taken at even columns, and for planar formats at even rows. */
typedef struct ycbcr pattern_fn(UINT x, UINT y);

/* BT.601's red and blue in the limited range. */
struct ycbcr pattern_red(UINT x, UINT y);
struct ycbcr pattern_blue(UINT x, UINT y);

void write_frame(IDirect3DSurface9 *surface, pattern_fn *pattern);

/* It is released when the test ends. */
IDirect3DSurface9 *new_frame(IDirect3DDevice9 *device, UINT width, UINT height, D3DFORMAT format, D3DPOOL pool,
                             pattern_fn *pattern);

/* Red, green and blue from 0 to 1. */
void expected_rgb(struct ycbcr sample, D3DFORMAT format, UINT32 matrix, UINT32 range, double rgb[3]);

/* Whether each channel of `color` is within 1 of 255 of the formula. */
bool check_video_color(D3DCOLOR color, struct ycbcr sample, D3DFORMAT format, UINT32 matrix, UINT32 range);
