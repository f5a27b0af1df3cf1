/* The pacing table: flip9's statistics, recovery, cadence and wake-ups against the simulated display's own record.
 * Each test prints its rows. PACING_FULL=1, which tools/pacing sets, runs every rate at full length. */
#include "rig.h"

#include <math.h>
#include <stdlib.h>

static const double rates[] = {60 / 1.001, 144, 60};

/* The short run takes one rate for each driver, in turn. */
static void for_each_row(bool with_estimates, void (*measure)(enum driver, double hz))
{
    for (enum driver driver = 0; driver < DRIVER_COUNT; driver++) {
        for (size_t i = 0; i < ARRAY_COUNT(rates) && (with_estimates || driver_reports_times(driver)); i++) {
            /* Nothing tells flip9 the rate of a display that does not throttle, so it takes the mode's. */
            if (driver == DRIVER_UNTHROTTLED ? rates[i] != 60 : !is_full() && i != driver % 2)
                continue;
            test_context("%s at %.2f Hz", driver_name(driver), rates[i]);
            test_set_timeout(is_full() ? 3600 : 300);
            use_display(driver_config(driver, rates[i]));
            measure(driver, rates[i]);
            test_clean_up();
        }
    }
}

/* ---- Statistics ---- */

enum {
    LEARNING_FRAMES = 300
};

/* flip9's refresh count less the display's, for the frame that the statistics name. */
static UINT count_offset(const struct rig *rig, const D3DPRESENTSTATS *statistics)
{
    return statistics->PresentRefreshCount - (UINT)flip_of(rig, statistics->PresentCount).refresh;
}

/* Mostly a steady stream; now and then a repeat, a dropped frame, a late program or a late display. */
static void present_something(const struct rig *rig)
{
    uint32_t choice = random_below(100);

    if (choice == 0)
        sleep_ms(random_below(300));
    if (choice == 1)
        simdisplay_stall_display(random_below(60) * NS_PER_MS);
    show(rig, choice >= 95 ? D3DPRESENT_FORCEIMMEDIATE : choice >= 80 ? D3DPRESENT_DONOTFLIP : 0);
}

static void measure_statistics(enum driver driver, double hz)
{
    static int64_t errors_ns[10000];
    static UINT offsets[ARRAY_COUNT(errors_ns)];
    const bool exact = driver < DRIVER_PRESENT_WAIT;
    const size_t count = is_full() ? ARRAY_COUNT(errors_ns) : exact ? 500 : 2000;
    struct rig rig = open_rig(flip_parameters(4));
    size_t right = 0;

    /* Learning the period from late wake-ups takes more than the 1% of a short run that may be off. */
    for (int i = 0; i < LEARNING_FRAMES && !exact && !is_full(); i++)
        show(&rig, 0);
    for (size_t i = 0; i < count;) {
        present_something(&rig);

        D3DPRESENTSTATS statistics = statistics_of(&rig);
        if (!statistics.PresentCount)
            continue;

        struct simdisplay_flip flip = flip_of(&rig, statistics.PresentCount);
        offsets[i] = count_offset(&rig, &statistics);
        errors_ns[i++] = llabs(clock_ns_from_qpc(statistics.SyncQPCTime.QuadPart) - flip.time_ns);
    }
    /* The two counts start at different numbers. A sample is right if it keeps the difference of the last one. */
    for (size_t i = 0; i < count; i++)
        right += offsets[i] == offsets[count - 1];
    qsort(errors_ns, count, sizeof(errors_ns[0]), clock_compare_times);

    int64_t percentile_ns = errors_ns[count * 99 / 100];
    test_note("| %s | %.2f | %zu of %zu | %.1f us |", driver_name(driver), hz, right, count, percentile_ns * 1e-3);
    CHECK(exact ? right == count : right * 1000 >= count * 999);
    CHECK(percentile_ns <= (exact ? 50 : 500) * NS_PER_US);
}

TEST(pacing_statistics_name_the_picture_refresh_and_time_that_were_really_shown)
{
    test_note("| Source | Hz | Samples with the right picture and refresh | SyncQPCTime's error, 99th percentile |");
    for_each_row(false, measure_statistics);
}

static UINT offset_after_playing(const struct rig *rig, double seconds)
{
    for (int64_t end_ns = simdisplay_now_ns() + llround(seconds * 1e9); simdisplay_now_ns() < end_ns;)
        show_at(rig, 0, NS_PER_SECOND / 24);
    drain(rig);

    D3DPRESENTSTATS statistics = statistics_of(rig);
    return count_offset(rig, &statistics);
}

static void measure_drift(enum driver driver, double hz)
{
    const int minutes = is_full() ? 600 : 20;
    struct rig rig = open_rig(flip_parameters(4));
    int64_t end_ns = simdisplay_now_ns() + minutes * (60 * NS_PER_SECOND);
    UINT first_offset = offset_after_playing(&rig, 20), pauses = 0;
    int drift = 0;

    for (; simdisplay_now_ns() < end_ns; pauses++) {
        sleep_ms(random_below(300000));

        int difference = abs((int)(offset_after_playing(&rig, 1 + random_below(3)) - first_offset));
        drift = MAX(drift, difference);
    }
    test_note("| %s | %.2f | %d | %u | %u | %d |", driver_name(driver), hz, minutes, last_id(&rig), pauses, drift);
    CHECK_EQ(drift, 0);
}

TEST(pacing_drift_of_refresh_counts_is_zero_over_hours_with_pauses)
{
    test_note("| Source | Hz | Minutes | Frames | Pauses of up to 5 minutes | Largest drift in refreshes |");
    for_each_row(false, measure_drift);
}

/* ---- Recovery ---- */

/* Makes one frame `late` refreshes late, and recovers as players do. Counting that frame as 1, returns the number of
 * the first present that is on time again, or 0. */
static UINT glitch_and_recover(const struct rig *rig, UINT buffers, UINT late)
{
    for (UINT i = 0; i < 2 * buffers + 4; i++)
        show(rig, 0);

    UINT before = last_id(rig), flagged = 0;
    REQUIRE_OK(IFlip9SwapChain_WaitForPresent(rig->timed, before, INFINITE));

    D3DPRESENTSTATS on_time = statistics_of(rig);
    UINT offset = on_time.PresentRefreshCount - on_time.PresentCount;
    sleep_refreshes(rig, late);

    for (UINT i = 0, judged = false; i < late + 2 * buffers + 8; i++) {
        show(rig, flagged ? D3DPRESENT_FORCEIMMEDIATE : 0);
        flagged -= flagged > 0;

        D3DPRESENTSTATS statistics = statistics_of(rig);
        if (!judged && statistics.PresentCount > before) {
            judged = true;
            flagged = statistics.PresentRefreshCount - statistics.PresentCount - offset;
        }
    }
    drain(rig);
    if (refresh_of(rig, before + 1) != refresh_of(rig, before) + 1 + late)
        return 0;
    for (UINT number = 1; before + number <= last_id(rig); number++) {
        if (refresh_of(rig, before + number) == refresh_of(rig, before) + number)
            return number;
    }
    return 0;
}

static void measure_recovery(enum driver driver, double hz)
{
    UINT cases = 0, right = 0, example = 0;

    for (UINT buffers = 2; buffers <= 4; buffers++) {
        struct rig rig = open_rig(flip_parameters(buffers));

        for (int i = 0; i < 3; i++)
            settle(&rig);
        for (UINT late = 1; late <= 60; late++) {
            if (!is_full() && late != 1 && late != 3 && late != 60)
                continue;

            UINT number = glitch_and_recover(&rig, buffers, late);
            if (buffers == 4 && late == 3)
                example = number;
            cases++;
            right += CHECK_EQ(number, late + buffers + 2);
        }
    }
    test_note("| %s | %.2f | %u | %u of %u |", driver_name(driver), hz, example, right, cases);
}

TEST(pacing_recovery_wins_back_k_refreshes_with_k_flagged_presents)
{
    test_note("| Source | Hz | First present on time, 4 buffers, 3 late | On time at k + buffers + 2 |");
    for_each_row(true, measure_recovery);
}

/* ---- Cadence ---- */

/* The quarter keeps 3:2 pulldown off the boundaries of refreshes. */
static int64_t ideal_refresh(UINT frame, double refreshes_per_frame)
{
    return (int64_t)floor(frame * refreshes_per_frame + 0.25);
}

/* How many frames missed their ideal refresh. */
static UINT play_clip(const struct rig *rig, double refreshes_per_frame, UINT frames, bool timed)
{
    UINT ids[FLIP9_LOG_ENTRIES], missed = 0;

    for (UINT frame = 0, start = 0; frame < frames; frame++) {
        int64_t refresh = ideal_refresh(frame, refreshes_per_frame);

        if (timed) {
            /* A player aims at the middle of the refresh before, by the newest clock. */
            start = frame ? start : (UINT)timing_of(rig).RefreshCount + 4;
            ids[frame] = show_at(
                rig, time_in_refreshes(rig, (int)(start + refresh - (UINT)timing_of(rig).RefreshCount) - 0.5), 0);
            continue;
        }
        ids[frame] = show(rig, 0);
        while (++refresh < ideal_refresh(frame + 1, refreshes_per_frame))
            show(rig, D3DPRESENT_DONOTFLIP);
    }
    drain(rig);
    for (UINT frame = 0; frame < frames; frame++)
        missed += refresh_of(rig, ids[frame]) - refresh_of(rig, ids[0]) != ideal_refresh(frame, refreshes_per_frame);
    return missed;
}

static void measure_cadence(enum driver driver, double hz)
{
    static const double clips[] = {24 / 1.001, 24, 25, 30, 50};
    const UINT frames = 40, rounds = is_full() ? 10 : 1; /* A round fits in the flip log. */
    struct rig rig = open_rig(flip_parameters(4));
    UINT missed[2] = {0}, total = frames * rounds * ARRAY_COUNT(clips);

    for (int i = 0; i < 3; i++)
        settle(&rig);
    for (size_t i = 0; i < ARRAY_COUNT(clips) * rounds; i++) {
        for (int timed = 0; timed < 2; timed++)
            missed[timed] += play_clip(&rig, hz / clips[i / rounds], frames, timed);
    }
    test_note("| %s | %.2f | %u of %u | %u of %u |", driver_name(driver), hz, total - missed[0], total,
              total - missed[1], total);
    CHECK_EQ(missed[0], 0);
    CHECK_EQ(missed[1], 0);
}

TEST(pacing_cadence_is_ideal_from_23_976_to_50_frames_a_second)
{
    test_note("| Source | Hz | Frames on their ideal refresh, by DONOTFLIP | By target times |");
    for_each_row(true, measure_cadence);
}

/* ---- Wake-ups ---- */

static void measure_wake_ups(enum driver driver, double hz)
{
    struct rig rig = open_rig(flip_parameters(8));
    struct simdisplay_wake_ups queued, shown, quiet, paused;

    settle(&rig);

    int64_t start_ns = simdisplay_now_ns();
    for (int frame = 1; frame <= 8; frame++)
        show_at(&rig, start_ns + frame * NS_PER_SECOND / 24, 0);
    CHECK(simdisplay_now_ns() - start_ns < NS_PER_MS);
    simdisplay_wake_ups(&queued);
    CHECK_OK(IFlip9SwapChain_WaitForPresent(rig.timed, last_id(&rig), INFINITE));
    simdisplay_wake_ups(&shown);
    sleep_ms(100);
    CHECK(was_shown(&rig, last_id(&rig)));

    simdisplay_wake_ups(&quiet);
    sleep_ms(3600000);
    simdisplay_wake_ups(&paused);
    test_note("| %s | %.2f | %u | %u | %u |", driver_name(driver), hz, (UINT)(shown.own - queued.own),
              (UINT)(shown.others - queued.others), (UINT)(paused.others - quiet.others));
    CHECK_EQ(shown.own - queued.own, 1);
    CHECK_EQ(paused.others - quiet.others, 0);
}

TEST(pacing_wake_ups_are_one_for_8_timed_frames_and_none_in_a_pause)
{
    test_note("| Source | Hz | Wake-ups of the player for 8 frames | Of flip9's threads | In an hour's pause |");
    for_each_row(true, measure_wake_ups);
}
