#include "d3d9/device/device.h"
#include "d3d9/growable.h"
#include "d3d9/video/video.h"
#include "render/interop.h"

#include "flip9.h"

static HRESULT WINAPI direct3d_RegisterSoftwareDevice(IDirect3D9Ex *iface, void *initialize)
{
    return not_available("software rasterisers cannot be plugged in");
}

/* The reference devices are served by the GPU too: tools ask for them when they only need a device to exist. */
static HRESULT check_adapter(UINT adapter, D3DDEVTYPE type)
{
    if (!adapter_exists(adapter))
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no adapter %u", adapter);
    if (type == D3DDEVTYPE_SW)
        return refuse_quietly(D3DERR_NOTAVAILABLE, "no software rasteriser is registered");
    if (type != D3DDEVTYPE_HAL && type != D3DDEVTYPE_REF && type != D3DDEVTYPE_NULLREF)
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no device type %u", type);
    return D3D_OK;
}

static HRESULT WINAPI direct3d_GetDeviceCaps(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE type, D3DCAPS9 *caps)
{
    HRESULT result = caps ? check_adapter(adapter, type) : invalid_call("no place for the caps");

    if (SUCCEEDED(result))
        direct3d_get_caps(direct3d_from(iface), adapter, type, caps);
    return result;
}

static HRESULT create_device(struct direct3d *direct3d, D3DDEVICE_CREATION_PARAMETERS creation,
                             D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *mode, const struct vk_guest *guest,
                             IDirect3DDevice9Ex **device)
{
    const DWORD flags = creation.BehaviorFlags;
    DWORD processing = flags & (D3DCREATE_SOFTWARE_VERTEXPROCESSING | D3DCREATE_HARDWARE_VERTEXPROCESSING |
                                D3DCREATE_MIXED_VERTEXPROCESSING);

    if (!device)
        return invalid_call("no place for the device");
    *device = NULL;
    if (!parameters)
        return invalid_call("the presentation parameters are NULL");
    if (__builtin_popcount(processing) != 1)
        return invalid_call("the flags %#lx must name one of software, hardware and mixed vertex processing", flags);

    HRESULT result = check_adapter(creation.AdapterOrdinal, creation.DeviceType);

    return FAILED(result) ? result : device_create(direct3d, &creation, parameters, mode, guest, device);
}

static HRESULT WINAPI direct3d_CreateDeviceEx(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE type, HWND focus_window,
                                              DWORD flags, D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *mode,
                                              IDirect3DDevice9Ex **device)
{
    return create_device(direct3d_from(iface), (D3DDEVICE_CREATION_PARAMETERS){adapter, type, focus_window, flags},
                         parameters, mode, NULL, device);
}

static HRESULT WINAPI direct3d_CreateDevice(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE type, HWND focus_window,
                                            DWORD flags, D3DPRESENT_PARAMETERS *parameters, IDirect3DDevice9 **device)
{
    return direct3d_CreateDeviceEx(iface, adapter, type, focus_window, flags, parameters, NULL,
                                   (IDirect3DDevice9Ex **)device);
}

static HRESULT WINAPI direct3d_QueryInterface(struct object *object, REFIID iid, void **result)
{
    struct direct3d *direct3d = (struct direct3d *)object->owner;
    const bool wants_vulkan = direct3d->extended && iid && IsEqualIID(iid, &IID_IFlip9Vulkan);

    return object_QueryInterface(wants_vulkan ? &direct3d->vulkan : &direct3d->object, iid, result);
}

/* ---- IFlip9Vulkan ---- */

static HRESULT WINAPI vulkan_GetHandles(IFlip9Vulkan *iface, FLIP9_VULKAN_HANDLES *handles)
{
    return video_give_handles(CONTAINER_OF(iface, struct direct3d, vulkan), NULL, handles);
}

static HRESULT WINAPI vulkan_CreateDevice(IFlip9Vulkan *iface, const FLIP9_VULKAN_REQUEST *theirs, UINT adapter,
                                          HWND focus_window, DWORD flags, D3DPRESENT_PARAMETERS *parameters,
                                          D3DDISPLAYMODEEX *mode, IDirect3DDevice9Ex **device)
{
    const D3DDEVICE_CREATION_PARAMETERS creation = {adapter, D3DDEVTYPE_HAL, focus_window, flags};
    FLIP9_VULKAN_REQUEST request;

    if (device)
        *device = NULL;
    if (!growable_read(&request, sizeof(request), theirs) || (request.ExtensionCount && !request.Extensions) ||
        (request.QueueFamilyCount && !request.QueueFamilies))
        return invalid_call("the request or one of its lists is NULL, or it has no Size");
    if (request.QueueFamilyCount > VK_MAX_GUEST_FAMILIES)
        return invalid_call("%u queue families are more than %d", request.QueueFamilyCount, VK_MAX_GUEST_FAMILIES);

    const struct vk_guest guest = {request.Extensions, request.ExtensionCount, request.Features, request.QueueFamilies,
                                   request.QueueFamilyCount};

    return create_device(CONTAINER_OF(iface, struct direct3d, vulkan), creation, parameters, mode, &guest, device);
}

static struct IFlip9VulkanVtbl vulkan_vtable = {
    .QueryInterface = (void *)direct3d_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .GetHandles = vulkan_GetHandles,
    .CreateDevice = vulkan_CreateDevice,
};

static const struct object_class vulkan_class = {"Direct3D object", &vulkan_vtable, {&IID_IFlip9Vulkan}};

/* ---- The object's life ---- */

static IDirect3D9ExVtbl vtable = {
    .QueryInterface = (void *)direct3d_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .RegisterSoftwareDevice = direct3d_RegisterSoftwareDevice,
    .GetAdapterCount = adapter_GetAdapterCount,
    .GetAdapterIdentifier = direct3d_GetAdapterIdentifier,
    .GetAdapterModeCount = adapter_GetAdapterModeCount,
    .EnumAdapterModes = adapter_EnumAdapterModes,
    .GetAdapterDisplayMode = adapter_GetAdapterDisplayMode,
    .CheckDeviceType = direct3d_CheckDeviceType,
    .CheckDeviceFormat = direct3d_CheckDeviceFormat,
    .CheckDeviceMultiSampleType = direct3d_CheckDeviceMultiSampleType,
    .CheckDepthStencilMatch = direct3d_CheckDepthStencilMatch,
    .CheckDeviceFormatConversion = direct3d_CheckDeviceFormatConversion,
    .GetDeviceCaps = direct3d_GetDeviceCaps,
    .GetAdapterMonitor = adapter_GetAdapterMonitor,
    .CreateDevice = direct3d_CreateDevice,
    .GetAdapterModeCountEx = adapter_GetAdapterModeCountEx,
    .EnumAdapterModesEx = adapter_EnumAdapterModesEx,
    .GetAdapterDisplayModeEx = adapter_GetAdapterDisplayModeEx,
    .CreateDeviceEx = direct3d_CreateDeviceEx,
    .GetAdapterLUID = direct3d_GetAdapterLUID,
};

static void destroy(struct object *object)
{
    struct direct3d *direct3d = (struct direct3d *)object;

    if (direct3d->gpu)
        render_adapters_close(&direct3d->gpus);
}

static const struct object_class plain_class = {"Direct3D object", &vtable, {&IID_IDirect3D9}, .destroy = destroy};
static const struct object_class extended_class = {
    "Direct3D object", &vtable, {&IID_IDirect3D9, &IID_IDirect3D9Ex}, .destroy = destroy};

HRESULT direct3d_create(bool extended, IDirect3D9Ex **result)
{
    struct direct3d *direct3d = object_create(NULL, extended ? &extended_class : &plain_class, sizeof(*direct3d));

    *result = NULL;
    if (!direct3d)
        return out_of_memory("the Direct3D object");
    if (!render_adapters_open(&direct3d->gpus)) {
        object_let_go(direct3d);
        return D3DERR_NOTAVAILABLE;
    }
    object_init_part(&direct3d->vulkan, &vulkan_class, &direct3d->object);
    direct3d->extended = extended;
    direct3d->gpu = &direct3d->gpus.items[0];
    direct3d_choose_identity(direct3d);
    *result = object_publish(&direct3d->object);
    return D3D_OK;
}
