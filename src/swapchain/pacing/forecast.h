/* When a present would reach the screen: the display's clock, and the latency of the way there.
 * Pure, and not thread-safe.
 *
 * A frame appears at the first refresh that is at least `latency_ns` after its hand-over. No driver tells that latency.
 * It is learnt from the frames that come a refresh late or early, and it can always rise or fall again. */
#pragma once

#include "presentstats/display_clock.h"
#include "presentstats/variable_refresh.h"

struct forecast {
    struct display_clock *clock;

    /* What the driver is like. */
    bool has_no_reports; /* With no timing source nothing can contradict the clock, so it counts as right. */
    bool flips_at_once;  /* The present mode does not wait for a refresh. */

    int64_t latency_ns;

    /* At a fixed rate: the last frame that missed its refresh. */
    int miss_direction; /* 1 if it was late, -1 if it was early, and 0 if there was none lately. */
    int64_t miss_travel_ns;
    uint32_t hits_since_miss;

    /* At a variable rate: the quickest of the last few frames. */
    int64_t quickest_travel_ns;
    uint32_t travel_count;

    /* Evidence on whether the rate is variable: all flips, and those that did not stand in line. */
    struct flip_history flips, free_flips;
};

/* The way of one present to the screen. */
struct journey {
    int64_t handed_ns;
    int64_t overslept_ns;          /* By how much that was later than planned, through no fault of the application's. */
    int64_t shown_ns, reported_ns; /* Its flip by the clock, and by the timing source. */
    int64_t target_ns;             /* What the driver was given, or 0. */
    int64_t previous_handed_ns, previous_shown_ns; /* Of the present before it. */
    bool is_exact;                                 /* The timing source gave the display's own time. */
    bool was_rendered;                             /* Its picture was complete at the hand-over. */
};

/* Forgets what was learnt, for another display. */
void forecast_reset(struct forecast *forecast, int64_t latency_ns);

/* Whether flips happen at the clock's refreshes, and at no other time. */
bool forecast_is_on_grid(const struct forecast *forecast);

/* The first moment from `time_ns` on at which a flip can happen. */
int64_t forecast_next_flip_ns(const struct forecast *forecast, int64_t time_ns);

/* The moment that is `refreshes` after the flip at `flip_ns`. */
int64_t forecast_after_ns(const struct forecast *forecast, int64_t flip_ns, int64_t refreshes);

/* When a frame that is handed over at `handed_ns` appears, if nothing is in its way. */
int64_t forecast_arrival_ns(const struct forecast *forecast, int64_t handed_ns);

/* How long before its refresh a frame is best handed over: far from both missing it and making the one before. */
int64_t forecast_lead_ns(const struct forecast *forecast);

/* The whole refreshes in that lead: how many earlier frames are still on their way at a punctual hand-over. */
uint32_t forecast_frames_under_way(const struct forecast *forecast);

void forecast_learn(struct forecast *forecast, const struct journey *journey);
