#include "swapchain/window/scaling.h"

#include "base/util.h"

static struct scaled_axis centre(uint32_t picture_length, uint32_t length, uint32_t window_length)
{
    length = MAX(length, 1u);
    return (struct scaled_axis){(int32_t)picture_length, (int32_t)(window_length - length) / 2, (int32_t)length};
}

struct scaled_picture scaling_place(uint32_t picture_width, uint32_t picture_height, uint32_t window_width,
                                    uint32_t window_height, enum settings_scaling scaling)
{
    uint32_t factor = MIN(window_width / picture_width, window_height / picture_height);
    uint32_t width = window_width, height = window_height;

    if (scaling == SCALING_INTEGER && factor > 0) {
        width = picture_width * factor;
        height = picture_height * factor;
    } else if (scaling != SCALING_STRETCH && picture_width * window_height > picture_height * window_width) {
        height = picture_height * window_width / picture_width;
    } else if (scaling != SCALING_STRETCH) {
        width = picture_width * window_height / picture_height;
    }
    return (struct scaled_picture){centre(picture_width, width, window_width),
                                   centre(picture_height, height, window_height)};
}

/* The pixel of a line of `to_length` that holds the middle of `pixel` of a line of `from_length`. */
static int32_t rescale_pixel(int64_t pixel, int64_t from_length, int64_t to_length)
{
    return (int32_t)((2 * CLAMP(pixel, 0, from_length - 1) + 1) * to_length / (2 * from_length));
}

int32_t scaling_to_picture(const struct scaled_axis *axis, int32_t window_pixel)
{
    return rescale_pixel((int64_t)window_pixel - axis->start, axis->length, axis->picture_length);
}

int32_t scaling_to_window(const struct scaled_axis *axis, int32_t picture_pixel)
{
    return axis->start + rescale_pixel(picture_pixel, axis->picture_length, axis->length);
}

int32_t scaling_edge_to_window(const struct scaled_axis *axis, int32_t picture_edge)
{
    int64_t edge = CLAMP(picture_edge, 0, axis->picture_length), picture_length = axis->picture_length;

    return axis->start + (int32_t)((2 * edge * axis->length + picture_length - 1) / (2 * picture_length));
}
