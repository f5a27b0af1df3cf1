/* What a present means, the statistics, and the timed queue: docs/presentation.md, rule by rule. */
#include "bench.h"

static const struct bench_setup exact = {.source = SOURCE_PRESENT_TIMING};

static const struct bench_setup every_source[] = {
    {.source = SOURCE_PRESENT_TIMING},
    {.source = SOURCE_DISPLAY_TIMING, .ignores_targets = true},
    {.source = SOURCE_PRESENT_WAIT, .wake_delay_ns = 2 * NS_PER_MS},
    {.source = SOURCE_ESTIMATE, .unthrottled = true},
};

#define FOR_EACH_SOURCE(bench)                                            \
    for (size_t source = 0; source < ARRAY_COUNT(every_source); source++) \
        for (struct bench *bench = bench_start_warm(every_source[source]); bench; bench = NULL)

static void assert_dropped(struct bench *bench, uint64_t id)
{
    assert_int_equal(bench_record(bench, id).fate, FATE_CANCELLED);
    assert_int_equal(bench_seen_at(bench, id), 0);
}

/* The middle of the refresh that is `refreshes` from now. */
static int64_t time_in(const struct bench *bench, int64_t refreshes)
{
    return bench_time_of(bench, bench_refresh_at(bench, bench->now_ns) + refreshes) + bench_period_ns(bench) / 2;
}

/* ---- The queue ---- */

static void the_queue_holds_its_capacity_of_presents_that_are_not_yet_shown(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t first = bench_present(bench, 0);

        bench_present(bench, FLIP_REPEAT);
        for (int i = 2; i < 5; i++) {
            assert_true(bench_has_room(bench, 0));
            bench_present(bench, 0);
        }
        /* By now the driver has the first. */
        bench_sleep(bench, bench_period_ns(bench) * 3 / 4);
        assert_false(bench_has_room(bench, 0));
        assert_false(bench_has_room(bench, FLIP_REPEAT));
        bench_present(bench, 0);
        assert_int_equal(bench_statistics(bench, false).present_count, first);
    }
}

static void a_frame_goes_to_the_driver_within_a_period_of_its_refresh(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    uint64_t id = 0;

    for (int i = 0; i < 5; i++)
        id = bench_present(bench, 0);
    bench_drain(bench);
    assert_true(bench->pictures[id].time_ns - bench->pictures[id].handed_ns < bench_period_ns(bench) * 3 / 4);
}

static void a_chain_that_cannot_cancel_keeps_a_second_frame_with_the_driver(void **state)
{
    struct bench *bench = bench_start_warm((struct bench_setup){.source = SOURCE_PRESENT_TIMING, .eager = true});
    uint64_t id = 0;

    for (int i = 0; i < 5; i++)
        id = bench_present(bench, 0);
    bench_drain(bench);
    assert_true(bench->pictures[id].time_ns - bench->pictures[id].handed_ns > bench_period_ns(bench));
    assert_int_equal(bench_seen_at(bench, id), bench_seen_at(bench, id - 4) + 4);
}

/* ---- What a present means ---- */

static void intervals_one_to_four_count_from_the_frame_before(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t first = bench_present(bench, 0);

        for (uint32_t interval = 1; interval <= 4; interval++)
            bench_queue(bench, (struct flip){.interval = interval});
        bench_drain(bench);
        for (uint32_t interval = 1; interval <= 4; interval++)
            assert_int_equal(bench_shown_at(bench, first + interval) - bench_shown_at(bench, first + interval - 1),
                             interval);
    }
}

static void an_interval_moves_with_a_late_frame_and_never_expires(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t late;

        bench->interval = 2;
        bench_wait(bench, bench_present(bench, 0));
        bench->stall = 7;
        late = bench_present(bench, 0);
        bench_present(bench, 0);
        bench_present(bench, 0);
        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, late + 1), bench_shown_at(bench, late) + 2);
        assert_int_equal(bench_shown_at(bench, late + 2), bench_shown_at(bench, late) + 4);
        assert_int_equal(bench_record(bench, late).late, bench->setup.source != SOURCE_ESTIMATE);
        assert_false(bench_record(bench, late + 1).late);
    }
}

static void windowed_immediate_shows_the_newest_frame_at_each_refresh_and_never_waits(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t first = bench->pacer.queue.last_id + 1;
        int shown = 0;

        bench->interval = 0;
        for (int i = 0; i < 1000; i++) {
            assert_true(bench_has_room(bench, 0));
            bench_present(bench, 0);
            bench_sleep(bench, NS_PER_MS);
        }
        bench_drain(bench);
        for (uint64_t id = first; id < first + 1000; id++) {
            struct flip_record record = bench_record(bench, id);

            shown += record.fate == FATE_SHOWN;
            assert_true(record.fate == FATE_CANCELLED || id == first + 999 ||
                        record.shown_ns - record.queued_ns < bench_period_ns(bench) * 3 / 4);
        }
        assert_in_range(shown, 60, 62);
        assert_int_equal(bench_record(bench, first + 999).fate, FATE_SHOWN);
    }
}

static void an_immediate_frame_is_not_dropped_for_one_that_is_still_being_rendered(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    uint64_t complete, unfinished;

    bench->interval = 0;
    complete = bench_present(bench, 0);
    unfinished = bench_push(bench, (struct flip){0});
    bench->pictures[unfinished].picture.ready = 1;
    bench_deliver(bench, unfinished);
    bench_drain(bench);
    assert_int_equal(bench_shown_at(bench, unfinished), bench_shown_at(bench, complete) + 1);
}

static void immediate_frames_for_different_windows_do_not_drop_each_other(void **state)
{
    struct bench *bench = bench_start_warm((struct bench_setup){.mode = FLIP_MODE_MAILBOX, .unthrottled = true});

    bench->interval = 0;
    for (uintptr_t window = 0; window < 4; window++)
        bench_queue(bench, (struct flip){.window = window});
    bench_sleep(bench, bench_period_ns(bench) * 2);
    for (uint64_t id = bench->pacer.queue.last_id - 3; id <= bench->pacer.queue.last_id; id++)
        assert_true(bench_seen_at(bench, id) != 0);
}

static void fullscreen_immediate_goes_at_once(void **state)
{
    struct bench *bench = bench_start_warm((struct bench_setup){.mode = FLIP_MODE_TEARING});

    bench->interval = 0;
    for (int i = 0; i < 50; i++) {
        uint64_t id = bench_present(bench, 0);

        bench_sleep(bench, NS_PER_MS);
        assert_int_equal(bench_record(bench, id).fate, FATE_SHOWN);
    }
}

static void forceimmediate_takes_the_slot_of_the_frame_before_it(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t a = bench_present(bench, 0), b = bench_present(bench, 0);
        uint64_t c = bench_queue(bench, (struct flip){.interval = 3}), d = bench_present(bench, FLIP_REPLACE);

        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, b), bench_shown_at(bench, a) + 1);
        assert_dropped(bench, c);
        assert_int_equal(bench_shown_at(bench, d), bench_shown_at(bench, b) + 3);
    }
}

static void forceimmediate_takes_the_next_free_refresh_when_the_driver_has_the_frame_before(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t a, b;

        bench->interval = 4;
        a = bench_present(bench, 0);
        bench_sleep(bench, bench_period_ns(bench) * 3 / 4);
        b = bench_present(bench, FLIP_REPLACE);
        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, b), bench_shown_at(bench, a) + 1);
    }
}

static void a_program_that_always_forces_is_seen_though_its_pictures_lag(void **state)
{
    struct bench *bench = bench_start_warm(exact);

    for (int i = 0; i < 500; i++) {
        uint64_t id = bench_push(bench, (struct flip){.flags = FLIP_REPLACE});

        if (i >= 2)
            bench_deliver(bench, id - 2);
        bench_sleep(bench, NS_PER_MS);
    }
    assert_in_range(bench->samples, 29, 31);
}

static void donotflip_keeps_the_frame_before_for_another_interval(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t a, repeat, b;

        bench->interval = 2;
        a = bench_present(bench, 0);
        repeat = bench_present(bench, FLIP_REPEAT);
        b = bench_present(bench, 0);
        bench_wait(bench, repeat);
        assert_int_equal(bench_record(bench, repeat).fate, FATE_REPEATED);
        assert_int_equal(bench_statistics(bench, false).present_count, a);
        assert_int_equal(bench_statistics(bench, true).present_count, repeat);
        assert_int_equal(bench_statistics(bench, true).refresh_count, bench_statistics(bench, false).refresh_count + 2);
        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, b), bench_shown_at(bench, a) + 4);
    }
}

static void forceimmediate_with_donotflip_takes_an_id_and_no_slot(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t a = bench_present(bench, 0), skip = bench_present(bench, FLIP_REPLACE | FLIP_REPEAT);
        uint64_t b = bench_present(bench, 0);

        bench_drain(bench);
        assert_int_equal(b, a + 2);
        assert_dropped(bench, skip);
        assert_int_equal(bench_shown_at(bench, b), bench_shown_at(bench, a) + 1);
    }
}

static void fliprestart_drops_the_queue_and_is_shown_next(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t with_driver = bench_present(bench, 0), restart;

        bench_present(bench, 0);
        bench_present_at(bench, time_in(bench, 100));
        bench_sleep(bench, bench_period_ns(bench) * 3 / 4);
        restart = bench_queue(bench, (struct flip){.flags = FLIP_RESTART, .interval = 4});
        bench_drain(bench);
        assert_dropped(bench, with_driver + 1);
        assert_dropped(bench, with_driver + 2);
        assert_int_equal(bench_shown_at(bench, restart), bench_shown_at(bench, with_driver) + 1);
    }
}

/* ---- Statistics ---- */

static void ids_start_at_one_and_the_statistics_at_zero(void **state)
{
    struct bench *bench = bench_start(exact);

    assert_int_equal(bench_present(bench, 0), 1);
    assert_int_equal(bench_statistics(bench, false).present_count, 0);
    assert_int_equal(bench_statistics(bench, false).refresh_ns, 0);
}

static void the_last_frame_is_reported_without_further_calls_and_then_nothing_wakes(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t id = bench_present(bench, 0), steps;

        bench_sleep(bench, bench_period_ns(bench) * 3 / 2);
        assert_int_equal(bench_statistics(bench, false).present_count, id);
        steps = bench->steps;
        bench_sleep(bench, 30 * NS_PER_SECOND);
        assert_int_equal(bench->steps, steps);
    }
}

static void refreshes_are_counted_with_presents_or_none(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t before = bench_present(bench, 0), after;

        bench_sleep(bench, 90 * bench_period_ns(bench));
        after = bench_present(bench, 0);
        bench_drain(bench);
        assert_int_equal(bench_record(bench, after).refresh - bench_record(bench, before).refresh, 90);
    }
}

static void a_new_sequence_starts_once_with_a_new_mode_or_monitor(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        assert_int_equal(bench->pacer.clock.sequence, 1);
        bench_change_mode(bench, 60);
        assert_int_equal(bench_statistics(bench, true).present_count, 0);
        for (int i = 0; i < 100; i++)
            bench_present(bench, 0);
        assert_int_equal(bench->pacer.clock.sequence, 2);
        bench->display_id++;
        for (int i = 0; i < 100; i++)
            bench_present(bench, 0);
        assert_int_equal(bench->pacer.clock.sequence, 3);
    }
}

static void counts_carry_on_across_their_32_bit_wrap(void **state)
{
    struct bench *bench = bench_start((struct bench_setup){
        .source = SOURCE_PRESENT_TIMING, .hertz = 50, .start_ns = 20 * NS_PER_MS * (UINT32_MAX - 50)});
    struct present_statistics last;

    bench->pacer.queue.last_id = UINT32_MAX - 40;
    bench->next_id = bench->pacer.queue.last_id + 1;
    bench_wait(bench, bench_present(bench, 0));
    last = bench_statistics(bench, false);
    assert_true(last.refresh_count > UINT32_MAX - 60);
    for (int i = 0; i < 100; i++) {
        bench_wait(bench, bench_present(bench, 0));
        assert_int_equal(bench_statistics(bench, false).present_count, ++last.present_count);
        assert_int_equal(bench_statistics(bench, false).refresh_count, ++last.refresh_count);
    }
    assert_true(last.present_count < 100 && last.refresh_count < 100);
}

/* ---- The timed queue ---- */

static void a_frame_is_shown_at_the_first_refresh_at_or_after_its_target(void **state)
{
    struct bench *bench = bench_start_warm(exact);

    for (int64_t offset_ns = -NS_PER_MS; offset_ns <= NS_PER_MS; offset_ns += 100 * NS_PER_US) {
        int64_t refresh = bench_refresh_at(bench, bench->now_ns) + 5;
        uint64_t id = bench_present_at(bench, bench_time_of(bench, refresh) + offset_ns + 50 * NS_PER_US);

        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, id), refresh + (offset_ns >= 0));
    }
}

static void the_very_first_frame_keeps_its_target_though_the_phase_is_unknown(void **state)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct bench_setup setup = every_source[seed % 3];
        struct bench *bench;
        int64_t target_ns;

        setup.seed = seed;
        bench = bench_start(setup);
        target_ns = time_in(bench, 6) + ((int64_t)seed - 15) * 400 * NS_PER_US;
        bench_wait(bench, bench_present_at(bench, target_ns));
        assert_int_equal(bench_shown_at(bench, 1), bench_refresh_at(bench, target_ns) + 1);
    }
}

static void targets_do_not_decrease(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    const struct flip_queue *queue = &bench->pacer.queue;
    int64_t target_ns = time_in(bench, 10);
    uint64_t id = bench_present_at(bench, target_ns);

    assert_false(flip_queue_allows_target(queue, &(struct flip){.target_ns = target_ns - 1}));
    assert_true(flip_queue_allows_target(queue, &(struct flip){.target_ns = target_ns}));
    assert_true(flip_queue_allows_target(queue, &(struct flip){.target_ns = target_ns - 1, .flags = FLIP_RESTART}));
    bench_cancel(bench, id);
    assert_true(flip_queue_allows_target(queue, &(struct flip){.target_ns = target_ns - 1}));
}

static void of_several_targets_that_have_passed_the_newest_is_shown(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    int64_t now = bench_refresh_at(bench, bench->now_ns);
    uint64_t first;

    bench->stall = 3;
    first = bench_present_at(bench, time_in(bench, 0));
    bench_present_at(bench, time_in(bench, 1));
    bench_present_at(bench, time_in(bench, 2));
    bench_present_at(bench, time_in(bench, 3));
    bench_present_at(bench, time_in(bench, 8));
    bench_drain(bench);
    assert_int_equal(bench_shown_at(bench, first), now + 4);
    assert_dropped(bench, first + 1);
    assert_dropped(bench, first + 2);
    assert_int_equal(bench_shown_at(bench, first + 3), now + 5);
    assert_int_equal(bench_shown_at(bench, first + 4), now + 9);
}

static void cancel_removes_what_the_driver_does_not_have_and_names_the_first(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t first = bench_present(bench, 0);

        for (int i = 0; i < 4; i++)
            bench_present(bench, 0);
        bench_sleep(bench, bench_period_ns(bench) * 3 / 4);
        assert_int_equal(bench_cancel(bench, first + 3), first + 3);
        assert_int_equal(bench_cancel(bench, first), first + 1);
        assert_int_equal(bench_cancel(bench, first), 0);
        bench_drain(bench);
        assert_int_equal(bench_record(bench, first).fate, FATE_SHOWN);
        for (uint64_t id = first + 1; id <= first + 4; id++)
            assert_dropped(bench, id);
    }
}

static void a_duration_delays_the_next_frame(void **state)
{
    FOR_EACH_SOURCE(bench)
    {
        uint64_t first = bench_queue(bench, (struct flip){.duration_ns = 83 * NS_PER_MS});

        bench_queue(bench, (struct flip){.target_ns = time_in(bench, 2), .duration_ns = 50 * NS_PER_MS});
        bench_present(bench, 0);
        bench_drain(bench);
        assert_int_equal(bench_shown_at(bench, first + 1), bench_shown_at(bench, first) + 5);
        assert_int_equal(bench_shown_at(bench, first + 2), bench_shown_at(bench, first) + 8);
    }
}

static void a_frame_that_is_still_being_rendered_goes_to_the_driver(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    uint64_t id = bench_push(bench, (struct flip){0});

    bench->pictures[id].picture.ready = 1;
    bench_deliver(bench, id);
    bench_drain(bench);
    assert_true(bench->pacer.gpu.rendered < 1 && bench_seen_at(bench, id));
}

static void under_variable_refresh_frames_keep_their_times_and_counts_go_by_the_shortest_period(void **state)
{
    struct bench *bench =
        bench_start_warm((struct bench_setup){.source = SOURCE_PRESENT_TIMING, .hertz = 144, .variable = true});
    int64_t start_ns = bench->now_ns + 50 * NS_PER_MS;
    uint64_t first = bench->pacer.queue.last_id + 1;

    for (int64_t i = 0; i < 50; i++)
        bench_present_at(bench, start_ns + i * 24 * NS_PER_MS);
    bench_drain(bench);
    for (int64_t i = 0; i < 50; i++) {
        struct flip_record record = bench_record(bench, first + (uint64_t)i);

        assert_int_equal(record.shown_ns, start_ns + i * 24 * NS_PER_MS);
        assert_int_equal(record.refresh, bench_record(bench, first).refresh + i * 3);
    }
}

/* ---- Interlocks. The test plays the other chain. ---- */

static void interlocked_presents_are_cancelled_together_or_not_at_all(void **state)
{
    struct bench *bench = bench_start_warm(exact);
    struct interlock *locks[] = {interlock_create(), interlock_create(), interlock_create()};
    uint64_t first = bench->pacer.queue.last_id + 1;

    for (int i = 0; i < 3; i++)
        bench_queue(bench, (struct flip){.target_ns = time_in(bench, 5 + i), .interlock = locks[i]});
    assert_true(interlock_cancel(locks[0]));
    assert_true(interlock_commit(locks[1]));
    assert_int_equal(bench_cancel(bench, first), first + 2);
    assert_false(interlock_commit(locks[2]));
    bench_drain(bench);
    assert_dropped(bench, first);
    assert_int_equal(bench_record(bench, first + 1).fate, FATE_SHOWN);
    assert_dropped(bench, first + 2);
    for (int i = 0; i < 3; i++)
        interlock_release(locks[i]);
}

static void the_log_says_when_interlocked_presents_parted(void **state)
{
    for (int64_t stall = 0; stall <= 1; stall++) {
        struct bench *bench = bench_start_warm(exact);
        struct interlock *lock = interlock_create();
        int64_t refresh = bench_refresh_at(bench, bench->now_ns) + 6;
        uint64_t id = bench_queue(bench, (struct flip){.target_ns = time_in(bench, 5), .interlock = lock});

        bench->stall = stall;
        assert_false(interlock_has_parted(lock, bench_time_of(bench, refresh), NS_PER_MS));
        bench_drain(bench);
        assert_int_equal(bench_record(bench, id).parted, stall);
        interlock_release(lock);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_queue_holds_its_capacity_of_presents_that_are_not_yet_shown),
        cmocka_unit_test(a_frame_goes_to_the_driver_within_a_period_of_its_refresh),
        cmocka_unit_test(a_chain_that_cannot_cancel_keeps_a_second_frame_with_the_driver),
        cmocka_unit_test(intervals_one_to_four_count_from_the_frame_before),
        cmocka_unit_test(an_interval_moves_with_a_late_frame_and_never_expires),
        cmocka_unit_test(windowed_immediate_shows_the_newest_frame_at_each_refresh_and_never_waits),
        cmocka_unit_test(an_immediate_frame_is_not_dropped_for_one_that_is_still_being_rendered),
        cmocka_unit_test(immediate_frames_for_different_windows_do_not_drop_each_other),
        cmocka_unit_test(fullscreen_immediate_goes_at_once),
        cmocka_unit_test(forceimmediate_takes_the_slot_of_the_frame_before_it),
        cmocka_unit_test(forceimmediate_takes_the_next_free_refresh_when_the_driver_has_the_frame_before),
        cmocka_unit_test(a_program_that_always_forces_is_seen_though_its_pictures_lag),
        cmocka_unit_test(donotflip_keeps_the_frame_before_for_another_interval),
        cmocka_unit_test(forceimmediate_with_donotflip_takes_an_id_and_no_slot),
        cmocka_unit_test(fliprestart_drops_the_queue_and_is_shown_next),
        cmocka_unit_test(ids_start_at_one_and_the_statistics_at_zero),
        cmocka_unit_test(the_last_frame_is_reported_without_further_calls_and_then_nothing_wakes),
        cmocka_unit_test(refreshes_are_counted_with_presents_or_none),
        cmocka_unit_test(a_new_sequence_starts_once_with_a_new_mode_or_monitor),
        cmocka_unit_test(counts_carry_on_across_their_32_bit_wrap),
        cmocka_unit_test(a_frame_is_shown_at_the_first_refresh_at_or_after_its_target),
        cmocka_unit_test(the_very_first_frame_keeps_its_target_though_the_phase_is_unknown),
        cmocka_unit_test(targets_do_not_decrease),
        cmocka_unit_test(of_several_targets_that_have_passed_the_newest_is_shown),
        cmocka_unit_test(cancel_removes_what_the_driver_does_not_have_and_names_the_first),
        cmocka_unit_test(a_duration_delays_the_next_frame),
        cmocka_unit_test(a_frame_that_is_still_being_rendered_goes_to_the_driver),
        cmocka_unit_test(under_variable_refresh_frames_keep_their_times_and_counts_go_by_the_shortest_period),
        cmocka_unit_test(interlocked_presents_are_cancelled_together_or_not_at_all),
        cmocka_unit_test(the_log_says_when_interlocked_presents_parted),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
