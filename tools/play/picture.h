/* Copies a frame into the layout of a locked Direct3D surface. */
#pragma once

#include "frame_format.h"

enum picture_layout {
    PICTURE_NV12,
    PICTURE_YV12,
    PICTURE_XRGB,
};

/* XRGB fits every clip. The other two need 8-bit 4:2:0 in studio range, with even sides. */
bool picture_layout_fits(enum picture_layout layout, const struct frame_format *format);

void picture_write(enum picture_layout layout, const struct frame_format *format, const uint8_t *planes,
                   uint8_t *surface, size_t pitch);
