#include "render/frontend/frontend.h"

enum {
    SLOTS_PER_BATCH = 1024,
    POLLS_BEFORE_FLUSH = 8,
};

struct render_query {
    struct render_object object;
    enum render_query_type type;

    /* The caller's. */
    uint32_t ends;
    uint32_t polls;
    uint64_t flushes_at_end, draws_at_poll;

    /* The render thread's. */
    struct list open_link;

    /* The finisher's. `result` belongs to end number `ends_finished`. */
    uint64_t sum;
    _Atomic uint64_t result;
    atomic_uint ends_finished;
};

enum step_kind {
    STEP_RESTART,
    STEP_ADD_SAMPLES,
    STEP_SET_TIME,
    STEP_PUBLISH,
};

struct query_step {
    struct render_query *query;
    enum step_kind kind;
    uint32_t number; /* The slot, or for STEP_PUBLISH the end. */
};

/* ---- Finisher ---- */

static void read_slots(struct render *render, struct query_slots *slots, uint64_t *results)
{
    size_t size = slots->used * sizeof(*results);

    if (!slots->used)
        return;
    memset(results, 0, size);
    if (!render_is_lost(render)) {
        render_check(render,
                     render->fn->vkGetQueryPoolResults(render->handle, slots->pool, 0, slots->used, size, results,
                                                       sizeof(*results), VK_QUERY_RESULT_64_BIT),
                     "vkGetQueryPoolResults");
        render->fn->vkResetQueryPool(render->handle, slots->pool, 0, slots->used);
    }
    slots->used = 0;
}

void queries_publish(struct render *render, struct batch_queries *queries)
{
    double tick_ns = render->device->adapter->properties.limits.timestampPeriod;
    uint64_t samples[SLOTS_PER_BATCH], ticks[SLOTS_PER_BATCH];

    read_slots(render, &queries->occlusion, samples);
    read_slots(render, &queries->timestamps, ticks);
    for (uint32_t i = 0; i < queries->step_count; i++) {
        const struct query_step *step = &queries->steps[i];
        struct render_query *query = step->query;

        switch (step->kind) {
        case STEP_RESTART:
            query->sum = 0;
            break;
        case STEP_ADD_SAMPLES:
            query->sum += samples[step->number];
            break;
        case STEP_SET_TIME:
            query->sum = (uint64_t)((double)ticks[step->number] * tick_ns);
            break;
        case STEP_PUBLISH:
            atomic_store(&query->result, query->sum);
            atomic_store(&query->ends_finished, step->number);
            query->sum = 0;
            break;
        }
    }
    queries->step_count = 0;
}

void batch_queries_destroy(struct render *render, struct batch_queries *queries)
{
    render->fn->vkDestroyQueryPool(render->handle, queries->occlusion.pool, NULL);
    render->fn->vkDestroyQueryPool(render->handle, queries->timestamps.pool, NULL);
    free(queries->steps);
}

/* ---- Render thread ---- */

/* A query that can never finish would hang a program that spins on it, so failure loses the device. */
static void add_step(struct render *render, struct render_query *query, enum step_kind kind, uint32_t number)
{
    struct batch_queries *queries = &render->batches.current->queries;

    if (queries->step_count == queries->step_capacity) {
        uint32_t capacity = MAX(queries->step_capacity * 2, 64u);
        struct query_step *steps = realloc(queries->steps, capacity * sizeof(*steps));

        if (!steps) {
            render_require(render, VK_ERROR_OUT_OF_HOST_MEMORY, "recording a query");
            return;
        }
        queries->steps = steps;
        queries->step_capacity = capacity;
    }
    queries->steps[queries->step_count++] = (struct query_step){query, kind, number};
}

static bool ensure_pool(struct render *render, struct query_slots *slots, VkQueryType type)
{
    VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = type,
                                  .queryCount = SLOTS_PER_BATCH};

    if (!slots->pool && RENDER_CREATE(render, vkCreateQueryPool, &info, &slots->pool))
        render->fn->vkResetQueryPool(render->handle, slots->pool, 0, SLOTS_PER_BATCH);
    return slots->pool != VK_NULL_HANDLE;
}

bool queries_are_full(const struct batch_queries *queries)
{
    return queries->occlusion.used == SLOTS_PER_BATCH || queries->timestamps.used == SLOTS_PER_BATCH;
}

void queries_resume(struct render *render)
{
    struct batch *batch = render->batches.current;
    struct query_slots *slots = &batch->queries.occlusion;
    bool precise = render->device->adapter->features.occlusionQueryPrecise;

    if (render->queries.counting || list_is_empty(&render->queries.queries) ||
        !ensure_pool(render, slots, VK_QUERY_TYPE_OCCLUSION))
        return;
    LIST_FOR_EACH (node, &render->queries.queries)
        add_step(render, CONTAINER_OF(node, struct render_query, open_link), STEP_ADD_SAMPLES, slots->used);
    render->fn->vkCmdBeginQuery(batch->main.commands, slots->pool, slots->used++,
                                precise ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
    render->queries.counting = true;
}

void queries_pause(struct render *render)
{
    struct batch *batch = render->batches.current;

    if (render->queries.counting)
        render->fn->vkCmdEndQuery(batch->main.commands, batch->queries.occlusion.pool,
                                  batch->queries.occlusion.used - 1);
    render->queries.counting = false;
    render->state.dirty |= DIRTY_QUERIES;
}

static void run_begin(struct render *render, const struct command *command)
{
    struct render_query *query = command_pointer(command);

    queries_pause(render);
    if (list_is_empty(&query->open_link))
        list_append(&render->queries.queries, &query->open_link);
    else
        add_step(render, query, STEP_RESTART, 0);
}

static void write_timestamp(struct render *render, struct render_query *query)
{
    struct batch *batch;

    if (queries_are_full(&render->batches.current->queries))
        batch_submit(render);
    batch = render->batches.current;
    if (!render->batches.recording || !ensure_pool(render, &batch->queries.timestamps, VK_QUERY_TYPE_TIMESTAMP))
        return;
    add_step(render, query, STEP_SET_TIME, batch->queries.timestamps.used);
    render->fn->vkCmdWriteTimestamp2(batch->main.commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                     batch->queries.timestamps.pool, batch->queries.timestamps.used++);
    batch->main.used = true;
}

static void run_end(struct render *render, const struct command *command)
{
    struct render_query *query = command_pointer(command);

    if (query->type == QUERY_TIMESTAMP) {
        write_timestamp(render, query);
    } else if (!list_is_empty(&query->open_link)) {
        queries_pause(render);
        list_remove(&query->open_link);
    }
    add_step(render, query, STEP_PUBLISH, command->value);
}

static void release_query(struct render *render, struct garbage *garbage)
{
    free(CONTAINER_OF(garbage, struct render_query, object.garbage));
}

static void retire_query(struct render *render, struct render_object *object)
{
    list_remove(&CONTAINER_OF(object, struct render_query, object)->open_link);
    batch_defer(render, &object->garbage, release_query);
}

/* ---- The caller's thread ---- */

struct render_query *render_query_create(struct render *render, enum render_query_type type)
{
    struct render_query *query = calloc(1, sizeof(*query));

    if (query) {
        query->type = type;
        list_init(&query->open_link);
    }
    return query;
}

void render_query_destroy(struct render *render, struct render_query *query)
{
    render_object_destroy(render, &query->object, retire_query);
}

void render_query_begin(struct render *render, struct render_query *query)
{
    stream_append_pointer(&render->stream, run_begin, 0, 0, query);
}

void render_query_end(struct render *render, struct render_query *query)
{
    query->polls = 0;
    query->flushes_at_end = render->front.flush_count;
    stream_append_pointer(&render->stream, run_end, 0, ++query->ends, query);
}

bool render_query_poll(struct render *render, struct render_query *query, bool flush, uint64_t *result)
{
    if (atomic_load(&query->ends_finished) == query->ends || render_is_lost(render)) {
        *result = atomic_load(&query->result);
        return true;
    }
    /* A program that polls with no draw in between is spinning, with the flag or without. */
    query->polls = query->draws_at_poll == render->front.draw_count ? query->polls + 1 : 0;
    query->draws_at_poll = render->front.draw_count;
    if (query->flushes_at_end == render->front.flush_count && (flush || query->polls >= POLLS_BEFORE_FLUSH))
        render_flush(render);
    else if (query->polls >= POLLS_BEFORE_FLUSH)
        thread_yield();
    return false;
}
