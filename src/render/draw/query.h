/* Queries, inside the renderer.
 *
 * Direct3D lets occlusion queries overlap and span passes; Vulkan allows neither. So each stretch of draws in one
 * pass with one set of open queries gets a Vulkan query of its own, and every open query adds up its stretches. */
#pragma once

#include "base/list.h"
#include "vk/adapter.h"

struct render;
struct query_step;

/* What the finisher must do for the queries of one batch. */
struct batch_queries {
    struct query_slots {
        VkQueryPool pool; /* Made at first use. */
        uint32_t used;
    } occlusion, timestamps;
    struct query_step *steps;
    uint32_t step_count, step_capacity;
};

/* The render thread's. */
struct open_queries {
    struct list queries;
    bool counting; /* A Vulkan query is active. */
};

/* Render thread. True if the batch must be submitted before more can be counted. */
bool queries_are_full(const struct batch_queries *queries);

/* Render thread, inside a pass: before a draw, and before whatever must not count. */
void queries_resume(struct render *render);
void queries_pause(struct render *render);

/* Finisher. */
void queries_publish(struct render *render, struct batch_queries *queries);

void batch_queries_destroy(struct render *render, struct batch_queries *queries);
