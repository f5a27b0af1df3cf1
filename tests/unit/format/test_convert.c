/* The converters, above all the fallbacks, which the driver under the Wine tests never needs. Expected values follow
 * Microsoft's pages on D3DFORMAT and block compression, and BT.601. */
#include "format/format.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <cmocka.h>

static const struct format_storage *storage_of(D3DFORMAT d3d, VkFormat vulkan)
{
    const struct format *format = format_find(d3d);

    for (size_t i = 0; i < FORMAT_MAX_STORAGES; i++) {
        if (format->storages[i].vulkan == vulkan)
            return &format->storages[i];
    }
    fail_msg("%s has no storage %d", format->name, vulkan);
    return format->storages;
}

static uint64_t convert_pixel(format_convert_fn *convert, uint64_t pixel)
{
    static const uint32_t palette[256] = {[7] = 0x80112233};
    uint64_t result = 0;

    convert(&(struct format_conversion){&result, &pixel, 0, 0, 1, 1, palette});
    return result;
}

static void pixels_keep_their_value_in_their_storage(void **state)
{
    static const struct {
        D3DFORMAT format;
        VkFormat storage;
        uint64_t pixel, stored;
    } cases[] = {
        {D3DFMT_R8G8B8, VK_FORMAT_B8G8R8A8_UNORM, 0x123456, 0xff123456},
        {D3DFMT_A4R4G4B4, VK_FORMAT_B8G8R8A8_UNORM, 0x1f80, 0x11ff8800},
        {D3DFMT_R3G3B2, VK_FORMAT_B8G8R8A8_UNORM, 7 << 5 | 3 << 2 | 1, 0xffff6d55},
        {D3DFMT_A8R3G3B2, VK_FORMAT_B8G8R8A8_UNORM, 0x4003, 0x400000ff},
        {D3DFMT_A4L4, VK_FORMAT_R8G8_UNORM, 0x3c, 0x33cc},
        {D3DFMT_A2R10G10B10, VK_FORMAT_A2B10G10R10_UNORM_PACK32, 1u << 30 | 5 << 20 | 6 << 10 | 7,
         1u << 30 | 7 << 20 | 6 << 10 | 5},
        {D3DFMT_P8, VK_FORMAT_B8G8R8A8_UNORM, 7, 0x80112233},
        {D3DFMT_A8P8, VK_FORMAT_B8G8R8A8_UNORM, 0x4007, 0x40112233},
        {D3DFMT_L6V5U5, VK_FORMAT_R8G8B8A8_SNORM, 63 << 10 | 16 << 5 | 15, 0x7f7f817f},
        {D3DFMT_L6V5U5, VK_FORMAT_R16G16B16A16_SNORM, 17 << 5 | 31, 0x7fff00008001f778},
        {D3DFMT_X8L8V8U8, VK_FORMAT_R8G8B8A8_SNORM, 0x00ff80c0, 0x7f7f81c0},
        {D3DFMT_A2W10V10U10, VK_FORMAT_R8G8B8A8_SNORM, 1u << 30 | 511 << 20 | 512 << 10, 0x2a7f8100},
        {D3DFMT_CxV8U8, VK_FORMAT_R8G8B8A8_SNORM, 0x004c, 0x7f66004c}, /* 76, 0 and 102 make 127. */
        {D3DFMT_CxV8U8, VK_FORMAT_R8G8B8A8_SNORM, 0x7f7f, 0x7f007f7f},
        {D3DFMT_D24S8, VK_FORMAT_D24_UNORM_S8_UINT, 0x123456ff, 0x123456},
        {D3DFMT_D24S8, VK_FORMAT_D32_SFLOAT_S8_UINT, 0xffffff00, 0x3f800000},
        {D3DFMT_D15S1, VK_FORMAT_D24_UNORM_S8_UINT, 0xfffe, 0xffffff},
        {D3DFMT_D32_LOCKABLE, VK_FORMAT_D32_SFLOAT, 0x80000000, 0x3f000000},
    };

    for (size_t i = 0; i < ARRAY_COUNT(cases); i++)
        assert_int_equal(convert_pixel(storage_of(cases[i].format, cases[i].storage)->to_vulkan, cases[i].pixel),
                         cases[i].stored);
}

static void wider_storages_give_back_what_they_got(void **state)
{
    const struct format_storage *argb = storage_of(D3DFMT_A4R4G4B4, VK_FORMAT_B8G8R8A8_UNORM);
    const struct format_storage *depth = storage_of(D3DFMT_D24S8, VK_FORMAT_D32_SFLOAT_S8_UINT);

    for (uint64_t pixel = 0; pixel <= UINT16_MAX; pixel++) {
        const uint64_t d24 = (pixel * 257 >> 1 << 1 & 0xffffff) << 8;

        assert_int_equal(convert_pixel(argb->from_vulkan, convert_pixel(argb->to_vulkan, pixel)), pixel);
        assert_int_equal(convert_pixel(depth->from_vulkan, convert_pixel(depth->to_vulkan, d24)), d24);
    }
}

static void float_depth_out_of_range_is_clamped(void **state)
{
    format_convert_fn *convert = storage_of(D3DFMT_D24X8, VK_FORMAT_D32_SFLOAT)->from_vulkan;

    assert_int_equal(convert_pixel(convert, bits_from_float(7)), 0xffffff00);
    assert_int_equal(convert_pixel(convert, bits_from_float(-1)), 0);
    assert_int_equal(convert_pixel(convert, bits_from_float(NAN)), 0);
}

/* The first row of a block. */
static void decode_row(D3DFORMAT d3d, VkFormat vulkan, const void *block, void *row)
{
    storage_of(d3d, vulkan)->to_vulkan(&(struct format_conversion){row, block, 0, 0, 4, 1});
}

static void assert_decodes(D3DFORMAT d3d, const uint8_t *block, const uint32_t expected[4])
{
    uint32_t row[4];

    decode_row(d3d, VK_FORMAT_B8G8R8A8_UNORM, block, row);
    assert_memory_equal(row, expected, sizeof(row));
}

#define RED_THEN_BLUE 0x00, 0xf8, 0x1f, 0x00, 0xe4, 0, 0, 0 /* The first row's indices are 0, 1, 2 and 3. */
#define BLUE_THEN_RED 0x1f, 0x00, 0x00, 0xf8, 0xe4, 0, 0, 0
#define INDICES_0_2_6_7 0x90, 0x0f, 0, 0, 0, 0

static void dxt1_has_four_colours_or_three_and_a_hole(void **state)
{
    assert_decodes(D3DFMT_DXT1, (uint8_t[]){RED_THEN_BLUE},
                   (uint32_t[]){0xffff0000, 0xff0000ff, 0xffaa0055, 0xff5500aa});
    assert_decodes(D3DFMT_DXT1, (uint8_t[]){BLUE_THEN_RED}, (uint32_t[]){0xff0000ff, 0xffff0000, 0xff800080, 0});
}

static void dxt3_and_dxt5_always_have_four_colours(void **state)
{
    assert_decodes(D3DFMT_DXT3, (uint8_t[]){0x10, 0xf8, 0, 0, 0, 0, 0, 0, BLUE_THEN_RED},
                   (uint32_t[]){0x000000ff, 0x11ff0000, 0x885500aa, 0xffaa0055});
    assert_decodes(
        D3DFMT_DXT5, (uint8_t[]){70, 0, INDICES_0_2_6_7, BLUE_THEN_RED},
        (uint32_t[]){70u << 24 | 0x0000ff, 60u << 24 | 0xff0000, 20u << 24 | 0x5500aa, 10u << 24 | 0xaa0055});
}

static void a_ramp_has_eight_values_or_six_and_both_ends(void **state)
{
    uint8_t row[8];

    decode_row(D3DFMT_ATI2, VK_FORMAT_R8G8_UNORM, (uint8_t[]){70, 0, INDICES_0_2_6_7, 10, 60, INDICES_0_2_6_7}, row);
    assert_memory_equal(row, ((uint8_t[]){70, 10, 60, 20, 20, 0, 10, 255}), sizeof(row));
}

static int rounded_byte(double value)
{
    return (int)lround(CLAMP(value, 0, 1) * 255);
}

static void packed_video_is_within_one_of_bt601(void **state)
{
    for (int code = 0; code < 1 << 24; code += 997) {
        const uint8_t luma = code >> 16, cb = code >> 8 & 0xff, cr = code & 0xff;
        const double y = (luma - 16) / 219.0, red = y + 1.402 * (cr - 128) / 224, blue = y + 1.772 * (cb - 128) / 224;
        const double green = (y - 0.299 * red - 0.114 * blue) / 0.587;
        uint8_t yuy2[4][4], uyvy[4][4];

        decode_row(D3DFMT_YUY2, VK_FORMAT_B8G8R8A8_UNORM, (uint8_t[8]){0, cb, luma, cr}, yuy2);
        decode_row(D3DFMT_UYVY, VK_FORMAT_B8G8R8A8_UNORM, (uint8_t[8]){cb, 0, cr, luma}, uyvy);
        assert_memory_equal(yuy2, uyvy, sizeof(yuy2));
        assert_in_range(abs(yuy2[1][2] - rounded_byte(red)), 0, 1);
        assert_in_range(abs(yuy2[1][1] - rounded_byte(green)), 0, 1);
        assert_in_range(abs(yuy2[1][0] - rounded_byte(blue)), 0, 1);
    }
}

static void a_colour_becomes_a_block_of_any_integer_format(void **state)
{
    static const struct {
        D3DFORMAT format;
        size_t size;
        uint8_t block[FORMAT_MAX_BLOCK_BYTES];
    } reds[] = {
        {D3DFMT_R3G3B2, 1, {0xe0}},
        {D3DFMT_R8G8B8, 3, {0, 0, 0xff}},
        {D3DFMT_G8R8_G8B8, 4, {0xff, 0, 0, 0}},
        {D3DFMT_YUY2, 4, {81, 90, 81, 240}},
        {D3DFMT_UYVY, 4, {90, 81, 240, 81}},
        {D3DFMT_AYUV, 4, {240, 90, 81, 0x88}},
        {D3DFMT_NV12, 3, {81, 90, 240}},
        {D3DFMT_P010, 6, {326 << 6 & 0xff, 326 >> 2, 361 << 6 & 0xff, 361 >> 2, 960 << 6 & 0xff, 960 >> 2}},
        {D3DFMT_DXT1, 8, {0x00, 0xf8, 0x00, 0xf8}},
        {D3DFMT_DXT5, 16, {0x88, 0x88, [8] = 0x00, 0xf8, 0x00, 0xf8}},
    };
    uint8_t block[FORMAT_MAX_BLOCK_BYTES];

    for (size_t i = 0; i < ARRAY_COUNT(reds); i++) {
        assert_true(format_encode_color(format_find(reds[i].format), 0x88ff0000, block));
        assert_memory_equal(block, reds[i].block, reds[i].size);
    }
    assert_false(format_encode_color(format_find(D3DFMT_D16_LOCKABLE), 0, block));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pixels_keep_their_value_in_their_storage),
        cmocka_unit_test(wider_storages_give_back_what_they_got),
        cmocka_unit_test(float_depth_out_of_range_is_clamped),
        cmocka_unit_test(dxt1_has_four_colours_or_three_and_a_hole),
        cmocka_unit_test(dxt3_and_dxt5_always_have_four_colours),
        cmocka_unit_test(a_ramp_has_eight_values_or_six_and_both_ends),
        cmocka_unit_test(packed_video_is_within_one_of_bt601),
        cmocka_unit_test(a_colour_becomes_a_block_of_any_integer_format),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
