/* Binding and clearing render targets and depth buffers. No state block saves these bindings. */
#include "d3d9/device/targets.h"

#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

static void bind_target(struct device *device, uint32_t index, struct surface *surface)
{
    struct surface *old = device->targets[index];

    if (surface == old)
        return;
    object_hold(surface);
    device->targets[index] = surface;
    render_set_target(device->render, index, resources_bind_target(&device->resources, surface));
    object_let_go(old);
}

static void bind_depth_stencil(struct device *device, struct surface *surface)
{
    struct surface *old = device->depth_stencil;

    if (surface == old)
        return;
    object_hold(surface);
    device->depth_stencil = surface;
    render_set_depth_stencil(device->render, resources_bind_target(&device->resources, surface));
    object_let_go(old);
}

static void cover_first_target(struct device *device, float min_z, float max_z)
{
    const struct surface *target = device->targets[0];

    field_apply(device, FIELD_VIEWPORT, 0, 1, &(D3DVIEWPORT9){0, 0, target->width, target->height, min_z, max_z});
    field_apply(device, FIELD_SCISSOR, 0, 1, &(RECT){0, 0, (LONG)target->width, (LONG)target->height});
}

void targets_bind_implicit(struct device *device)
{
    bind_target(device, 0, present_back_buffer(device));
    bind_depth_stencil(device, device->automatic_depth_stencil);
    cover_first_target(device, device->state.values.viewport.MinZ, device->state.values.viewport.MaxZ);
}

void targets_unbind_all(struct device *device)
{
    for (uint32_t index = 0; index < MAX_RENDER_TARGETS; index++)
        bind_target(device, index, NULL);
    bind_depth_stencil(device, NULL);
}

static bool can_bind(const struct device *device, const struct surface *surface, DWORD usage)
{
    return !surface || (object_belongs_to(surface, device) && (surface->image->desc.usage & usage));
}

HRESULT WINAPI device_SetRenderTarget(IDirect3DDevice9Ex *iface, DWORD index, IDirect3DSurface9 *surface)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (index >= MAX_RENDER_TARGETS)
        return invalid_call("there is no render target %lu", index);
    if (index == 0 && !surface)
        return invalid_call("render target 0 cannot be NULL");
    if (!can_bind(device, (struct surface *)surface, D3DUSAGE_RENDERTARGET))
        return invalid_call("the surface is not a render target of this device");
    bind_target(device, index, (struct surface *)surface);
    if (index == 0)
        cover_first_target(device, 0, 1);
    return D3D_OK;
}

HRESULT WINAPI device_SetDepthStencilSurface(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *surface)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!can_bind(device, (struct surface *)surface, D3DUSAGE_DEPTHSTENCIL))
        return invalid_call("the surface is not a depth buffer of this device");
    bind_depth_stencil(device, (struct surface *)surface);
    return D3D_OK;
}

HRESULT WINAPI device_GetRenderTarget(IDirect3DDevice9Ex *iface, DWORD index, IDirect3DSurface9 **result)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!result)
        return invalid_call("no place for the result");
    *result = NULL;
    if (index >= MAX_RENDER_TARGETS)
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no render target %lu", index);
    *result = object_reference(device->targets[index]);
    return *result ? D3D_OK : D3DERR_NOTFOUND;
}

HRESULT WINAPI device_GetDepthStencilSurface(IDirect3DDevice9Ex *iface, IDirect3DSurface9 **result)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!result)
        return invalid_call("no place for the result");
    *result = object_reference(device->depth_stencil);
    return *result ? D3D_OK : D3DERR_NOTFOUND;
}

/* The common part, which may be empty or inverted. */
static RECT intersect(RECT a, RECT b)
{
    return (RECT){MAX(a.left, b.left), MAX(a.top, b.top), MIN(a.right, b.right), MIN(a.bottom, b.bottom)};
}

static LONG saturate(uint64_t coordinate)
{
    return (LONG)MIN(coordinate, (uint64_t)INT32_MAX);
}

static RECT clear_bounds(const struct device_state *state)
{
    const D3DVIEWPORT9 *viewport = &state->values.viewport;
    RECT bounds = {saturate(viewport->X), saturate(viewport->Y), saturate((uint64_t)viewport->X + viewport->Width),
                   saturate((uint64_t)viewport->Y + viewport->Height)};

    return state->values.render_states[D3DRS_SCISSORTESTENABLE] ? intersect(bounds, state->scissor) : bounds;
}

/* As on Windows, NULL rectangles mean the whole viewport whatever their count, and an inverted one is skipped. */
HRESULT WINAPI device_Clear(IDirect3DDevice9Ex *iface, DWORD count, const D3DRECT *rects, DWORD flags, D3DCOLOR color,
                            float depth, DWORD stencil)
{
    LOCKED_DEVICE(device, device_from(iface));
    RECT bounds = clear_bounds(&device->state);

    if ((flags & (D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL)) && !device->depth_stencil)
        return invalid_call("no depth buffer is set");
    flags &= D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL;
    if (device->depth_stencil && !(device->depth_stencil->image->format->flags & FORMAT_STENCIL))
        flags &= ~D3DCLEAR_STENCIL;
    depth = depth > 0 ? MIN(depth, 1.0f) : 0;
    device_prepare_resources(device);
    for (DWORD i = 0; flags && i < (rects ? count : 1); i++) {
        RECT rect = rects ? intersect(bounds, (RECT){rects[i].x1, rects[i].y1, rects[i].x2, rects[i].y2}) : bounds;

        if (rect.left < rect.right && rect.top < rect.bottom)
            render_clear(device->render, flags, &rect, color, depth, stencil);
    }
    return D3D_OK;
}
