/* Who presents to which window. Vulkan allows a window one swapchain, so the process's chains take turns with it.
 * Any thread. */
#pragma once

#include "vk/wsi/swapchain.h"

struct window;

/* One chain's share in a window. Zeroed, it has none. It must not move, and one thread uses it at a time. */
struct window_claim {
    struct window *window;
    HWND handle;
    bool flips;
};

/* While a claim that `flips` lasts, the others get no swapchain. False when out of memory. */
bool window_claim(struct window_claim *claim, HWND handle, bool flips);

/* Whether a claim that flips has the window, so that no blt-model present may show there. */
bool window_has_flip_chain(HWND handle);

/* The window's surface is to end with its swapchain, since it may hide what GDI draws. */
void window_keep_no_surface(HWND handle);

/* Destroys the swapchain if it is this claim's, and zeroes the claim. The claim that had the surface gets it back. */
void window_unclaim(struct window_claim *claim);

/* The claim's swapchain, which stays until window_unlock, or NULL with nothing to unlock. `order` is the place of the
 * frame that it is for among all the process's frames. It is made on `device` if need be, in place of another claim's,
 * unless `order` is 0. A frame that is older than the one in the window gets none, nor does any while another
 * claim's call to the driver is held up. */
struct wsi_swapchain *window_lock(struct window_claim *claim, struct vk_device *device, uint64_t order);

/* `shown_order` is 0 if no frame was presented. */
void window_unlock(struct window_claim *claim, uint64_t shown_order);
