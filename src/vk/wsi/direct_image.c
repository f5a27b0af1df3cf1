#include "vk/wsi/image_pool.h"

#include "base/clock.h"
#include "base/log.h"

/* A frame is spent only if another follows it soon, which frees it. */
#define RECALL_LIMIT_NS NS_PER_SECOND
#define RECALL_STEP_NS (2 * NS_PER_MS)

static struct wsi_loan *take_from(struct wsi_pool *pool)
{
    for (struct wsi_loan *loan = pool->images; loan < pool->images + pool->loan_count; loan++) {
        if (!loan->is_taken && wsi_pool_has_here(pool, loan)) {
            loan->is_taken = true;
            return loan;
        }
    }
    return NULL;
}

struct wsi_loan *wsi_loan_take(struct vk_device *device, uintptr_t chain, VkFormat format, VkExtent2D extent)
{
    struct wsi_lending *lending = &device->lending;
    struct wsi_loan *loan = NULL;

    mutex_lock(&lending->lock);
    LIST_FOR_EACH (node, &lending->pools) {
        struct wsi_pool *pool = CONTAINER_OF(node, struct wsi_pool, link);

        if (!loan && !lending->has_stopped && pool->borrower.chain == chain && pool->format == format &&
            vk_extents_equal(pool->extent, extent))
            loan = take_from(pool);
    }
    mutex_unlock(&lending->lock);
    return loan;
}

bool wsi_loan_is_here(struct wsi_loan *loan, bool *was_spent)
{
    struct wsi_lending *lending = &loan->pool->device->lending;
    bool is_here;

    mutex_lock(&lending->lock);
    is_here = wsi_pool_has_here(loan->pool, loan);
    *was_spent = is_here && loan->was_spent;
    loan->was_spent &= !is_here;
    mutex_unlock(&lending->lock);
    return is_here;
}

void wsi_loan_recall(struct wsi_loan *loan)
{
    const struct wsi_pool *pool = loan->pool;
    struct wsi_lending *lending = &pool->device->lending;
    int64_t deadline_ns = clock_now_ns() + RECALL_LIMIT_NS;

    mutex_lock(&lending->lock);
    while (!wsi_pool_has_here(pool, loan) && !pool->is_closing && clock_now_ns() < deadline_ns) {
        pool->borrower.wake(pool->borrower.context);
        condition_wait_until(&lending->changed, &lending->lock, clock_now_ns() + RECALL_STEP_NS);
    }
    mutex_unlock(&lending->lock);
}

void wsi_lending_stop(struct vk_device *device, const char *reason)
{
    if (device->lending.has_stopped)
        return;
    log_info("presents are blitted from now on: %s", reason);
    mutex_lock(&device->lending.lock);
    device->lending.has_stopped = true;
    mutex_unlock(&device->lending.lock);
}
