/* Shaders, and their variants: the programs that are made of a shader, or of fixed function, for some state.
 *
 * Background jobs read both, so both count references, and whichever thread gives up the last one destroys them. A
 * variant keeps its shader alive, and a job or a pipeline keeps its variants alive. */
#pragma once

#include "render/object.h"
#include "render/pipeline/pipeline_build.h"
#include "render/pipeline/retry.h"

struct render_shader {
    atomic_uint references;
    struct shader *shader;
    struct variant *variants; /* The render thread's list, which has a reference to each. */
    struct render_object object;
};

struct variant {
    /* Constant. */
    struct program_key key;
    struct input_conversions conversions; /* It follows `key`, since the two together may be hashed. */
    enum shader_stage stage;
    const struct shader *shader; /* NULL for fixed function, as `owner` is. */
    struct render_shader *owner;
    struct pipeline_builder *builder;

    atomic_uint references;

    /* Written once, by `job` or in its place by the render thread. The program is NULL if that failed. */
    struct job job;
    struct program *program;
    VkShaderModule module;
    /* A pixel program's library for draws without alpha test and fog, which is far leaner. While there is one, the
     * general library is left to a job of its own. */
    VkPipeline plain_library;
    struct job general_job;

    /* Each is set by the first thread that finishes it. A pixel program has the first only. */
    _Atomic(VkPipeline) libraries[RASTER_MODE_COUNT];

    /* The render thread's. */
    struct variant *next;
    struct list pipelines;
    struct retry retry;
    struct vk_garbage garbage;
};

/* Any thread. Owns `shader` from here on, and starts to compile its likeliest variant. NULL when out of memory. */
struct render_shader *shader_variants_create(struct pipeline_builder *builder, struct shader *shader);
void shader_variants_release(struct render_shader *shader);

/* It has one reference, and is not compiled yet. `owner` is NULL for fixed function, and `conversions` if there are
 * none. NULL when out of memory. */
struct variant *variant_create(struct pipeline_builder *builder, enum shader_stage stage, struct render_shader *owner,
                               const struct program_key *key, const struct input_conversions *conversions);
struct variant *variant_retain(struct variant *variant);
void variant_release(struct variant *variant);

/* Render thread: makes sure that the variant has its program. With `plain`, a pixel program's first library is the
 * one without alpha test and fog. False if the compile fails, or has failed and is not due again in `batch`. */
bool variant_make_ready(struct variant *variant, bool plain, uint64_t batch);

/* Render thread: takes its jobs off their queues, since no draw will need it again. */
void variant_cancel_jobs(struct variant *variant);

/* Any thread, once it has its program: its general library, compiled now if need be. VK_NULL_HANDLE on failure. */
VkPipeline variant_library(struct variant *variant, uint32_t raster_mode);

/* Whether it was created with this key and these conversions. */
static inline bool variant_matches(const struct variant *variant, const struct program_key *key,
                                   const struct input_conversions *conversions)
{
    return bytes_equal(&variant->key, key, sizeof(*key)) &&
           (LIKELY(!conversions) ? !variant->conversions.count
                                 : !memcmp(&variant->conversions, conversions, sizeof(*conversions)));
}

static inline struct pipeline_stage variant_stage(const struct variant *variant)
{
    return (struct pipeline_stage){variant->program, variant->module};
}
