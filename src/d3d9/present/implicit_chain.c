/* The implicit chain's part in the life of a device: creation, Reset and the end. */
#include "d3d9/present/chain.h"

#include "base/settings/settings.h"
#include "base/unwind.h"

static void leave_fullscreen(struct present_state *present)
{
    struct focus *focus = present->focus;

    /* First, since window procedures are about to run. */
    present->focus = NULL;
    if (focus)
        focus_destroy(focus);
}

/* False when out of memory, with nothing changed. */
static bool arrange_screen(struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    const D3DDEVICE_CREATION_PARAMETERS *creation = &device->creation;
    struct present_state *present = &device->present;
    struct focus_request request = {
        .focus_window = creation->hFocusWindow ? creation->hFocusWindow : parameters->hDeviceWindow,
        .device_window = parameters->hDeviceWindow,
        .display_number = creation->AdapterOrdinal,
        .mode = {parameters->BackBufferWidth, parameters->BackBufferHeight, parameters->FullScreen_RefreshRateInHz},
        .extended = device->extended || settings_get()->keep_device,
        .keeps_windows = (creation->BehaviorFlags & D3DCREATE_NOWINDOWCHANGES) && !settings_get()->borderless,
        .borderless = settings_get()->borderless,
    };

    if (parameters->Windowed) {
        leave_fullscreen(present);
        return true;
    }
    if (!present->focus)
        present->focus = focus_create();
    if (present->focus)
        focus_take(present->focus, &request);
    return present->focus != NULL;
}

static HRESULT check_mode(const D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    if (mode && (mode->Width != parameters->BackBufferWidth || mode->Height != parameters->BackBufferHeight))
        return invalid_call("the display mode is %ux%u, and the back buffer %ux%u", mode->Width, mode->Height,
                            parameters->BackBufferWidth, parameters->BackBufferHeight);
    return D3D_OK;
}

/* The parameters as the chain keeps them, with the rate that either they or `mode` name. */
static D3DPRESENT_PARAMETERS complete(struct device *device, D3DPRESENT_PARAMETERS *parameters,
                                      const D3DDISPLAYMODEEX *mode)
{
    D3DPRESENT_PARAMETERS kept = parameters_complete(device, parameters);

    if (mode && !kept.Windowed && kept.FullScreen_RefreshRateInHz == 0)
        kept.FullScreen_RefreshRateInHz = mode->RefreshRate;
    return kept;
}

HRESULT present_create(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    struct present_state *present = &device->present;
    HRESULT result = parameters_check(device, parameters);
    D3DPRESENT_PARAMETERS kept;

    if (SUCCEEDED(result) && !parameters->Windowed)
        result = check_mode(parameters, mode);
    if (FAILED(result))
        return result;
    list_init(&present->chains);
    kept = complete(device, parameters, mode);
    result =
        arrange_screen(device, &kept) ? chain_create(device, &kept, &present->implicit) : out_of_memory("a device");
    if (FAILED(result))
        leave_fullscreen(present);
    return result;
}

void present_destroy(struct device *device)
{
    struct present_state *present = &device->present;

    object_let_go(present->implicit);
    present->implicit = NULL;
    canvases_destroy(present);
    cursor_destroy(&present->cursor);
    leave_fullscreen(present);
}

HRESULT present_check_reset(struct device *device, const D3DPRESENT_PARAMETERS *parameters,
                            const D3DDISPLAYMODEEX *mode, bool reset_ex)
{
    const struct focus *focus = device->present.focus;
    HRESULT result = check_mode(parameters, mode);

    if (!device->extended && !settings_get()->keep_device && focus && focus_state(focus) == FOCUS_LOST)
        return refuse_quietly(D3DERR_DEVICELOST, "another program has the screen");
    if (reset_ex && !mode == !parameters->Windowed)
        return invalid_call("ResetEx takes a display mode for fullscreen, and only then");
    return FAILED(result) ? result : parameters_check(device, parameters);
}

bool present_blocks_reset(struct device *device)
{
    LIST_FOR_EACH (node, &device->present.chains) {
        const struct swap_chain *chain = CONTAINER_OF(node, struct swap_chain, link);

        if (chain != device->present.implicit)
            return true;
        for (uint32_t i = 0; i < chain->buffers.count; i++) {
            if (atomic_load(&chain->buffers.back[i]->object.references))
                return true;
        }
    }
    return false;
}

static bool changes_mode(const D3DPRESENT_PARAMETERS *before, const D3DPRESENT_PARAMETERS *after)
{
    if (before->Windowed || after->Windowed)
        return !before->Windowed != !after->Windowed;
    return before->BackBufferWidth != after->BackBufferWidth || before->BackBufferHeight != after->BackBufferHeight ||
           display_format_for(before->BackBufferFormat) != display_format_for(after->BackBufferFormat) ||
           before->FullScreen_RefreshRateInHz != after->FullScreen_RefreshRateInHz;
}

/* The part of a Reset that runs window procedures, while the new buffers belong to no chain yet. */
struct rearrangement {
    struct device *device;
    const D3DPRESENT_PARAMETERS *parameters;
    struct chain_buffers *buffers;
    bool succeeded;
};

static void rearrange(void *argument)
{
    struct rearrangement *job = argument;

    presenter_flush(job->device->present.implicit->presenter);
    job->succeeded = arrange_screen(job->device, job->parameters);
}

static void leave_rearrangement(void *argument)
{
    buffers_destroy(((struct rearrangement *)argument)->buffers);
}

HRESULT present_reset(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    struct present_state *present = &device->present;
    struct swap_chain *chain = present->implicit;
    D3DPRESENT_PARAMETERS kept = complete(device, parameters, mode);
    bool new_mode =
        changes_mode(&chain->parameters, &kept) || (present->focus && focus_state(present->focus) != FOCUS_HELD);
    struct chain_buffers buffers;
    struct rearrangement rearrangement = {device, &kept, &buffers};
    HRESULT result = buffers_create(device, &kept, &buffers);

    if (FAILED(result))
        return result;
    call_guarded(rearrange, leave_rearrangement, &rearrangement);
    if (!rearrangement.succeeded) {
        buffers_destroy(&buffers);
        return out_of_memory("going fullscreen");
    }
    chain_reset(chain, &kept, &buffers, new_mode);
    canvases_destroy(present);
    cursor_follow_scaling(device);
    present->needs_reset = false;
    return D3D_OK;
}

void present_reset_failed(struct device *device)
{
    device->present.needs_reset = true;
}

struct surface *present_back_buffer(struct device *device)
{
    return device->present.implicit->buffers.back[0];
}
