#include "vk/wsi/swapchain.h"

#include "base/clock.h"
#include "base/log.h"
#include "vk/wsi/readback.h"
#include "vk/wsi/timing.h"

#include <stdlib.h>

/* A GPU's driver returns from a present at once, unless it waits there for a refresh. */
#define HELD_PRESENT_NS (3 * NS_PER_MS)

/* How long a present waits for an image of a swapchain that it had to make anew. */
#define FRESH_IMAGE_NS (50 * NS_PER_MS)

/* How long a present waits for the GPU to finish a blit from several frames ago. */
#define SLOT_LIMIT_NS (2 * NS_PER_SECOND)

enum {
    MAX_CHOICES = 128,
    ATTEMPTS = 3, /* A window that is being resized may outdate a swapchain as it is made. */
};

struct wsi_swapchain {
    struct vk_device *device;
    void *window;
    wsi_paint_fn *paint;
    struct blitter blitter;

    VkSurfaceKHR surface;
    bool reads_back;
    struct readback readback;

    struct wsi_request request; /* What it was made for. */
    bool is_current;
    VkSwapchainKHR handle;
    struct blit_target images[WSI_MAX_IMAGES];
    uint32_t image_count;
    struct wsi_pool pool; /* Open while there are direct images. */
    struct swapchain_traits traits;
    struct wsi_timing timing;

    bool has_image, was_out_of_images;
    uint32_t image_index;
};

static bool is_software(const struct vk_device *device)
{
    return device->adapter->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

/* ---- Making and ending ---- */

static VkResult create_surface(struct wsi_swapchain *swapchain)
{
    const struct vk_adapter *adapter = swapchain->device->adapter;
    VkResult result = VK_ERROR_EXTENSION_NOT_PRESENT;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    VkBool32 supported = VK_FALSE;

#ifdef _WIN32
    VkWin32SurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR, NULL, 0,
                                        GetModuleHandleW(NULL), swapchain->window};

    result = vkCreateWin32SurfaceKHR(adapter->instance->handle, &info, NULL, &surface);
#endif
    if (result != VK_SUCCESS)
        return result;
    swapchain->surface = surface;
    result = vkGetPhysicalDeviceSurfaceSupportKHR(adapter->handle, adapter->queue_family, surface, &supported);
    return result == VK_SUCCESS && !supported ? VK_ERROR_INCOMPATIBLE_DRIVER : result;
}

static void destroy_images(struct wsi_swapchain *swapchain)
{
    struct vk_device *device = swapchain->device;

    if (swapchain->has_image && !swapchain->reads_back && !swapchain->pool.device)
        blitter_skip(&swapchain->blitter);
    swapchain->has_image = swapchain->is_current = false;
    blitter_wait(&swapchain->blitter);
    readback_finish(&swapchain->readback, device);
    wsi_pool_close(&swapchain->pool);
    if (!swapchain->image_count)
        return;

    /* No fence tells when a present has finished with its semaphore. */
    vk_device_check(device, vk_queue_wait_idle(device->present_queue), "vkQueueWaitIdle");
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        device->fn.vkDestroyImageView(device->handle, swapchain->images[i].view, NULL);
        device->fn.vkDestroySemaphore(device->handle, swapchain->images[i].drawn, NULL);
    }
    swapchain->image_count = 0;
}

static void destroy_surface(struct wsi_swapchain *swapchain)
{
    struct vk_device *device = swapchain->device;
    struct vk_call call;

    destroy_images(swapchain);
    vk_call_begin(&call, device, swapchain->window);
    if (swapchain->handle)
        device->fn.vkDestroySwapchainKHR(device->handle, swapchain->handle, NULL);
    if (swapchain->surface)
        vkDestroySurfaceKHR(device->adapter->instance->handle, swapchain->surface, NULL);
    vk_call_end(&call);
    swapchain->handle = VK_NULL_HANDLE;
    swapchain->surface = VK_NULL_HANDLE;
    swapchain->timing.first_serial = 0;
}

struct wsi_swapchain *wsi_swapchain_create(struct vk_device *device, void *window, wsi_paint_fn *paint,
                                           struct wsi_swapchain *previous)
{
    struct wsi_swapchain *swapchain = calloc(1, sizeof(*swapchain));

    /* Under Wine a new surface exposes the window, and its background may then be painted over the next frame. */
    if (swapchain && previous && previous->device->adapter == device->adapter) {
        swapchain->surface = previous->surface;
        previous->surface = VK_NULL_HANDLE;
    }
    if (previous)
        wsi_swapchain_destroy(previous);
    if (!swapchain)
        return NULL;
    swapchain->device = swapchain->timing.device = device;
    swapchain->timing.traits = &swapchain->traits;
    swapchain->window = window;
    swapchain->paint = paint;
    if (blitter_init(&swapchain->blitter, device) != VK_SUCCESS) {
        wsi_swapchain_destroy(swapchain);
        return NULL;
    }
    return swapchain;
}

void wsi_swapchain_destroy(struct wsi_swapchain *swapchain)
{
    destroy_surface(swapchain);
    blitter_finish(&swapchain->blitter);
    free(swapchain);
}

/* Frames are already encoded, so the format must store them as they are. */
static VkResult choose_format(const struct wsi_swapchain *swapchain, VkFormat *chosen)
{
    static const VkFormat wanted[] = {VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                                      VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM,
                                      VK_FORMAT_R5G6B5_UNORM_PACK16};
    VkSurfaceFormatKHR offered[MAX_CHOICES];
    uint32_t count = MAX_CHOICES;
    VkResult result =
        vkGetPhysicalDeviceSurfaceFormatsKHR(swapchain->device->adapter->handle, swapchain->surface, &count, offered);

    if (result < 0)
        return result;
    for (size_t rank = 0; rank < ARRAY_COUNT(wanted); rank++) {
        *chosen = wanted[(rank + (swapchain->request.deep_color ? 0 : 2)) % ARRAY_COUNT(wanted)];
        for (uint32_t i = 0; i < count; i++) {
            if (offered[i].format == *chosen && offered[i].colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR)
                return VK_SUCCESS;
        }
    }
    return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

static VkPresentModeKHR choose_mode(const struct wsi_swapchain *swapchain)
{
    VkPresentModeKHR offered[MAX_CHOICES], chosen = VK_PRESENT_MODE_FIFO_KHR;
    uint32_t count = MAX_CHOICES;

    if (swapchain->request.mode == FLIP_MODE_FIFO ||
        vkGetPhysicalDeviceSurfacePresentModesKHR(swapchain->device->adapter->handle, swapchain->surface, &count,
                                                  offered) < 0)
        return chosen;
    for (uint32_t i = 0; i < count; i++) {
        if (offered[i] == VK_PRESENT_MODE_IMMEDIATE_KHR && swapchain->request.mode == FLIP_MODE_TEARING)
            return offered[i];
        if (offered[i] == VK_PRESENT_MODE_MAILBOX_KHR)
            chosen = offered[i];
    }
    return chosen;
}

/* Back-pressure is read best from the smallest queue. Otherwise two frames can wait behind the one on screen. */
static uint32_t choose_image_count(const struct wsi_swapchain *swapchain, const VkSurfaceCapabilitiesKHR *limits,
                                   VkPresentModeKHR mode)
{
    bool smallest = mode == VK_PRESENT_MODE_FIFO_KHR && swapchain->traits.source == SOURCE_ESTIMATE;
    uint32_t count = MAX(limits->minImageCount, smallest ? 2u : 3u);

    return limits->maxImageCount ? MIN(count, limits->maxImageCount) : count;
}

/* Adds the direct images, and returns their number. */
static uint32_t add_direct_images(const struct wsi_swapchain *swapchain, const VkSurfaceCapabilitiesKHR *limits,
                                  VkSwapchainCreateInfoKHR *info)
{
    const VkImageUsageFlags usage =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    const struct wsi_request *request = &swapchain->request;
    /* A driver may make more than it is asked for. */
    uint32_t most = MIN(limits->maxImageCount ? limits->maxImageCount : UINT32_MAX, WSI_MAX_IMAGES * 2u / 3);
    uint32_t count = MIN(request->direct_count, most - MIN(most, info->minImageCount));

    if (!count || swapchain->device->direct_images.has_stopped || (usage & ~limits->supportedUsageFlags) ||
        !vk_extents_equal(info->imageExtent, request->window_size) ||
        info->imageFormat != (request->deep_color ? VK_FORMAT_A2R10G10B10_UNORM_PACK32 : VK_FORMAT_B8G8R8A8_UNORM))
        return 0;
    info->minImageCount += count;
    info->imageUsage |= usage;
    /* What other windows cover may yet be read. */
    info->clipped = VK_FALSE;
    return count;
}

static VkResult describe(struct wsi_swapchain *swapchain, VkSwapchainCreateInfoKHR *info, uint32_t *direct_count)
{
    VkExtent2D size = swapchain->request.window_size;
    VkSurfaceCapabilitiesKHR limits;
    VkResult result =
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(swapchain->device->adapter->handle, swapchain->surface, &limits);

    if (result != VK_SUCCESS)
        return result;
    *info = (VkSwapchainCreateInfoKHR){
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = swapchain->surface,
        .imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
        .imageExtent = {CLAMP(size.width, limits.minImageExtent.width, limits.maxImageExtent.width),
                        CLAMP(size.height, limits.minImageExtent.height, limits.maxImageExtent.height)},
        .imageArrayLayers = 1,
        .imageUsage =
            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT),
        .preTransform = limits.supportedTransforms & VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR
                            ? VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR
                            : limits.currentTransform,
        /* The lowest bit, which is "opaque" wherever that is offered. */
        .compositeAlpha = limits.supportedCompositeAlpha & -limits.supportedCompositeAlpha,
        .presentMode = choose_mode(swapchain),
        .clipped = VK_TRUE,
        .oldSwapchain = swapchain->handle,
    };
    if (info->imageExtent.width == 0 || info->imageExtent.height == 0)
        return VK_ERROR_OUT_OF_DATE_KHR;
    wsi_timing_choose(&swapchain->timing, swapchain->surface, info->presentMode);
    info->flags = swapchain->timing.create_flags;
    info->minImageCount = choose_image_count(swapchain, &limits, info->presentMode);
    result = choose_format(swapchain, &info->imageFormat);
    *direct_count = add_direct_images(swapchain, &limits, info);
    return result;
}

static VkResult open_pool(struct wsi_swapchain *swapchain, const VkSwapchainCreateInfoKHR *info, uint32_t direct_count)
{
    swapchain->pool = (struct wsi_pool){
        .device = swapchain->device,
        .swapchain = swapchain->handle,
        .format = info->imageFormat,
        .extent = info->imageExtent,
        .owner = swapchain->request.owner,
        .image_count = swapchain->image_count,
        .direct_count = direct_count,
    };
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        swapchain->pool.images[i].image = swapchain->images[i].image;
    return wsi_pool_open(&swapchain->pool);
}

static VkResult adopt_images(struct wsi_swapchain *swapchain, const VkSwapchainCreateInfoKHR *info,
                             uint32_t direct_count)
{
    struct vk_device *device = swapchain->device;
    VkSemaphoreCreateInfo semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkImage images[WSI_MAX_IMAGES];
    uint32_t count = 0;
    VkResult result = device->fn.vkGetSwapchainImagesKHR(device->handle, swapchain->handle, &count, NULL);

    if (result == VK_SUCCESS && count > WSI_MAX_IMAGES)
        result = VK_ERROR_TOO_MANY_OBJECTS;
    if (result == VK_SUCCESS)
        result = device->fn.vkGetSwapchainImagesKHR(device->handle, swapchain->handle, &count, images);
    for (uint32_t i = 0; i < count && result == VK_SUCCESS; i++) {
        struct blit_target *target = &swapchain->images[swapchain->image_count++];

        *target = (struct blit_target){.image = images[i],
                                       .format = info->imageFormat,
                                       .extent = info->imageExtent,
                                       .takes_copies = info->imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                       .awaits_acquire = !direct_count};
        result = blit_view_create(device, target->image, target->format, &target->view);
        if (result == VK_SUCCESS)
            result = device->fn.vkCreateSemaphore(device->handle, &semaphore, NULL, &target->drawn);
    }
    return result == VK_SUCCESS && direct_count ? open_pool(swapchain, info, direct_count) : result;
}

static VkResult create_handle(struct wsi_swapchain *swapchain)
{
    struct vk_device *device = swapchain->device;
    VkSwapchainKHR handle = VK_NULL_HANDLE;
    VkSwapchainCreateInfoKHR info;
    struct vk_call call;
    uint32_t direct_count = 0;
    VkResult result = describe(swapchain, &info, &direct_count);

    if (result != VK_SUCCESS)
        return result;
    vk_call_begin(&call, device, swapchain->window);
    result = device->fn.vkCreateSwapchainKHR(device->handle, &info, NULL, &handle);
    if (swapchain->handle)
        device->fn.vkDestroySwapchainKHR(device->handle, swapchain->handle, NULL);
    vk_call_end(&call);
    swapchain->handle = result == VK_SUCCESS ? handle : VK_NULL_HANDLE;
    if (result == VK_SUCCESS)
        result = adopt_images(swapchain, &info, direct_count);
    if (result != VK_SUCCESS)
        return result;

    wsi_timing_start(&swapchain->timing, handle);
    swapchain->traits.image_count = swapchain->image_count;
    /* On a CPU, the blit of a frame that nobody sees would cost the renderer its time. */
    swapchain->traits.takes_every_frame = info.presentMode == VK_PRESENT_MODE_IMMEDIATE_KHR ||
                                          (info.presentMode == VK_PRESENT_MODE_MAILBOX_KHR && !is_software(device));
    log_info("swapchain of %ux%u, %u images (%u for back buffers), present mode %d; timing source: %s",
             info.imageExtent.width, info.imageExtent.height, swapchain->image_count, direct_count, info.presentMode,
             timing_source_name(swapchain->traits.source));
    return VK_SUCCESS;
}

/* Whether a failure says that this window will never have a swapchain of ours. */
static bool rules_out_vulkan(VkResult result)
{
    return result != VK_SUCCESS && result != VK_ERROR_OUT_OF_DATE_KHR && result != VK_ERROR_SURFACE_LOST_KHR &&
           result != VK_ERROR_DEVICE_LOST && result != VK_ERROR_OUT_OF_HOST_MEMORY &&
           result != VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static VkResult renew(struct wsi_swapchain *swapchain, const struct wsi_request *request)
{
    VkResult result = VK_SUCCESS;

    destroy_images(swapchain);
    swapchain->request = *request;
    swapchain->was_out_of_images = false;
    if (!swapchain->reads_back) {
        if (!swapchain->surface)
            result = create_surface(swapchain);
        if (result == VK_SUCCESS)
            result = create_handle(swapchain);
        if (rules_out_vulkan(result)) {
            log_info("Vulkan cannot present to window %p (VkResult %d): painting it with GDI; timing source: estimate",
                     swapchain->window, result);
            destroy_surface(swapchain);
            swapchain->reads_back = true;
            swapchain->traits = (struct swapchain_traits){.source = SOURCE_ESTIMATE, .image_count = 1};
        }
    }
    if (swapchain->reads_back)
        result = readback_init(&swapchain->readback, swapchain->device, request->window_size);
    swapchain->is_current = result == VK_SUCCESS;
    return result;
}

/* ---- Presenting ---- */

static bool fits(const struct wsi_swapchain *swapchain, const struct wsi_request *request)
{
    const struct wsi_request *made = &swapchain->request;

    return swapchain->is_current && vk_extents_equal(made->window_size, request->window_size) &&
           made->mode == request->mode && made->deep_color == request->deep_color &&
           made->direct_count == request->direct_count && made->frame_format == request->frame_format;
}

/* Takes a failure. True if a new swapchain may cure it. */
static bool recover(struct wsi_swapchain *swapchain, VkResult result, const char *call)
{
    swapchain->is_current = false;
    if (result == VK_ERROR_SURFACE_LOST_KHR)
        destroy_surface(swapchain);
    if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR ||
        result == VK_ERROR_PRESENT_TIMING_QUEUE_FULL_EXT)
        return true;
    vk_device_check(swapchain->device, result, call);
    return false;
}

static VkResult acquire_image(struct wsi_swapchain *swapchain, int64_t until_ns, bool *held_back)
{
    const struct vk_device *device = swapchain->device;
    int64_t timeout_ns = until_ns - clock_now_ns();
    VkSemaphore acquired;
    VkResult result = blitter_reserve(&swapchain->blitter, MAX(timeout_ns, 0), &acquired);

    if (result != VK_SUCCESS || swapchain->reads_back)
        return result;
    if (swapchain->pool.device)
        return wsi_pool_take_target(&swapchain->pool, until_ns, &swapchain->image_index, held_back);

    /* Only the driver's own word tells back-pressure from a thread that was kept off the CPU. */
    result = device->fn.vkAcquireNextImageKHR(device->handle, swapchain->handle, 0, acquired, VK_NULL_HANDLE,
                                              &swapchain->image_index);
    if ((result == VK_NOT_READY || result == VK_TIMEOUT) && timeout_ns > 0) {
        swapchain->was_out_of_images = true;
        result = device->fn.vkAcquireNextImageKHR(device->handle, swapchain->handle, (uint64_t)timeout_ns, acquired,
                                                  VK_NULL_HANDLE, &swapchain->image_index);
    }
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;
    *held_back = swapchain->was_out_of_images && timeout_ns > 0;
    swapchain->was_out_of_images = false;
    return VK_SUCCESS;
}

/* False if the swapchain must be made anew. */
static bool refill(struct wsi_swapchain *swapchain)
{
    struct vk_call call;
    VkResult result;

    vk_call_begin(&call, swapchain->device, swapchain->window);
    result = swapchain->pool.device ? wsi_pool_refill(&swapchain->pool) : VK_SUCCESS;
    vk_call_end(&call);
    if (result != VK_SUCCESS)
        recover(swapchain, result, "getting an image of the window");
    return result == VK_SUCCESS;
}

enum flip_status wsi_swapchain_acquire(struct wsi_swapchain *swapchain, const struct wsi_request *request,
                                       int64_t until_ns, bool *held_back)
{
    if (swapchain->has_image && fits(swapchain, request) && refill(swapchain))
        return FLIP_DONE;
    for (int attempt = 0; attempt < ATTEMPTS && !atomic_load(&swapchain->device->lost); attempt++) {
        VkResult result = fits(swapchain, request) ? VK_SUCCESS : renew(swapchain, request);
        struct vk_call call;

        vk_call_begin(&call, swapchain->device, swapchain->window);
        if (result == VK_SUCCESS)
            result = acquire_image(swapchain, until_ns, held_back);
        vk_call_end(&call);
        swapchain->has_image = result == VK_SUCCESS;
        if (result >= 0)
            return swapchain->has_image ? FLIP_DONE : FLIP_BUSY;
        if (!recover(swapchain, result, "getting an image of the window"))
            break;
    }
    return FLIP_UNSEEN;
}

static VkResult paint_image(struct wsi_swapchain *swapchain, const struct wsi_picture *picture)
{
    VkResult result = blitter_submit(&swapchain->blitter, picture, &swapchain->readback.target);

    swapchain->has_image = false;
    if (result == VK_SUCCESS)
        result = blitter_wait(&swapchain->blitter);
    if (result == VK_SUCCESS)
        swapchain->paint(swapchain->window, swapchain->readback.pixels.mapped, swapchain->readback.target.extent);
    return result;
}

/* The frame's own image if it can be presented directly, and otherwise the one that was acquired for a blit. */
static VkResult choose_image(struct wsi_swapchain *swapchain, struct wsi_present *present, uint32_t *index)
{
    const struct wsi_picture *picture = &present->picture;
    struct wsi_direct_image *direct = picture->frame ? picture->frame->picture->direct : NULL;
    VkResult result = VK_SUCCESS;

    *index = swapchain->image_index;
    if (!swapchain->pool.device)
        return result;
    /* A direct present takes a slot, and leaves the acquired image for the next. */
    result = blitter_reserve(&swapchain->blitter, SLOT_LIMIT_NS, &(VkSemaphore){VK_NULL_HANDLE});
    present->is_direct = result == VK_SUCCESS && direct && picture->is_final &&
                         blit_is_plain(picture, &swapchain->images[*index]) &&
                         wsi_pool_begin_direct_present(&swapchain->pool, direct, index);
    return result;
}

static VkResult present_image(struct wsi_swapchain *swapchain, struct wsi_present *present)
{
    const struct vk_device *device = swapchain->device;
    struct timing_tags tags;
    uint32_t index;
    VkResult result = choose_image(swapchain, present, &index);
    const struct blit_target *target = &swapchain->images[index];
    VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                             .waitSemaphoreCount = 1,
                             .pWaitSemaphores = &target->drawn,
                             .swapchainCount = 1,
                             .pSwapchains = &swapchain->handle,
                             .pImageIndices = &index};
    int64_t duration_ns;

    if (result == VK_SUCCESS)
        result = blitter_submit(&swapchain->blitter, &present->picture, target);
    if (result != VK_SUCCESS)
        return result;
    swapchain->has_image = present->is_direct;
    info.pNext = wsi_timing_tag(&swapchain->timing, present->serial, present->target_ns, &tags);
    result = vk_queue_present(device->present_queue, &info, swapchain->window, &duration_ns);
    present->held_back = !is_software(device) && duration_ns > HELD_PRESENT_NS;
    return result;
}

enum flip_status wsi_swapchain_present(struct wsi_swapchain *swapchain, const struct wsi_request *request,
                                       struct wsi_present *present)
{
    for (int attempt = 0; attempt < ATTEMPTS && !present->is_direct; attempt++) {
        int64_t until_ns = clock_now_ns() + (fits(swapchain, request) ? 0 : FRESH_IMAGE_NS);
        enum flip_status status = wsi_swapchain_acquire(swapchain, request, until_ns, &(bool){false});
        VkResult result;

        if (status != FLIP_DONE)
            return status;
        result = swapchain->reads_back ? paint_image(swapchain, &present->picture) : present_image(swapchain, present);
        if (result == VK_TIMEOUT)
            return FLIP_BUSY;
        if (result >= 0)
            return FLIP_DONE;
        if (!recover(swapchain, result, "presenting"))
            break;
    }
    return FLIP_UNSEEN;
}

void wsi_swapchain_collect(struct wsi_swapchain *swapchain, uint64_t serial, int64_t until_ns,
                           struct flip_reports *reports)
{
    struct vk_call call;
    VkResult result;

    vk_call_begin(&call, swapchain->device, swapchain->window);
    result = wsi_timing_collect(&swapchain->timing, serial, until_ns, reports);
    vk_call_end(&call);
    if (result < 0)
        recover(swapchain, result, "reading the times of presents");
    else if (reports->count && swapchain->is_current)
        refill(swapchain);
}

const struct swapchain_traits *wsi_swapchain_traits(const struct wsi_swapchain *swapchain)
{
    return swapchain->traits.image_count ? &swapchain->traits : NULL;
}
