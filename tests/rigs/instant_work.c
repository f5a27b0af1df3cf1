/* The shim's fences are always signalled. Whatever else tells a program that work has ended is answered here. */
#include "instant.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define NS_PER_SECOND 1000000000

struct timeline {
    VkSemaphore semaphore;
    uint64_t value;
    struct timeline *older;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t signalled = PTHREAD_COND_INITIALIZER;
static struct timeline *timelines;

/* Returns the link that points to the semaphore's entry, or to NULL for a binary one. The caller holds the lock. */
static struct timeline **find_timeline(VkSemaphore semaphore)
{
    struct timeline **link = &timelines;

    while (*link && (*link)->semaphore != semaphore)
        link = &(*link)->older;
    return link;
}

static uint64_t value_of(VkSemaphore semaphore)
{
    const struct timeline *timeline = *find_timeline(semaphore);

    return timeline ? timeline->value : 0;
}

static void signal_value(VkSemaphore semaphore, uint64_t value)
{
    pthread_mutex_lock(&lock);
    struct timeline *timeline = *find_timeline(semaphore);
    if (timeline)
        timeline->value = value;
    pthread_mutex_unlock(&lock);
    if (timeline)
        pthread_cond_broadcast(&signalled);
}

static VkResult create_semaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkSemaphore *semaphore)
{
    const VkSemaphoreTypeCreateInfo *type = layer_find_in_chain(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    VkResult result = next.CreateSemaphore(device, info, allocator, semaphore);

    if (result != VK_SUCCESS || !type || type->semaphoreType != VK_SEMAPHORE_TYPE_TIMELINE)
        return result;

    struct timeline *timeline = malloc(sizeof(*timeline));
    if (!timeline) {
        next.DestroySemaphore(device, *semaphore, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    pthread_mutex_lock(&lock);
    *timeline = (struct timeline){*semaphore, type->initialValue, timelines};
    timelines = timeline;
    pthread_mutex_unlock(&lock);
    return VK_SUCCESS;
}

static void destroy_semaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks *allocator)
{
    pthread_mutex_lock(&lock);
    struct timeline **link = find_timeline(semaphore), *timeline = *link;
    if (timeline)
        *link = timeline->older;
    pthread_mutex_unlock(&lock);
    free(timeline);
    next.DestroySemaphore(device, semaphore, allocator);
}

static VkResult signal_semaphore(VkDevice device, const VkSemaphoreSignalInfo *info)
{
    signal_value(info->semaphore, info->value);
    return VK_SUCCESS;
}

static VkResult get_semaphore_counter_value(VkDevice device, VkSemaphore semaphore, uint64_t *value)
{
    pthread_mutex_lock(&lock);
    *value = value_of(semaphore);
    pthread_mutex_unlock(&lock);
    return VK_SUCCESS;
}

static bool wait_is_over(const VkSemaphoreWaitInfo *info)
{
    uint32_t reached = 0;

    for (uint32_t i = 0; i < info->semaphoreCount; i++)
        reached += value_of(info->pSemaphores[i]) >= info->pValues[i];
    return info->flags & VK_SEMAPHORE_WAIT_ANY_BIT ? reached > 0 : reached == info->semaphoreCount;
}

static VkResult wait_semaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout_ns)
{
    struct timespec deadline;
    int error = 0;

    clock_gettime(CLOCK_MONOTONIC, &deadline);
    uint64_t nanoseconds = deadline.tv_nsec + timeout_ns % NS_PER_SECOND;
    deadline.tv_sec += timeout_ns / NS_PER_SECOND + nanoseconds / NS_PER_SECOND;
    deadline.tv_nsec = nanoseconds % NS_PER_SECOND;

    pthread_mutex_lock(&lock);
    while (!wait_is_over(info) && timeout_ns && error != ETIMEDOUT)
        error = pthread_cond_clockwait(&signalled, &lock, CLOCK_MONOTONIC, &deadline);
    VkResult result = wait_is_over(info) ? VK_SUCCESS : VK_TIMEOUT;
    pthread_mutex_unlock(&lock);
    return result;
}

static VkResult queue_submit(VkQueue queue, uint32_t count, const VkSubmitInfo *submits, VkFence fence)
{
    VkResult result = next.QueueSubmit(queue, count, submits, fence);

    for (uint32_t i = 0; i < count; i++) {
        const VkTimelineSemaphoreSubmitInfo *values =
            layer_find_in_chain(&submits[i], VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);

        for (uint32_t k = 0; values && k < values->signalSemaphoreValueCount; k++)
            signal_value(submits[i].pSignalSemaphores[k], values->pSignalSemaphoreValues[k]);
    }
    return result;
}

static VkResult queue_submit_2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *submits, VkFence fence)
{
    VkResult result = next.QueueSubmit2(queue, count, submits, fence);

    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t k = 0; k < submits[i].signalSemaphoreInfoCount; k++)
            signal_value(submits[i].pSignalSemaphoreInfos[k].semaphore, submits[i].pSignalSemaphoreInfos[k].value);
    }
    return result;
}

static VkResult get_event_status(VkDevice device, VkEvent event)
{
    return VK_EVENT_SET;
}

/* Each query is taken to have one value, as occlusion queries and timestamps have. */
static VkResult get_query_pool_results(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                                       void *results, VkDeviceSize stride, VkQueryResultFlags flags)
{
    size_t value_size = flags & VK_QUERY_RESULT_64_BIT ? sizeof(uint64_t) : sizeof(uint32_t);

    memset(results, 0, size);
    for (uint32_t i = 0; i < count && (flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT); i++)
        ((uint8_t *)results)[i * stride + value_size] = 1;
    return VK_SUCCESS;
}

const struct layer_hook instant_work_hooks[] = {
    LAYER_HOOK(CreateSemaphore, create_semaphore),
    LAYER_HOOK(DestroySemaphore, destroy_semaphore),
    LAYER_HOOK(SignalSemaphore, signal_semaphore),
    LAYER_HOOK(GetSemaphoreCounterValue, get_semaphore_counter_value),
    LAYER_HOOK(WaitSemaphores, wait_semaphores),
    LAYER_HOOK(QueueSubmit, queue_submit),
    LAYER_HOOK(QueueSubmit2, queue_submit_2),
    LAYER_HOOK(GetEventStatus, get_event_status),
    LAYER_HOOK(GetQueryPoolResults, get_query_pool_results),
    {0},
};
