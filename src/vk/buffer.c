/* Slices of buffer memory, and the staging ring. */
#include "render/frontend/frontend.h"

#define FLUSH_BYTES ((size_t)16 << 20)
#define MAX_BYTES_IN_TRANSIT ((size_t)(sizeof(void *) == 4 ? 64 : 192) << 20)

struct slice *slice_create(struct render *render, VkDeviceSize size, enum vk_memory_use use)
{
    struct slice *slice = malloc(sizeof(*slice));

    if (!slice || vk_memory_allocate_buffer(render->device, size, use, &slice->memory) != VK_SUCCESS) {
        free(slice);
        return NULL;
    }
    slice->in_transit = false;
    return slice;
}

void slice_destroy(struct render *render, struct slice *slice)
{
    if (!slice)
        return;
    if (slice->in_transit)
        atomic_fetch_sub_explicit(&render->bytes_in_transit, (size_t)slice->memory.size, memory_order_relaxed);
    vk_memory_free(render->device, &slice->memory);
    free(slice);
}

static void release_slice(struct render *render, struct garbage *garbage)
{
    slice_destroy(render, CONTAINER_OF(garbage, struct slice, garbage));
}

void slice_defer(struct render *render, struct slice *slice)
{
    batch_defer(render, &slice->garbage, release_slice);
}

static void run_retire(struct render *render, const struct command *command)
{
    slice_defer(render, command_pointer(command));
}

void slice_retire(struct render *render, struct slice *slice)
{
    size_t size = (size_t)slice->memory.size;
    size_t earlier = atomic_fetch_add_explicit(&render->bytes_in_transit, size, memory_order_relaxed);

    slice->in_transit = true;
    stream_append_pointer(&render->stream, run_retire, 0, 0, slice);
    render->front.unflushed_bytes += size;
    if (earlier > MAX_BYTES_IN_TRANSIT)
        render_finish(render);
    else if (render->front.unflushed_bytes > FLUSH_BYTES)
        render_flush(render);
}

static bool ring_take(struct ring *ring, size_t size, uint32_t alignment, struct ring_span *span)
{
    const struct vk_memory *page = &ring->page->memory;
    uint32_t offset = (uint32_t)page->offset + ring->used;
    uint32_t start = ring->used + (alignment - offset % alignment) % alignment;

    if (start + (uint64_t)size > page->size)
        return false;
    ring->used = start + (uint32_t)size;
    *span = (struct ring_span){page->buffer, page->offset + start, (char *)page->mapped + start,
                               (uint32_t)(page->offset + page->size)};
    return true;
}

bool staging_take(struct render *render, size_t size, uint32_t alignment, struct ring_span *span)
{
    struct ring *ring = &render->front.staging;
    struct slice *full = ring->page;
    uint64_t page_size = MAX((uint64_t)size + alignment, RING_PAGE_BYTES);

    if (LIKELY(full && ring_take(ring, size, alignment, span)))
        return true;
    if (page_size > INT32_MAX)
        return false;
    *ring = (struct ring){0};
    if (full)
        slice_retire(render, full);
    ring->page = slice_create(render, page_size, VK_MEMORY_STREAMING);
    if (!ring->page) {
        render_finish(render);
        ring->page = slice_create(render, page_size, VK_MEMORY_STREAMING);
    }
    return ring->page && ring_take(ring, size, alignment, span);
}
