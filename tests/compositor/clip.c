/* Plays a clip of plain colours, as a video player would, for judge.py.
 *
 *     clip targets|intervals FRAMES_A_SECOND SECONDS
 *
 * Frame n is filled with the colour n, from 1. When it is over the program prints what it asked for, and what it was
 * told, in lines of these kinds:
 *
 *     source NUMBER                  flip9's timing source
 *     frame N WISH                   its target in nanoseconds, or its refresh counted from the first frame's
 *     sample N REFRESH NANOSECONDS   the present statistics that named frame N */
#include "screen.h"

#include "base/util.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    PREROLL_REFRESHES = 8,
    LONGEST_RECOVERY = 60,
    MAX_PRESENTS = 1 << 16,
};

/* The quarter keeps 3:2 pulldown off the boundaries of refreshes. */
#define PHASE 0.25

/* Frame 0 is black, and is no part of the clip. */
static struct {
    uint32_t id;
    int64_t wish;
    struct screen_sample sample;
} frames[MAX_PRESENTS];
static uint32_t frame_of_id[MAX_PRESENTS], last_id;

static struct screen_sample take_sample(void)
{
    struct screen_sample sample = screen_sample();

    frames[frame_of_id[sample.id % MAX_PRESENTS]].sample = sample;
    return sample;
}

static void present(struct screen_present request)
{
    last_id = screen_present(request);
    if (!request.repeats) {
        frames[request.color].id = last_id;
        frame_of_id[last_id % MAX_PRESENTS] = request.color;
    }
}

/* Each frame aims at the middle of the refresh before the one that its time falls in. */
static void play_by_targets(double rate, uint32_t count)
{
    struct screen_timing timing = screen_timing();
    double start_ns = (double)timing.refresh_ns + (PREROLL_REFRESHES + PHASE) * timing.period_ns;

    for (uint32_t frame = 1; frame <= count; frame++) {
        double due_ns = start_ns + (frame - 1) / rate * 1e9, refreshes;

        if (frame > SCREEN_BUFFERS + 1)
            screen_wait(frames[frame - SCREEN_BUFFERS - 1].id);
        take_sample();
        timing = screen_timing();
        refreshes = floor((due_ns - (double)timing.refresh_ns) / timing.period_ns) - 0.5;
        frames[frame].wish = MAX(frames[frame - 1].wish, timing.refresh_ns + llround(refreshes * timing.period_ns));
        present((struct screen_present){frame, .target_ns = frames[frame].wish});
    }
}

/* One present for each refresh, with the recovery that Microsoft describes. */
static void play_by_intervals(double rate, uint32_t count)
{
    double refreshes_per_frame = 1e9 / screen_timing().period_ns / rate;
    uint32_t offset = 0, to_force = 0, judge_from = 0;

    for (uint32_t frame = 1, slot = 0; frame <= count; frame++) {
        frames[frame].wish = slot;
        for (bool repeats = false; slot < floor(frame * refreshes_per_frame + PHASE); slot++, repeats = true) {
            present((struct screen_present){frame, repeats, to_force > 0});
            to_force -= to_force > 0;

            struct screen_sample sample = take_sample();
            int32_t late = (int32_t)(sample.refresh - sample.id - offset);
            if (sample.id < MAX(judge_from, frames[1].id) || !late)
                continue;
            if (!judge_from || late < 0 || late > LONGEST_RECOVERY)
                offset += (uint32_t)late;
            else
                to_force = (uint32_t)late;
            judge_from = last_id + to_force + 1;
        }
    }
}

int main(int argc, char **argv)
{
    double rate = argc == 4 ? strtod(argv[2], NULL) : 0, seconds = argc == 4 ? strtod(argv[3], NULL) : 0;
    uint32_t count = (uint32_t)(rate * seconds);

    if (rate < 1 || rate > 240 || seconds < 1 || seconds * 240 >= MAX_PRESENTS) {
        fprintf(stderr, "Usage: clip targets|intervals FRAMES_A_SECOND SECONDS\n");
        return 2;
    }
    screen_open();
    /* As a player shows its first picture, and only then starts its clock. */
    present((struct screen_present){0});
    screen_wait(last_id);
    (strcmp(argv[1], "targets") ? play_by_intervals : play_by_targets)(rate, count);
    screen_wait(last_id);
    take_sample();

    printf("source %u\n", screen_timing().source);
    for (uint32_t frame = 1; frame <= count; frame++) {
        const struct screen_sample *sample = &frames[frame].sample;

        if (frames[frame].id)
            printf("frame %u %" PRId64 "\n", frame, frames[frame].wish);
        if (sample->id)
            printf("sample %u %u %" PRId64 "\n", frame, sample->refresh, sample->time_ns);
    }
    screen_close();
    return 0;
}
