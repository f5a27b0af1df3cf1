/* What each D3DFORMAT is, and how a Vulkan image holds it. One table; every function is pure. */
#pragma once

#include "base/d3d_types.h"
#include "base/util.h"

#include <vulkan/vulkan_core.h>

/* The formats that drivers added. */
#define FOURCC_FORMAT(a, b, c, d) ((D3DFORMAT)MAKEFOURCC(a, b, c, d))
#define D3DFMT_ATI1 FOURCC_FORMAT('A', 'T', 'I', '1')
#define D3DFMT_ATI2 FOURCC_FORMAT('A', 'T', 'I', '2')
#define D3DFMT_AYUV FOURCC_FORMAT('A', 'Y', 'U', 'V')
#define D3DFMT_DF16 FOURCC_FORMAT('D', 'F', '1', '6')
#define D3DFMT_DF24 FOURCC_FORMAT('D', 'F', '2', '4')
#define D3DFMT_INTZ FOURCC_FORMAT('I', 'N', 'T', 'Z')
#define D3DFMT_NULL FOURCC_FORMAT('N', 'U', 'L', 'L')
#define D3DFMT_NV12 FOURCC_FORMAT('N', 'V', '1', '2')
#define D3DFMT_P010 FOURCC_FORMAT('P', '0', '1', '0')
#define D3DFMT_YV12 FOURCC_FORMAT('Y', 'V', '1', '2')

enum format_flag {
    FORMAT_ALPHA = 1 << 0, /* Has an alpha channel. */
    FORMAT_DEPTH = 1 << 1,
    FORMAT_STENCIL = 1 << 2,
    FORMAT_SHADOW = 1 << 3, /* Sampling it compares depths. INTZ, DF16 and DF24 give the depth itself. */
    FORMAT_FLOAT = 1 << 4,
    FORMAT_COMPRESSED = 1 << 5,
    FORMAT_PALETTE = 1 << 6,
    FORMAT_VIDEO = 1 << 7,        /* Y'CbCr: see enum video_layout. */
    FORMAT_NULL = 1 << 8,         /* The NULL render target, which has no memory. */
    FORMAT_FETCH4 = 1 << 9,       /* One channel, so that Fetch4 applies. */
    FORMAT_TARGET = 1 << 10,      /* Offered as a render target, where the driver can draw to its storage. */
    FORMAT_LOCKABLE = 1 << 11,    /* A depth format whose surfaces can be locked. */
    FORMAT_BUMP = 1 << 12,        /* Signed offsets for bump mapping. */
    FORMAT_PLANAR = 1 << 13,      /* Video whose chroma follows its luma, in planes of half the size. */
    FORMAT_BYTE_LOCKS = 1 << 14,  /* Unknown to Windows' runtime, whose locks count one byte for each pixel. */
    FORMAT_LEGACY = 1 << 15,      /* No driver of today offers it. */
    FORMAT_SHADER_SRGB = 1 << 16, /* Shaders decode it from sRGB, since not every driver has a view that does. */
};

enum video_layout {
    VIDEO_NONE,
    VIDEO_YV12,
    VIDEO_NV12,
    VIDEO_P010,
    VIDEO_YUY2,
    VIDEO_UYVY,
};

/* A rectangle of pixels to convert. Both pointers are at its first pixel, which starts a block. */
struct format_conversion {
    void *destination;
    const void *source;
    size_t destination_pitch, source_pitch; /* Bytes from one row of blocks to the next. */
    uint32_t width, height;                 /* In pixels. */
    const uint32_t *palette;                /* 256 D3DCOLORs, for FORMAT_PALETTE. */
};

typedef void format_convert_fn(const struct format_conversion *conversion);

/* One way to hold a format in a Vulkan image. For depth formats the layout is that of the depth aspect. */
struct format_storage {
    VkFormat vulkan, vulkan_srgb; /* The second is VK_FORMAT_UNDEFINED where there is none. */
    VkComponentMapping swizzle;   /* Makes sampling give Direct3D's channels and defaults. */
    uint8_t block_size;           /* Pixels along each side of a block: 1, or 4 if compressed. */
    uint8_t block_bytes;
    format_convert_fn *to_vulkan;   /* NULL where the bytes are the same. */
    format_convert_fn *from_vulkan; /* NULL likewise, and for a format that is never read back. */
};

enum {
    FORMAT_MAX_STORAGES = 3,
};

struct pixel_layout;

struct format {
    D3DFORMAT d3d;
    const char *name;
    uint32_t flags;
    uint8_t block_width, block_height, block_bytes; /* For planar video, those of the luma plane. */
    uint8_t depth_bits;
    enum video_layout video;
    const struct pixel_layout *layout; /* NULL unless a pixel is made of normalised integers. */
    /* Best first; an unused one has VK_FORMAT_UNDEFINED. Planar video, NULL and A1 have none. */
    struct format_storage storages[FORMAT_MAX_STORAGES];
};

/* NULL for a format that flip9 does not know. */
const struct format *format_find(D3DFORMAT d3d);

/* Every format, for `index` counting from 0, and then NULL. */
const struct format *format_at(size_t index);

/* Bytes in a row of blocks, without padding, and the number of such rows. */
uint32_t format_row_bytes(const struct format *format, uint32_t width);
uint32_t format_row_count(const struct format *format, uint32_t height);

/* The bits of a colour format's red or luma. Floating point counts as 16. */
uint32_t format_channel_bits(const struct format *format);

/* Where the chroma of planar video lies, in bytes from the first pixel of luma. */
struct format_planes {
    size_t offsets[2]; /* U and V; the first alone where they are interleaved. */
    uint32_t pitch, rows;
    size_t size; /* Of luma and chroma together. */
};

struct format_planes format_planes(const struct format *format, uint32_t luma_pitch, uint32_t height);

/* Converts between two formats that have a layout. */
void format_convert(const struct format *to, const struct format *from, const struct format_conversion *conversion);

enum {
    FORMAT_MAX_BLOCK_BYTES = 16,
};

/* A block of one colour. Video is BT.601 in the limited range, and planar video gives Y, U and V, each of
 * `block_bytes`. False for depth, float and vendors' compressed formats. */
bool format_encode_color(const struct format *format, D3DCOLOR color, uint8_t block[FORMAT_MAX_BLOCK_BYTES]);
