/* Clear, of the surfaces that are bound. */
#include "render/draw/draw.h"

#include "render/draw/pass.h"
#include "vk/barrier.h"

static RECT cut_to_surface(struct render_surface surface, const RECT *rect)
{
    VkExtent3D extent = gpu_image_extent(surface.image->gpu, surface.level);
    RECT whole = rect_from_size(extent.width, extent.height);

    return rect_intersect(rect, &whole);
}

static void clear_in_pass(struct draw_context *draw, uint32_t index, const RECT *rect, VkImageAspectFlags aspects,
                          VkClearValue value)
{
    VkClearAttachment attachment = {aspects, index == DEPTH_ATTACHMENT ? 0 : index, value};
    VkClearRect area = {vk_rect_from(rect), 0, 1};

    if (draw->batches->is_rendering && (draw->pass.sampled & 1u << index))
        vk_batch_end_rendering(draw->batches);
    if (!draw->batches->is_rendering && !pass_open(draw, 0))
        return;
    vk_batch_end_counting(draw->batches);
    draw->fn->vkCmdClearAttachments(draw->batches->main.commands, 1, &attachment, 1, &area);
    draw->pass.written |= 1u << index;
}

/* The clear waits on its image, and usually becomes the load operation of the pass that follows. */
static void clear_later(struct draw_context *draw, uint32_t index, VkImageAspectFlags aspects, VkClearValue value)
{
    struct render_image *image = draw->pass.attachments.surfaces[index].image;
    struct image_clear clear = {aspects, pass_view_of(&draw->pass, index), draw->pass.attachments.area, value};
    bool is_whole = aspects == image->gpu->aspects &&
                    gpu_image_is_covered(image->gpu, clear.view.level, (VkRect2D){.extent = clear.area});

    if (image_make_writable(draw->transfer, image, is_whole ? 0 : WRITE_KEEPS_CONTENTS))
        gpu_image_clear_later(draw->batches, image->gpu, &clear);
}

static void clear_bound(struct draw_context *draw, uint32_t index, struct render_surface surface, const RECT *asked,
                        VkImageAspectFlags aspects, VkClearValue value)
{
    const struct attachments *attachments = &draw->pass.attachments;
    bool srgb = attachments->srgb_mask >> index & 1;
    /* NVIDIA's drivers before 560.28.03 give the wrong colour to a load operation through an sRGB view. */
    bool can_wait = !draw->batches->is_rendering && !srgb;
    RECT rect;

    if (!surface.image || !image_is_drawable(surface.image))
        return;
    rect = cut_to_surface(surface, asked);
    aspects &= surface.image->gpu->aspects;
    if (rect_is_empty(&rect) || !aspects)
        return;
    if (!attachments->surfaces[index].image || rect.right > (LONG)attachments->area.width ||
        rect.bottom > (LONG)attachments->area.height)
        transfer_clear(draw->transfer, surface, &rect, aspects, value, srgb);
    else if (can_wait && rect_covers(&rect, attachments->area.width, attachments->area.height))
        clear_later(draw, index, aspects, value);
    else
        clear_in_pass(draw, index, &rect, aspects, value);
}

void draw_clear(struct draw_context *draw, const struct draw_clear *clear)
{
    const struct draw_state *state = &draw->state;
    VkImageAspectFlags aspects = (clear->flags & D3DCLEAR_ZBUFFER ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
                                 (clear->flags & D3DCLEAR_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    VkClearValue depth = {.depthStencil = {saturate(clear->depth), clear->stencil & 0xff}};

    if (!draw->batches->is_recording)
        return;
    if (state->dirty & DIRTY_ATTACHMENTS)
        pass_choose_attachments(draw);
    for (uint32_t i = 0; i < MAX_RENDER_TARGETS && (clear->flags & D3DCLEAR_TARGET); i++)
        clear_bound(draw, i, state->targets[i], &clear->rect, VK_IMAGE_ASPECT_COLOR_BIT, clear_value_of(clear->color));
    clear_bound(draw, DEPTH_ATTACHMENT, state->depth_stencil, &clear->rect, aspects, depth);
}
