/* Drawing with the program's device, so that the program notices nothing but the result. */
#pragma once

#include "dxva2/dxva2.h"

struct borrowed_device {
    IDirect3DDevice9 *device;
    IFlip9Device *extension; /* NULL on another d3d9.dll. */
    IDirect3DStateBlock9 *state;
    IDirect3DSurface9 *targets[D3D_MAX_SIMULTANEOUS_RENDERTARGETS], *depth_stencil;
};

/* Keeps other threads out, saves the device's state, and sets it up for draw_rectangle. Whatever the result,
 * call device_give_back afterwards. */
HRESULT device_borrow(struct borrowed_device *borrowed, IDirect3DDevice9 *device);
void device_give_back(struct borrowed_device *borrowed);

/* In texture coordinates. */
struct texture_rect {
    float left, top, right, bottom;
};

/* Runs the pixel shader over a rectangle of the render target, with `source` as its positions. */
HRESULT device_draw_rectangle(IDirect3DDevice9 *device, const RECT *target, struct texture_rect source);
