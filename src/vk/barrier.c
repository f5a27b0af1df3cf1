/* An image's way from one use to the next: layouts, barriers, and the clearing of what was never written. */
#include "render/frontend/frontend.h"

#define SHADER_STAGES (VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT)
#define COLOR_STAGES VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
#define DEPTH_STAGES (VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT)
#define COPY_STAGES VK_PIPELINE_STAGE_2_TRANSFER_BIT

static const struct {
    VkImageLayout layout;
    VkPipelineStageFlags2 stages;
    uint32_t reads, writes;
} accesses[] = {
    /* An image's memory may have served another, whose last use must be over. The timeline has seen to that. */
    [ACCESS_NONE] = {VK_IMAGE_LAYOUT_UNDEFINED},
    [ACCESS_SAMPLE] = {VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, SHADER_STAGES, VK_ACCESS_SHADER_READ_BIT},
    [ACCESS_COLOR] = {VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, COLOR_STAGES, VK_ACCESS_COLOR_ATTACHMENT_READ_BIT,
                      VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT},
    [ACCESS_DEPTH] = {VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, DEPTH_STAGES,
                      VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT, VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT},
    [ACCESS_COLOR_FEEDBACK] = {VK_IMAGE_LAYOUT_GENERAL, COLOR_STAGES | SHADER_STAGES,
                               VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_SHADER_READ_BIT,
                               VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT},
    [ACCESS_DEPTH_FEEDBACK] = {VK_IMAGE_LAYOUT_GENERAL, DEPTH_STAGES | SHADER_STAGES,
                               VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_READ_BIT | VK_ACCESS_SHADER_READ_BIT,
                               VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT},
    [ACCESS_COPY_FROM] = {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, COPY_STAGES, VK_ACCESS_TRANSFER_READ_BIT},
    [ACCESS_COPY_TO] = {VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, COPY_STAGES, 0, VK_ACCESS_TRANSFER_WRITE_BIT},
    [ACCESS_COPY_WITHIN] = {VK_IMAGE_LAYOUT_GENERAL, COPY_STAGES, VK_ACCESS_TRANSFER_READ_BIT,
                            VK_ACCESS_TRANSFER_WRITE_BIT},
    /* The fence of its acquisition has been waited for. */
    [ACCESS_PRESENTED] = {VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT},
};

VkImageLayout access_layout(enum image_access access)
{
    return accesses[access].layout;
}

struct recorder *backing_recorder(struct render *render, const struct backing *backing)
{
    struct batch *batch = render->batches.current;

    if (backing->main_batch != batch->number)
        return &batch->early;
    pass_interrupt(render, backing);
    return &batch->main;
}

/* The barriers of one command take effect in no order, so an image may have only one among them. */
static bool has_room_for(const struct recorder *recorder, VkImage image)
{
    for (uint32_t i = 0; i < recorder->barrier_count; i++) {
        if (recorder->barriers[i].image == image)
            return false;
    }
    return recorder->barrier_count < MAX_PENDING_BARRIERS;
}

static void queue_barrier(struct render *render, struct recorder *recorder, struct backing *backing,
                          enum image_access access)
{
    enum image_access last = backing->access;

    if (!has_room_for(recorder, backing->handle))
        recorder_commands(render, recorder);
    recorder->barriers[recorder->barrier_count++] = (VkImageMemoryBarrier2){
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = accesses[last].stages,
        .srcAccessMask = accesses[last].writes,
        .dstStageMask = accesses[access].stages,
        .dstAccessMask = accesses[access].reads | accesses[access].writes,
        .oldLayout = accesses[last].layout,
        .newLayout = accesses[access].layout,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = backing->handle,
        .subresourceRange = {backing->aspects, 0, backing->desc.levels, 0, backing_layers(backing)},
    };
    backing->access = access;
    memset(backing->uploaded_levels, 0xff, sizeof(backing->uploaded_levels));
    /* A bound texture may just have left the layout that its descriptor names. */
    if (last != access && (last == ACCESS_SAMPLE || accesses[last].layout == VK_IMAGE_LAYOUT_GENERAL))
        textures_outdate(render);
}

/* Vulkan cannot clear a compressed image, but it can copy zeros into one. */
static void zero_compressed_level(struct render *render, struct recorder *recorder, struct backing *backing,
                                  uint32_t level, uint32_t layer)
{
    const struct format_storage *storage = backing->storage;
    VkExtent3D extent = backing_extent(backing, level);
    size_t size = (size_t)divide_up(extent.width, storage->block_size) * divide_up(extent.height, storage->block_size) *
                  extent.depth * storage->block_bytes;
    struct slice *zeros = slice_create(render, size, VK_MEMORY_STREAMING);
    VkBufferImageCopy region = {.imageSubresource = {backing->aspects, level, layer, 1}, .imageExtent = extent};

    if (!zeros)
        return;
    memset(zeros->memory.mapped, 0, size);
    region.bufferOffset = zeros->memory.offset;
    render->fn->vkCmdCopyBufferToImage(recorder_commands(render, recorder), zeros->memory.buffer, backing->handle,
                                       VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    slice_defer(render, zeros);
}

static void zero_level(struct render *render, struct recorder *recorder, struct backing *backing, uint32_t level,
                       uint32_t layer)
{
    static const VkClearValue zero;
    VkImageSubresourceRange range = {backing->aspects, level, 1, layer, 1};
    VkImageLayout layout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;

    if (backing->storage->block_size > 1)
        zero_compressed_level(render, recorder, backing, level, layer);
    else if (backing->aspects & VK_IMAGE_ASPECT_COLOR_BIT)
        render->fn->vkCmdClearColorImage(recorder_commands(render, recorder), backing->handle, layout, &zero.color, 1,
                                         &range);
    else
        render->fn->vkCmdClearDepthStencilImage(recorder_commands(render, recorder), backing->handle, layout,
                                                &zero.depthStencil, 1, &range);
}

static void zero_unwritten(struct render *render, struct recorder *recorder, struct backing *backing)
{
    bool prepared = false;

    for (uint32_t layer = 0; layer < backing_layers(backing); layer++) {
        FOR_EACH_BIT (level, backing->unwritten_levels[layer]) {
            if (!prepared)
                queue_barrier(render, recorder, backing, ACCESS_COPY_TO);
            prepared = true;
            zero_level(render, recorder, backing, level, layer);
        }
        backing->unwritten_levels[layer] = 0;
    }
    backing->has_unwritten = false;
}

void backing_note_overwrite(struct backing *backing, uint32_t level, uint32_t layer)
{
    backing->unwritten_levels[layer] &= (uint16_t) ~(1u << level);
}

static void note_recorder(struct render *render, const struct recorder *recorder, struct backing *backing)
{
    if (recorder == &render->batches.current->main)
        backing->main_batch = render->batches.current->number;
}

void backing_prepare(struct render *render, struct recorder *recorder, struct backing *backing,
                     enum image_access access)
{
    if (UNLIKELY(backing->has_unwritten))
        zero_unwritten(render, recorder, backing);
    if (backing->access != access || accesses[access].writes)
        queue_barrier(render, recorder, backing, access);
    note_recorder(render, recorder, backing);
}

void backing_prepare_upload(struct render *render, struct recorder *recorder, struct backing *backing, uint32_t level,
                            uint32_t layer)
{
    uint16_t bit = (uint16_t)(1u << level);

    if (backing->unwritten_levels[layer] & bit)
        zero_unwritten(render, recorder, backing);
    if (backing->access != ACCESS_COPY_TO || (backing->uploaded_levels[layer] & bit)) {
        queue_barrier(render, recorder, backing, ACCESS_COPY_TO);
        memset(backing->uploaded_levels, 0, sizeof(backing->uploaded_levels));
    }
    backing->uploaded_levels[layer] |= bit;
    note_recorder(render, recorder, backing);
}
