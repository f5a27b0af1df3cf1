#include "render/pipeline/pipelines.h"

#include <stdlib.h>

enum {
    /* A pipeline is worth a compile of its own once it has been in this many batches. */
    BATCHES_BEFORE_SPECIALIZING = 32,
    MAX_SPECIALIZATIONS = 8,
};

/* It lies in its general pipeline's list, and is destroyed with that. */
struct specialized_pipeline {
    struct program_tuning tunings[SHADER_STAGE_COUNT];
    struct specialized_pipeline *next;
    struct pipeline *general;
    uint64_t last_batch;
    uint32_t batch_count;
    struct job job;
    VkPipeline handle;
};

/* ---- Variants and parts ---- */

static struct variant *find_fixed_function_variant(struct pipelines *pipelines, enum shader_stage stage,
                                                   const struct program_key *key,
                                                   const struct input_conversions *conversions)
{
    struct hash_map *map = &pipelines->fixed_function[stage];
    size_t size = sizeof(*key) + (conversions ? sizeof(*conversions) : 0);
    char joined[sizeof(*key) + sizeof(*conversions)];
    struct variant *variant;

    if (UNLIKELY(conversions)) {
        memcpy(joined, key, sizeof(*key));
        memcpy(joined + sizeof(*key), conversions, sizeof(*conversions));
    }
    variant = hash_map_find(map, conversions ? (const void *)joined : key, size);
    if (variant)
        return variant;
    variant = variant_create(&pipelines->builder, stage, NULL, key, conversions);
    if (!variant || hash_map_insert(map, variant, size, variant))
        return variant;
    variant_release(variant);
    return NULL;
}

static struct variant *find_shader_variant(struct pipelines *pipelines, enum shader_stage stage,
                                           struct render_shader *shader, const struct program_key *key,
                                           const struct input_conversions *conversions)
{
    struct variant **link = &shader->variants;

    while (*link && !variant_matches(*link, key, conversions))
        link = &(*link)->next;
    if (!*link)
        *link = variant_create(&pipelines->builder, stage, shader, key, conversions);
    return *link;
}

struct variant *pipelines_get_variant(struct pipelines *pipelines, enum shader_stage stage,
                                      struct render_shader *shader, const struct program_key *key,
                                      const struct input_conversions *conversions, bool plain)
{
    struct variant *variant = shader ? find_shader_variant(pipelines, stage, shader, key, conversions)
                                     : find_fixed_function_variant(pipelines, stage, key, conversions);

    ASSERT_OWNER(&pipelines->batches->owner);
    return variant && variant_make_ready(variant, plain, pipelines->batches->number) ? variant : NULL;
}

struct input_part *pipelines_get_input(struct pipelines *pipelines, const struct input_state *state)
{
    return hash_map_intern(&pipelines->inputs, state, sizeof(*state), sizeof(struct input_part));
}

struct output_part *pipelines_get_output(struct pipelines *pipelines, const struct output_state *state)
{
    return hash_map_intern(&pipelines->outputs, state, sizeof(*state), sizeof(struct output_part));
}

/* ---- Pipelines ---- */

static void pipeline_release(struct pipeline *pipeline)
{
    struct vk_device *device = pipeline->key.variants[SHADER_VERTEX]->builder->device;

    if (atomic_fetch_sub(&pipeline->references, 1) != 1)
        return;
    while (pipeline->specialized) {
        struct specialized_pipeline *specialized = pipeline->specialized;

        assert(job_is_idle(&specialized->job));
        pipeline->specialized = specialized->next;
        VK_DESTROY(device, vkDestroyPipeline, specialized->handle);
        free(specialized);
    }
    VK_DESTROY(device, vkDestroyPipeline, pipeline->handle);
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        variant_release(pipeline->key.variants[stage]);
    free(pipeline);
}

struct pipeline *pipelines_get(struct pipelines *pipelines, const struct pipeline_key *key)
{
    struct pipeline *pipeline = hash_map_intern(&pipelines->pipelines, key, sizeof(*key), sizeof(*pipeline));

    if (pipeline && !atomic_load_explicit(&pipeline->references, memory_order_relaxed)) {
        atomic_store(&pipeline->references, 1);
        for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
            list_append(&variant_retain(key->variants[stage])->pipelines, &pipeline->variant_links[stage]);
    }
    return pipeline;
}

/* Puts leaner modules in `parts` where its tunings allow them. The caller destroys those in `modules`. */
static void use_trimmed_programs(struct vk_device *device, struct pipeline_parts *parts, VkShaderModule *modules)
{
    const struct program *programs[] = {parts->stages[SHADER_VERTEX].program, parts->stages[SHADER_PIXEL].program};
    struct trimmed_program trimmed[SHADER_STAGE_COUNT];

    program_trim(programs, parts->tunings, trimmed);
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                         .codeSize = trimmed[stage].spirv_size, .pCode = trimmed[stage].spirv};

        if (info.pCode && VK_CREATE(device, vkCreateShaderModule, &info, &modules[stage]))
            parts->stages[stage].module = modules[stage];
        free(trimmed[stage].spirv);
    }
}

static VkPipeline compile_whole(const struct pipeline_key *key, const struct program_tuning *tunings)
{
    struct pipeline_parts parts = {
        .input = &key->input->state,
        .stages = {variant_stage(key->variants[SHADER_VERTEX]), variant_stage(key->variants[SHADER_PIXEL])},
        .raster_mode = (uint32_t)key->raster_mode,
        .output = &key->output->state,
        .tunings = tunings,
    };
    const struct pipeline_builder *builder = key->variants[SHADER_VERTEX]->builder;
    VkShaderModule trimmed[SHADER_STAGE_COUNT] = {VK_NULL_HANDLE};
    VkPipeline handle;

    if (tunings)
        use_trimmed_programs(builder->device, &parts, trimmed);
    handle = pipeline_compile(builder, &parts);
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        VK_DESTROY(builder->device, vkDestroyShaderModule, trimmed[stage]);
    return handle;
}

static VkPipeline link_libraries(struct pipeline_builder *builder, const struct pipeline_key *key)
{
    struct variant *vertex = key->variants[SHADER_VERTEX], *pixel = key->variants[SHADER_PIXEL];

    if (!key->input->library)
        key->input->library = pipeline_compile(builder, &(struct pipeline_parts){.input = &key->input->state});
    if (!key->output->library)
        key->output->library = pipeline_compile(builder, &(struct pipeline_parts){.output = &key->output->state});
    if (!key->is_plain)
        compiler_cancel(&builder->optional, &pixel->general_job);

    const VkPipeline libraries[] = {key->input->library, variant_library(vertex, (uint32_t)key->raster_mode),
                                    key->is_plain ? pixel->plain_library : variant_library(pixel, 0),
                                    key->output->library};

    for (size_t i = 0; i < ARRAY_COUNT(libraries); i++) {
        if (!libraries[i])
            return VK_NULL_HANDLE;
    }
    return pipeline_link(builder, libraries, descriptor_layouts_for(builder->layouts, pixel->program),
                         key->output->state.feedback_flags);
}

/* A driver that refuses a library, or to link them, may still compile the whole. */
static bool build(struct pipelines *pipelines, struct pipeline *pipeline)
{
    struct pipeline_builder *builder = &pipelines->builder;

    if (!retry_is_due(&pipeline->retry, pipelines->batches->number))
        return false;
    if (builder->device->has_pipeline_library)
        pipeline->handle = link_libraries(builder, &pipeline->key);
    if (!pipeline->handle)
        pipeline->handle = compile_whole(&pipeline->key, NULL);
    if (pipeline->handle)
        disk_cache_note_change(&builder->cache, &builder->optional);
    else
        retry_note_failure(&pipeline->retry, pipelines->batches->number);
    return pipeline->handle != VK_NULL_HANDLE;
}

static void run_specialization(struct job *job)
{
    struct specialized_pipeline *specialized = CONTAINER_OF(job, struct specialized_pipeline, job);

    specialized->handle = compile_whole(&specialized->general->key, specialized->tunings);
}

static void release_specialization(struct job *job)
{
    pipeline_release(CONTAINER_OF(job, struct specialized_pipeline, job)->general);
}

static struct specialized_pipeline *find_specialized(struct pipeline *pipeline,
                                                     const struct program_tuning tunings[SHADER_STAGE_COUNT])
{
    struct specialized_pipeline **link = &pipeline->specialized;
    uint32_t count = 0;

    for (; *link; link = &(*link)->next, count++) {
        if (bytes_equal((*link)->tunings, tunings, sizeof((*link)->tunings)))
            return *link;
    }
    *link = count < MAX_SPECIALIZATIONS ? calloc(1, sizeof(**link)) : NULL;
    if (*link) {
        memcpy((*link)->tunings, tunings, sizeof((*link)->tunings));
        (*link)->general = pipeline;
    }
    return *link;
}

VkPipeline pipelines_best_handle(struct pipelines *pipelines, struct pipeline *pipeline,
                                 const struct program_tuning tunings[SHADER_STAGE_COUNT])
{
    struct pipeline_builder *builder = &pipelines->builder;
    uint64_t batch = pipelines->batches->number;
    struct specialized_pipeline *specialized;

    if (UNLIKELY(!pipeline->handle) && !build(pipelines, pipeline))
        return VK_NULL_HANDLE;
    specialized = find_specialized(pipeline, tunings);
    if (!specialized)
        return pipeline->handle;
    if (specialized->batch_count == BATCHES_BEFORE_SPECIALIZING)
        return job_is_idle(&specialized->job) && specialized->handle ? specialized->handle : pipeline->handle;
    if (specialized->last_batch != batch && ++specialized->batch_count == BATCHES_BEFORE_SPECIALIZING) {
        atomic_fetch_add(&pipeline->references, 1);
        compiler_queue(&builder->optional, &specialized->job, run_specialization, release_specialization);
        disk_cache_note_change(&builder->cache, &builder->optional);
    }
    specialized->last_batch = batch;
    return pipeline->handle;
}

/* ---- Retiring ---- */

static void release_retired_pipeline(struct vk_device *device, struct vk_garbage *garbage)
{
    pipeline_release(CONTAINER_OF(garbage, struct pipeline, garbage));
}

static void retire_pipeline(struct pipelines *pipelines, struct pipeline *pipeline)
{
    for (struct specialized_pipeline *specialized = pipeline->specialized; specialized; specialized = specialized->next)
        compiler_cancel(&pipelines->builder.optional, &specialized->job);
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        list_remove(&pipeline->variant_links[stage]);
    hash_map_remove(&pipelines->pipelines, &pipeline->key, sizeof(pipeline->key));
    vk_batch_defer(pipelines->batches, &pipeline->garbage, release_retired_pipeline);
}

static void release_retired_variant(struct vk_device *device, struct vk_garbage *garbage)
{
    variant_release(CONTAINER_OF(garbage, struct variant, garbage));
}

static void retire_variant(void *value, void *context)
{
    struct variant *variant = value;
    struct pipelines *pipelines = context;

    variant_cancel_jobs(variant);
    LIST_FOR_EACH (node, &variant->pipelines)
        retire_pipeline(pipelines, CONTAINER_OF(node - variant->stage, struct pipeline, variant_links));
    /* Not for the GPU's sake: destroying a library can be slow, and the finisher has the time. */
    vk_batch_defer(pipelines->batches, &variant->garbage, release_retired_variant);
}

void pipelines_retire_shader(struct pipelines *pipelines, struct render_shader *shader)
{
    for (struct variant *variant = shader->variants; variant; variant = variant->next)
        retire_variant(variant, pipelines);
    shader_variants_release(shader);
}

void pipelines_retire_fixed_function(struct pipelines *pipelines)
{
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        hash_map_clear(&pipelines->fixed_function[stage], retire_variant, pipelines);
}

/* ---- Starting and ending ---- */

void pipelines_init(struct pipelines *pipelines, struct vk_batches *batches, const struct descriptor_layouts *layouts)
{
    struct pipeline_builder *builder = &pipelines->builder;

    pipelines->batches = batches;
    builder->device = batches->device;
    builder->layouts = layouts;
    builder->converted_types = pipeline_find_converted_types(batches->device->adapter);
    compiler_init(&builder->needed, THREAD_NORMAL);
    compiler_init(&builder->optional, THREAD_BACKGROUND);
    disk_cache_open(&builder->cache, batches->device);
}

static void destroy_input(void *value, void *context)
{
    struct vk_device *device = context;

    VK_DESTROY(device, vkDestroyPipeline, ((struct input_part *)value)->library);
    free(value);
}

static void destroy_output(void *value, void *context)
{
    struct vk_device *device = context;

    VK_DESTROY(device, vkDestroyPipeline, ((struct output_part *)value)->library);
    free(value);
}

void pipelines_destroy(struct pipelines *pipelines)
{
    struct pipeline_builder *builder = &pipelines->builder;

    /* In this order, since a needed job may queue an optional one. */
    compiler_stop(&builder->needed);
    compiler_stop(&builder->optional);
    disk_cache_close(&builder->cache);
    assert(!pipelines->pipelines.count);
    hash_map_clear(&pipelines->inputs, destroy_input, builder->device);
    hash_map_clear(&pipelines->outputs, destroy_output, builder->device);
    hash_map_clear(&pipelines->pipelines, NULL, NULL);
}
