/* How far the GPU is with a chain's pictures, in the order of their presents. Pure, and not thread-safe. */
#pragma once

#include "base/util.h"

enum {
    GPU_PROGRESS_SIZE = 32,
};

struct picture_times {
    uint64_t id;
    int64_t began_ns, aim_ns; /* As in struct frame_start. */
    uint64_t ready;           /* The count of finished work that completes it. */
    int64_t delivered_ns;
    int64_t started_ns, finished_ns; /* On the GPU, as far as our looks at it tell. */
};

/* Zeroed, it is empty. */
struct gpu_progress {
    /* Counts of pictures. Each follows the one before, and the first is at most GPU_PROGRESS_SIZE ahead of the last. */
    uint64_t pushed, delivered, finished;
    struct picture_times pictures[GPU_PROGRESS_SIZE];

    uint64_t rendered;   /* The driver's count of finished work, */
    int64_t finished_ns; /* and when it was last seen to have finished a picture. */
    bool is_quick;       /* The last pictures took less than a refresh each. */
};

/* A present with a picture was queued. Of `times`, the first three count. */
void gpu_progress_push(struct gpu_progress *gpu, struct picture_times times);

/* The next picture has been submitted, and is complete once the count of finished work is `ready`. */
void gpu_progress_deliver(struct gpu_progress *gpu, uint64_t ready, int64_t now_ns);

/* Learns the count of finished work. */
void gpu_progress_update(struct gpu_progress *gpu, uint64_t rendered, int64_t now_ns, int64_t period_ns);

/* The count of finished work that completes the oldest unfinished picture, or 0 if none has been delivered. */
uint64_t gpu_progress_next_ready(const struct gpu_progress *gpu);

/* When the GPU could begin with that picture. */
int64_t gpu_progress_started_ns(const struct gpu_progress *gpu);

/* What the last finished pictures took, at the least and at the most. All is 0 before the first. */
struct frame_costs {
    int64_t most_cpu_ns, least_gpu_ns, most_gpu_ns, most_total_ns;
};

struct frame_costs gpu_progress_costs(const struct gpu_progress *gpu);

static inline uint32_t gpu_progress_unfinished(const struct gpu_progress *gpu)
{
    return (uint32_t)(gpu->pushed - gpu->finished);
}
