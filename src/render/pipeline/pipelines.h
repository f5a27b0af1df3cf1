/* Finding the variants and the pipeline for a draw, and retiring them with their shaders. Render thread only. */
#pragma once

#include "render/pipeline/shader_variants.h"

/* Each distinct state has one part, which lasts as long as the device. So keys compare their addresses. */
struct input_part {
    struct input_state state;
    VkPipeline library;
};

struct output_part {
    struct output_state state;
    VkPipeline library;
};

/* It has no padding, and is compared as bytes. */
struct pipeline_key {
    struct variant *variants[SHADER_STAGE_COUNT];
    struct input_part *input;
    struct output_part *output;
    uintptr_t raster_mode;
    uintptr_t is_plain; /* It uses the pixel variant's plain library. */
};

struct specialized_pipeline;

struct pipeline {
    struct pipeline_key key; /* With a reference to each variant. */
    atomic_uint references;  /* The map's, until the GPU has finished with it, and one for each job. */
    VkPipeline handle;       /* VK_NULL_HANDLE until a compile has succeeded. */
    struct retry retry;
    struct specialized_pipeline *specialized;
    struct list variant_links[SHADER_STAGE_COUNT];
    struct vk_garbage garbage;
};

struct pipelines {
    struct pipeline_builder builder;
    struct vk_batches *batches;
    struct hash_map inputs, outputs, pipelines;
    struct hash_map fixed_function[SHADER_STAGE_COUNT];
};

/* `pipelines` is zeroed. */
void pipelines_init(struct pipelines *pipelines, struct vk_batches *batches, const struct descriptor_layouts *layouts);

/* Both for the end, once all shaders are retired: the first before the batches stop, and the second after. */
void pipelines_retire_fixed_function(struct pipelines *pipelines);
void pipelines_destroy(struct pipelines *pipelines);

/* A variant of `shader`, or with NULL of fixed function, with its program. For the last two arguments, see
 * shader_variants.h. NULL if it cannot be compiled. */
struct variant *pipelines_get_variant(struct pipelines *pipelines, enum shader_stage stage,
                                      struct render_shader *shader, const struct program_key *key,
                                      const struct input_conversions *conversions, bool plain);

/* These give NULL when out of memory. */
struct input_part *pipelines_get_input(struct pipelines *pipelines, const struct input_state *state);
struct output_part *pipelines_get_output(struct pipelines *pipelines, const struct output_state *state);
struct pipeline *pipelines_get(struct pipelines *pipelines, const struct pipeline_key *key);

/* The handle that is specialized for `tunings` if it is ready, and else the general one, which is compiled if need be.
 * VK_NULL_HANDLE if the driver refuses it. */
VkPipeline pipelines_best_handle(struct pipelines *pipelines, struct pipeline *pipeline,
                                 const struct program_tuning tunings[SHADER_STAGE_COUNT]);

/* Gives up the application's reference to the shader, and retires its variants and every pipeline that uses one. */
void pipelines_retire_shader(struct pipelines *pipelines, struct render_shader *shader);
