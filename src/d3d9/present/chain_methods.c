/* IDirect3DSwapChain9Ex, and the device's methods that stand for its implicit chain's. */
#include "d3d9/present/chain.h"

#include "base/clock.h"

#include <assert.h>

static_assert(sizeof(D3DPRESENTSTATS) == (sizeof(void *) == 4 ? 28 : 32), "Windows packs it to 4 bytes on x86");

static struct swap_chain *chain_from(IDirect3DSwapChain9Ex *iface)
{
    return (struct swap_chain *)iface;
}

static HRESULT WINAPI chain_Present(IDirect3DSwapChain9Ex *iface, const RECT *source, const RECT *destination,
                                    HWND window, const RGNDATA *dirty, DWORD flags)
{
    struct swap_chain *chain = chain_from(iface);
    struct present_call call = {{window, source, destination}, dirty != NULL, flags};

    return chains_present(&chain, 1, &call, NULL);
}

static HRESULT WINAPI chain_GetFrontBufferData(IDirect3DSwapChain9Ex *iface, IDirect3DSurface9 *destination)
{
    LOCKED_DEVICE(device, chain_from(iface)->object.device);

    return chain_read_front(chain_from(iface), (struct surface *)destination);
}

static HRESULT WINAPI chain_GetBackBuffer(IDirect3DSwapChain9Ex *iface, UINT index, D3DBACKBUFFER_TYPE type,
                                          IDirect3DSurface9 **surface)
{
    const struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);

    if (!surface)
        return invalid_call("no place for the surface");
    if (index >= chain->buffers.count)
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no back buffer %u", index);
    *surface = object_reference(chain->buffers.back[index]);
    return D3D_OK;
}

static HRESULT WINAPI chain_GetRasterStatus(IDirect3DSwapChain9Ex *iface, D3DRASTER_STATUS *status)
{
    LOCKED_DEVICE(device, chain_from(iface)->object.device);

    return chain_get_raster(chain_from(iface), status);
}

static HRESULT WINAPI chain_GetDisplayModeEx(IDirect3DSwapChain9Ex *iface, D3DDISPLAYMODEEX *mode,
                                             D3DDISPLAYROTATION *rotation)
{
    LOCKED_DEVICE(device, chain_from(iface)->object.device);

    return chain_get_mode(chain_from(iface), mode, rotation);
}

static HRESULT WINAPI chain_GetDisplayMode(IDirect3DSwapChain9Ex *iface, D3DDISPLAYMODE *mode)
{
    D3DDISPLAYMODEEX current = {.Size = sizeof(current)};
    HRESULT result;

    if (!mode)
        return invalid_call("no place for the mode");
    result = chain_GetDisplayModeEx(iface, &current, NULL);
    if (SUCCEEDED(result))
        *mode = plain_mode(&current);
    return result;
}

static HRESULT WINAPI chain_GetPresentParameters(IDirect3DSwapChain9Ex *iface, D3DPRESENT_PARAMETERS *parameters)
{
    LOCKED_DEVICE(device, chain_from(iface)->object.device);

    if (!parameters)
        return invalid_call("no place for the parameters");
    *parameters = chain_from(iface)->parameters;
    return D3D_OK;
}

static HRESULT WINAPI chain_GetLastPresentCount(IDirect3DSwapChain9Ex *iface, UINT *count)
{
    if (!count)
        return invalid_call("no place for the count");
    *count = (UINT)presenter_status(chain_from(iface)->presenter).last_id;
    return D3D_OK;
}

static HRESULT WINAPI chain_GetPresentStats(IDirect3DSwapChain9Ex *iface, D3DPRESENTSTATS *stats)
{
    struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);
    bool fullscreen = !chain->parameters.Windowed;
    struct present_statistics statistics;

    if (!stats)
        return invalid_call("no place for the statistics");
    *stats = (D3DPRESENTSTATS){0};
    if (!fullscreen &&
        !(chain_is_flip_model(chain) && (device->creation.BehaviorFlags & D3DCREATE_ENABLE_PRESENTSTATS)))
        return D3D_OK;
    if (!presenter_statistics(chain->presenter, fullscreen, &statistics))
        return D3DERR_PRESENT_STATISTICS_DISJOINT;
    stats->PresentCount = statistics.present_count;
    stats->PresentRefreshCount = stats->SyncRefreshCount = statistics.refresh_count;
    stats->SyncQPCTime.QuadPart = clock_qpc_from_ns(statistics.refresh_ns);
    return D3D_OK;
}

static IDirect3DSwapChain9ExVtbl chain_vtable = {
    .QueryInterface = (void *)chain_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .Present = chain_Present,
    .GetFrontBufferData = chain_GetFrontBufferData,
    .GetBackBuffer = chain_GetBackBuffer,
    .GetRasterStatus = chain_GetRasterStatus,
    .GetDisplayMode = chain_GetDisplayMode,
    .GetDevice = (void *)object_GetDevice,
    .GetPresentParameters = chain_GetPresentParameters,
    .GetLastPresentCount = chain_GetLastPresentCount,
    .GetPresentStats = chain_GetPresentStats,
    .GetDisplayModeEx = chain_GetDisplayModeEx,
};

static const struct object_class chain_class = {
    .name = "swap chain",
    .vtable = &chain_vtable,
    .interfaces = {&IID_IDirect3DSwapChain9},
    .ex_interface = &IID_IDirect3DSwapChain9Ex,
    .destroy = chain_finish,
    .drop = chain_close_output,
    .restore = chain_reopen_output,
};

HRESULT chain_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct swap_chain **result)
{
    struct swap_chain *chain = object_create(device, &chain_class, sizeof(*chain));
    HRESULT outcome;

    if (!chain)
        return out_of_memory("a swap chain");
    object_init_part(&chain->extension, &chain_extension_class, &chain->object);
    object_init_part(&chain->color_extension, &chain_color_class, &chain->object);
    outcome = chain_init(chain, parameters);
    if (SUCCEEDED(outcome))
        *result = chain;
    else
        object_let_go(chain);
    return outcome;
}

/* ---- The device's methods ---- */

static IDirect3DSwapChain9Ex *iface_at(IDirect3DDevice9Ex *device, UINT index)
{
    return (IDirect3DSwapChain9Ex *)chain_at(device_from(device), index);
}

HRESULT WINAPI device_CreateAdditionalSwapChain(IDirect3DDevice9Ex *iface, D3DPRESENT_PARAMETERS *parameters,
                                                IDirect3DSwapChain9 **chain)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct swap_chain *created = NULL;
    D3DPRESENT_PARAMETERS kept;
    HRESULT result;

    if (!parameters || !chain)
        return invalid_call("the parameters or the place for the chain are NULL");
    *chain = NULL;
    if (!parameters->Windowed || !present_parameters(device)->Windowed)
        return invalid_call("an additional swap chain and its device must both be windowed");
    result = parameters_check(device, parameters);
    if (FAILED(result))
        return result;
    kept = parameters_complete(device, parameters);
    result = chain_create(device, &kept, &created);
    if (SUCCEEDED(result))
        *chain = object_publish(&created->object);
    return result;
}

UINT WINAPI device_GetNumberOfSwapChains(IDirect3DDevice9Ex *iface)
{
    return 1;
}

HRESULT WINAPI device_GetSwapChain(IDirect3DDevice9Ex *iface, UINT index, IDirect3DSwapChain9 **chain)
{
    if (!chain)
        return invalid_call("no place for the swap chain");
    *chain = object_reference(iface_at(iface, index));
    return *chain ? D3D_OK : D3DERR_INVALIDCALL;
}

HRESULT WINAPI device_GetBackBuffer(IDirect3DDevice9Ex *iface, UINT chain, UINT index, D3DBACKBUFFER_TYPE type,
                                    IDirect3DSurface9 **surface)
{
    IDirect3DSwapChain9Ex *found = iface_at(iface, chain);

    if (surface)
        *surface = NULL;
    return found ? chain_GetBackBuffer(found, index, type, surface) : D3DERR_INVALIDCALL;
}

HRESULT WINAPI device_GetFrontBufferData(IDirect3DDevice9Ex *iface, UINT chain, IDirect3DSurface9 *destination)
{
    IDirect3DSwapChain9Ex *found = iface_at(iface, chain);

    return found ? chain_GetFrontBufferData(found, destination) : D3DERR_INVALIDCALL;
}

HRESULT WINAPI device_GetDisplayMode(IDirect3DDevice9Ex *iface, UINT chain, D3DDISPLAYMODE *mode)
{
    IDirect3DSwapChain9Ex *found = iface_at(iface, chain);

    return found ? chain_GetDisplayMode(found, mode) : D3DERR_INVALIDCALL;
}

HRESULT WINAPI device_GetDisplayModeEx(IDirect3DDevice9Ex *iface, UINT chain, D3DDISPLAYMODEEX *mode,
                                       D3DDISPLAYROTATION *rotation)
{
    IDirect3DSwapChain9Ex *found = iface_at(iface, chain);

    return found ? chain_GetDisplayModeEx(found, mode, rotation) : D3DERR_INVALIDCALL;
}

HRESULT WINAPI device_GetRasterStatus(IDirect3DDevice9Ex *iface, UINT chain, D3DRASTER_STATUS *status)
{
    IDirect3DSwapChain9Ex *found = iface_at(iface, chain);

    return found ? chain_GetRasterStatus(found, status) : D3DERR_INVALIDCALL;
}
