/* Swapchains of the simulated display. Their images are linear and mapped, which lavapipe allows, so a present can read
 * the picture straight from the image. */
#include "display.h"

#include <stdlib.h>

enum {
    MAX_WAIT_SEMAPHORES = 8,
};

struct swapchain *swapchain_from(VkSwapchainKHR handle)
{
    return (struct swapchain *)(uintptr_t)handle;
}

VkResult swapchain_status(struct swapchain *swapchain)
{
    VkExtent2D extent = swapchain->info.imageExtent;
    RECT client;

    display_advance();
    if (swapchain->device->lost)
        return VK_ERROR_DEVICE_LOST;
    if (swapchain->surface->lost || !GetClientRect(swapchain->surface->window, &client))
        return VK_ERROR_SURFACE_LOST_KHR;
    swapchain->out_of_date |= (uint32_t)client.right != extent.width || (uint32_t)client.bottom != extent.height;
    return swapchain->out_of_date ? VK_ERROR_OUT_OF_DATE_KHR : VK_SUCCESS;
}

/* Without the lock: the window's thread may want it. */
static void message_window(const struct swapchain *swapchain)
{
    if (sim.config.sends_messages)
        SendMessageA(swapchain->surface->window, WM_NULL, 0, 0);
}

static size_t pixel_bytes(VkFormat format)
{
    return format == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4;
}

static VkResult create_image(VkDevice device, const VkSwapchainCreateInfoKHR *chain, struct image *image)
{
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = chain->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = chain->imageFormat,
        .extent = {chain->imageExtent.width, chain->imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .tiling = VK_IMAGE_TILING_LINEAR,
        .usage = chain->imageUsage,
    };
    VkMemoryAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO};
    VkMemoryRequirements needs;
    VkSubresourceLayout layout;
    void *mapped = NULL;
    VkResult result = sim_real.vkCreateImage(device, &info, NULL, &image->handle);

    if (result != VK_SUCCESS)
        return result;
    sim_real.vkGetImageMemoryRequirements(device, image->handle, &needs);
    sim_real.vkGetImageSubresourceLayout(device, image->handle, &(VkImageSubresource){VK_IMAGE_ASPECT_COLOR_BIT},
                                         &layout);
    allocation.allocationSize = needs.size;
    result = sim_real.vkAllocateMemory(device, &allocation, NULL, &image->memory);
    if (result == VK_SUCCESS)
        result = sim_real.vkMapMemory(device, image->memory, 0, VK_WHOLE_SIZE, 0, &mapped);
    if (result != VK_SUCCESS)
        return result;
    image->middle_pixel =
        (const uint32_t *)((char *)mapped + layout.offset + info.extent.height / 2 * layout.rowPitch) +
        info.extent.width / 2 * (pixel_bytes(info.format) / sizeof(uint32_t));
    image->row_pitch = (size_t)layout.rowPitch;
    return sim_real.vkBindImageMemory(device, image->handle, image->memory, 0);
}

static void free_swapchain(VkDevice device, struct swapchain *swapchain)
{
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        sim_real.vkDestroyImage(device, swapchain->images[i].handle, NULL);
        sim_real.vkFreeMemory(device, swapchain->images[i].memory, NULL);
    }
    free(swapchain);
}

static VkResult check_creation(struct swapchain *swapchain)
{
    const VkSwapchainCreateInfoKHR *info = &swapchain->info;
    uint32_t enabled = swapchain->device->enabled;

    sim_require(!(info->flags & VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR) || (enabled & FEATURE_PRESENT_ID2),
                "the swapchain flag PRESENT_ID_2 needs its feature");
    sim_require(!(info->flags & VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR) || (enabled & FEATURE_PRESENT_WAIT2),
                "the swapchain flag PRESENT_WAIT_2 needs its feature");
    sim_require(!(info->flags & VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT) || (enabled & FEATURE_PRESENT_TIMING),
                "the swapchain flag PRESENT_TIMING needs its feature");
    sim_require(info->presentMode == VK_PRESENT_MODE_FIFO_KHR ||
                    (!sim.config.fifo_only && info->presentMode < VK_PRESENT_MODE_FIFO_KHR),
                "present mode %d is not offered", info->presentMode);
    if (!sim_require(info->minImageCount >= MAX(sim.config.min_images, 2) && info->minImageCount <= MAX_IMAGES,
                     "a swapchain cannot have %u images", info->minImageCount) ||
        !sim_require(info->imageExtent.width && info->imageExtent.height, "a swapchain cannot be empty"))
        return VK_ERROR_INITIALIZATION_FAILED;

    if (info->oldSwapchain) {
        sim_require(!swapchain_from(info->oldSwapchain)->retired, "oldSwapchain is retired already");
        swapchain_from(info->oldSwapchain)->retired = true;
    }
    if (display_trouble.windows_are_occupied)
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    LIST_FOR_EACH (node, &display_swapchains) {
        const struct swapchain *other = CONTAINER_OF(node, struct swapchain, node);

        if (other->surface->window == swapchain->surface->window && !other->retired)
            return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    }

    /* A window that was resized a moment ago gives a swapchain that is out of date from the start. */
    VkResult status = swapchain_status(swapchain);
    return status == VK_ERROR_OUT_OF_DATE_KHR ? VK_SUCCESS : status;
}

static bool forbids_exclusive_fullscreen(const struct swapchain *swapchain)
{
    const VkSurfaceFullScreenExclusiveInfoEXT *wish =
        sim_find_struct(&swapchain->info, VK_STRUCTURE_TYPE_SURFACE_FULL_SCREEN_EXCLUSIVE_INFO_EXT);

    return (swapchain->device->enabled & FEATURE_EXCLUSIVE_CONTROL) && wish &&
           wish->fullScreenExclusive == VK_FULL_SCREEN_EXCLUSIVE_DISALLOWED_EXT;
}

static VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    struct swapchain *swapchain = sim_allocate(sizeof(*swapchain));

    sim_lock();
    swapchain->device = device_find(device);
    swapchain->surface = surface_find(info->surface);
    swapchain->info = *info;
    swapchain->is_suboptimal = display_trouble.all_are_suboptimal;
    swapchain->last_flip_ns = info->oldSwapchain ? swapchain_from(info->oldSwapchain)->last_flip_ns : 0;
    sim_require(!sim.config.grabs_fullscreen || forbids_exclusive_fullscreen(swapchain),
                "the driver is free to take exclusive fullscreen");

    VkResult result = check_creation(swapchain);
    while (result == VK_SUCCESS && swapchain->image_count < info->minImageCount)
        result = create_image(device, info, &swapchain->images[swapchain->image_count++]);
    if (result == VK_SUCCESS) {
        list_append(&display_swapchains, &swapchain->node);
        *handle = (VkSwapchainKHR)(uintptr_t)swapchain;
        sim.swapchains++;
    } else {
        free_swapchain(device, swapchain);
    }
    sim_unlock();
    if (result == VK_SUCCESS)
        message_window(swapchain);
    return result;
}

/* Presents that are still queued are lost, as Vulkan allows. */
static void VKAPI_CALL destroy_swapchain(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks *allocator)
{
    if (!handle)
        return;
    message_window(swapchain_from(handle));
    sim_lock();
    display_advance();
    list_remove(&swapchain_from(handle)->node);
    sim_unlock();
    free_swapchain(device, swapchain_from(handle));
}

static VkResult VKAPI_CALL get_images(VkDevice device, VkSwapchainKHR handle, uint32_t *room, VkImage *out)
{
    const struct swapchain *swapchain = swapchain_from(handle);
    VkImage images[MAX_IMAGES];

    for (uint32_t i = 0; i < swapchain->image_count; i++)
        images[i] = swapchain->images[i].handle;
    return sim_enumerate(images, swapchain->image_count, sizeof(VkImage), room, out);
}

static VkResult take_free_image(struct swapchain *swapchain, uint32_t *index)
{
    VkResult status = swapchain_status(swapchain);

    if (status != VK_SUCCESS || !sim_require(!swapchain->retired, "an image was acquired from a retired swapchain"))
        return status != VK_SUCCESS ? status : VK_ERROR_OUT_OF_DATE_KHR;
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        uint32_t candidate = swapchain->next_image++ % swapchain->image_count;

        if (swapchain->images[candidate].state == IMAGE_FREE) {
            swapchain->images[candidate].state = IMAGE_ACQUIRED;
            *index = candidate;
            return VK_SUCCESS;
        }
    }
    return VK_NOT_READY;
}

static VkResult VKAPI_CALL acquire_image(VkDevice device, VkSwapchainKHR handle, uint64_t timeout_ns,
                                         VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    struct swapchain *swapchain = swapchain_from(handle);
    const VkSubmitInfo signal = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .signalSemaphoreCount = semaphore ? 1 : 0,
                                 .pSignalSemaphores = &semaphore};
    VkResult result;

    sim_lock();
    int64_t deadline_ns = sim_deadline(timeout_ns);
    while ((result = take_free_image(swapchain, index)) == VK_NOT_READY && sim_now() < deadline_ns)
        sim_wait(MIN(deadline_ns, display_next_wake_up()));
    actor_count_wake_up();
    sim_unlock();

    if (result == VK_SUCCESS) {
        result = gpu_submit_and_finish(swapchain->device->queue, &signal, fence);
        return result == VK_SUCCESS && swapchain->is_suboptimal ? VK_SUBOPTIMAL_KHR : result;
    }
    return result == VK_NOT_READY && timeout_ns ? VK_TIMEOUT : result;
}

static void look_at(const struct swapchain *swapchain, struct image *image)
{
    const VkSwapchainCreateInfoKHR *info = &swapchain->info;
    const size_t bytes = pixel_bytes(info->imageFormat);

    image->look = (struct simdisplay_look){info->imageFormat, info->imageColorSpace};
    memcpy(image->look.metadata, (const char *)&swapchain->metadata + offsetof(VkHdrMetadataEXT, displayPrimaryRed),
           sizeof(image->look.metadata));
    for (size_t i = 0; i < SIMDISPLAY_LOOK_PIXELS && MIN(info->imageExtent.width, info->imageExtent.height) >= 8; i++)
        memcpy(&image->look.pixels[i], (const char *)image->middle_pixel + i / 4 * image->row_pitch + i % 4 * bytes,
               bytes);
}

void VKAPI_CALL swapchain_set_hdr_metadata(VkDevice device, uint32_t count, const VkSwapchainKHR *handles,
                                           const VkHdrMetadataEXT *metadata)
{
    sim_lock();
    for (uint32_t i = 0; i < count; i++) {
        sim_require(swapchain_from(handles[i])->device->enabled & FEATURE_HDR_METADATA,
                    "HDR metadata needs its extension");
        swapchain_from(handles[i])->metadata = metadata[i];
    }
    sim_unlock();
}

static VkResult queue_image(const VkPresentInfoKHR *info, uint32_t index, int64_t rendered_ns)
{
    struct swapchain *swapchain = swapchain_from(info->pSwapchains[index]);
    struct present present = {.image = info->pImageIndices[index]};

    if (!sim_require(present.image < swapchain->image_count && swapchain->images[present.image].state == IMAGE_ACQUIRED,
                     "image %u was presented and not acquired", present.image))
        return VK_ERROR_UNKNOWN;

    struct image *image = &swapchain->images[present.image];
    VkResult result = swapchain_status(swapchain);
    if (result == VK_SUCCESS)
        result = timing_read_present(swapchain, info, index, &present);
    if (result != VK_SUCCESS) {
        image->state = IMAGE_FREE;
        return result;
    }

    image->state = IMAGE_QUEUED;
    look_at(swapchain, image);
    present.picture = *image->middle_pixel & 0xffffff;
    present.ready_ns = MAX(rendered_ns + sim.config.latency_ns + 1, gpu_stalled_until());
    swapchain->queue[swapchain->queued++] = present;
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL queue_present(VkQueue queue, const VkPresentInfoKHR *info)
{
    VkPipelineStageFlags stages[MAX_WAIT_SEMAPHORES];
    const VkSubmitInfo wait = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                               .waitSemaphoreCount = MIN(info->waitSemaphoreCount, MAX_WAIT_SEMAPHORES),
                               .pWaitSemaphores = info->pWaitSemaphores,
                               .pWaitDstStageMask = stages};

    for (size_t i = 0; i < MAX_WAIT_SEMAPHORES; i++)
        stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

    message_window(swapchain_from(info->pSwapchains[0]));

    VkResult overall = gpu_submit_and_finish(queue, &wait, VK_NULL_HANDLE);
    sim_lock();
    /* A present waits for its semaphores, and for all the work before it on its queue. */
    int64_t rendered_ns = MAX(sim_now(), gpu_time_idle_ns(queue));
    for (uint32_t i = 0; i < info->waitSemaphoreCount; i++) {
        int64_t signal_ns = gpu_time_signal_ns((uint64_t)info->pWaitSemaphores[i], 0);

        rendered_ns = MAX(rendered_ns, signal_ns);
    }
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        VkResult result = queue_image(info, i, rendered_ns);

        if (info->pResults)
            info->pResults[i] = result;
        if (overall == VK_SUCCESS)
            overall = result;
    }
    sim.presents++;
    sim.second_queue_presents += queue_is_second(queue);
    sim_wake(&sim);
    sim_unlock();
    return overall;
}

void simdisplay_outdate_swapchains(void)
{
    sim_lock();
    LIST_FOR_EACH (node, &display_swapchains)
        CONTAINER_OF(node, struct swapchain, node)->out_of_date = true;
    sim_wake(&sim);
    sim_unlock();
}

void simdisplay_make_suboptimal(bool new_ones_too)
{
    sim_lock();
    LIST_FOR_EACH (node, &display_swapchains)
        CONTAINER_OF(node, struct swapchain, node)->is_suboptimal = true;
    display_trouble.all_are_suboptimal = new_ones_too;
    sim_unlock();
}

void simdisplay_occupy_windows(bool occupied)
{
    sim_lock();
    display_trouble.windows_are_occupied = occupied;
    sim_unlock();
}

void swapchain_install(struct sim_functions *next)
{
    next->vkCreateSwapchainKHR = create_swapchain;
    next->vkDestroySwapchainKHR = destroy_swapchain;
    next->vkGetSwapchainImagesKHR = get_images;
    next->vkAcquireNextImageKHR = acquire_image;
    next->vkQueuePresentKHR = queue_present;
}
