/* Submissions and waits for the GPU. In virtual time the real GPU finishes within the submission, and gpu_time.c says
 * when the program learns of it.
 * A stalled GPU does its work too, but the program does not learn of it. */
#include "sim.h"

enum {
    MAX_TIMELINES = 64,
    MAX_ACQUIRE_FENCES = 256,
};

/* What the program knows of a timeline semaphore: during a stall it learns nothing new. */
static struct timeline {
    VkSemaphore handle;
    uint64_t value;
} timelines[MAX_TIMELINES];

/* The simulated swapchain submits to the program's queue. Take this after the main lock, or without it. */
static SRWLOCK queue_lock;
static int64_t stalled_until_ns;

/* The fences that were last given to an acquire. The display signals those, whether or not the GPU is stalled. */
static _Atomic(VkFence) acquire_fences[MAX_ACQUIRE_FENCES];
static atomic_uint next_acquire_fence;

static _Atomic(VkFence) *find_acquire_fence(VkFence fence)
{
    for (size_t i = 0; fence && i < MAX_ACQUIRE_FENCES; i++) {
        if (acquire_fences[i] == fence)
            return &acquire_fences[i];
    }
    return NULL;
}

void gpu_reset(void)
{
    stalled_until_ns = 0;
}

int64_t gpu_stalled_until(void)
{
    return stalled_until_ns;
}

static bool is_stalled(void)
{
    return sim_now() < stalled_until_ns;
}

void simdisplay_stall_gpu(int64_t duration_ns)
{
    sim_lock();
    stalled_until_ns = sim_deadline(duration_ns);
    sim_wake(&sim);
    sim_unlock();
}

VkResult gpu_submit_and_finish(VkQueue queue, const VkSubmitInfo *submit, VkFence fence)
{
    if (fence && !find_acquire_fence(fence))
        acquire_fences[next_acquire_fence++ % MAX_ACQUIRE_FENCES] = fence;
    AcquireSRWLockExclusive(&queue_lock);
    VkResult result = submit ? sim_real.vkQueueSubmit(real_queue(queue), 1, submit, fence) : VK_SUCCESS;
    if (result == VK_SUCCESS)
        result = sim_real.vkQueueWaitIdle(real_queue(queue));
    ReleaseSRWLockExclusive(&queue_lock);
    return result;
}

/* Called with queue_lock, which it releases. */
static VkResult end_submit(VkQueue queue, VkFence fence, VkResult result)
{
    _Atomic(VkFence) *former = find_acquire_fence(fence);

    if (former)
        *former = VK_NULL_HANDLE;
    if (result == VK_SUCCESS && sim.config.virtual_time)
        result = sim_real.vkQueueWaitIdle(real_queue(queue));
    ReleaseSRWLockExclusive(&queue_lock);
    sim.submits++;

    sim_lock();
    sim_wake(&timelines);
    bool lost = device_find(queue) && device_find(queue)->lost;
    sim_unlock();
    /* The loss came between this call's start and its submission. */
    return lost ? gpu_submit_and_finish(queue, NULL, VK_NULL_HANDLE) : result;
}

static VkResult VKAPI_CALL queue_submit(VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence)
{
    AcquireSRWLockExclusive(&queue_lock);
    return end_submit(queue, fence, sim_real.vkQueueSubmit(real_queue(queue), count, submits, fence));
}

static VkResult VKAPI_CALL queue_submit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *submits, VkFence fence)
{
    for (uint32_t i = 0; i < count; i++) {
        queues_check_submit(queue, &submits[i]);
        sim_lock();
        gpu_time_submit(queue, &submits[i], i + 1 == count ? fence : VK_NULL_HANDLE);
        sim_unlock();
    }
    AcquireSRWLockExclusive(&queue_lock);
    return end_submit(queue, fence, sim_real.vkQueueSubmit2(real_queue(queue), count, submits, fence));
}

static VkResult VKAPI_CALL queue_present(VkQueue queue, const VkPresentInfoKHR *info)
{
    AcquireSRWLockExclusive(&queue_lock);
    VkResult result = sim_real.vkQueuePresentKHR(real_queue(queue), info);
    ReleaseSRWLockExclusive(&queue_lock);
    sim.presents++;
    sim.second_queue_presents += queue_is_second(queue);
    return result;
}

/* `poll` is the real wait with the given timeout. It has the main lock if that is 0. */
static VkResult wait_for_gpu(const void *handle, uint64_t timeout_ns, const void *what,
                             VkResult (*poll)(const struct sim_device *, const void *what, uint64_t timeout_ns))
{
    const void *keys[] = {&sim, &timelines};
    VkResult result;

    sim_lock();
    const struct sim_device *device = device_find(handle);
    for (int64_t deadline_ns = sim_deadline(timeout_ns);;) {
        result = device->lost ? VK_ERROR_DEVICE_LOST : poll(device, what, 0);
        if (result != VK_TIMEOUT || sim_now() >= deadline_ns)
            break;

        int64_t change_ns = is_stalled() ? stalled_until_ns : gpu_time_next_signal_ns();
        if (!is_stalled() && !sim.config.vertex_ns && !actor_is_current()) {
            sim_unlock();
            return poll(device, what, timeout_ns);
        }
        sim_wait_for_any(keys, ARRAY_COUNT(keys), MIN(deadline_ns, change_ns));
    }
    actor_count_wake_up();
    sim_unlock();
    return result;
}

static struct timeline *find_timeline(VkSemaphore handle)
{
    for (size_t i = 0; i < MAX_TIMELINES; i++) {
        if (timelines[i].handle == handle)
            return &timelines[i];
    }
    return NULL;
}

static uint64_t timeline_value(VkDevice device, VkSemaphore handle)
{
    struct timeline *timeline = find_timeline(handle);
    uint64_t value = 0;

    if (is_stalled())
        return timeline ? timeline->value : 0;
    sim_real.vkGetSemaphoreCounterValue(device, handle, &value);
    value = gpu_time_limit_timeline((uint64_t)handle, value);
    timeline = timeline ? timeline : find_timeline(VK_NULL_HANDLE);
    if (timeline)
        *timeline = (struct timeline){handle, value};
    return value;
}

static VkResult VKAPI_CALL get_semaphore_value(VkDevice device, VkSemaphore handle, uint64_t *value)
{
    sim_lock();
    actor_poll(false);
    *value = timeline_value(device, handle);
    sim_unlock();
    return VK_SUCCESS;
}

static void VKAPI_CALL destroy_semaphore(VkDevice device, VkSemaphore handle, const VkAllocationCallbacks *allocator)
{
    sim_lock();
    struct timeline *timeline = find_timeline(handle);
    if (timeline)
        timeline->handle = VK_NULL_HANDLE;
    sim_unlock();
    sim_real.vkDestroySemaphore(device, handle, allocator);
}

static VkResult poll_semaphores(const struct sim_device *device, const void *what, uint64_t timeout_ns)
{
    const VkSemaphoreWaitInfo *info = what;
    uint32_t reached = 0, needed = info->flags & VK_SEMAPHORE_WAIT_ANY_BIT ? 1 : info->semaphoreCount;

    if (timeout_ns)
        return sim_real.vkWaitSemaphores(device->handle, info, timeout_ns);
    for (uint32_t i = 0; i < info->semaphoreCount; i++)
        reached += timeline_value(device->handle, info->pSemaphores[i]) >= info->pValues[i];
    return reached >= needed ? VK_SUCCESS : VK_TIMEOUT;
}

static VkResult VKAPI_CALL wait_semaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout_ns)
{
    return wait_for_gpu(device, timeout_ns, info, poll_semaphores);
}

struct fence_wait {
    uint32_t count;
    const VkFence *fences;
    VkBool32 all;
};

static VkResult poll_fences(const struct sim_device *device, const void *what, uint64_t timeout_ns)
{
    const struct fence_wait *wait = what;

    if (!timeout_ns && is_stalled() && !find_acquire_fence(wait->fences[0]))
        return VK_TIMEOUT;
    if (!timeout_ns && gpu_time_signal_ns((uint64_t)wait->fences[0], 0) > sim_now())
        return VK_TIMEOUT;
    return sim_real.vkWaitForFences(device->handle, wait->count, wait->fences, wait->all, timeout_ns);
}

static VkResult VKAPI_CALL wait_for_fences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                                           uint64_t timeout_ns)
{
    return wait_for_gpu(device, timeout_ns, &(struct fence_wait){count, fences, all}, poll_fences);
}

static VkResult VKAPI_CALL get_fence_status(VkDevice device, VkFence fence)
{
    VkResult result = wait_for_fences(device, 1, &fence, VK_TRUE, 0);

    return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

static VkResult poll_idle(const struct sim_device *device, const void *what, uint64_t timeout_ns)
{
    bool is_busy = !timeout_ns && (is_stalled() || gpu_time_idle_ns((VkQueue)what) > sim_now());

    return is_busy ? VK_TIMEOUT : gpu_submit_and_finish(device->queue, NULL, VK_NULL_HANDLE);
}

static VkResult VKAPI_CALL queue_wait_idle(VkQueue queue)
{
    return wait_for_gpu(queue, UINT64_MAX, queue, poll_idle);
}

static VkResult VKAPI_CALL device_wait_idle(VkDevice device)
{
    return wait_for_gpu(device, UINT64_MAX, NULL, poll_idle);
}

/* A query whose commands were thrown away would never be ready. */
static VkResult VKAPI_CALL get_discarded_results(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count,
                                                 size_t size, void *data, VkDeviceSize stride, VkQueryResultFlags flags)
{
    memset(data, 0, size);
    return VK_SUCCESS;
}

void gpu_install(struct sim_functions *next)
{
    next->vkQueueSubmit = queue_submit;
    next->vkQueueSubmit2 = queue_submit2;
    next->vkQueuePresentKHR = queue_present;
    next->vkGetSemaphoreCounterValue = get_semaphore_value;
    next->vkDestroySemaphore = destroy_semaphore;
    next->vkWaitSemaphores = wait_semaphores;
    next->vkWaitForFences = wait_for_fences;
    next->vkGetFenceStatus = get_fence_status;
    next->vkQueueWaitIdle = queue_wait_idle;
    next->vkDeviceWaitIdle = device_wait_idle;
    if (sim.config.discard)
        next->vkGetQueryPoolResults = get_discarded_results;
}
