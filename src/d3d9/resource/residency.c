/* Video memory: how much is left, and evicting managed textures when none is. */
#include "d3d9/resource/internal.h"

#include "base/settings/settings.h"

#include <stdlib.h>

enum {
    MEGABYTE = 1 << 20,
    MAX_REPORTED_BYTES = INT32_MAX / MEGABYTE * MEGABYTE, /* Games keep the number in an int. */
    MIN_EVICTED_BYTES = 16 * MEGABYTE,
    EVICTED_SHARE = 8, /* A round evicts at least this fraction of what it could. */
    SHORTAGE_BYTES = 64 * MEGABYTE,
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

void image_request_refresh(struct image *image)
{
    image->needs_refresh = true;
    image->device->resources.stale = true;
}

void image_drop(struct image *image)
{
    twin_drop(image);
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

/* ---- Choosing what to evict ---- */

struct candidate {
    DWORD priority;
    uint32_t age; /* How many textures were bound since this one was. */
    struct texture *texture;
};

/* The lowest priority goes first, and of equals the one that was bound longest ago. */
static int compare_candidates(const void *first, const void *second)
{
    const struct candidate *a = first, *b = second;

    if (a->priority != b->priority)
        return a->priority < b->priority ? -1 : 1;
    return (a->age < b->age) - (a->age > b->age);
}

/* Evicts textures of at least `min_age` that are neither bound nor `kept`, and returns their size. A round looks at
 * every texture and then waits for the GPU, so it frees a share of them all even where less would do. */
static uint64_t evict_round(struct device *device, uint64_t bytes, uint32_t min_age, const struct image *kept)
{
    struct candidate *candidates = calloc(device->resources.resident_textures, sizeof(*candidates));
    uint64_t candidate_bytes = 0, freed = 0;
    size_t count = 0;

    if (!candidates)
        return 0;
    mutex_lock(&device->children_mutex);
    LIST_FOR_EACH (child, &device->children) {
        struct texture *texture = resident_texture(child);
        const uint32_t age = texture ? device->resources.clock - texture->image.last_bound : 0;

        if (texture && age >= min_age && &texture->image != kept && !is_bound(device, texture)) {
            candidates[count++] = (struct candidate){texture->priority, age, texture};
            candidate_bytes += image_video_bytes(&texture->image);
        }
    }
    qsort(candidates, count, sizeof(*candidates), compare_candidates);
    bytes = MAX(bytes, MAX(candidate_bytes / EVICTED_SHARE, MIN_EVICTED_BYTES));
    for (size_t i = 0; i < count && freed < bytes; i++) {
        freed += image_video_bytes(&candidates[i].texture->image);
        evict(device, candidates[i].texture);
    }
    mutex_unlock(&device->children_mutex);
    free(candidates);
    return freed;
}

static bool make_room(struct device *device, uint64_t bytes, uint32_t min_age, const struct image *kept)
{
    /* While the renderer is being replaced, the list is taken and nothing is resident. */
    const uint64_t freed = device->resources.resident_textures ? evict_round(device, bytes, min_age, kept) : 0;

    if (!freed)
        return false;
    log_info("video memory ran out: evicted %llu KB of managed textures", (unsigned long long)freed / 1024);
    render_free_released(device->render);
    return true;
}

bool residency_make_room(struct device *device, uint64_t bytes, const struct image *kept)
{
    return !render_is_lost(device->render) && make_room(device, bytes, 0, kept);
}

/* Textures that the last frames used would only have to come back at once. System memory is quicker than that. */
static bool evict_idle(struct device *device, uint64_t bytes)
{
    struct device_resources *resources = &device->resources;

    resources->has_no_idle_textures =
        resources->has_no_idle_textures ||
        !make_room(device, bytes, resources->clock - resources->frame_clocks[0] + 1, NULL);
    return !resources->has_no_idle_textures;
}

bool residency_try_again(struct device *device, struct residency_attempt *attempt)
{
    if (!attempt->has_waited) {
        attempt->has_waited = true;
        if (render_free_released(device->render))
            return true;
    }
    if (attempt->placement == PLACE_ANYWHERE)
        return residency_make_room(device, attempt->bytes, NULL);
    if (attempt->pool == D3DPOOL_DEFAULT ? !residency_make_room(device, attempt->bytes, NULL)
                                         : !evict_idle(device, attempt->bytes))
        attempt->placement = PLACE_ANYWHERE;
    return true;
}

void resources_end_frame(struct device *device)
{
    struct device_resources *resources = &device->resources;

    resources->frame_clocks[0] = resources->frame_clocks[1];
    resources->frame_clocks[1] = resources->clock;
    resources->has_no_idle_textures = false;
    if (render_take_memory_shortage(device->render))
        residency_make_room(device, SHORTAGE_BYTES, NULL);
}

/* ---- Methods ---- */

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
    const uint64_t used = atomic_fetch_add(&device->resources.default_pool_bytes, bytes) + bytes;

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
