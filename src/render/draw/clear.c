/* Clear and ColorFill. */
#include "render/frontend/frontend.h"

/* The command's `index` holds the D3DCLEAR flags. */
struct clear {
    RECT rect;
    D3DCOLOR color;
    float depth;
    uint32_t stencil;
};

struct fill {
    struct render_surface surface;
    RECT rect;
};

static VkClearValue color_value(D3DCOLOR color)
{
    VkClearValue value;

    color_to_floats(color, value.color.float32);
    return value;
}

static RECT cut_to_surface(struct render_surface surface, const RECT *rect)
{
    VkExtent3D extent = backing_extent(surface.image->backing, surface.level);
    RECT whole = rect_from_size(extent.width, extent.height);

    return rect_intersect(rect, &whole);
}

static void clear_alone(struct render *render, struct render_surface surface, const RECT *rect,
                        VkImageAspectFlags aspects, VkClearValue value, bool srgb)
{
    struct render_image *image = surface.image;
    struct lone_pass pass = {
        .view = {VIEW_ATTACHMENT, (uint8_t)surface.level, (uint8_t)surface.layer, srgb},
        .area = *rect,
        .clear = aspects,
        .clear_value = value,
    };
    VkCommandBuffer commands;

    pass_interrupt(render, image->backing);
    if (!image_own(render, image,
                   aspects != image->backing->aspects || !backing_is_covered(image->backing, surface.level, rect)))
        return;
    pass.backing = image->backing;
    commands = lone_pass_begin(render, &pass);
    if (commands)
        render->fn->vkCmdEndRendering(commands);
}

static void clear_in_pass(struct render *render, uint32_t index, const RECT *rect, VkImageAspectFlags aspects,
                          VkClearValue value)
{
    VkClearAttachment attachment = {aspects, index == DEPTH_ATTACHMENT ? 0 : index, value};
    VkClearRect area = {vk_rect_from(rect), 0, 1};

    if (render->pass.open && (render->pass.sampled & 1u << index))
        pass_end(render);
    if (!render->pass.open && !pass_open(render, 0))
        return;
    queries_pause(render);
    render->fn->vkCmdClearAttachments(render->batches.current->main.commands, 1, &attachment, 1, &area);
    render->pass.written |= 1u << index;
}

static void clear_at_load(struct render *render, uint32_t index, VkImageAspectFlags aspects, VkClearValue value)
{
    struct pass *pass = &render->pass;

    if (aspects & VK_IMAGE_ASPECT_COLOR_BIT)
        pass->clear_values[index] = value;
    if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        pass->clear_values[index].depthStencil.depth = value.depthStencil.depth;
    if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT)
        pass->clear_values[index].depthStencil.stencil = value.depthStencil.stencil;
    pass->waiting_clears |= (aspects & ~VK_IMAGE_ASPECT_STENCIL_BIT ? 1u << index : 0) |
                            (aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? CLEAR_STENCIL : 0);
    /* Later copies to or from it must not move ahead of the clear. */
    pass->attachments.surfaces[index].image->backing->main_batch = render->batches.current->number;
}

static void clear_bound(struct render *render, uint32_t index, struct render_surface surface, const RECT *asked,
                        VkImageAspectFlags aspects, VkClearValue value)
{
    const struct attachments *attachments = &render->pass.attachments;
    RECT rect;

    if (!surface.image || !surface.image->backing || !(surface.image->desc.use & (IMAGE_TARGET | IMAGE_BLITTED)))
        return;
    rect = cut_to_surface(surface, asked);
    aspects &= surface.image->backing->aspects;
    if (rect_is_empty(&rect) || !aspects)
        return;
    if (!attachments->surfaces[index].image || rect.right > (LONG)attachments->area.width ||
        rect.bottom > (LONG)attachments->area.height)
        clear_alone(render, surface, &rect, aspects, value, attachments->srgb_mask >> index & 1);
    else if (!render->pass.open && rect_covers(&rect, attachments->area.width, attachments->area.height))
        clear_at_load(render, index, aspects, value);
    else
        clear_in_pass(render, index, &rect, aspects, value);
}

static void run_clear(struct render *render, const struct command *command)
{
    const struct clear *clear = command_payload(command);
    const struct draw_state *state = &render->state;
    VkImageAspectFlags aspects = (command->index & D3DCLEAR_ZBUFFER ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
                                 (command->index & D3DCLEAR_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    VkClearValue depth = {.depthStencil = {saturate(clear->depth), clear->stencil & 0xff}};

    if (!render->batches.recording)
        return;
    if (state->dirty & DIRTY_ATTACHMENTS)
        pass_choose_attachments(render);
    for (uint32_t i = 0; i < MAX_RENDER_TARGETS && (command->index & D3DCLEAR_TARGET); i++)
        clear_bound(render, i, state->targets[i], &clear->rect, VK_IMAGE_ASPECT_COLOR_BIT, color_value(clear->color));
    clear_bound(render, DEPTH_ATTACHMENT, state->depth_stencil, &clear->rect, aspects, depth);
}

void render_clear(struct render *render, uint32_t flags, const RECT *rect, D3DCOLOR color, float depth,
                  uint32_t stencil)
{
    STREAM_APPEND(&render->stream, run_clear, flags, 0, (struct clear){*rect, color, depth, stencil});
}

static void run_fill(struct render *render, const struct command *command)
{
    const struct fill *fill = command_payload(command);
    const struct render_image *image = fill->surface.image;

    if (render->batches.recording && image->backing && (image->desc.use & (IMAGE_TARGET | IMAGE_BLITTED)) &&
        !rect_is_empty(&fill->rect))
        clear_alone(render, fill->surface, &fill->rect, VK_IMAGE_ASPECT_COLOR_BIT, color_value(command->value), false);
}

void render_fill(struct render *render, struct render_surface surface, const RECT *rect, D3DCOLOR color)
{
    STREAM_APPEND(&render->stream, run_fill, 0, color, (struct fill){surface, *rect});
}
