/* Blits between the surfaces of swap chains, under the device's lock. */
#pragma once

#include "d3d9/resource/resource.h"

/* A render target that the application never gets. The caller has the one hold on it. */
HRESULT surface_create_hidden(struct device *device, D3DFORMAT format, uint32_t width, uint32_t height,
                              struct surface **surface);

static inline RECT surface_rect(const struct surface *surface)
{
    return (RECT){0, 0, (LONG)surface->width, (LONG)surface->height};
}

void surface_stretch(struct surface *from, RECT source, struct surface *to, RECT destination);

/* Stretches `source` to `size`, and reads that into `pixels` as A8R8G8B8. It waits for the GPU. */
HRESULT surface_read_stretched(struct surface *from, RECT source, SIZE size, const struct render_pixels *pixels);

/* Cuts `rect` to `bounds`, and `other`, which it is stretched to or from, in proportion. False if nothing is left. */
bool rect_clip_pair(RECT *rect, RECT bounds, RECT *other);

static inline SIZE rect_size(RECT rect)
{
    return (SIZE){rect.right - rect.left, rect.bottom - rect.top};
}
