/* Cadence and glitch recovery for a player that makes one present for each refresh: a new frame, or a repeat with
 * DONOTFLIP. The clip's refreshes are numbered from 0, and called slots. No clock and no Direct3D is used here. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    SCHEDULE_MAX_RECOVERY = 60, /* Refreshes. Later than this, the player jumps ahead. */
    SCHEDULE_MAX_PENDING = 128, /* Above a recovery's presents plus the longest queue. */
};

/* Frame n starts at refresh floor(n * display rate / clip rate + this). With 0, every second frame of 3:2 pulldown
 * would lie on a boundary, and the noise in the measured rate would decide its side. */
#define SCHEDULE_PHASE 0.25

/* Every frame is either shown or dropped. The late ones are among the shown. */
struct play_counts {
    uint64_t shown, dropped, late;
};

struct schedule_step {
    bool repeat;   /* D3DPRESENT_DONOTFLIP */
    bool catch_up; /* D3DPRESENT_FORCEIMMEDIATE */
};

/* D3DPRESENTSTATS, with its time in seconds. */
struct schedule_sample {
    uint32_t id, refresh, sync_refresh;
    double sync_seconds;
};

struct schedule_present {
    uint32_t id, slot;
    struct schedule_step step;
    bool replaced;
};

struct schedule {
    double clip_hz, display_hz;
    struct play_counts counts;

    /* Cadence. */
    double phase; /* The part of a refresh that the frames so far leave over. */
    uint32_t next_slot, slots_left;
    bool frame_presented;

    /* The presents that the statistics have not passed yet, oldest first. */
    struct schedule_present pending[SCHEDULE_MAX_PENDING];
    uint32_t first_pending, pending_count;

    /* Recovery. */
    bool anchored;
    uint32_t refresh_of_slot_0;
    struct schedule_sample first_sample; /* The display's rate is measured from here. */
    uint32_t lateness;                   /* Of the newest present that was counted. */
    uint32_t catch_ups_left, slots_to_jump;
    uint32_t first_slot_to_judge; /* Earlier ones were queued before the last recovery ended. */
};

/* `display_hz` is a first guess, which the statistics correct. */
void schedule_init(struct schedule *schedule, double clip_hz, double display_hz);

/* Moves on to the clip's next frame. Call schedule_next_step until it is false, which for a dropped frame is at once,
 * and schedule_presented after each step's present. */
void schedule_begin_frame(struct schedule *schedule);
/* In its place where another clock leads: the frame stays for `slots`, and is late by `lateness` refreshes. Such a
 * schedule takes no statistics. */
void schedule_begin_timed_frame(struct schedule *schedule, uint32_t slots, uint32_t lateness);
bool schedule_next_step(const struct schedule *schedule, struct schedule_step *step);
void schedule_presented(struct schedule *schedule, struct schedule_step step, uint32_t id);

/* Takes the newest statistics, which may be the same as before. */
void schedule_observe(struct schedule *schedule, const struct schedule_sample *sample);

/* Counts what is pending and starts a new list: after a pause, after DISJOINT, and at the end. */
void schedule_restart(struct schedule *schedule);
