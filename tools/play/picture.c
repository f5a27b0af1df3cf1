#include "picture.h"

#include "base/util.h"

enum {
    MAX_STANDARD_DEFINITION_LINES = 576,
};

bool picture_layout_fits(enum picture_layout layout, const struct frame_format *format)
{
    if (layout == PICTURE_YV12 && format->interleaved_chroma)
        return false;
    return layout == PICTURE_XRGB || (format->bits == 8 && format->chroma_shift_y == 1 && !format->full_range &&
                                      format->width % 2 == 0 && format->height % 2 == 0);
}

/* Returns the end of what it wrote. */
static uint8_t *copy_plane(const struct frame_format *format, const uint8_t *planes, uint32_t plane, uint8_t *target,
                           size_t pitch)
{
    const uint8_t *source = planes + frame_plane_offset(format, plane);
    size_t width = frame_plane_width(format, plane);

    for (uint32_t y = 0; y < frame_plane_height(format, plane); y++, target += pitch)
        memcpy(target, source + y * width, width);
    return target;
}

static void interleave_chroma(const struct frame_format *format, const uint8_t *planes, uint8_t *target, size_t pitch)
{
    const uint8_t *u = planes + frame_plane_offset(format, 1), *v = planes + frame_plane_offset(format, 2);

    for (uint32_t y = 0; y < format->height / 2; y++, target += pitch) {
        if (format->interleaved_chroma) {
            memcpy(target, u + (size_t)y * format->width, format->width);
            continue;
        }
        for (size_t x = 0; x < format->width; x += 2) {
            target[x] = *u++;
            target[x + 1] = *v++;
        }
    }
}

/* From samples to R, G and B of 0 to 255. */
struct matrix {
    float black, grey, luma_scale;
    float red_from_v, green_from_u, green_from_v, blue_from_u;
};

static struct matrix matrix_for(const struct frame_format *format)
{
    static const float weights[][2] = {
        [MATRIX_BT601] = {0.299f, 0.114f}, [MATRIX_BT709] = {0.2126f, 0.0722f}, [MATRIX_BT2020] = {0.2627f, 0.0593f}};
    enum frame_matrix by_height = format->height > MAX_STANDARD_DEFINITION_LINES ? MATRIX_BT709 : MATRIX_BT601;
    enum frame_matrix matrix = format->matrix == MATRIX_UNKNOWN ? by_height : format->matrix;
    float red = weights[matrix][0], blue = weights[matrix][1], green = 1 - red - blue;
    float unit = (float)(1u << (format->bits - 8)), peak = (float)((1u << format->bits) - 1);
    float chroma_scale = 2 * 255 / (format->full_range ? peak : 224 * unit);

    return (struct matrix){
        .black = format->full_range ? 0 : 16 * unit,
        .grey = 128 * unit,
        .luma_scale = 255 / (format->full_range ? peak : 219 * unit),
        .red_from_v = chroma_scale * (1 - red),
        .green_from_u = -chroma_scale * (1 - blue) * blue / green,
        .green_from_v = -chroma_scale * (1 - red) * red / green,
        .blue_from_u = chroma_scale * (1 - blue),
    };
}

static float sample_at(const uint8_t *plane, size_t index, uint32_t bits)
{
    return (float)(bits > 8 ? plane[2 * index] | plane[2 * index + 1] << 8 : plane[index]);
}

static uint8_t to_byte(float value)
{
    return (uint8_t)CLAMP(value + 0.5f, 0.0f, 255.0f);
}

static void convert_to_xrgb(const struct frame_format *format, const uint8_t *planes, uint8_t *surface, size_t pitch)
{
    const struct matrix matrix = matrix_for(format);
    const bool coloured = format->plane_count > 1;
    const uint8_t *u_plane = coloured ? planes + frame_plane_offset(format, 1) : NULL;
    const uint8_t *v_plane = coloured ? planes + frame_plane_offset(format, 2) : NULL;
    const size_t chroma_width = frame_plane_width(format, 1), chroma_step = format->interleaved_chroma ? 2 : 1;

    if (format->interleaved_chroma)
        v_plane = u_plane + 1;

    for (size_t y = 0; y < format->height; y++) {
        uint8_t *pixel = surface + y * pitch;

        for (size_t x = 0; x < format->width; x++, pixel += 4) {
            size_t chroma =
                ((y >> format->chroma_shift_y) * chroma_width + (x >> format->chroma_shift_x)) * chroma_step;
            float luma = (sample_at(planes, y * format->width + x, format->bits) - matrix.black) * matrix.luma_scale;
            float u = coloured ? sample_at(u_plane, chroma, format->bits) - matrix.grey : 0;
            float v = coloured ? sample_at(v_plane, chroma, format->bits) - matrix.grey : 0;

            pixel[0] = to_byte(luma + matrix.blue_from_u * u);
            pixel[1] = to_byte(luma + matrix.green_from_u * u + matrix.green_from_v * v);
            pixel[2] = to_byte(luma + matrix.red_from_v * v);
            pixel[3] = 0xff;
        }
    }
}

void picture_write(enum picture_layout layout, const struct frame_format *format, const uint8_t *planes,
                   uint8_t *surface, size_t pitch)
{
    if (layout == PICTURE_XRGB) {
        convert_to_xrgb(format, planes, surface, pitch);
        return;
    }

    uint8_t *chroma = copy_plane(format, planes, 0, surface, pitch);
    if (layout == PICTURE_NV12)
        interleave_chroma(format, planes, chroma, pitch);
    else
        copy_plane(format, planes, 1, copy_plane(format, planes, 2, chroma, pitch / 2), pitch / 2);
}
