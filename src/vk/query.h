/* The queries of one batch.
 *
 * A result may be the sum of several Vulkan queries, in several batches. So the render thread writes down the steps of
 * each sum, and the finisher carries them out once the batch's Vulkan queries can be read. */
#pragma once

#include "vk/result.h"

/* It must live until the last batch that has a step for it is finished. */
struct vk_query {
    uint64_t sum; /* The finisher's. */

    /* Any thread reads these. `result` belongs to the QUERY_PUBLISH step whose number is `published`. */
    _Atomic uint64_t result;
    atomic_uint published;
};

enum query_step_kind {
    QUERY_RESTART,
    QUERY_ADD_SAMPLES, /* The step's number is an occlusion slot. */
    QUERY_SET_TIME,    /* The step's number is a timestamp slot. */
    QUERY_PUBLISH,
};

struct query_step {
    struct vk_query *query;
    enum query_step_kind kind;
    uint32_t number;
};

struct query_slots {
    VkQueryPool pool; /* Made at first use. */
    uint32_t used;
};

struct batch_queries {
    struct query_slots occlusion, timestamps;
    struct query_step *steps;
    uint32_t step_count, step_capacity;
};

enum {
    QUERY_SLOTS_PER_BATCH = 1024,
};

/* If so, the batch must be submitted before another slot is taken. */
static inline bool batch_queries_are_full(const struct batch_queries *queries)
{
    return queries->occlusion.used == QUERY_SLOTS_PER_BATCH || queries->timestamps.used == QUERY_SLOTS_PER_BATCH;
}

/* Takes the slot `slots->used - 1`. False when out of memory. */
bool query_slots_take(struct vk_device *device, struct query_slots *slots, VkQueryType type);

/* A query that can never finish would hang a program that spins on it, so a lack of memory here loses the device. */
void batch_queries_add_step(struct vk_device *device, struct batch_queries *queries, struct query_step step);

/* The finisher: carries out the steps, and leaves `queries` empty. */
void batch_queries_publish(struct vk_device *device, struct batch_queries *queries);

void batch_queries_destroy(struct vk_device *device, struct batch_queries *queries);
