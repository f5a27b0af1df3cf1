/* Device memory, taken from the driver in large blocks and handed out in pieces. Any thread. */
#pragma once

#include "base/list.h"
#include "base/thread.h"
#include "vk/adapter.h"

#include <stdatomic.h>

enum vk_memory_use {
    VK_MEMORY_GPU,       /* Video memory; system memory once that has run out. */
    VK_MEMORY_STREAMING, /* Mapped and coherent: the CPU writes, the GPU reads. */
    VK_MEMORY_READABLE,  /* Mapped and coherent, and cached where possible: the CPU reads it too. */
};

/* Whom memory is for, which decides how far the allocator goes to find it. */
enum vk_memory_claim {
    /* The renderer's own work, whose failure no call could report. It may use up the reserve. */
    VK_CLAIM_WORK,
    /* A resource of the application's, which leaves the reserve alone. */
    VK_CLAIM_RESOURCE,
    /* The same, but only in video memory and within the driver's budget. A failure is not logged: the caller makes
     * room, or asks again with a lower claim. */
    VK_CLAIM_WITHIN_BUDGET,
};

struct vk_device;
struct vk_memory_block;

struct vk_memory {
    struct vk_memory_block *block;
    VkDeviceSize offset, size;
    /* For buffer memory. One buffer, good for every use, covers the whole block: this piece of it is at `offset`. */
    VkBuffer buffer;
    uint64_t buffer_id; /* Unlike the handle, never used again for another buffer. */
    void *mapped;       /* This piece's first byte; NULL for VK_MEMORY_GPU. */
};

struct vk_allocator {
    struct mutex lock;
    struct list blocks;
    uint64_t blocks_made;
    VkDeviceSize heap_bytes[VK_MAX_MEMORY_HEAPS]; /* What the blocks hold. */

    /* Memory that is held back once the application has much, so that its resources cannot take the last of it. */
    VkDeviceMemory reserve;
    atomic_bool has_used_reserve; /* It is set here, and cleared by whoever makes room. */
};

enum {
    VK_BUFFER_ALIGNMENT = 256, /* The most that a driver may ask of any buffer offset. */
};

/* Both for VK_CLAIM_WORK. An image gets video memory, and is bound to it. */
VkResult vk_memory_allocate_buffer(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                   struct vk_memory *memory);
VkResult vk_memory_allocate_image(struct vk_device *device, VkImage image, struct vk_memory *memory);

/* The same for any claim. Evictable images have blocks of their own, so that evicting them gives whole blocks back. */
VkResult vk_memory_claim_buffer(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                enum vk_memory_claim claim, struct vk_memory *memory);
VkResult vk_memory_claim_image(struct vk_device *device, VkImage image, enum vk_memory_claim claim, bool is_evictable,
                               struct vk_memory *memory);

/* Harmless on a zeroed `memory`. */
void vk_memory_free(struct vk_device *device, struct vk_memory *memory);

/* Returns the unused blocks and the reserve to the driver. */
void vk_memory_trim(struct vk_device *device);
