/* Random presents, flags, cancels, stalls and mode changes. The bench's judge checks the order of the log and the
 * statistics at every step, and that the driver gets no picture that was given back to the renderer. */
#include "bench.h"

enum {
    SEEDS = 400,
    ACTIONS = 600,
};

static struct bench *start_random(uint64_t seed)
{
    static const double rates[] = {24, 60000.0 / 1001, 60, 144, 240};
    struct bench_setup setup = {
        .seed = seed,
        .source = seed % 4,
        .hertz = rates[seed / 4 % ARRAY_COUNT(rates)],
        .capacity = 1 + seed * 7 % 11 * 3,
        .eager = seed % 7 == 0,
        .wake_delay_ns = seed % 3 * NS_PER_MS,
        .latency_ns = seed % 13 == 0 ? 20 * NS_PER_MS : 0,
    };

    setup.unthrottled = setup.source == SOURCE_ESTIMATE && seed % 8 == 0;
    setup.report_lag = setup.source == SOURCE_DISPLAY_TIMING ? seed % 3 : 0;
    setup.variable = setup.source == SOURCE_PRESENT_TIMING && seed % 9 == 0;
    return bench_start(setup);
}

static void present_randomly(struct bench *bench, int64_t *last_target_ns)
{
    struct flip flip = {.flags = bench_random(bench, 3) ? 0 : (uint32_t)bench_random(bench, 8)};
    uint64_t id;

    bench->interval = (uint32_t)bench_random(bench, 5);
    if (bench_random(bench, 4) == 0) {
        *last_target_ns = MAX(*last_target_ns, bench->now_ns + ((int64_t)bench_random(bench, 200) - 50) * NS_PER_MS);
        flip.target_ns = *last_target_ns;
    }
    if (bench_random(bench, 10) == 0)
        flip.duration_ns = (int64_t)bench_random(bench, 100 * NS_PER_MS);
    id = bench_push(bench, flip);
    if (flip.flags & FLIP_REPEAT)
        return;
    if (bench_random(bench, 10) == 0)
        bench_sleep(bench, (int64_t)bench_random(bench, 30 * NS_PER_MS));
    bench_deliver(bench, id);
}

static void act_randomly(struct bench *bench, int64_t *last_target_ns)
{
    uint64_t choice = bench_random(bench, 200);

    if (choice < 130)
        present_randomly(bench, last_target_ns);
    else if (choice < 170)
        bench_sleep(bench, (int64_t)bench_random(bench, 50 * NS_PER_MS));
    else if (choice < 180)
        bench_cancel(bench, bench->pacer.queue.last_id - bench_random(bench, bench->pacer.queue.last_id + 1) % 8);
    else if (choice < 190)
        bench->stall = (int64_t)bench_random(bench, 20);
    else if (choice < 192)
        bench_change_mode(bench, 50 + (double)bench_random(bench, 100));
    else if (choice < 194)
        bench->display_id++;
    else if (choice < 196)
        bench->omits_next = bench->setup.source == SOURCE_DISPLAY_TIMING;
    else
        bench->minimised = choice == 196 && bench->setup.source != SOURCE_PRESENT_WAIT;
}

/* The renderer draws to a picture again once nobody holds it. */
static void assert_queued_and_shown_pictures_are_held(struct bench *bench)
{
    const struct pacer *pacer = &bench->pacer;

    for (uint32_t i = 0; i < pacer->queue.count; i++)
        assert_true(!pacer->queue.flips[i].picture || bench->pictures[pacer->queue.flips[i].id].held);
    assert_true(!pacer->on_screen || ((struct bench_picture *)pacer->on_screen)->held);
}

static void every_id_ends_once_and_in_order_and_no_picture_is_given_back_early_or_never(void **state)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct bench *bench = start_random(seed);
        struct flip_record first_seen[ACTIONS + 1];
        int64_t last_target_ns = 0, last_seen = 0;
        uint64_t seen_id = 1;

        for (int i = 0; i < ACTIONS; i++) {
            act_randomly(bench, &last_target_ns);
            assert_queued_and_shown_pictures_are_held(bench);
            for (; seen_id <= pacer_settled_id(&bench->pacer); seen_id++)
                first_seen[seen_id] = bench_record(bench, seen_id);
        }
        bench_drain(bench);
        bench_sleep(bench, 3 * NS_PER_SECOND);
        pacer_clear(&bench->pacer);

        for (uint64_t id = 1; id <= bench->pacer.queue.last_id; id++) {
            struct flip_record record = bench_record(bench, id);

            assert_true(id >= seen_id ||
                        (record.fate == first_seen[id].fate && record.refresh == first_seen[id].refresh));
            assert_false(bench->pictures[id].held);
            assert_true(!bench_seen_at(bench, id) || bench_seen_at(bench, id) >= last_seen);
            last_seen = MAX(last_seen, bench_seen_at(bench, id));
        }
        if (bench->setup.source > SOURCE_PRESENT_WAIT)
            assert_int_equal(bench->errors_over_50us, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_id_ends_once_and_in_order_and_no_picture_is_given_back_early_or_never),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
