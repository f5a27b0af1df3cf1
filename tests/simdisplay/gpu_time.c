/* A GPU that takes time. Each queue works through its submissions in order, and a draw costs `vertex_ns` for each
 * vertex. The real GPU has long finished; this only decides when the program learns of it. */
#include "sim.h"

enum {
    MAX_SIGNALS = 1024,
};

/* A semaphore or fence that is signalled in the future. */
static struct signal {
    uint64_t handle, value;
    int64_t time_ns;
} signals[MAX_SIGNALS];
static size_t signal_count;

static int64_t busy_until_ns[2];
static struct sim_table costs_ns; /* Of each command buffer. */

void gpu_time_reset(void)
{
    signal_count = 0;
    busy_until_ns[0] = busy_until_ns[1] = 0;
    sim_table_clear(&costs_ns);
}

static void forget_past_signals(void)
{
    int64_t now_ns = sim_now();

    for (size_t i = signal_count; i--;) {
        if (signals[i].time_ns <= now_ns)
            signals[i] = signals[--signal_count];
    }
}

static void add_signal(uint64_t handle, uint64_t value, int64_t time_ns)
{
    if (handle && sim_require(signal_count < MAX_SIGNALS, "more work is submitted than the simulated GPU can track"))
        signals[signal_count++] = (struct signal){handle, value, time_ns};
}

int64_t gpu_time_signal_ns(uint64_t handle, uint64_t value)
{
    int64_t time_ns = 0;

    for (size_t i = 0; i < signal_count; i++) {
        if (signals[i].handle == handle && signals[i].value <= value)
            time_ns = MAX(time_ns, signals[i].time_ns);
    }
    return time_ns;
}

uint64_t gpu_time_limit_timeline(uint64_t handle, uint64_t value)
{
    forget_past_signals();
    for (size_t i = 0; i < signal_count; i++) {
        if (signals[i].handle == handle)
            value = MIN(value, signals[i].value - 1);
    }
    return value;
}

int64_t gpu_time_next_signal_ns(void)
{
    int64_t time_ns = SIMDISPLAY_FOREVER;

    forget_past_signals();
    for (size_t i = 0; i < signal_count; i++)
        time_ns = MIN(time_ns, signals[i].time_ns);
    for (size_t i = 0; i < ARRAY_COUNT(busy_until_ns); i++)
        time_ns = busy_until_ns[i] > sim_now() ? MIN(time_ns, busy_until_ns[i]) : time_ns;
    return time_ns;
}

int64_t gpu_time_idle_ns(VkQueue queue)
{
    return busy_until_ns[queue_is_second(queue)];
}

void gpu_time_submit(VkQueue queue, const VkSubmitInfo2 *submit, VkFence fence)
{
    int64_t *end_ns = &busy_until_ns[queue_is_second(queue)];

    if (!sim.config.vertex_ns)
        return;
    forget_past_signals();
    *end_ns = MAX(*end_ns, sim_now());
    for (uint32_t i = 0; i < submit->waitSemaphoreInfoCount; i++) {
        const VkSemaphoreSubmitInfo *wait = &submit->pWaitSemaphoreInfos[i];
        int64_t signal_ns = gpu_time_signal_ns((uint64_t)wait->semaphore, wait->value);

        *end_ns = MAX(*end_ns, signal_ns);
    }
    for (uint32_t i = 0; i < submit->commandBufferInfoCount; i++)
        *end_ns += (int64_t)sim_table_take(&costs_ns, (uintptr_t)submit->pCommandBufferInfos[i].commandBuffer);
    for (uint32_t i = 0; i < submit->signalSemaphoreInfoCount; i++)
        add_signal((uint64_t)submit->pSignalSemaphoreInfos[i].semaphore, submit->pSignalSemaphoreInfos[i].value,
                   *end_ns);
    add_signal((uint64_t)fence, 0, *end_ns);
}

static void charge(VkCommandBuffer commands, uint64_t vertices)
{
    sim_lock();
    uint64_t cost_ns = sim_table_take(&costs_ns, (uintptr_t)commands) + vertices * sim.config.vertex_ns;
    sim_table_put(&costs_ns, (uintptr_t)commands, cost_ns);
    sim_unlock();
}

static void VKAPI_CALL draw(VkCommandBuffer commands, uint32_t count, uint32_t instances, uint32_t first,
                            uint32_t first_instance)
{
    charge(commands, (uint64_t)count * instances);
    sim_real.vkCmdDraw(commands, count, instances, first, first_instance);
}

static void VKAPI_CALL draw_indexed(VkCommandBuffer commands, uint32_t count, uint32_t instances, uint32_t first,
                                    int32_t vertex_offset, uint32_t first_instance)
{
    charge(commands, (uint64_t)count * instances);
    sim_real.vkCmdDrawIndexed(commands, count, instances, first, vertex_offset, first_instance);
}

void gpu_time_install(struct sim_functions *next)
{
    next->vkCmdDraw = draw;
    next->vkCmdDrawIndexed = draw_indexed;
}
