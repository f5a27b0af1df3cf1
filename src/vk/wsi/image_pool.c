#include "vk/wsi/image_pool.h"

#include "base/clock.h"

/* How long a pool that closes waits for an image that it has acquired. */
#define RETURN_LIMIT_NS NS_PER_SECOND

static VkResult create_fence(const struct vk_device *device, VkFence *fence)
{
    VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkResult result = device->fn.vkCreateFence(device->handle, &info, NULL, fence);

    if (result != VK_SUCCESS)
        *fence = VK_NULL_HANDLE;
    return result;
}

VkResult wsi_pool_open(struct wsi_pool *pool)
{
    struct wsi_direct_images *shared = &pool->device->direct_images;
    VkResult result = create_fence(pool->device, &pool->spare_fence);

    for (uint32_t i = 0; i < pool->image_count && result == VK_SUCCESS; i++) {
        pool->images[i].pool = pool;
        result = create_fence(pool->device, &pool->images[i].returned);
    }
    mutex_lock(&shared->lock);
    list_append(&shared->pools, &pool->link);
    mutex_unlock(&shared->lock);
    return result;
}

static VkResult wait_for_return(const struct wsi_pool *pool, const struct wsi_direct_image *image, int64_t timeout_ns)
{
    return pool->device->fn.vkWaitForFences(pool->device->handle, 1, &image->returned, VK_TRUE,
                                            (uint64_t)MAX(timeout_ns, 0));
}

bool wsi_pool_is_available(const struct wsi_pool *pool, struct wsi_direct_image *image)
{
    if (image->place == DIRECT_RETURNING && wait_for_return(pool, image, 0) == VK_SUCCESS)
        image->place = DIRECT_AVAILABLE;
    return image->place == DIRECT_AVAILABLE;
}

static bool has_acquired_images(const struct wsi_pool *pool)
{
    for (uint32_t i = 0; i < pool->direct_count; i++) {
        if (pool->images[i].is_acquired)
            return true;
    }
    return false;
}

/* The pool is closing, so the renderer can acquire no more of its images. */
static void reclaim_direct_images(struct wsi_pool *pool)
{
    struct wsi_direct_images *shared = &pool->device->direct_images;

    mutex_lock(&shared->lock);
    if (has_acquired_images(pool)) {
        atomic_fetch_add(&shared->release_requests, 1);
        doorbell_ring(&shared->render_doorbell);
    }
    while (has_acquired_images(pool) && !process_is_exiting())
        condition_wait(&shared->changed, &shared->lock);
    mutex_unlock(&shared->lock);
}

void wsi_pool_close(struct wsi_pool *pool)
{
    struct vk_device *device = pool->device;
    bool is_returning[WSI_MAX_IMAGES] = {0};

    if (!device)
        return;
    mutex_lock(&device->direct_images.lock);
    list_remove(&pool->link);
    pool->is_closing = true;
    for (uint32_t i = 0; i < pool->image_count; i++) {
        is_returning[i] = pool->images[i].place == DIRECT_RETURNING;
    }
    mutex_unlock(&device->direct_images.lock);
    condition_wake_all(&device->direct_images.changed);

    for (int64_t i = 0, until_ns = clock_now_ns() + RETURN_LIMIT_NS; i < pool->image_count; i++) {
        if (is_returning[i])
            wait_for_return(pool, &pool->images[i], until_ns - clock_now_ns());
    }
    reclaim_direct_images(pool);
    for (uint32_t i = 0; i < pool->image_count; i++)
        device->fn.vkDestroyFence(device->handle, pool->images[i].returned, NULL);
    device->fn.vkDestroyFence(device->handle, pool->spare_fence, NULL);
    *pool = (struct wsi_pool){0};
}

/* The image's index is not known beforehand, so its fence changes places with the spare one. */
static VkResult acquire(struct wsi_pool *pool, int64_t timeout_ns)
{
    struct vk_device *device = pool->device;
    VkFence fence = pool->spare_fence;
    uint32_t index;
    VkResult result = device->fn.vkAcquireNextImageKHR(device->handle, pool->swapchain, (uint64_t)MAX(timeout_ns, 0),
                                                       VK_NULL_HANDLE, fence, &index);

    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;
    pool->is_suboptimal = result == VK_SUBOPTIMAL_KHR;
    mutex_lock(&device->direct_images.lock);
    pool->spare_fence = pool->images[index].returned;
    pool->images[index].returned = fence;
    pool->images[index].place = DIRECT_RETURNING;
    mutex_unlock(&device->direct_images.lock);
    condition_wake_all(&device->direct_images.changed);
    return device->fn.vkResetFences(device->handle, 1, &pool->spare_fence);
}

VkResult wsi_pool_refill(struct wsi_pool *pool)
{
    VkResult result = VK_SUCCESS;

    for (uint32_t i = 0; i < pool->image_count && result == VK_SUCCESS; i++)
        result = acquire(pool, 0);
    return result < 0 ? result : VK_SUCCESS;
}

/* One that is available, or else one that is returning. The renderer never looks at these, so they need no lock. */
static struct wsi_direct_image *find_target(struct wsi_pool *pool)
{
    struct wsi_direct_image *returning = NULL;

    for (uint32_t i = pool->direct_count; i < pool->image_count; i++) {
        if (wsi_pool_is_available(pool, &pool->images[i]))
            return &pool->images[i];
        if (pool->images[i].place == DIRECT_RETURNING)
            returning = &pool->images[i];
    }
    return returning;
}

VkResult wsi_pool_take_target(struct wsi_pool *pool, int64_t until_ns, uint32_t *index, bool *waited)
{
    struct wsi_direct_image *target = NULL;
    VkResult result = wsi_pool_refill(pool);

    while (result == VK_SUCCESS && !(target = find_target(pool))) {
        *waited |= until_ns > clock_now_ns();
        result = acquire(pool, until_ns - clock_now_ns());
    }
    if (result == VK_SUCCESS && target->place == DIRECT_RETURNING)
        result = wait_for_return(pool, target, until_ns - clock_now_ns());
    if (result != VK_SUCCESS)
        return result;
    target->place = DIRECT_ON_DISPLAY;
    *index = (uint32_t)(target - pool->images);
    return VK_SUCCESS;
}

bool wsi_pool_begin_direct_present(struct wsi_pool *pool, struct wsi_direct_image *direct, uint32_t *index)
{
    struct wsi_direct_images *shared = &pool->device->direct_images;
    bool presents;

    mutex_lock(&shared->lock);
    presents = direct->pool == pool && direct->place == DIRECT_AVAILABLE && !shared->has_stopped;
    if (presents) {
        direct->place = DIRECT_ON_DISPLAY;
        direct->was_presented = true;
        *index = (uint32_t)(direct - pool->images);
    }
    mutex_unlock(&shared->lock);
    return presents;
}
