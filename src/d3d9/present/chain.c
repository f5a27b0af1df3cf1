/* IDirect3DSwapChain9Ex, and the device's methods that stand for its implicit chain's. */
#include "d3d9/present/chain.h"

#include "base/clock.h"
#include "base/settings/settings.h"

#include <assert.h>

static_assert(sizeof(D3DPRESENTSTATS) == (sizeof(void *) == 4 ? 28 : 32), "Windows packs it to 4 bytes on x86");

static struct swap_chain *chain_from(IDirect3DSwapChain9Ex *iface)
{
    return (struct swap_chain *)iface;
}

/* ---- What the parameters mean ---- */

bool chain_is_flip_model(const struct swap_chain *chain)
{
    return chain->parameters.SwapEffect == D3DSWAPEFFECT_FLIPEX || settings_get()->flip_model;
}

uint32_t chain_interval(const struct swap_chain *chain)
{
    UINT interval = chain->parameters.PresentationInterval;
    enum settings_vsync vsync = settings_get()->vsync;

    if (vsync == VSYNC_OFF || (vsync == VSYNC_PROGRAM && interval == D3DPRESENT_INTERVAL_IMMEDIATE))
        return 0;
    if (interval == D3DPRESENT_INTERVAL_DEFAULT || interval == D3DPRESENT_INTERVAL_IMMEDIATE)
        return 1;
    return (uint32_t)__builtin_ctz(interval) + 1;
}

static uint32_t capacity_of(const struct swap_chain *chain)
{
    uint32_t latency = settings_get()->frame_latency, buffers = chain->parameters.BackBufferCount + 1;

    if (latency == 0)
        latency = chain->object.device->present.frame_latency;
    if (chain_is_flip_model(chain))
        return latency ? MIN(latency, buffers) : buffers;
    return latency ? latency : DEFAULT_FRAME_LATENCY;
}

/* The flip model drops frames itself, since it has to know which. */
static enum flip_mode mode_of(const struct swap_chain *chain)
{
    if (chain_interval(chain))
        return FLIP_MODE_FIFO;
    if (!chain->parameters.Windowed)
        return FLIP_MODE_TEARING;
    return chain_is_flip_model(chain) ? FLIP_MODE_FIFO : FLIP_MODE_MAILBOX;
}

static struct output_config config_of(const struct swap_chain *chain)
{
    const D3DPRESENT_PARAMETERS *parameters = &chain->parameters;
    D3DFORMAT format = parameters->BackBufferFormat;
    bool flipex = parameters->SwapEffect == D3DSWAPEFFECT_FLIPEX;
    bool is_shown_as_is = format == D3DFMT_X8R8G8B8 || format == D3DFMT_A8R8G8B8 || format == D3DFMT_A2R10G10B10;

    return (struct output_config){
        .window = parameters->hDeviceWindow,
        .flip_model = chain_is_flip_model(chain),
        .fullscreen = !parameters->Windowed,
        .deep_color = format_find(format)->block_bytes > 4 || format == D3DFMT_A2R10G10B10,
        .policy = {capacity_of(chain), mode_of(chain), .cancellable = flipex},
        .lendable = {flipex && is_shown_as_is ? parameters->BackBufferCount : 0, parameters->BackBufferWidth,
                     parameters->BackBufferHeight, format},
    };
}

void chain_update_policy(struct swap_chain *chain)
{
    struct output_config config = config_of(chain);

    presenter_set_policy(chain->presenter, &config.policy);
}

/* ---- Its life ---- */

static bool open_output(struct swap_chain *chain)
{
    struct output_config config = config_of(chain);
    struct output *output = output_create(render_vk_device(chain->object.device->render), &config);

    if (!output)
        return false;
    chain->output = output;
    chain->presenter = output_presenter(output);
    chain->is_abandoned = false;
    output_set_ramp(output, &chain->ramp);
    return true;
}

static void close_output(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (!chain->output || chain->is_abandoned || output_close(chain->output))
        return;
    chain->is_abandoned = true;
    abandoned_output_add(&chain->abandoned_outputs, chain->output, object->device->renderer);
}

static bool reopen_output(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    if (chain->is_abandoned)
        return open_output(chain);
    output_reopen(chain->output, render_vk_device(object->device->render));
    return true;
}

static void destroy(struct object *object)
{
    struct swap_chain *chain = (struct swap_chain *)object;

    list_remove(&chain->link);
    close_output(object);
    if (chain->output && !chain->is_abandoned)
        output_destroy(chain->output);
    abandoned_outputs_release(chain->abandoned_outputs);
    buffers_destroy(&chain->buffers);
}

static void adopt(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters,
                  const struct chain_buffers *buffers)
{
    buffers_destroy(&chain->buffers);
    chain->parameters = *parameters;
    chain->buffers = *buffers;
    buffers_set_container(buffers, &chain->object);
    chain->fills_window = NULL;
    chain->mode_has_changed = false;
    adapter_current_mode(chain->object.device->creation.AdapterOrdinal, &chain->mode);
    log_info("%s swap chain of %ux%u, %s, %u back buffers, swap effect %u, interval %u",
             parameters->Windowed ? "windowed" : "fullscreen", parameters->BackBufferWidth,
             parameters->BackBufferHeight, format_find(parameters->BackBufferFormat)->name, parameters->BackBufferCount,
             parameters->SwapEffect, chain_interval(chain));
}

void chain_reset(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters, const struct chain_buffers *buffers,
                 bool new_mode)
{
    struct output_config before = config_of(chain), after;

    adopt(chain, parameters, buffers);
    after = config_of(chain);
    if (after.window != before.window || after.flip_model != before.flip_model)
        close_output(&chain->object);
    if (chain->is_abandoned)
        open_output(chain);
    else
        output_configure(chain->output, &after, new_mode);
}

/* ---- Methods ---- */

HRESULT WINAPI chain_QueryInterface(struct object *object, REFIID iid, void **result)
{
    struct swap_chain *chain = (struct swap_chain *)object->owner;
    bool wants_extension = iid && IsEqualIID(iid, &IID_IFlip9SwapChain);

    return object_QueryInterface(wants_extension ? &chain->extension : &chain->object, iid, result);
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
    .destroy = destroy,
    .drop = close_output,
    .restore = reopen_output,
};

HRESULT chain_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct swap_chain **result)
{
    struct swap_chain *chain = object_create(device, &chain_class, sizeof(*chain));
    struct chain_buffers buffers;
    HRESULT outcome;

    if (!chain)
        return out_of_memory("a swap chain");
    object_init_part(&chain->extension, &chain_extension_class, &chain->object);
    list_append(&device->present.chains, &chain->link);
    for (size_t i = 0; i < ARRAY_COUNT(chain->ramp.red); i++)
        chain->ramp.red[i] = chain->ramp.green[i] = chain->ramp.blue[i] = (WORD)(i * 0x101);

    outcome = buffers_create(device, parameters, &buffers);
    if (SUCCEEDED(outcome)) {
        adopt(chain, parameters, &buffers);
        outcome = open_output(chain) ? D3D_OK : out_of_memory("a swap chain");
    }
    if (SUCCEEDED(outcome))
        *result = chain;
    else
        object_let_go(chain);
    return outcome;
}

/* ---- The device's methods ---- */

struct swap_chain *chain_at(struct device *device, UINT index)
{
    if (index == 0)
        return device->present.implicit;
    log_trace("the device has no implicit swap chain %u", index);
    return NULL;
}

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
