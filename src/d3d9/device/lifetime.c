/* A device's creation and its end. */
#include "base/unwind.h"
#include "d3d9/device/declaration.h"
#include "d3d9/device/methods.h"
#include "d3d9/device/reset.h"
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
        device_unbind_everything(device);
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

static HRESULT start(struct device *new_device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode,
                     const struct vk_guest *guest)
{
    LOCKED_DEVICE(device, new_device);

    device->renderer = renderer_create(device->direct3d, guest);
    if (!device->renderer)
        return D3DERR_NOTAVAILABLE;
    device->render = device->renderer->render;

    HRESULT result = present_create(device, parameters, mode);

    if (SUCCEEDED(result))
        result = device_create_automatic_depth_stencil(device);
    if (FAILED(result))
        return result;
    state_set_defaults(device, parameters->EnableAutoDepthStencil);
    targets_bind_implicit(device);
    return D3D_OK;
}

static void call_start(void *argument)
{
    struct window_call *call = argument;

    call->result = start(call->device, call->parameters, call->mode, call->guest);
}

static void leave_start(void *argument)
{
    struct device *device = ((struct window_call *)argument)->device;

    device_unlock(device);
    object_Release(&device->object);
}

HRESULT device_create(struct direct3d *direct3d, const D3DDEVICE_CREATION_PARAMETERS *creation,
                      D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *modes, const struct vk_guest *guest,
                      IDirect3DDevice9Ex **result)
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
    struct window_call call = {device, device_usable_parameters(device, parameters, &substitute), modes,
                               .guest = guest};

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
