#include "render/pipeline/shader_variants.h"

#include "base/log.h"

#include <stdlib.h>

/* ---- References ---- */

void shader_variants_release(struct render_shader *shader)
{
    if (atomic_fetch_sub(&shader->references, 1) != 1)
        return;
    shader_destroy(shader->shader);
    free(shader);
}

struct variant *variant_create(struct pipeline_builder *builder, enum shader_stage stage, struct render_shader *owner,
                               const struct program_key *key, const struct input_conversions *conversions)
{
    struct variant *variant = calloc(1, sizeof(*variant));

    if (!variant)
        return NULL;
    variant->key = *key;
    if (conversions)
        variant->conversions = *conversions;
    variant->stage = stage;
    variant->builder = builder;
    atomic_init(&variant->references, 1);
    list_init(&variant->pipelines);
    if (owner) {
        atomic_fetch_add(&owner->references, 1);
        variant->owner = owner;
        variant->shader = owner->shader;
    }
    return variant;
}

struct variant *variant_retain(struct variant *variant)
{
    atomic_fetch_add(&variant->references, 1);
    return variant;
}

void variant_release(struct variant *variant)
{
    struct vk_device *device = variant->builder->device;

    if (atomic_fetch_sub(&variant->references, 1) != 1)
        return;
    assert(job_is_idle(&variant->job) && job_is_idle(&variant->general_job) && list_is_empty(&variant->pipelines));
    VK_DESTROY(device, vkDestroyPipeline, variant->plain_library);
    for (size_t i = 0; i < RASTER_MODE_COUNT; i++)
        VK_DESTROY(device, vkDestroyPipeline, atomic_load(&variant->libraries[i]));
    VK_DESTROY(device, vkDestroyShaderModule, variant->module);
    if (variant->program)
        program_destroy(variant->program);
    if (variant->owner)
        shader_variants_release(variant->owner);
    free(variant);
}

/* ---- Compiling ---- */

static VkPipeline compile_library(const struct variant *variant, uint32_t raster_mode,
                                  const struct program_tuning *tunings)
{
    struct pipeline_parts parts = {.raster_mode = raster_mode, .tunings = tunings};

    parts.stages[variant->stage] = variant_stage(variant);
    return pipeline_compile(variant->builder, &parts);
}

/* A draw does not wait for `general_job`, which the system may leave without a processor. So both may compile. */
VkPipeline variant_library(struct variant *variant, uint32_t raster_mode)
{
    VkPipeline kept = atomic_load(&variant->libraries[raster_mode]), compiled;

    if (kept)
        return kept;
    compiled = compile_library(variant, raster_mode, NULL);
    if (atomic_compare_exchange_strong(&variant->libraries[raster_mode], &kept, compiled))
        return compiled;
    VK_DESTROY(variant->builder->device, vkDestroyPipeline, compiled);
    return kept;
}

static void run_general_job(struct job *job)
{
    variant_library(CONTAINER_OF(job, struct variant, general_job), 0);
}

static void release_general_job(struct job *job)
{
    variant_release(CONTAINER_OF(job, struct variant, general_job));
}

static bool translate(struct variant *variant)
{
    struct program *program =
        program_create_converting(variant->stage, variant->shader, &variant->key, &variant->conversions);
    VkShaderModuleCreateInfo module = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO};

    if (!program) {
        log_error("out of memory for a shader's translation");
        return false;
    }
    module.codeSize = program->spirv_size;
    module.pCode = program->spirv;
    if (!VK_CREATE(variant->builder->device, vkCreateShaderModule, &module, &variant->module)) {
        program_destroy(program);
        return false;
    }
    variant->program = program;
    return true;
}

static void compile(struct variant *variant, bool plain)
{
    static const struct program_tuning nothing[SHADER_STAGE_COUNT];
    struct pipeline_builder *builder = variant->builder;

    if (!translate(variant) || !builder->device->has_pipeline_library)
        return;
    if (plain && variant->stage == SHADER_PIXEL) {
        variant->plain_library = compile_library(variant, 0, nothing);
        compiler_queue(&builder->optional, &variant_retain(variant)->general_job, run_general_job, release_general_job);
    } else {
        variant_library(variant, 0);
    }
}

static void run_first_job(struct job *job)
{
    compile(CONTAINER_OF(job, struct variant, job), true);
}

static void release_first_job(struct job *job)
{
    variant_release(CONTAINER_OF(job, struct variant, job));
}

bool variant_make_ready(struct variant *variant, bool plain, uint64_t batch)
{
    /* If the background has not come to it yet, it is quicker to do it here than to wait. */
    compiler_cancel_or_wait(&variant->builder->needed, &variant->job);
    if (!variant->program && retry_is_due(&variant->retry, batch)) {
        compile(variant, plain);
        if (!variant->program)
            retry_note_failure(&variant->retry, batch);
    }
    return variant->program != NULL;
}

void variant_cancel_jobs(struct variant *variant)
{
    compiler_cancel(&variant->builder->needed, &variant->job);
    compiler_cancel(&variant->builder->optional, &variant->general_job);
}

struct render_shader *shader_variants_create(struct pipeline_builder *builder, struct shader *shader)
{
    struct render_shader *created = calloc(1, sizeof(*created));
    struct program_key key;

    if (!created) {
        shader_destroy(shader);
        return NULL;
    }
    atomic_init(&created->references, 1);
    created->shader = shader;
    program_guess_key(shader, &key);
    created->variants = variant_create(builder, shader_stage_of(shader), created, &key, NULL);
    if (created->variants)
        compiler_queue(&builder->needed, &variant_retain(created->variants)->job, run_first_job, release_first_job);
    return created;
}
