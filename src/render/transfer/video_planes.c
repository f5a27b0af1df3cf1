#include "render/transfer/video_planes.h"

#define PICK(first, second)                                         \
    {                                                               \
        VK_COMPONENT_SWIZZLE_##first, VK_COMPONENT_SWIZZLE_##second \
    }

static const struct format_storage one_byte = {VK_FORMAT_R8_UNORM, .block_size = 1, .block_bytes = 1};
static const struct format_storage two_bytes = {VK_FORMAT_R8G8_UNORM, .block_size = 1, .block_bytes = 2};
static const struct format_storage one_word = {VK_FORMAT_R16_UNORM, .block_size = 1, .block_bytes = 2};
static const struct format_storage two_words = {VK_FORMAT_R16G16_UNORM, .block_size = 1, .block_bytes = 4};
static const struct format_storage second_byte = {VK_FORMAT_R8G8_UNORM, VK_FORMAT_UNDEFINED, PICK(G, ZERO), 1, 2};
static const struct format_storage odd_bytes = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_UNDEFINED, PICK(G, A), 1, 4};
static const struct format_storage even_bytes = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_UNDEFINED, PICK(R, B), 1, 4};

static const struct {
    const struct format_storage *planes[MAX_PLANES];
    uint32_t rows_per_chroma;
    uint32_t bits;
    float full_scale; /* The code that a sampler would read as 1. P010's ten bits are the top ones of 16. */
} layouts[] = {
    [VIDEO_YV12] = {{&one_byte, &one_byte, &one_byte}, 2, 8, 255.0f},
    [VIDEO_NV12] = {{&one_byte, &two_bytes}, 2, 8, 255.0f},
    [VIDEO_P010] = {{&one_word, &two_words}, 2, 10, 65535.0f / 64.0f},
    [VIDEO_YUY2] = {{&two_bytes, &odd_bytes}, 1, 8, 255.0f},
    [VIDEO_UYVY] = {{&second_byte, &even_bytes}, 1, 8, 255.0f},
};

const struct format_storage *video_plane_storage(enum video_layout layout, uint32_t plane)
{
    return layouts[layout].planes[plane];
}

VkExtent2D video_chroma_size(enum video_layout layout, uint32_t width, uint32_t height)
{
    return (VkExtent2D){divide_up(width, 2), divide_up(height, layouts[layout].rows_per_chroma)};
}

/* The formulas of BT.601, 709 and 2020, which differ in their weights only. */
static void describe_matrix(enum video_layout layout, const struct render_video_space *space, float matrix[3][4])
{
    float step = (float)(1u << (layouts[layout].bits - 8)), top = 256.0f * step - 1.0f;
    float black = space->full_range ? 0.0f : 16.0f * step, grey = 128.0f * step;
    float luma_span = space->full_range ? top : 219.0f * step, chroma_span = space->full_range ? top : 224.0f * step;
    float kr = space->kr, kb = space->kb, kg = 1.0f - kr - kb, scale = layouts[layout].full_scale;
    const float weights[3][2] = {{0.0f, 2.0f * (1.0f - kr)},
                                 {-2.0f * kb * (1.0f - kb) / kg, -2.0f * kr * (1.0f - kr) / kg},
                                 {2.0f * (1.0f - kb), 0.0f}};

    for (size_t row = 0; row < 3; row++) {
        matrix[row][0] = scale / luma_span;
        matrix[row][1] = weights[row][0] * scale / chroma_span;
        matrix[row][2] = weights[row][1] * scale / chroma_span;
        matrix[row][3] = -black / luma_span - (weights[row][0] + weights[row][1]) * grey / chroma_span;
    }
}

void video_describe_draw(enum video_layout layout, const struct render_video_space *space, struct blit_draw *draw)
{
    const struct gpu_image_desc *luma = &draw->source.image->desc, *chroma = &draw->chroma[0]->desc;

    draw->shader = draw->chroma[1] ? BLIT_THREE_PLANES : BLIT_TWO_PLANES;
    /* Beside an odd size, the last chroma sample is half outside the picture. */
    draw->constants.chroma_scale[0] = (float)luma->width / (float)(chroma->width * 2);
    draw->constants.chroma_scale[1] = (float)luma->height / (float)(chroma->height * layouts[layout].rows_per_chroma);
    describe_matrix(layout, space, draw->constants.color_matrix);
}
