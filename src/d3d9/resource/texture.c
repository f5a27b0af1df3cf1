/* IDirect3DTexture9, IDirect3DCubeTexture9 and IDirect3DVolumeTexture9. They differ only in how they name a level. */
#include "d3d9/resource/internal.h"

/* ---- IDirect3DBaseTexture9 ---- */

static DWORD WINAPI texture_SetPriority(struct texture *texture, DWORD priority)
{
    LOCKED_DEVICE(device, texture->object.device);

    return resource_set_priority(device, texture->image.desc.pool, &texture->priority, priority);
}

static DWORD WINAPI texture_GetPriority(struct texture *texture)
{
    return texture->priority;
}

static D3DRESOURCETYPE WINAPI texture_GetType(struct texture *texture)
{
    return texture->image.desc.type;
}

static DWORD WINAPI texture_SetLOD(struct texture *texture, DWORD lod)
{
    LOCKED_DEVICE(device, texture->object.device);
    struct image *image = &texture->image;
    const DWORD old = image->lod;

    if (image->desc.pool != D3DPOOL_MANAGED)
        return 0;
    image->lod = MIN(lod, image->desc.levels - 1);
    if (image->gpu && image->lod != old)
        render_image_set_lod(device->render, image->gpu, image->lod);
    return old;
}

static DWORD WINAPI texture_GetLOD(struct texture *texture)
{
    return texture->image.lod;
}

static DWORD WINAPI texture_GetLevelCount(struct texture *texture)
{
    return texture->image.desc.levels;
}

static HRESULT WINAPI texture_SetAutoGenFilterType(struct texture *texture, D3DTEXTUREFILTERTYPE filter)
{
    LOCKED_DEVICE(device, texture->object.device);

    if (filter == D3DTEXF_NONE || (DWORD)filter > D3DTEXF_CONVOLUTIONMONO)
        return invalid_call("mipmaps cannot be made with filter %u", filter);
    if (filter != texture->image.mip_filter)
        image_outdate_mips(&texture->image);
    texture->image.mip_filter = filter;
    return D3D_OK;
}

static D3DTEXTUREFILTERTYPE WINAPI texture_GetAutoGenFilterType(struct texture *texture)
{
    return texture->image.mip_filter;
}

/* It is only a hint of when to do the work. */
static void WINAPI texture_GenerateMipSubLevels(struct texture *texture)
{
    LOCKED_DEVICE(device, texture->object.device);

    if (texture->image.desc.usage & D3DUSAGE_AUTOGENMIPMAP)
        texture_refresh(texture);
}

#define BASE_TEXTURE_METHODS                                                                                      \
    OBJECT_CHILD_METHODS, OBJECT_PRIVATE_DATA_METHODS,                                                            \
        .SetPriority = (void *)texture_SetPriority, .GetPriority = (void *)texture_GetPriority,                   \
        .PreLoad = (void *)texture_PreLoad, .GetType = (void *)texture_GetType, .SetLOD = (void *)texture_SetLOD, \
        .GetLOD = (void *)texture_GetLOD, .GetLevelCount = (void *)texture_GetLevelCount,                         \
        .SetAutoGenFilterType = (void *)texture_SetAutoGenFilterType,                                             \
        .GetAutoGenFilterType = (void *)texture_GetAutoGenFilterType,                                             \
        .GenerateMipSubLevels = (void *)texture_GenerateMipSubLevels

/* ---- Levels. The methods of a cube serve the other types too, with face 0. ---- */

/* NULL if there is none, which is how some programs count the levels. */
static struct surface *find_level(struct texture *texture, DWORD face, UINT level)
{
    const struct image *image = &texture->image;

    if (face < image->layers && level < image->desc.levels)
        return &texture->surfaces[face * image->desc.levels + level];
    log_trace("a texture with %u levels has no level %u of face %lu", image->desc.levels, level, face);
    return NULL;
}

static HRESULT WINAPI texture_GetLevelDesc(struct texture *texture, UINT level, D3DSURFACE_DESC *desc)
{
    struct surface *surface = find_level(texture, 0, level);

    return surface ? surface_GetDesc(surface, desc) : D3DERR_INVALIDCALL;
}

static HRESULT WINAPI cube_GetCubeMapSurface(struct texture *texture, DWORD face, UINT level, void **result)
{
    LOCKED_DEVICE(device, texture->object.device);

    if (!result)
        return invalid_call("the result is NULL");
    *result = object_reference(find_level(texture, face, level));
    return *result ? D3D_OK : D3DERR_INVALIDCALL;
}

static HRESULT WINAPI cube_LockRect(struct texture *texture, DWORD face, UINT level, D3DLOCKED_RECT *result,
                                    const RECT *rect, DWORD flags)
{
    struct surface *surface = find_level(texture, face, level);

    return surface ? surface_LockRect(surface, result, rect, flags) : D3DERR_INVALIDCALL;
}

static HRESULT WINAPI cube_UnlockRect(struct texture *texture, DWORD face, UINT level)
{
    LOCKED_DEVICE(device, texture->object.device);
    struct surface *surface = find_level(texture, face, level);

    return surface ? surface_unlock(surface, texture->image.desc.type != D3DRTYPE_VOLUMETEXTURE) : D3DERR_INVALIDCALL;
}

static HRESULT add_dirty_box(struct texture *texture, DWORD face, const D3DBOX *box)
{
    LOCKED_DEVICE(device, texture->object.device);
    struct image *image = &texture->image;
    const D3DBOX whole = image_level_box(image, 0);

    if (!find_level(texture, face, 0))
        return D3DERR_INVALIDCALL;
    if (box && !box_contains(&whole, box))
        return invalid_call("the dirty region is empty, or leaves the texture");
    if (image->desc.pool != D3DPOOL_DEFAULT)
        image_cpu_wrote(image, (struct image_part){0, (uint16_t)face}, box ? box : &whole, true);
    return D3D_OK;
}

static HRESULT WINAPI cube_AddDirtyRect(struct texture *texture, DWORD face, const RECT *rect)
{
    if (!rect)
        return add_dirty_box(texture, face, NULL);

    const D3DBOX box = box_from_rect(rect);

    return add_dirty_box(texture, face, &box);
}

static HRESULT WINAPI texture_GetLevel(struct texture *texture, UINT level, void **result)
{
    return cube_GetCubeMapSurface(texture, 0, level, result);
}

static HRESULT WINAPI texture_LockRect(struct texture *texture, UINT level, D3DLOCKED_RECT *result, const RECT *rect,
                                       DWORD flags)
{
    return cube_LockRect(texture, 0, level, result, rect, flags);
}

static HRESULT WINAPI texture_Unlock(struct texture *texture, UINT level)
{
    return cube_UnlockRect(texture, 0, level);
}

static HRESULT WINAPI texture_AddDirtyRect(struct texture *texture, const RECT *rect)
{
    return cube_AddDirtyRect(texture, 0, rect);
}

static HRESULT WINAPI volumes_GetLevelDesc(struct texture *texture, UINT level, D3DVOLUME_DESC *desc)
{
    struct surface *volume = find_level(texture, 0, level);

    return volume ? volume_GetDesc(volume, desc) : D3DERR_INVALIDCALL;
}

static HRESULT WINAPI volumes_LockBox(struct texture *texture, UINT level, D3DLOCKED_BOX *result, const D3DBOX *box,
                                      DWORD flags)
{
    struct surface *volume = find_level(texture, 0, level);

    return volume ? volume_LockBox(volume, result, box, flags) : D3DERR_INVALIDCALL;
}

static HRESULT WINAPI volumes_AddDirtyBox(struct texture *texture, const D3DBOX *box)
{
    return add_dirty_box(texture, 0, box);
}

static IDirect3DTexture9Vtbl texture_vtable = {
    BASE_TEXTURE_METHODS,
    .GetLevelDesc = (void *)texture_GetLevelDesc,
    .GetSurfaceLevel = (void *)texture_GetLevel,
    .LockRect = (void *)texture_LockRect,
    .UnlockRect = (void *)texture_Unlock,
    .AddDirtyRect = (void *)texture_AddDirtyRect,
};

static IDirect3DCubeTexture9Vtbl cube_vtable = {
    BASE_TEXTURE_METHODS,
    .GetLevelDesc = (void *)texture_GetLevelDesc,
    .GetCubeMapSurface = (void *)cube_GetCubeMapSurface,
    .LockRect = (void *)cube_LockRect,
    .UnlockRect = (void *)cube_UnlockRect,
    .AddDirtyRect = (void *)cube_AddDirtyRect,
};

static IDirect3DVolumeTexture9Vtbl volumes_vtable = {
    BASE_TEXTURE_METHODS,
    .GetLevelDesc = (void *)volumes_GetLevelDesc,
    .GetVolumeLevel = (void *)texture_GetLevel,
    .LockBox = (void *)volumes_LockBox,
    .UnlockBox = (void *)texture_Unlock,
    .AddDirtyBox = (void *)volumes_AddDirtyBox,
};

/* ---- Life ---- */

static void texture_destroy(struct object *object)
{
    struct texture *texture = (struct texture *)object;

    for (uint32_t i = 0; i < texture->image.layers * texture->image.desc.levels; i++) {
        surface_abandon(&texture->surfaces[i]);
        object_free_private_data(&texture->surfaces[i].object);
    }
    image_finish(&texture->image);
}

static void texture_drop(struct object *object)
{
    image_drop(&((struct texture *)object)->image);
}

static bool texture_restore(struct object *object)
{
    return image_restore(&((struct texture *)object)->image);
}

#define TEXTURE_CLASS(class_name, class_vtable, iid)                                                             \
    {                                                                                                            \
        .name = (class_name), .vtable = &(class_vtable),                                                         \
        .interfaces = {&(iid), &IID_IDirect3DBaseTexture9, &IID_IDirect3DResource9}, .destroy = texture_destroy, \
        .drop = texture_drop, .restore = texture_restore,                                                        \
    }

static const struct object_class texture_classes[] = {
    [D3DRTYPE_TEXTURE] = TEXTURE_CLASS("texture", texture_vtable, IID_IDirect3DTexture9),
    [D3DRTYPE_VOLUMETEXTURE] = TEXTURE_CLASS("volume texture", volumes_vtable, IID_IDirect3DVolumeTexture9),
    [D3DRTYPE_CUBETEXTURE] = TEXTURE_CLASS("cube texture", cube_vtable, IID_IDirect3DCubeTexture9),
};

HRESULT texture_create(struct device *device, const struct image_desc *desc, void *memory, struct texture **result)
{
    const uint32_t count = desc->levels * (desc->type == D3DRTYPE_CUBETEXTURE ? CUBE_FACES : 1);
    struct texture *texture =
        object_create(device, &texture_classes[desc->type], sizeof(*texture) + count * sizeof(texture->surfaces[0]));

    if (!texture)
        return out_of_memory("a texture");

    const HRESULT status = image_init(&texture->image, device, desc, memory);

    for (uint32_t i = 0; i < count; i++) {
        surface_init_level(&texture->surfaces[i], texture,
                           (struct image_part){(uint16_t)(i % desc->levels), (uint16_t)(i / desc->levels)});
    }
    if (FAILED(status)) {
        object_let_go(texture);
        return status;
    }
    texture->object.blocks_reset = desc->pool == D3DPOOL_DEFAULT;
    *result = texture;
    return D3D_OK;
}
