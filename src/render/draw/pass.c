#include "render/frontend/frontend.h"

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
    bool drawable = image->backing && (image->desc.use & (IMAGE_TARGET | IMAGE_BLITTED));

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

static void describe_attachments(struct render *render, struct attachments *attachments)
{
    const struct draw_state *state = &render->state;

    memset(attachments, 0, sizeof(*attachments));
    attachments->area = (VkExtent2D){UINT32_MAX, UINT32_MAX};
    for (uint32_t i = 0; i < MAX_RENDER_TARGETS; i++) {
        if (!state->targets[i].image || !attach(attachments, i, state->targets[i]))
            continue;
        attachments->color_count = i + 1;
        if (state->shader.render_states[D3DRS_SRGBWRITEENABLE] &&
            (state->targets[i].image->support.abilities & RENDER_CAN_SRGB))
            attachments->srgb_mask |= 1u << i;
    }

    render->pass.depth_is_small = false;
    if (state->depth_stencil.image) {
        VkExtent2D size = surface_size(state->depth_stencil);

        render->pass.depth_is_small = attachments->color_count &&
                                      (size.width < attachments->area.width || size.height < attachments->area.height);
        if (!render->pass.depth_is_small || state_uses_depth_stencil(state))
            attach(attachments, DEPTH_ATTACHMENT, state->depth_stencil);
    }
    if (!attachments->samples) {
        attachments->samples = 1;
        attachments->area = state->targets[0].image ? surface_size(state->targets[0]) : (VkExtent2D){1, 1};
    }
}

void pass_choose_attachments(struct render *render)
{
    struct attachments attachments;

    render->state.dirty = (render->state.dirty & ~DIRTY_ATTACHMENTS) | DIRTY_PIPELINE;
    describe_attachments(render, &attachments);
    if (!memcmp((const char *)&attachments, (const char *)&render->pass.attachments, sizeof(attachments)))
        return;
    pass_end(render);
    memcpy(&render->pass.attachments, &attachments, sizeof(attachments));
    render->state.dirty |= DIRTY_OUTPUT | DIRTY_DYNAMIC;
    if (render->state.shader.multisampled != (attachments.samples > 1)) {
        render->state.shader.multisampled = attachments.samples > 1;
        render->state.dirty |= program_dirty_for(&render->state.shader, STATE_MULTISAMPLED, 0);
    }
    textures_outdate(render);
}

uint32_t pass_attachments_of(const struct pass *pass, const struct render_image *image)
{
    uint32_t mask = 0;

    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++)
        mask |= (uint32_t)(pass->attachments.surfaces[i].image == image) << i;
    return mask;
}

void pass_forget_image(struct render *render, const struct render_image *image)
{
    if (!pass_attachments_of(&render->pass, image))
        return;
    pass_end(render);
    memset(&render->pass.attachments, 0, sizeof(render->pass.attachments));
    render->state.dirty |= DIRTY_ATTACHMENTS;
}

/* ---- Opening and closing ---- */

static VkRenderingAttachmentInfo attachment_info(const struct image_view *view, enum image_access access,
                                                 VkAttachmentLoadOp load, VkClearValue value)
{
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = view ? view->handle : VK_NULL_HANDLE,
        .imageLayout = access_layout(access),
        .loadOp = load,
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue = value,
    };
}

static VkAttachmentLoadOp load_op(bool clear)
{
    return clear ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD;
}

/* Whether the waiting clears leave nothing of an attachment's old contents. */
static bool is_cleared_whole(const struct pass *pass, uint32_t index)
{
    struct render_surface surface = pass->attachments.surfaces[index];
    RECT area = rect_from_size(pass->attachments.area.width, pass->attachments.area.height);
    uint32_t needed = 1u << index | (surface.image->backing->aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? CLEAR_STENCIL : 0);

    return (pass->waiting_clears & needed) == needed &&
           backing_is_covered(surface.image->backing, surface.level, &area);
}

/* Before any barrier, since taking a backing may blit. `whole` gets the attachments that are cleared whole. */
static bool own_attachments(struct render *render, uint32_t *whole)
{
    struct pass *pass = &render->pass;
    uint32_t clears = pass->waiting_clears;
    bool owned = true;

    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        if (pass->attachments.surfaces[i].image && is_cleared_whole(pass, i))
            *whole |= 1u << i;
    }
    pass->waiting_clears = 0;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT && owned; i++) {
        if (pass->attachments.surfaces[i].image)
            owned = image_own(render, pass->attachments.surfaces[i].image, !(*whole & 1u << i));
    }
    pass->waiting_clears = clears;
    return owned;
}

static bool prepare_attachment(struct render *render, uint32_t index, bool whole, VkRenderingAttachmentInfo *info)
{
    static const enum image_access accesses[2][2] = {{ACCESS_COLOR, ACCESS_COLOR_FEEDBACK},
                                                     {ACCESS_DEPTH, ACCESS_DEPTH_FEEDBACK}};
    const struct pass *pass = &render->pass;
    struct render_surface surface = pass->attachments.surfaces[index];
    enum image_access access = accesses[index == DEPTH_ATTACHMENT][pass->feedback >> index & 1];
    const struct image_view *view = NULL;

    if (surface.image) {
        struct backing *backing = surface.image->backing;

        view = backing_view(render, backing,
                            (struct view_key){VIEW_ATTACHMENT, (uint8_t)surface.level, (uint8_t)surface.layer,
                                              pass->attachments.srgb_mask >> index & 1});
        if (!view)
            return false;
        if (whole)
            backing_note_overwrite(backing, surface.level, surface.layer);
        backing_prepare(render, &render->batches.current->main, backing, access);
    }
    *info = attachment_info(view, access, load_op(pass->waiting_clears >> index & 1), pass->clear_values[index]);
    return true;
}

bool pass_open(struct render *render, uint32_t feedback)
{
    struct pass *pass = &render->pass;
    struct recorder *recorder = &render->batches.current->main;
    const struct render_image *depth = pass->attachments.surfaces[DEPTH_ATTACHMENT].image;
    VkRenderingAttachmentInfo infos[ATTACHMENT_COUNT], stencil;
    VkRenderingInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = pass->attachments.area,
        .layerCount = 1,
        .colorAttachmentCount = pass->attachments.color_count,
        .pColorAttachments = infos,
        .pDepthAttachment = depth ? &infos[DEPTH_ATTACHMENT] : NULL,
        .pStencilAttachment = depth && (depth->backing->aspects & VK_IMAGE_ASPECT_STENCIL_BIT) ? &stencil : NULL,
    };
    uint32_t whole = 0;
    bool ready = own_attachments(render, &whole);

    pass->feedback = feedback;
    for (uint32_t i = 0; i < ATTACHMENT_COUNT && ready; i++)
        ready = prepare_attachment(render, i, whole >> i & 1, &infos[i]);
    if (ready) {
        stencil = infos[DEPTH_ATTACHMENT];
        stencil.loadOp = load_op(pass->waiting_clears & CLEAR_STENCIL);
        recorder_end_buffer_writes(render, recorder);
        render->fn->vkCmdBeginRendering(recorder_commands(render, recorder), &rendering);
    }
    pass->open = ready;
    pass->waiting_clears = pass->sampled = pass->written = 0;
    return ready;
}

static void pass_close(struct render *render)
{
    if (!render->pass.open)
        return;
    queries_pause(render);
    render->fn->vkCmdEndRendering(render->batches.current->main.commands);
    render->pass.open = false;
    render->state.dirty |= DIRTY_PASS;
}

void pass_end(struct render *render)
{
    if (render->pass.waiting_clears)
        pass_open(render, 0);
    pass_close(render);
}

void pass_interrupt(struct render *render, const struct backing *backing)
{
    for (uint32_t i = 0; i < ATTACHMENT_COUNT; i++) {
        const struct render_image *image = render->pass.attachments.surfaces[i].image;

        if (image && image->backing == backing)
            pass_end(render);
    }
    pass_close(render);
}

static uint32_t attachments_written_by_draw(const struct render *render)
{
    const struct output_state *output = &render->setup.key.output->state;
    const uint32_t *states = render->state.shader.render_states;
    /* Only depth can be sampled, so writes to stencil do not count. */
    uint32_t mask = states[D3DRS_ZENABLE] && states[D3DRS_ZWRITEENABLE] ? CLEAR_DEPTH : 0;

    for (uint32_t i = 0; i < output->target_count; i++)
        mask |= (uint32_t)(output->targets[i].channels != 0) << i;
    return mask;
}

/* A draw that samples an attachment sees what earlier draws wrote only across a barrier, and so in a new pass. */
static bool open_with_feedback(struct render *render, uint32_t sampled)
{
    struct pass *pass = &render->pass;
    uint32_t written = attachments_written_by_draw(render);

    if (!pass->open || (sampled & (~pass->feedback | pass->written)) || (written & pass->sampled)) {
        pass_end(render);
        if (!pass_open(render, sampled))
            return false;
    }
    pass->sampled |= sampled;
    pass->written |= written;
    /* Each draw of such a pass comes by here. */
    render->state.dirty |= DIRTY_PASS;
    return true;
}

bool pass_open_for_draw(struct render *render)
{
    struct pass *pass = &render->pass;

    if (UNLIKELY(render->textures.sampled_attachments || (pass->open && pass->feedback)))
        return open_with_feedback(render, render->textures.sampled_attachments);
    return pass->open || pass_open(render, 0);
}

VkCommandBuffer lone_pass_begin(struct render *render, const struct lone_pass *pass)
{
    struct backing *backing = pass->backing;
    struct recorder *recorder = &render->batches.current->main;
    const struct image_view *view = backing_view(render, backing, pass->view);
    bool color = backing->aspects & VK_IMAGE_ASPECT_COLOR_BIT,
         has_stencil = backing->aspects & VK_IMAGE_ASPECT_STENCIL_BIT;
    enum image_access access = color ? ACCESS_COLOR : ACCESS_DEPTH;
    VkAttachmentLoadOp load =
        pass->overwrites ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : load_op(pass->clear & backing_main_aspect(backing));
    VkRenderingAttachmentInfo first = attachment_info(view, access, load, pass->clear_value);
    VkRenderingAttachmentInfo stencil =
        attachment_info(view, access, load_op(pass->clear & VK_IMAGE_ASPECT_STENCIL_BIT), pass->clear_value);
    VkRenderingInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea = vk_rect_from(&pass->area),
        .layerCount = 1,
        .colorAttachmentCount = color,
        .pColorAttachments = &first,
        .pDepthAttachment = color ? NULL : &first,
        .pStencilAttachment = has_stencil ? &stencil : NULL,
    };
    VkImageAspectFlags replaced = pass->clear | (pass->overwrites ? backing_main_aspect(backing) : 0);

    if (!view)
        return NULL;
    pass_interrupt(render, backing);
    if (!(backing->aspects & ~replaced) && backing_is_covered(backing, pass->view.level, &pass->area))
        backing_note_overwrite(backing, pass->view.level, pass->view.layer);
    backing_prepare(render, recorder, backing, access);
    render->fn->vkCmdBeginRendering(recorder_commands(render, recorder), &rendering);
    return recorder->commands;
}
