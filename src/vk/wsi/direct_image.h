/* Direct images: images of a swapchain that the renderer uses as back buffers, so that a present needs no copy.
 *
 *     the renderer acquires it -> draws -> the presenter presents it -> the display has it -> it is available again
 *
 * A frame that is cancelled, or shown by a blit, never leaves the renderer. This is the renderer's side, for the
 * render thread; image_pool.h has the presenter's.
 *
 * Before a swapchain is destroyed, its presenter asks for the images back and waits until they are released. The
 * render thread sees the request between commands. It waits for a presenter only in wsi_direct_image_wait, which the
 * request ends, so the two cannot wait for each other. */
#pragma once

#include "base/doorbell.h"
#include "base/list.h"
#include "vk/adapter.h"

struct vk_device;
struct wsi_pool;

enum direct_image_place {
    DIRECT_ON_DISPLAY, /* The display has it, and nobody may touch it. */
    DIRECT_RETURNING,  /* vkAcquireNextImageKHR has named it, but its fence may not have been signalled. */
    DIRECT_AVAILABLE,
};

struct wsi_direct_image {
    /* Constant. */
    struct wsi_pool *pool;
    VkImage image;

    /* Under the lock of wsi_direct_images. */
    enum direct_image_place place;
    VkFence returned;
    bool is_acquired;   /* By the renderer. */
    bool was_presented; /* Since the renderer last asked. It is then in VK_IMAGE_LAYOUT_PRESENT_SRC_KHR. */
};

/* What the renderer and the presenters of one device share. */
struct wsi_direct_images {
    struct mutex lock;
    struct condition changed;
    struct list pools;
    atomic_bool has_stopped;

    /* Grows each time a pool wants its images back. The doorbell is rung afterwards. */
    atomic_uint release_requests;
    struct doorbell render_doorbell;
};

/* An available image of the chain's swapchain that the renderer does not have yet, or NULL. */
struct wsi_direct_image *wsi_direct_image_acquire(struct vk_device *device, uintptr_t chain, VkFormat format,
                                                  VkExtent2D extent);

/* Any thread, once the GPU has finished the renderer's commands on the image. */
void wsi_direct_image_release(struct wsi_direct_image *direct);

/* Whether the image's presenter is waiting for its release. */
bool wsi_direct_image_is_wanted_back(const struct wsi_direct_image *direct);

/* Whether the renderer may use the image now. If so, `*was_presented` says whether the display has had it since the
 * last such answer. */
bool wsi_direct_image_is_available(struct wsi_direct_image *direct, bool *was_presented);

/* Waits until the image is available, for a second at most. wsi_direct_images_stop must have been called. */
void wsi_direct_image_wait(struct wsi_direct_image *direct);

/* From now on no image is acquired or presented directly, so one that is available stays so. */
void wsi_direct_images_stop(struct vk_device *device, const char *reason);
