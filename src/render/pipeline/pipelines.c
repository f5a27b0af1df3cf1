/* Finding, linking and tuning pipelines. */
#include "render/frontend/frontend.h"

enum {
    /* A pipeline is worth a compile of its own once it has been in this many batches. */
    BATCHES_BEFORE_TUNING = 32,
    MAX_TUNINGS = 8,
};

struct tuned_pipeline {
    struct program_tuning tunings[SHADER_STAGE_COUNT];
    struct tuned_pipeline *next;
    const struct pipeline *general;
    uint64_t last_batch;
    uint32_t batch_count;
    struct job job;
    VkPipeline handle;
};

/* ---- Parts ---- */

struct input_part *input_part_get(struct render *render, const struct input_state *state)
{
    return hash_map_intern(&render->pipelines.inputs, state, sizeof(*state), sizeof(struct input_part));
}

struct output_part *output_part_get(struct render *render, const struct output_state *state)
{
    return hash_map_intern(&render->pipelines.outputs, state, sizeof(*state), sizeof(struct output_part));
}

static void destroy_input(void *value, void *context)
{
    struct render *render = context;

    render->fn->vkDestroyPipeline(render->handle, ((struct input_part *)value)->library, NULL);
    free(value);
}

static void destroy_output(void *value, void *context)
{
    struct render *render = context;

    render->fn->vkDestroyPipeline(render->handle, ((struct output_part *)value)->library, NULL);
    free(value);
}

void pipelines_destroy(struct render *render)
{
    hash_map_clear(&render->pipelines.inputs, destroy_input, render);
    hash_map_clear(&render->pipelines.outputs, destroy_output, render);
    hash_map_clear(&render->pipelines.pipelines, NULL, NULL);
}

/* ---- Pipelines ---- */

static VkPipeline link_libraries(struct render *render, const struct pipeline_key *key)
{
    struct variant *vertex = key->variants[SHADER_VERTEX], *pixel = key->variants[SHADER_PIXEL];
    const struct pipeline_key parts[] = {
        {.input = key->input},
        {.variants[SHADER_VERTEX] = vertex, .raster_mode = key->raster_mode},
        {.variants[SHADER_PIXEL] = pixel},
        {.output = key->output},
    };
    VkPipeline *kept[] = {&key->input->library, &vertex->libraries[key->raster_mode],
                          key->is_plain ? &pixel->plain_library : &pixel->libraries[0], &key->output->library};
    VkPipeline libraries[ARRAY_COUNT(parts)];

    if (!key->is_plain)
        compiler_withdraw(&render->compiler, &pixel->general_job);
    for (size_t i = 0; i < ARRAY_COUNT(parts); i++) {
        if (!*kept[i])
            *kept[i] = pipeline_compile(render, &parts[i], NULL);
        if (!*kept[i])
            return VK_NULL_HANDLE;
        libraries[i] = *kept[i];
    }
    return pipeline_link(render, libraries, descriptors_layout_for(&render->descriptors, pixel->program));
}

struct pipeline *pipeline_get(struct render *render, const struct pipeline_key *key)
{
    struct hash_map *map = &render->pipelines.pipelines;
    struct pipeline *pipeline = hash_map_find(map, key, sizeof(*key));

    if (pipeline)
        return pipeline;
    pipeline = calloc(1, sizeof(*pipeline));
    if (!pipeline)
        return NULL;
    pipeline->key = *key;
    pipeline->handle =
        render->device->has_pipeline_library ? link_libraries(render, key) : pipeline_compile(render, key, NULL);
    if (!pipeline->handle || !hash_map_insert(map, &pipeline->key, sizeof(*key), pipeline)) {
        render->fn->vkDestroyPipeline(render->handle, pipeline->handle, NULL);
        free(pipeline);
        return NULL;
    }
    for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        list_append(&key->variants[stage]->pipelines, &pipeline->variant_links[stage]);
    pipeline_cache_note_change(render);
    return pipeline;
}

static void compile_tuned(struct render *render, struct job *job)
{
    struct tuned_pipeline *tuned = CONTAINER_OF(job, struct tuned_pipeline, job);

    tuned->handle = pipeline_compile(render, &tuned->general->key, tuned->tunings);
}

static struct tuned_pipeline *find_tuned(struct pipeline *pipeline,
                                         const struct program_tuning tunings[SHADER_STAGE_COUNT])
{
    struct tuned_pipeline **link = &pipeline->tuned;
    uint32_t count = 0;

    for (; *link; link = &(*link)->next, count++) {
        if (bytes_equal((*link)->tunings, tunings, sizeof((*link)->tunings)))
            return *link;
    }
    *link = count < MAX_TUNINGS ? calloc(1, sizeof(**link)) : NULL;
    if (*link) {
        memcpy((*link)->tunings, tunings, sizeof((*link)->tunings));
        (*link)->general = pipeline;
    }
    return *link;
}

VkPipeline pipeline_best_handle(struct render *render, struct pipeline *pipeline)
{
    struct tuned_pipeline *tuned = find_tuned(pipeline, render->setup.tunings);
    uint64_t batch = render->batches.current->number;

    if (!tuned)
        return pipeline->handle;
    if (tuned->batch_count == BATCHES_BEFORE_TUNING)
        return job_is_idle(&tuned->job) && tuned->handle ? tuned->handle : pipeline->handle;
    if (tuned->last_batch != batch && ++tuned->batch_count == BATCHES_BEFORE_TUNING) {
        compiler_queue(&render->compiler, &tuned->job, JOB_OPTIONAL, compile_tuned);
        pipeline_cache_note_change(render);
    }
    tuned->last_batch = batch;
    return pipeline->handle;
}

static void release_pipeline(struct render *render, struct garbage *garbage)
{
    struct pipeline *pipeline = CONTAINER_OF(garbage, struct pipeline, garbage);

    while (pipeline->tuned) {
        struct tuned_pipeline *tuned = pipeline->tuned;

        pipeline->tuned = tuned->next;
        compiler_withdraw(&render->compiler, &tuned->job);
        render->fn->vkDestroyPipeline(render->handle, tuned->handle, NULL);
        free(tuned);
    }
    render->fn->vkDestroyPipeline(render->handle, pipeline->handle, NULL);
    free(pipeline);
}

void pipelines_retire_users(struct render *render, struct variant *variant)
{
    LIST_FOR_EACH (node, &variant->pipelines) {
        struct pipeline *pipeline = CONTAINER_OF(node - variant->stage, struct pipeline, variant_links);

        for (size_t stage = 0; stage < SHADER_STAGE_COUNT; stage++)
            list_remove(&pipeline->variant_links[stage]);
        hash_map_remove(&render->pipelines.pipelines, &pipeline->key, sizeof(pipeline->key));
        if (render->setup.pipeline == pipeline) {
            render->setup.pipeline = NULL;
            render->state.dirty |= DIRTY_PIPELINE;
        }
        batch_defer(render, &pipeline->garbage, release_pipeline);
    }
}
