/* How a decoded frame lies in memory: its Y plane, then U and V, then alpha where there is one, without padding. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FRAME_MAX_SIDE = 8192, /* Pixels. */
};

struct ratio {
    uint32_t numerator, denominator;
};

/* They are numbered as FLIP9_MATRIX_* are. */
enum frame_matrix {
    MATRIX_UNKNOWN, /* BT.709 above 576 lines and BT.601 otherwise, as drivers choose it. */
    MATRIX_BT601,
    MATRIX_BT709,
    MATRIX_BT2020,
};

struct frame_format {
    uint32_t width, height;
    struct ratio rate;         /* Frames a second. 25 where the file does not say. */
    struct ratio pixel_aspect; /* 1:1 where the file does not say. */
    uint32_t plane_count;      /* 1 for grey, 4 with alpha. */
    uint32_t chroma_shift_x, chroma_shift_y;
    uint32_t bits;           /* 8 to 16. Above 8 a sample takes two bytes, the low one first. */
    bool interleaved_chroma; /* U and V take turns in the room of their two planes, as in NV12. Only with 8 bits. */
    bool full_range;
    enum frame_matrix matrix;
};

size_t frame_bytes(const struct frame_format *format);

/* A plane's size in samples, and where it starts in a frame, in bytes. */
uint32_t frame_plane_width(const struct frame_format *format, uint32_t plane);
uint32_t frame_plane_height(const struct frame_format *format, uint32_t plane);
size_t frame_plane_offset(const struct frame_format *format, uint32_t plane);
