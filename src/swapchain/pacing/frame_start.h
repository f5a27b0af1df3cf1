/* When a game may begin its next frame, which is when Present returns. Pure, and not thread-safe.
 *
 * A frame that begins sooner than it must only waits in the queue, and shows input that is older. */
#pragma once

#include "base/util.h"

struct pacer;

struct frame_start {
    int64_t began_ns;   /* The frame that the game is working on began then, */
    int64_t aim_ns;     /* and is meant to appear then; 0 if it aims at no refresh. */
    int64_t refused_ns; /* Its present has waited for a place since then; 0 if it has not. */
    int64_t limit_ns;   /* Under a frame limit, when the next one may begin. */

    /* How long before its refresh a frame should be complete. No driver tells that, so the margin shrinks until a
     * frame misses, and then stays above `least_margin_ns` for a long while. 0 until it is first needed. */
    int64_t margin_ns, least_margin_ns;
    uint32_t hits;

    /* The newest picture whose fate is known: its count, and when it appeared. */
    uint64_t judged;
    int64_t judged_shown_ns;
};

/* How many refreshes a frame lasts under the frame limit, if that is a whole number; else 0. */
uint32_t frame_limit_refreshes(const struct pacer *pacer);

/* Take note of a present that has to wait for a place, and of one with a picture that was queued. */
void frame_start_note_refusal(struct pacer *pacer, int64_t now_ns);
void frame_start_note_present(struct pacer *pacer, uint64_t id, int64_t now_ns);

struct frame_plan {
    int64_t start_ns; /* NEVER_NS until the GPU has come further. */
    int64_t aim_ns;
};

/* For the frame after the last present, which had `interval`. The answer sharpens as the GPU goes on. */
struct frame_plan frame_start_plan(struct pacer *pacer, uint32_t interval);

/* The game goes on now. */
void frame_start_begin(struct pacer *pacer, struct frame_plan plan, int64_t now_ns);
