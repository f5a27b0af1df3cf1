#include "frame_format.h"

#include "base/util.h"

static bool is_chroma(uint32_t plane)
{
    return plane == 1 || plane == 2;
}

uint32_t frame_plane_width(const struct frame_format *format, uint32_t plane)
{
    return divide_up(format->width, is_chroma(plane) ? 1u << format->chroma_shift_x : 1);
}

uint32_t frame_plane_height(const struct frame_format *format, uint32_t plane)
{
    return divide_up(format->height, is_chroma(plane) ? 1u << format->chroma_shift_y : 1);
}

size_t frame_plane_offset(const struct frame_format *format, uint32_t plane)
{
    size_t samples = 0;

    for (uint32_t i = 0; i < plane; i++)
        samples += (size_t)frame_plane_width(format, i) * frame_plane_height(format, i);
    return format->bits > 8 ? samples * 2 : samples;
}

size_t frame_bytes(const struct frame_format *format)
{
    return frame_plane_offset(format, format->plane_count);
}
