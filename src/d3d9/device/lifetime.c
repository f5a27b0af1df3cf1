/* A device's life: creation, Reset, a new renderer after a lost Vulkan device, and the end. */
#include "base/settings/settings.h"
#include "base/unwind.h"
#include "d3d9/device/declaration.h"
#include "d3d9/device/methods.h"
#include "d3d9/device/targets.h"

/* Windows leaves the creating thread's x87 in single precision, rounding to nearest, with exceptions masked. */
static void set_up_x87(void)
{
#ifdef __i386__
    enum {
        EXCEPTION_MASKS = 0x3f,
        PRECISION_AND_ROUNDING = 0xf00,
    };
    uint16_t control;

    __asm__ volatile("fnstcw %0" : "=m"(control));
    control = (control & ~PRECISION_AND_ROUNDING) | EXCEPTION_MASKS;
    __asm__ volatile("fldcw %0" : : "m"(control));
#endif
}

static HRESULT create_automatic_depth_stencil(struct device *device)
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

static void unbind_everything(struct device *device)
{
    object_let_go(device->recording);
    device->recording = NULL;
    device->in_scene = false;
    targets_unbind_all(device);
    state_clear(device);
    streams_finish(device);
}

/* ---- Creation and the end ---- */

/* Leaving fullscreen runs window procedures. */
static void destroy_presenting(void *argument)
{
    struct device *device = argument;

    if (device->present.implicit)
        present_destroy(device);
}

static void destroy_the_rest(void *argument)
{
    struct device *device = argument;

    if (device->render) {
        object_destroy_postponed(device);
        resources_finish(&device->resources);
        renderer_release(device->renderer);
    }
    recursive_mutex_finish(&device->lock);
}

static void destroy(struct object *object)
{
    struct device *device = (struct device *)object;

    if (device->render) {
        object_destroy_postponed(device);
        unbind_everything(device);
        object_orphan_children(device);
        object_let_go(device->automatic_depth_stencil);
        declarations_forget(device);
        call_guarded(destroy_presenting, destroy_the_rest, device);
    }
    destroy_the_rest(device);
}

static const struct object_class plain_class = {"device", &device_vtable, {&IID_IDirect3DDevice9}, .destroy = destroy};
static const struct object_class extended_class = {
    "device", &device_vtable, {&IID_IDirect3DDevice9, &IID_IDirect3DDevice9Ex}, .destroy = destroy};

/* A null device shows nothing, so Windows makes and resets it whatever its parameters say. Returns those to use:
 * `parameters`, or for a null device `substitute`. */
static D3DPRESENT_PARAMETERS *usable_parameters(const struct device *device, D3DPRESENT_PARAMETERS *parameters,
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

static HRESULT start(struct device *new_device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode)
{
    LOCKED_DEVICE(device, new_device);

    device->renderer = renderer_create(device->direct3d);
    if (!device->renderer)
        return D3DERR_NOTAVAILABLE;
    device->render = device->renderer->render;

    HRESULT result = present_create(device, parameters, mode);

    if (SUCCEEDED(result))
        result = create_automatic_depth_stencil(device);
    if (FAILED(result))
        return result;
    state_set_defaults(device, parameters->EnableAutoDepthStencil);
    targets_bind_implicit(device);
    return D3D_OK;
}

/* The arguments and the result of a call that changes windows, and so runs their procedures, which may throw. */
struct window_call {
    struct device *device;
    D3DPRESENT_PARAMETERS *parameters;
    const D3DDISPLAYMODEEX *mode;
    HRESULT result;
};

static void call_start(void *argument)
{
    struct window_call *call = argument;

    call->result = start(call->device, call->parameters, call->mode);
}

static void leave_start(void *argument)
{
    struct device *device = ((struct window_call *)argument)->device;

    device_unlock(device);
    object_Release(&device->object);
}

HRESULT device_create(struct direct3d *direct3d, const D3DDEVICE_CREATION_PARAMETERS *creation,
                      D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *modes, IDirect3DDevice9Ex **result)
{
    struct device *device = object_create(NULL, direct3d->extended ? &extended_class : &plain_class, sizeof(*device));

    if (!device)
        return out_of_memory("a device");
    device->direct3d = direct3d;
    device->creation = *creation;
    device->extended = direct3d->extended;
    device->multithreaded = creation->BehaviorFlags & D3DCREATE_MULTITHREADED;
    recursive_mutex_init(&device->lock);
    list_init(&device->children);
    list_init(&device->postponed_children);

    /* Published first: a window procedure that runs meanwhile may take and release references. */
    IDirect3DDevice9Ex *iface = object_publish(&device->object);
    D3DPRESENT_PARAMETERS substitute;
    struct window_call call = {device, usable_parameters(device, parameters, &substitute), modes};

    call_guarded(call_start, leave_start, &call);
    if (FAILED(call.result)) {
        object_Release(&device->object);
        return call.result;
    }
    if (!(creation->BehaviorFlags & D3DCREATE_FPU_PRESERVE))
        set_up_x87();
    log_info("Direct3D 9%s device on %s, flags %#lx", device->extended ? "Ex" : "", direct3d->gpu->name,
             creation->BehaviorFlags);
    *result = iface;
    return D3D_OK;
}

/* ---- A lost Vulkan device ---- */

static struct object *child_at(struct list *node)
{
    return CONTAINER_OF(node, struct object, sibling);
}

/* The new renderer is made first, so that a failure leaves the old one, lost but harmless, in place. */
static HRESULT replace_renderer(struct device *device)
{
    struct renderer *renderer = renderer_create(device->direct3d);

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

    return FAILED(result) ? result : create_automatic_depth_stencil(device);
}

/* Direct3D 9 forgets all state, and needs the default pool empty. */
static HRESULT reset_plain(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = settings_get()->reset_despite_leaks ? D3D_OK : check_nothing_blocks_reset(device);

    if (FAILED(result))
        return result;
    unbind_everything(device);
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

    parameters = usable_parameters(device, parameters, &substitute);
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
