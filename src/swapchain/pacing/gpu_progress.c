#include "swapchain/pacing/gpu_progress.h"

void gpu_progress_deliver(struct gpu_progress *gpu, uint64_t ready, int64_t now_ns)
{
    gpu->pictures[gpu->delivered % GPU_PROGRESS_SIZE].ready = ready;
    gpu->pictures[gpu->delivered++ % GPU_PROGRESS_SIZE].delivered_ns = now_ns;
}

/* We look only now and then, so the time since the GPU could start is shared among the pictures that it finished. That
 * errs toward slow. */
void gpu_progress_update(struct gpu_progress *gpu, uint64_t rendered, int64_t now_ns, int64_t period_ns)
{
    int64_t started_ns = MAX(gpu->finished_ns, gpu->pictures[gpu->finished % GPU_PROGRESS_SIZE].delivered_ns);
    int64_t count = 0;

    gpu->rendered = MAX(gpu->rendered, rendered);
    for (; gpu->finished < gpu->delivered && gpu_progress_next_ready(gpu) <= gpu->rendered; gpu->finished++)
        count++;
    if (count) {
        gpu->is_quick = now_ns - started_ns <= count * period_ns * 7 / 8;
        gpu->finished_ns = now_ns;
    }
}

uint64_t gpu_progress_next_ready(const struct gpu_progress *gpu)
{
    return gpu->finished < gpu->delivered ? gpu->pictures[gpu->finished % GPU_PROGRESS_SIZE].ready : 0;
}
