/* GetFrontBufferData. In a window, the front buffer is whatever the screen shows, from any chain and from GDI. A frame
 * that has been presented counts as shown, though it may still be in a queue. */
#include "d3d9/present/chain.h"
#include "d3d9/present/surface_blit.h"
#include "d3d9/present/window_history.h"
#include "swapchain/window/gdi.h"

#include <stdlib.h>

/* The surface that `chain` last had Vulkan show in `window`. NULL if something else has been presented there since. */
static struct surface *shown_surface(struct swap_chain *chain, HWND window)
{
    if (!window || chain->vulkan_window != window || window_history_get(window).last_chain != chain)
        return NULL;
    return chain->fills_window == window ? chain->buffers.front : canvas_of(&chain->object.device->present, window);
}

/* Copies `area` of a window, or of the screen, into the corner of `pixels`. */
static void copy_from_gdi(HWND window, RECT area, const struct render_pixels *pixels)
{
    SIZE size = rect_size(area);
    uint32_t *read = gdi_read(window, area);

    for (size_t y = 0; read && y < (size_t)size.cy; y++)
        memcpy((char *)pixels->data + y * pixels->row_pitch, read + y * size.cx, sizeof(*read) * size.cx);
    free(read);
}

/* Stretches `picture` over `place` in the pixels of `destination`. */
static HRESULT read_into(struct surface *picture, RECT place, const struct surface *destination,
                         struct render_pixels pixels)
{
    RECT source = surface_rect(picture);

    if (!rect_clip_pair(&place, surface_rect(destination), &source))
        return D3D_OK;
    pixels.data = (char *)pixels.data + (size_t)place.top * pixels.row_pitch + place.left * sizeof(uint32_t);
    return surface_read_stretched(picture, source, rect_size(place), &pixels);
}

static HRESULT read_window_on_desktop(struct swap_chain *chain, const struct display *display,
                                      const struct surface *destination, const struct render_pixels *pixels)
{
    HWND window = chain->vulkan_window;
    struct surface *shown = shown_surface(chain, window);
    RECT place = {0};

    if (!shown)
        return D3D_OK;
    GetClientRect(window, &place);
    MapWindowPoints(window, NULL, (POINT *)&place, 2);
    OffsetRect(&place, -display->rect.left, -display->rect.top);
    return read_into(shown, place, destination, *pixels);
}

/* The desktop, with the newest frame in each of the device's windows. The asking chain's window comes last, on top. */
static HRESULT read_desktop(struct swap_chain *chain, const struct surface *destination,
                            const struct render_pixels *pixels)
{
    struct device *device = chain->object.device;
    struct display display;
    HRESULT result = D3D_OK;

    if (!display_find(device->creation.AdapterOrdinal, &display) ||
        (LONG)destination->width < rect_size(display.rect).cx || (LONG)destination->height < rect_size(display.rect).cy)
        return invalid_call("the surface is %ux%u, which is smaller than the screen", destination->width,
                            destination->height);
    copy_from_gdi(NULL, display.rect, pixels);
    LIST_FOR_EACH (node, &device->present.chains) {
        struct swap_chain *other = CONTAINER_OF(node, struct swap_chain, link);

        if (other != chain && SUCCEEDED(result) && IsWindowVisible(other->vulkan_window))
            result = read_window_on_desktop(other, &display, destination, pixels);
    }
    return FAILED(result) ? result : read_window_on_desktop(chain, &display, destination, pixels);
}

/* Games also pass a surface of the back buffer's size, and expect their window in it. */
static HRESULT read_window(struct swap_chain *chain, const struct surface *destination,
                           const struct render_pixels *pixels)
{
    HWND window = chain->parameters.hDeviceWindow;
    struct window_history history = window_history_get(window);
    RECT whole = surface_rect(destination), client = {0};

    LIST_FOR_EACH (node, &chain->object.device->present.chains) {
        struct surface *shown = shown_surface(CONTAINER_OF(node, struct swap_chain, link), window);

        if (shown)
            return read_into(shown, whole, destination, *pixels);
    }
    GetClientRect(window, &client);
    if (!history.last_chain || (history.last_chain == chain && !history.was_painted) || !EqualRect(&client, &whole))
        return read_into(chain->buffers.front, whole, destination, *pixels);
    /* Another device's frame is on the screen, and need not be where GDI keeps the window's pixels. */
    if (!history.was_painted)
        MapWindowPoints(window, NULL, (POINT *)&client, 2);
    copy_from_gdi(history.was_painted ? window : NULL, client, pixels);
    return D3D_OK;
}

static void make_opaque(const struct surface *surface, const struct render_pixels *pixels)
{
    for (size_t y = 0; y < surface->height; y++) {
        uint32_t *row = (uint32_t *)((char *)pixels->data + y * pixels->row_pitch);

        for (uint32_t x = 0; x < surface->width; x++)
            row[x] |= 0xff000000u;
    }
}

HRESULT chain_read_front(struct swap_chain *chain, struct surface *destination)
{
    struct surface *front = chain->buffers.front;
    struct render_pixels pixels;
    HRESULT result;

    if (!destination || destination->image->desc.format != D3DFMT_A8R8G8B8 ||
        destination->image->desc.pool == D3DPOOL_DEFAULT || destination->image->desc.pool == D3DPOOL_MANAGED)
        return invalid_call("the destination must be a surface of D3DFMT_A8R8G8B8 in system memory");
    if (FAILED(chain_state(chain, NULL)))
        return D3DERR_DEVICELOST;
    if (!surface_map(destination, &pixels))
        return out_of_memory("a surface's pixels");

    if (chain->parameters.Windowed && destination->width == front->width && destination->height == front->height)
        result = read_window(chain, destination, &pixels);
    else if (chain->parameters.Windowed)
        result = read_desktop(chain, destination, &pixels);
    else if (destination->width < front->width || destination->height < front->height)
        result = invalid_call("the surface is smaller than the screen");
    else
        result = read_into(front, surface_rect(front), destination, pixels);

    if (SUCCEEDED(result))
        make_opaque(destination, &pixels);
    surface_unmap(destination, SUCCEEDED(result));
    return result;
}
