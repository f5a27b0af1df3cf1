/* Buffer memory inside the renderer: slices, the rings that carve them up, and vertex and index buffers. */
#pragma once

#include "vk/batch.h"
#include "render/object.h"
#include "render/resource.h"

/* A piece of buffer memory that can wait in a batch's garbage. */
struct slice {
    struct garbage garbage;
    struct vk_memory memory;
    bool in_transit; /* Counted in render.bytes_in_transit. */
};

/* Both on any thread. NULL when out of memory. */
struct slice *slice_create(struct render *render, VkDeviceSize size, enum vk_memory_use use);
void slice_destroy(struct render *render, struct slice *slice);

/* Render thread: destroys the slice once the GPU has finished the commands so far. */
void slice_defer(struct render *render, struct slice *slice);

/* The same for the caller's thread, which waits here if too much memory is on its way. */
void slice_retire(struct render *render, struct slice *slice);

/* Mapped memory for data that the GPU reads once, served from the front of a page. */
struct ring {
    struct slice *page;
    uint32_t used;
};

enum {
    RING_PAGE_BYTES = 1 << 20,
};

/* A place in a ring. */
struct ring_span {
    VkBuffer buffer;
    VkDeviceSize offset;
    void *mapped;
    uint32_t page_end; /* As an offset into `buffer`. */
};

/* The caller's thread: room for one command, which must be appended before the next call. `alignment` is any
 * number, and applies to the span's offset. False when out of memory. */
bool staging_take(struct render *render, size_t size, uint32_t alignment, struct ring_span *span);

struct render_buffer {
    /* The render thread's. */
    struct slice *slice;
    uint64_t drawn_batch, written_batch, change_count;
    uint64_t main_batch; /* The last whose main recorder wrote to it. */

    /* Constant. */
    uint32_t size;
    struct render_object object;
    char apart[CACHE_LINE_BYTES];

    /* The caller's. */
    enum render_buffer_use use;
    struct slice *newest_slice;
    uint64_t draws_at_rename;
    bool ever_bound;
    uint32_t lock_count;
    void *copy_allocation;
    char *copy; /* What locks see, unless they see the slice. */
    struct list changed_link;
    uint32_t changed_start, changed_end;
    bool changed_drawn_bytes; /* A lock did not promise to leave alone what draws have used. */
};

/* The caller's thread, before a draw: sends the changes in front.changed_buffers. */
void buffers_send_changes(struct render *render);

/* The caller's thread, when a buffer that is not `ever_bound` is bound. */
void buffer_note_first_binding(struct render *render, struct render_buffer *buffer);
