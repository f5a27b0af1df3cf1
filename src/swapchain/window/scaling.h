/* Where a fullscreen picture goes in a window of another size, and which of its pixels lies under a point. */
#pragma once

#include "base/settings/settings.h"

/* One direction of a picture in a window. Every length is at least 1. */
struct scaled_axis {
    int32_t picture_length;
    int32_t start, length; /* What the picture covers, in the window's pixels. The rest is bars. */
};

struct scaled_picture {
    struct scaled_axis x, y;
};

struct scaled_picture scaling_place(uint32_t picture_width, uint32_t picture_height, uint32_t window_width,
                                    uint32_t window_height, enum settings_scaling scaling);

/* The picture's pixel under a pixel of the window. Over a bar, it is the nearest one. */
int32_t scaling_to_picture(const struct scaled_axis *axis, int32_t window_pixel);

/* The window's pixel in the middle of a pixel of the picture, or of the nearest one. Unless the picture is shrunk,
 * scaling_to_picture undoes this exactly. */
int32_t scaling_to_window(const struct scaled_axis *axis, int32_t picture_pixel);

/* As scaling_to_window, for the edge before a pixel: the first pixel of the window that belongs to it or to a later
 * one. */
int32_t scaling_edge_to_window(const struct scaled_axis *axis, int32_t picture_edge);
