#include "render/frontend/staging.h"

#include "render/frontend/submission.h"

static bool take_from_page(struct ring *ring, size_t size, uint32_t alignment, struct staging_span *span)
{
    const struct vk_memory *page = &ring->page->memory;
    uint32_t offset = (uint32_t)page->offset + ring->used;
    uint32_t start = ring->used + (alignment - offset % alignment) % alignment;

    if (start + (uint64_t)size > page->size)
        return false;
    ring->used = start + (uint32_t)size;
    *span = (struct staging_span){page->buffer, page->offset + start, (char *)page->mapped + start,
                                  (uint32_t)(page->offset + page->size)};
    return true;
}

bool staging_take(struct frontend *frontend, size_t size, uint32_t alignment, struct staging_span *span)
{
    struct ring *ring = &frontend->staging;
    struct vk_slice *full = ring->page;
    uint64_t page_size = MAX((uint64_t)size + alignment, RING_PAGE_BYTES);

    if (LIKELY(full && take_from_page(ring, size, alignment, span)))
        return true;
    if (page_size > INT32_MAX)
        return false;
    *ring = (struct ring){0};
    if (full)
        frontend_retire_slice(frontend, full);
    ring->page = frontend_create_slice(frontend, page_size, VK_MEMORY_STREAMING);
    return ring->page && take_from_page(ring, size, alignment, span);
}
