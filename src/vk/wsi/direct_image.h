/* A swapchain's images, lent to the renderer as back buffers, so that a present needs no copy.
 *
 *     the renderer takes it -> draws -> the presenter spends it -> the display has it -> it is acquired again
 *
 * A frame that is cancelled, or shown by a blit, never leaves the renderer. This is the renderer's side, for its
 * thread; pool.h has the presenter's. */
#pragma once

#include "base/list.h"
#include "base/thread.h"
#include "vk/adapter.h"

#include <stdatomic.h>

struct vk_device;
struct wsi_pool;

enum loan_place {
    LOAN_AWAY,     /* The display has it, and nobody may touch it. */
    LOAN_ARRIVING, /* It is acquired, and its fence may not have been signalled. */
    LOAN_HERE,
};

struct wsi_loan {
    /* Constant. */
    struct wsi_pool *pool;
    VkImage image;

    /* Under the lending's lock. */
    enum loan_place place;
    VkFence arrival;
    bool is_taken;
    bool was_spent; /* Since the renderer last asked. It is then in VK_IMAGE_LAYOUT_PRESENT_SRC_KHR. */
};

/* One for each device. */
struct wsi_lending {
    struct mutex lock;
    struct condition changed;
    struct list pools;
    atomic_bool has_stopped;

    /* Called on a presenter's thread, before the pool's images are destroyed. The renderer moves what they hold
     * elsewhere, and returns once the GPU has finished with them. */
    void (*give_back)(void *renderer, const struct wsi_pool *pool);
    void *renderer;
};

/* An image that the chain's swapchain has not lent yet and that is here, or NULL. It is the renderer's until
 * `give_back`. */
struct wsi_loan *wsi_loan_take(struct vk_device *device, uintptr_t chain, VkFormat format, VkExtent2D extent);

/* Whether the renderer may use the image now. If so, `*was_spent` says whether the display has had it since the
 * last such answer. */
bool wsi_loan_is_here(struct wsi_loan *loan, bool *was_spent);

/* Waits until the image is here, for a second at most. Lending must have stopped. */
void wsi_loan_recall(struct wsi_loan *loan);

/* From now on nothing is lent or spent, so an image that is here stays here. */
void wsi_lending_stop(struct vk_device *device, const char *reason);
