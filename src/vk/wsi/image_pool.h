/* The images of a swapchain that lends some of them to the renderer: see loan.h. It acquires every image as soon as
 * it can, since Vulkan does not let it choose. For the thread that has the swapchain. */
#pragma once

#include "vk/device.h"

enum {
    WSI_MAX_IMAGES = 24,
};

struct wsi_borrower {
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
    struct wsi_borrower borrower;
    VkFence spare_fence;

    /* The first `loan_count` are for the renderer, and the rest for blits. */
    struct wsi_loan images[WSI_MAX_IMAGES];
    uint32_t image_count, loan_count;

    /* Under the lending's lock. */
    struct list link;
    bool is_closing;
};

/* The caller has filled in all but `spare_fence`, `link` and, of each image, all but its handle. wsi_pool_close must
 * follow, whatever the result. */
VkResult wsi_pool_open(struct wsi_pool *pool);

/* Takes the loans back, and zeroes the pool. Harmless on one that is zeroed. */
void wsi_pool_close(struct wsi_pool *pool);

/* Acquires the images that are free. */
VkResult wsi_pool_refill(struct wsi_pool *pool);

/* An image for a blit, which the caller will present. `*waited` is set if the display had them all. */
VkResult wsi_pool_take_target(struct wsi_pool *pool, int64_t until_ns, uint32_t *index, bool *waited);

/* True, with the image's index, if the caller is now to present `loan` itself. */
bool wsi_pool_spend(struct wsi_pool *pool, struct wsi_loan *loan, uint32_t *index);

/* ---- For loan.c, under the lending's lock ---- */

bool wsi_pool_has_here(const struct wsi_pool *pool, struct wsi_loan *image);
