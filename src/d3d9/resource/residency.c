/* Video memory: how much is left, and evicting managed textures when none is. */
#include "d3d9/resource/internal.h"

#include "base/settings/settings.h"

enum {
    MEGABYTE = 1 << 20,
    MAX_REPORTED_BYTES = INT32_MAX / MEGABYTE * MEGABYTE, /* Games keep the number in an int. */
    MIN_EVICTED_BYTES = 16 * MEGABYTE,                    /* Each round of evictions waits for the GPU. */
};

/* NULL unless the child is a managed texture that is in video memory. */
static struct texture *resident_texture(struct list *child)
{
    struct texture *texture = texture_from_object(CONTAINER_OF(child, struct object, sibling));

    return texture && texture->image.gpu && texture->image.desc.pool == D3DPOOL_MANAGED ? texture : NULL;
}

static bool is_bound(const struct device *device, const struct texture *texture)
{
    for (size_t sampler = 0; sampler < MAX_SAMPLERS; sampler++) {
        if (device->state.textures[sampler] == texture)
            return true;
    }
    return false;
}

void image_drop(struct image *image)
{
    if (image->gpu) {
        render_image_destroy(image->device->render, image->gpu);
        if (image->desc.pool == D3DPOOL_MANAGED)
            image->device->resources.resident_textures--;
    }
    image->gpu = NULL;
    image->gpu_stale = image->cpu_is_truth;
    image_request_refresh(image);
}

static void evict(struct device *device, struct texture *texture)
{
    struct render_image *gpu = texture->image.gpu;

    /* It must be unbound before it is destroyed. */
    texture->image.gpu = NULL;
    device_rebind_texture(device, texture);
    texture->image.gpu = gpu;
    image_drop(&texture->image);
}

/* The lowest priority goes first, and of equals the one that was bound longest ago. */
static bool goes_before(const struct texture *a, const struct texture *b)
{
    if (a->priority != b->priority)
        return a->priority < b->priority;
    return (int32_t)(a->image.last_bound - b->image.last_bound) < 0;
}

static struct texture *choose_victim(struct device *device)
{
    struct texture *victim = NULL;

    LIST_FOR_EACH (child, &device->children) {
        struct texture *texture = resident_texture(child);

        if (texture && (!victim || goes_before(texture, victim)) && !is_bound(device, texture))
            victim = texture;
    }
    return victim;
}

bool residency_make_room(struct device *device, uint64_t bytes)
{
    uint64_t freed = 0;

    /* While the renderer is being replaced, the list is taken and nothing is resident. */
    if (!device->resources.resident_textures)
        return false;
    mutex_lock(&device->children_mutex);
    while (freed < MAX(bytes, MIN_EVICTED_BYTES)) {
        struct texture *victim = choose_victim(device);

        if (!victim)
            break;
        freed += image_video_bytes(&victim->image);
        evict(device, victim);
    }
    mutex_unlock(&device->children_mutex);
    if (!freed)
        return false;
    log_info("video memory ran out: evicted %llu KB of managed textures", (unsigned long long)freed / 1024);
    render_finish(device->render);
    return true;
}

HRESULT WINAPI device_EvictManagedResources(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    mutex_lock(&device->children_mutex);
    LIST_FOR_EACH (child, &device->children) {
        struct texture *texture = resident_texture(child);

        if (texture)
            evict(device, texture);
    }
    mutex_unlock(&device->children_mutex);
    return D3D_OK;
}

/* Direct3D 9Ex has no managed pool, and nothing else is ever evicted. */
HRESULT WINAPI device_CheckResourceResidency(IDirect3DDevice9Ex *iface, IDirect3DResource9 **resources, UINT32 count)
{
    if (count > UINT16_MAX || (count && !resources))
        return invalid_call("%u resources are more than 65535, or their array is NULL", count);
    for (UINT32 i = 0; i < count; i++) {
        if (!resources[i] || !object_belongs_to(resources[i], device_from(iface)))
            return invalid_call("resource %u is NULL, or belongs to another device", i);
    }
    return D3D_OK;
}

static uint64_t reported_bytes(const struct device *device)
{
    const uint64_t chosen = (uint64_t)settings_get()->video_memory_mb * MEGABYTE;

    return chosen ? MIN(chosen, UINT32_MAX) : MIN(device->direct3d->gpu->video_memory_bytes, MAX_REPORTED_BYTES);
}

HRESULT residency_charge(struct device *device, uint64_t bytes)
{
    const uint64_t used = device->resources.default_pool_bytes += bytes;

    if (settings_get()->enforce_video_memory && used > reported_bytes(device))
        return refuse_at(LOG_INFO, D3DERR_OUTOFVIDEOMEMORY, "the video memory that was reported is used up");
    return D3D_OK;
}

UINT WINAPI device_GetAvailableTextureMem(IDirect3DDevice9Ex *iface)
{
    const struct device *device = device_from(iface);
    const uint64_t total = reported_bytes(device);

    /* Direct3D 9Ex pages its default pool, so that takes nothing away. */
    const uint64_t used = device->extended ? 0 : device->resources.default_pool_bytes;

    return (UINT)((total - MIN(used, total)) / MEGABYTE * MEGABYTE);
}
