/* Surfaces. Each is a real one, whose abilities are replaced by the simulated display's. */
#include "display.h"

#include <stdlib.h>

static const struct {
    enum simdisplay_colors needs;
    VkSurfaceFormatKHR format;
} formats[] = {
    {0, {VK_FORMAT_B8G8R8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {0, {VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {SIMDISPLAY_TEN_BITS, {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {SIMDISPLAY_HDR10, {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}},
    {SIMDISPLAY_SCRGB, {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}},
};

static struct list surfaces = {&surfaces, &surfaces};

struct surface *surface_find(VkSurfaceKHR handle)
{
    LIST_FOR_EACH (node, &surfaces) {
        struct surface *surface = CONTAINER_OF(node, struct surface, node);

        if (surface->handle == handle)
            return surface;
    }
    return NULL;
}

/* The window, or NULL if the surface is lost. */
static HWND window_of(VkSurfaceKHR handle)
{
    sim_lock();
    const struct surface *surface = surface_find(handle);
    HWND window = surface && !surface->lost && IsWindow(surface->window) ? surface->window : NULL;
    sim_unlock();
    return window;
}

static VkResult VKAPI_CALL create_surface(VkInstance instance, const VkWin32SurfaceCreateInfoKHR *info,
                                          const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    VkResult result = sim_real.vkCreateWin32SurfaceKHR(instance, info, allocator, handle);

    if (result != VK_SUCCESS)
        return result;

    struct surface *surface = sim_allocate(sizeof(*surface));
    *surface = (struct surface){.handle = *handle, .window = info->hwnd};
    sim_lock();
    list_append(&surfaces, &surface->node);
    sim_unlock();
    return VK_SUCCESS;
}

static void VKAPI_CALL destroy_surface(VkInstance instance, VkSurfaceKHR handle, const VkAllocationCallbacks *allocator)
{
    sim_lock();
    struct surface *surface = surface_find(handle);
    LIST_FOR_EACH (node, &display_swapchains) {
        if (!sim_require(CONTAINER_OF(node, struct swapchain, node)->surface != surface,
                         "a surface was destroyed before its swapchain"))
            surface = NULL;
    }
    if (surface)
        list_remove(&surface->node);
    sim_unlock();
    free(surface);
    sim_real.vkDestroySurfaceKHR(instance, handle, allocator);
}

static VkResult VKAPI_CALL get_capabilities(VkPhysicalDevice physical, VkSurfaceKHR handle,
                                            VkSurfaceCapabilitiesKHR *capabilities)
{
    RECT client;

    if (!GetClientRect(window_of(handle), &client))
        return VK_ERROR_SURFACE_LOST_KHR;

    VkExtent2D extent = {client.right, client.bottom};
    *capabilities = (VkSurfaceCapabilitiesKHR){
        .minImageCount = MAX(sim.config.min_images, 2),
        .maxImageCount = MAX_IMAGES,
        .currentExtent = extent,
        .minImageExtent = extent,
        .maxImageExtent = extent,
        .maxImageArrayLayers = 1,
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .supportedUsageFlags = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                               VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_STORAGE_BIT,
    };
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL get_capabilities2(VkPhysicalDevice physical, const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                             VkSurfaceCapabilities2KHR *capabilities)
{
    uint32_t offered = device_offered_features();
    VkPresentTimingSurfaceCapabilitiesEXT *timing =
        sim_find_struct(capabilities, VK_STRUCTURE_TYPE_PRESENT_TIMING_SURFACE_CAPABILITIES_EXT);
    struct {
        VkBaseOutStructure base;
        VkBool32 supported;
    } *id2 = sim_find_struct(capabilities, VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR),
      *wait2 = sim_find_struct(capabilities, VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR);

    if (id2)
        id2->supported = (offered & FEATURE_PRESENT_ID2) != 0;
    if (wait2)
        wait2->supported = (offered & FEATURE_PRESENT_WAIT2) != 0;
    if (timing && (offered & FEATURE_PRESENT_TIMING)) {
        timing->presentTimingSupported = VK_TRUE;
        timing->presentAtAbsoluteTimeSupported = !sim.config.relative_targets_only;
        timing->presentAtRelativeTimeSupported = VK_TRUE;
        timing->presentStageQueries = TIMING_STAGES;
    }
    return get_capabilities(physical, info->surface, &capabilities->surfaceCapabilities);
}

static VkResult VKAPI_CALL get_support(VkPhysicalDevice physical, uint32_t family, VkSurfaceKHR handle,
                                       VkBool32 *supported)
{
    *supported = VK_TRUE;
    return window_of(handle) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static VkResult VKAPI_CALL get_formats(VkPhysicalDevice physical, VkSurfaceKHR handle, uint32_t *room,
                                       VkSurfaceFormatKHR *out)
{
    VkSurfaceFormatKHR offered[ARRAY_COUNT(formats)];
    uint32_t count = 0;

    if (!window_of(handle))
        return VK_ERROR_SURFACE_LOST_KHR;
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        if (!(formats[i].needs & ~sim.config.colors))
            offered[count++] = formats[i].format;
    }
    return sim_enumerate(offered, count, sizeof(offered[0]), room, out);
}

static VkResult VKAPI_CALL get_present_modes(VkPhysicalDevice physical, VkSurfaceKHR handle, uint32_t *room,
                                             VkPresentModeKHR *out)
{
    static const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                             VK_PRESENT_MODE_IMMEDIATE_KHR};

    if (!window_of(handle))
        return VK_ERROR_SURFACE_LOST_KHR;
    return sim_enumerate(modes, sim.config.fifo_only ? 1 : ARRAY_COUNT(modes), sizeof(modes[0]), room, out);
}

void simdisplay_lose_surfaces(void)
{
    sim_lock();
    display_advance();
    LIST_FOR_EACH (node, &surfaces)
        CONTAINER_OF(node, struct surface, node)->lost = true;
    sim_wake(&sim);
    sim_unlock();
}

void surface_install(struct sim_functions *next)
{
    next->vkCreateWin32SurfaceKHR = create_surface;
    next->vkDestroySurfaceKHR = destroy_surface;
    next->vkGetPhysicalDeviceSurfaceCapabilitiesKHR = get_capabilities;
    next->vkGetPhysicalDeviceSurfaceCapabilities2KHR = get_capabilities2;
    next->vkGetPhysicalDeviceSurfaceSupportKHR = get_support;
    next->vkGetPhysicalDeviceSurfaceFormatsKHR = get_formats;
    next->vkGetPhysicalDeviceSurfacePresentModesKHR = get_present_modes;
}
