/* The images of a swapchain of which some serve the renderer as back buffers: see direct_image.h. The pool acquires
 * every image as soon as it can, since Vulkan does not let it choose. For the thread that has the swapchain. */
#pragma once

#include "vk/device.h"

enum {
    WSI_MAX_IMAGES = 24,
};

/* The Direct3D swap chain whose back buffers the direct images are. */
struct wsi_pool_owner {
    uintptr_t chain; /* As the renderer knows it. */
    /* Any thread: asks for a call of wsi_pool_refill. */
    void (*wake)(void *context);
    void *context;
};

struct wsi_pool {
    struct vk_device *device; /* NULL unless it is open. */
    VkSwapchainKHR swapchain;
    VkFormat format;
    VkExtent2D extent;
    struct wsi_pool_owner owner;
    VkFence spare_fence;
    bool is_suboptimal; /* What the last acquire said. */

    /* The first `direct_count` are for the renderer, and the rest for blits. */
    struct wsi_direct_image images[WSI_MAX_IMAGES];
    uint32_t image_count, direct_count;

    /* Under the lock of wsi_direct_images. */
    struct list link;
    atomic_bool is_closing;
};

/* The caller has filled in all but `spare_fence`, `link` and, of each image, all but its handle. wsi_pool_close must
 * follow, whatever the result. */
VkResult wsi_pool_open(struct wsi_pool *pool);

/* Asks the render thread for the direct images, waits until it has released them, and zeroes the pool. Harmless on one
 * that is zeroed. */
void wsi_pool_close(struct wsi_pool *pool);

/* Acquires the images that are free. */
VkResult wsi_pool_refill(struct wsi_pool *pool);

/* An image for a blit, which the caller will present. `*waited` is set if the display had them all. */
VkResult wsi_pool_take_target(struct wsi_pool *pool, int64_t until_ns, uint32_t *index, bool *waited);

/* True, with the image's index, if the caller is now to present `direct` itself. */
bool wsi_pool_begin_direct_present(struct wsi_pool *pool, struct wsi_direct_image *direct, uint32_t *index);

/* ---- For direct_image.c, under the lock of wsi_direct_images ---- */

bool wsi_pool_is_available(const struct wsi_pool *pool, struct wsi_direct_image *image);
