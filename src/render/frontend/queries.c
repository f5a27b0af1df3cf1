/* Issuing and polling queries. */
#include "base/wait.h"
#include "render/backend.h"
#include "render/draw/query.h"
#include "render/frontend/submission.h"

#include <stdlib.h>

enum {
    POLLS_BEFORE_FLUSH = 8,
};

struct render_query {
    struct draw_query draw;
    struct render_object object;

    /* The producer's. Each end has the next number, under which its result is published. */
    uint32_t ends;
    uint32_t polls;
    uint64_t flushes_at_end, draws_at_poll;
};

static void destroy_unused_query(struct vk_device *device, struct render_object *object)
{
    free(CONTAINER_OF(object, struct render_query, object));
}

static void release_query(struct vk_device *device, struct vk_garbage *garbage)
{
    free(CONTAINER_OF(garbage, struct render_query, object.garbage));
}

static void retire_query(struct backend *backend, struct render_object *object)
{
    list_remove(&CONTAINER_OF(object, struct render_query, object)->draw.open_link);
    vk_batch_defer(&backend->batches, &object->garbage, release_query);
}

struct render_query *render_query_create(struct render *render, enum render_query_type type)
{
    static const struct render_object_class class = {destroy_unused_query, .retire = retire_query};
    struct render_query *query = calloc(1, sizeof(*query));

    if (query) {
        query->object = (struct render_object){.class = &class, .bytes = sizeof(*query)};
        query->draw.type = type;
        list_init(&query->draw.open_link);
    }
    return query;
}

void render_query_destroy(struct render *render, struct render_query *query)
{
    frontend_destroy_object(frontend_of(render), &query->object);
}

static void run_begin(struct backend *backend, const struct command *command)
{
    query_begin(&backend->draw, command_pointer(command));
    backend_note_transfer(backend);
}

void render_query_begin(struct render *render, struct render_query *query)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_use(frontend, &query->object);
    command_append_pointer(&frontend->stream, run_begin, 0, 0, &query->draw);
}

static void run_end(struct backend *backend, const struct command *command)
{
    query_end(&backend->draw, command_pointer(command), command->value);
    backend_note_transfer(backend);
}

void render_query_end(struct render *render, struct render_query *query)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_use(frontend, &query->object);
    query->polls = 0;
    query->flushes_at_end = frontend->flush_count;
    command_append_pointer(&frontend->stream, run_end, 0, ++query->ends, &query->draw);
}

bool render_query_poll(struct render *render, struct render_query *query, bool flush, uint64_t *result)
{
    struct frontend *frontend = frontend_of(render);

    /* A program that spins here is waiting, and inside DllMain nobody else would do the work. */
    if (atomic_load(&query->draw.gpu.published) != query->ends && thread_is_held_up(frontend->stream.thread))
        frontend_finish(frontend);
    if (atomic_load(&query->draw.gpu.published) == query->ends || vk_device_is_lost(frontend->device) || !wait_poll()) {
        *result = atomic_load(&query->draw.gpu.result);
        return true;
    }
    /* A program that polls with no draw in between is spinning, with the flag or without. */
    query->polls = query->draws_at_poll == frontend->draw_count ? query->polls + 1 : 0;
    query->draws_at_poll = frontend->draw_count;
    if (query->flushes_at_end == frontend->flush_count && (flush || query->polls >= POLLS_BEFORE_FLUSH))
        frontend_flush(frontend);
    else if (query->polls >= POLLS_BEFORE_FLUSH)
        thread_yield();
    return false;
}
