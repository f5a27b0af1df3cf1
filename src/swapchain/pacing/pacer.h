/* The scheduling policy of one swap chain: when each present goes to the driver, and what became of it.
 *
 * It is pure: time is an argument, and the driver is a step to carry out and its outcome. Not thread-safe.
 *
 *     pacer_push -> queue -> pacer_next_step -> flights -> pacer_finish_step -> log
 *
 * A frame that FIFO has cannot be taken back, so it normally stays in the queue until half a period before its
 * refresh. The exception is "feeding": where only flips on consecutive refreshes reveal the period, the driver's
 * queue is kept full, if need be with the picture that is on screen. */
#pragma once

#include "swapchain/pacing/flights.h"

struct pacer_policy {
    uint32_t capacity; /* Presents that may wait to be shown: from 1 to PACER_MAX_CAPACITY. */
    enum flip_mode mode;
    bool cancellable; /* Otherwise frames go to the driver as early as is safe, which suits a busy GPU. */
};

enum {
    PACER_MAX_CAPACITY = 31,
};

/* Whether FIFO holds presents back. It matters only with SOURCE_ESTIMATE. */
enum throttling {
    THROTTLING_UNKNOWN,
    THROTTLING_NONE,
    THROTTLING_SEEN,
};

struct pacer {
    struct pacer_policy policy;
    struct display_facts facts;
    struct display_clock clock;
    struct flip_log log;
    struct flip_queue queue;
    struct flights flights;

    uint64_t rendered; /* The driver's count of finished work. */
    uint64_t serial;   /* Of the last present that the driver got. */
    struct picture *on_screen;
    bool wants_repaint, wants_acquire;

    bool has_facts;                          /* The driver has answered since the last restart. */
    bool is_unseen;                          /* The last frame had nowhere to go. */
    bool has_image;                          /* FLIP_ACQUIRE is behind us. */
    int64_t busy_since_ns, acquire_after_ns; /* The first is 0 unless the driver is out of images. */

    enum throttling throttling;
    uint32_t trial_presents;
    int64_t trial_start_ns;

    /* Reports are late while this is above 0: frames then go on without them. */
    uint32_t prompt_reports_needed;
    int64_t collected_ns;
};

/* Of `facts`, the ground, the period and the source count. The pacer must not move afterwards. */
void pacer_init(struct pacer *pacer, const struct pacer_policy *policy, const struct display_facts *facts,
                int64_t now_ns);

/* Cancels every present, and lets go of every picture. */
void pacer_clear(struct pacer *pacer);

/* Clears, and starts a new sequence of statistics: the display's mode has changed. */
void pacer_restart(struct pacer *pacer, const struct display_facts *facts, int64_t now_ns);

/* ---- The application's side ---- */

bool pacer_has_room(struct pacer *pacer, const struct flip *flip, int64_t now_ns);

/* There must be room. Unless the flip is a repeat, flip_queue_deliver must follow with the id returned. */
uint64_t pacer_push(struct pacer *pacer, const struct flip *flip, int64_t now_ns);

/* Presents that are not known to have been shown. */
uint32_t pacer_depth(struct pacer *pacer);

/* The log has every id up to this one. */
uint64_t pacer_settled_id(struct pacer *pacer);

/* Learns that pictures up to `rendered` are complete, and drops the flips that have become needless. */
void pacer_prune(struct pacer *pacer, uint64_t rendered);

/* ---- The driver's side ---- */

/* When the next hand-over is due, or NEVER_NS. */
int64_t pacer_handover_ns(struct pacer *pacer, int64_t now_ns);

/* Unless it is FLIP_SLEEP, the step must be finished before the next is asked for. */
struct flip_step pacer_next_step(struct pacer *pacer, int64_t now_ns);
void pacer_finish_step(struct pacer *pacer, const struct flip_step *step, const struct flip_outcome *outcome,
                       int64_t now_ns);
