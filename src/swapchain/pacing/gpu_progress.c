#include "swapchain/pacing/gpu_progress.h"

enum {
    MEASURED_FRAMES = 24,
};

void gpu_progress_push(struct gpu_progress *gpu, struct picture_times times)
{
    gpu->pictures[gpu->pushed++ % GPU_PROGRESS_SIZE] = times;
}

int64_t gpu_progress_started_ns(const struct gpu_progress *gpu)
{
    return MAX(gpu->finished_ns, gpu->pictures[gpu->finished % GPU_PROGRESS_SIZE].delivered_ns);
}

void gpu_progress_deliver(struct gpu_progress *gpu, uint64_t ready, int64_t now_ns)
{
    gpu->pictures[gpu->delivered % GPU_PROGRESS_SIZE].ready = ready;
    gpu->pictures[gpu->delivered++ % GPU_PROGRESS_SIZE].delivered_ns = now_ns;
}

/* We look only now and then, so the time since the GPU could start is shared among the pictures that it finished. That
 * errs toward slow. */
void gpu_progress_update(struct gpu_progress *gpu, uint64_t rendered, int64_t now_ns, int64_t period_ns)
{
    int64_t started_ns = gpu_progress_started_ns(gpu);
    int64_t count = 0;

    gpu->rendered = MAX(gpu->rendered, rendered);
    for (; gpu->finished < gpu->delivered && gpu_progress_next_ready(gpu) <= gpu->rendered; gpu->finished++) {
        struct picture_times *times = &gpu->pictures[gpu->finished % GPU_PROGRESS_SIZE];

        times->started_ns = count++ ? times->delivered_ns : started_ns;
        times->finished_ns = now_ns;
    }
    if (count) {
        gpu->is_quick = now_ns - started_ns <= count * period_ns * 7 / 8;
        gpu->finished_ns = now_ns;
    }
}

uint64_t gpu_progress_next_ready(const struct gpu_progress *gpu)
{
    return gpu->finished < gpu->delivered ? gpu->pictures[gpu->finished % GPU_PROGRESS_SIZE].ready : 0;
}

struct frame_costs gpu_progress_costs(const struct gpu_progress *gpu)
{
    struct frame_costs costs = {0};
    /* The ring also holds the unfinished pictures. */
    uint64_t count =
        MIN(MIN(gpu->finished, (uint64_t)MEASURED_FRAMES), GPU_PROGRESS_SIZE - gpu_progress_unfinished(gpu));

    for (uint64_t i = gpu->finished - count; i < gpu->finished; i++) {
        const struct picture_times *times = &gpu->pictures[i % GPU_PROGRESS_SIZE];
        int64_t cpu_ns = times->delivered_ns - times->began_ns, gpu_ns = times->finished_ns - times->started_ns;

        costs.most_cpu_ns = MAX(costs.most_cpu_ns, cpu_ns);
        costs.least_gpu_ns = i == gpu->finished - count ? gpu_ns : MIN(costs.least_gpu_ns, gpu_ns);
        costs.most_gpu_ns = MAX(costs.most_gpu_ns, gpu_ns);
        costs.most_total_ns = MAX(costs.most_total_ns, cpu_ns + gpu_ns);
    }
    return costs;
}
