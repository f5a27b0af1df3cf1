/* One colour as a block of any format, for filling surfaces that cannot be drawn to. */
#include "format/layout.h"

static void store(uint8_t *bytes, uint64_t value, size_t count)
{
    memcpy(bytes, &value, count);
}

static void encode_pair(uint8_t *block, size_t own_index, uint8_t own, uint8_t first_shared, uint8_t second_shared)
{
    block[own_index] = block[own_index + 2] = own;
    block[1 - own_index] = first_shared;
    block[3 - own_index] = second_shared;
}

/* BT.601 in the limited range, in 16.16 fixed point. */
static void encode_video(const struct format *format, int red, int green, int blue, uint8_t alpha, uint8_t *block)
{
    const int fixed[3] = {
        (16 << 16) + 16829 * red + 33039 * green + 6416 * blue,
        (128 << 16) - 9714 * red - 19070 * green + 28784 * blue,
        (128 << 16) + 28784 * red - 24103 * green - 4681 * blue,
    };
    uint8_t bytes[3];

    for (size_t i = 0; i < ARRAY_COUNT(fixed); i++) {
        bytes[i] = (uint8_t)((fixed[i] + 0x8000) >> 16);
        if (format->video == VIDEO_P010)
            store(block + 2 * i, (uint64_t)(fixed[i] + 0x2000) >> 14 << 6, 2);
        else
            block[i] = bytes[i];
    }
    if (format->d3d == D3DFMT_AYUV)
        memcpy(block, (uint8_t[]){bytes[2], bytes[1], bytes[0], alpha}, 4);
    else if (!(format->flags & FORMAT_PLANAR))
        encode_pair(block, format->video == VIDEO_UYVY, bytes[0], bytes[1], bytes[2]);
}

/* Every index is 0, which picks the first of two like colours. */
static void encode_dxt(const struct format *format, D3DCOLOR color, uint8_t *block)
{
    const uint64_t rgb = pixel_convert(&LAYOUT_R5G6B5, &LAYOUT_A8R8G8B8, color);
    const uint64_t alpha = color >> 24;

    store(block + format->block_bytes - 8, rgb | rgb << 16, 8);
    if (format->d3d == D3DFMT_DXT2 || format->d3d == D3DFMT_DXT3)
        memset(block, (int)((alpha + 8) / 17 * 0x11), 8);
    else if (format->d3d != D3DFMT_DXT1)
        store(block, alpha | alpha << 8, 8);
}

bool format_encode_color(const struct format *format, D3DCOLOR color, uint8_t block[FORMAT_MAX_BLOCK_BYTES])
{
    const uint8_t alpha = (uint8_t)(color >> 24), red = (uint8_t)(color >> 16);
    const uint8_t green = (uint8_t)(color >> 8), blue = (uint8_t)color;

    if (format->flags & (FORMAT_DEPTH | FORMAT_FLOAT | FORMAT_BYTE_LOCKS))
        return false;
    if (format->layout)
        store(block, pixel_convert(format->layout, &LAYOUT_A8R8G8B8, color), format->block_bytes);
    else if (format->flags & FORMAT_VIDEO || format->d3d == D3DFMT_AYUV)
        encode_video(format, red, green, blue, alpha, block);
    else if (format->flags & FORMAT_COMPRESSED)
        encode_dxt(format, color, block);
    else if (format->flags & FORMAT_PALETTE) /* Drivers take blue for the index. */
        store(block, blue | (uint64_t)alpha << 8, format->block_bytes);
    else if (format->block_width == 2)
        encode_pair(block, format->d3d == D3DFMT_G8R8_G8B8, green, red, blue);
    else /* A1 and NULL. */
        memset(block, color ? UINT8_MAX : 0, format->block_bytes);
    return true;
}
