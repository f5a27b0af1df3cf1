/* Copies between images that need a shader. Render thread only. */
#pragma once

#include "base/hash_map.h"
#include "render/pipeline/descriptors.h"

enum blit_shader {
    BLIT_COLOR,
    BLIT_DEPTH,
    BLIT_DEPTH_SAMPLES, /* From the first sample of a multisampled source. */
    BLIT_TWO_PLANES,
    BLIT_THREE_PLANES,
    BLIT_SHADER_COUNT,
};

struct blitter {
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
};

/* One level of one layer. */
struct blit_surface {
    struct backing *backing;
    uint32_t level, layer;
    RECT rect;
};

struct blit_draw {
    enum blit_shader shader;
    struct blit_surface source, destination;
    struct backing *chroma[MAX_PLANES - 1];
    bool linear;
    struct blit_constants constants; /* The caller fills in what video needs. */
};

/* The source and the destination are different backings. */
void blit_draw(struct render *render, struct blit_draw *draw);

/* Copies all of a presented backing, which may only be sampled, to one like it. */
void blit_whole(struct render *render, struct backing *destination, struct backing *source);

/* RESZ: resolves the depth buffer into the texture at sampler 0. */
void blit_depth_to_texture(struct render *render);

void blitter_destroy(struct render *render);

/* ---- video.c ---- */

/* Any thread: makes the backings of an IMAGE_PLANES image. */
bool video_create_planes(struct render *render, struct render_image *image);

/* Fills in the shader, the chroma and the constants for drawing from `image`. */
void video_describe_draw(const struct render_image *image, const struct render_video_space *space,
                         struct blit_draw *draw);
