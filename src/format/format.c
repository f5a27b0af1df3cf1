#include "format/format.h"

#include "format/convert.h"
#include "format/layout.h"

/* clang-format off */
#define SWIZZLE(r, g, b, a) \
    {VK_COMPONENT_SWIZZLE_##r, VK_COMPONENT_SWIZZLE_##g, VK_COMPONENT_SWIZZLE_##b, VK_COMPONENT_SWIZZLE_##a}
#define RGBA SWIZZLE(IDENTITY, IDENTITY, IDENTITY, IDENTITY)
#define RGB1 SWIZZLE(IDENTITY, IDENTITY, IDENTITY, ONE)
#define RG11 SWIZZLE(IDENTITY, IDENTITY, ONE, ONE)
#define GR11 SWIZZLE(G, R, ONE, ONE)
#define R111 SWIZZLE(IDENTITY, ONE, ONE, ONE)
#define R001 SWIZZLE(IDENTITY, ZERO, ZERO, ONE)
#define RRR1 SWIZZLE(R, R, R, ONE)
#define RRRG SWIZZLE(R, R, R, G)
#define RRRR SWIZZLE(R, R, R, R)
#define ALPHA_ONLY SWIZZLE(ZERO, ZERO, ZERO, R)

/* Storages: a Vulkan format, the swizzle, the bytes in a block, and any converters to Vulkan and back. */
#define PLAIN(vulkan, swizzle, ...) {VK_FORMAT_##vulkan, VK_FORMAT_UNDEFINED, swizzle, 1, __VA_ARGS__}
#define SRGB(vulkan, swizzle, ...) {VK_FORMAT_##vulkan##_UNORM, VK_FORMAT_##vulkan##_SRGB, swizzle, 1, __VA_ARGS__}
#define BLOCKS(vulkan, swizzle, bytes) {VK_FORMAT_##vulkan##_UNORM_BLOCK, VK_FORMAT_UNDEFINED, swizzle, 4, bytes}
#define SRGB_BLOCKS(vulkan, bytes) {VK_FORMAT_##vulkan##_UNORM_BLOCK, VK_FORMAT_##vulkan##_SRGB_BLOCK, RGBA, 4, bytes}

/* The first fields of a row. */
#define BLOCK(name, width, height, bytes, flags) D3DFMT_##name, #name, flags, width, height, bytes
#define PIXEL(name, bytes, flags) D3DFMT_##name, #name, flags, 1, 1, bytes
#define INTEGERS(name, bytes, flags) D3DFMT_##name, #name, flags, 1, 1, bytes, .layout = &LAYOUT_##name
#define DEPTH(name, bytes, bits, flags) D3DFMT_##name, #name, FORMAT_DEPTH | (flags), 1, 1, bytes, bits

#define DXT(name, bytes, vulkan, decode) \
    {BLOCK(name, 4, 4, bytes, FORMAT_COMPRESSED | FORMAT_ALPHA), \
     .storages = {SRGB_BLOCKS(vulkan, bytes), SRGB(B8G8R8A8, RGBA, 4, decode)}}

#define D24_AS_INTEGER 4, convert_d24x8_to_x8d24, convert_x8d24_to_d24x8
#define D24_AS_FLOAT 4, convert_d24x8_to_d32f, convert_d32f_to_d24x8

static const struct format formats[] = {
    /* Colour */
    {INTEGERS(A8R8G8B8, 4, FORMAT_TARGET | FORMAT_ALPHA), .storages = {SRGB(B8G8R8A8, RGBA, 4)}},
    {INTEGERS(X8R8G8B8, 4, FORMAT_TARGET), .storages = {SRGB(B8G8R8A8, RGB1, 4)}},
    {INTEGERS(A8B8G8R8, 4, FORMAT_TARGET | FORMAT_ALPHA), .storages = {SRGB(R8G8B8A8, RGBA, 4)}},
    {INTEGERS(X8B8G8R8, 4, FORMAT_TARGET), .storages = {SRGB(R8G8B8A8, RGB1, 4)}},
    {INTEGERS(R8G8B8, 3, FORMAT_LEGACY), .storages = {SRGB(B8G8R8A8, RGBA, 4, convert_r8g8b8_to_bgra8)}},
    {INTEGERS(R5G6B5, 2, FORMAT_TARGET | FORMAT_SHADER_SRGB), .storages = {PLAIN(R5G6B5_UNORM_PACK16, RGBA, 2)}},
    {INTEGERS(A1R5G5B5, 2, FORMAT_TARGET | FORMAT_ALPHA | FORMAT_SHADER_SRGB), .storages = {PLAIN(A1R5G5B5_UNORM_PACK16, RGBA, 2)}},
    {INTEGERS(X1R5G5B5, 2, FORMAT_TARGET | FORMAT_SHADER_SRGB), .storages = {PLAIN(A1R5G5B5_UNORM_PACK16, RGB1, 2)}},
    {INTEGERS(A4R4G4B4, 2, FORMAT_TARGET | FORMAT_ALPHA | FORMAT_SHADER_SRGB),
     .storages = {PLAIN(A4R4G4B4_UNORM_PACK16, RGBA, 2),
                  PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_a4r4g4b4_to_bgra8, convert_bgra8_to_a4r4g4b4)}},
    {INTEGERS(X4R4G4B4, 2, FORMAT_TARGET | FORMAT_SHADER_SRGB),
     .storages = {PLAIN(A4R4G4B4_UNORM_PACK16, RGB1, 2),
                  PLAIN(B8G8R8A8_UNORM, RGB1, 4, convert_a4r4g4b4_to_bgra8, convert_bgra8_to_a4r4g4b4)}},
    {INTEGERS(R3G3B2, 1, 0), .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_r3g3b2_to_bgra8)}},
    {INTEGERS(A8R3G3B2, 2, FORMAT_ALPHA), .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_a8r3g3b2_to_bgra8)}},
    {INTEGERS(A2B10G10R10, 4, FORMAT_TARGET | FORMAT_ALPHA), .storages = {PLAIN(A2B10G10R10_UNORM_PACK32, RGBA, 4)}},
    {INTEGERS(A2R10G10B10, 4, FORMAT_TARGET | FORMAT_ALPHA),
     .storages = {PLAIN(A2R10G10B10_UNORM_PACK32, RGBA, 4),
                  PLAIN(A2B10G10R10_UNORM_PACK32, RGBA, 4, convert_swap_rgb10, convert_swap_rgb10)}},
    {INTEGERS(G16R16, 4, FORMAT_TARGET), .storages = {PLAIN(R16G16_UNORM, RG11, 4)}},
    {INTEGERS(A16B16G16R16, 8, FORMAT_TARGET | FORMAT_ALPHA), .storages = {PLAIN(R16G16B16A16_UNORM, RGBA, 8)}},
    {BLOCK(G8R8_G8B8, 2, 1, 4, 0), .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_g8r8_g8b8_to_bgra8)}},
    {BLOCK(R8G8_B8G8, 2, 1, 4, 0), .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_r8g8_b8g8_to_bgra8)}},
    {PIXEL(P8, 1, FORMAT_PALETTE | FORMAT_ALPHA | FORMAT_LEGACY),
     .storages = {SRGB(B8G8R8A8, RGBA, 4, convert_p8_to_bgra8)}},
    {PIXEL(A8P8, 2, FORMAT_PALETTE | FORMAT_ALPHA | FORMAT_LEGACY),
     .storages = {SRGB(B8G8R8A8, RGBA, 4, convert_a8p8_to_bgra8)}},
    {PIXEL(NULL, 4, FORMAT_TARGET | FORMAT_NULL)},

    /* Luminance and alpha */
    {INTEGERS(A8, 1, FORMAT_ALPHA | FORMAT_FETCH4), .storages = {PLAIN(R8_UNORM, ALPHA_ONLY, 1)}},
    {INTEGERS(L8, 1, FORMAT_TARGET | FORMAT_FETCH4 | FORMAT_SHADER_SRGB), .storages = {PLAIN(R8_UNORM, RRR1, 1)}},
    {INTEGERS(L16, 2, FORMAT_TARGET | FORMAT_FETCH4), .storages = {PLAIN(R16_UNORM, RRR1, 2)}},
    {INTEGERS(A8L8, 2, FORMAT_ALPHA | FORMAT_SHADER_SRGB), .storages = {PLAIN(R8G8_UNORM, RRRG, 2)}},
    {INTEGERS(A4L4, 1, FORMAT_ALPHA), .storages = {PLAIN(R8G8_UNORM, RRRG, 2, convert_a4l4_to_rg8)}},
    {BLOCK(A1, 8, 1, 1, FORMAT_ALPHA)}, /* Its filter needs a kernel, so its user makes A8L8 of it. */

    /* Signed */
    {INTEGERS(V8U8, 2, FORMAT_BUMP), .storages = {PLAIN(R8G8_SNORM, RG11, 2)}},
    {INTEGERS(V16U16, 4, FORMAT_BUMP), .storages = {PLAIN(R16G16_SNORM, RG11, 4)}},
    {INTEGERS(Q8W8V8U8, 4, FORMAT_BUMP | FORMAT_ALPHA), .storages = {PLAIN(R8G8B8A8_SNORM, RGBA, 4)}},
    {INTEGERS(Q16W16V16U16, 8, FORMAT_BUMP | FORMAT_ALPHA), .storages = {PLAIN(R16G16B16A16_SNORM, RGBA, 8)}},
    {INTEGERS(L6V5U5, 2, FORMAT_BUMP),
     .storages = {PLAIN(R16G16B16A16_SNORM, RGBA, 8, convert_l6v5u5_to_rgba16s),
                  PLAIN(R8G8B8A8_SNORM, RGBA, 4, convert_l6v5u5_to_rgba8s)}},
    {INTEGERS(X8L8V8U8, 4, FORMAT_BUMP),
     .storages = {PLAIN(R16G16B16A16_SNORM, RGBA, 8, convert_x8l8v8u8_to_rgba16s),
                  PLAIN(R8G8B8A8_SNORM, RGBA, 4, convert_x8l8v8u8_to_rgba8s)}},
    {INTEGERS(A2W10V10U10, 4, FORMAT_BUMP | FORMAT_ALPHA),
     .storages = {PLAIN(R16G16B16A16_SNORM, RGBA, 8, convert_a2w10v10u10_to_rgba16s),
                  PLAIN(R8G8B8A8_SNORM, RGBA, 4, convert_a2w10v10u10_to_rgba8s)}},
    {PIXEL(CxV8U8, 2, 0), .layout = &LAYOUT_V8U8,
     .storages = {PLAIN(R8G8B8A8_SNORM, RGBA, 4, convert_cxv8u8_to_rgba8s)}},

    /* Floating point */
    {PIXEL(R16F, 2, FORMAT_FLOAT | FORMAT_TARGET | FORMAT_FETCH4), .storages = {PLAIN(R16_SFLOAT, R111, 2)}},
    {PIXEL(R32F, 4, FORMAT_FLOAT | FORMAT_TARGET | FORMAT_FETCH4), .storages = {PLAIN(R32_SFLOAT, R111, 4)}},
    {PIXEL(G16R16F, 4, FORMAT_FLOAT | FORMAT_TARGET), .storages = {PLAIN(R16G16_SFLOAT, RG11, 4)}},
    {PIXEL(G32R32F, 8, FORMAT_FLOAT | FORMAT_TARGET), .storages = {PLAIN(R32G32_SFLOAT, RG11, 8)}},
    {PIXEL(A16B16G16R16F, 8, FORMAT_FLOAT | FORMAT_TARGET | FORMAT_ALPHA),
     .storages = {PLAIN(R16G16B16A16_SFLOAT, RGBA, 8)}},
    {PIXEL(A32B32G32R32F, 16, FORMAT_FLOAT | FORMAT_TARGET | FORMAT_ALPHA),
     .storages = {PLAIN(R32G32B32A32_SFLOAT, RGBA, 16)}},

    /* Compressed. DXT2 and DXT4 differ from their neighbours only in what the application means by alpha. */
    DXT(DXT1, 8, BC1_RGBA, convert_bc1_to_bgra8),
    DXT(DXT2, 16, BC2, convert_bc2_to_bgra8),
    DXT(DXT3, 16, BC2, convert_bc2_to_bgra8),
    DXT(DXT4, 16, BC3, convert_bc3_to_bgra8),
    DXT(DXT5, 16, BC3, convert_bc3_to_bgra8),
    {BLOCK(ATI1, 4, 4, 8, FORMAT_COMPRESSED | FORMAT_BYTE_LOCKS),
     .storages = {BLOCKS(BC4, RRRR, 8), PLAIN(R8_UNORM, RRRR, 1, convert_bc4_to_r8)}},
    {BLOCK(ATI2, 4, 4, 16, FORMAT_COMPRESSED | FORMAT_BYTE_LOCKS),
     .storages = {BLOCKS(BC5, GR11, 16), PLAIN(R8G8_UNORM, GR11, 2, convert_bc5_to_rg8)}},

    /* Video. The storages serve textures; a video surface keeps its Y'CbCr. */
    {BLOCK(YUY2, 2, 1, 4, FORMAT_VIDEO), .video = VIDEO_YUY2,
     .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_yuy2_to_bgra8)}},
    {BLOCK(UYVY, 2, 1, 4, FORMAT_VIDEO), .video = VIDEO_UYVY,
     .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_uyvy_to_bgra8)}},
    {PIXEL(YV12, 1, FORMAT_VIDEO | FORMAT_PLANAR), .video = VIDEO_YV12},
    {PIXEL(NV12, 1, FORMAT_VIDEO | FORMAT_PLANAR), .video = VIDEO_NV12},
    {PIXEL(P010, 2, FORMAT_VIDEO | FORMAT_PLANAR), .video = VIDEO_P010},
    /* For subtitles and menus. It is RGB on the GPU even as a surface, since the planes have no alpha. */
    {PIXEL(AYUV, 4, FORMAT_ALPHA), .storages = {PLAIN(B8G8R8A8_UNORM, RGBA, 4, convert_ayuv_to_bgra8)}},

    /* Depth. Vulkan promises one storage of each pair. No driver offers D32, and programs rely on that. */
    {DEPTH(D16, 2, 16, FORMAT_SHADOW), .storages = {PLAIN(D16_UNORM, RGBA, 2)}},
    {DEPTH(D16_LOCKABLE, 2, 16, FORMAT_SHADOW | FORMAT_LOCKABLE), .storages = {PLAIN(D16_UNORM, RGBA, 2)}},
    {DEPTH(D32F_LOCKABLE, 4, 32, FORMAT_SHADOW | FORMAT_LOCKABLE | FORMAT_FLOAT),
     .storages = {PLAIN(D32_SFLOAT, RGBA, 4)}},
    {DEPTH(D32_LOCKABLE, 4, 32, FORMAT_SHADOW | FORMAT_LOCKABLE | FORMAT_LEGACY),
     .storages = {PLAIN(D32_SFLOAT, RGBA, 4, convert_d32_to_d32f, convert_d32f_to_d32)}},
    {DEPTH(D24X8, 4, 24, FORMAT_SHADOW),
     .storages = {PLAIN(X8_D24_UNORM_PACK32, RGBA, D24_AS_INTEGER), PLAIN(D32_SFLOAT, RGBA, D24_AS_FLOAT)}},
    {DEPTH(D24S8, 4, 24, FORMAT_SHADOW | FORMAT_STENCIL),
     .storages = {PLAIN(D24_UNORM_S8_UINT, RGBA, D24_AS_INTEGER), PLAIN(D32_SFLOAT_S8_UINT, RGBA, D24_AS_FLOAT)}},
    {DEPTH(D24X4S4, 4, 24, FORMAT_SHADOW | FORMAT_STENCIL | FORMAT_LEGACY),
     .storages = {PLAIN(D24_UNORM_S8_UINT, RGBA, D24_AS_INTEGER), PLAIN(D32_SFLOAT_S8_UINT, RGBA, D24_AS_FLOAT)}},
    {DEPTH(D24FS8, 4, 24, FORMAT_SHADOW | FORMAT_STENCIL),
     .storages = {PLAIN(D32_SFLOAT_S8_UINT, RGBA, D24_AS_FLOAT), PLAIN(D24_UNORM_S8_UINT, RGBA, D24_AS_INTEGER)}},
    {DEPTH(D15S1, 2, 15, FORMAT_SHADOW | FORMAT_STENCIL | FORMAT_LEGACY),
     .storages = {PLAIN(D24_UNORM_S8_UINT, RGBA, 4, convert_d15s1_to_x8d24, convert_x8d24_to_d15s1),
                  PLAIN(D32_SFLOAT_S8_UINT, RGBA, 4, convert_d15s1_to_d32f, convert_d32f_to_d15s1)}},
    {DEPTH(INTZ, 4, 24, FORMAT_STENCIL | FORMAT_FETCH4),
     .storages = {PLAIN(D24_UNORM_S8_UINT, RRRR, D24_AS_INTEGER), PLAIN(D32_SFLOAT_S8_UINT, RRRR, D24_AS_FLOAT)}},
    {DEPTH(DF16, 2, 16, FORMAT_FETCH4), .storages = {PLAIN(D16_UNORM, R001, 2)}},
    {DEPTH(DF24, 4, 24, FORMAT_FETCH4),
     .storages = {PLAIN(X8_D24_UNORM_PACK32, R001, D24_AS_INTEGER), PLAIN(D32_SFLOAT, R001, D24_AS_FLOAT)}},
};
/* clang-format on */

const struct format *format_find(D3DFORMAT d3d)
{
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        if (formats[i].d3d == d3d)
            return &formats[i];
    }
    return NULL;
}

const struct format *format_at(size_t index)
{
    return index < ARRAY_COUNT(formats) ? &formats[index] : NULL;
}

uint32_t format_row_bytes(const struct format *format, uint32_t width)
{
    return divide_up(width, format->block_width) * format->block_bytes;
}

uint32_t format_row_count(const struct format *format, uint32_t height)
{
    return divide_up(height, format->block_height);
}

uint32_t format_channel_bits(const struct format *format)
{
    if (format->layout)
        return format->layout->channels[CHANNEL_RED].bits;
    if (format->flags & FORMAT_FLOAT)
        return 16;
    return format->video == VIDEO_P010 ? 10 : 8;
}

struct format_planes format_planes(const struct format *format, uint32_t luma_pitch, uint32_t height)
{
    const size_t luma_size = (size_t)luma_pitch * height;
    const uint32_t rows = divide_up(height, 2);
    struct format_planes planes = {{luma_size}, luma_pitch, rows, luma_size + (size_t)luma_pitch * rows};

    if (format->video == VIDEO_YV12) { /* V comes first. */
        planes.pitch = luma_pitch / 2;
        planes.offsets[0] = luma_size + (size_t)planes.pitch * rows;
        planes.offsets[1] = luma_size;
    }
    return planes;
}
