/* Runs the scene once for each call that can fail, failing that one. Nothing may crash, hang or leak.
 * SWEEP_STEP=1 takes every call; by default a sample is taken. SWEEP_FIRST and SWEEP_LAST narrow it. */
#include "allocator.h"
#include "scene.h"

#include "harness/harness.h"

#include <limits.h>
#include <simdisplay.h>

enum {
    DEFAULT_STEP = 13,
    DEAD_OBJECTS = 1024,
    LEAST_CALLS = 20, /* A sweep that finds fewer has lost its grip on the DLL. */
};

struct sweep {
    void (*arm)(unsigned long n);
    const char *(*failed_call)(void);
};

static int64_t live_objects(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.live_objects;
}

/* Returns the call that was failed, or NULL if the scene has fewer than `n`. */
static const char *run_once(const struct sweep *sweep, bool ex, unsigned long n, bool first_run)
{
    /* The two kinds of device get different drivers, so that both timing paths meet their faults. */
    simdisplay_configure(&(struct simdisplay_config){
        .virtual_time = true,
        .display = true,
        .discrete = ex,
        .source = ex ? SIMDISPLAY_PRESENT_TIMING : SIMDISPLAY_PRESENT_WAIT,
    });
    test_context("%s, fault %lu", ex ? "9Ex" : "9", n);
    test_set_timeout(120);
    allocator_fail(0);

    int64_t blocks = allocator_live_blocks(), objects = live_objects();
    HWND window = create_window(0, 0, 32, 32);

    sweep->arm(n);

    struct scene_result result = scene_run(window, ex);
    const char *failed_call = sweep->failed_call();

    /* In virtual time this ends only after every thread that is leaving has left. */
    Sleep(1);
    test_context("%s, fault %lu, in %s", ex ? "9Ex" : "9", n, failed_call ? failed_call : "no call");
    if (!first_run)
        CHECK_EQ(allocator_live_blocks(), blocks);
    CHECK_EQ(live_objects(), objects);
    CHECK_EQ(simdisplay_take_violations(), 0);
    if (!failed_call)
        CHECK(!result.failures && result.picture_right);
    sweep->arm(0);
    test_clean_up();
    return failed_call;
}

/* The DLL keeps a fixed number of dead objects, for programs that release too often. */
static void fill_dead_objects(void)
{
    create_d3d();
    for (int i = 0; i < DEAD_OBJECTS; i++) {
        IDirect3D9 *d3d = Direct3DCreate9(D3D_SDK_VERSION);

        REQUIRE(d3d);
        IDirect3D9_Release(d3d);
    }
    test_clean_up();
}

static void run_sweep(const struct sweep *sweep)
{
    const unsigned long step = test_parameter("SWEEP_STEP", DEFAULT_STEP), last = test_parameter("SWEEP_LAST", INT_MAX);

    for (int ex = 0; ex < 2; ex++) {
        unsigned long n = test_parameter("SWEEP_FIRST", 1 + ex * step / 2), runs = 0;

        /* The first run allocates what the DLL keeps for the life of the process. */
        run_once(sweep, ex, 0, true);
        fill_dead_objects();
        for (; n <= last && run_once(sweep, ex, n, false); n += step)
            runs++;
        test_note("%s: %lu faults, one in every %lu calls", ex ? "9Ex" : "9", runs, step);
        CHECK(n > LEAST_CALLS || n > last);
    }
}

static void fail_vulkan_call(unsigned long n)
{
    simdisplay_fail_call(SIMDISPLAY_OUT_OF_MEMORY, n);
}

static void lose_device_at_call(unsigned long n)
{
    simdisplay_fail_call(SIMDISPLAY_DEVICE_LOST, n);
}

static void fail_allocation(unsigned long n)
{
    allocator_fail(n);
}

TEST(sweep_any_vulkan_call_may_run_out_of_memory)
{
    run_sweep(&(struct sweep){fail_vulkan_call, simdisplay_failed_call});
}

TEST(sweep_any_vulkan_call_may_lose_the_device)
{
    run_sweep(&(struct sweep){lose_device_at_call, simdisplay_failed_call});
}

TEST(sweep_any_allocation_may_fail)
{
    run_sweep(&(struct sweep){fail_allocation, allocator_failed_call});
}
