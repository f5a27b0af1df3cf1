#include "vk/wsi/image_pool.h"

#include "base/clock.h"
#include "base/log.h"

/* A frame is presented directly only if another follows it soon, which frees it. */
#define WAIT_LIMIT_NS NS_PER_SECOND
#define WAIT_STEP_NS (2 * NS_PER_MS)

static struct wsi_direct_image *acquire_from(struct wsi_pool *pool)
{
    for (struct wsi_direct_image *direct = pool->images; direct < pool->images + pool->direct_count; direct++) {
        if (!direct->is_acquired && wsi_pool_is_available(pool, direct)) {
            direct->is_acquired = true;
            return direct;
        }
    }
    return NULL;
}

struct wsi_direct_image *wsi_direct_image_acquire(struct vk_device *device, uintptr_t chain, VkFormat format,
                                                  VkExtent2D extent)
{
    struct wsi_direct_images *shared = &device->direct_images;
    struct wsi_direct_image *direct = NULL;

    mutex_lock(&shared->lock);
    LIST_FOR_EACH (node, &shared->pools) {
        struct wsi_pool *pool = CONTAINER_OF(node, struct wsi_pool, link);

        if (!direct && !shared->has_stopped && pool->owner.chain == chain && pool->format == format &&
            vk_extents_equal(pool->extent, extent))
            direct = acquire_from(pool);
    }
    mutex_unlock(&shared->lock);
    return direct;
}

void wsi_direct_image_release(struct wsi_direct_image *direct)
{
    struct wsi_direct_images *shared = &direct->pool->device->direct_images;

    mutex_lock(&shared->lock);
    direct->is_acquired = false;
    condition_wake_all(&shared->changed);
    mutex_unlock(&shared->lock);
}

bool wsi_direct_image_is_wanted_back(const struct wsi_direct_image *direct)
{
    return atomic_load(&direct->pool->is_closing);
}

bool wsi_direct_image_is_available(struct wsi_direct_image *direct, bool *was_presented)
{
    struct wsi_direct_images *shared = &direct->pool->device->direct_images;
    bool is_available;

    mutex_lock(&shared->lock);
    is_available = wsi_pool_is_available(direct->pool, direct);
    *was_presented = is_available && direct->was_presented;
    direct->was_presented &= !is_available;
    mutex_unlock(&shared->lock);
    return is_available;
}

void wsi_direct_image_wait(struct wsi_direct_image *direct)
{
    const struct wsi_pool *pool = direct->pool;
    struct wsi_direct_images *shared = &pool->device->direct_images;
    int64_t deadline_ns = clock_now_ns() + WAIT_LIMIT_NS;

    mutex_lock(&shared->lock);
    while (!wsi_pool_is_available(pool, direct) && !pool->is_closing && clock_now_ns() < deadline_ns) {
        pool->owner.wake(pool->owner.context);
        condition_wait_until(&shared->changed, &shared->lock, clock_now_ns() + WAIT_STEP_NS);
    }
    mutex_unlock(&shared->lock);
}

void wsi_direct_images_stop(struct vk_device *device, const char *reason)
{
    if (device->direct_images.has_stopped)
        return;
    log_info("presents are blitted from now on: %s", reason);
    mutex_lock(&device->direct_images.lock);
    device->direct_images.has_stopped = true;
    mutex_unlock(&device->direct_images.lock);
}
