/* The device's methods that make textures and surfaces, and what they refuse. */
#include "base/settings/settings.h"
#include "d3d9/resource/internal.h"
#include "d3d9/resource/support.h"

enum {
    USAGE_TARGETS = D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL,

    /* All that the Create*Ex methods take. */
    USAGE_PROTECTION = D3DUSAGE_RESTRICTED_CONTENT | D3DUSAGE_RESTRICT_SHARED_RESOURCE |
                       D3DUSAGE_RESTRICT_SHARED_RESOURCE_DRIVER | D3DUSAGE_NONSECURE,
};

static HRESULT check_usage(const struct image_desc *desc)
{
    if (desc->usage & D3DUSAGE_WRITEONLY)
        return invalid_call("D3DUSAGE_WRITEONLY is for buffers");
    if (desc->usage & USAGE_TARGETS && (desc->pool != D3DPOOL_DEFAULT || desc->usage & D3DUSAGE_DYNAMIC))
        return invalid_call("a render target or depth buffer is in D3DPOOL_DEFAULT, and not dynamic");
    if (desc->type == D3DRTYPE_SURFACE && desc->pool == D3DPOOL_MANAGED)
        return invalid_call("a lone surface cannot be managed");
    if (!(desc->usage & D3DUSAGE_AUTOGENMIPMAP))
        return D3D_OK;
    if (desc->type == D3DRTYPE_VOLUMETEXTURE || (desc->pool != D3DPOOL_DEFAULT && desc->pool != D3DPOOL_MANAGED))
        return invalid_call("mipmaps are not generated for volumes, nor in system memory");
    if (desc->levels > 1)
        return invalid_call("a texture with generated mipmaps has 0 or 1 levels, not %u", desc->levels);
    return D3D_OK;
}

static HRESULT check_format(const struct render_adapter *gpu, const struct image_desc *desc)
{
    const struct format *format = format_find(desc->format);

    if (!format)
        return invalid_call("format %#x is not offered", desc->format);

    const bool lockable_surface = format->flags & FORMAT_LOCKABLE && desc->type == D3DRTYPE_SURFACE;
    const bool ignores_quality = desc->multisample == D3DMULTISAMPLE_NONE && desc->usage & D3DUSAGE_DEPTHSTENCIL;

    if (format->flags & FORMAT_DEPTH && desc->pool != D3DPOOL_DEFAULT && !lockable_surface)
        return invalid_call("%s needs D3DPOOL_DEFAULT", format->name);
    /* The VMR9 finds out which formats it can use by trying to make such a texture. */
    if (desc->format == D3DFMT_R8G8B8 && desc->usage & D3DUSAGE_DYNAMIC && !settings_get()->legacy_formats)
        return invalid_call("a dynamic R8G8B8 texture needs the setting legacy_formats");
    if (format->flags & FORMAT_PLANAR &&
        ((desc->type != D3DRTYPE_SURFACE && desc->type != D3DRTYPE_TEXTURE) || desc->levels > 1))
        return invalid_call("%s is for plain surfaces, and for 2D textures of one level", format->name);
    if (desc->pool != D3DPOOL_SCRATCH && !support_has_format(gpu, format, desc->type, desc->usage))
        return invalid_call("%s is not offered for resource type %u with usage %#lx", format->name, desc->type,
                            desc->usage);
    if ((format->flags & (FORMAT_COMPRESSED | FORMAT_BYTE_LOCKS)) == FORMAT_COMPRESSED &&
        (desc->width % format->block_width || desc->height % format->block_height))
        return invalid_call("%ux%u is no whole number of %s blocks", desc->width, desc->height, format->name);
    if ((DWORD)desc->multisample > D3DMULTISAMPLE_16_SAMPLES ||
        (!ignores_quality && desc->quality >= support_quality_levels(gpu, format, desc->multisample)))
        return invalid_call("%s has no multisample type %u of quality %lu", format->name, desc->multisample,
                            desc->quality);
    if (desc->multisample != D3DMULTISAMPLE_NONE && desc->lockable)
        return invalid_call("a multisampled surface cannot be lockable");
    return D3D_OK;
}

static HRESULT check_size(const struct render_adapter *gpu, const struct image_desc *desc)
{
    const uint32_t limit = desc->pool == D3DPOOL_SCRATCH ? MAX_SCRATCH_SIZE : support_max_size(gpu, desc->type);

    if (desc->width - 1 >= limit || desc->height - 1 >= limit || desc->depth - 1 >= limit)
        return invalid_call("each side of %ux%ux%u must be from 1 to %u", desc->width, desc->height, desc->depth,
                            limit);
    return D3D_OK;
}

/* In D3DPOOL_SYSTEMMEM the handle is the address of the application's own pixels. */
static HRESULT check_sharing(const struct image_desc *desc)
{
    if (desc->pool == D3DPOOL_SYSTEMMEM) {
        if (desc->levels != 1 || (desc->type != D3DRTYPE_SURFACE && desc->type != D3DRTYPE_TEXTURE))
            return invalid_call("the application's memory can hold only a surface, or a 2D texture of one level");
        return D3D_OK;
    }
    if (desc->pool != D3DPOOL_DEFAULT)
        return invalid_call("a shared resource is in D3DPOOL_DEFAULT");
    if (desc->multisample != D3DMULTISAMPLE_NONE || desc->usage & D3DUSAGE_DEPTHSTENCIL)
        return not_available("multisampled surfaces and depth buffers cannot be shared");
    return D3D_OK;
}

/* Checks `desc`, and fills in its levels and whether it is shared. */
static HRESULT complete_desc(const struct device *device, struct image_desc *desc, const HANDLE *shared)
{
    HRESULT result = resource_check_pool(device, desc->pool, desc->usage, shared);

    if (SUCCEEDED(result))
        result = check_usage(desc);
    if (SUCCEEDED(result))
        result = check_size(device->direct3d->gpu, desc);
    if (SUCCEEDED(result))
        result = check_format(device->direct3d->gpu, desc);
    if (SUCCEEDED(result) && shared)
        result = check_sharing(desc);

    const bool is_planar = SUCCEEDED(result) && format_find(desc->format)->flags & FORMAT_PLANAR;
    const uint32_t most_levels = desc->usage & D3DUSAGE_AUTOGENMIPMAP || is_planar ? 1 : image_desc_full_levels(desc);

    if (desc->levels == 0 || desc->levels > most_levels)
        desc->levels = most_levels;
    desc->shared = shared && desc->pool == D3DPOOL_DEFAULT;
    return result;
}

/* `result` is where the application wants the interface. */
static HRESULT create(IDirect3DDevice9Ex *iface, struct image_desc *desc, void **result, HANDLE *shared)
{
    LOCKED_DEVICE(device, device_from(iface));
    void *memory = shared && desc->pool == D3DPOOL_SYSTEMMEM ? *shared : NULL;
    struct surface *surface = NULL;
    struct texture *texture = NULL;

    if (!result)
        return invalid_call("the result is NULL");
    *result = NULL;

    HRESULT status = complete_desc(device, desc, shared);

    if (SUCCEEDED(status)) {
        status = desc->type == D3DRTYPE_SURFACE ? surface_create(device, desc, memory, &surface)
                                                : texture_create(device, desc, memory, &texture);
    }
    if (!surface && !texture)
        return status;

    struct object *object = surface ? &surface->object : &texture->object;

    if (desc->shared)
        status = share_attach(surface ? surface->image : &texture->image, shared);
    if (FAILED(status))
        object_let_go(object);
    else
        *result = object_publish(object);
    return status;
}

HRESULT WINAPI device_CreateTexture(IDirect3DDevice9Ex *iface, UINT width, UINT height, UINT levels, DWORD usage,
                                    D3DFORMAT format, D3DPOOL pool, IDirect3DTexture9 **result, HANDLE *shared)
{
    struct image_desc desc = {D3DRTYPE_TEXTURE, format, pool, usage, width, height, 1, levels};

    return create(iface, &desc, (void **)result, shared);
}

HRESULT WINAPI device_CreateCubeTexture(IDirect3DDevice9Ex *iface, UINT edge, UINT levels, DWORD usage,
                                        D3DFORMAT format, D3DPOOL pool, IDirect3DCubeTexture9 **result, HANDLE *shared)
{
    struct image_desc desc = {D3DRTYPE_CUBETEXTURE, format, pool, usage, edge, edge, 1, levels};

    return create(iface, &desc, (void **)result, shared);
}

HRESULT WINAPI device_CreateVolumeTexture(IDirect3DDevice9Ex *iface, UINT width, UINT height, UINT depth, UINT levels,
                                          DWORD usage, D3DFORMAT format, D3DPOOL pool, IDirect3DVolumeTexture9 **result,
                                          HANDLE *shared)
{
    struct image_desc desc = {D3DRTYPE_VOLUMETEXTURE, format, pool, usage, width, height, depth, levels};

    return create(iface, &desc, (void **)result, shared);
}

/* `desc` lacks what all lone surfaces have in common. As on Windows, a bad `extra_usage` leaves `*result` alone,
 * unless there is no format either. */
static HRESULT create_surface(IDirect3DDevice9Ex *iface, struct image_desc desc, DWORD extra_usage,
                              IDirect3DSurface9 **result, HANDLE *shared)
{
    if (result && desc.format == D3DFMT_UNKNOWN)
        *result = NULL;
    if (extra_usage & ~USAGE_PROTECTION)
        return invalid_call("usage %#lx has flags that are not about protected content", extra_usage);
    if (extra_usage & (D3DUSAGE_RESTRICT_SHARED_RESOURCE | D3DUSAGE_RESTRICT_SHARED_RESOURCE_DRIVER) && !shared)
        return invalid_call("only a shared resource can restrict its sharing");
    desc.type = D3DRTYPE_SURFACE;
    desc.usage |= extra_usage;
    desc.depth = desc.levels = 1;
    return create(iface, &desc, (void **)result, shared);
}

HRESULT WINAPI device_CreateRenderTargetEx(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                           D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL lockable,
                                           IDirect3DSurface9 **result, HANDLE *shared, DWORD usage)
{
    const struct image_desc desc = {.format = format,
                                    .usage = D3DUSAGE_RENDERTARGET,
                                    .width = width,
                                    .height = height,
                                    .multisample = multisample,
                                    .quality = quality,
                                    .lockable = lockable};

    return create_surface(iface, desc, usage, result, shared);
}

HRESULT WINAPI device_CreateRenderTarget(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                         D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL lockable,
                                         IDirect3DSurface9 **result, HANDLE *shared)
{
    return device_CreateRenderTargetEx(iface, width, height, format, multisample, quality, lockable, result, shared, 0);
}

/* `discard` only allows the contents to be lost, so they are kept. */
HRESULT WINAPI device_CreateDepthStencilSurfaceEx(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                  D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL discard,
                                                  IDirect3DSurface9 **result, HANDLE *shared, DWORD usage)
{
    const struct image_desc desc = {.format = format,
                                    .usage = D3DUSAGE_DEPTHSTENCIL,
                                    .width = width,
                                    .height = height,
                                    .multisample = multisample,
                                    .quality = quality};

    return create_surface(iface, desc, usage, result, shared);
}

HRESULT WINAPI device_CreateDepthStencilSurface(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                D3DMULTISAMPLE_TYPE multisample, DWORD quality, BOOL discard,
                                                IDirect3DSurface9 **result, HANDLE *shared)
{
    return device_CreateDepthStencilSurfaceEx(iface, width, height, format, multisample, quality, discard, result,
                                              shared, 0);
}

HRESULT WINAPI device_CreateOffscreenPlainSurfaceEx(IDirect3DDevice9Ex *iface, UINT width, UINT height,
                                                    D3DFORMAT format, D3DPOOL pool, IDirect3DSurface9 **result,
                                                    HANDLE *shared, DWORD usage)
{
    const struct image_desc desc = {.format = format, .pool = pool, .width = width, .height = height};

    return create_surface(iface, desc, usage, result, shared);
}

HRESULT WINAPI device_CreateOffscreenPlainSurface(IDirect3DDevice9Ex *iface, UINT width, UINT height, D3DFORMAT format,
                                                  D3DPOOL pool, IDirect3DSurface9 **result, HANDLE *shared)
{
    return device_CreateOffscreenPlainSurfaceEx(iface, width, height, format, pool, result, shared, 0);
}

HRESULT surface_create_implicit(struct device *device, const struct image_desc *desc, struct object *container,
                                struct surface **result)
{
    struct image_desc complete = *desc;

    complete.type = D3DRTYPE_SURFACE;
    complete.pool = D3DPOOL_DEFAULT;
    complete.depth = complete.levels = 1;
    complete.presentable = desc->usage & D3DUSAGE_RENDERTARGET;

    HRESULT status = complete_desc(device, &complete, NULL);

    if (SUCCEEDED(status))
        status = surface_create(device, &complete, NULL, result);
    if (SUCCEEDED(status))
        (*result)->object.container = container;
    return status;
}
