/* What the users of the table of formats rely on, for every row. */
#include "format/format.h"
#include "format/layout.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <cmocka.h>

#define FOR_EACH_FORMAT(format) \
    for (const struct format *format = format_at(0); format; format = format_at((size_t)(format - format_at(0)) + 1))

#define FOR_EACH_STORAGE(storage, format)                           \
    for (const struct format_storage *storage = (format)->storages; \
         storage < (format)->storages + FORMAT_MAX_STORAGES && storage->vulkan != VK_FORMAT_UNDEFINED; storage++)

static void each_format_is_found_by_its_number(void **state)
{
    FOR_EACH_FORMAT(format)
    {
        assert_ptr_equal(format_find(format->d3d), format);
        if (format->layout)
            assert_int_equal(format->layout->bytes, format->block_bytes);
    }
    assert_null(format_find(D3DFMT_UNKNOWN));
    assert_null(format_find(D3DFMT_INDEX16));
}

static void a_storage_without_a_converter_has_the_same_blocks(void **state)
{
    FOR_EACH_FORMAT(format)
    {
        FOR_EACH_STORAGE(storage, format)
        {
            if (storage->to_vulkan)
                continue;
            assert_int_equal(storage->block_bytes, format->block_bytes);
            assert_int_equal(storage->block_size, format->block_width);
            assert_int_equal(storage->block_size, format->block_height);
        }
    }
}

static bool moves_a_channel(VkComponentSwizzle swizzle)
{
    return swizzle >= VK_COMPONENT_SWIZZLE_R;
}

static void what_is_drawn_to_can_be_read_back_and_keeps_its_channels_in_place(void **state)
{
    FOR_EACH_FORMAT(format)
    {
        FOR_EACH_STORAGE(storage, format)
        {
            const VkComponentMapping *swizzle = &storage->swizzle;

            if (format->flags & (FORMAT_TARGET | FORMAT_DEPTH))
                assert_int_equal(storage->to_vulkan != NULL, storage->from_vulkan != NULL);
            /* Luminance is drawn to red, and read from there into the other channels. */
            if (format->flags & FORMAT_TARGET && format->d3d != D3DFMT_L8 && format->d3d != D3DFMT_L16) {
                assert_false(moves_a_channel(swizzle->r) || moves_a_channel(swizzle->g) ||
                             moves_a_channel(swizzle->b) || moves_a_channel(swizzle->a));
            }
        }
    }
}

/* The buffers are exact, so the sanitizer sees any byte too many. Two runs from different garbage show any too few. */
static void convert_exactly(const struct format *format, const struct format_storage *storage, uint32_t width,
                            uint32_t height)
{
    static const uint32_t palette[256];
    const size_t source_pitch = format_row_bytes(format, width), pitch = (size_t)width * storage->block_bytes;
    uint8_t *source = calloc(format_row_count(format, height), source_pitch);
    uint8_t *results[2];

    for (int run = 0; run < 2; run++) {
        results[run] = malloc(pitch * height);
        memset(results[run], 0x55 + run, pitch * height);
        storage->to_vulkan(
            &(struct format_conversion){results[run], source, pitch, source_pitch, width, height, palette});
    }
    assert_memory_equal(results[0], results[1], pitch * height);
    if (storage->from_vulkan)
        storage->from_vulkan(&(struct format_conversion){source, results[0], source_pitch, pitch, width, height});
    free(results[0]);
    free(results[1]);
    free(source);
}

static void converters_write_their_rectangle_and_no_more_at_any_size(void **state)
{
    FOR_EACH_FORMAT(format)
    {
        FOR_EACH_STORAGE(storage, format)
        {
            for (uint32_t size = 0; storage->to_vulkan && size < 81; size++)
                convert_exactly(format, storage, 1 + size % 9, 1 + size / 9);
        }
    }
}

static void chroma_follows_luma_and_odd_heights_round_up(void **state)
{
    const struct format_planes yv12 = format_planes(format_find(D3DFMT_YV12), 8, 5);
    const struct format_planes nv12 = format_planes(format_find(D3DFMT_NV12), 8, 5);

    assert_int_equal(yv12.offsets[1], 40); /* V */
    assert_int_equal(yv12.offsets[0], 52);
    assert_int_equal(yv12.pitch, 4);
    assert_int_equal(yv12.size, 64);
    assert_int_equal(nv12.offsets[0], 40);
    assert_int_equal(nv12.offsets[1], 0);
    assert_int_equal(nv12.pitch, 8);
    assert_int_equal(nv12.size, 64);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_is_found_by_its_number),
        cmocka_unit_test(a_storage_without_a_converter_has_the_same_blocks),
        cmocka_unit_test(what_is_drawn_to_can_be_read_back_and_keeps_its_channels_in_place),
        cmocka_unit_test(converters_write_their_rectangle_and_no_more_at_any_size),
        cmocka_unit_test(chroma_follows_luma_and_odd_heights_round_up),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
