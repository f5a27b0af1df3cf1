/* The API fuzzer on a driver that is slow, blocks, sends messages and has little memory. FUZZ_SEED and FUZZ_CALLS
 * choose the run. It has two watchdogs: the harness's on the real clock, and one on the virtual clock for each action.
 */
#include "../abuse/fuzz.h"
#include "../abuse/usage.h"
#include "program.h"

/* An action makes several calls, on two devices, and each may meet a stuck present or many slow compiles. */
#define ACTION_LIMIT_NS (60 * NS_PER_SECOND)
#define STUCK_PRESENT_NS (20 * NS_PER_SECOND)

/* In fewer, the memory of Wine and of lavapipe is still growing, and only Vulkan's objects are judged. */
#define ROUNDS_TO_SETTLE 15ul

static int64_t action_began_ns, longest_action_ns;

static void turn_hostile(HWND first_window, HWND second_window)
{
    const struct simdisplay_habit habits[] = {
        {"vkQueuePresentKHR", 2, 16 * NS_PER_MS},
        {"vkQueuePresentKHR", 30, 3 * NS_PER_SECOND},
        {"vkQueuePresentKHR", 100, STUCK_PRESENT_NS},
        {"vkQueuePresentKHR", 3, .sends_to = first_window},
        {"vkQueuePresentKHR", 3, .sends_to = second_window},
        {"vkAcquireNextImageKHR", 8, 50 * NS_PER_MS, first_window},
        {"vkCreateSwapchainKHR", 2, 100 * NS_PER_MS, second_window},
        {"vkCreateGraphicsPipelines", 3, 300 * NS_PER_MS},
        {"vkQueueSubmit2", 10, 30 * NS_PER_MS},
        {"vkAllocateMemory", 4, 5 * NS_PER_MS},
    };

    simdisplay_set_habits(habits, ARRAY_COUNT(habits));
    action_began_ns = simdisplay_now_ns();
}

static void after_action(void)
{
    /* Few of the random presents are valid, and most calls should meet one that is under way. */
    if (one_in(12))
        DEVICE(Present, NULL, NULL, NULL, NULL);
    longest_action_ns = MAX(longest_action_ns, simdisplay_now_ns() - action_began_ns);
    if (one_in(200))
        simdisplay_stall_gpu(below(500) * NS_PER_MS);
    /* Time passes only while this thread waits. Without this, no slow call would end between two actions. */
    if (one_in(10))
        Sleep(below(30));
    action_began_ns = simdisplay_now_ns();
}

static void calm_down(void)
{
    simdisplay_set_habits(NULL, 0);
    for (int64_t end_ns = simdisplay_now_ns() + 2 * STUCK_PRESENT_NS; simdisplay_now_ns() < end_ns; Sleep(500))
        pump_messages();
}

TEST(random_calls_on_a_hostile_driver_neither_crash_nor_hang_nor_grow)
{
    static const struct fuzz_driver driver = {turn_hostile, after_action, calm_down};
    unsigned long seed = test_parameter("FUZZ_SEED", 1), total = test_parameter("FUZZ_CALLS", 2ul * CALLS_IN_A_ROUND);
    struct process_usage early = {0}, late;

    for (; fuzz_call_count() < total; seed++) {
        int64_t objects = live_vulkan_objects();

        simdisplay_configure(&(struct simdisplay_config){.virtual_time = true,
                                                         .discrete = true,
                                                         .video_memory = (48 + seed % 3 * 32) << 20,
                                                         .no_spill = seed % 2,
                                                         .queues = seed / 2 % 3,
                                                         .display = true,
                                                         .source = seed % SIMDISPLAY_SOURCE_COUNT});
        fuzz_round(seed, &driver);
        CHECK_EQ(live_vulkan_objects(), objects);
        if (!early.threads && fuzz_call_count() >= total / 3)
            early = usage_measure(fuzz_call_count());
    }
    late = usage_measure(fuzz_call_count());
    if (total >= ROUNDS_TO_SETTLE * CALLS_IN_A_ROUND)
        usage_check_flat(&early, &late);
    test_note("the longest action took %.1f s of virtual time", (double)longest_action_ns / NS_PER_SECOND);
    CHECK(longest_action_ns < ACTION_LIMIT_NS);
}
