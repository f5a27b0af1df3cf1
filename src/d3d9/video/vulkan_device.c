/* IFlip9VulkanDevice: images and semaphores that a player shares with the device. */
#include "d3d9/growable.h"
#include "d3d9/resource/internal.h"
#include "d3d9/video/video.h"
#include "render/interop.h"

#include "flip9.h"

static const struct {
    VkFormat vulkan;
    D3DFORMAT d3d;
} wrapped_formats[] = {
    {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, D3DFMT_NV12},
    {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, D3DFMT_P010},
    {VK_FORMAT_B8G8R8A8_UNORM, D3DFMT_A8R8G8B8},
    {VK_FORMAT_R8G8B8A8_UNORM, D3DFMT_A8B8G8R8},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, D3DFMT_A2B10G10R10},
    {VK_FORMAT_R16G16B16A16_UNORM, D3DFMT_A16B16G16R16},
    {VK_FORMAT_R16G16B16A16_SFLOAT, D3DFMT_A16B16G16R16F},
};

static struct device *device_of(IFlip9VulkanDevice *iface)
{
    return ((struct object *)iface)->device;
}

static HRESULT state_of(const struct device *device)
{
    return render_is_lost(device->render) ? D3DERR_DEVICEHUNG : D3D_OK;
}

HRESULT video_give_handles(const struct direct3d *direct3d, struct render *render, void *result)
{
    const struct render_handles handles = render_get_handles(direct3d->gpu, render);
    const FLIP9_VULKAN_HANDLES ours = {
        .QueueFamily = handles.queue_family,
        .GetInstanceProcAddr = handles.get_instance_proc_addr,
        .Instance = handles.instance,
        .PhysicalDevice = handles.physical_device,
        .Device = handles.device,
        .Queue = handles.queue,
    };

    return growable_write(result, &ours, sizeof(ours)) ? D3D_OK : invalid_call("the result is NULL, or has no Size");
}

/* A 9Ex device keeps its renderer for life, so these three need no lock. */

static HRESULT WINAPI vulkan_GetHandles(IFlip9VulkanDevice *iface, FLIP9_VULKAN_HANDLES *handles)
{
    return video_give_handles(device_of(iface)->direct3d, device_of(iface)->render, handles);
}

static HRESULT WINAPI vulkan_LockQueue(IFlip9VulkanDevice *iface, UINT32 family)
{
    const struct device *device = device_of(iface);

    if (render_lock_queue(device->render, family))
        return D3D_OK;
    if (FAILED(state_of(device)))
        return state_of(device);
    return invalid_call("family %u has no queue, or this thread has locked it already", family);
}

static HRESULT WINAPI vulkan_UnlockQueue(IFlip9VulkanDevice *iface, UINT32 family)
{
    if (!render_unlock_queue(device_of(iface)->render, family))
        return invalid_call("this thread has not locked the queue of family %u", family);
    return D3D_OK;
}

/* ---- Images ---- */

static HRESULT describe_wrapped(const FLIP9_VULKAN_IMAGE *image, struct image_desc *desc)
{
    *desc = (struct image_desc){.width = image->Width, .height = image->Height, .wrapped = {image->Image}};
    for (size_t i = 0; i < ARRAY_COUNT(wrapped_formats); i++) {
        if (wrapped_formats[i].vulkan == image->Format)
            desc->format = wrapped_formats[i].d3d;
    }
    if (!desc->format)
        return not_available("an image of VkFormat %d cannot be wrapped", image->Format);
    if (!image->Image || !(image->Usage & VK_IMAGE_USAGE_SAMPLED_BIT))
        return invalid_call("the image is NULL, or lacks VK_IMAGE_USAGE_SAMPLED_BIT");
    if (!(format_find(desc->format)->flags & FORMAT_PLANAR))
        return image->ChromaImage ? invalid_call("RGB has no chroma image") : D3D_OK;
    if (!image->ChromaImage &&
        (!(image->Flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) || image->Flags & VK_IMAGE_CREATE_DISJOINT_BIT))
        return invalid_call("an image of two planes needs VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, and cannot be disjoint");
    desc->wrapped[1] = image->ChromaImage ? image->ChromaImage : image->Image;
    return D3D_OK;
}

static HRESULT WINAPI vulkan_WrapImage(IFlip9VulkanDevice *iface, const FLIP9_VULKAN_IMAGE *theirs,
                                       IDirect3DSurface9 **result)
{
    LOCKED_DEVICE(device, device_of(iface));
    FLIP9_VULKAN_IMAGE image;
    struct image_desc desc;
    struct surface *surface;

    if (result)
        *result = NULL;
    if (!result || !growable_read(&image, sizeof(image), theirs))
        return invalid_call("an argument is NULL, or the image has no Size");

    HRESULT status = describe_wrapped(&image, &desc);

    if (SUCCEEDED(status))
        status = surface_create_implicit(device, &desc, NULL, &surface);
    if (FAILED(status))
        return status;
    surface->image->is_released = true;
    *result = object_publish(&surface->object);
    return D3D_OK;
}

/* NULL, with a log line, unless Vulkan can share the surface's image. A back buffer's changes with each present. */
static struct image *shareable_image(const struct device *device, IDirect3DSurface9 *surface, const char *method)
{
    struct image *image = surface && object_belongs_to(surface, device) ? ((struct surface *)surface)->image : NULL;

    if (image && image_is_wrapped(image))
        return image;
    if (image && image->gpu && image->desc.usage & D3DUSAGE_RENDERTARGET && !(image->format->flags & FORMAT_NULL) &&
        image->gpu_levels == 1 && image->layers == 1 && image->samples == 1 && !image->desc.shared &&
        !image->desc.presentable)
        return image;
    log_warn("%s: the surface is neither wrapped, nor a render target of this device with one level and one sample "
             "that is neither shared nor a back buffer",
             method);
    return NULL;
}

static HRESULT WINAPI vulkan_GetImage(IFlip9VulkanDevice *iface, IDirect3DSurface9 *surface, FLIP9_VULKAN_IMAGE *result)
{
    LOCKED_DEVICE(device, device_of(iface));
    const struct image *image = shareable_image(device, surface, __func__);

    if (!image)
        return D3DERR_INVALIDCALL;
    if (image_is_wrapped(image))
        return invalid_call("the surface's image is the program's own");

    const struct render_vulkan_image vulkan = render_get_vulkan_image(device->render, image->gpu);
    const FLIP9_VULKAN_IMAGE ours = {
        .Format = vulkan.format,
        .Width = image->desc.width,
        .Height = image->desc.height,
        .Image = vulkan.handle,
        .Usage = vulkan.usage,
        .Flags = vulkan.flags,
    };

    return growable_write(result, &ours, sizeof(ours)) ? D3D_OK : invalid_call("the result is NULL, or has no Size");
}

static HRESULT WINAPI vulkan_AcquireSurface(IFlip9VulkanDevice *iface, IDirect3DSurface9 *surface, VkImageLayout layout)
{
    LOCKED_DEVICE(device, device_of(iface));
    struct image *image = shareable_image(device, surface, __func__);

    if (!image)
        return D3DERR_INVALIDCALL;
    if (!image->is_released)
        return invalid_call("Direct3D has the surface already");
    image->is_released = false;
    render_acquire_image(device->render, image->gpu, layout);
    image_gpu_wrote(image);
    return state_of(device);
}

static HRESULT WINAPI vulkan_ReleaseSurface(IFlip9VulkanDevice *iface, IDirect3DSurface9 *surface, VkImageLayout layout)
{
    LOCKED_DEVICE(device, device_of(iface));
    struct image *image = shareable_image(device, surface, __func__);

    if (!image)
        return D3DERR_INVALIDCALL;
    if (image->is_released || image->locks)
        return invalid_call("the surface is released already, or locked");
    if (layout == VK_IMAGE_LAYOUT_UNDEFINED || layout == VK_IMAGE_LAYOUT_PREINITIALIZED)
        return invalid_call("Vulkan lets no image change to layout %d", layout);
    image->is_released = true;
    render_release_image(device->render, image->gpu, layout);
    return state_of(device);
}

/* ---- Semaphores ---- */

static HRESULT WINAPI vulkan_WaitSemaphore(IFlip9VulkanDevice *iface, VkSemaphore semaphore, UINT64 value)
{
    LOCKED_DEVICE(device, device_of(iface));

    if (!semaphore)
        return invalid_call("the semaphore is NULL");
    render_wait_semaphore(device->render, semaphore, value);
    return state_of(device);
}

static HRESULT WINAPI vulkan_SignalSemaphore(IFlip9VulkanDevice *iface, VkSemaphore semaphore, UINT64 value)
{
    LOCKED_DEVICE(device, device_of(iface));

    if (!semaphore)
        return invalid_call("the semaphore is NULL");
    render_signal_semaphore(device->render, semaphore, value);
    return state_of(device);
}

static struct IFlip9VulkanDeviceVtbl vulkan_vtable = {
    .QueryInterface = (void *)device_interface_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .GetHandles = vulkan_GetHandles,
    .LockQueue = vulkan_LockQueue,
    .UnlockQueue = vulkan_UnlockQueue,
    .WrapImage = vulkan_WrapImage,
    .GetImage = vulkan_GetImage,
    .AcquireSurface = vulkan_AcquireSurface,
    .ReleaseSurface = vulkan_ReleaseSurface,
    .WaitSemaphore = vulkan_WaitSemaphore,
    .SignalSemaphore = vulkan_SignalSemaphore,
};

const struct object_class vulkan_device_class = {.name = "IFlip9VulkanDevice", .vtable = &vulkan_vtable};
