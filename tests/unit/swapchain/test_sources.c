/* How true the statistics are and how well frames keep time, on each timing source and under its faults. */
#include "bench.h"

#include <stdlib.h>

#define LATE_WAKE_UPS .wake_delay_ns = 2 * NS_PER_MS

static const double rates[] = {60000.0 / 1001, 60, 144};

static const struct bench_setup every_source[] = {
    {.source = SOURCE_PRESENT_TIMING},
    {.source = SOURCE_DISPLAY_TIMING, .ignores_targets = true},
    {.source = SOURCE_PRESENT_WAIT, LATE_WAKE_UPS},
    {.source = SOURCE_ESTIMATE, LATE_WAKE_UPS},
    {.source = SOURCE_ESTIMATE, .unthrottled = true},
};

enum {
    REPORTING_SOURCES = 3,
};

static struct bench_setup setup_of(size_t source, double hertz)
{
    struct bench_setup setup = every_source[source];

    setup.hertz = hertz;
    /* Without back-pressure the mode's rate is all there is. */
    setup.mode_hertz = setup.unthrottled ? (uint32_t)hertz : 0;
    return setup;
}

static void present_frames(struct bench *bench, int count)
{
    for (int i = 0; i < count; i++)
        bench_present(bench, 0);
}

/* That the next frames appear on consecutive refreshes of the display. */
static void assert_full_rate(struct bench *bench, int count)
{
    uint64_t first = bench_present(bench, 0);

    present_frames(bench, count);
    bench_drain(bench);
    assert_int_equal(bench_seen_at(bench, first + (uint64_t)count) - bench_seen_at(bench, first), count);
}

static void assert_true_statistics(const struct bench *bench)
{
    if (bench->setup.source > SOURCE_PRESENT_WAIT) {
        assert_int_equal(bench->wrong_refreshes, 0);
        assert_int_equal(bench->errors_over_50us, 0);
    } else {
        assert_in_range(bench->wrong_refreshes, 0, bench->samples / 1000);
        assert_in_range(bench->errors_over_500us, 0, bench->samples / 100);
    }
}

/* ---- Truth ---- */

static void the_statistics_name_what_was_shown_from_the_first_frame_on(void **state)
{
    for (size_t run = 0; run < REPORTING_SOURCES * ARRAY_COUNT(rates) * 8; run++) {
        struct bench_setup setup =
            setup_of(run % REPORTING_SOURCES, rates[run / REPORTING_SOURCES % ARRAY_COUNT(rates)]);
        struct bench *bench;

        setup.seed = run;
        setup.mode_hertz = run % 2 ? (uint32_t)setup.hertz : 0;
        bench = bench_start(setup);
        for (int i = 0; i < 4000; i++) {
            bench->stall = bench_random(bench, 200) == 0 ? (int64_t)bench_random(bench, 10) : 0;
            bench_queue(bench, (struct flip){.interval = 1 + (uint32_t)bench_random(bench, 3)});
        }
        assert_true_statistics(bench);
        assert_int_equal(bench->pacer.clock.sequence, 1);
    }
}

/* With this seed, the first measurement leaves the period 0.75% too long, which makes the rate look variable. */
static void a_period_that_is_a_little_off_is_measured_again(void **state)
{
    struct bench *bench = bench_start((struct bench_setup){
        .source = SOURCE_PRESENT_WAIT, LATE_WAKE_UPS, .hertz = 144, .seed = 203, .start_ns = 100250617101});

    for (int i = 0; i < 2000; i++) {
        uint64_t choice = bench_random(bench, 100);

        if (choice == 0)
            bench_sleep(bench, (int64_t)bench_random(bench, 300) * NS_PER_MS);
        if (choice == 1)
            bench->stall = (int64_t)bench_random(bench, 60) * 144 / 1000;
        bench_present(bench, choice >= 95 ? FLIP_REPLACE : choice >= 80 ? FLIP_REPEAT : 0);
        assert_false(i > 500 && bench->pacer.clock.variable);
    }
    assert_in_range(llabs(display_clock_period_ns(&bench->pacer.clock) - bench_period_ns(bench)), 0, NS_PER_US);
}

static void the_refresh_count_does_not_drift_in_ten_hours_with_pauses(void **state)
{
    for (size_t run = 0; run < 2 * ARRAY_COUNT(rates); run++) {
        struct bench *bench = bench_start(setup_of(run % 2 * 2, rates[run / 2]));
        int64_t end_ns = bench->now_ns + NS_PER_SECOND * 10 * 3600;
        uint64_t id = 0;

        while (bench->now_ns < end_ns) {
            present_frames(bench, 600 + (int)bench_random(bench, 1000));
            bench_sleep(bench, (int64_t)bench_random(bench, 600 * NS_PER_SECOND));
            id = bench_present(bench, 0);
        }
        bench_drain(bench);
        assert_int_equal(bench_record(bench, id).refresh - bench_seen_at(bench, id), bench->refresh_offset);
        assert_int_equal(bench->pacer.clock.sequence, 1);
        assert_true_statistics(bench);
    }
}

/* ---- Recovery ---- */

/* A player's loop, whose frame number 1 is `lateness` refreshes late. Returns the first number that is on time. */
static int64_t recover(struct bench *bench, int64_t lateness, bool display_stalls)
{
    uint64_t base = bench_present(bench, 0);
    const struct display_clock *clock = &bench->pacer.clock;
    int64_t base_refresh, to_force = 0, number = 0;
    bool has_judged = false;

    bench_wait(bench, base);
    base_refresh = bench_record(bench, base).refresh;
    if (display_stalls)
        bench->stall = lateness;
    else
        bench_sleep(bench, display_clock_time_of(clock, base_refresh + lateness) + 3 * NS_PER_MS - bench->now_ns);

    while (number++ < lateness + 12) {
        struct present_statistics statistics;

        bench_present(bench, to_force-- > 0 ? FLIP_REPLACE : 0);
        statistics = bench_statistics(bench, false);
        if (!has_judged && statistics.present_count > base) {
            to_force = statistics.refresh_count - (base_refresh + (int64_t)(statistics.present_count - base));
            assert_int_equal(to_force, lateness);
            has_judged = true;
        }
    }
    bench_drain(bench);
    for (number = 1; number < lateness + 12; number++) {
        struct flip_record record = bench_record(bench, base + (uint64_t)number);

        if (record.fate == FATE_SHOWN && record.refresh == base_refresh + number)
            break;
    }
    return number;
}

static void k_forced_presents_have_number_k_plus_buffers_plus_two_on_time(void **state)
{
    for (size_t run = 0; run < ARRAY_COUNT(every_source) * ARRAY_COUNT(rates); run++) {
        for (uint32_t buffers = 2; buffers <= 4; buffers++) {
            struct bench_setup setup = setup_of(run / ARRAY_COUNT(rates), rates[run % ARRAY_COUNT(rates)]);
            struct bench *bench;

            setup.capacity = buffers + 1;
            bench = bench_start_warm(setup);
            for (int64_t lateness = 1; lateness <= 60; lateness++) {
                assert_int_equal(recover(bench, lateness, false), lateness + buffers + 2);
                if (!setup.unthrottled)
                    assert_int_equal(recover(bench, lateness, true), lateness + buffers + 2);
            }
        }
    }
}

/* ---- Cadence ---- */

static const double frame_rates[] = {24000.0 / 1001, 24, 25, 30, 50};

/* The refresh, counted from that of frame 0, at which frame `index` is due. */
static int64_t ideal_refresh(int index, double frame_rate, double hertz)
{
    return (int64_t)(index * hertz / frame_rate + 0.5 + 1e-6);
}

static void play(struct bench *bench, double frame_rate, bool by_targets)
{
    enum {
        FRAMES = 300
    };
    const struct display_clock *clock = &bench->pacer.clock;
    int64_t start = display_clock_refresh_at(clock, bench->now_ns) + 8;
    uint64_t ids[FRAMES];

    for (int i = 0; i < FRAMES; i++) {
        int64_t due = ideal_refresh(i, frame_rate, bench->setup.hertz);
        int64_t next = ideal_refresh(i + 1, frame_rate, bench->setup.hertz);
        int64_t target_ns = display_clock_time_of(clock, start + due) - display_clock_period_ns(clock) / 2;

        ids[i] = bench_present_at(bench, by_targets ? target_ns : 0);
        while (!by_targets && ++due < next)
            bench_present(bench, FLIP_REPEAT);
        if (i >= 10) {
            assert_int_equal(bench_shown_at(bench, ids[i - 9]) - bench_shown_at(bench, ids[i - 10]),
                             ideal_refresh(i - 9, frame_rate, bench->setup.hertz) -
                                 ideal_refresh(i - 10, frame_rate, bench->setup.hertz));
        }
    }
    bench_drain(bench);
}

static void films_keep_their_cadence_through_donotflip_and_through_targets(void **state)
{
    for (size_t run = 0; run < ARRAY_COUNT(every_source) * ARRAY_COUNT(rates); run++) {
        struct bench *bench = bench_start_warm(setup_of(run / ARRAY_COUNT(rates), rates[run % ARRAY_COUNT(rates)]));

        for (size_t i = 0; i < ARRAY_COUNT(frame_rates); i++) {
            play(bench, frame_rates[i], false);
            play(bench, frame_rates[i], true);
        }
    }
}

/* ---- Each source's troubles ---- */

static void without_back_pressure_the_estimate_paces_at_sixty(void **state)
{
    struct bench *bench = bench_start((struct bench_setup){.unthrottled = true, .eager = true});
    int64_t start_ns = bench->now_ns;

    present_frames(bench, 600);
    bench_drain(bench);
    assert_in_range(bench->now_ns - start_ns, 599 * NS_PER_SECOND / 60, 601 * NS_PER_SECOND / 60);
    assert_true(bench->pictures[20].time_ns - bench->pictures[19].time_ns > 16 * NS_PER_MS);
}

static void back_pressure_gives_the_period_so_that_59_94_under_a_60_has_no_glitch(void **state)
{
    for (size_t i = 0; i < ARRAY_COUNT(rates); i++) {
        struct bench *bench =
            bench_start_warm((struct bench_setup){.hertz = rates[i], .mode_hertz = 60, LATE_WAKE_UPS});

        assert_full_rate(bench, 3600);
        assert_int_equal(bench->wrong_refreshes, 0);
        assert_true(llabs(bench->pacer.clock.line.period_ps - bench->line.period_ps) < bench->line.period_ps / 100000);
    }
}

static void late_reports_in_batches_cost_no_refresh_and_no_truth(void **state)
{
    for (int64_t lag = 0; lag <= 5; lag++) {
        for (uint32_t capacity = 2; capacity <= 5; capacity++) {
            struct bench *bench = bench_start_warm((struct bench_setup){
                .source = SOURCE_DISPLAY_TIMING, .capacity = capacity, .report_lag = lag, .report_batch = 6 - lag});

            assert_full_rate(bench, 200);
            assert_int_equal(bench->samples, 201);
            assert_true_statistics(bench);
        }
    }
}

static void a_frame_that_is_never_reported_is_cancelled_and_holds_nothing_up_for_long(void **state)
{
    struct bench *bench = bench_start_warm((struct bench_setup){.source = SOURCE_DISPLAY_TIMING});
    uint64_t before = bench_present(bench, 0);

    bench_wait(bench, before);
    bench->omits_next = true;
    present_frames(bench, 5);
    bench_drain(bench);
    assert_int_equal(bench_record(bench, before + 1).fate, FATE_CANCELLED);
    assert_in_range(bench_shown_at(bench, before + 2) - bench_shown_at(bench, before), 2, 4);
}

static void a_compositor_that_adds_refreshes_costs_no_frame_rate(void **state)
{
    for (size_t source = 0; source < REPORTING_SOURCES; source++) {
        struct bench_setup setup = setup_of(source, 60);
        struct bench *bench;
        int64_t target_ns;
        uint64_t id;

        setup.latency_ns = NS_PER_SECOND / 60;
        bench = bench_start_warm(setup);
        assert_full_rate(bench, 200);
        target_ns = bench_time_of(bench, bench_refresh_at(bench, bench->now_ns) + 10) - 8 * NS_PER_MS;
        id = bench_present_at(bench, target_ns);
        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, id), bench_refresh_at(bench, target_ns) + 1);
    }
}

/* The thread sometimes wakes 6 ms late, which misses a compositor's deadline of 7 ms unless the lead grows. */
static void the_lead_grows_to_cover_a_thread_that_oversleeps(void **state)
{
    struct bench *bench =
        bench_start_warm((struct bench_setup){.source = SOURCE_PRESENT_WAIT, .latency_ns = 6 * NS_PER_MS});
    uint64_t late = 0;

    bench->interval = 2;
    for (int i = 0; i < 2000; i++) {
        uint64_t id = bench_present(bench, 0);

        bench->setup.sleep_delay_ns = i % 100 ? 0 : 6 * NS_PER_MS;
        late += i > 10 && bench_record(bench, id - 8).late;
    }
    assert_int_equal(late, 1);
}

static void a_change_of_rate_starts_one_new_sequence_and_the_queue_follows_it(void **state)
{
    static const double changes[][2] = {{60, 144}, {144, 60}, {60, 50}, {120, 60}, {60, 120}, {60, 75}};

    for (size_t run = 0; run < 4 * ARRAY_COUNT(changes); run++) {
        struct bench_setup setup = setup_of(run % 4, changes[run / 4][0]);
        struct bench *bench = bench_start_warm(setup);

        present_frames(bench, 100);
        bench_set_rate(bench, changes[run / 4][1]);
        /* Frames on every second refresh look like the old rate. Only the mode tells. */
        if (changes[run / 4][1] == 2 * setup.hertz)
            bench->setup.mode_hertz = (uint32_t)changes[run / 4][1];
        present_frames(bench, 200);
        assert_int_equal(bench->pacer.clock.sequence, 2);
        bench->offset_sequence = 0;
        bench->samples = bench->wrong_refreshes = bench->errors_over_50us = bench->errors_over_500us = 0;
        assert_full_rate(bench, 500);
        assert_true_statistics(bench);
    }
}

static void a_hidden_or_minimised_window_keeps_the_application_paced_and_reports_nothing(void **state)
{
    for (size_t run = 0; run < 8; run++) {
        struct bench *bench = bench_start_warm(setup_of(run / 2, 60));
        uint32_t last_seen;
        int64_t start_ns;

        *(run % 2 ? &bench->hidden : &bench->minimised) = true;
        present_frames(bench, 200);
        last_seen = bench_statistics(bench, false).present_count;
        assert_true(last_seen <= 100 + (bench->setup.source == SOURCE_ESTIMATE ? BENCH_IMAGES : 0));
        start_ns = bench->now_ns;
        present_frames(bench, 60);
        assert_in_range(bench->now_ns - start_ns, 900 * NS_PER_MS, 1100 * NS_PER_MS);
        assert_int_equal(bench_statistics(bench, false).present_count, last_seen);

        bench->hidden = bench->minimised = false;
        present_frames(bench, 50);
        assert_full_rate(bench, 100);
        assert_int_equal(bench_statistics(bench, false).present_count, bench->pacer.queue.last_id);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_statistics_name_what_was_shown_from_the_first_frame_on),
        cmocka_unit_test(a_period_that_is_a_little_off_is_measured_again),
        cmocka_unit_test(the_refresh_count_does_not_drift_in_ten_hours_with_pauses),
        cmocka_unit_test(k_forced_presents_have_number_k_plus_buffers_plus_two_on_time),
        cmocka_unit_test(films_keep_their_cadence_through_donotflip_and_through_targets),
        cmocka_unit_test(without_back_pressure_the_estimate_paces_at_sixty),
        cmocka_unit_test(back_pressure_gives_the_period_so_that_59_94_under_a_60_has_no_glitch),
        cmocka_unit_test(late_reports_in_batches_cost_no_refresh_and_no_truth),
        cmocka_unit_test(a_frame_that_is_never_reported_is_cancelled_and_holds_nothing_up_for_long),
        cmocka_unit_test(a_compositor_that_adds_refreshes_costs_no_frame_rate),
        cmocka_unit_test(the_lead_grows_to_cover_a_thread_that_oversleeps),
        cmocka_unit_test(a_change_of_rate_starts_one_new_sequence_and_the_queue_follows_it),
        cmocka_unit_test(a_hidden_or_minimised_window_keeps_the_application_paced_and_reports_nothing),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
