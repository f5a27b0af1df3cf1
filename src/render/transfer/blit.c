/* StretchRect and mipmap generation: choosing the cheapest way that is right. */
#include "render/frontend/frontend.h"

#define DRAWABLE (IMAGE_TARGET | IMAGE_BLITTED)

static VkImageSubresourceLayers layers_of(const struct blit_surface *surface)
{
    return (VkImageSubresourceLayers){surface->backing->aspects, surface->level, surface->layer, 1};
}

/* Copies unscaled between images of one Vulkan format, or resolves if only the source is multisampled. */
static void transfer(struct render *render, const struct blit_surface *destination, const struct blit_surface *source)
{
    struct recorder *recorder = &render->batches.current->main;
    VkRect2D from = vk_rect_from(&source->rect);
    VkImageCopy copy = {
        layers_of(source),
        {from.offset.x, from.offset.y, 0},
        layers_of(destination),
        {destination->rect.left, destination->rect.top, 0},
        {from.extent.width, from.extent.height, 1},
    };
    VkImageResolve resolve = {copy.srcSubresource, copy.srcOffset, copy.dstSubresource, copy.dstOffset, copy.extent};
    VkImageLayout from_layout = access_layout(ACCESS_COPY_FROM), to_layout = access_layout(ACCESS_COPY_TO);
    VkCommandBuffer commands;

    pass_interrupt(render, source->backing);
    pass_interrupt(render, destination->backing);
    if (backing_is_covered(destination->backing, destination->level, &destination->rect))
        backing_note_overwrite(destination->backing, destination->level, destination->layer);
    backing_prepare(render, recorder, source->backing, ACCESS_COPY_FROM);
    backing_prepare(render, recorder, destination->backing, ACCESS_COPY_TO);
    commands = recorder_commands(render, recorder);
    if (source->backing->desc.samples == destination->backing->desc.samples)
        render->fn->vkCmdCopyImage(commands, source->backing->handle, from_layout, destination->backing->handle,
                                   to_layout, 1, &copy);
    else
        render->fn->vkCmdResolveImage(commands, source->backing->handle, from_layout, destination->backing->handle,
                                      to_layout, 1, &resolve);
}

/* Copies or resolves `source` into an image that lasts for this batch, and makes it the source. */
static bool move_to_scratch(struct render *render, struct blit_surface *source, uint32_t samples)
{
    VkRect2D area = vk_rect_from(&source->rect);
    struct render_image_desc desc = source->backing->desc;
    struct blit_surface scratch = {.rect = rect_from_size(area.extent.width, area.extent.height)};

    desc.type = TEXTURE_2D;
    desc.width = area.extent.width;
    desc.height = area.extent.height;
    desc.levels = 1;
    desc.samples = samples;
    scratch.backing = backing_create(render, &desc, source->backing->storage);
    if (!scratch.backing)
        return false;
    backing_defer(render, scratch.backing);
    transfer(render, &scratch, source);
    *source = scratch;
    return true;
}

static bool is_scaled(const struct blit_draw *draw)
{
    VkExtent2D from = vk_rect_from(&draw->source.rect).extent, to = vk_rect_from(&draw->destination.rect).extent;

    return from.width != to.width || from.height != to.height;
}

static bool can_transfer(const struct blit_draw *draw)
{
    const struct backing *source = draw->source.backing, *destination = draw->destination.backing;
    const struct format *from = source->desc.format, *to = destination->desc.format;
    bool color = source->aspects & VK_IMAGE_ASPECT_COLOR_BIT;

    if (source->storage->vulkan != destination->storage->vulkan || is_scaled(draw) || backing_is_held(source))
        return false;
    if (source->desc.samples != destination->desc.samples && (!color || destination->desc.samples > 1))
        return false;
    /* Formats that share a storage differ in the channels that they make up, such as an alpha of 1. */
    return from == to || !color || (from->d3d == D3DFMT_A8R8G8B8 && to->d3d == D3DFMT_X8R8G8B8);
}

static void blit_surfaces(struct render *render, struct blit_draw *draw)
{
    const struct backing *destination = draw->destination.backing;
    bool depth = !(destination->aspects & VK_IMAGE_ASPECT_COLOR_BIT);

    if (draw->source.backing == destination && !move_to_scratch(render, &draw->source, destination->desc.samples))
        return;
    if (can_transfer(draw)) {
        transfer(render, &draw->destination, &draw->source);
        return;
    }
    if (!(destination->desc.use & DRAWABLE) || depth != !(draw->source.backing->aspects & VK_IMAGE_ASPECT_COLOR_BIT)) {
        log_warn("cannot stretch or convert from %s to %s", draw->source.backing->desc.format->name,
                 destination->desc.format->name);
        return;
    }
    if (depth)
        draw->shader = draw->source.backing->desc.samples > 1 ? BLIT_DEPTH_SAMPLES : BLIT_DEPTH;
    else if (draw->source.backing->desc.samples > 1 && !move_to_scratch(render, &draw->source, 1))
        return;
    draw->linear = draw->linear && !depth && is_scaled(draw);
    blit_draw(render, draw);
}

static void blit_images(struct render *render, const struct render_blit *blit)
{
    struct render_image *source = blit->source.image, *destination = blit->destination.image;
    struct blit_draw draw = {
        .source = {NULL, blit->source.level, blit->source.layer, blit->source_rect},
        .destination = {NULL, blit->destination.level, blit->destination.layer, blit->destination_rect},
        .linear =
            blit->linear && ((source->support.abilities & RENDER_CAN_FILTER) || (source->desc.use & IMAGE_PLANES)),
    };

    if (!render->batches.recording || !source->backing || !destination->backing || rect_is_empty(&blit->source_rect) ||
        rect_is_empty(&blit->destination_rect))
        return;
    pass_interrupt(render, source->backing);
    pass_interrupt(render, destination->backing);
    if (!backing_recall(render, source->backing) ||
        !image_own(render, destination,
                   source == destination ||
                       !backing_is_covered(destination->backing, blit->destination.level, &blit->destination_rect)))
        return;
    draw.source.backing = source->backing;
    draw.destination.backing = destination->backing;

    if (!(source->desc.use & IMAGE_PLANES)) {
        blit_surfaces(render, &draw);
    } else if (destination->desc.use & DRAWABLE) {
        video_describe_draw(source, &blit->video, &draw);
        blit_draw(render, &draw);
    }
}

static void run_blit(struct render *render, const struct command *command)
{
    blit_images(render, command_payload(command));
}

void render_blit(struct render *render, const struct render_blit *blit)
{
    memcpy(stream_append(&render->stream, run_blit, 0, 0, sizeof(*blit)), blit, sizeof(*blit));
}

void blit_whole(struct render *render, struct backing *destination, struct backing *source)
{
    RECT whole = rect_from_size(source->desc.width, source->desc.height);

    blit_surfaces(render,
                  &(struct blit_draw){.source = {source, 0, 0, whole}, .destination = {destination, 0, 0, whole}});
}

void blit_depth_to_texture(struct render *render)
{
    struct render_surface depth = render->state.depth_stencil;
    struct render_image *texture = render->textures.slots[0].image;
    RECT rect;

    if (!depth.image || !texture || texture == depth.image || texture->desc.type != TEXTURE_2D ||
        !(texture->desc.format->flags & FORMAT_DEPTH)) {
        log_warn("RESZ needs a depth buffer, and another depth texture at sampler 0");
        return;
    }
    rect = rect_from_size(MIN(texture->desc.width, mip_size(depth.image->desc.width, depth.level)),
                          MIN(texture->desc.height, mip_size(depth.image->desc.height, depth.level)));
    blit_images(render, &(struct render_blit){
                            .source = depth, .destination = {texture}, .source_rect = rect, .destination_rect = rect});
}

static VkOffset3D far_corner(const struct backing *backing, uint32_t level)
{
    VkExtent3D extent = backing_extent(backing, level);

    return (VkOffset3D){(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
}

static void run_generate_mips(struct render *render, const struct command *command)
{
    const struct render_image *image = command_pointer(command);
    struct backing *backing = image->backing;
    VkFilter filter =
        command->value && (image->support.abilities & RENDER_CAN_FILTER) ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
    VkImageLayout layout = access_layout(ACCESS_COPY_WITHIN);
    struct recorder *recorder;

    if (!render->batches.recording || !backing || !(image->support.abilities & RENDER_CAN_GENERATE_MIPS))
        return;
    recorder = backing_recorder(render, backing);
    for (uint32_t layer = 0; layer < backing_layers(backing); layer++)
        backing->unwritten_levels[layer] &= 1;
    for (uint32_t level = 1; level < backing->desc.levels; level++) {
        VkImageBlit region = {
            .srcSubresource = {backing->aspects, level - 1, 0, backing_layers(backing)},
            .srcOffsets[1] = far_corner(backing, level - 1),
            .dstSubresource = {backing->aspects, level, 0, backing_layers(backing)},
            .dstOffsets[1] = far_corner(backing, level),
        };

        backing_prepare(render, recorder, backing, ACCESS_COPY_WITHIN);
        render->fn->vkCmdBlitImage(recorder_commands(render, recorder), backing->handle, layout, backing->handle,
                                   layout, 1, &region, filter);
    }
}

void render_generate_mips(struct render *render, struct render_image *image, bool linear)
{
    stream_append_pointer(&render->stream, run_generate_mips, 0, linear, image);
}
