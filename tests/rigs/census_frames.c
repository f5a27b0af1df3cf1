/* Counts presents and commands. A program records a frame on one thread while another presents an earlier one, so a
 * single frame cannot be cut out. The mean is taken over many, after those that load and compile. */
#include "census.h"

#include <stdatomic.h>
#include <stdio.h>

enum {
    SKIPPED_PRESENTS = 10,
};

enum counter {
    PASSES,
    BARRIERS,
    COPIES, /* From image to image. */
    SUBMITS,
    PIPELINE_BINDS,
    COUNTER_COUNT,
};

static const char *const counter_names[COUNTER_COUNT] = {"passes", "barriers", "copies", "submits", "pipeline_binds"};

static atomic_ulong presents, counters[COUNTER_COUNT];
static unsigned long at_first_present[COUNTER_COUNT], at_last_present[COUNTER_COUNT];

static VkResult queue_present(VkQueue queue, const VkPresentInfoKHR *info)
{
    unsigned long *snapshot = ++presents <= SKIPPED_PRESENTS ? at_first_present : at_last_present;

    for (int i = 0; i < COUNTER_COUNT; i++)
        snapshot[i] = counters[i];
    return next.QueuePresentKHR(queue, info);
}

static void destroy_device(VkDevice device, const VkAllocationCallbacks *allocator)
{
    unsigned long total = atomic_exchange(&presents, 0);

    flockfile(stderr);
    fprintf(stderr, "census: {\"presents\": %lu", total);
    for (int i = 0; i < COUNTER_COUNT && total > SKIPPED_PRESENTS; i++)
        fprintf(stderr, ", \"%s\": %.2f", counter_names[i],
                (double)(at_last_present[i] - at_first_present[i]) / (double)(total - SKIPPED_PRESENTS));
    fputs("}\n", stderr);
    funlockfile(stderr);
    next.DestroyDevice(device, allocator);
}

const struct layer_hook census_present_hooks[] = {
    LAYER_HOOK(QueuePresentKHR, queue_present),
    LAYER_HOOK(DestroyDevice, destroy_device),
    {0},
};

/* The functions that are only counted take up to ten integers or pointers. The x86-64 calling convention lets one
 * wrapper pass on ten, whatever the function takes and returns. */
typedef long any_function(long, long, long, long, long, long, long, long, long, long);

#define COUNTED_FUNCTIONS(X)         \
    X(CmdBeginRendering, PASSES)     \
    X(CmdPipelineBarrier, BARRIERS)  \
    X(CmdPipelineBarrier2, BARRIERS) \
    X(CmdBlitImage, COPIES)          \
    X(CmdBlitImage2, COPIES)         \
    X(CmdCopyImage, COPIES)          \
    X(CmdCopyImage2, COPIES)         \
    X(CmdResolveImage, COPIES)       \
    X(CmdResolveImage2, COPIES)      \
    X(QueueSubmit, SUBMITS)          \
    X(QueueSubmit2, SUBMITS)         \
    X(CmdBindPipeline, PIPELINE_BINDS)

#define DEFINE_WRAPPER(name, counter)                                                                        \
    static long count_##name(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j) \
    {                                                                                                        \
        counters[counter]++;                                                                                 \
        return ((any_function *)(PFN_vkVoidFunction)next.name)(a, b, c, d, e, f, g, h, i, j);                \
    }
COUNTED_FUNCTIONS(DEFINE_WRAPPER)

#define WRAPPER_HOOK(name, counter) {"vk" #name, (PFN_vkVoidFunction)count_##name},
const struct layer_hook census_frame_hooks[] = {COUNTED_FUNCTIONS(WRAPPER_HOOK){0}};
