/* Textures, surfaces and buffers, as the device and the swap chains see them.
 * Methods take the device's lock; the other functions run under it. */
#pragma once

#include "d3d9/device_state.h"
#include "d3d9/resource/image.h"

/* IDirect3DSurface9 and IDirect3DVolume9. */
struct surface {
    struct object object;
    struct image *image; /* Its format, usage, pool and samples are the surface's. */
    struct image_part part;
    uint32_t width, height;

    bool locked;
    DWORD lock_flags;
    D3DBOX lock_box;
    HDC context;
    HANDLE context_bitmap;
};

/* IDirect3DTexture9, IDirect3DCubeTexture9 and IDirect3DVolumeTexture9. */
struct texture {
    struct object object;
    struct image image;
    DWORD priority;
    struct surface surfaces[]; /* The levels of one face after those of another. */
};

/* IDirect3DVertexBuffer9 and IDirect3DIndexBuffer9. */
struct buffer {
    struct object object;
    struct render_buffer *gpu; /* Replaced only with the renderer. NULL for a buffer that is read at the draw, */
    struct backing memory;     /* which has this instead. See device/streams.h. */
    uint32_t size;
    D3DFORMAT format; /* D3DFMT_VERTEXDATA, D3DFMT_INDEX16 or D3DFMT_INDEX32. */
    D3DPOOL pool;
    DWORD usage, fvf, priority;
    DWORD lock_flags; /* Those that count for this buffer. */
    uint32_t locks;
    uint32_t lock_margin; /* Bytes on each side of a locked range that are taken to change too. */
    uint8_t use;          /* enum render_buffer_use, if it is on the GPU. */
    void *saved;          /* Its contents, while a lost renderer is replaced. */
};

/* After the last resource has died. */
void resources_finish(struct device_resources *resources);

/* ---- Binding and drawing ---- */

/* What to give render_set_texture for `texture`, which may be NULL. */
static inline struct render_image *resources_bind_texture(struct device_resources *resources, struct texture *texture)
{
    if (!texture)
        return NULL;
    texture->image.last_bound = ++resources->clock;
    resources->stale |= texture->image.needs_refresh;
    return texture->image.gpu;
}

/* What to give render_set_target or render_set_depth_stencil for `surface`, which may be NULL. */
static inline struct render_surface resources_bind_target(struct device_resources *resources,
                                                          const struct surface *surface)
{
    resources->targets_changed = resources->stale = true;
    if (!surface)
        return (struct render_surface){0};
    return image_render_surface(surface->image, surface->part);
}

/* Before each draw and each Clear: `if (UNLIKELY(device->resources.stale)) resources_refresh(device);`
 * It uploads what the bound textures lack, and may call device_rebind_texture. */
void resources_refresh(struct device *device);

/* Lets other devices see what was drawn to shared surfaces. For EndScene, an event query's Issue, and Present. */
void resources_publish(struct device *device);

/* A buffer's first byte, until buffer_unmap. The range is what may change, and `flags` are those of a lock. NULL when
 * out of memory. */
uint8_t *buffer_map(struct buffer *buffer, uint32_t offset, uint32_t size, DWORD flags);
void buffer_unmap(struct buffer *buffer);

/* A dynamic buffer on the GPU for the device's own use, with one hold and no reference. NULL when out of memory. */
struct buffer *buffer_create_implicit(struct device *device, uint32_t size);

/* For Present: ages the managed textures, and evicts some if the renderer has run short of memory. */
void resources_end_frame(struct device *device);

/* ---- For swap chains and Reset ---- */

/* A back buffer or the automatic depth buffer, with one hold and no reference. Of `desc` it takes the format, size,
 * multisample, quality, lockable, and a usage of D3DUSAGE_RENDERTARGET or D3DUSAGE_DEPTHSTENCIL. `container` may be
 * NULL; it is the surface's object.container. D3DERR_INVALIDCALL if the adapter cannot do it. */
HRESULT surface_create_implicit(struct device *device, const struct image_desc *desc, struct object *container,
                                struct surface **result);

/* The pixels of a surface outside the default pool, until surface_unmap. False when out of memory. */
bool surface_map(struct surface *surface, struct render_pixels *pixels);
void surface_unmap(struct surface *surface, bool written);

/* ---- Methods of IDirect3DDevice9Ex ---- */

HRESULT WINAPI device_CreateTexture(IDirect3DDevice9Ex *iface, UINT width, UINT height, UINT levels, DWORD usage,
                                    D3DFORMAT format, D3DPOOL pool, IDirect3DTexture9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateCubeTexture(IDirect3DDevice9Ex *iface, UINT edge, UINT levels, DWORD usage,
                                        D3DFORMAT format, D3DPOOL pool, IDirect3DCubeTexture9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateVolumeTexture(IDirect3DDevice9Ex *iface, UINT width, UINT height, UINT depth, UINT levels,
                                          DWORD usage, D3DFORMAT format, D3DPOOL pool, IDirect3DVolumeTexture9 **result,
                                          HANDLE *shared);
HRESULT WINAPI device_CreateVertexBuffer(IDirect3DDevice9Ex *iface, UINT size, DWORD usage, DWORD fvf, D3DPOOL pool,
                                         IDirect3DVertexBuffer9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateIndexBuffer(IDirect3DDevice9Ex *iface, UINT size, DWORD usage, D3DFORMAT format,
                                        D3DPOOL pool, IDirect3DIndexBuffer9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateRenderTarget(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                         D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL lockable,
                                         IDirect3DSurface9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateRenderTargetEx(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                           D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL lockable,
                                           IDirect3DSurface9 **result, HANDLE *shared, DWORD usage);
HRESULT WINAPI device_CreateDepthStencilSurface(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL discard,
                                                IDirect3DSurface9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateDepthStencilSurfaceEx(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                  D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL discard,
                                                  IDirect3DSurface9 **result, HANDLE *shared, DWORD usage);
HRESULT WINAPI device_CreateOffscreenPlainSurface(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                  D3DPOOL pool, IDirect3DSurface9 **result, HANDLE *shared);
HRESULT WINAPI device_CreateOffscreenPlainSurfaceEx(IDirect3DDevice9Ex *iface, UINT width, UINT height,
                                                    D3DFORMAT format, D3DPOOL pool, IDirect3DSurface9 **result,
                                                    HANDLE *shared, DWORD usage);

HRESULT WINAPI device_UpdateSurface(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface, const RECT *rect,
                                    IDirect3DSurface9 *destination_iface, const POINT *point);
HRESULT WINAPI device_UpdateTexture(IDirect3DDevice9Ex *iface, IDirect3DBaseTexture9 *source_iface,
                                    IDirect3DBaseTexture9 *destination_iface);
HRESULT WINAPI device_GetRenderTargetData(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface,
                                          IDirect3DSurface9 *destination_iface);
HRESULT WINAPI device_StretchRect(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface, const RECT *source_rect,
                                  IDirect3DSurface9 *destination_iface, const RECT *destination_rect,
                                  D3DTEXTUREFILTERTYPE filter);
HRESULT WINAPI device_ColorFill(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *surface_iface, const RECT *rect,
                                D3DCOLOR color);
HRESULT WINAPI device_ComposeRects(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface,
                                   IDirect3DSurface9 *destination_iface, IDirect3DVertexBuffer9 *glyphs_iface,
                                   UINT count, IDirect3DVertexBuffer9 *places_iface, D3DCOMPOSERECTSOP operation,
                                   INT x_offset, INT y_offset);
HRESULT WINAPI device_SetConvolutionMonoKernel(IDirect3DDevice9Ex *iface, UINT width, UINT height, float *rows,
                                               float *columns);

HRESULT WINAPI device_SetPaletteEntries(IDirect3DDevice9Ex *iface, UINT number, const PALETTEENTRY *entries);
HRESULT WINAPI device_GetPaletteEntries(IDirect3DDevice9Ex *iface, UINT number, PALETTEENTRY *entries);
HRESULT WINAPI device_SetCurrentTexturePalette(IDirect3DDevice9Ex *iface, UINT number);
HRESULT WINAPI device_GetCurrentTexturePalette(IDirect3DDevice9Ex *iface, UINT *number);

HRESULT WINAPI device_EvictManagedResources(IDirect3DDevice9Ex *iface);
HRESULT WINAPI device_CheckResourceResidency(IDirect3DDevice9Ex *iface, IDirect3DResource9 **resources, UINT32 count);
UINT WINAPI device_GetAvailableTextureMem(IDirect3DDevice9Ex *iface);

/* ---- Methods of IDirect3D9Ex ---- */

HRESULT WINAPI direct3d_CheckDeviceType(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type, D3DFORMAT display,
                                        D3DFORMAT back_buffer, BOOL windowed);
HRESULT WINAPI direct3d_CheckDeviceFormat(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type, D3DFORMAT display,
                                          DWORD usage, D3DRESOURCETYPE type, D3DFORMAT format);
HRESULT WINAPI direct3d_CheckDeviceMultiSampleType(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                                   D3DFORMAT format, BOOL windowed, D3DMULTISAMPLE_TYPE multisample,
                                                   DWORD *quality_levels);
HRESULT WINAPI direct3d_CheckDepthStencilMatch(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                               D3DFORMAT display, D3DFORMAT target, D3DFORMAT depth_stencil);
HRESULT WINAPI direct3d_CheckDeviceFormatConversion(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                                    D3DFORMAT source, D3DFORMAT destination);
