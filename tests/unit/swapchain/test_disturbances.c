/* A player on a display that keeps changing, judged by the display's record alone. The picture never freezes, and two
 * seconds after each disturbance the frames are on target again.
 *
 * SEEDS in the environment gives the number of random displays. The totals are printed as rows of a table. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>

#define RECOVERY_NS (2 * NS_PER_SECOND)
#define JUDGED_NS (9 * NS_PER_SECOND)

/* A picture that stays longer than this while the window can be seen has frozen. A film's stays for 42 ms. */
#define FREEZE_NS (250 * NS_PER_MS)

enum {
    DISTURBANCES = 6,
    QUEUE_LENGTH = 9,
    MAX_FRAMES = 1024,
};

enum refresh_kind {
    FIXED,
    DECLARED_VARIABLE,
    UNDECLARED_VARIABLE,
    REFRESH_KINDS,
};

struct player {
    struct bench *bench;
    bool by_targets;
    int64_t frame_ns, next_ns; /* By targets: when the next frame is due. */
    uint32_t gaps[2];          /* By intervals: the refreshes between frames, in turn. */

    /* The frames since the last disturbance. */
    struct {
        uint64_t id;
        int64_t target_ns;
        uint32_t gap;
    } frames[MAX_FRAMES];
    uint32_t count;
};

struct tally {
    uint64_t disturbances, recovered, frames, on_target;
    int64_t longest_stay_ns;
};

static void present_frame(struct player *player)
{
    struct bench *bench = player->bench;
    uint32_t index = player->count++ % MAX_FRAMES, gap = player->gaps[index % 2];

    if (!player->by_targets) {
        for (uint32_t i = 1; i < gap; i++)
            bench_present(bench, FLIP_REPEAT);
    }
    /* A player does not draw frames whose time has passed. */
    while (player->next_ns < bench->now_ns)
        player->next_ns += player->frame_ns;
    player->frames[index].id = bench_present_at(bench, player->by_targets ? player->next_ns : 0);
    player->frames[index].target_ns = player->next_ns;
    player->frames[index].gap = gap;
    player->next_ns += player->frame_ns;
}

static void play_for(struct player *player, int64_t duration_ns)
{
    for (int64_t end_ns = player->bench->now_ns + duration_ns; player->bench->now_ns < end_ns;)
        present_frame(player);
}

static int64_t shown_ns(const struct player *player, uint32_t index)
{
    return player->bench->pictures[player->frames[index].id % BENCH_HISTORY].time_ns;
}

/* A timed frame is on target at the first refresh at or after its time. Late wake-ups hide where a refresh begins, so
 * on that source a target just beside a refresh may fall on either side of it. A variable rate has no refresh to hit,
 * so there it is on target within about a shortest period. */
static bool is_on_target(const struct player *player, uint32_t index)
{
    const struct bench_setup *setup = &player->bench->setup;
    int64_t period_ns = bench_period_ns(player->bench), late_ns, doubt_ns = 1;

    if (!shown_ns(player, index))
        return false;
    if (!player->by_targets) {
        late_ns = shown_ns(player, index) - shown_ns(player, index - 1) - player->frames[index].gap * period_ns;
        return llabs(late_ns) < period_ns / 2;
    }
    if (setup->variable)
        doubt_ns = period_ns / 4;
    else if (setup->source == SOURCE_PRESENT_WAIT)
        doubt_ns = setup->wake_delay_ns / 4 + 50 * NS_PER_US;
    late_ns = shown_ns(player, index) - player->frames[index].target_ns;
    return late_ns > -doubt_ns && late_ns < period_ns + doubt_ns;
}

/* Plays on from a disturbance that has just ended. */
static void judge_recovery(struct player *player, uint64_t seed, const char *disturbance, struct tally *tally)
{
    int64_t start_ns = player->bench->now_ns, last_ns = 0;
    uint32_t judged = 0, on_target = 0;

    player->count = 0;
    play_for(player, RECOVERY_NS + JUDGED_NS);
    assert_true(player->count < MAX_FRAMES);
    for (uint32_t i = 1; i + QUEUE_LENGTH < player->count; i++) {
        int64_t time_ns = shown_ns(player, i);

        if (MAX(time_ns, last_ns) >= start_ns + RECOVERY_NS) {
            judged++;
            on_target += is_on_target(player, i);
        }
        if (time_ns && last_ns)
            tally->longest_stay_ns = MAX(tally->longest_stay_ns, time_ns - last_ns);
        last_ns = MAX(last_ns, time_ns);
    }
    assert_true(player->bench->now_ns - last_ns < NS_PER_SECOND);
    tally->disturbances++;
    tally->frames += judged;
    tally->on_target += on_target;
    if (on_target * 100 >= judged * 99)
        tally->recovered++;
    else
        print_message("seed %llu, after %s: %u of %u on target\n", (unsigned long long)seed, disturbance, on_target,
                      judged);
}

static int64_t random_latency_ns(struct bench *bench)
{
    return (int64_t)bench_random(bench, 3 * (uint64_t)bench_period_ns(bench));
}

/* From a tenth of a second to ten minutes, and mostly short. */
static int64_t random_absence_ns(struct bench *bench)
{
    return 600 * NS_PER_SECOND >> bench_random(bench, 13);
}

static const char *disturb(struct player *player)
{
    struct bench *bench = player->bench;

    switch (bench_random(bench, 6)) {
    case 0:
        bench->hidden = true;
        play_for(player, random_absence_ns(bench));
        bench->hidden = false;
        return "a hidden window";
    case 1:
        /* As under Xwayland. */
        for (int64_t end_ns = bench->now_ns + random_absence_ns(bench); bench->now_ns < end_ns;) {
            bench->stall = NS_PER_SECOND / bench_period_ns(bench);
            present_frame(player);
        }
        bench->stall = 0;
        bench_sleep(bench, bench->scanouts[bench->serial % BENCH_HISTORY].time_ns - bench->now_ns);
        return "a hidden window that shows a frame a second";
    case 2:
        bench_shift_phase(bench, (int64_t)bench_random(bench, (uint64_t)bench_period_ns(bench)));
        return "a jump of the phase";
    case 3:
        bench->setup.wake_delay_ns = (int64_t)bench_random(bench, (uint64_t)bench_period_ns(bench) / 3);
        return "a change in the reports' delay";
    default:
        bench->setup.latency_ns = random_latency_ns(bench);
        return "a change of latency";
    }
}

static void start_player(struct player *player, uint64_t seed)
{
    static const double displays[] = {48, 50, 60000.0 / 1001, 60, 74.97, 100, 120, 143.856, 144, 164.8, 240, 360};
    static const double clips[] = {24000.0 / 1001, 25, 30, 50, 60000.0 / 1001};
    double hertz = displays[seed / 18 % ARRAY_COUNT(displays)], clip_hertz;
    struct bench *bench = bench_start((struct bench_setup){
        .seed = seed,
        .source = SOURCE_PRESENT_WAIT + seed % 3,
        .ignores_targets = seed % 3 == 1,
        .variable = seed / 3 % REFRESH_KINDS != FIXED,
        .undeclared = seed / 3 % REFRESH_KINDS == UNDECLARED_VARIABLE,
        .hertz = hertz,
        .mode_hertz = (uint32_t)(hertz + 0.5),
        .capacity = QUEUE_LENGTH,
        .sleep_delay_ns = 200 * NS_PER_US,
    });

    do
        clip_hertz = clips[bench_random(bench, ARRAY_COUNT(clips))];
    while (clip_hertz > hertz);
    bench->setup.latency_ns = random_latency_ns(bench);
    bench->setup.wake_delay_ns = (int64_t)bench_random(bench, (uint64_t)bench_period_ns(bench) / 3);
    *player = (struct player){
        .bench = bench,
        .by_targets = seed / 9 % 2 == 0,
        .frame_ns = (int64_t)(1e9 / clip_hertz),
        .next_ns = bench->now_ns + 100 * NS_PER_MS,
        .gaps = {(uint32_t)(hertz / clip_hertz), (uint32_t)(hertz / clip_hertz + 0.6)},
    };
}

static void after_any_disturbance_frames_are_on_target_again_and_the_picture_never_freezes(void **state)
{
    static const char *const names[] = {"fixed", "variable, declared", "variable, not declared"};
    static struct player player;
    const char *seeds = getenv("SEEDS"), *first = getenv("SEED");
    uint64_t first_seed = first ? strtoull(first, NULL, 10) : 0, count = seeds ? strtoull(seeds, NULL, 10) : 216;
    struct tally tallies[REFRESH_KINDS] = {0};

    for (uint64_t seed = first_seed; seed < first_seed + count; seed++) {
        struct tally *tally = &tallies[seed / 3 % REFRESH_KINDS];

        start_player(&player, seed);
        judge_recovery(&player, seed, "the start", tally);
        for (int i = 0; i < DISTURBANCES; i++)
            judge_recovery(&player, seed, disturb(&player), tally);
    }
    printf("| Refresh rate | Disturbances with 99%% on target from 2 s on | Frames on target | Longest picture |\n");
    for (int kind = 0; kind < REFRESH_KINDS; kind++) {
        const struct tally *tally = &tallies[kind];

        printf("| %s | %llu of %llu | %llu of %llu | %d ms |\n", names[kind], (unsigned long long)tally->recovered,
               (unsigned long long)tally->disturbances, (unsigned long long)tally->on_target,
               (unsigned long long)tally->frames, (int)(tally->longest_stay_ns / NS_PER_MS));
    }
    for (int kind = 0; kind < REFRESH_KINDS; kind++) {
        assert_int_equal(tallies[kind].recovered, tallies[kind].disturbances);
        assert_true(tallies[kind].longest_stay_ns < FREEZE_NS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_any_disturbance_frames_are_on_target_again_and_the_picture_never_freezes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
