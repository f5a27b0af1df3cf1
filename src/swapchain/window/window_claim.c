#include "swapchain/window/window_claim.h"

#include "base/list.h"
#include "base/wait.h"
#include "swapchain/window/gdi.h"

#include <stdlib.h>

/* All under `windows_lock`, but for what belongs to the user. */
struct window {
    struct list node;
    HWND handle;
    uint32_t claims, flip_claims;

    /* The claim that is using the swapchain, or NULL. Its device is alive meanwhile. */
    const struct window_claim *user;
    struct vk_device *users_device;
    struct condition is_free;

    /* The claim whose swapchain it is. Only the user changes these. */
    const struct window_claim *owner;
    struct vk_device *owners_device;

    /* The claim that the owner took the swapchain from, while it lasts. It gets the window's surface back. */
    const struct window_claim *heir;
    struct vk_device *heirs_device;

    /* The user's. */
    struct wsi_swapchain *swapchain;
    uint64_t shown_order;
};

static struct mutex windows_lock = MUTEX_INITIALIZER;
static struct list windows = {&windows, &windows};

static struct window *find_or_add(HWND handle)
{
    struct window *window;

    LIST_FOR_EACH (node, &windows) {
        window = CONTAINER_OF(node, struct window, node);
        if (window->handle == handle)
            return window;
    }
    window = calloc(1, sizeof(*window));
    if (window) {
        window->handle = handle;
        list_append(&windows, &window->node);
    }
    return window;
}

/* These two are called with the lock. */
static bool join(struct window_claim *claim, HWND handle, bool flips)
{
    struct window *window = find_or_add(handle);

    if (!window)
        return false;
    window->claims++;
    window->flip_claims += flips;
    *claim = (struct window_claim){window, handle, flips};
    return true;
}

static void leave(struct window_claim *claim)
{
    struct window *window = claim->window;

    window->flip_claims -= claim->flips;
    if (window->heir == claim)
        window->heir = NULL;
    if (--window->claims == 0) {
        list_remove(&window->node);
        free(window);
    }
    *claim = (struct window_claim){0};
}

bool window_claim(struct window_claim *claim, HWND handle, bool flips)
{
    bool joined;

    mutex_lock(&windows_lock);
    joined = join(claim, handle, flips);
    mutex_unlock(&windows_lock);
    return joined;
}

static void end_use(struct window *window)
{
    window->user = NULL;
    condition_wake_all(&window->is_free);
}

static void paint(void *handle, const void *pixels, VkExtent2D extent)
{
    gdi_paint(handle, (RECT){0, 0, (LONG)extent.width, (LONG)extent.height}, pixels);
}

/* Called with the lock, by the owner. When a surface goes, Wine paints the window's background, and may do so over the
 * next frame. So the surface stays if a claim is waiting for it, as a game's is while a film plays on another device.
 */
static void give_up_swapchain(struct window *window)
{
    struct vk_device *heirs_device = window->heir ? window->heirs_device : NULL;
    struct wsi_swapchain *next = NULL;

    window->user = window->owner;
    window->users_device = window->owners_device;
    if (heirs_device) {
        window->owner = window->heir;
        window->owners_device = heirs_device;
        window->heir = NULL;
    }
    mutex_unlock(&windows_lock);
    if (heirs_device)
        next = wsi_swapchain_create(heirs_device, window->handle, paint, window->swapchain);
    else
        wsi_swapchain_destroy(window->swapchain);
    mutex_lock(&windows_lock);
    window->swapchain = next;
    if (!next)
        window->owner = NULL;
    end_use(window);
}

void window_unclaim(struct window_claim *claim)
{
    struct window *window = claim->window;

    if (!window)
        return;
    mutex_lock(&windows_lock);
    /* Another claim is taking over, and is about to destroy this one's swapchain. */
    while (window->owner == claim && window->user && wait_on(&window->is_free, &windows_lock))
        continue;
    if (window->owner == claim)
        give_up_swapchain(window);
    leave(claim);
    mutex_unlock(&windows_lock);
}

void window_keep_no_surface(HWND handle)
{
    mutex_lock(&windows_lock);
    LIST_FOR_EACH (node, &windows) {
        struct window *window = CONTAINER_OF(node, struct window, node);

        if (window->handle == handle)
            window->heir = NULL;
    }
    mutex_unlock(&windows_lock);
}

bool window_has_flip_chain(HWND handle)
{
    bool has_one = false;

    mutex_lock(&windows_lock);
    LIST_FOR_EACH (node, &windows) {
        const struct window *window = CONTAINER_OF(node, struct window, node);

        has_one |= window->handle == handle && window->flip_claims;
    }
    mutex_unlock(&windows_lock);
    return has_one;
}

/* A claim that is stuck in the driver keeps the record, with its swapchain, and the others begin a new one. */
static bool start_afresh(struct window_claim *claim)
{
    struct window_claim old = *claim;

    list_remove(&old.window->node);
    old.window->heir = NULL;
    if (!join(claim, old.handle, old.flips))
        return false;
    leave(&old);
    return true;
}

/* Called with the lock. False if the window is not to be had for now. */
static bool wait_until_free(struct window_claim *claim)
{
    for (;;) {
        struct window *window = claim->window;
        bool is_left_behind = list_is_empty(&window->node);
        enum driver_state state = window->user ? vk_device_judge(window->users_device) : DRIVER_WORKING;

        if ((state == DRIVER_STUCK || is_left_behind) && window->owner != claim) {
            if (!start_afresh(claim))
                return false;
        } else if (!window->user) {
            return true;
        } else if (state != DRIVER_WORKING || !wait_on(&window->is_free, &windows_lock)) {
            return false;
        }
    }
}

static bool may_use(const struct window_claim *claim, uint64_t order)
{
    const struct window *window = claim->window;

    if (!claim->flips && (window->flip_claims || (order && order < window->shown_order)))
        return false;
    return window->owner == claim || order;
}

struct wsi_swapchain *window_lock(struct window_claim *claim, struct vk_device *device, uint64_t order)
{
    struct wsi_swapchain *swapchain = NULL;
    struct window *window;

    if (!claim->window)
        return NULL;
    mutex_lock(&windows_lock);
    if (wait_until_free(claim) && may_use(claim, order)) {
        window = claim->window;
        window->user = claim;
        window->users_device = device;
        if (window->owner != claim) {
            mutex_unlock(&windows_lock);
            window->swapchain = wsi_swapchain_create(device, window->handle, paint, window->swapchain);
            mutex_lock(&windows_lock);
            window->heir = window->owner;
            window->heirs_device = window->owners_device;
            window->owner = window->swapchain ? claim : NULL;
            window->owners_device = device;
            condition_wake_all(&window->is_free);
        }
        swapchain = window->swapchain;
        if (!swapchain)
            end_use(window);
    }
    mutex_unlock(&windows_lock);
    return swapchain;
}

void window_unlock(struct window_claim *claim, uint64_t shown_order)
{
    mutex_lock(&windows_lock);
    if (shown_order)
        claim->window->shown_order = shown_order;
    end_use(claim->window);
    mutex_unlock(&windows_lock);
}
