/* Presenting while the GPU takes its time, on one queue and on two. The display's record is the judge. */
#include "rig.h"

static const char *const queue_names[] = {"one queue", "two graphics queues", "graphics and compute"};

/* Draws for so long, with the coming id as the picture. */
static void draw_frame(const struct rig *rig, int64_t duration_ns)
{
    fill(rig, last_id(rig) + 1);
    burden_gpu(rig->device, duration_ns);
}

static uint64_t second_queue_presents(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.second_queue_presents;
}

/* Queues 8 frames of a film at once. Returns how many the GPU could draw in time, and in `shown` how many of those
 * appeared in time. */
static UINT play_batch(const struct rig *rig, UINT *shown)
{
    const int64_t period_ns = (int64_t)timing_of(rig).RefreshPeriodPs / 1000;
    int64_t drawn_ns = simdisplay_now_ns(), targets_ns[8];
    bool is_in_time[ARRAY_COUNT(targets_ns)];
    UINT first = last_id(rig) + 1, count = 0;

    for (UINT i = 0; i < ARRAY_COUNT(targets_ns); i++) {
        int64_t cost_ns = (15 + random_below(31)) * NS_PER_MS;
        FLIP9_PRESENT present = {sizeof(present)};

        targets_ns[i] = time_in_refreshes(rig, (int)(2 + i * 5 / 2) + 0.5);
        drawn_ns += cost_ns;
        /* The refresh is half a period after the target, and the display wants a frame a little before that. */
        is_in_time[i] = drawn_ns < targets_ns[i] + period_ns / 2 - NS_PER_MS;
        present.TargetQPCTime = clock_qpc_from_ns(targets_ns[i]);
        draw_frame(rig, cost_ns);
        REQUIRE_OK(IFlip9SwapChain_Present(rig->timed, &present, NULL));
    }
    drain(rig);
    for (UINT i = 0; i < ARRAY_COUNT(targets_ns); i++) {
        count += is_in_time[i];
        *shown += is_in_time[i] && flip_of(rig, first + i).refresh == simdisplay_refresh_at(targets_ns[i]) + 1;
    }
    return count;
}

TEST(pacing_queues_a_timed_frame_that_is_drawn_in_time_is_shown_in_time_beside_a_second_queue)
{
    test_note("| Queues | Source | Of 8 queued frames of 15 to 45 ms, those drawn in time that were shown in time |");
    for (enum simdisplay_queues queues = SIMDISPLAY_ONE_QUEUE; queues <= SIMDISPLAY_GRAPHICS_AND_COMPUTE; queues++) {
        for (enum driver driver = DRIVER_PRESENT_TIMING; driver <= DRIVER_PRESENT_WAIT; driver += 2) {
            uint64_t presents_before = second_queue_presents();
            UINT drawn = 0, shown = 0;

            test_context("%s, %s", queue_names[queues], driver_name(driver));
            use_display(slow_config(driver, 60, queues));

            struct rig rig = open_rig(flip_parameters(8));
            settle(&rig);
            for (int batch = is_full() ? 100 : 6; batch > 0; batch--)
                drawn += play_batch(&rig, &shown);
            test_note("| %s | %s | %u of %u |", queue_names[queues], driver_name(driver), shown, drawn);
            CHECK_EQ(second_queue_presents() > presents_before, queues != SIMDISPLAY_ONE_QUEUE);
            CHECK(drawn > 0 && (shown == drawn || queues == SIMDISPLAY_ONE_QUEUE));
            test_clean_up();
        }
    }
}

struct game {
    UINT interval, frame_latency;
    bool fullscreen, flips;
};

struct outcome {
    UINT frames, shown;
    int64_t drawing_ns, elapsed_ns;
};

/* Each frame takes from just over one refresh to four. */
static void run_game(struct game game, struct outcome *outcome)
{
    D3DPRESENT_PARAMETERS parameters = game.fullscreen ? fullscreen_parameters(640, 480) : flip_parameters(2);
    const UINT frames = is_full() ? 80 : 12;

    parameters.SwapEffect = game.flips ? D3DSWAPEFFECT_FLIPEX : D3DSWAPEFFECT_DISCARD;
    parameters.PresentationInterval = game.interval ? 1u << (game.interval - 1) : D3DPRESENT_INTERVAL_IMMEDIATE;

    struct rig rig = open_rig(parameters);
    CHECK_OK(IDirect3DDevice9Ex_SetMaximumFrameLatency(rig.device, game.frame_latency));

    int64_t start_ns = simdisplay_now_ns();
    for (UINT i = 0; i < frames; i++) {
        int64_t cost_ns = (17 + random_below(50)) * NS_PER_MS;

        draw_frame(&rig, cost_ns);
        outcome->drawing_ns += cost_ns;
        REQUIRE_OK(IDirect3DSwapChain9Ex_Present(rig.chain, NULL, NULL, NULL, NULL, 0));
        CHECK(timing_of(&rig).QueueDepth <= timing_of(&rig).QueueCapacity);
    }
    drain(&rig);
    sleep_ms(300);
    outcome->elapsed_ns += flip_of(&rig, frames).time_ns - start_ns;
    outcome->frames += frames;
    for (UINT id = 1; id <= frames; id++)
        outcome->shown += CHECK(was_shown(&rig, id));
}

TEST(pacing_bound_every_frame_that_took_over_a_refresh_to_draw_is_shown)
{
    static const enum driver drivers[] = {DRIVER_PRESENT_WAIT, DRIVER_PRESENT_TIMING, DRIVER_FIFO_ONLY};
    UINT row = 0;

    test_note("| Queues | Interval | Frames shown, at frame latencies 1 to 3, windowed and fullscreen | GPU busy |");
    for (enum simdisplay_queues queues = SIMDISPLAY_ONE_QUEUE; queues <= SIMDISPLAY_GRAPHICS_AND_COMPUTE; queues++) {
        for (UINT interval = 0; interval <= 4; interval++) {
            struct outcome outcome = {0};

            /* The short run takes a few of the 12 kinds of chain for each row, in turn. */
            for (UINT kind = 0; kind < 12; kind++, row++) {
                struct game game = {interval, 1 + kind % 3, kind / 3 % 2, kind / 6};
                enum driver driver = drivers[row / 7 % ARRAY_COUNT(drivers)];

                if (!is_full() && row % (interval ? 11 : 5))
                    continue;
                test_context("%s, %s, interval %u, frame latency %u, %s, %s", queue_names[queues], driver_name(driver),
                             interval, game.frame_latency, game.fullscreen ? "fullscreen" : "windowed",
                             game.flips ? "FLIPEX" : "DISCARD");
                use_display(slow_config(driver, 60, queues));
                run_game(game, &outcome);
                test_clean_up();
            }
            test_note("| %s | %u | %u of %u | %.0f%% |", queue_names[queues], interval, outcome.shown, outcome.frames,
                      100.0 * (double)outcome.drawing_ns / (double)outcome.elapsed_ns);
        }
    }
}

TEST(a_compute_queue_scales_the_picture_and_keeps_its_channels)
{
    D3DPRESENT_PARAMETERS parameters;

    use_display(slow_config(DRIVER_PRESENT_WAIT, 60, SIMDISPLAY_GRAPHICS_AND_COMPUTE));
    parameters = flip_parameters(2);
    parameters.BackBufferWidth = parameters.BackBufferHeight = 7;

    struct rig rig = open_rig(parameters);
    show_color(&rig, 0x123456);
    drain(&rig);
    CHECK(was_shown(&rig, 0x123456));
}
