#include "swapchain/window/window_claim.h"

#include "base/list.h"

#include <stdlib.h>

struct window {
    /* Under `windows_lock`. */
    struct list node;
    HWND handle;
    uint32_t claims;

    atomic_uint flip_claims;

    struct mutex lock; /* Held while the swapchain is used. */
    const struct window_claim *owner;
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

bool window_claim(struct window_claim *claim, HWND handle, bool flips)
{
    struct window *window;

    mutex_lock(&windows_lock);
    window = find_or_add(handle);
    if (window) {
        window->claims++;
        atomic_fetch_add(&window->flip_claims, flips);
        *claim = (struct window_claim){window, handle, flips};
    }
    mutex_unlock(&windows_lock);
    return window != NULL;
}

void window_unclaim(struct window_claim *claim)
{
    struct window *window = claim->window;

    if (!window)
        return;
    mutex_lock(&window->lock);
    if (window->owner == claim) {
        wsi_swapchain_destroy(window->swapchain);
        window->swapchain = NULL;
        window->owner = NULL;
    }
    mutex_unlock(&window->lock);

    mutex_lock(&windows_lock);
    atomic_fetch_sub(&window->flip_claims, claim->flips);
    if (--window->claims == 0) {
        list_remove(&window->node);
        free(window);
    }
    mutex_unlock(&windows_lock);
    *claim = (struct window_claim){0};
}

static void paint(void *handle, const void *pixels, VkExtent2D extent)
{
    BITMAPINFO info = {{sizeof(info.bmiHeader), (LONG)extent.width, -(LONG)extent.height, 1, 32, BI_RGB}};
    HDC context = GetDC(handle);

    if (!context)
        return;
    SetDIBitsToDevice(context, 0, 0, extent.width, extent.height, 0, 0, 0, extent.height, pixels, &info,
                      DIB_RGB_COLORS);
    ReleaseDC(handle, context);
    /* Wine puts what GDI drew on the screen when a thread looks for messages. */
    PeekMessageW(&(MSG){0}, NULL, 0, 0, PM_NOREMOVE);
}

struct wsi_swapchain *window_lock(struct window_claim *claim, struct vk_device *device, uint64_t order)
{
    struct window *window = claim->window;
    bool is_outdated;

    if (!window || (!claim->flips && atomic_load(&window->flip_claims)))
        return NULL;
    mutex_lock(&window->lock);
    is_outdated = order && order < window->shown_order && !claim->flips;
    if (window->owner != claim && order && !is_outdated) {
        window->swapchain = wsi_swapchain_create(device, window->handle, paint, window->swapchain);
        window->owner = window->swapchain ? claim : NULL;
    }
    if (window->owner == claim && !is_outdated)
        return window->swapchain;
    mutex_unlock(&window->lock);
    return NULL;
}

void window_unlock(struct window_claim *claim, uint64_t shown_order)
{
    if (shown_order)
        claim->window->shown_order = shown_order;
    mutex_unlock(&claim->window->lock);
}
