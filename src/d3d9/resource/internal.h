/* What the files of this folder share. Methods take the device's lock; the other functions run under it. */
#pragma once

#include "d3d9/resource/resource.h"

/* ---- surface.c and texture.c. `desc` has passed the checks of create.c; the result has one hold. ---- */

HRESULT surface_create(struct device *device, const struct image_desc *desc, void *memory, struct surface **result);
HRESULT texture_create(struct device *device, const struct image_desc *desc, void *memory, struct texture **result);

void surface_init_level(struct surface *surface, struct texture *texture, struct image_part part);

/* For a surface that is about to be freed, perhaps still locked. */
void surface_abandon(struct surface *surface);

HRESULT WINAPI surface_GetDesc(struct surface *surface, D3DSURFACE_DESC *desc);
HRESULT WINAPI volume_GetDesc(struct surface *volume, D3DVOLUME_DESC *desc);

/* NULL unless `object` is a texture. */
static inline struct texture *texture_from_object(struct object *object)
{
    return object->class->interfaces[1] == &IID_IDirect3DBaseTexture9 ? (struct texture *)object : NULL;
}

/* Tells the renderer again where a texture is bound, after its image was replaced. */
static inline void device_rebind_texture(struct device *device, struct texture *texture)
{
    for (uint32_t sampler = 0; sampler < MAX_SAMPLERS; sampler++) {
        if (device->state.textures[sampler] == texture)
            render_set_texture(device->render, sampler, resources_bind_texture(&device->resources, texture));
    }
}

/* ---- upload.c ---- */

/* Brings the texture up to date, and tells the renderer if its image is new. */
void texture_refresh(struct texture *texture);
void WINAPI texture_PreLoad(struct texture *texture);

/* ---- pool_rules.c ---- */

/* Direct3D 9 lets a managed resource have a priority, and 9Ex one in the default pool. Gives the old one. */
DWORD resource_set_priority(const struct device *device, D3DPOOL pool, DWORD *priority, DWORD value);

/* The rules that textures, surfaces and buffers share. */
HRESULT resource_check_pool(const struct device *device, D3DPOOL pool, DWORD usage, const HANDLE *shared);

/* ---- lock.c and context.c ---- */

HRESULT WINAPI surface_LockRect(struct surface *surface, D3DLOCKED_RECT *result, const RECT *rect, DWORD flags);
HRESULT WINAPI volume_LockBox(struct surface *volume, D3DLOCKED_BOX *result, const D3DBOX *box, DWORD flags);

/* `forgiving` lets an unlock without a lock succeed. */
HRESULT surface_unlock(struct surface *surface, bool forgiving);

/* The work of a lock and an unlock, without their checks. */
HRESULT surface_begin_access(struct surface *surface, const D3DBOX *box, DWORD flags, D3DLOCKED_BOX *result);
HRESULT surface_end_access(struct surface *surface);

HRESULT WINAPI surface_GetDC(struct surface *surface, HDC *context);
HRESULT WINAPI surface_ReleaseDC(struct surface *surface, HDC context);
void surface_destroy_context(struct surface *surface);

static inline bool surface_is_accessed(const struct surface *surface)
{
    return surface->locked || surface->context;
}

/* ---- residency.c ---- */

/* Frees the video memory of managed textures that are not bound, at least `bytes` of it if there is so much. `kept` may
 * be NULL, and is left alone. False if there were none. */
bool residency_make_room(struct device *device, uint64_t bytes, const struct image *kept);

/* The tries at creating one resource in the renderer. `placement` starts as PLACE_WITHIN_BUDGET. */
struct residency_attempt {
    enum render_placement placement;
    uint64_t bytes;
    D3DPOOL pool;
    bool has_waited;
};

/* After a failure, takes the next step: it waits for released memory, evicts, turns to system memory, and at last
 * evicts even what the last frames used. False if no step is left. */
bool residency_try_again(struct device *device, struct residency_attempt *attempt);

/* Counts a new resource of the default pool, even if it fails because enforce_video_memory is on. The resource's end
 * takes the bytes off again. */
HRESULT residency_charge(struct device *device, uint64_t bytes);

/* ---- palette.c and mono.c ---- */

/* The 256 colours of the current palette, and a number other than 0 that changes with them. */
uint32_t palette_version(const struct device_resources *resources);
const uint32_t *palette_colors(const struct device_resources *resources);

/* Names the kernel that an A1 texture is to be filtered with now, for mono_upload. */
uint32_t mono_kernel(const struct image *image);

/* Sends a level of a mapped A1 image to the GPU. False when out of memory. */
bool mono_upload(struct image *image, struct image_part part, uint32_t kernel);

/* ---- planar_texture.c ---- */

/* Sends all of a mapped NV12, YV12 or P010 texture to the GPU, as RGB. False when out of memory. */
bool planar_texture_upload(struct image *image);

/* ---- share.c. The last three do nothing for an image that is not shared. ---- */

/* Shares a new image: under a new handle if `*handle` is NULL, and else as the one that it names. */
HRESULT share_attach(struct image *image, HANDLE *handle);

void share_detach(struct image *image);

/* Takes over what other devices have published. */
void share_receive(struct image *image);
void share_publish(struct image *image);

/* Puts share_publish off until resources_publish. */
void share_publish_later(struct image *image);

/* ---- update.c ---- */

/* Checks that neither argument is NULL, and that `device` made both. */
HRESULT resource_check_pair(const struct device *device, const void *source, const void *destination);

/* Copies `box` of a surface whose CPU copy is the truth to `target`, a box of the same size and format. */
HRESULT surface_copy_pixels(struct surface *source, const D3DBOX *box, struct surface *destination,
                            const D3DBOX *target);

/* `rect`, or all of the surface if that is NULL. */
static inline D3DBOX surface_box(const struct surface *surface, const RECT *rect)
{
    return rect ? box_from_rect(rect) : image_level_box(surface->image, surface->part.level);
}
