#include "d3d9/present/gdi_present.h"

#include "base/clock.h"
#include "d3d9/present/surface_blit.h"
#include "d3d9/present/window_history.h"
#include "swapchain/window/gdi.h"
#include "swapchain/window/window_claim.h"

#include <stdlib.h>

/* The longest wait for the frames that were queued before. */
#define QUEUE_LIMIT_NS NS_PER_SECOND

enum {
    /* Making a swapchain is slow, so a window goes back to Vulkan only after this many whole presents in a row. */
    WHOLE_PRESENTS_BEFORE_VULKAN = 60,
};

static bool leaves_part_of_window(const struct blt *blt)
{
    const RECT *destination = blt->destination;
    RECT client;

    return destination && GetClientRect(blt->window, &client) && !IsRectEmpty(&client) &&
           (destination->left > 0 || destination->top > 0 || destination->right < client.right ||
            destination->bottom < client.bottom);
}

bool gdi_present_is_needed(const struct swap_chain *chain, const struct blt *blt)
{
    return chain->parameters.Windowed && !chain_is_flip_model(chain) && blt->window &&
           (leaves_part_of_window(blt) || window_history_get(blt->window).gdi_presents_left) &&
           !window_has_flip_chain(blt->window);
}

/* The caller frees the result, which is NULL after a failure. */
static void *read_front(struct swap_chain *chain, RECT source, SIZE size)
{
    struct render_pixels pixels = {.row_pitch = sizeof(uint32_t) * size.cx};

    pixels.data = malloc((size_t)pixels.row_pitch * size.cy);
    if (!pixels.data) {
        log_error("no memory for a present through GDI");
    } else if (FAILED(surface_read_stretched(chain->buffers.front, source, size, &pixels))) {
        free(pixels.data);
        return NULL;
    }
    return pixels.data;
}

/* Ends the swapchain that `owner` has on the window, and leaves GDI with the picture that it showed. */
static void take_from_vulkan(struct swap_chain *owner, HWND window)
{
    void *picture = NULL;
    RECT client = {0};

    render_flush(owner->object.device->render);
    presenter_wait_for_id(owner->presenter, presenter_status(owner->presenter).last_id,
                          clock_now_ns() + QUEUE_LIMIT_NS);
    GetClientRect(window, &client);
    if (!IsRectEmpty(&client) && (owner->fills_window != window || gdi_is_shown(window)))
        picture = gdi_read(window, client);
    else if (!IsRectEmpty(&client))
        picture = read_front(owner, surface_rect(owner->buffers.front), rect_size(client));

    owner->vulkan_window = owner->fills_window = NULL;
    window_keep_no_surface(window);
    chain_close_output(&owner->object);
    if (owner->is_abandoned)
        chain_reopen_output(&owner->object);
    if (picture)
        gdi_paint(window, client, picture);
    free(picture);
}

void gdi_present_prepare(struct swap_chain *chain, HWND window)
{
    struct window_history history = window_history_get(window);

    LIST_FOR_EACH (node, &chain->object.device->present.chains) {
        struct swap_chain *other = CONTAINER_OF(node, struct swap_chain, link);

        if (other->vulkan_window == window || (other == history.last_chain && !history.was_painted))
            take_from_vulkan(other, window);
    }
}

void gdi_present(struct swap_chain *chain, const struct blt *blt)
{
    struct window_history history = window_history_get(blt->window);
    RECT whole = surface_rect(chain->buffers.front), client = {0};
    RECT source = blt->source ? *blt->source : whole, destination;
    void *pixels;

    if (!history.was_painted)
        log_info("a present covers a part of its window only, so that window's frames are painted with GDI");
    history.last_chain = chain;
    history.was_painted = true;
    history.gdi_presents_left =
        leaves_part_of_window(blt) ? WHOLE_PRESENTS_BEFORE_VULKAN : MAX(history.gdi_presents_left, 1u) - 1;
    window_history_set(&history);

    chain->fills_window = NULL;
    chain_rotate_buffers(chain);
    GetClientRect(blt->window, &client);
    destination = blt->destination ? *blt->destination : client;
    if (!rect_clip_pair(&source, whole, &destination) || !rect_clip_pair(&destination, client, &source))
        return;
    pixels = read_front(chain, source, rect_size(destination));
    if (pixels)
        gdi_paint(blt->window, destination, pixels);
    free(pixels);
}
