/* When a game's frames begin under low_latency, on many displays, judged by the display's record. */
#include "bench.h"

enum {
    SEEDS = 144,
    WARM_UP_FRAMES = 400,
    FRAMES = 2000,
};

static int64_t varied_ns(struct bench *bench, int64_t mean_ns)
{
    return mean_ns * (800 + (int64_t)bench_random(bench, 401)) / 1000;
}

static void a_frame_is_on_screen_about_a_period_after_it_began_and_few_refreshes_are_missed(void **state)
{
    static int64_t began_ns[FRAMES + 1];
    uint32_t failures = 0;

    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        double hertz = seed % 2 ? 144 : 60;
        struct bench *bench = bench_start((struct bench_setup){
            .seed = seed,
            .source = SOURCE_PRESENT_WAIT + seed / 2 % 3,
            .hertz = hertz,
            .mode_hertz = seed / 6 % 2 ? (uint32_t)hertz : 60,
            .capacity = 3,
            .eager = true,
            .low_latency = true,
            .wake_delay_ns = 1400 * NS_PER_US,
            .sleep_delay_ns = 200 * NS_PER_US,
        });
        int64_t period_ns = bench_period_ns(bench), work_ns = period_ns * (int64_t)(3 + 2 * (seed / 12 % 3)) / 10;
        int64_t ages_ns = 0, judged = FRAMES - WARM_UP_FRAMES, refreshes;

        bench->setup.latency_ns = (int64_t)bench_random(bench, (uint64_t)period_ns * 3 / 2);
        for (uint64_t id = 1; id <= FRAMES; id++) {
            began_ns[id] = bench->now_ns;
            bench_sleep(bench, varied_ns(bench, work_ns / 3));
            bench->setup.gpu_ns = varied_ns(bench, work_ns * 2 / 3);
            bench_present(bench, 0);
            bench_wait_to_begin_frame(bench);
        }
        bench_drain(bench);
        /* The bench's display needs a millisecond beyond its latency. */
        for (uint64_t id = WARM_UP_FRAMES + 1; id <= FRAMES; id++)
            ages_ns += bench->pictures[id].time_ns - began_ns[id] - bench->setup.latency_ns - NS_PER_MS;
        refreshes = bench_seen_at(bench, FRAMES) - bench_seen_at(bench, WARM_UP_FRAMES);
        if (ages_ns / judged > period_ns * 12 / 10 || (refreshes - judged) * 100 >= refreshes) {
            print_message("seed %d: %.2f periods, and %d refreshes missed\n", (int)seed,
                          (double)ages_ns / (double)(judged * period_ns), (int)(refreshes - judged));
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_is_on_screen_about_a_period_after_it_began_and_few_refreshes_are_missed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
