/* Copies between system memory and the default pool: UpdateSurface, UpdateTexture and GetRenderTargetData. */
#include "d3d9/resource/internal.h"

#include <stdlib.h>

HRESULT resource_check_pair(const struct device *device, const void *source, const void *destination)
{
    if (!source || !destination)
        return invalid_call("the source or the destination is NULL");
    if (!object_belongs_to(source, device) || !object_belongs_to(destination, device))
        return invalid_call("the source or the destination belongs to another device");
    return D3D_OK;
}

HRESULT surface_copy_pixels(struct surface *source, const D3DBOX *box, struct surface *destination,
                            const D3DBOX *target)
{
    share_receive(source->image);
    share_receive(destination->image);
    if (!image_map(source->image))
        return out_of_memory("the source's pixels");

    const struct render_pixels pixels = image_pixels(source->image, source->part, box);
    const bool written = image_write(destination->image, destination->part, target, &pixels);

    image_unmap(source->image);
    share_publish(destination->image);
    return written ? D3D_OK : out_of_memory("the copy");
}

static HRESULT check_upload(const struct image *source, const struct image *destination)
{
    if (source->desc.pool != D3DPOOL_SYSTEMMEM || destination->desc.pool != D3DPOOL_DEFAULT)
        return invalid_call("the source must be in D3DPOOL_SYSTEMMEM, and the destination in D3DPOOL_DEFAULT");
    if (image_is_wrapped(destination) || destination->is_released)
        return invalid_call("the destination is a Vulkan image of the program's, or is released to it");
    if (destination->samples > 1)
        return invalid_call("the destination is multisampled");
    return D3D_OK;
}

HRESULT WINAPI device_UpdateSurface(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface, const RECT *rect,
                                    IDirect3DSurface9 *destination_iface, const POINT *point)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct surface *source = (struct surface *)source_iface, *destination = (struct surface *)destination_iface;
    HRESULT result = resource_check_pair(device, source, destination);

    if (SUCCEEDED(result))
        result = check_upload(source->image, destination->image);
    if (FAILED(result))
        return result;
    if (source->image->format != destination->image->format)
        return invalid_call("%s cannot be copied to %s", source->image->format->name, destination->image->format->name);
    if (surface_is_accessed(source) || surface_is_accessed(destination))
        return invalid_call("a surface is locked");

    const D3DBOX box = surface_box(source, rect);
    const UINT left = point ? (UINT)point->x : 0, top = point ? (UINT)point->y : 0;
    const D3DBOX target = {left, top, left + box_width(&box), top + box_height(&box), 0, 1};

    if (!image_has_blocks(source->image, source->part.level, &box) ||
        !image_has_blocks(destination->image, destination->part.level, &target))
        return invalid_call("the rectangle is empty, leaves a surface, or cuts through blocks");
    return surface_copy_pixels(source, &box, destination, &target);
}

/* ---- UpdateTexture ---- */

/* Windows does not compare the formats, and leaves them to the driver. AMD's converts. */
static bool write_converted(const struct image *source, const struct render_pixels *pixels, struct image *destination,
                            struct image_part part, const D3DBOX *box)
{
    const uint32_t row_pitch = format_row_bytes(destination->format, box_width(box));
    const struct render_pixels converted = {malloc((size_t)row_pitch * box_height(box)), row_pitch};
    bool written = converted.data != NULL;

    for (UINT z = box->Front; written && z < box->Back; z++) {
        const D3DBOX slice = {box->Left, box->Top, box->Right, box->Bottom, z, z + 1};
        const struct format_conversion conversion = {
            .destination = converted.data,
            .source = (const uint8_t *)pixels->data + (size_t)(z - box->Front) * pixels->slice_pitch,
            .destination_pitch = row_pitch,
            .source_pitch = pixels->row_pitch,
            .width = box_width(box),
            .height = box_height(box),
        };

        format_convert(destination->format, source->format, &conversion);
        written = image_write(destination, part, &slice, &converted);
    }
    free(converted.data);
    return written;
}

/* The level of `source` that goes to level 0 of `destination`: the first that is not too large. */
static uint32_t first_level(const struct image *source, const struct image *destination)
{
    const D3DBOX room = image_level_box(destination, 0);
    uint32_t level = 0;

    for (; level + 1 < source->desc.levels; level++) {
        const D3DBOX whole = image_level_box(source, level);

        if (box_contains(&room, &whole))
            break;
    }
    return level;
}

/* Copies what a dirty box covers of each level that both have. */
static bool update_box(const struct image *source, struct image *destination, uint32_t layer, const D3DBOX *dirty)
{
    const uint32_t first = first_level(source, destination);
    const uint32_t levels = MIN(source->desc.levels - first, destination->desc.levels);
    bool written = true;

    for (uint32_t level = 0; written && level < levels; level++) {
        const struct image_part from = {(uint16_t)(first + level), (uint16_t)layer};
        const struct image_part to = {(uint16_t)level, (uint16_t)layer};
        const D3DBOX covered = image_box_at_level(source, dirty, from.level);
        const D3DBOX blocks = box_round_out(&covered, source->format->block_width, source->format->block_height);
        const D3DBOX room = image_level_box(destination, level), box = box_clip(&blocks, &room);

        if (box_is_empty(&covered) || box_is_empty(&box))
            continue;

        const struct render_pixels pixels = image_pixels(source, from, &box);

        written = source->format == destination->format ? image_write(destination, to, &box, &pixels)
                                                        : write_converted(source, &pixels, destination, to, &box);
    }
    return written;
}

static bool update_layers(struct image *source, struct image *destination)
{
    for (uint32_t layer = 0; layer < source->layers; layer++) {
        struct region *dirty = &source->dirty[layer];

        for (uint32_t i = 0; i < dirty->count; i++) {
            if (!update_box(source, destination, layer, &dirty->boxes[i]))
                return false;
        }
        dirty->count = 0;
    }
    return true;
}

HRESULT WINAPI device_UpdateTexture(IDirect3DDevice9Ex *iface, IDirect3DBaseTexture9 *source_iface,
                                    IDirect3DBaseTexture9 *destination_iface)
{
    LOCKED_DEVICE(device, device_from(iface));
    HRESULT result = resource_check_pair(device, source_iface, destination_iface);

    if (FAILED(result))
        return result;

    struct image *source = &((struct texture *)source_iface)->image;
    struct image *destination = &((struct texture *)destination_iface)->image;

    result = check_upload(source, destination);
    if (FAILED(result))
        return result;
    if (source->desc.type != destination->desc.type)
        return invalid_call("the textures are of different types");
    if (source->format != destination->format && (!source->format->layout || !destination->format->layout))
        return refuse(D3D_OK, "nothing is copied from %s to %s", source->format->name, destination->format->name);
    if (!image_map(source))
        return out_of_memory("the source's pixels");
    share_receive(destination);

    const bool written = update_layers(source, destination);

    image_unmap(source);
    share_publish(destination);
    return written ? D3D_OK : out_of_memory("the copy");
}

/* ---- GetRenderTargetData ---- */

static HRESULT check_download(const struct surface *source, const struct surface *destination)
{
    const struct image *from = source->image, *to = destination->image;

    if (from->desc.pool != D3DPOOL_DEFAULT || to->desc.pool != D3DPOOL_SYSTEMMEM)
        return invalid_call("the source must be in D3DPOOL_DEFAULT, and the destination in D3DPOOL_SYSTEMMEM");
    if (!image_is_target(from) && !image_is_plain(from))
        return invalid_call("the source is a texture that is no render target");
    if (from->samples > 1)
        return invalid_call("the source is multisampled");
    if (from->format != to->format)
        return invalid_call("%s cannot be copied to %s", from->format->name, to->format->name);
    if (source->width != destination->width || source->height != destination->height)
        return invalid_call("the surfaces differ in size");
    return D3D_OK;
}

HRESULT WINAPI device_GetRenderTargetData(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface,
                                          IDirect3DSurface9 *destination_iface)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct surface *source = (struct surface *)source_iface, *destination = (struct surface *)destination_iface;
    HRESULT result = resource_check_pair(device, source, destination);
    struct render_pixels pixels;

    if (SUCCEEDED(result))
        result = check_download(source, destination);
    if (FAILED(result))
        return result;
    resources_publish(device);
    share_receive(source->image);
    if (!surface_map(destination, &pixels))
        return out_of_memory("the destination's pixels");

    const D3DBOX whole = surface_box(source, NULL);
    const bool read = image_read(source->image, source->part, &whole, &pixels);

    surface_unmap(destination, true);
    if (render_is_lost(device->render))
        return refuse(device->extended ? D3DERR_DEVICEREMOVED : D3DERR_DEVICELOST, "the device is lost");
    return read ? D3D_OK : out_of_memory("reading the pixels back");
}
