/* What the files of this folder share. Render thread only. */
#pragma once

#include "render/transfer/image.h"

struct transfer {
    struct vk_device *device;
    struct vk_batches *batches;
    struct shader_blitter blitter;

    struct list spare_images;  /* Vulkan images that no render image has, oldest first. */
    struct list direct_images; /* Those, spare or not, that are images of a swapchain. */
    uint64_t present_count;
    uint32_t release_requests_seen;
};
