/* The driver's compiled pipelines, on disk, for drivers without pipeline libraries. There is one file for each program
 * and driver. It is only ever replaced whole, so processes can share it, and any fault with it just means compiling
 * again. */
#pragma once

#include "render/pipeline/compiler.h"
#include "vk/result.h"

struct disk_cache {
    struct vk_device *device;
    VkPipelineCache handle; /* VK_NULL_HANDLE if there is no cache. */
    char *path;
    struct job job;
    int64_t saved_ns;
    atomic_bool changed;
};

/* `cache` is zeroed. */
void disk_cache_open(struct disk_cache *cache, struct vk_device *device);

/* Render thread, after a compile: saves in the background now and then, since many programs never shut down. */
void disk_cache_note_change(struct disk_cache *cache, struct compiler *compiler);

/* Saves what has changed. That compiler must have stopped. */
void disk_cache_close(struct disk_cache *cache);
