#include "render/frontend/submission.h"

#include "render/backend.h"

#define FLUSH_BYTES ((uint64_t)16 << 20)
#define MAX_RELEASED_BYTES ((uint64_t)(sizeof(void *) == 4 ? 64 : 192) << 20)

/* ---- Flushing ---- */

void frontend_send_submission(struct frontend *frontend)
{
    frontend->flush_count++;
    frontend->unflushed_bytes = 0;
    command_stream_send(&frontend->stream);
}

static void run_flush(struct backend *backend, const struct command *command)
{
    vk_batch_submit(&backend->batches);
}

void frontend_flush(struct frontend *frontend)
{
    frontend_collect(frontend);
    command_append(&frontend->stream, run_flush, 0, 0, 0);
    frontend_send_submission(frontend);
}

void frontend_finish(struct frontend *frontend)
{
    if (process_is_exiting())
        return;
    frontend_flush(frontend);
    command_stream_drain(&frontend->stream);
    vk_batches_wait(frontend->batches);
}

void render_flush(struct render *render)
{
    frontend_flush(frontend_of(render));
}

void render_finish(struct render *render)
{
    frontend_finish(frontend_of(render));
}

/* ---- Released memory. It counts as released from when its command is appended. That command hands the count over to
 * the batch whose garbage the memory joins. ---- */

static void count_released(struct frontend *frontend, uint64_t bytes)
{
    frontend->unflushed_bytes += bytes;
    atomic_fetch_add(&frontend->batches->released_bytes, bytes);
}

/* One large release is no reason to wait: only what was on its way before it is. */
static void limit_released(struct frontend *frontend, uint64_t earlier_bytes)
{
    if (earlier_bytes > MAX_RELEASED_BYTES)
        frontend_finish(frontend);
    else if (frontend->unflushed_bytes > FLUSH_BYTES)
        frontend_flush(frontend);
}

void frontend_destroy_object(struct frontend *frontend, struct render_object *object)
{
    if (!object->is_used) {
        /* At exit a dead thread may hold the allocator's lock. */
        if (!process_is_exiting())
            object->class->destroy_unused(frontend->device, object);
        return;
    }
    object->next_destroyed = atomic_load(&frontend->destroyed);
    while (!atomic_compare_exchange_weak(&frontend->destroyed, &object->next_destroyed, object))
        continue;
}

static void run_retire_object(struct backend *backend, const struct command *command)
{
    struct render_object *object = command_pointer(command);
    uint64_t bytes = object->bytes;

    object->class->retire(backend, object);
    atomic_fetch_sub(&backend->batches.released_bytes, bytes);
}

void frontend_collect(struct frontend *frontend)
{
    struct render_object *object, *next;

    if (frontend->keeps_destroyed)
        return;
    for (object = atomic_exchange(&frontend->destroyed, NULL); object; object = next) {
        next = object->next_destroyed;
        if (object->class->forget)
            object->class->forget(object);
        count_released(frontend, object->bytes);
        command_append_pointer(&frontend->stream, run_retire_object, 0, 0, object);
    }
}

void frontend_reclaim(struct frontend *frontend)
{
    uint64_t earlier_bytes;

    if (!atomic_load_explicit(&frontend->destroyed, memory_order_relaxed))
        return;
    earlier_bytes = atomic_load(&frontend->batches->released_bytes);
    frontend_collect(frontend);
    limit_released(frontend, earlier_bytes);
}

bool render_free_released(struct render *render)
{
    struct frontend *frontend = frontend_of(render);

    if (!atomic_load(&frontend->destroyed) && !atomic_load(&frontend->batches->released_bytes))
        return false;
    frontend_finish(frontend);
    return !process_is_exiting();
}

bool render_take_memory_shortage(struct render *render)
{
    return atomic_exchange(&frontend_of(render)->device->allocator.has_used_reserve, false);
}

static void run_retire_slice(struct backend *backend, const struct command *command)
{
    struct vk_slice *slice = command_pointer(command);

    vk_slice_defer(&backend->batches, slice);
    atomic_fetch_sub(&backend->batches.released_bytes, slice->memory.size);
}

void frontend_retire_slice(struct frontend *frontend, struct vk_slice *slice)
{
    uint64_t earlier_bytes = atomic_load(&frontend->batches->released_bytes);

    count_released(frontend, slice->memory.size);
    command_append_pointer(&frontend->stream, run_retire_slice, 0, 0, slice);
    limit_released(frontend, earlier_bytes);
}

struct vk_slice *frontend_create_slice(struct frontend *frontend, VkDeviceSize size, enum vk_memory_use use)
{
    struct vk_slice *slice = vk_slice_create(frontend->device, size, use);

    if (slice)
        return slice;
    frontend_finish(frontend);
    return vk_slice_create(frontend->device, size, use);
}
