/* Where a scaled picture goes, and which of its pixels a point is over. */
#include "swapchain/window/scaling.h"

#include "base/util.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void each_scaling_centres_the_picture_at_its_size(void **state)
{
    static const struct {
        enum settings_scaling scaling;
        uint32_t picture[2], window[2];
        int32_t left, top, width, height;
    } rows[] = {
        {SCALING_ASPECT, {640, 480}, {1920, 1080}, 240, 0, 1440, 1080},
        {SCALING_SHARP, {1280, 720}, {1280, 1024}, 0, 152, 1280, 720},
        {SCALING_INTEGER, {640, 480}, {1920, 1080}, 320, 60, 1280, 960},
        {SCALING_INTEGER, {2560, 1440}, {1280, 1024}, 0, 152, 1280, 720},
        {SCALING_STRETCH, {640, 480}, {1920, 1080}, 0, 0, 1920, 1080},
        {SCALING_ASPECT, {4096, 1}, {101, 101}, 0, 50, 101, 1},
    };

    for (size_t i = 0; i < ARRAY_COUNT(rows); i++) {
        struct scaled_picture place = scaling_place(rows[i].picture[0], rows[i].picture[1], rows[i].window[0],
                                                    rows[i].window[1], rows[i].scaling);

        assert_int_equal(place.x.start, rows[i].left);
        assert_int_equal(place.y.start, rows[i].top);
        assert_int_equal(place.x.length, rows[i].width);
        assert_int_equal(place.y.length, rows[i].height);
    }
}

/* Mouse look subtracts where the pointer was put from where it is, so an error of one pixel would turn the view. */
static void a_pixel_of_an_enlarged_picture_comes_back_exactly_and_lies_between_its_edges(void **state)
{
    for (int32_t length = 480; length <= 2160; length += 7) {
        const struct scaled_axis axis = {480, 13, length};

        for (int32_t pixel = 0; pixel < axis.picture_length; pixel++) {
            int32_t first = scaling_edge_to_window(&axis, pixel), last = scaling_edge_to_window(&axis, pixel + 1) - 1;

            assert_int_equal(scaling_to_picture(&axis, scaling_to_window(&axis, pixel)), pixel);
            assert_int_equal(scaling_to_picture(&axis, first), pixel);
            assert_int_equal(scaling_to_picture(&axis, last), pixel);
        }
    }
}

static void what_lies_beyond_the_picture_counts_as_its_edge(void **state)
{
    const struct scaled_axis axis = {640, 240, 1440};

    assert_int_equal(scaling_to_picture(&axis, INT32_MIN), 0);
    assert_int_equal(scaling_to_picture(&axis, INT32_MAX), 639);
    assert_int_equal(scaling_to_window(&axis, INT32_MAX), 1678);
    assert_int_equal(scaling_edge_to_window(&axis, INT32_MIN), 240);
    assert_int_equal(scaling_edge_to_window(&axis, INT32_MAX), 1680);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scaling_centres_the_picture_at_its_size),
        cmocka_unit_test(a_pixel_of_an_enlarged_picture_comes_back_exactly_and_lies_between_its_edges),
        cmocka_unit_test(what_lies_beyond_the_picture_counts_as_its_edge),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
