/* Vertex and index buffers. The GPU never writes to one, so no lock has to wait for it.
 *
 * Locks see either the buffer's slice, which DISCARD exchanges for a new one, or a copy, whose changes go through
 * the staging ring before the next draw. A static buffer always has a copy. A dynamic one gets one when it is locked
 * with no promise about what earlier draws read, and loses it at the next DISCARD. */
#include "render/frontend/frontend.h"

enum {
    COPY_ALIGNMENT = 64,
    OVERRUN_BYTES = 64, /* Some programs write a little past the end. */
    MAX_CHANGE_BYTES = 8 << 20,
};

struct buffer_change {
    struct render_buffer *buffer;
    VkBuffer source;
    VkDeviceSize source_offset;
    uint32_t offset, size;
    bool changes_drawn_bytes;
};

struct buffer_rename {
    struct render_buffer *buffer;
    struct slice *slice;
};

/* ---- Render thread ---- */

static void run_change(struct render *render, const struct command *command)
{
    const struct buffer_change *change = command_payload(command);
    struct render_buffer *buffer = change->buffer;
    const struct vk_memory *memory = &buffer->slice->memory;
    struct batch *batch = render->batches.current;
    VkBufferCopy region = {change->source_offset, memory->offset + change->offset, change->size};
    struct recorder *recorder = &batch->early;

    if (!render->batches.recording)
        return;
    if ((change->changes_drawn_bytes && buffer->drawn_batch == batch->number) || buffer->main_batch == batch->number) {
        pass_interrupt(render, NULL);
        recorder = &batch->main;
        buffer->main_batch = batch->number;
    }
    render->fn->vkCmdCopyBuffer(recorder_begin_buffer_write(render, recorder, buffer->written_batch == batch->number),
                                change->source, memory->buffer, 1, &region);
    buffer->written_batch = batch->number;
    buffer->change_count++;
}

static void run_rename(struct render *render, const struct command *command)
{
    const struct buffer_rename *rename = command_payload(command);

    rename->buffer->slice = rename->slice;
    rename->buffer->drawn_batch = 0;
    render->state.dirty |= DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER;
}

static void retire_buffer(struct render *render, struct render_object *object)
{
    struct render_buffer *buffer = CONTAINER_OF(object, struct render_buffer, object);

    slice_defer(render, buffer->slice);
    free(buffer);
}

/* ---- The caller's thread ---- */

static enum vk_memory_use memory_use(enum render_buffer_use use)
{
    return use == BUFFER_STATIC ? VK_MEMORY_GPU : use == BUFFER_DYNAMIC ? VK_MEMORY_STREAMING : VK_MEMORY_READABLE;
}

static struct slice *create_slice(struct render *render, const struct render_buffer *buffer)
{
    return slice_create(render, (VkDeviceSize)buffer->size + OVERRUN_BYTES, memory_use(buffer->use));
}

static bool create_copy(struct render_buffer *buffer)
{
    buffer->copy_allocation = calloc(1, (size_t)buffer->size + OVERRUN_BYTES + COPY_ALIGNMENT);
    if (!buffer->copy_allocation)
        return false;
    buffer->copy = (char *)buffer->copy_allocation + -(uintptr_t)buffer->copy_allocation % COPY_ALIGNMENT;
    return true;
}

static void drop_copy(struct render *render, struct render_object *object)
{
    struct render_buffer *buffer = CONTAINER_OF(object, struct render_buffer, object);

    list_remove(&buffer->changed_link);
    free(buffer->copy_allocation);
    buffer->copy = buffer->copy_allocation = NULL;
}

struct render_buffer *render_buffer_create(struct render *render, uint32_t size, enum render_buffer_use use)
{
    struct render_buffer *buffer = size <= INT32_MAX ? calloc(1, sizeof(*buffer)) : NULL;

    if (!buffer)
        return NULL;
    buffer->object.forget = drop_copy;
    buffer->size = size;
    buffer->use = use;
    list_init(&buffer->changed_link);
    buffer->slice = buffer->newest_slice = create_slice(render, buffer);
    if (!buffer->slice || (use == BUFFER_STATIC && !create_copy(buffer))) {
        slice_destroy(render, buffer->slice);
        free(buffer);
        return NULL;
    }
    if (!buffer->copy)
        memset(buffer->slice->memory.mapped, 0, size);
    return buffer;
}

void render_buffer_destroy(struct render *render, struct render_buffer *buffer)
{
    render_object_destroy(render, &buffer->object, retire_buffer);
}

static void note_change(struct render *render, struct render_buffer *buffer, uint32_t start, uint32_t end)
{
    if (list_is_empty(&buffer->changed_link)) {
        list_append(&render->front.changed_buffers, &buffer->changed_link);
        buffer->changed_start = start;
        buffer->changed_end = end;
    }
    buffer->changed_start = MIN(buffer->changed_start, start);
    buffer->changed_end = MAX(buffer->changed_end, end);
}

void buffer_note_first_binding(struct render *render, struct render_buffer *buffer)
{
    buffer->ever_bound = true;
    buffer->draws_at_rename = render->front.draw_count;
    if (buffer->copy)
        note_change(render, buffer, 0, buffer->size);
}

static bool rename_slice(struct render *render, struct render_buffer *buffer)
{
    struct slice *old = buffer->newest_slice, *slice = create_slice(render, buffer);

    if (!slice)
        return false;
    if (buffer->copy)
        drop_copy(render, &buffer->object);
    buffer->newest_slice = slice;
    buffer->draws_at_rename = render->front.draw_count;
    STREAM_APPEND(&render->stream, run_rename, 0, 0, (struct buffer_rename){buffer, slice});
    slice_retire(render, old);
    return true;
}

/* Gives a dynamic buffer memory that the caller may write to as `flags` allow. */
static void prepare_dynamic(struct render *render, struct render_buffer *buffer, uint32_t flags)
{
    bool may_be_drawn = buffer->ever_bound && buffer->draws_at_rename != render->front.draw_count;

    /* An earlier lock's pointer must stay good. */
    if (!may_be_drawn || buffer->lock_count || (flags & (D3DLOCK_NOOVERWRITE | D3DLOCK_READONLY)))
        return;
    if ((flags & D3DLOCK_DISCARD) && rename_slice(render, buffer))
        return;
    if (buffer->copy)
        return;
    if (create_copy(buffer))
        memcpy(buffer->copy, buffer->newest_slice->memory.mapped, buffer->size);
    else
        render_finish(render);
}

void *render_buffer_lock(struct render *render, struct render_buffer *buffer, uint32_t offset, uint32_t size,
                         uint32_t flags)
{
    if (buffer->use != BUFFER_STATIC)
        prepare_dynamic(render, buffer, flags);
    buffer->lock_count++;
    if (!buffer->copy)
        return buffer->newest_slice->memory.mapped;

    /* Until its first binding nothing is sent, and then all of it. */
    if (buffer->ever_bound && !(flags & D3DLOCK_READONLY)) {
        bool whole = flags & D3DLOCK_DISCARD;

        note_change(render, buffer, whole ? 0 : offset, whole ? buffer->size : offset + size);
        buffer->changed_drawn_bytes |= !(flags & D3DLOCK_NOOVERWRITE);
    }
    return buffer->copy;
}

void render_buffer_unlock(struct render *render, struct render_buffer *buffer)
{
    if (buffer->lock_count)
        buffer->lock_count--;
}

static bool send_change(struct render *render, struct render_buffer *buffer)
{
    for (uint32_t offset = buffer->changed_start; offset < buffer->changed_end;) {
        uint32_t size = MIN(buffer->changed_end - offset, (uint32_t)MAX_CHANGE_BYTES);
        struct ring_span span;

        if (!staging_take(render, size, 16, &span))
            return false;
        memcpy(span.mapped, buffer->copy + offset, size);
        STREAM_APPEND(
            &render->stream, run_change, 0, 0,
            (struct buffer_change){buffer, span.buffer, span.offset, offset, size, buffer->changed_drawn_bytes});
        offset += size;
    }
    return true;
}

static bool is_bound(const struct front *front, const struct render_buffer *buffer)
{
    for (size_t i = 0; i < MAX_STREAMS; i++) {
        if (front->streams[i] == buffer)
            return true;
    }
    return front->indices == buffer;
}

void buffers_send_changes(struct render *render)
{
    struct list *changed = &render->front.changed_buffers;

    /* Sending may flush, and no buffer may leave the list under this loop. */
    render->front.holding_destroyed = true;
    LIST_FOR_EACH (node, changed) {
        struct render_buffer *buffer = CONTAINER_OF(node, struct render_buffer, changed_link);

        /* A locked buffer can change at any moment, so each draw from it sends it again. */
        if ((buffer->lock_count && !is_bound(&render->front, buffer)) || !send_change(render, buffer))
            continue;
        buffer->changed_drawn_bytes = buffer->lock_count > 0;
        if (!buffer->lock_count)
            list_remove(node);
    }
    render->front.holding_destroyed = false;
}
