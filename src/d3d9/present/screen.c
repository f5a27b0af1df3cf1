/* What a device knows of the screen: the raster, the gamma ramp, and the frame latency. */
#include "d3d9/present/chain.h"

enum {
    /* A refresh starts with the blank, which in 1080p is 45 lines of 1125. */
    LINES_PER_BLANK_LINE = 24,
};

/* GDI draws over a fullscreen window here in any case, so there is only the refusal to give. */
HRESULT WINAPI device_SetDialogBoxMode(IDirect3DDevice9Ex *iface, BOOL enable)
{
    LOCKED_DEVICE(device, device_from(iface));
    const D3DPRESENT_PARAMETERS *parameters = present_parameters(device);

    if (enable && (device->in_scene || parameters->SwapEffect != D3DSWAPEFFECT_DISCARD ||
                   !(parameters->Flags & D3DPRESENTFLAG_LOCKABLE_BACKBUFFER)))
        return invalid_call("it needs D3DSWAPEFFECT_DISCARD and a lockable back buffer, outside a scene");
    return D3D_OK;
}

/* ---- The raster ---- */

HRESULT chain_get_raster(struct swap_chain *chain, D3DRASTER_STATUS *status)
{
    struct presenter_status now = presenter_status(chain->presenter);
    int64_t height = chain->parameters.Windowed ? chain->mode.height : chain->parameters.BackBufferHeight;
    int64_t blank = height / LINES_PER_BLANK_LINE + 1;
    int64_t line = (now.now_ns - now.refresh_ns) * 1000 * (blank + height) / now.period_ps;

    if (!status)
        return invalid_call("no place for the status");
    presenter_watch_raster(chain->presenter);
    status->InVBlank = line < blank;
    status->ScanLine = line < blank ? 0 : (UINT)MIN(line - blank, height - 1);
    return D3D_OK;
}

HRESULT WINAPI device_WaitForVBlank(IDirect3DDevice9Ex *iface, UINT chain)
{
    struct swap_chain *found = chain_at(device_from(iface), chain);
    struct presenter_status now;

    if (!found)
        return D3DERR_INVALIDCALL;
    object_AddRef(&found->object);
    presenter_watch_raster(found->presenter);
    now = presenter_status(found->presenter);
    chain_sleep(found, 0, now.refresh_ns + now.period_ps / 1000 + 1);
    object_Release(&found->object);
    return D3D_OK;
}

/* ---- Latency and gamma ---- */

HRESULT WINAPI device_SetMaximumFrameLatency(IDirect3DDevice9Ex *iface, UINT latency)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (latency > MAX_FRAME_LATENCY)
        return invalid_call("%u frames, where %d is the most", latency, MAX_FRAME_LATENCY);
    device->present.frame_latency = latency;
    LIST_FOR_EACH (node, &device->present.chains)
        chain_update_policy(CONTAINER_OF(node, struct swap_chain, link));
    return D3D_OK;
}

HRESULT WINAPI device_GetMaximumFrameLatency(IDirect3DDevice9Ex *iface, UINT *latency)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!latency)
        return invalid_call("no place for the latency");
    *latency = device->present.frame_latency ? device->present.frame_latency : DEFAULT_FRAME_LATENCY;
    return D3D_OK;
}

void WINAPI device_SetGammaRamp(IDirect3DDevice9Ex *iface, UINT chain, DWORD flags, const D3DGAMMARAMP *ramp)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct swap_chain *found = chain_at(device, chain);

    if (!found || !ramp)
        return;
    found->ramp = *ramp;
    output_set_ramp(found->output, &found->ramp);
}

void WINAPI device_GetGammaRamp(IDirect3DDevice9Ex *iface, UINT chain, D3DGAMMARAMP *ramp)
{
    LOCKED_DEVICE(device, device_from(iface));
    const struct swap_chain *found = chain_at(device, chain);

    if (found && ramp)
        *ramp = found->ramp;
}
