#include "render/transfer/blit.h"

#include "vk/barrier.h"

static VkImageSubresourceLayers layers_of(const struct blit_surface *surface)
{
    return (VkImageSubresourceLayers){surface->image->aspects, surface->level, surface->layer, 1};
}

/* Copies unscaled between images of one Vulkan format, or resolves if only the source is multisampled. */
static void copy_or_resolve(struct vk_batches *batches, const struct blit_surface *destination,
                            const struct blit_surface *source)
{
    struct vk_recorder *recorder = vk_batch_main_recorder(batches);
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

    if (gpu_image_is_covered(destination->image, destination->level, vk_rect_from(&destination->rect)))
        gpu_image_note_overwrite(destination->image, destination->level, destination->layer);
    gpu_image_prepare(batches, recorder, source->image, ACCESS_COPY_FROM);
    gpu_image_prepare(batches, recorder, destination->image, ACCESS_COPY_TO);
    commands = vk_recorder_commands(recorder);
    if (source->image->desc.samples == destination->image->desc.samples)
        recorder->fn->vkCmdCopyImage(commands, source->image->handle, from_layout, destination->image->handle,
                                     to_layout, 1, &copy);
    else
        recorder->fn->vkCmdResolveImage(commands, source->image->handle, from_layout, destination->image->handle,
                                        to_layout, 1, &resolve);
}

/* Copies or resolves `source` into an image that lasts for this batch, and makes it the source. */
static bool move_to_scratch(struct vk_batches *batches, struct blit_surface *source, uint32_t samples)
{
    VkRect2D area = vk_rect_from(&source->rect);
    struct gpu_image_desc desc = source->image->desc;
    struct blit_surface scratch = {.rect = rect_from_size(area.extent.width, area.extent.height)};

    desc.type = VK_IMAGE_VIEW_TYPE_2D;
    desc.width = area.extent.width;
    desc.height = area.extent.height;
    desc.levels = 1;
    desc.samples = samples;
    scratch.image = gpu_image_create(batches->device, &desc, VK_CLAIM_WORK);
    if (!scratch.image)
        return false;
    gpu_image_defer(batches, scratch.image);
    copy_or_resolve(batches, &scratch, source);
    *source = scratch;
    return true;
}

static bool is_scaled(const struct blit_draw *draw)
{
    VkExtent2D from = vk_rect_from(&draw->source.rect).extent, to = vk_rect_from(&draw->destination.rect).extent;

    return from.width != to.width || from.height != to.height;
}

static bool can_copy(const struct blit_draw *draw)
{
    const struct gpu_image *source = draw->source.image, *destination = draw->destination.image;
    bool is_color = source->aspects & VK_IMAGE_ASPECT_COLOR_BIT;

    if (draw->converts_color || source->desc.flags & GPU_IMAGE_WRAPPED)
        return false;
    if (source->desc.format != destination->desc.format || is_scaled(draw) || gpu_image_is_held(source))
        return false;
    return source->desc.samples == destination->desc.samples || (is_color && destination->desc.samples == 1);
}

bool blit_surfaces(struct shader_blitter *blitter, struct blit_draw *draw, bool has_same_channels)
{
    const struct gpu_image *destination = draw->destination.image;
    bool is_depth = !(destination->aspects & VK_IMAGE_ASPECT_COLOR_BIT);

    if (draw->source.image == destination &&
        !move_to_scratch(blitter->batches, &draw->source, destination->desc.samples))
        return false;
    if ((has_same_channels || is_depth) && can_copy(draw)) {
        copy_or_resolve(blitter->batches, &draw->destination, &draw->source);
        return true;
    }
    if (!(destination->desc.flags & GPU_IMAGE_ATTACHMENT) ||
        is_depth != !(draw->source.image->aspects & VK_IMAGE_ASPECT_COLOR_BIT))
        return false;
    if (is_depth)
        draw->shader = draw->source.image->desc.samples > 1 ? BLIT_DEPTH_SAMPLES : BLIT_DEPTH;
    else if (draw->source.image->desc.samples > 1 && !move_to_scratch(blitter->batches, &draw->source, 1))
        return false;
    draw->linear = draw->linear && !is_depth && is_scaled(draw);
    blit_draw(blitter, draw);
    return true;
}

void blit_whole(struct shader_blitter *blitter, struct gpu_image *destination, struct gpu_image *source)
{
    RECT whole = rect_from_size(source->desc.width, source->desc.height);

    blit_surfaces(
        blitter, &(struct blit_draw){.source = {source, 0, 0, whole}, .destination = {destination, 0, 0, whole}}, true);
}

static VkOffset3D far_corner(const struct gpu_image *image, uint32_t level)
{
    VkExtent3D extent = gpu_image_extent(image, level);

    return (VkOffset3D){(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
}

void blit_mipmaps(struct vk_batches *batches, struct gpu_image *image, VkFilter filter)
{
    struct vk_recorder *recorder = gpu_image_recorder(batches, image);
    VkImageLayout layout = access_layout(ACCESS_COPY_WITHIN);
    uint32_t layers = gpu_image_layers(image);

    for (uint32_t layer = 0; layer < layers; layer++) {
        for (uint32_t level = 1; level < image->desc.levels; level++)
            gpu_image_note_overwrite(image, level, layer);
    }
    for (uint32_t level = 1; level < image->desc.levels; level++) {
        VkImageBlit region = {
            .srcSubresource = {image->aspects, level - 1, 0, layers},
            .srcOffsets[1] = far_corner(image, level - 1),
            .dstSubresource = {image->aspects, level, 0, layers},
            .dstOffsets[1] = far_corner(image, level),
        };

        gpu_image_prepare(batches, recorder, image, ACCESS_COPY_WITHIN);
        recorder->fn->vkCmdBlitImage(vk_recorder_commands(recorder), image->handle, layout, image->handle, layout, 1,
                                     &region, filter);
    }
}
