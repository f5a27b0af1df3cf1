/* Shaders' programs and Vulkan pipelines. Render thread only, except where noted.
 *
 * A pipeline has four parts: vertex input, the two programs, and output. Where the driver has pipeline libraries,
 * each part is compiled once (a shader's when it is created), and a draw only links them. A pipeline that stays in
 * use is then compiled whole in the background, with its tuning baked in. Elsewhere the first compile is whole too. */
#pragma once

#include "base/hash_map.h"
#include "render/pipeline/compiler.h"
#include "render/object.h"
#include "render/render.h"
#include "shader/program.h"

/* The state of the parts is plain bytes with no padding, for comparing and hashing. */
struct input_state {
    uint8_t attribute_count, binding_count;
    uint8_t primitive_type; /* A list: the pipeline needs the class only. */
    bool instanced;
    struct input_attribute {
        uint8_t binding, type; /* D3DDECLTYPE */
        uint16_t offset;
    } attributes[PROGRAM_MAX_INPUTS];
    struct input_binding {
        uint32_t stride;
        uint32_t divisor; /* 0 for data of vertices. */
    } bindings[PROGRAM_MAX_INPUTS];
};

struct blend_equation {
    uint8_t source, destination, operation;
};

struct output_state {
    struct output_target {
        VkFormat format;
        uint8_t channels;
        bool blend;
        struct blend_equation color, alpha;
    } targets[MAX_RENDER_TARGETS];
    VkFormat depth_format;
    uint32_t sample_mask;
    uint8_t target_count, samples;
    bool has_stencil, alpha_to_coverage;
};

struct input_part {
    struct input_state state;
    VkPipeline library;
};

struct output_part {
    struct output_state state;
    VkPipeline library;
};

enum raster_mode {
    RASTER_DEPTH_CLAMP = 1,
    RASTER_LINES = 2,
    RASTER_POINTS = 4,
    RASTER_MODE_COUNT = 6,
};

/* One program of a shader, or of fixed function. */
struct variant {
    struct program_key key;
    struct variant *next;
    enum shader_stage stage;
    const struct shader *shader;

    struct job job; /* Makes the next three. The program is NULL if that failed. */
    struct program *program;
    VkShaderModule module;
    VkPipeline libraries[RASTER_MODE_COUNT]; /* A pixel program has the first only. */

    /* A pixel program's library for draws without alpha test and fog, which is far leaner. While there is one, the
     * general library is left to a job of its own. */
    VkPipeline plain_library;
    struct job general_job;

    struct list pipelines;
    struct garbage garbage;
};

struct render_shader {
    struct shader *shader;
    struct variant *variants;
    struct render_object object;
};

struct pipeline_key {
    struct variant *variants[SHADER_STAGE_COUNT];
    struct input_part *input;
    struct output_part *output;
    uintptr_t raster_mode;
    uintptr_t is_plain;
};

struct tuned_pipeline;

struct pipeline {
    struct pipeline_key key;
    VkPipeline handle;
    struct tuned_pipeline *tuned;
    struct list variant_links[SHADER_STAGE_COUNT];
    struct garbage garbage;
};

struct pipelines {
    struct hash_map inputs, outputs, pipelines;
    struct hash_map fixed_function[SHADER_STAGE_COUNT];
};

/* ---- variants.c ---- */

/* The program that the current state needs, compiled. NULL when out of memory. */
struct variant *variant_choose(struct render *render, enum shader_stage stage);
void pipelines_retire_fixed_function(struct render *render);

/* ---- pipelines.c. Each gives NULL when out of memory. ---- */

struct input_part *input_part_get(struct render *render, const struct input_state *state);
struct output_part *output_part_get(struct render *render, const struct output_state *state);
struct pipeline *pipeline_get(struct render *render, const struct pipeline_key *key);

/* The one that is tuned to the current state if it is ready, else the general one. */
VkPipeline pipeline_best_handle(struct render *render, struct pipeline *pipeline);

/* Retires every pipeline that uses `variant`. */
void pipelines_retire_users(struct render *render, struct variant *variant);
void pipelines_destroy(struct render *render);

/* ---- pipeline_build.c. Any thread; each gives VK_NULL_HANDLE on failure. ---- */

/* Compiles the parts of `key` that are not NULL: all four give a pipeline, and one a library. `tunings`, one for
 * each stage, may be NULL. */
VkPipeline pipeline_compile(struct render *render, const struct pipeline_key *key,
                            const struct program_tuning *tunings);
VkPipeline pipeline_create(struct render *render, const VkGraphicsPipelineCreateInfo *info);
VkPipeline pipeline_link(struct render *render, const VkPipeline libraries[4], VkPipelineLayout layout);

/* ---- cache.c: the driver's compiled pipelines, on disk, for drivers without pipeline libraries. ---- */

struct pipeline_cache {
    VkPipelineCache handle;
    char *path;
    struct job job;
    int64_t saved_ns;
    atomic_bool changed;
};

void pipeline_cache_open(struct render *render);

/* Render thread, after a compile: saves in the background now and then, since many programs never shut down. */
void pipeline_cache_note_change(struct render *render);
void pipeline_cache_close(struct render *render);
