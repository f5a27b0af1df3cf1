#include "render/draw/pass.h"

#include "base/log.h"
#include "vk/barrier.h"

/* ---- Attachments ---- */

static VkExtent2D surface_size(struct render_surface surface)
{
    return (VkExtent2D){mip_size(surface.image->desc.width, surface.level),
                        mip_size(surface.image->desc.height, surface.level)};
}

static bool is_attached(const struct attachments *attachments, struct render_surface surface)
{
    for (size_t i = 0; i < ATTACHMENT_COUNT; i++) {
        const struct render_surface *other = &attachments->surfaces[i];

        if (other->image == surface.image && other->level == surface.level && other->layer == surface.layer)
            return true;
    }
    return false;
}

/* A surface is left out if it has no memory, is attached already, or differs from the first in its samples. */
static bool attach(struct attachments *attachments, uint32_t index, struct render_surface surface)
{
    const struct render_image *image = surface.image;
    VkExtent2D size = surface_size(surface);
    bool drawable = image_is_drawable(image);

    if (drawable && attachments->samples && attachments->samples != image->desc.samples) {
        log_warn("a bound surface has %u samples and the first render target %u: it is not drawn to",
                 image->desc.samples, attachments->samples);
        return false;
    }
    /* The NULL target is often 1x1, to stand beside a depth buffer of any size. */
    if (!drawable || is_attached(attachments, surface))
        return false;
    attachments->area =
        (VkExtent2D){MIN(attachments->area.width, size.width), MIN(attachments->area.height, size.height)};
    attachments->samples = image->desc.samples;
    attachments->surfaces[index].image = surface.image;
    attachments->surfaces[index].level = surface.level;
    attachments->surfaces[index].layer = surface.layer;
    return true;
}

static bool is_target_small(const struct draw_state *state)
{
    VkExtent2D target, depth;

    if (!state->targets[0].image || state->targets[1].image || !state->depth_stencil.image)
        return false;
    target = surface_size(state->targets[0]);
    depth = surface_size(state->depth_stencil);
    return target.width < depth.width && target.height < depth.height;
}

/* Some programs draw a shadow map beside a tiny target that they never write to, as others do beside a NULL one. */
static bool is_target_stand_in(const struct draw_state *state)
{
    const D3DVIEWPORT9 *viewport = &state->shader.viewport;
    VkExtent2D size = surface_size(state->targets[0]);

    return !state->shader.render_states[D3DRS_COLORWRITEENABLE] && viewport->Width > size.width &&
           viewport->Height > size.height;
}

static void describe_attachments(struct draw_context *draw, struct attachments *attachments)
{
    const struct draw_state *state = &draw->state;

    memset(attachments, 0, sizeof(*attachments));
    attachments->area = (VkExtent2D){UINT32_MAX, UINT32_MAX};
    draw->pass.target_is_small = is_target_small(state);
    for (uint32_t i = draw->pass.target_is_small && is_target_stand_in(state); i < MAX_RENDER_TARGETS; i++) {
        if (!state->targets[i].image || !attach(attachments, i, state->targets[i]))
            continue;
        attachments->color_count = i + 1;
        if (state->shader.render_states[D3DRS_SRGBWRITEENABLE] &&
            (state->targets[i].image->support.abilities & RENDER_CAN_SRGB))
            attachments->srgb_mask |= 1u << i;
    }

    draw->pass.depth_is_small = false;
    if (state->depth_stencil.image) {
        VkExtent2D size = surface_size(state->depth_stencil);

        draw->pass.depth_is_small = attachments->color_count &&
                                    (size.width < attachments->area.width || size.height < attachments->area.height);
        if (!draw->pass.depth_is_small || state_uses_depth_stencil(state))
            attach(attachments, DEPTH_ATTACHMENT, state->depth_stencil);
    }
    if (!attachments->samples) {
        attachments->samples = 1;
        attachments->area = state->targets[0].image ? surface_size(state->targets[0]) : (VkExtent2D){1, 1};
    }
}

void pass_choose_attachments(struct draw_context *draw)
{
    struct attachments attachments;

    draw->state.dirty = (draw->state.dirty & ~DIRTY_ATTACHMENTS) | DIRTY_PIPELINE;
    describe_attachments(draw, &attachments);
    if (!memcmp((const char *)&attachments, (const char *)&draw->pass.attachments, sizeof(attachments)))
        return;
    vk_batch_end_rendering(draw->batches);
    memcpy(&draw->pass.attachments, &attachments, sizeof(attachments));
    draw->state.dirty |= DIRTY_OUTPUT | DIRTY_DYNAMIC;
    if (draw->state.shader.multisampled != (attachments.samples > 1)) {
        draw->state.shader.multisampled = attachments.samples > 1;
        draw->state.dirty |= program_dirty_for(&draw->state.shader, STATE_MULTISAMPLED, 0);
    }
    textures_outdate(draw);
}

uint32_t pass_attachments_of(const struct pass *pass, const struct render_image *image)
{
    uint32_t mask = 0;

    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++)
        mask |= (uint32_t)(pass->attachments.surfaces[i].image == image) << i;
    return mask;
}

void pass_forget_image(struct draw_context *draw, const struct render_image *image)
{
    if (!pass_attachments_of(&draw->pass, image))
        return;
    vk_batch_end_rendering(draw->batches);
    memset(&draw->pass.attachments, 0, sizeof(draw->pass.attachments));
    draw->state.dirty |= DIRTY_ATTACHMENTS;
}

/* ---- Opening ---- */

struct view_key pass_view_of(const struct pass *pass, uint32_t index)
{
    struct render_surface surface = pass->attachments.surfaces[index];

    return (struct view_key){VIEW_ATTACHMENT, (uint8_t)surface.level, (uint8_t)surface.layer,
                             pass->attachments.srgb_mask >> index & 1};
}

/* This comes before any barrier, since making an image writable may blit, and since it may fail. */
static bool get_views(struct draw_context *draw, const struct image_view *views[ATTACHMENT_COUNT])
{
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        struct render_image *image = draw->pass.attachments.surfaces[i].image;
        struct view_key key = pass_view_of(&draw->pass, i);

        if (!image)
            continue;
        if (!image_make_writable(draw->transfer, image, WRITE_KEEPS_CONTENTS | (key.srgb ? WRITE_SRGB : 0)))
            return false;
        views[i] = gpu_image_view(draw->device, image->gpu, key);
        if (!views[i])
            return false;
    }
    return true;
}

/* Returns the clear that becomes the attachment's load operation. One that the pass samples is cleared beforehand. */
static struct image_clear prepare_attachment(struct draw_context *draw, uint32_t index, enum image_access access)
{
    const struct pass *pass = &draw->pass;
    const struct render_image *image = pass->attachments.surfaces[index].image;
    struct image_clear clear = {0};

    if (!image)
        return clear;
    if (!(pass->feedback & 1u << index))
        clear = gpu_image_take_clear(image->gpu, pass_view_of(pass, index), pass->attachments.area);
    gpu_image_prepare(draw->batches, &draw->batches->main, image->gpu, access);
    return clear;
}

bool pass_open(struct draw_context *draw, uint32_t feedback)
{
    static const enum image_access accesses[2][2] = {{ACCESS_COLOR, ACCESS_COLOR_FEEDBACK},
                                                     {ACCESS_DEPTH, ACCESS_DEPTH_FEEDBACK}};
    struct pass *pass = &draw->pass;
    const struct render_image *depth = pass->attachments.surfaces[DEPTH_ATTACHMENT].image;
    const struct image_view *views[ATTACHMENT_COUNT] = {0};
    VkRenderingAttachmentInfo infos[ATTACHMENT_COUNT], stencil;
    VkRenderingInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = pass->attachments.area,
        .layerCount = 1,
        .colorAttachmentCount = pass->attachments.color_count,
        .pColorAttachments = infos,
        .pDepthAttachment = depth ? &infos[DEPTH_ATTACHMENT] : NULL,
        .pStencilAttachment = depth && (depth->gpu->aspects & VK_IMAGE_ASPECT_STENCIL_BIT) ? &stencil : NULL,
    };

    if (!get_views(draw, views))
        return false;
    pass->feedback = feedback;
    pass->sampled = pass->written = 0;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        enum image_access access = accesses[i == DEPTH_ATTACHMENT][feedback >> i & 1];
        struct image_clear clear = prepare_attachment(draw, i, access);
        VkImageLayout layout =
            views[i] ? gpu_image_layout(pass->attachments.surfaces[i].image->gpu, access) : VK_IMAGE_LAYOUT_UNDEFINED;

        infos[i] = attachment_info(views[i], layout, clear.aspects & ~VK_IMAGE_ASPECT_STENCIL_BIT, clear.value);
        if (i == DEPTH_ATTACHMENT)
            stencil = attachment_info(views[i], layout, clear.aspects & VK_IMAGE_ASPECT_STENCIL_BIT, clear.value);
    }
    vk_batch_begin_rendering(draw->batches, &rendering);
    return true;
}

static uint32_t attachments_written_by_draw(const struct draw_context *draw)
{
    const struct output_state *output = &draw->setup.key.output->state;
    const uint32_t *states = draw->state.shader.render_states;
    /* Only depth can be sampled, so writes to stencil do not count. */
    uint32_t mask = states[D3DRS_ZENABLE] && states[D3DRS_ZWRITEENABLE] ? 1u << DEPTH_ATTACHMENT : 0;

    for (uint32_t i = 0; i < output->target_count; i++)
        mask |= (uint32_t)(output->targets[i].channels != 0) << i;
    return mask;
}

/* A draw that samples an attachment sees what earlier draws wrote only across a barrier, and so in a new pass. */
static bool open_with_feedback(struct draw_context *draw, uint32_t sampled)
{
    struct pass *pass = &draw->pass;
    uint32_t written = attachments_written_by_draw(draw);

    if (!draw->batches->is_rendering || (sampled & (~pass->feedback | pass->written)) || (written & pass->sampled)) {
        vk_batch_end_rendering(draw->batches);
        if (!pass_open(draw, sampled))
            return false;
    }
    pass->sampled |= sampled;
    pass->written |= written;
    /* Each draw of such a pass comes by here. */
    draw->state.dirty |= DIRTY_PASS;
    return true;
}

bool pass_open_for_draw(struct draw_context *draw)
{
    struct pass *pass = &draw->pass;

    if (UNLIKELY(draw->textures.sampled_attachments || (draw->batches->is_rendering && pass->feedback)))
        return open_with_feedback(draw, draw->textures.sampled_attachments);
    return draw->batches->is_rendering || pass_open(draw, 0);
}
