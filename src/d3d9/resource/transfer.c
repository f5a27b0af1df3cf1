/* Keeps the CPU's and the GPU's copy of an image in step. */
#include "d3d9/resource/internal.h"

static bool generates_mips(const struct image *image)
{
    return image->gpu_levels > image->desc.levels;
}

void image_outdate_mips(struct image *image)
{
    if (generates_mips(image)) {
        image->mips_stale = true;
        image_request_refresh(image);
    }
}

void image_gpu_wrote(struct image *image)
{
    image->cpu_stale = true;
    image_outdate_mips(image);
}

static bool send_pixels(struct image *image, struct image_part part, const D3DBOX *box,
                        const struct render_pixels *pixels)
{
    twin_abandon(image);
    image_outdate_mips(image);
    while (!render_image_write(image->device->render, image_render_surface(image, part), box, pixels)) {
        if (!residency_make_room(image->device, image_video_bytes(image), image))
            return false;
    }
    return true;
}

bool image_send(struct image *image, struct image_part part, const D3DBOX *box)
{
    const struct render_pixels pixels = image_pixels(image, part, box);

    return send_pixels(image, part, box, &pixels);
}

/* A lost device has no pixels to give, and the application learns of the loss elsewhere. */
static bool read_back(struct image *image, struct image_part part, const D3DBOX *box,
                      const struct render_pixels *pixels)
{
    struct render *render = image->device->render;

    twin_resolve(image);
    while (!render_image_read(render, image_render_surface(image, part), box, pixels) && !render_is_lost(render)) {
        if (!residency_make_room(image->device, image_video_bytes(image), image))
            return false;
    }
    return true;
}

bool image_fetch(struct image *image, struct image_part part, const D3DBOX *box)
{
    /* Draws to a target are not followed, so its copy is always stale. A plain surface keeps its own. */
    const bool keeps_copy = image_is_plain(image);

    if (image->cpu_is_truth || (keeps_copy && !image->cpu_stale))
        return true;

    const D3DBOX fetched = keeps_copy ? image_level_box(image, 0) : *box;
    const struct render_pixels pixels = image_pixels(image, part, &fetched);

    image->cpu_stale = !read_back(image, part, &fetched, &pixels);
    return !image->cpu_stale;
}

/* `box` is in the pixels of level 0, and stands for every level. */
static void image_add_dirty(struct image *image, uint32_t layer, const D3DBOX *box)
{
    region_add(&image->dirty[layer], box);
    image_request_refresh(image);
}

/* The box of level 0 that stands for `box` of `level`. Odd sizes lose their last pixel on the way down. */
static D3DBOX box_at_top(const struct image *image, uint32_t level, const D3DBOX *box)
{
    const D3DBOX top = image_level_box(image, 0), bounds = image_level_box(image, level);

    return (D3DBOX){
        .Left = box->Left << level,
        .Top = box->Top << level,
        .Front = box->Front << level,
        .Right = box->Right == bounds.Right ? top.Right : box->Right << level,
        .Bottom = box->Bottom == bounds.Bottom ? top.Bottom : box->Bottom << level,
        .Back = box->Back == bounds.Back ? top.Back : box->Back << level,
    };
}

bool image_cpu_wrote(struct image *image, struct image_part part, const D3DBOX *box, bool dirty)
{
    if (!image->cpu_is_truth)
        return image_send(image, part, box);
    if (dirty || image->desc.pool == D3DPOOL_DEFAULT) {
        const D3DBOX top = box_at_top(image, part.level, box);

        image_add_dirty(image, part.layer, &top);
    }

    /* Windows samples system memory in place. */
    if (image->desc.pool == D3DPOOL_SYSTEMMEM && image->gpu) {
        image->gpu_stale = true;
        image_request_refresh(image);
    }
    return true;
}

bool image_read(struct image *image, struct image_part part, const D3DBOX *box, const struct render_pixels *pixels)
{
    if (!image->cpu_is_truth)
        return read_back(image, part, box, pixels);
    if (!image_map(image))
        return false;

    const struct render_pixels own = image_pixels(image, part, box);

    pixels_copy(image->format, pixels, &own, box);
    image_unmap(image);
    return true;
}

bool image_write(struct image *image, struct image_part part, const D3DBOX *box, const struct render_pixels *pixels)
{
    if (!image->cpu_is_truth) {
        image->cpu_stale = true;
        return send_pixels(image, part, box, pixels);
    }
    if (!image_map(image))
        return false;

    const struct render_pixels own = image_pixels(image, part, box);

    pixels_copy(image->format, &own, pixels, box);

    const bool written = image_cpu_wrote(image, part, box, true);

    image_unmap(image);
    return written;
}
