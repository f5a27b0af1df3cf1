/* Reset, and a new renderer after a lost Vulkan device. */
#include "d3d9/device/reset.h"

#include "base/settings/settings.h"
#include "base/unwind.h"
#include "d3d9/device/methods.h"
#include "d3d9/device/targets.h"

HRESULT device_create_automatic_depth_stencil(struct device *device)
{
    const D3DPRESENT_PARAMETERS *parameters = present_parameters(device);
    const struct image_desc desc = {
        .format = parameters->AutoDepthStencilFormat,
        .usage = D3DUSAGE_DEPTHSTENCIL,
        .width = parameters->BackBufferWidth,
        .height = parameters->BackBufferHeight,
        .multisample = parameters->MultiSampleType,
        .quality = parameters->MultiSampleQuality,
    };

    object_let_go(device->automatic_depth_stencil);
    device->automatic_depth_stencil = NULL;
    if (!parameters->EnableAutoDepthStencil)
        return D3D_OK;

    HRESULT result = surface_create_implicit(device, &desc, NULL, &device->automatic_depth_stencil);

    if (SUCCEEDED(result))
        device->automatic_depth_stencil->object.blocks_reset = true;
    return result;
}

void device_unbind_everything(struct device *device)
{
    object_let_go(device->recording);
    device->recording = NULL;
    device->in_scene = false;
    targets_unbind_all(device);
    state_clear(device);
    streams_finish(device);
}

D3DPRESENT_PARAMETERS *device_usable_parameters(const struct device *device, D3DPRESENT_PARAMETERS *parameters,
                                                D3DPRESENT_PARAMETERS *substitute)
{
    if (device->creation.DeviceType != D3DDEVTYPE_NULLREF)
        return parameters;
    *substitute = (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = parameters->BackBufferWidth,
        .BackBufferHeight = parameters->BackBufferHeight,
        .SwapEffect = D3DSWAPEFFECT_DISCARD,
        .hDeviceWindow = parameters->hDeviceWindow,
        .Windowed = TRUE,
        .EnableAutoDepthStencil = parameters->EnableAutoDepthStencil,
        .AutoDepthStencilFormat = D3DFMT_D24S8,
        .PresentationInterval = D3DPRESENT_INTERVAL_IMMEDIATE,
    };
    return substitute;
}

/* ---- A lost Vulkan device ---- */

static struct object *child_at(struct list *node)
{
    return CONTAINER_OF(node, struct object, sibling);
}

/* The new renderer is made first, so that a failure leaves the old one, lost but harmless, in place. */
static HRESULT replace_renderer(struct device *device)
{
    struct renderer *renderer = renderer_create(device->direct3d, NULL);

    if (!renderer)
        return refuse_at(LOG_ERROR, D3DERR_DEVICELOST, "the GPU has not come back yet");
    LIST_FOR_EACH (node, &device->children) {
        struct object *child = child_at(node);

        if (child->class->drop)
            child->class->drop(child);
    }
    object_destroy_postponed(device);
    renderer_release(device->renderer);
    device->renderer = renderer;
    device->render = renderer->render;
    device->incomplete = true;
    log_info("the lost Vulkan device was replaced");
    return D3D_OK;
}

static HRESULT restore_children(struct device *device)
{
    LIST_FOR_EACH (node, &device->children) {
        struct object *child = child_at(node);

        if (child->class->restore && !child->class->restore(child))
            return out_of_video_memory("the objects of the lost device");
    }
    device->incomplete = false;
    return D3D_OK;
}

/* ---- Reset ---- */

static HRESULT check_nothing_blocks_reset(struct device *device)
{
    const char *blocker = NULL;

    mutex_lock(&device->children_mutex);
    LIST_FOR_EACH (node, &device->children) {
        struct object *child = child_at(node);

        if (child->blocks_reset && atomic_load(&child->references))
            blocker = child->class->name;
    }
    mutex_unlock(&device->children_mutex);
    if (!blocker && present_blocks_reset(device))
        blocker = "swap chain or back buffer";
    if (blocker)
        return invalid_call_in("Reset", "a %s that cannot outlive the reset has not been released", blocker);
    return D3D_OK;
}

static HRESULT reset_buffers(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    HRESULT result = present_reset(device, parameters, mode);

    return FAILED(result) ? result : device_create_automatic_depth_stencil(device);
}

/* Direct3D 9 forgets all state, and needs the default pool empty. */
static HRESULT reset_plain(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = settings_get()->reset_despite_leaks ? D3D_OK : check_nothing_blocks_reset(device);

    if (FAILED(result))
        return result;
    device_unbind_everything(device);
    if (render_is_lost(device->render))
        result = replace_renderer(device);
    if (SUCCEEDED(result) && device->incomplete)
        result = restore_children(device);
    if (SUCCEEDED(result))
        result = reset_buffers(device, parameters, NULL);
    state_set_defaults(device, parameters->EnableAutoDepthStencil);
    targets_bind_implicit(device);
    return result;
}

/* 9Ex keeps its resources, and all state but the targets and the rectangles that follow them. */
static HRESULT reset_extended(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    if (render_is_lost(device->render))
        return refuse(D3DERR_DEVICEHUNG, "the Vulkan device is lost: release this device and create another");
    targets_unbind_all(device);

    HRESULT result = reset_buffers(device, parameters, mode);

    targets_bind_implicit(device);
    return result;
}

static void call_reset(void *argument)
{
    struct window_call *call = argument;

    call->result = call->device->extended ? reset_extended(call->device, call->parameters, call->mode)
                                          : reset_plain(call->device, call->parameters);
}

/* It counts as a Reset that failed. */
static void leave_reset(void *argument)
{
    struct device *device = device_lock(((struct window_call *)argument)->device);

    if (!device->extended) {
        state_set_defaults(device, present_parameters(device)->EnableAutoDepthStencil);
        present_reset_failed(device);
    }
    targets_bind_implicit(device);
    device_unlock(device);
    device_unlock(device);
}

static HRESULT reset(IDirect3DDevice9Ex *iface, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode,
                     bool reset_ex)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!parameters)
        return invalid_call("the presentation parameters are NULL");
    if (wait_is_interrupted())
        return refuse(D3DERR_DEVICELOST, "a window procedure cannot reset the device from inside another call");
    object_destroy_postponed(device);

    D3DPRESENT_PARAMETERS substitute;

    parameters = device_usable_parameters(device, parameters, &substitute);
    if (parameters == &substitute)
        mode = NULL;

    HRESULT result = present_check_reset(device, parameters, mode, reset_ex);

    if (result == D3DERR_DEVICELOST)
        return result;
    if (SUCCEEDED(result)) {
        struct window_call call = {device, parameters, mode};

        call_guarded(call_reset, leave_reset, &call);
        result = call.result;
    }
    if (FAILED(result) && !device->extended)
        present_reset_failed(device);
    return result;
}

HRESULT WINAPI device_Reset(IDirect3DDevice9Ex *iface, D3DPRESENT_PARAMETERS *parameters)
{
    return reset(iface, parameters, NULL, false);
}

HRESULT WINAPI device_ResetEx(IDirect3DDevice9Ex *iface, D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *mode)
{
    return reset(iface, parameters, mode, true);
}
