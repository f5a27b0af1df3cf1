/* A Vulkan device: its optional features, its queues and its timeline. Any thread. */
#pragma once

#include "base/thread.h"
#include "vk/adapter.h"
#include "vk/depth_bias_control.h"
#include "vk/memory.h"
#include "vk/queue.h"
#include "vk/wsi/features.h"
#include "vk/wsi/direct_image.h"

#include <stdatomic.h>

struct vk_device {
    const struct vk_adapter *adapter;
    VkDevice handle;
    struct VolkDeviceTable fn;

    /* `present_queue` is a second queue of the graphics family where the driver has one, and else the render queue.
     * In that case `compute_queue` is one of a compute family, if there is any. Otherwise it is NULL. */
    struct vk_queue *render_queue, *present_queue, *compute_queue;
    struct vk_queues queues;

    /* Counts the render queue's finished submissions. */
    VkSemaphore timeline;
    atomic_bool lost;

    struct vk_allocator allocator;
    struct wsi_direct_images direct_images;
    struct wsi_features wsi;
    VkDeviceSize host_import_alignment; /* 0 without VK_EXT_external_memory_host. */
    bool has_feedback_loop_layout;
    bool has_pipeline_library, has_custom_border_color, has_vertex_divisor, has_seamed_cubes, has_mirror_clamp;
    bool needs_border_swizzle; /* A sampler must be told the swizzle of the views that it is used with. */
    bool has_exact_depth_bias;
    PFN_vkCmdSetDepthBias2EXT set_depth_bias2; /* NULL unless the bias can be counted as for UNORM formats. */
};

VkResult vk_device_create(const struct vk_adapter *adapter, struct vk_device **created);

/* The same with what `guest` needs too. That may be NULL. */
VkResult vk_device_create_shared(const struct vk_adapter *adapter, const struct vk_guest *guest,
                                 struct vk_device **created);

/* The device must be idle, and its objects destroyed. */
void vk_device_destroy(struct vk_device *device);
