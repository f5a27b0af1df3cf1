/* A surface's pixels as textures that a shader can read: one for each plane, with Y'CbCr left as it is. */
#pragma once

#include "dxva2/shaders.h"

/* A texture of one level that is kept from frame to frame. It starts zeroed. */
struct kept_texture {
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *surface;
    UINT width, height;
    D3DFORMAT format;
    DWORD usage;
};

/* Makes the texture anew unless it is like this already. */
HRESULT kept_texture_prepare(struct kept_texture *kept, IDirect3DDevice9 *device, UINT width, UINT height,
                             D3DFORMAT format, DWORD usage);
void kept_texture_release(struct kept_texture *kept);

/* Where a shader finds Y, Cb or Cr; or R, G or B. */
struct component {
    uint8_t plane, channel;
};

struct picture_layout {
    D3DFORMAT surface_format;
    D3DFORMAT plane_formats[MAX_PLANES]; /* D3DFMT_UNKNOWN where there is no such plane. */
    struct component components[3];
    bool is_ycbcr, has_alpha;
    uint32_t rows_per_chroma; /* Planes after the first have half the columns, and so many times fewer rows. */
    uint32_t bits;            /* Ten are the top ones of 16. */
};

/* It starts zeroed. */
struct picture {
    const struct picture_layout *layout;
    struct kept_texture planes[MAX_PLANES];
};

HRESULT picture_load(struct picture *picture, IDirect3DDevice9 *device, IDirect3DSurface9 *surface);
void picture_release(struct picture *picture);
