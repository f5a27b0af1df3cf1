/* How old a game's frame is when it reaches the screen, by the display's record. */
#include "rig.h"

#include <stdlib.h>

enum {
    WARM_UP_FRAMES = 400, /* low_latency finds its margin in these. */
    MAX_FRAMES = 2000,
};

struct load {
    double hz;
    double cpu, gpu; /* In periods. Each varies by a fifth. */
    int64_t latency_ns;
    bool is_variable, is_immediate;
};

struct measurement {
    double age;    /* From Present's return to the screen, beyond the compositor's latency, in periods; the mean. */
    double missed; /* The share of refreshes without a new frame. */
    double rate;
    double gpu_busy; /* The share of the time. */
    UINT uneven;     /* Frames that stayed for another number of refreshes than the first. */
};

/* Another d3d9.dll's threads do not run in virtual time. */
static bool is_peer;

static int64_t varied_ns(double periods, double hz)
{
    return (int64_t)(periods * 1e9 / hz * (0.8 + random_below(401) / 1000.0));
}

static struct measurement run_game(struct load load)
{
    static int64_t began_ns[MAX_FRAMES + 1];
    const UINT frames = is_full() && !is_peer ? MAX_FRAMES : WARM_UP_FRAMES + 150, judged = frames - WARM_UP_FRAMES;
    struct simdisplay_config config =
        slow_config(load.is_variable ? DRIVER_PRESENT_TIMING : DRIVER_PRESENT_WAIT, load.hz, SIMDISPLAY_ONE_QUEUE);
    struct measurement result = {0};
    D3DPRESENT_PARAMETERS parameters;
    int64_t drawing_ns = 0;

    config.latency_ns = load.latency_ns;
    config.wake_jitter_ns = WESTON_REPORT_DELAY_NS;
    config.variable_refresh = load.is_variable;
    config.virtual_time = !is_peer;
    use_display(config);
    parameters = flip_parameters(1);
    parameters.SwapEffect = D3DSWAPEFFECT_DISCARD;
    parameters.PresentationInterval = load.is_immediate ? D3DPRESENT_INTERVAL_IMMEDIATE : D3DPRESENT_INTERVAL_ONE;

    struct rig rig = {parameters.hDeviceWindow,
                      create_device_ex(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE)};
    for (UINT frame = 1; frame <= frames; frame++) {
        began_ns[frame] = simdisplay_now_ns();
        simdisplay_sleep_until(began_ns[frame] + varied_ns(load.cpu, load.hz));
        CHECK_OK(IDirect3DDevice9Ex_Clear(rig.device, 0, NULL, D3DCLEAR_TARGET, frame, 0, 0));

        int64_t gpu_ns = varied_ns(load.gpu, load.hz);
        drawing_ns += frame > WARM_UP_FRAMES ? gpu_ns : 0;
        burden_gpu(rig.device, gpu_ns);
        REQUIRE_OK(IDirect3DDevice9Ex_Present(rig.device, NULL, NULL, NULL, NULL));
    }
    sleep_ms(500);

    struct simdisplay_flip first = flip_of(&rig, WARM_UP_FRAMES), last = first;
    uint64_t usual_stay = first.refresh - flip_of(&rig, WARM_UP_FRAMES - 1).refresh;
    for (UINT frame = WARM_UP_FRAMES + 1; frame <= frames; frame++) {
        struct simdisplay_flip flip = flip_of(&rig, frame);

        REQUIRE(flip.refresh);
        result.age += (double)(flip.time_ns - began_ns[frame] - load.latency_ns) * load.hz / 1e9 / judged;
        result.uneven += flip.refresh - last.refresh != usual_stay;
        last = flip;
    }
    result.missed = 1 - judged / (double)(last.refresh - first.refresh);
    result.rate = judged * 1e9 / (double)(last.time_ns - first.time_ns);
    result.gpu_busy = (double)drawing_ns / (double)(last.time_ns - first.time_ns);
    test_clean_up();
    return result;
}

/* Runs each load that is light enough for every refresh. The short run takes every third. */
static void for_each_light_load(const char *name, void (*judge)(struct measurement))
{
    for (int row = 0; row < 12; row++) {
        double share = 0.3 + 0.2 * (row / 2 % 3);
        struct load load = {row < 6 ? 60 : 144, share / 3, share * 2 / 3, row % 2 ? WESTON_LATENCY_NS : NS_PER_MS / 2};

        if (!is_full() && row != 0 && row != 5 && row != 10)
            continue;
        test_context("row %d", row);

        struct measurement result = run_game(load);
        test_note("| %s | %.0f | %.0f%% | %.1f ms | %.2f | %.2f%% |", name, load.hz, share * 100, load.latency_ns / 1e6,
                  result.age, result.missed * 100);
        judge(result);
    }
}

static void judge_default(struct measurement result)
{
    CHECK(result.age <= 3 && result.missed < 0.01);
}

static void judge_low_latency(struct measurement result)
{
    CHECK(result.age <= 1.2 && result.missed < 0.01);
}

static void judge_nothing(struct measurement result)
{
}

/* For tools/pacing, which sets another d3d9.dll's figures beside ours. */
CHILD_TEST(latency_of_a_peer)
{
    is_peer = true;
    simdisplay_adopt(GetModuleHandleA("d3d9.dll"));
    for_each_light_load("DXVK 2.6, in real time", judge_nothing);
}

CHILD_TEST(frames_are_fresh)
{
    for_each_light_load("low_latency", judge_low_latency);
}

TEST(pacing_latency_is_three_refreshes_by_default_and_about_one_with_low_latency)
{
    test_note("| Setting | Hz | A frame's work | Compositor | Periods from its start to the screen, beyond the "
              "compositor's | Refreshes missed |");
    for_each_light_load("default", judge_default);
    CHECK_EQ(test_run_child("frames_are_fresh", "FLIP9_LOW_LATENCY=on", NULL), 0);
}

CHILD_TEST(a_game_that_is_bound_by_its_gpu_keeps_it_busy)
{
    for (int row = 0; row < 4; row++) {
        struct load load = {60, row < 2 ? 0.3 : 1.2, 1.8, NS_PER_MS / 2, .is_immediate = row % 2};
        struct measurement result = run_game(load);

        test_note("| %s | %.1f | %.1f%% | %.2f |", load.is_immediate ? "off" : "on", load.cpu, 100 * result.gpu_busy,
                  result.age);
        CHECK(result.gpu_busy > 0.97);
        /* Without the setting, three frames would be queued behind this one. */
        CHECK(result.age < load.cpu + 2 * load.gpu);
    }
}

TEST(pacing_latency_costs_a_game_that_is_bound_by_its_gpu_under_3_percent)
{
    test_note("| Vsync | CPU time in periods, beside 1.8 of GPU | Frame rate, of what the GPU can do | Periods from "
              "start to screen |");
    CHECK_EQ(test_run_child("a_game_that_is_bound_by_its_gpu_keeps_it_busy", "FLIP9_LOW_LATENCY=on", NULL), 0);
}

CHILD_TEST(a_light_game_stays_just_under_a_variable_rate)
{
    struct measurement result = run_game((struct load){144, 0.1, 0.2, NS_PER_MS / 2, .is_variable = true});

    CHECK(result.rate > 0.93 * 144 && result.rate < 0.99 * 144);
    CHECK(result.age < 0.6);
}

TEST(low_latency_holds_a_game_just_under_a_variable_displays_highest_rate)
{
    CHECK_EQ(test_run_child("a_light_game_stays_just_under_a_variable_rate", "FLIP9_LOW_LATENCY=on", NULL), 0);
}

/* The frames end on both sides of a refresh, so a limiter that only slept would show them unevenly. */
CHILD_TEST(a_limited_game_has_an_even_cadence)
{
    struct measurement result = run_game((struct load){60 / 1.001, 0.4, 0.6, NS_PER_MS / 2});

    CHECK_EQ(result.uneven, 0);
    CHECK_NEAR(result.rate, 30 / 1.001, 0.01);
}

TEST(a_frame_limit_at_a_divisor_of_the_refresh_rate_gives_an_even_cadence)
{
    CHECK_EQ(test_run_child("a_limited_game_has_an_even_cadence", "FLIP9_FRAME_LIMIT=30", NULL), 0);
    CHECK_EQ(test_run_child("a_limited_game_has_an_even_cadence", "FLIP9_FRAME_LIMIT=30", "FLIP9_LOW_LATENCY=on", NULL),
             0);
}
