/* Copies between images that need a shader. Render thread only. */
#pragma once

#include "base/color_space.h"
#include "render/pipeline/pipeline_build.h"
#include "render/pipeline/retry.h"

enum {
    MAX_PLANES = 3,
};

enum blit_shader {
    BLIT_COLOR,
    BLIT_DEPTH,
    BLIT_DEPTH_SAMPLES, /* From the first sample of a multisampled source. */
    BLIT_TWO_PLANES,
    BLIT_THREE_PLANES,
    BLIT_SHADER_COUNT,
};

/* Its user sets the first four fields. The rest is made at first use. */
struct shader_blitter {
    struct vk_device *device;
    struct vk_batches *batches;
    struct descriptors *descriptors;
    const struct pipeline_builder *builder;

    VkPipelineLayout layout;
    VkShaderModule vertex_shader, pixel_shaders[BLIT_SHADER_COUNT];
    struct hash_map pipelines;
};

/* The shaders' push constants: see glsl/blit.glsl. */
struct blit_constants {
    float corner[2], size[2]; /* Of the source rectangle, with 1 for the whole image. */
    float low[2], high[2];    /* The centres of its outermost pixels, so that filtering stays inside it. */
    float chroma_scale[2], unused[2];
    float color_matrix[3][4]; /* RGB from Y, U, V and 1. */
    struct color_conversion color;
};

/* One level of one layer. */
struct blit_surface {
    struct gpu_image *image;
    uint32_t level, layer;
    RECT rect;
};

struct blit_draw {
    enum blit_shader shader;
    struct blit_surface source, destination;
    struct gpu_image *chroma[MAX_PLANES - 1];
    bool linear, converts_color;
    struct blit_constants constants; /* The caller fills in what video needs. */
};

/* The source and the destination are different images. */
void blit_draw(struct shader_blitter *blitter, struct blit_draw *draw);

void shader_blitter_destroy(struct shader_blitter *blitter);
