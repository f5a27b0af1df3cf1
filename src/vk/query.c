#include "vk/query.h"

#include <assert.h>
#include <stdlib.h>

bool query_slots_take(struct vk_device *device, struct query_slots *slots, VkQueryType type)
{
    VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = type,
                                  .queryCount = QUERY_SLOTS_PER_BATCH};

    assert(slots->used < QUERY_SLOTS_PER_BATCH);
    if (!slots->pool) {
        if (!VK_CREATE(device, vkCreateQueryPool, &info, &slots->pool))
            return false;
        device->fn.vkResetQueryPool(device->handle, slots->pool, 0, QUERY_SLOTS_PER_BATCH);
    }
    slots->used++;
    return true;
}

void batch_queries_add_step(struct vk_device *device, struct batch_queries *queries, struct query_step step)
{
    if (queries->step_count == queries->step_capacity) {
        uint32_t capacity = MAX(queries->step_capacity * 2, 64u);
        struct query_step *steps = realloc(queries->steps, capacity * sizeof(*steps));

        if (!steps) {
            vk_require(device, VK_ERROR_OUT_OF_HOST_MEMORY, "recording a query");
            return;
        }
        queries->steps = steps;
        queries->step_capacity = capacity;
    }
    queries->steps[queries->step_count++] = step;
}

static void read_slots(struct vk_device *device, struct query_slots *slots, uint64_t *results)
{
    size_t size = slots->used * sizeof(*results);

    if (!slots->used)
        return;
    memset(results, 0, size);
    if (!vk_device_is_lost(device)) {
        vk_succeeded(device,
                     device->fn.vkGetQueryPoolResults(device->handle, slots->pool, 0, slots->used, size, results,
                                                      sizeof(*results), VK_QUERY_RESULT_64_BIT),
                     "vkGetQueryPoolResults");
        device->fn.vkResetQueryPool(device->handle, slots->pool, 0, slots->used);
    }
    slots->used = 0;
}

void batch_queries_publish(struct vk_device *device, struct batch_queries *queries)
{
    double tick_ns = device->adapter->properties.limits.timestampPeriod;
    uint64_t samples[QUERY_SLOTS_PER_BATCH], ticks[QUERY_SLOTS_PER_BATCH];

    read_slots(device, &queries->occlusion, samples);
    read_slots(device, &queries->timestamps, ticks);
    for (uint32_t i = 0; i < queries->step_count; i++) {
        const struct query_step *step = &queries->steps[i];
        struct vk_query *query = step->query;

        switch (step->kind) {
        case QUERY_RESTART:
            query->sum = 0;
            break;
        case QUERY_ADD_SAMPLES:
            query->sum += samples[step->number];
            break;
        case QUERY_SET_TIME:
            query->sum = (uint64_t)((double)ticks[step->number] * tick_ns);
            break;
        case QUERY_PUBLISH:
            atomic_store(&query->result, query->sum);
            atomic_store(&query->published, step->number);
            query->sum = 0;
            break;
        }
    }
    queries->step_count = 0;
}

void batch_queries_destroy(struct vk_device *device, struct batch_queries *queries)
{
    VK_DESTROY(device, vkDestroyQueryPool, queries->occlusion.pool);
    VK_DESTROY(device, vkDestroyQueryPool, queries->timestamps.pool);
    free(queries->steps);
}
