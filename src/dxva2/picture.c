#include "dxva2/picture.h"

enum {
    RED,
    GREEN,
    BLUE,
    ALPHA,
};

/* A packed format is loaded twice: once for its luma, and once for its chroma. */
/* clang-format off */
static const struct picture_layout layouts[] = {
    {D3DFMT_NV12, {D3DFMT_L8, D3DFMT_A8L8}, {{0, RED}, {1, RED}, {1, ALPHA}}, true, false, 2, 8},
    {D3DFMT_YV12, {D3DFMT_L8, D3DFMT_L8, D3DFMT_L8}, {{0, RED}, {2, RED}, {1, RED}}, true, false, 2, 8},
    {D3DFMT_P010, {D3DFMT_L16, D3DFMT_G16R16}, {{0, RED}, {1, RED}, {1, GREEN}}, true, false, 2, 10},
    {D3DFMT_YUY2, {D3DFMT_A8L8, D3DFMT_A8R8G8B8}, {{0, RED}, {1, GREEN}, {1, ALPHA}}, true, false, 1, 8},
    {D3DFMT_UYVY, {D3DFMT_A8L8, D3DFMT_A8R8G8B8}, {{0, ALPHA}, {1, BLUE}, {1, RED}}, true, false, 1, 8},
    {D3DFMT_AYUV, {D3DFMT_A8R8G8B8}, {{0, RED}, {0, GREEN}, {0, BLUE}}, true, true, 1, 8},
    {D3DFMT_A8R8G8B8, {D3DFMT_A8R8G8B8}, {{0, RED}, {0, GREEN}, {0, BLUE}}, false, true, 1, 8},
    {D3DFMT_X8R8G8B8, {D3DFMT_X8R8G8B8}, {{0, RED}, {0, GREEN}, {0, BLUE}}, false, false, 1, 8},
};

/* For whatever else StretchRect converts. */
static const struct picture_layout converted_layout =
    {D3DFMT_UNKNOWN, {D3DFMT_A16B16G16R16}, {{0, RED}, {0, GREEN}, {0, BLUE}}, false, true, 1, 8};
/* clang-format on */

void kept_texture_release(struct kept_texture *kept)
{
    com_release(kept->surface);
    com_release(kept->texture);
    *kept = (struct kept_texture){0};
}

HRESULT kept_texture_prepare(struct kept_texture *kept, IDirect3DDevice9 *device, UINT width, UINT height,
                             D3DFORMAT format, DWORD usage)
{
    if (kept->surface && kept->width == width && kept->height == height && kept->format == format &&
        kept->usage == usage)
        return S_OK;
    kept_texture_release(kept);
    *kept = (struct kept_texture){.width = width, .height = height, .format = format, .usage = usage};

    const HRESULT result =
        IDirect3DDevice9_CreateTexture(device, width, height, 1, usage, format, D3DPOOL_DEFAULT, &kept->texture, NULL);

    return FAILED(result) ? result : IDirect3DTexture9_GetSurfaceLevel(kept->texture, 0, &kept->surface);
}

static const struct picture_layout *find_layout(D3DFORMAT format)
{
    for (size_t i = 0; i < ARRAY_COUNT(layouts); i++) {
        if (layouts[i].surface_format == format)
            return &layouts[i];
    }
    return NULL;
}

static size_t texel_bytes(D3DFORMAT format)
{
    if (format == D3DFMT_L8)
        return 1;
    return format == D3DFMT_L16 || format == D3DFMT_A8L8 ? 2 : 4;
}

static HRESULT write_plane(const struct kept_texture *plane, const uint8_t *rows, size_t pitch)
{
    D3DLOCKED_RECT locked;
    const HRESULT result = IDirect3DTexture9_LockRect(plane->texture, 0, &locked, NULL, D3DLOCK_DISCARD);

    if (FAILED(result))
        return result;
    for (size_t y = 0; y < plane->height; y++) {
        memcpy((uint8_t *)locked.pBits + y * (size_t)locked.Pitch, rows + y * pitch,
               plane->width * texel_bytes(plane->format));
    }
    return IDirect3DTexture9_UnlockRect(plane->texture, 0);
}

/* flip9 keeps a lockable video surface in the CPU's memory, so this waits for nothing. */
static HRESULT upload_planes(struct picture *picture, IDirect3DDevice9 *device, const D3DSURFACE_DESC *desc,
                             const D3DLOCKED_RECT *locked)
{
    const struct picture_layout *layout = picture->layout;
    const uint8_t *rows = locked->pBits;
    HRESULT result = S_OK;

    for (size_t i = 0; i < MAX_PLANES && layout->plane_formats[i] && SUCCEEDED(result); i++) {
        const UINT width = divide_up(desc->Width, i ? 2 : 1);
        const UINT height = divide_up(desc->Height, i ? layout->rows_per_chroma : 1);
        const size_t pitch = (size_t)locked->Pitch / (i && desc->Format == D3DFMT_YV12 ? 2 : 1);

        result = kept_texture_prepare(&picture->planes[i], device, width, height, layout->plane_formats[i],
                                      D3DUSAGE_DYNAMIC);
        if (SUCCEEDED(result))
            result = write_plane(&picture->planes[i], rows, pitch);
        /* The 4:2:0 formats are the planar ones. */
        if (layout->rows_per_chroma == 2)
            rows += pitch * height;
    }
    return result;
}

static HRESULT copy_on_gpu(struct picture *picture, IDirect3DDevice9 *device, IDirect3DSurface9 *surface,
                           const D3DSURFACE_DESC *desc)
{
    if (!picture->layout || picture->layout->is_ycbcr)
        picture->layout = &converted_layout;

    const HRESULT result = kept_texture_prepare(&picture->planes[0], device, desc->Width, desc->Height,
                                                picture->layout->plane_formats[0], D3DUSAGE_RENDERTARGET);

    if (FAILED(result))
        return result;
    return IDirect3DDevice9_StretchRect(device, surface, NULL, picture->planes[0].surface, NULL, D3DTEXF_POINT);
}

HRESULT picture_load(struct picture *picture, IDirect3DDevice9 *device, IDirect3DSurface9 *surface)
{
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;
    HRESULT result = IDirect3DSurface9_GetDesc(surface, &desc);

    if (FAILED(result))
        return result;
    picture->layout = find_layout(desc.Format);
    if (!picture->layout || (!picture->layout->is_ycbcr && desc.Pool == D3DPOOL_DEFAULT) ||
        FAILED(IDirect3DSurface9_LockRect(surface, &locked, NULL, D3DLOCK_READONLY)))
        return copy_on_gpu(picture, device, surface, &desc);
    result = upload_planes(picture, device, &desc, &locked);
    IDirect3DSurface9_UnlockRect(surface);
    return result;
}

void picture_release(struct picture *picture)
{
    for (size_t i = 0; i < MAX_PLANES; i++)
        kept_texture_release(&picture->planes[i]);
}
