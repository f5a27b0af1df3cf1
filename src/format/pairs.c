/* Converters for Y'CbCr, and for the RGB formats in which two pixels share four bytes as they do in YUY2. */
#include "format/convert.h"

#include "format/layout.h"

typedef uint32_t pair_color_fn(int own, int first_shared, int second_shared);

/* `own` is the first pixel's byte, 0 or 1. The second pixel's is two further on, and the others are shared. */
LAYOUT_INLINE void convert_pairs(const struct format_conversion *conversion, size_t own, pair_color_fn *color)
{
    for (uint32_t y = 0; y < conversion->height; y++) {
        const uint8_t *source = conversion_source_row(conversion, y);
        uint8_t *destination = conversion_destination_row(conversion, y);

        for (size_t x = 0; x < conversion->width; x++) {
            const uint8_t *pair = source + x / 2 * 4;
            const uint32_t pixel = color(pair[own + x % 2 * 2], pair[1 - own], pair[3 - own]);

            memcpy(destination + x * sizeof(pixel), &pixel, sizeof(pixel));
        }
    }
}

static uint32_t byte_from_fixed(int value)
{
    return (uint32_t)CLAMP(value + 0x8000, 0, 0xffffff) >> 16;
}

/* BT.601 in the limited range, in 16.16 fixed point. */
static uint32_t color_from_ycbcr(int luma, int cb, int cr)
{
    const int y = (luma - 16) * 76309, u = cb - 128, v = cr - 128;

    return 0xff000000 | byte_from_fixed(y + 104597 * v) << 16 | byte_from_fixed(y - 25675 * u - 53279 * v) << 8 |
           byte_from_fixed(y + 132201 * u);
}

static uint32_t color_from_grb(int green, int red, int blue)
{
    return 0xff000000 | (uint32_t)(red << 16 | green << 8 | blue);
}

void convert_yuy2_to_bgra8(const struct format_conversion *conversion)
{
    convert_pairs(conversion, 0, color_from_ycbcr);
}

void convert_uyvy_to_bgra8(const struct format_conversion *conversion)
{
    convert_pairs(conversion, 1, color_from_ycbcr);
}

void convert_ayuv_to_bgra8(const struct format_conversion *conversion)
{
    for (uint32_t y = 0; y < conversion->height; y++) {
        const uint8_t *source = conversion_source_row(conversion, y);
        uint8_t *destination = conversion_destination_row(conversion, y);

        for (size_t x = 0; x < conversion->width; x++, source += 4) {
            const uint32_t pixel = (color_from_ycbcr(source[2], source[1], source[0]) & 0xffffff) | (uint32_t)source[3]
                                                                                                        << 24;

            memcpy(destination + x * sizeof(pixel), &pixel, sizeof(pixel));
        }
    }
}

void convert_r8g8_b8g8_to_bgra8(const struct format_conversion *conversion)
{
    convert_pairs(conversion, 0, color_from_grb);
}

void convert_g8r8_g8b8_to_bgra8(const struct format_conversion *conversion)
{
    convert_pairs(conversion, 1, color_from_grb);
}
