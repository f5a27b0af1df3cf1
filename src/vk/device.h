/* A Vulkan device: its optional features, its queues and its timeline. Any thread. */
#pragma once

#include "base/thread.h"
#include "vk/adapter.h"
#include "vk/memory.h"
#include "vk/wsi/features.h"
#include "vk/wsi/direct_image.h"

#include <stdatomic.h>

/* Hold the lock around every call that takes the handle. */
struct vk_queue {
    VkQueue handle;
    struct mutex lock;
};

struct vk_device {
    const struct vk_adapter *adapter;
    VkDevice handle;
    struct VolkDeviceTable fn;

    /* Both are of adapter->queue_family, and they are one where the driver has no second queue. */
    struct vk_queue *render_queue, *present_queue;
    struct vk_queue queues[2];

    /* Counts the render queue's finished submissions. */
    VkSemaphore timeline;
    atomic_bool lost;

    struct vk_allocator allocator;
    struct wsi_direct_images direct_images;
    struct wsi_features wsi;
    VkDeviceSize host_import_alignment; /* 0 without VK_EXT_external_memory_host. */
    bool has_pipeline_library, has_custom_border_color, has_vertex_divisor, has_seamed_cubes, has_mirror_clamp;
};

VkResult vk_device_create(const struct vk_adapter *adapter, struct vk_device **created);

/* The device must be idle, and its objects destroyed. */
void vk_device_destroy(struct vk_device *device);

/* As vk_check; VK_ERROR_DEVICE_LOST also sets `lost`. */
VkResult vk_device_check(struct vk_device *device, VkResult result, const char *call);

/* The timeline's value. On a lost device all work counts as finished. */
uint64_t vk_device_completed(struct vk_device *device);

/* Waits for the timeline to reach `value`. A GPU that makes no progress for too long counts as lost: false. */
bool vk_device_wait(struct vk_device *device, uint64_t value);
