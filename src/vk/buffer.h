/* Buffer memory: slices of it, the rings that carve slices up, and the buffers that draws read. */
#pragma once

#include "vk/batch.h"

/* A piece of buffer memory that can wait in a batch's garbage. */
struct vk_slice {
    struct vk_garbage garbage;
    struct vk_memory memory;
};

/* All on any thread. The first is for VK_CLAIM_WORK. NULL means out of memory, and is harmless to destroy. */
struct vk_slice *vk_slice_create(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use);
struct vk_slice *vk_slice_claim(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                enum vk_memory_claim claim);
void vk_slice_destroy(struct vk_device *device, struct vk_slice *slice);

/* Render thread: destroys the slice once the GPU has finished the commands so far. */
void vk_slice_defer(struct vk_batches *batches, struct vk_slice *slice);

/* Mapped memory for data that the GPU reads once, served from the front of a page. */
struct ring {
    struct vk_slice *page;
    uint32_t used;
};

enum {
    RING_PAGE_BYTES = 1 << 20,
};

/* A vertex or index buffer, as the render thread sees it. */
struct gpu_buffer {
    struct vk_slice *slice;
    uint32_t size;
    uint64_t change_count;
    /* The last batches that drew from it, that copied to it, and that did so in their main recorder. */
    uint64_t drawn_batch, written_batch, main_batch;
};

struct buffer_upload {
    VkBuffer source;
    VkDeviceSize source_offset;
    uint32_t offset, size;
    bool changes_drawn_bytes; /* Earlier draws may have read the range. */
};

/* Render thread. It interrupts the pass only if it has to come after a draw of this batch. */
void gpu_buffer_upload(struct vk_batches *batches, struct gpu_buffer *buffer, const struct buffer_upload *upload);
