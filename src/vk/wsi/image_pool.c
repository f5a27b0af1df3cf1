#include "vk/wsi/image_pool.h"

#include "base/clock.h"

/* How long a pool that closes waits for an image that it has acquired. */
#define ARRIVAL_LIMIT_NS NS_PER_SECOND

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
    struct wsi_lending *lending = &pool->device->lending;
    VkResult result = create_fence(pool->device, &pool->spare_fence);

    for (uint32_t i = 0; i < pool->image_count && result == VK_SUCCESS; i++) {
        pool->images[i].pool = pool;
        result = create_fence(pool->device, &pool->images[i].arrival);
    }
    mutex_lock(&lending->lock);
    list_append(&lending->pools, &pool->link);
    mutex_unlock(&lending->lock);
    return result;
}

static VkResult wait_for_arrival(const struct wsi_pool *pool, const struct wsi_loan *image, int64_t timeout_ns)
{
    return pool->device->fn.vkWaitForFences(pool->device->handle, 1, &image->arrival, VK_TRUE,
                                            (uint64_t)MAX(timeout_ns, 0));
}

bool wsi_pool_has_here(const struct wsi_pool *pool, struct wsi_loan *image)
{
    if (image->place == LOAN_ARRIVING && wait_for_arrival(pool, image, 0) == VK_SUCCESS)
        image->place = LOAN_HERE;
    return image->place == LOAN_HERE;
}

void wsi_pool_close(struct wsi_pool *pool)
{
    struct vk_device *device = pool->device;
    bool has_lent = false, is_arriving[WSI_MAX_IMAGES] = {0};

    if (!device)
        return;
    mutex_lock(&device->lending.lock);
    list_remove(&pool->link);
    pool->is_closing = true;
    for (uint32_t i = 0; i < pool->image_count; i++) {
        has_lent |= pool->images[i].is_taken;
        is_arriving[i] = pool->images[i].place == LOAN_ARRIVING;
    }
    mutex_unlock(&device->lending.lock);
    condition_wake_all(&device->lending.changed);

    for (int64_t i = 0, until_ns = clock_now_ns() + ARRIVAL_LIMIT_NS; i < pool->image_count; i++) {
        if (is_arriving[i])
            wait_for_arrival(pool, &pool->images[i], until_ns - clock_now_ns());
    }
    if (has_lent)
        device->lending.give_back(device->lending.renderer, pool);
    for (uint32_t i = 0; i < pool->image_count; i++)
        device->fn.vkDestroyFence(device->handle, pool->images[i].arrival, NULL);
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
    mutex_lock(&device->lending.lock);
    pool->spare_fence = pool->images[index].arrival;
    pool->images[index].arrival = fence;
    pool->images[index].place = LOAN_ARRIVING;
    mutex_unlock(&device->lending.lock);
    condition_wake_all(&device->lending.changed);
    return device->fn.vkResetFences(device->handle, 1, &pool->spare_fence);
}

VkResult wsi_pool_refill(struct wsi_pool *pool)
{
    VkResult result = VK_SUCCESS;

    for (uint32_t i = 0; i < pool->image_count && result == VK_SUCCESS; i++)
        result = acquire(pool, 0);
    return result < 0 ? result : VK_SUCCESS;
}

/* One that is here, or else one that is arriving. The renderer never looks at these, so they need no lock. */
static struct wsi_loan *find_target(struct wsi_pool *pool)
{
    struct wsi_loan *arriving = NULL;

    for (uint32_t i = pool->loan_count; i < pool->image_count; i++) {
        if (wsi_pool_has_here(pool, &pool->images[i]))
            return &pool->images[i];
        if (pool->images[i].place == LOAN_ARRIVING)
            arriving = &pool->images[i];
    }
    return arriving;
}

VkResult wsi_pool_take_target(struct wsi_pool *pool, int64_t until_ns, uint32_t *index, bool *waited)
{
    struct wsi_loan *target = NULL;
    VkResult result = wsi_pool_refill(pool);

    while (result == VK_SUCCESS && !(target = find_target(pool))) {
        *waited |= until_ns > clock_now_ns();
        result = acquire(pool, until_ns - clock_now_ns());
    }
    if (result == VK_SUCCESS && target->place == LOAN_ARRIVING)
        result = wait_for_arrival(pool, target, until_ns - clock_now_ns());
    if (result != VK_SUCCESS)
        return result;
    target->place = LOAN_AWAY;
    *index = (uint32_t)(target - pool->images);
    return VK_SUCCESS;
}

bool wsi_pool_spend(struct wsi_pool *pool, struct wsi_loan *loan, uint32_t *index)
{
    struct wsi_lending *lending = &pool->device->lending;
    bool spends;

    mutex_lock(&lending->lock);
    spends = loan->pool == pool && loan->place == LOAN_HERE && !lending->has_stopped;
    if (spends) {
        loan->place = LOAN_AWAY;
        loan->was_spent = true;
        *index = (uint32_t)(loan - pool->images);
    }
    mutex_unlock(&lending->lock);
    return spends;
}
