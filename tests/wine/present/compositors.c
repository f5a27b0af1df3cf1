/* The habits of real compositors and drivers. The display's record is the judge. */
#include "rig.h"

#include <math.h>
#include <stdlib.h>

/* Plays by target times at 59.94 Hz, and returns how many of the frames were not on their refresh. */
static UINT play(const struct rig *rig, double refreshes_per_frame, UINT frames)
{
    int64_t targets_ns[FLIP9_LOG_ENTRIES];
    UINT first = last_id(rig) + 1, start = (UINT)timing_of(rig).RefreshCount + 8, missed = 0;

    for (UINT i = 0; i < frames; i++) {
        int ahead = (int)(start + (UINT)(i * refreshes_per_frame) - (UINT)timing_of(rig).RefreshCount);

        targets_ns[i] = time_in_refreshes(rig, ahead - 0.5);
        show_at(rig, targets_ns[i], 0);
    }
    drain(rig);
    for (UINT i = 0; i < frames; i++) {
        int64_t late_ns = flip_of(rig, first + i).time_ns - targets_ns[i];

        missed += late_ns < 0 || late_ns >= (int64_t)timing_of(rig).RefreshPeriodPs / 1000;
    }
    return missed;
}

static struct rig open_on(struct simdisplay_config config, UINT buffers)
{
    use_display(config);

    struct rig rig = open_rig(flip_parameters(buffers));
    settle(&rig);
    return rig;
}

static uint64_t swapchains_made(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.swapchains;
}

TEST(on_a_compositor_like_weston_every_frame_keeps_its_refresh_while_the_phase_jumps)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_WAIT, 60 / 1.001);

    config.latency_ns = WESTON_LATENCY_NS;
    config.wake_jitter_ns = WESTON_REPORT_DELAY_NS;

    struct rig rig = open_on(config, 4);
    for (int i = 0; i < 6; i++) {
        simdisplay_shift_phase(WESTON_JUMP_NS);
        CHECK_EQ(play(&rig, i % 2 ? 1 : 2.5, 40), 0);
    }
}

TEST(a_latency_of_whole_refreshes_is_learnt_and_unlearnt_with_reports_that_are_late)
{
    static const int latencies[] = {1, 3, 0};

    for (enum driver driver = DRIVER_PRESENT_TIMING; driver <= DRIVER_PRESENT_WAIT; driver++) {
        struct simdisplay_config config = driver_config(driver, 60 / 1.001);

        config.wake_jitter_ns = 4 * NS_PER_MS;

        struct rig rig = open_on(config, 8);
        for (size_t i = 0; i < ARRAY_COUNT(latencies); i++) {
            int refreshes = latencies[i];

            test_context("%s, %d refreshes", driver_name(driver), refreshes);
            simdisplay_set_latency(refreshes * NS_PER_SECOND / 60 + NS_PER_MS);
            play(&rig, 2.5, 24);
            CHECK_EQ(play(&rig, 2.5, 24), 0);
            CHECK_EQ(play(&rig, 1, 60), 0);
        }
        test_clean_up();
    }
}

TEST(frames_are_on_time_again_after_a_window_was_hidden_with_a_report_a_second)
{
    struct rig rig = open_on(driver_config(DRIVER_PRESENT_WAIT, 60), 4);

    simdisplay_throttle_display(NS_PER_SECOND);
    CHECK(play(&rig, 2.5, 24) > 20);
    simdisplay_throttle_display(0);
    play(&rig, 2.5, 12);
    CHECK_EQ(play(&rig, 2.5, 24), 0);
}

TEST(a_variable_rate_that_no_driver_declares_is_found_and_frames_keep_their_times)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_TIMING, 144);

    config.variable_refresh = config.is_undeclared = true;

    struct rig rig = open_on(config, 4);
    int64_t start_ns = simdisplay_now_ns() + 50 * NS_PER_MS;
    UINT first = last_id(&rig) + 1;

    for (int i = 0; i < 60; i++)
        show_at(&rig, start_ns + i * NS_PER_SECOND / 25, 0);
    drain(&rig);
    for (int i = 30; i < 60; i++)
        CHECK_NEAR(flip_of(&rig, first + i).time_ns - start_ns, i * 40 * NS_PER_MS, 100 * NS_PER_US);
}

/* The compositor is so far behind that the next frame is with it before this one's lateness can be known. */
TEST(relative_targets_keep_an_interval_behind_a_frame_that_is_late)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_TIMING, 60);

    config.relative_targets_only = true;
    config.latency_ns = 35 * NS_PER_MS;

    struct rig rig = open_on(config, 8);
    play(&rig, 2.5, 24);
    CHECK_EQ(play(&rig, 2.5, 24), 0);

    simdisplay_stall_display(75 * NS_PER_MS);
    UINT late = show_at(&rig, 0, NS_PER_SECOND / 30), next = show(&rig, 0);
    drain(&rig);
    CHECK_EQ(refresh_of(&rig, next) - refresh_of(&rig, late), 2);
}

/* ---- The Vulkan swapchain ---- */

static UINT count_glitches(const struct rig *rig, UINT first)
{
    UINT glitches = 0;

    for (UINT id = first + 1; id <= last_id(rig); id++)
        glitches += flip_of(rig, id).refresh != flip_of(rig, id - 1).refresh + 1 ||
                    log_entry(rig, id).Status != FLIP9_FLIP_SHOWN;
    return glitches;
}

TEST(a_suboptimal_swapchain_is_made_anew_once_and_without_a_glitch)
{
    for (int kind = 0; kind < 8; kind++) {
        bool stays_suboptimal = kind & 1, is_far = kind & 2, flips = kind & 4;
        struct simdisplay_config config = driver_config(DRIVER_PRESENT_WAIT, 60);
        D3DPRESENT_PARAMETERS parameters;

        test_context("kind %d", kind);
        config.latency_ns = is_far ? 20 * NS_PER_MS : NS_PER_MS;
        use_display(config);
        parameters = flip_parameters(flips ? 4 : 1);
        parameters.SwapEffect = flips ? D3DSWAPEFFECT_FLIPEX : D3DSWAPEFFECT_DISCARD;

        struct rig rig = open_rig(parameters);
        for (int i = 0; i < 100; i++)
            show(&rig, 0);

        uint64_t before = swapchains_made();
        UINT first = last_id(&rig);
        simdisplay_make_suboptimal(stays_suboptimal);
        for (int i = 0; i < 150; i++)
            show(&rig, 0);
        drain(&rig);
        CHECK_EQ(swapchains_made() - before, 1);
        CHECK_EQ(count_glitches(&rig, first), 0);
        test_clean_up();
    }
}

TEST(a_window_that_was_in_use_gets_a_swapchain_once_it_is_free)
{
    use_display(driver_config(DRIVER_PRESENT_WAIT, 60));
    simdisplay_occupy_windows(true);

    struct rig rig = open_rig(flip_parameters(2));
    for (int i = 0; i < 90; i++)
        show(&rig, 0);
    drain(&rig);
    CHECK_EQ(timing_of(&rig).Source, FLIP9_SOURCE_ESTIMATE);
    CHECK(!was_shown(&rig, last_id(&rig)));

    simdisplay_occupy_windows(false);
    for (int i = 0; i < 90; i++)
        show(&rig, 0);
    drain(&rig);
    CHECK_EQ(timing_of(&rig).Source, FLIP9_SOURCE_PRESENT_WAIT);
    CHECK(was_shown(&rig, last_id(&rig)));
}

/* ---- Which extensions are used ---- */

CHILD_TEST(the_expected_extensions_are_used)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_WAIT, 60);
    bool is_timed = test_parameter("TIMED", 0);

    config.has_every_source = true;
    config.nvidia_version = test_parameter("NVIDIA", 0);

    struct rig rig = open_on(config, 2);
    CHECK_EQ(timing_of(&rig).Source, is_timed ? FLIP9_SOURCE_PRESENT_TIMING : FLIP9_SOURCE_PRESENT_WAIT);
    CHECK_EQ(simdisplay_is_enabled("VK_KHR_present_id2"), is_timed);
    CHECK(!simdisplay_is_enabled("VK_KHR_present_wait2"));
}

TEST(known_faults_rule_an_extension_out_and_the_first_generation_is_preferred)
{
    /* These tests run under Wine. */
    const char *by_default = sizeof(void *) == 8 ? "TIMED=1" : "TIMED=0";
    const char *const rows[][4] = {
        {"NVIDIA=0", "FLIP9_TRUST_EXTENSIONS=", "FLIP9_DISABLE_EXTENSIONS=", by_default},
        {"NVIDIA=595", "FLIP9_TRUST_EXTENSIONS=", "FLIP9_DISABLE_EXTENSIONS=", by_default},
        {"NVIDIA=590", "FLIP9_TRUST_EXTENSIONS=", "FLIP9_DISABLE_EXTENSIONS=", "TIMED=0"},
        {"NVIDIA=590", "FLIP9_TRUST_EXTENSIONS=all", "FLIP9_DISABLE_EXTENSIONS=", "TIMED=1"},
        {"NVIDIA=0", "FLIP9_TRUST_EXTENSIONS=all", "FLIP9_DISABLE_EXTENSIONS=VK_EXT_present_timing", "TIMED=0"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(rows); i++) {
        test_context("row %zu", i);
        CHECK_EQ(
            test_run_child("the_expected_extensions_are_used", rows[i][0], rows[i][1], rows[i][2], rows[i][3], NULL),
            0);
    }
}

/* ---- Windows' compositor, on a driver with no timing extension ---- */

TEST(under_windows_compositor_statistics_name_the_refresh_after_the_one_that_composed)
{
    /* At another rate than the window's monitor, the compositor's clock is of no use, and the scan line serves. */
    static const double compositor_rates[] = {60, 144};

    for (size_t i = 0; i < ARRAY_COUNT(compositor_rates); i++) {
        struct simdisplay_config config = driver_config(DRIVER_FIFO_ONLY, 60);

        test_context("a compositor at %.0f Hz", compositor_rates[i]);
        config.compositor_hz = compositor_rates[i];
        config.latency_ns = NS_PER_SECOND / 60;
        config.min_images = 3;

        struct rig rig = open_on(config, 4);
        CHECK_EQ(play(&rig, 2.5, 24), 0);
        for (UINT id = last_id(&rig) - 23; id <= last_id(&rig); id++)
            CHECK_NEAR(clock_ns_from_qpc(log_entry(&rig, id).QPCTime), flip_of(&rig, id).time_ns, NS_PER_MS / 2);
        test_clean_up();
    }
}

/* As MPC-HC does, on a display whose mode says 60. */
TEST(the_raster_follows_the_display_on_a_chain_that_copies_and_does_not_wait)
{
    D3DPRESENT_PARAMETERS parameters;
    D3DRASTER_STATUS raster;

    use_display(driver_config(DRIVER_PRESENT_WAIT, 60 / 1.001));
    parameters = flip_parameters(1);
    parameters.SwapEffect = D3DSWAPEFFECT_COPY;
    parameters.PresentationInterval = D3DPRESENT_INTERVAL_IMMEDIATE;

    struct rig rig = open_rig(parameters);
    double height = GetSystemMetrics(SM_CYSCREEN);

    for (int frame = 0; frame < 480; frame++) {
        sleep_ms(40 + random_below(4));
        CHECK_OK(IDirect3DDevice9Ex_GetRasterStatus(rig.device, 0, &raster));

        int64_t now_ns = simdisplay_now_ns();
        double phase = (double)(now_ns - simdisplay_refresh_time(simdisplay_refresh_at(now_ns))) * 60 / 1.001e9;
        if (frame > 48 && !CHECK(fabs(remainder(phase - raster.ScanLine / height, 1)) < 0.1))
            break;
        show(&rig, 0);
    }
}
