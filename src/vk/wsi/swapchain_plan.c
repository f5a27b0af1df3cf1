#include "vk/wsi/swapchain_plan.h"

#include "vk/wsi/surface_color.h"

enum {
    MAX_CHOICES = 128,
};

struct planning {
    const struct vk_device *device;
    VkSurfaceKHR surface;
    const struct wsi_request *request;
    VkSurfaceCapabilitiesKHR limits;
};

static VkPresentModeKHR choose_mode(const struct planning *planning)
{
    VkPresentModeKHR offered[MAX_CHOICES], chosen = VK_PRESENT_MODE_FIFO_KHR;
    uint32_t count = MAX_CHOICES;

    if (planning->request->mode == FLIP_MODE_FIFO ||
        vkGetPhysicalDeviceSurfacePresentModesKHR(planning->device->adapter->handle, planning->surface, &count,
                                                  offered) < 0)
        return chosen;
    for (uint32_t i = 0; i < count; i++) {
        if (offered[i] == VK_PRESENT_MODE_IMMEDIATE_KHR && planning->request->mode == FLIP_MODE_TEARING)
            return offered[i];
        if (offered[i] == VK_PRESENT_MODE_MAILBOX_KHR)
            chosen = offered[i];
    }
    return chosen;
}

/* Back-pressure is read best from the smallest queue. A source that reports gets an image to spare, so that an ordinary
 * compositor's latency needs no new swapchain. */
static uint32_t choose_image_count(const struct planning *planning, enum timing_source source, VkPresentModeKHR mode)
{
    const VkSurfaceCapabilitiesKHR *limits = &planning->limits;
    uint32_t count = source == SOURCE_ESTIMATE ? (mode == VK_PRESENT_MODE_FIFO_KHR ? 2 : 3) : 4;

    if (source != SOURCE_ESTIMATE)
        count = MAX(count, planning->request->image_count);
    count = MAX(count, limits->minImageCount);
    return limits->maxImageCount ? MIN(count, limits->maxImageCount) : count;
}

/* A present waits for all the work before it on its queue, so a compute queue is better than the renderer's. The blit
 * is then a compute shader, which writes the image as a storage image. */
static bool can_present_from_compute(const struct planning *planning, VkFormat format)
{
    const struct vk_device *device = planning->device;
    VkFormatProperties properties;
    VkBool32 supported = VK_FALSE;
    const VkImageUsageFlags usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

    if (!device->compute_queue || !device->adapter->features.shaderStorageImageWriteWithoutFormat ||
        (usage & ~planning->limits.supportedUsageFlags))
        return false;
    vkGetPhysicalDeviceFormatProperties(device->adapter->handle, format, &properties);
    return (properties.optimalTilingFeatures & VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT) &&
           vkGetPhysicalDeviceSurfaceSupportKHR(device->adapter->handle, device->compute_queue->family,
                                                planning->surface, &supported) == VK_SUCCESS &&
           supported;
}

/* Adds the direct images, and returns their number. */
static uint32_t add_direct_images(const struct planning *planning, VkSwapchainCreateInfoKHR *info)
{
    const VkImageUsageFlags usage =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    const struct wsi_request *request = planning->request;
    const VkSurfaceCapabilitiesKHR *limits = &planning->limits;
    const bool is_converted =
        request->color.space.transfer != TRANSFER_SDR && info->imageColorSpace != VK_COLOR_SPACE_HDR10_ST2084_EXT;
    /* A driver may make more than it is asked for. */
    uint32_t most = MIN(limits->maxImageCount ? limits->maxImageCount : UINT32_MAX, WSI_MAX_IMAGES * 2u / 3);
    uint32_t count = MIN(request->direct_count, most - MIN(most, info->minImageCount));

    if (!count || is_converted || planning->device->direct_images.has_stopped ||
        (usage & ~limits->supportedUsageFlags) || !vk_extents_equal(info->imageExtent, request->window_size) ||
        info->imageFormat != (request->color.bits > 8 ? VK_FORMAT_A2R10G10B10_UNORM_PACK32 : VK_FORMAT_B8G8R8A8_UNORM))
        return 0;
    info->minImageCount += count;
    info->imageUsage |= usage;
    /* What other windows cover may yet be read. */
    info->clipped = VK_FALSE;
    return count;
}

/* Left to itself, a driver on Windows may take the screen for any window that covers it, which blocks Alt-Tab and hides
 * dialogs. flip9 sets the mode itself, and the compositor scans such a window out directly in any case. */
static void forbid_exclusive_fullscreen(const struct vk_device *device, VkSwapchainCreateInfoKHR *info)
{
#ifdef _WIN32
    static const VkSurfaceFullScreenExclusiveInfoEXT forbidden = {
        VK_STRUCTURE_TYPE_SURFACE_FULL_SCREEN_EXCLUSIVE_INFO_EXT, NULL, VK_FULL_SCREEN_EXCLUSIVE_DISALLOWED_EXT};

    if (device->wsi.has_exclusive_control)
        info->pNext = &forbidden;
#endif
}

VkResult swapchain_plan_make(struct wsi_timing *timing, VkSurfaceKHR surface, const struct wsi_request *request,
                             struct swapchain_plan *plan)
{
    struct vk_device *device = timing->device;
    struct planning planning = {device, surface, request};
    const VkSurfaceCapabilitiesKHR *limits = &planning.limits;
    struct vk_sharing sharing = vk_presentable_sharing(device);
    VkSwapchainCreateInfoKHR *info = &plan->info;
    VkExtent2D size = request->window_size;
    VkSurfaceFormatKHR format;
    VkResult result = vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device->adapter->handle, surface, &planning.limits);

    if (result != VK_SUCCESS)
        return result;
    *info = (VkSwapchainCreateInfoKHR){
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface,
        .imageExtent = {CLAMP(size.width, limits->minImageExtent.width, limits->maxImageExtent.width),
                        CLAMP(size.height, limits->minImageExtent.height, limits->maxImageExtent.height)},
        .imageArrayLayers = 1,
        .imageUsage =
            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (limits->supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT),
        .preTransform = limits->supportedTransforms & VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR
                            ? VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR
                            : limits->currentTransform,
        /* The lowest bit, which is "opaque" wherever that is offered. */
        .compositeAlpha = limits->supportedCompositeAlpha & -limits->supportedCompositeAlpha,
        .presentMode = choose_mode(&planning),
        .clipped = VK_TRUE,
    };
    if (info->imageExtent.width == 0 || info->imageExtent.height == 0)
        return VK_ERROR_OUT_OF_DATE_KHR;
    forbid_exclusive_fullscreen(device, info);
    result = surface_color_choose(device, surface, &request->color, &format, &plan->display);
    if (result != VK_SUCCESS)
        return result;
    info->imageFormat = format.format;
    info->imageColorSpace = format.colorSpace;
    wsi_timing_choose(timing, surface, info->presentMode);
    info->flags = timing->create_flags;
    plan->blit_image_count = info->minImageCount =
        choose_image_count(&planning, timing->traits->source, info->presentMode);
    plan->direct_image_count = add_direct_images(&planning, info);
    plan->queue = device->present_queue;
    if (can_present_from_compute(&planning, info->imageFormat)) {
        plan->queue = device->compute_queue;
        info->imageUsage |= VK_IMAGE_USAGE_STORAGE_BIT;
        /* The renderer draws in the direct images. */
        if (plan->direct_image_count) {
            info->imageSharingMode = sharing.mode;
            info->queueFamilyIndexCount = sharing.family_count;
            info->pQueueFamilyIndices = sharing.families;
        }
    }
    return VK_SUCCESS;
}
