#include "vk/barrier.h"

#include "vk/buffer.h"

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

VkImageLayout gpu_image_layout(const struct gpu_image *image, enum image_access access)
{
    bool is_feedback = access == ACCESS_COLOR_FEEDBACK || access == ACCESS_DEPTH_FEEDBACK;

    return is_feedback && (image->desc.flags & GPU_IMAGE_FEEDBACK_LOOP)
               ? VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT
               : accesses[access].layout;
}

struct vk_recorder *gpu_image_recorder(struct vk_batches *batches, const struct gpu_image *image)
{
    return image->main_batch == batches->number ? vk_batch_main_recorder(batches) : &batches->upload;
}

static void queue_barrier(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                          enum image_access access)
{
    enum image_access last = image->access;
    VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = accesses[last].stages,
        .srcAccessMask = accesses[last].writes,
        .dstStageMask = accesses[access].stages,
        .dstAccessMask = accesses[access].reads | accesses[access].writes,
        .oldLayout = gpu_image_layout(image, last),
        .newLayout = gpu_image_layout(image, access),
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image->handle,
        .subresourceRange = {image->aspects, 0, image->desc.levels, 0, gpu_image_layers(image)},
    };

    ASSERT_OWNER(&batches->owner);
    assert(batches->is_recording && (recorder != &batches->main || !batches->is_rendering));
    assert(!gpu_image_is_held(image));
    vk_recorder_add_barrier(recorder, &barrier);
    image->access = access;
    memset(image->uploaded_levels, 0xff, sizeof(image->uploaded_levels));
    /* A bound texture may just have left the layout that its descriptor names. */
    if (last != access && (last == ACCESS_SAMPLE || accesses[last].layout == VK_IMAGE_LAYOUT_GENERAL))
        batches->invalidated |= INVALID_TEXTURES;
}

/* ---- Zeroing what was never written ---- */

/* Vulkan cannot clear a compressed image, but it can copy zeros into one. */
static void zero_compressed_level(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                                  uint32_t level, uint32_t layer)
{
    const struct gpu_image_desc *desc = &image->desc;
    VkExtent3D extent = gpu_image_extent(image, level);
    size_t size = (size_t)divide_up(extent.width, desc->block_size) * divide_up(extent.height, desc->block_size) *
                  extent.depth * desc->block_bytes;
    struct vk_slice *zeros = vk_slice_create(batches->device, size, VK_MEMORY_STREAMING);
    VkBufferImageCopy region = {.imageSubresource = {image->aspects, level, layer, 1}, .imageExtent = extent};

    if (!zeros)
        return;
    memset(zeros->memory.mapped, 0, size);
    region.bufferOffset = zeros->memory.offset;
    recorder->fn->vkCmdCopyBufferToImage(vk_recorder_commands(recorder), zeros->memory.buffer, image->handle,
                                         VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    vk_slice_defer(batches, zeros);
}

static void zero_level(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                       uint32_t level, uint32_t layer)
{
    static const VkClearValue zero;
    VkImageSubresourceRange range = {image->aspects, level, 1, layer, 1};
    VkImageLayout layout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;

    if (image->desc.block_size > 1)
        zero_compressed_level(batches, recorder, image, level, layer);
    else if (image->aspects & VK_IMAGE_ASPECT_COLOR_BIT)
        recorder->fn->vkCmdClearColorImage(vk_recorder_commands(recorder), image->handle, layout, &zero.color, 1,
                                           &range);
    else
        recorder->fn->vkCmdClearDepthStencilImage(vk_recorder_commands(recorder), image->handle, layout,
                                                  &zero.depthStencil, 1, &range);
}

static void zero_unwritten(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image)
{
    bool prepared = false;

    for (uint32_t layer = 0; layer < gpu_image_layers(image); layer++) {
        FOR_EACH_BIT (level, image->unwritten_levels[layer]) {
            if (!prepared)
                queue_barrier(batches, recorder, image, ACCESS_COPY_TO);
            prepared = true;
            zero_level(batches, recorder, image, level, layer);
        }
        image->unwritten_levels[layer] = 0;
    }
    image->has_unwritten = false;
}

void gpu_image_note_overwrite(struct gpu_image *image, uint32_t level, uint32_t layer)
{
    image->unwritten_levels[layer] &= (uint16_t) ~(1u << level);
    if (image->pending_clear.view.level == level && image->pending_clear.view.layer == layer)
        image->pending_clear.aspects = 0;
}

static void note_recorder(struct vk_batches *batches, const struct vk_recorder *recorder, struct gpu_image *image)
{
    assert(recorder == &batches->main || image->main_batch != batches->number);
    if (recorder == &batches->main)
        image->main_batch = batches->number;
}

/* As gpu_image_prepare, for an image without a pending clear. */
static void prepare_cleared(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                            enum image_access access)
{
    assert(!image->pending_clear.aspects);
    if (UNLIKELY(image->has_unwritten))
        zero_unwritten(batches, recorder, image);
    if (image->access != access || accesses[access].writes)
        queue_barrier(batches, recorder, image, access);
    note_recorder(batches, recorder, image);
}

/* ---- Passes with one attachment ---- */

VkRenderingAttachmentInfo attachment_info(const struct image_view *view, VkImageLayout layout, bool clears,
                                          VkClearValue value)
{
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = view ? view->handle : VK_NULL_HANDLE,
        .imageLayout = layout,
        .loadOp = clears ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue = value,
    };
}

static void note_replaced_level(const struct single_pass *pass)
{
    struct gpu_image *image = pass->image;
    VkImageAspectFlags replaced = pass->cleared_aspects | (pass->overwrites ? gpu_image_main_aspect(image) : 0);

    if (!(image->aspects & ~replaced) && gpu_image_is_covered(image, pass->view.level, pass->area))
        gpu_image_note_overwrite(image, pass->view.level, pass->view.layer);
}

static VkCommandBuffer begin_rendering(struct vk_batches *batches, struct vk_recorder *recorder,
                                       const struct single_pass *pass, const struct image_view *view)
{
    struct gpu_image *image = pass->image;
    bool is_color = image->aspects & VK_IMAGE_ASPECT_COLOR_BIT;
    enum image_access access = is_color ? ACCESS_COLOR : ACCESS_DEPTH;
    VkRenderingAttachmentInfo first = attachment_info(
        view, access_layout(access), pass->cleared_aspects & gpu_image_main_aspect(image), pass->clear_value);
    VkRenderingAttachmentInfo stencil = attachment_info(
        view, access_layout(access), pass->cleared_aspects & VK_IMAGE_ASPECT_STENCIL_BIT, pass->clear_value);
    VkRenderingInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea = pass->area,
        .layerCount = 1,
        .colorAttachmentCount = is_color,
        .pColorAttachments = &first,
        .pDepthAttachment = is_color ? NULL : &first,
        .pStencilAttachment = image->aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &stencil : NULL,
    };

    if (pass->overwrites)
        first.loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    prepare_cleared(batches, recorder, image, access);
    recorder->fn->vkCmdBeginRendering(vk_recorder_commands(recorder), &rendering);
    return recorder->commands;
}

static void run_pending_clear(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image)
{
    const struct image_clear *clear = &image->pending_clear;
    struct single_pass pass = {image, clear->view, {.extent = clear->area}, false, clear->aspects, clear->value};
    const struct image_view *view = gpu_image_view(batches->device, image, clear->view);

    image->pending_clear.aspects = 0;
    if (!view)
        return;
    note_replaced_level(&pass);
    recorder->fn->vkCmdEndRendering(begin_rendering(batches, recorder, &pass, view));
}

VkCommandBuffer single_pass_begin(struct vk_batches *batches, struct vk_recorder *recorder,
                                  const struct single_pass *pass)
{
    const struct image_view *view = gpu_image_view(batches->device, pass->image, pass->view);

    if (!view)
        return NULL;
    note_replaced_level(pass);
    if (pass->image->pending_clear.aspects)
        run_pending_clear(batches, recorder, pass->image);
    return begin_rendering(batches, recorder, pass, view);
}

/* ---- Clears that are put off ---- */

static bool is_clear_of(const struct image_clear *clear, struct view_key view, VkExtent2D area)
{
    return bytes_equal(&clear->view, &view, sizeof(view)) && vk_extents_equal(clear->area, area);
}

void gpu_image_clear_later(struct vk_batches *batches, struct gpu_image *image, const struct image_clear *clear)
{
    struct image_clear *pending = &image->pending_clear;

    assert(!batches->is_rendering && !gpu_image_is_held(image));
    if (pending->aspects && !is_clear_of(pending, clear->view, clear->area))
        run_pending_clear(batches, &batches->main, image);
    pending->aspects |= clear->aspects;
    pending->view = clear->view;
    pending->area = clear->area;
    if (clear->aspects & VK_IMAGE_ASPECT_COLOR_BIT)
        pending->value = clear->value;
    if (clear->aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        pending->value.depthStencil.depth = clear->value.depthStencil.depth;
    if (clear->aspects & VK_IMAGE_ASPECT_STENCIL_BIT)
        pending->value.depthStencil.stencil = clear->value.depthStencil.stencil;
    if (image->access == ACCESS_SAMPLE)
        batches->invalidated |= INVALID_TEXTURES;
}

struct image_clear gpu_image_take_clear(struct gpu_image *image, struct view_key view, VkExtent2D area)
{
    struct image_clear clear = image->pending_clear;

    if (!clear.aspects || !is_clear_of(&clear, view, area))
        return (struct image_clear){0};
    image->pending_clear.aspects = 0;
    note_replaced_level(&(struct single_pass){image, view, {.extent = area}, .cleared_aspects = clear.aspects});
    return clear;
}

/* ---- Preparing for a use ---- */

void gpu_image_prepare(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                       enum image_access access)
{
    if (UNLIKELY(image->pending_clear.aspects))
        run_pending_clear(batches, recorder, image);
    prepare_cleared(batches, recorder, image, access);
}

void gpu_image_prepare_upload(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                              uint32_t level, uint32_t layer)
{
    uint16_t bit = (uint16_t)(1u << level);

    if (image->pending_clear.aspects)
        run_pending_clear(batches, recorder, image);
    if (image->unwritten_levels[layer] & bit)
        zero_unwritten(batches, recorder, image);
    if (image->access != ACCESS_COPY_TO || (image->uploaded_levels[layer] & bit)) {
        queue_barrier(batches, recorder, image, ACCESS_COPY_TO);
        memset(image->uploaded_levels, 0, sizeof(image->uploaded_levels));
    }
    image->uploaded_levels[layer] |= bit;
    note_recorder(batches, recorder, image);
}
