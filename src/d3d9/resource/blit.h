/* StretchRect, for the interfaces that offer it. */
#pragma once

#include "d3d9/object.h"

/* With `any_to_plain`, a plain surface that can be drawn to takes what a render target takes. */
HRESULT resource_stretch(struct device *device, IDirect3DSurface9 *source, const RECT *source_rect,
                         IDirect3DSurface9 *destination, const RECT *destination_rect, D3DTEXTUREFILTERTYPE filter,
                         bool any_to_plain);
