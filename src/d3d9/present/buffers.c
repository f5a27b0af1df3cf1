/* A chain's images: how they rotate, and which of them Vulkan is to show. */
#include "d3d9/present/chain.h"

#include "d3d9/present/surface_blit.h"
#include "d3d9/present/window_history.h"

HRESULT buffers_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct chain_buffers *buffers)
{
    struct image_desc desc = {
        .format = parameters->BackBufferFormat,
        .usage = D3DUSAGE_RENDERTARGET,
        .width = parameters->BackBufferWidth,
        .height = parameters->BackBufferHeight,
        .multisample = parameters->MultiSampleType,
        .quality = parameters->MultiSampleQuality,
        .lockable = parameters->Flags & D3DPRESENTFLAG_LOCKABLE_BACKBUFFER,
    };
    const struct format *format = format_find(desc.format);
    HRESULT result;

    *buffers = (struct chain_buffers){0};
    if (!format || (format->flags & FORMAT_NULL))
        return invalid_call("a back buffer cannot have format %#x", desc.format);
    result = surface_create_hidden(device, desc.format, desc.width, desc.height, &buffers->front);
    while (SUCCEEDED(result) && buffers->count < parameters->BackBufferCount) {
        result = surface_create_implicit(device, &desc, NULL, &buffers->back[buffers->count]);
        buffers->count += SUCCEEDED(result);
    }
    if (FAILED(result))
        buffers_destroy(buffers);
    return result;
}

void buffers_set_container(const struct chain_buffers *buffers, struct object *container)
{
    for (uint32_t i = 0; i < buffers->count; i++)
        buffers->back[i]->object.container = container;
}

void buffers_destroy(struct chain_buffers *buffers)
{
    buffers_set_container(buffers, NULL);
    for (uint32_t i = 0; i < buffers->count; i++)
        object_let_go(buffers->back[i]);
    object_let_go(buffers->front);
    *buffers = (struct chain_buffers){0};
}

void chain_rotate_buffers(struct swap_chain *chain)
{
    const struct chain_buffers *buffers = &chain->buffers;
    struct render *render = chain->object.device->render;
    struct surface *first = buffers->back[0];
    D3DSWAPEFFECT effect = chain->parameters.SwapEffect;
    const bool keeps_picture = buffers->count == 1 && (effect == D3DSWAPEFFECT_COPY || effect == D3DSWAPEFFECT_DISCARD);

    twin_resolve(first->image);
    if (!keeps_picture)
        twin_abandon(first->image);
    if (first->image->samples > 1)
        surface_stretch(first, surface_rect(first), buffers->front, surface_rect(first));
    else if (keeps_picture)
        render_image_share(render, buffers->front->image->gpu, first->image->gpu);
    else
        render_image_swap(render, buffers->front->image->gpu, first->image->gpu);
    for (uint32_t i = 1; i < buffers->count; i++)
        render_image_swap(render, buffers->back[i - 1]->image->gpu, buffers->back[i]->image->gpu);
}

/* ---- Parts of a window ---- */

static struct canvas *find_canvas(struct present_state *present, HWND window)
{
    struct canvas *canvas = present->canvases;

    while (canvas < present->canvases + PRESENT_MAX_CANVASES - 1 && canvas->window != window)
        canvas++;
    return canvas;
}

struct surface *canvas_of(struct present_state *present, HWND window)
{
    const struct canvas *canvas = find_canvas(present, window);

    return canvas->window == window ? canvas->surface : NULL;
}

/* The window's canvas at the size of `client`, with what it held before. NULL when out of memory. */
static struct surface *get_canvas(struct swap_chain *chain, HWND window, RECT client)
{
    struct device *device = chain->object.device;
    struct canvas *canvases = device->present.canvases, *slot = find_canvas(&device->present, window);
    struct surface *old = slot->surface, *surface = slot->window == window ? old : NULL;
    RECT kept = surface ? surface_rect(surface) : (RECT){0};

    if (!EqualRect(&kept, &client)) {
        if (FAILED(surface_create_hidden(device, chain->parameters.BackBufferFormat, (uint32_t)client.right,
                                         (uint32_t)client.bottom, &surface)))
            return NULL;
        if (old && IntersectRect(&kept, &kept, &client))
            surface_stretch(old, kept, surface, kept);
        object_let_go(old);
    }
    memmove(canvases + 1, canvases, (size_t)(slot - canvases) * sizeof(*canvases));
    canvases[0] = (struct canvas){window, surface};
    return surface;
}

void canvases_destroy(struct present_state *present)
{
    for (size_t i = 0; i < PRESENT_MAX_CANVASES; i++)
        object_let_go(present->canvases[i].surface);
    memset(present->canvases, 0, sizeof(present->canvases));
}

/* The chain whose front buffer was all that `window` showed. It is so no longer. */
static struct swap_chain *take_window(struct present_state *present, HWND window)
{
    LIST_FOR_EACH (node, &present->chains) {
        struct swap_chain *chain = CONTAINER_OF(node, struct swap_chain, link);

        if (chain->fills_window == window) {
            chain->fills_window = NULL;
            return chain;
        }
    }
    return NULL;
}

struct render_image *chain_flip_buffers(struct swap_chain *chain, const struct blt *blt)
{
    struct swap_chain *before = take_window(&chain->object.device->present, blt->window);
    struct surface *front = chain->buffers.front, *canvas = NULL;
    RECT whole = surface_rect(front), source = blt->source ? *blt->source : whole, client = {0}, destination;

    /* A fullscreen window has the size of the mode, whatever the picture is then scaled to. */
    if (!chain->parameters.Windowed)
        client = whole;
    else if (blt->source || blt->destination)
        GetClientRect(blt->window, &client);
    destination = blt->destination ? *blt->destination : client;
    if (!IsRectEmpty(&client) && (!EqualRect(&source, &whole) || !EqualRect(&destination, &client)))
        canvas = get_canvas(chain, blt->window, client);
    if (canvas && before)
        surface_stretch(before->buffers.front, surface_rect(before->buffers.front), canvas, client);

    chain_rotate_buffers(chain);
    window_history_set(&(struct window_history){blt->window, chain});
    chain->vulkan_window = blt->window;
    chain->fills_window = canvas ? NULL : blt->window;
    if (canvas && rect_clip_pair(&source, whole, &destination) && rect_clip_pair(&destination, client, &source))
        surface_stretch(front, source, canvas, destination);
    return (canvas ? canvas : front)->image->gpu;
}
