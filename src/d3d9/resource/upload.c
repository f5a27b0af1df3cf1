/* Brings the GPU's copy of an image up to date just before it is used. */
#include "d3d9/resource/internal.h"

/* Sends what a box of level 0 covers of each level. */
static bool upload_box(struct image *image, uint32_t layer, const D3DBOX *box)
{
    for (uint32_t level = 0; level < image->desc.levels; level++) {
        const struct image_part part = {(uint16_t)level, (uint16_t)layer};
        const D3DBOX blocks = image_box_at_level(image, box, level);

        if (box_is_empty(&blocks))
            continue;
        if (image_is_planar_texture(image))
            return planar_texture_upload(image);
        if (image->desc.format == D3DFMT_A1 ? !mono_upload(image, part, image->lookup)
                                            : !image_send(image, part, &blocks))
            return false;
    }
    return true;
}

static bool has_dirty_regions(const struct image *image)
{
    for (uint32_t layer = 0; layer < image->layers && image->desc.pool != D3DPOOL_SYSTEMMEM; layer++) {
        if (image->dirty[layer].count)
            return true;
    }
    return false;
}

static bool upload_layers(struct image *image)
{
    const bool partial = !image->gpu_stale && !(image->gpu_use & IMAGE_PLANES) && !image_is_planar_texture(image) &&
                         image->desc.format != D3DFMT_A1;
    const struct region whole = {1, {image_level_box(image, 0)}};

    for (uint32_t layer = 0; layer < image->layers; layer++) {
        const struct region *region = partial ? &image->dirty[layer] : &whole;

        for (uint32_t i = 0; i < region->count; i++) {
            if (!upload_box(image, layer, &region->boxes[i]))
                return false;
        }
        if (image->desc.pool != D3DPOOL_SYSTEMMEM)
            image->dirty[layer].count = 0;
    }
    image->gpu_stale = false;
    return true;
}

/* What the pixels are looked up in, apart from the image. 0 for most formats. */
static uint32_t current_lookup(const struct image *image)
{
    if (image->format->flags & FORMAT_PALETTE)
        return palette_version(&image->device->resources);
    return image->desc.format == D3DFMT_A1 ? mono_kernel(image) : 0;
}

bool image_upload(struct image *image)
{
    share_receive(image);
    if (!image->cpu_is_truth || image->desc.pool == D3DPOOL_SCRATCH || image->format->flags & FORMAT_NULL)
        return true;

    const uint32_t lookup = current_lookup(image);

    image->gpu_stale |= !image->gpu || lookup != image->lookup;
    image->lookup = lookup;
    if (!image->gpu_stale && !has_dirty_regions(image))
        return true;
    if ((!image->gpu && !image_make_gpu_copy(image)) || !image_map(image))
        return false;

    const bool uploaded = upload_layers(image);

    image_unmap(image);
    return uploaded;
}

void image_refresh(struct image *image)
{
    if (!image_upload(image)) {
        log_error("no memory to upload a %ux%u texture", image->desc.width, image->desc.height);
        return;
    }
    if (image->mips_stale && image->gpu)
        render_generate_mips(image->device->render, image->gpu, image->mip_filter != D3DTEXF_POINT);
    image->mips_stale = false;

    /* Palettes, kernels and other devices change without a word to the image, so it looks before each draw. */
    image->needs_refresh = image->lookup || image->share;
}

/* ---- Before a draw ---- */

void texture_refresh(struct texture *texture)
{
    const struct render_image *before = texture->image.gpu;

    image_refresh(&texture->image);
    if (texture->image.gpu != before)
        device_rebind_texture(texture->object.device, texture);
}

void WINAPI texture_PreLoad(struct texture *texture)
{
    LOCKED_DEVICE(device, texture->object.device);

    if (texture->image.desc.pool == D3DPOOL_MANAGED)
        texture_refresh(texture);
}

/* True if the target must be looked at again before the next draw. */
static bool watch_target(struct surface *target)
{
    if (!target || !target->image->watched)
        return false;
    share_receive(target->image);
    image_gpu_wrote(target->image);
    share_publish_later(target->image);
    return true;
}

void resources_refresh(struct device *device)
{
    bool stale = false;

    for (size_t sampler = 0; sampler < MAX_SAMPLERS; sampler++) {
        struct texture *texture = device->state.textures[sampler];

        if (texture && texture->image.needs_refresh) {
            texture_refresh(texture);
            stale |= texture->image.needs_refresh;
        }
    }
    for (size_t index = 0; index < MAX_RENDER_TARGETS; index++)
        stale |= watch_target(device->targets[index]);
    device->resources.stale = twins_prepare_draw(device) || stale;
}
