#include "vk/wsi/swapchain.h"

#include "base/clock.h"
#include "base/log.h"
#include "vk/wsi/readback.h"
#include "vk/wsi/surface_color.h"
#include "vk/wsi/swapchain_plan.h"

#include <stdlib.h>

/* A GPU's driver returns from a present at once, unless it waits there for a refresh. */
#define HELD_PRESENT_NS (3 * NS_PER_MS)

/* How long a present waits for an image of a swapchain that it had to make anew. */
#define FRESH_IMAGE_NS (50 * NS_PER_MS)

/* How long a present waits for the GPU to finish a blit from several frames ago. */
#define SLOT_LIMIT_NS (2 * NS_PER_SECOND)

/* A swapchain that still works is made anew when the driver has shown all its presents, or else after this long. */
#define RENEWAL_PATIENCE_NS (250 * NS_PER_MS)

/* How long after one such renewal the next may come. It doubles while they keep coming. */
#define SHORTEST_RENEWAL_GAP_NS NS_PER_SECOND

/* How often a window that had somebody else's swapchain is tried again. */
#define RETRY_VULKAN_NS NS_PER_SECOND

enum {
    ATTEMPTS = 3, /* A window that is being resized may outdate a swapchain as it is made. */
};

/* A VkSwapchainKHR, and what is made for each of its images. */
struct swapchain_images {
    VkSwapchainKHR handle;
    struct vk_queue *queue;
    struct blit_target targets[WSI_MAX_IMAGES];
    uint32_t count;
    struct hdr_metadata metadata; /* What the driver was last given. */
};

struct wsi_swapchain {
    struct vk_device *device;
    void *window;
    wsi_paint_fn *paint;
    struct blitter blitter;

    VkSurfaceKHR surface;
    bool reads_back;
    int64_t retry_vulkan_ns; /* While it reads back; 0 for never. */
    struct readback readback;

    struct wsi_request request; /* What it was made for. */
    bool is_current;
    struct swapchain_images images;
    struct wsi_pool pool; /* Open while there are direct images. */
    struct swapchain_traits traits;
    struct display_color display;
    struct wsi_timing timing;

    bool has_image, was_out_of_images;
    uint32_t image_index;

    /* Making a swapchain anew while the old one still works. */
    bool was_optimal;         /* The driver has called this one optimal, so a new one may be so again. */
    int64_t wants_renewal_ns; /* Since when; 0 if it does not. */
    int64_t renewed_ns, renewal_gap_ns;
    struct swapchain_images retired; /* It lives until its last presents have been shown. */
    uint64_t retired_serial;         /* The last of those. */
    uint64_t reported_serial;
};

static bool is_software(const struct vk_device *device)
{
    return device->adapter->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

/* ---- Making and ending ---- */

static VkResult create_surface(struct wsi_swapchain *swapchain)
{
    const struct vk_adapter *adapter = swapchain->device->adapter;
    VkResult result;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    VkBool32 supported = VK_FALSE;

#ifdef _WIN32
    VkWin32SurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR, NULL, 0,
                                        GetModuleHandleW(NULL), swapchain->window};

    result = vkCreateWin32SurfaceKHR(adapter->instance->handle, &info, NULL, &surface);
#else
    const struct wsi_native_window *window = swapchain->window;

    result = window->create_surface(window, adapter->instance->handle, &surface);
#endif
    if (result != VK_SUCCESS)
        return result;
    swapchain->surface = surface;
    result = vkGetPhysicalDeviceSurfaceSupportKHR(adapter->handle, adapter->queue_family, surface, &supported);
    return result == VK_SUCCESS && !supported ? VK_ERROR_INCOMPATIBLE_DRIVER : result;
}

/* The queue has finished with the images. */
static void destroy_handle(struct wsi_swapchain *swapchain, struct swapchain_images *images)
{
    struct vk_device *device = swapchain->device;
    struct vk_call call;

    for (uint32_t i = 0; i < images->count; i++) {
        device->fn.vkDestroyImageView(device->handle, images->targets[i].view, NULL);
        device->fn.vkDestroySemaphore(device->handle, images->targets[i].drawn, NULL);
    }
    vk_call_begin(&call, device, swapchain->window);
    if (images->handle)
        device->fn.vkDestroySwapchainKHR(device->handle, images->handle, NULL);
    vk_call_end(&call);
    *images = (struct swapchain_images){0};
}

/* Gives up the images that are acquired. */
static void stop_acquiring(struct wsi_swapchain *swapchain)
{
    if (swapchain->has_image && !swapchain->reads_back && !swapchain->pool.device)
        blitter_skip(&swapchain->blitter);
    swapchain->has_image = swapchain->is_current = swapchain->was_out_of_images = false;
    /* The renderer cannot move out of a direct image that a blit still holds. */
    if (swapchain->pool.device)
        blitter_wait(&swapchain->blitter);
    wsi_pool_close(&swapchain->pool);
}

/* Waits until nothing uses the images, and destroys all but the current swapchain. */
static void finish_presents(struct wsi_swapchain *swapchain)
{
    const struct swapchain_images *all[] = {&swapchain->retired, &swapchain->images};

    stop_acquiring(swapchain);
    blitter_wait(&swapchain->blitter);
    readback_finish(&swapchain->readback, swapchain->device);
    /* No fence tells when a present has finished with its semaphore. */
    for (size_t i = 0; i < ARRAY_COUNT(all); i++) {
        if (all[i]->count)
            vk_device_check(swapchain->device, vk_queue_wait_idle(all[i]->queue), "vkQueueWaitIdle");
    }
    destroy_handle(swapchain, &swapchain->retired);
}

static void destroy_surface(struct wsi_swapchain *swapchain)
{
    struct vk_device *device = swapchain->device;
    struct vk_call call;

    finish_presents(swapchain);
    destroy_handle(swapchain, &swapchain->images);
    vk_call_begin(&call, device, swapchain->window);
    if (swapchain->surface)
        vkDestroySurfaceKHR(device->adapter->instance->handle, swapchain->surface, NULL);
    vk_call_end(&call);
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
    return swapchain;
}

void wsi_swapchain_destroy(struct wsi_swapchain *swapchain)
{
    destroy_surface(swapchain);
    blitter_finish(&swapchain->blitter);
    free(swapchain);
}

static VkResult open_pool(struct wsi_swapchain *swapchain, const struct swapchain_plan *plan)
{
    const struct swapchain_images *images = &swapchain->images;

    swapchain->pool = (struct wsi_pool){
        .device = swapchain->device,
        .swapchain = images->handle,
        .format = plan->info.imageFormat,
        .extent = plan->info.imageExtent,
        .owner = swapchain->request.owner,
        .image_count = images->count,
        .direct_count = plan->direct_image_count,
    };
    for (uint32_t i = 0; i < images->count; i++)
        swapchain->pool.images[i].image = images->targets[i].image;
    return wsi_pool_open(&swapchain->pool);
}

static VkResult adopt_images(struct wsi_swapchain *swapchain, const struct swapchain_plan *plan)
{
    struct vk_device *device = swapchain->device;
    struct swapchain_images *images = &swapchain->images;
    VkSemaphoreCreateInfo semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkImage handles[WSI_MAX_IMAGES];
    uint32_t count = 0;
    VkResult result = device->fn.vkGetSwapchainImagesKHR(device->handle, images->handle, &count, NULL);

    if (result == VK_SUCCESS && count > WSI_MAX_IMAGES)
        result = VK_ERROR_TOO_MANY_OBJECTS;
    if (result == VK_SUCCESS)
        result = device->fn.vkGetSwapchainImagesKHR(device->handle, images->handle, &count, handles);
    for (uint32_t i = 0; i < count && result == VK_SUCCESS; i++) {
        struct blit_target *target = &images->targets[images->count++];

        *target = (struct blit_target){.image = handles[i],
                                       .format = plan->info.imageFormat,
                                       .transfer = plan->display.transfer,
                                       .extent = plan->info.imageExtent,
                                       .takes_copies = plan->info.imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                       .awaits_acquire = !plan->direct_image_count};
        result = blit_view_create(device, target->image, target->format, &target->view);
        if (result == VK_SUCCESS)
            result = device->fn.vkCreateSemaphore(device->handle, &semaphore, NULL, &target->drawn);
    }
    return result == VK_SUCCESS && plan->direct_image_count ? open_pool(swapchain, plan) : result;
}

/* The swapchain that there is becomes the retired one, of which there must be none. */
static VkResult create_handle(struct wsi_swapchain *swapchain)
{
    struct vk_device *device = swapchain->device;
    struct swapchain_traits *traits = &swapchain->traits;
    VkSwapchainKHR handle = VK_NULL_HANDLE;
    struct swapchain_plan plan;
    struct vk_call call;
    VkResult result = swapchain_plan_make(&swapchain->timing, swapchain->surface, &swapchain->request, &plan);

    if (result == VK_SUCCESS)
        result = blitter_use_queue(&swapchain->blitter, plan.queue);
    if (result != VK_SUCCESS)
        return result;
    plan.info.oldSwapchain = swapchain->images.handle;
    vk_call_begin(&call, device, swapchain->window);
    result = device->fn.vkCreateSwapchainKHR(device->handle, &plan.info, NULL, &handle);
    vk_call_end(&call);
    swapchain->retired = swapchain->images;
    swapchain->images = (struct swapchain_images){result == VK_SUCCESS ? handle : VK_NULL_HANDLE, plan.queue};
    swapchain->was_optimal = false;
    swapchain->wants_renewal_ns = 0;
    if (result == VK_SUCCESS)
        result = adopt_images(swapchain, &plan);
    if (result != VK_SUCCESS)
        return result;

    wsi_timing_start(&swapchain->timing, handle);
    swapchain->request.image_count = MAX(swapchain->request.image_count, plan.blit_image_count);
    swapchain->display = plan.display;
    traits->image_count = swapchain->images.count;
    traits->has_own_queue = plan.queue != device->render_queue;
    /* On a CPU, the blit of a frame that nobody sees would cost the renderer its time. */
    traits->takes_every_frame = plan.info.presentMode == VK_PRESENT_MODE_IMMEDIATE_KHR ||
                                (plan.info.presentMode == VK_PRESENT_MODE_MAILBOX_KHR && !is_software(device));
    log_info("swapchain of %ux%u, %u images (%u for back buffers), present mode %d, on %s; timing source: %s",
             plan.info.imageExtent.width, plan.info.imageExtent.height, traits->image_count, plan.direct_image_count,
             plan.info.presentMode,
             !traits->has_own_queue     ? "the render queue"
             : plan.queue->has_graphics ? "a second queue"
                                        : "a compute queue",
             timing_source_name(traits->source));
    return VK_SUCCESS;
}

/* Whether a failure says that this window cannot have a swapchain of ours. */
static bool rules_out_vulkan(VkResult result)
{
    return result != VK_SUCCESS && result != VK_ERROR_OUT_OF_DATE_KHR && result != VK_ERROR_SURFACE_LOST_KHR &&
           result != VK_ERROR_DEVICE_LOST && result != VK_ERROR_OUT_OF_HOST_MEMORY &&
           result != VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static void fall_back_to_gdi(struct wsi_swapchain *swapchain, VkResult cause)
{
    if (!swapchain->retry_vulkan_ns) {
        log_info("Vulkan cannot present to window %p (VkResult %d): painting it with GDI; timing source: estimate",
                 swapchain->window, cause);
    }
    destroy_surface(swapchain);
    swapchain->reads_back = true;
    swapchain->display = (struct display_color){.bits = 8};
    swapchain->retry_vulkan_ns = cause == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR ? clock_now_ns() + RETRY_VULKAN_NS : 0;
    swapchain->traits = (struct swapchain_traits){.source = SOURCE_ESTIMATE, .image_count = 1};
}

static bool should_retry_vulkan(const struct wsi_swapchain *swapchain)
{
    return swapchain->reads_back && swapchain->retry_vulkan_ns && clock_now_ns() >= swapchain->retry_vulkan_ns;
}

/* For a swapchain that does not work, or does not fit `request`. */
static VkResult renew(struct wsi_swapchain *swapchain, const struct wsi_request *request)
{
    VkResult result = VK_SUCCESS;

    finish_presents(swapchain);
    swapchain->request = *request;
    if (request->must_paint && !swapchain->reads_back) {
        fall_back_to_gdi(swapchain, VK_ERROR_FEATURE_NOT_PRESENT);
    } else if (!swapchain->reads_back || should_retry_vulkan(swapchain)) {
        swapchain->reads_back = false;
        if (!swapchain->surface)
            result = create_surface(swapchain);
        if (result == VK_SUCCESS)
            result = create_handle(swapchain);
        destroy_handle(swapchain, &swapchain->retired);
        if (rules_out_vulkan(result))
            fall_back_to_gdi(swapchain, result);
    }
    if (swapchain->reads_back)
        result = blitter_use_queue(&swapchain->blitter, swapchain->device->present_queue);
    if (swapchain->reads_back && result == VK_SUCCESS)
        result = readback_init(&swapchain->readback, swapchain->device, request->window_size);
    swapchain->is_current = result == VK_SUCCESS;
    return result;
}

/* ---- Making it anew without a glitch ---- */

static void want_renewal(struct wsi_swapchain *swapchain)
{
    if (!swapchain->wants_renewal_ns)
        swapchain->wants_renewal_ns = clock_now_ns();
}

/* Compositors say "suboptimal" to offer direct scan-out. One that has always said so would say it of a new one too. */
static void note_fitness(struct wsi_swapchain *swapchain, bool is_suboptimal)
{
    swapchain->was_optimal |= !is_suboptimal;
    if (is_suboptimal && swapchain->was_optimal)
        want_renewal(swapchain);
}

/* Called just after a report or a present, when the next frame is furthest away. Nothing waits for the GPU or the
 * display, since the old swapchain lives on. */
static void renew_if_wanted(struct wsi_swapchain *swapchain)
{
    uint64_t last_serial = swapchain->timing.last_serial;
    bool is_idle = swapchain->reported_serial >= last_serial || swapchain->traits.source == SOURCE_ESTIMATE;
    int64_t now_ns = swapchain->wants_renewal_ns ? clock_now_ns() : 0, since_last_ns = now_ns - swapchain->renewed_ns;

    /* A swapchain's images have all come back once the next one has gone through its own. */
    if (swapchain->retired.handle && last_serial > swapchain->retired_serial + swapchain->retired.count + BLITTER_SLOTS)
        destroy_handle(swapchain, &swapchain->retired);
    if (!now_ns || !swapchain->is_current || swapchain->retired.handle || since_last_ns < swapchain->renewal_gap_ns ||
        (!is_idle && now_ns - swapchain->wants_renewal_ns < RENEWAL_PATIENCE_NS))
        return;
    swapchain->renewal_gap_ns =
        since_last_ns < 4 * swapchain->renewal_gap_ns ? 2 * swapchain->renewal_gap_ns : SHORTEST_RENEWAL_GAP_NS;
    swapchain->renewed_ns = now_ns;
    swapchain->retired_serial = last_serial;
    stop_acquiring(swapchain);
    swapchain->is_current = create_handle(swapchain) == VK_SUCCESS;
}

/* ---- Presenting ---- */

static bool fits(const struct wsi_swapchain *swapchain, const struct wsi_request *request)
{
    const struct wsi_request *made = &swapchain->request;

    return swapchain->is_current && vk_extents_equal(made->window_size, request->window_size) &&
           made->mode == request->mode && made->color.bits == request->color.bits &&
           made->color.space.transfer == request->color.space.transfer && made->direct_count == request->direct_count &&
           made->frame_format == request->frame_format && (swapchain->has_image || !should_retry_vulkan(swapchain));
}

/* Takes a failure. True if a new swapchain may cure it. */
static bool recover(struct wsi_swapchain *swapchain, VkResult result, const char *call)
{
    swapchain->is_current = false;
    if (result == VK_ERROR_SURFACE_LOST_KHR)
        destroy_surface(swapchain);
    if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR ||
        result == VK_ERROR_PRESENT_TIMING_QUEUE_FULL_EXT || result == VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT)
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
    result = device->fn.vkAcquireNextImageKHR(device->handle, swapchain->images.handle, 0, acquired, VK_NULL_HANDLE,
                                              &swapchain->image_index);
    if ((result == VK_NOT_READY || result == VK_TIMEOUT) && timeout_ns > 0) {
        swapchain->was_out_of_images = true;
        result = device->fn.vkAcquireNextImageKHR(device->handle, swapchain->images.handle, (uint64_t)timeout_ns,
                                                  acquired, VK_NULL_HANDLE, &swapchain->image_index);
    }
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;
    note_fitness(swapchain, result == VK_SUBOPTIMAL_KHR);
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
    if (request->image_count > swapchain->request.image_count && swapchain->traits.source != SOURCE_ESTIMATE) {
        swapchain->request.image_count = request->image_count;
        want_renewal(swapchain);
    }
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
                         blit_is_plain(picture, &swapchain->images.targets[*index]) &&
                         wsi_pool_begin_direct_present(&swapchain->pool, direct, index);
    return result;
}

static VkResult present_image(struct wsi_swapchain *swapchain, struct wsi_present *present)
{
    const struct vk_device *device = swapchain->device;
    struct timing_tags tags;
    uint32_t index;
    VkResult result = choose_image(swapchain, present, &index);
    const struct blit_target *target = &swapchain->images.targets[index];
    VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                             .waitSemaphoreCount = 1,
                             .pWaitSemaphores = &target->drawn,
                             .swapchainCount = 1,
                             .pSwapchains = &swapchain->images.handle,
                             .pImageIndices = &index};
    int64_t duration_ns;

    if (result == VK_SUCCESS)
        result = blitter_submit(&swapchain->blitter, &present->picture, target);
    if (result != VK_SUCCESS)
        return result;
    swapchain->has_image = present->is_direct;
    info.pNext = wsi_timing_tag(&swapchain->timing, present->serial, present->target, &tags);
    result = vk_queue_present(swapchain->images.queue, &info, swapchain->window, &duration_ns);
    present->held_back = !is_software(device) && duration_ns > HELD_PRESENT_NS;
    if (swapchain->pool.device)
        note_fitness(swapchain, swapchain->pool.is_suboptimal);
    if (result == VK_SUBOPTIMAL_KHR)
        note_fitness(swapchain, true);
    return result;
}

static void update_metadata(struct wsi_swapchain *swapchain, const struct picture_color *color)
{
    struct swapchain_images *images = &swapchain->images;

    if (swapchain->display.transfer != TRANSFER_SDR &&
        !bytes_equal(&images->metadata, &color->metadata, sizeof(color->metadata))) {
        images->metadata = color->metadata;
        surface_color_send_metadata(swapchain->device, images->handle, &color->metadata);
    }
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
        update_metadata(swapchain, &request->color);
        result = swapchain->reads_back ? paint_image(swapchain, &present->picture) : present_image(swapchain, present);
        if (result == VK_TIMEOUT)
            return FLIP_BUSY;
        if (result >= 0) {
            renew_if_wanted(swapchain);
            return FLIP_DONE;
        }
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

    if (swapchain->retired.handle && serial <= swapchain->retired_serial) {
        reports->items[reports->count++] = (struct flip_report){serial, REPORT_NONE};
        return;
    }
    vk_call_begin(&call, swapchain->device, swapchain->window);
    result = wsi_timing_collect(&swapchain->timing, serial, until_ns, reports);
    vk_call_end(&call);
    if (result < 0) {
        recover(swapchain, result, "reading the times of presents");
    } else if (reports->count && swapchain->is_current && refill(swapchain)) {
        swapchain->reported_serial = reports->items[reports->count - 1].serial;
        renew_if_wanted(swapchain);
    }
}

const struct swapchain_traits *wsi_swapchain_traits(const struct wsi_swapchain *swapchain)
{
    return swapchain->traits.image_count ? &swapchain->traits : NULL;
}

struct display_color wsi_swapchain_display_color(const struct wsi_swapchain *swapchain)
{
    return swapchain->display;
}
