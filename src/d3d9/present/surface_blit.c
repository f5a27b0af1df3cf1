#include "d3d9/present/surface_blit.h"

HRESULT surface_create_hidden(struct device *device, D3DFORMAT format, uint32_t width, uint32_t height,
                              struct surface **surface)
{
    struct image_desc desc = {.format = format, .usage = D3DUSAGE_RENDERTARGET, .width = width, .height = height};

    return surface_create_implicit(device, &desc, NULL, surface);
}

void surface_stretch(struct surface *from, RECT source, struct surface *to, RECT destination)
{
    render_blit(to->object.device->render, &(struct render_blit){.source = {from->image->gpu},
                                                                 .destination = {to->image->gpu},
                                                                 .source_rect = source,
                                                                 .destination_rect = destination,
                                                                 .linear = true});
}

HRESULT surface_read_stretched(struct surface *from, RECT source, SIZE size, const struct render_pixels *pixels)
{
    struct device *device = from->object.device;
    D3DBOX box = {0, 0, (UINT)size.cx, (UINT)size.cy, 0, 1};
    struct surface *staging;
    HRESULT result = surface_create_hidden(device, D3DFMT_A8R8G8B8, box.Right, box.Bottom, &staging);

    if (FAILED(result))
        return result;
    surface_stretch(from, source, staging, surface_rect(staging));
    if (!render_image_read(device->render, (struct render_surface){staging->image->gpu}, &box, pixels))
        result = render_is_lost(device->render) ? D3DERR_DEVICELOST : out_of_memory("a copy of the front buffer");
    object_let_go(staging);
    return result;
}

static LONG map_edge(LONG edge, LONG from_low, LONG from_high, LONG to_low, LONG to_high)
{
    double share = ((double)edge - from_low) / ((double)from_high - from_low);

    return (LONG)(to_low + share * ((double)to_high - to_low) + 0.5);
}

bool rect_clip_pair(RECT *rect, RECT bounds, RECT *other)
{
    RECT cut;

    if (!IntersectRect(&cut, rect, &bounds))
        return false;
    *other = (RECT){map_edge(cut.left, rect->left, rect->right, other->left, other->right),
                    map_edge(cut.top, rect->top, rect->bottom, other->top, other->bottom),
                    map_edge(cut.right, rect->left, rect->right, other->left, other->right),
                    map_edge(cut.bottom, rect->top, rect->bottom, other->top, other->bottom)};
    *rect = cut;
    return !IsRectEmpty(other);
}
