/* StretchRect and ColorFill. */
#include "d3d9/resource/blit.h"

#include "d3d9/resource/internal.h"
#include "d3d9/resource/support.h"
#include "d3d9/resource/video_color.h"

static RECT rect_from_box(const D3DBOX *box)
{
    return (RECT){(LONG)box->Left, (LONG)box->Top, (LONG)box->Right, (LONG)box->Bottom};
}

/* One end of a StretchRect. */
struct blit_end {
    struct surface *surface;
    struct image *image;
    D3DBOX box;
};

static struct blit_end blit_end(IDirect3DSurface9 *iface, const RECT *rect)
{
    struct surface *surface = (struct surface *)iface;

    return (struct blit_end){surface, surface->image, surface_box(surface, rect)};
}

static bool is_whole(const struct blit_end *end)
{
    return box_width(&end->box) == end->surface->width && box_height(&end->box) == end->surface->height;
}

static bool is_inside(const struct blit_end *end)
{
    const D3DBOX whole = surface_box(end->surface, NULL);

    return box_contains(&whole, &end->box);
}

static bool is_scaled(const struct blit_end *from, const struct blit_end *to)
{
    return box_width(&from->box) != box_width(&to->box) || box_height(&from->box) != box_height(&to->box);
}

static HRESULT check_depth_blit(const struct device *device, const struct blit_end *from, const struct blit_end *to)
{
    const struct format *source = from->image->format, *destination = to->image->format;

    if (!(from->image->desc.usage & to->image->desc.usage & D3DUSAGE_DEPTHSTENCIL))
        return invalid_call("depth can be copied only from one depth buffer to another");
    if (source->depth_bits != destination->depth_bits || (source->flags ^ destination->flags) & FORMAT_STENCIL)
        return invalid_call("%s cannot be copied to %s", source->name, destination->name);
    if (!is_whole(from) || !is_whole(to) || is_scaled(from, to))
        return invalid_call("depth buffers are copied whole, and to their own size");
    if (device->in_scene)
        return invalid_call("depth buffers cannot be copied between BeginScene and EndScene");
    return D3D_OK;
}

/* A destination that is no render target takes little more than a plain copy. */
static HRESULT check_copy(const struct device *device, const struct blit_end *from, const struct blit_end *to)
{
    const bool converted = from->image->format != to->image->format;

    if (!image_is_plain(to->image)) {
        if (device->extended && to->image->gpu_use & IMAGE_BLITTED && !to->image->cpu_is_truth && !converted &&
            !is_scaled(from, to))
            return D3D_OK;
        return invalid_call("the destination is a texture that is no render target");
    }
    if (!image_is_plain(from->image))
        return invalid_call("only a plain surface can be copied to a plain surface");
    /* Wine's video processor scales video into plain surfaces. */
    if (is_scaled(from, to) && !(converted && from->image->format->flags & FORMAT_VIDEO))
        return invalid_call("a plain surface takes no scaled copy");
    if (to->image->cpu_is_truth &&
        (!image_has_blocks(from->image, 0, &from->box) || !image_has_blocks(to->image, 0, &to->box)))
        return invalid_call("a rectangle cuts through blocks");
    return D3D_OK;
}

static HRESULT check_blit(const struct device *device, const struct blit_end *from, const struct blit_end *to,
                          bool any_to_plain)
{
    const struct format *source = from->image->format, *destination = to->image->format;

    if (from->image->desc.pool != D3DPOOL_DEFAULT || to->image->desc.pool != D3DPOOL_DEFAULT)
        return invalid_call("both surfaces must be in D3DPOOL_DEFAULT");
    if (from->image->is_released || to->image->is_released)
        return invalid_call("a surface is released to Vulkan");
    if (image_is_wrapped(to->image) || (image_is_wrapped(from->image) && to->image->cpu_is_truth))
        return invalid_call("a wrapped Vulkan image can only be read, and only by the GPU");
    if (!is_inside(from) || !is_inside(to))
        return invalid_call("a rectangle is empty or mirrored, or leaves its surface");
    if ((source->flags | destination->flags) & FORMAT_DEPTH)
        return check_depth_blit(device, from, to);
    if (source != destination && !support_converts(device->direct3d->gpu, source, destination))
        return invalid_call("%s cannot be converted to %s", source->name, destination->name);
    if (any_to_plain && image_is_plain(to->image) && !to->image->cpu_is_truth)
        return D3D_OK;
    return image_is_target(to->image) ? D3D_OK : check_copy(device, from, to);
}

static HRESULT blit_on_gpu(struct device *device, const struct blit_end *from, const struct blit_end *to, bool linear)
{
    if (!image_upload(from->image) || !image_upload(to->image))
        return out_of_memory("the source's pixels");

    struct render_blit blit = {
        .source = image_render_surface(from->image, from->surface->part),
        .destination = image_render_surface(to->image, to->surface->part),
        .source_rect = rect_from_box(&from->box),
        .destination_rect = rect_from_box(&to->box),
        .linear = linear,
    };
    const HRESULT result =
        describe_blit_colors(&blit, &from->surface->object, from->image, &to->surface->object, to->image->format);

    if (FAILED(result))
        return result;
    twin_resolve(from->image);
    twin_abandon(to->image);
    render_blit(device->render, &blit);
    image_gpu_wrote(to->image);
    share_publish(to->image);
    return D3D_OK;
}

HRESULT resource_stretch(struct device *device, IDirect3DSurface9 *source_iface, const RECT *source_rect,
                         IDirect3DSurface9 *destination_iface, const RECT *destination_rect,
                         D3DTEXTUREFILTERTYPE filter, bool any_to_plain)
{
    LOCKED_DEVICE(locked, device);
    HRESULT result = resource_check_pair(device, source_iface, destination_iface);

    if (FAILED(result))
        return result;
    if ((DWORD)filter > D3DTEXF_LINEAR)
        return invalid_call_in("StretchRect", "filter %u is not NONE, POINT or LINEAR", filter);

    const struct blit_end from = blit_end(source_iface, source_rect),
                          to = blit_end(destination_iface, destination_rect);

    result = check_blit(device, &from, &to, any_to_plain);
    if (FAILED(result) || to.image->format->flags & FORMAT_NULL)
        return result;
    if (to.image->cpu_is_truth)
        return surface_copy_pixels(from.surface, &from.box, to.surface, &to.box);
    return blit_on_gpu(device, &from, &to, filter == D3DTEXF_LINEAR);
}

HRESULT WINAPI device_StretchRect(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source, const RECT *source_rect,
                                  IDirect3DSurface9 *destination, const RECT *destination_rect,
                                  D3DTEXTUREFILTERTYPE filter)
{
    return resource_stretch(device_from(iface), source, source_rect, destination, destination_rect, filter, false);
}

/* ---- ColorFill ---- */

static void fill_rows(uint8_t *data, size_t pitch, uint32_t columns, uint32_t rows, const uint8_t *block, size_t bytes)
{
    for (size_t column = 0; column < columns; column++)
        memcpy(data + column * bytes, block, bytes);
    for (size_t row = 1; row < rows; row++)
        memcpy(data + row * pitch, data, columns * bytes);
}

static void fill_pixels(const struct format *format, const struct render_pixels *pixels, const D3DBOX *box,
                        const uint8_t *block)
{
    const uint32_t width = box_width(box), height = box_height(box);
    const size_t bytes = format->block_bytes, chroma_bytes = pixels->chroma[1] ? bytes : 2 * bytes;

    fill_rows(pixels->data, pixels->row_pitch, divide_up(width, format->block_width), format_row_count(format, height),
              block, bytes);
    for (size_t i = 0; i < ARRAY_COUNT(pixels->chroma) && pixels->chroma[i]; i++) {
        fill_rows(pixels->chroma[i], pixels->chroma_pitch, divide_up(width, 2), divide_up(height, 2),
                  block + (1 + i) * bytes, chroma_bytes);
    }
}

static HRESULT fill_on_cpu(struct surface *surface, const D3DBOX *box, D3DCOLOR color)
{
    struct image *image = surface->image;
    uint8_t block[FORMAT_MAX_BLOCK_BYTES];

    if (!format_encode_color(image->format, color, block))
        return invalid_call("%s cannot be filled", image->format->name);
    if (!image_map(image))
        return out_of_memory("the surface's pixels");

    const struct render_pixels pixels = image_pixels(image, surface->part, box);

    fill_pixels(image->format, &pixels, box, block);
    image_cpu_wrote(image, surface->part, box, true);
    image_unmap(image);
    share_publish(image);
    return D3D_OK;
}

HRESULT WINAPI device_ColorFill(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *surface_iface, const RECT *rect,
                                D3DCOLOR color)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct surface *surface = (struct surface *)surface_iface;

    if (!surface || !object_belongs_to(surface, device))
        return invalid_call("the surface is NULL, or belongs to another device");

    struct image *image = surface->image;
    const D3DBOX box = surface_box(surface, rect);
    const RECT filled = rect_from_box(&box);

    if (image->desc.pool != D3DPOOL_DEFAULT || !(image->desc.usage & D3DUSAGE_RENDERTARGET || image_is_plain(image)))
        return invalid_call("the surface is neither a render target nor a plain surface in D3DPOOL_DEFAULT");
    if (image_is_wrapped(image) || image->is_released)
        return invalid_call("the surface is a Vulkan image of the program's, or is released to it");
    if (!image_has_blocks(image, surface->part.level, &box))
        return invalid_call("the rectangle is empty, leaves the surface, or cuts through blocks");
    if (image->format->flags & FORMAT_NULL)
        return D3D_OK;
    share_receive(image);
    if (image->cpu_is_truth)
        return fill_on_cpu(surface, &box, color);
    twin_abandon(image);
    render_fill(device->render, image_render_surface(image, surface->part), &filled, color);
    image_gpu_wrote(image);
    share_publish(image);
    return D3D_OK;
}
