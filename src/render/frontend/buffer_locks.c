#include "render/frontend/buffer_locks.h"

#include "render/backend.h"
#include "render/draw/state.h"
#include "render/frontend/staging.h"
#include "render/frontend/submission.h"

#include <stdlib.h>

enum {
    COPY_ALIGNMENT = 64,
    OVERRUN_BYTES = 64, /* Some programs write a little past the end. */
    MAX_CHANGE_BYTES = 8 << 20,
};

struct buffer_change {
    struct gpu_buffer *buffer;
    struct buffer_upload upload;
};

struct buffer_rename {
    struct gpu_buffer *buffer;
    struct vk_slice *slice;
};

/* ---- Render thread ---- */

static void run_change(struct backend *backend, const struct command *command)
{
    const struct buffer_change *change = command_payload(command);

    gpu_buffer_upload(&backend->batches, change->buffer, &change->upload);
}

static void run_rename(struct backend *backend, const struct command *command)
{
    const struct buffer_rename *rename = command_payload(command);

    draw_replace_slice(&backend->draw, rename->buffer, rename->slice);
}

static void retire_buffer(struct backend *backend, struct render_object *object)
{
    struct render_buffer *buffer = CONTAINER_OF(object, struct render_buffer, object);

    vk_slice_defer(&backend->batches, buffer->gpu.slice);
    free(buffer);
}

/* ---- The producer ---- */

static enum vk_memory_use memory_use(enum render_buffer_use use)
{
    return use == BUFFER_STATIC ? VK_MEMORY_GPU : use == BUFFER_DYNAMIC ? VK_MEMORY_STREAMING : VK_MEMORY_READABLE;
}

static struct vk_slice *create_slice(struct frontend *frontend, const struct render_buffer *buffer,
                                     enum vk_memory_claim claim)
{
    return vk_slice_claim(frontend->device, (VkDeviceSize)buffer->size + OVERRUN_BYTES, memory_use(buffer->use), claim);
}

static bool create_copy(struct render_buffer *buffer)
{
    buffer->copy_allocation = calloc(1, (size_t)buffer->size + OVERRUN_BYTES + COPY_ALIGNMENT);
    if (!buffer->copy_allocation)
        return false;
    buffer->copy = (char *)buffer->copy_allocation + -(uintptr_t)buffer->copy_allocation % COPY_ALIGNMENT;
    return true;
}

static void drop_copy(struct render_object *object)
{
    struct render_buffer *buffer = CONTAINER_OF(object, struct render_buffer, object);

    list_remove(&buffer->changed_link);
    free(buffer->copy_allocation);
    buffer->copy = buffer->copy_allocation = NULL;
}

static void destroy_unused_buffer(struct vk_device *device, struct render_object *object)
{
    struct render_buffer *buffer = CONTAINER_OF(object, struct render_buffer, object);

    drop_copy(object);
    vk_slice_destroy(device, buffer->newest_slice);
    free(buffer);
}

struct render_buffer *render_buffer_create(struct render *render, uint32_t size, enum render_buffer_use use,
                                           enum render_placement placement)
{
    static const struct render_object_class class = {destroy_unused_buffer, drop_copy, retire_buffer};
    struct frontend *frontend = frontend_of(render);
    bool is_budgeted = placement == PLACE_WITHIN_BUDGET && use == BUFFER_STATIC;
    struct render_buffer *buffer = size <= INT32_MAX ? calloc(1, sizeof(*buffer)) : NULL;

    if (!buffer)
        return NULL;
    buffer->object = (struct render_object){.class = &class, .bytes = sizeof(*buffer) + (uint64_t)size};
    buffer->size = buffer->gpu.size = size;
    buffer->use = use;
    list_init(&buffer->changed_link);
    buffer->gpu.slice = buffer->newest_slice =
        create_slice(frontend, buffer, is_budgeted ? VK_CLAIM_WITHIN_BUDGET : VK_CLAIM_RESOURCE);
    if (!buffer->gpu.slice || (use == BUFFER_STATIC && !create_copy(buffer))) {
        destroy_unused_buffer(frontend->device, &buffer->object);
        return NULL;
    }
    if (!buffer->copy)
        memset(buffer->gpu.slice->memory.mapped, 0, size);
    return buffer;
}

void render_buffer_destroy(struct render *render, struct render_buffer *buffer)
{
    frontend_destroy_object(frontend_of(render), &buffer->object);
}

static void note_change(struct frontend *frontend, struct render_buffer *buffer, uint32_t start, uint32_t end)
{
    if (list_is_empty(&buffer->changed_link)) {
        list_append(&frontend->changed_buffers, &buffer->changed_link);
        buffer->changed_start = start;
        buffer->changed_end = end;
    }
    buffer->changed_start = MIN(buffer->changed_start, start);
    buffer->changed_end = MAX(buffer->changed_end, end);
}

void buffer_note_first_binding(struct frontend *frontend, struct render_buffer *buffer)
{
    frontend_note_use(frontend, &buffer->object);
    buffer->draws_at_rename = frontend->draw_count;
    if (buffer->copy)
        note_change(frontend, buffer, 0, buffer->size);
}

static bool rename_slice(struct frontend *frontend, struct render_buffer *buffer)
{
    struct vk_slice *old = buffer->newest_slice, *slice = create_slice(frontend, buffer, VK_CLAIM_WORK);

    if (!slice)
        return false;
    if (buffer->copy)
        drop_copy(&buffer->object);
    buffer->newest_slice = slice;
    buffer->draws_at_rename = frontend->draw_count;
    COMMAND_APPEND(&frontend->stream, run_rename, 0, 0, (struct buffer_rename){&buffer->gpu, slice});
    frontend_retire_slice(frontend, old);
    return true;
}

/* Gives a dynamic buffer memory that the caller may write to as `flags` allow. */
static void prepare_dynamic(struct frontend *frontend, struct render_buffer *buffer, uint32_t flags)
{
    bool may_be_drawn = buffer->object.is_used && buffer->draws_at_rename != frontend->draw_count;

    /* An earlier lock's pointer must stay good. */
    if (!may_be_drawn || buffer->lock_count || (flags & (D3DLOCK_NOOVERWRITE | D3DLOCK_READONLY)))
        return;
    if ((flags & D3DLOCK_DISCARD) && rename_slice(frontend, buffer))
        return;
    if (buffer->copy)
        return;
    if (create_copy(buffer))
        memcpy(buffer->copy, buffer->newest_slice->memory.mapped, buffer->size);
    else
        frontend_finish(frontend);
}

void *render_buffer_lock(struct render *render, struct render_buffer *buffer, uint32_t offset, uint32_t size,
                         uint32_t flags)
{
    struct frontend *frontend = frontend_of(render);

    if (buffer->use != BUFFER_STATIC)
        prepare_dynamic(frontend, buffer, flags);
    buffer->lock_count++;
    if (!buffer->copy)
        return buffer->newest_slice->memory.mapped;

    /* Until its first binding nothing is sent, and then all of it. */
    if (buffer->object.is_used && !(flags & D3DLOCK_READONLY)) {
        bool whole = flags & D3DLOCK_DISCARD;

        note_change(frontend, buffer, whole ? 0 : offset, whole ? buffer->size : offset + size);
        buffer->changed_drawn_bytes |= !(flags & D3DLOCK_NOOVERWRITE);
    }
    return buffer->copy;
}

void render_buffer_unlock(struct render *render, struct render_buffer *buffer)
{
    if (buffer->lock_count)
        buffer->lock_count--;
}

static bool send_change(struct frontend *frontend, struct render_buffer *buffer)
{
    for (uint32_t offset = buffer->changed_start; offset < buffer->changed_end;) {
        uint32_t size = MIN(buffer->changed_end - offset, (uint32_t)MAX_CHANGE_BYTES);
        struct staging_span span;

        if (!staging_take(frontend, size, 16, &span))
            return false;
        memcpy(span.mapped, buffer->copy + offset, size);
        COMMAND_APPEND(&frontend->stream, run_change, 0, 0,
                       (struct buffer_change){&buffer->gpu,
                                              {span.buffer, span.offset, offset, size, buffer->changed_drawn_bytes}});
        offset += size;
    }
    return true;
}

static bool is_bound(const struct frontend *frontend, const struct render_buffer *buffer)
{
    for (size_t i = 0; i < MAX_STREAMS; i++) {
        if (frontend->vertex_streams[i] == buffer)
            return true;
    }
    return frontend->indices == buffer;
}

void buffers_send_changes(struct frontend *frontend)
{
    struct list *changed = &frontend->changed_buffers;

    /* Sending may flush, and no buffer may leave the list under this loop. */
    frontend->keeps_destroyed = true;
    LIST_FOR_EACH (node, changed) {
        struct render_buffer *buffer = CONTAINER_OF(node, struct render_buffer, changed_link);

        /* A locked buffer can change at any moment, so each draw from it sends it again. */
        if ((buffer->lock_count && !is_bound(frontend, buffer)) || !send_change(frontend, buffer))
            continue;
        buffer->changed_drawn_bytes = buffer->lock_count > 0;
        if (!buffer->lock_count)
            list_remove(node);
    }
    frontend->keeps_destroyed = false;
}
