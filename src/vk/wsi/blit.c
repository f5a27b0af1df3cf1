#include "vk/wsi/blit.h"

#include "vk/layout_change.h"
#include "base/clock.h"

#define WAIT_LIMIT_NS (20 * NS_PER_SECOND)

static const VkImageSubresourceRange whole_image = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
static const VkImageSubresourceLayers whole_level = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

VkResult blit_view_create(struct vk_device *device, VkImage image, VkFormat format, VkImageView *view)
{
    VkImageViewCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  .image = image,
                                  .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = format,
                                  .subresourceRange = whole_image};

    return device->fn.vkCreateImageView(device->handle, &info, NULL, view);
}

static VkResult init_slot(struct blitter *blitter, struct blit_slot *slot)
{
    const struct vk_device *device = blitter->device;
    VkCommandBufferAllocateInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, blitter->pool,
                                            VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkFenceCreateInfo fence = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkSemaphoreCreateInfo semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkResult result = device->fn.vkAllocateCommandBuffers(device->handle, &commands, &slot->commands);

    if (result == VK_SUCCESS)
        result = device->fn.vkCreateFence(device->handle, &fence, NULL, &slot->done);
    if (result == VK_SUCCESS)
        result = device->fn.vkCreateSemaphore(device->handle, &semaphore, NULL, &slot->acquired);
    return result;
}

VkResult blitter_use_queue(struct blitter *blitter, struct vk_queue *queue)
{
    struct vk_device *device = queue->device;
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                    VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue->family};
    VkResult result;

    if (blitter->queue == queue)
        return VK_SUCCESS;
    blitter_finish(blitter);
    blitter->device = device;
    result = device->fn.vkCreateCommandPool(device->handle, &pool, NULL, &blitter->pool);
    for (uint32_t i = 0; i < BLITTER_SLOTS && result == VK_SUCCESS; i++)
        result = init_slot(blitter, &blitter->slots[i]);
    blitter->queue = result == VK_SUCCESS ? queue : NULL;
    return vk_device_check(device, result, "setting up the blit to a window");
}

static VkResult free_slot(struct blitter *blitter, struct blit_slot *slot, int64_t timeout_ns)
{
    struct vk_device *device = blitter->device;
    VkResult result;

    if (!slot->in_use)
        return VK_SUCCESS;
    result = device->fn.vkWaitForFences(device->handle, 1, &slot->done, VK_TRUE, (uint64_t)timeout_ns);
    if (vk_device_check(device, result, "vkWaitForFences") == VK_TIMEOUT)
        return result;
    if (slot->frame.picture)
        vk_frame_release(&slot->frame);
    slot->frame = (struct vk_frame){0};
    slot->in_use = false;
    return result == VK_SUCCESS ? device->fn.vkResetFences(device->handle, 1, &slot->done) : result;
}

VkResult blitter_wait(struct blitter *blitter)
{
    VkResult worst = VK_SUCCESS;

    for (uint32_t i = 0; i < BLITTER_SLOTS; i++) {
        VkResult result = free_slot(blitter, &blitter->slots[i], WAIT_LIMIT_NS);

        worst = result == VK_SUCCESS ? worst : result;
    }
    return worst;
}

void blitter_finish(struct blitter *blitter)
{
    struct vk_device *device = blitter->device;

    if (!device)
        return;
    blitter_wait(blitter);
    blit_pipeline_finish(blitter);
    for (uint32_t i = 0; i < BLITTER_SLOTS; i++) {
        device->fn.vkDestroyFence(device->handle, blitter->slots[i].done, NULL);
        device->fn.vkDestroySemaphore(device->handle, blitter->slots[i].acquired, NULL);
    }
    device->fn.vkDestroyCommandPool(device->handle, blitter->pool, NULL);
    *blitter = (struct blitter){0};
}

VkResult blitter_reserve(struct blitter *blitter, int64_t timeout_ns, VkSemaphore *acquired)
{
    /* The sooner the renderer gets its images back, the fewer it needs. */
    for (uint32_t i = 0; i < BLITTER_SLOTS; i++)
        free_slot(blitter, &blitter->slots[i], 0);
    *acquired = blitter->slots[blitter->next].acquired;
    return free_slot(blitter, &blitter->slots[blitter->next], timeout_ns);
}

/* ---- Recording ---- */

static void change_layouts(const struct blitter *blitter, VkCommandBuffer commands,
                           const VkImageMemoryBarrier2 *changes, uint32_t count)
{
    VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = count, .pImageMemoryBarriers = changes};

    blitter->device->fn.vkCmdPipelineBarrier2(commands, &dependency);
}

bool blit_is_plain(const struct wsi_picture *picture, const struct blit_target *target)
{
    const struct vk_frame *frame = picture->frame;

    return frame && frame->format == target->format && vk_extents_equal(frame->extent, target->extent) &&
           (!picture->place.extent.width || vk_extents_equal(picture->place.extent, target->extent)) &&
           !blit_converts_color(picture, target) && !picture->ramp && !picture->overlay;
}

/* A copy changes the frame's layout for a moment, which the renderer would notice from another queue. */
static bool can_copy(const struct blitter *blitter, const struct wsi_picture *picture, const struct blit_target *target)
{
    return blit_is_plain(picture, target) && target->takes_copies && target->format == VK_FORMAT_B8G8R8A8_UNORM &&
           blitter->queue == blitter->device->render_queue;
}

static VkImageLayout record_copy(const struct blitter *blitter, VkCommandBuffer commands, const struct vk_frame *frame,
                                 const struct blit_target *target)
{
    VkImageCopy region = {.srcSubresource = whole_level,
                          .dstSubresource = whole_level,
                          .extent = {target->extent.width, target->extent.height, 1}};
    const VkImageMemoryBarrier2 changes[] = {
        vk_layout_change(target->image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL),
        vk_layout_change(frame->picture->image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                         VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL),
    };

    change_layouts(blitter, commands, changes, ARRAY_COUNT(changes));
    blitter->device->fn.vkCmdCopyImage(commands, frame->picture->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                       target->image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    return VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
}

static VkImageLayout record_draw(const struct blitter *blitter, const struct blit_slot *slot,
                                 const struct wsi_picture *picture, const struct blit_target *target)
{
    VkRenderingAttachmentInfo color = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = target->view,
        .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        .loadOp = picture->frame ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : VK_ATTACHMENT_LOAD_OP_CLEAR,
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue.color.float32 = {0.0f, 0.0f, 0.0f, 1.0f},
    };
    VkRenderingInfo rendering = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                 .renderArea.extent = target->extent,
                                 .layerCount = 1,
                                 .colorAttachmentCount = 1,
                                 .pColorAttachments = &color};
    VkImageMemoryBarrier2 change = vk_layout_change(target->image, VK_IMAGE_LAYOUT_UNDEFINED, color.imageLayout);

    change_layouts(blitter, slot->commands, &change, 1);
    blitter->device->fn.vkCmdBeginRendering(slot->commands, &rendering);
    if (picture->frame)
        blit_pipeline_run(blitter, slot, picture, target);
    blitter->device->fn.vkCmdEndRendering(slot->commands);
    return color.imageLayout;
}

static VkImageLayout record_dispatch(const struct blitter *blitter, const struct blit_slot *slot,
                                     const struct wsi_picture *picture, const struct blit_target *target)
{
    static const VkClearColorValue black = {.float32 = {0.0f, 0.0f, 0.0f, 1.0f}};
    VkImageMemoryBarrier2 change = vk_layout_change(target->image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);

    change_layouts(blitter, slot->commands, &change, 1);
    if (picture->frame)
        blit_pipeline_run(blitter, slot, picture, target);
    else
        blitter->device->fn.vkCmdClearColorImage(slot->commands, target->image, change.newLayout, &black, 1,
                                                 &whole_image);
    return change.newLayout;
}

static void record_readback(const struct blitter *blitter, VkCommandBuffer commands, const struct blit_target *target)
{
    VkBufferImageCopy region = {.bufferOffset = target->readback->offset,
                                .imageSubresource = whole_level,
                                .imageExtent = {target->extent.width, target->extent.height, 1}};
    VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                               VK_ACCESS_HOST_READ_BIT};

    blitter->device->fn.vkCmdCopyImageToBuffer(commands, target->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                               target->readback->buffer, 1, &region);
    blitter->device->fn.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                                             &to_host, 0, NULL, 0, NULL);
}

static VkResult record(struct blitter *blitter, struct blit_slot *slot, const struct wsi_picture *picture,
                       const struct blit_target *target)
{
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                      VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    bool is_there = picture->frame && picture->frame->picture->image == target->image;
    bool copies = !is_there && can_copy(blitter, picture, target), draws = !is_there && !copies;
    VkResult result = picture->frame && draws ? blit_pipeline_prepare(blitter, slot, picture, target) : VK_SUCCESS;
    VkImageLayout layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    VkImageMemoryBarrier2 changes[2];

    if (result == VK_SUCCESS)
        result = blitter->device->fn.vkBeginCommandBuffer(slot->commands, &begin);
    if (result != VK_SUCCESS)
        return result;
    if (copies)
        layout = record_copy(blitter, slot->commands, picture->frame, target);
    if (draws)
        layout = (blitter->queue->has_graphics ? record_draw : record_dispatch)(blitter, slot, picture, target);
    changes[0] =
        vk_layout_change(target->image, layout,
                         target->readback ? VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    if (copies)
        changes[1] = vk_layout_change(picture->frame->picture->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                      VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    change_layouts(blitter, slot->commands, changes, 1 + copies);
    if (target->readback)
        record_readback(blitter, slot->commands, target);
    return blitter->device->fn.vkEndCommandBuffer(slot->commands);
}

/* ---- Submitting ---- */

static VkSemaphoreSubmitInfo semaphore_use(VkSemaphore semaphore, uint64_t value)
{
    return (VkSemaphoreSubmitInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, semaphore, value,
                                   VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
}

static VkResult submit(struct blitter *blitter, const VkSubmitInfo2 *info)
{
    struct blit_slot *slot = &blitter->slots[blitter->next];
    VkResult result = vk_queue_submit(blitter->queue, info, slot->done);

    slot->in_use = result == VK_SUCCESS;
    blitter->next = (blitter->next + slot->in_use) % BLITTER_SLOTS;
    return result;
}

VkResult blitter_submit(struct blitter *blitter, const struct wsi_picture *picture, const struct blit_target *target)
{
    struct blit_slot *slot = &blitter->slots[blitter->next];
    struct wsi_picture placed = *picture;
    VkSemaphoreSubmitInfo waits[2], signal = semaphore_use(target->drawn, 0);
    VkCommandBufferSubmitInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, slot->commands};
    VkSubmitInfo2 info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                          .pWaitSemaphoreInfos = waits,
                          .commandBufferInfoCount = 1,
                          .pCommandBufferInfos = &commands,
                          .signalSemaphoreInfoCount = target->readback ? 0 : 1,
                          .pSignalSemaphoreInfos = &signal};
    VkResult result;

    if (placed.place.extent.width == 0 || placed.place.extent.height == 0)
        placed.place = (VkRect2D){.extent = target->extent};
    if (target->awaits_acquire)
        waits[info.waitSemaphoreInfoCount++] = semaphore_use(slot->acquired, 0);
    if (picture->frame)
        waits[info.waitSemaphoreInfoCount++] = semaphore_use(blitter->device->timeline, picture->frame->ready);

    result = record(blitter, slot, &placed, target);
    if (result == VK_SUCCESS)
        result = submit(blitter, &info);
    if (result == VK_SUCCESS && picture->frame) {
        slot->frame = *picture->frame;
        vk_frame_hold(&slot->frame);
    }
    return vk_device_check(blitter->device, result, "the blit to a window");
}

void blitter_skip(struct blitter *blitter)
{
    VkSemaphoreSubmitInfo wait = semaphore_use(blitter->slots[blitter->next].acquired, 0);
    VkSubmitInfo2 info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .waitSemaphoreInfoCount = 1, .pWaitSemaphoreInfos = &wait};

    vk_device_check(blitter->device, submit(blitter, &info), "vkQueueSubmit2");
}
