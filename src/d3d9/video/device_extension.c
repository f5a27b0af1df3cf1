/* IFlip9Device. Each QueryInterface makes a small child of the device, so that a device that is never asked for it
 * carries nothing. */
#include "d3d9/device_state.h"
#include "d3d9/resource/blit.h"
#include "d3d9/video/video.h"

#include "flip9.h"

static struct device *device_of(IFlip9Device *iface)
{
    return ((struct object *)iface)->device;
}

static void WINAPI extension_Lock(IFlip9Device *iface)
{
    device_lock(device_of(iface));
}

static void WINAPI extension_Unlock(IFlip9Device *iface)
{
    device_unlock(device_of(iface));
}

static HRESULT WINAPI extension_StretchRect(IFlip9Device *iface, IDirect3DSurface9 *source, const RECT *source_rect,
                                            IDirect3DSurface9 *destination, const RECT *destination_rect,
                                            D3DTEXTUREFILTERTYPE filter)
{
    return resource_stretch(device_of(iface), source, source_rect, destination, destination_rect, filter, true);
}

static struct IFlip9DeviceVtbl extension_vtable = {
    .QueryInterface = (void *)device_interface_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .Lock = extension_Lock,
    .Unlock = extension_Unlock,
    .StretchRect = extension_StretchRect,
};

static const struct object_class extension_class = {.name = "IFlip9Device", .vtable = &extension_vtable};

HRESULT video_query_device(struct device *device, REFIID iid, void **result)
{
    const struct object_class *class = NULL;

    if (iid && IsEqualIID(iid, &IID_IFlip9Device))
        class = &extension_class;
    /* A Direct3D 9 device replaces its Vulkan device after a loss, and the program's handles would not follow. */
    else if (iid && IsEqualIID(iid, &IID_IFlip9VulkanDevice) && device->extended)
        class = &vulkan_device_class;
    if (!class || !result)
        return object_QueryInterface(&device->object, iid, result);

    struct device_interface *extension = object_create(device, class, sizeof(*extension));

    *result = NULL;
    if (!extension)
        return out_of_memory("an interface");
    extension->query_device = video_query_device;
    *result = object_publish(&extension->object);
    return S_OK;
}
