/* The scheduling policy of one swap chain: when each present goes to the driver, and what became of it.
 *
 * It is pure: time is an argument, and the driver is a step to carry out and its outcome. Not thread-safe.
 *
 *     pacer_push -> queue -> pacer_next_step -> pending -> pacer_finish_step -> log
 *
 * handover.h says when the first flip of the queue goes, and forecast.h when it will then appear. */
#pragma once

#include "swapchain/pacing/frame_start.h"
#include "swapchain/pacing/gpu_progress.h"
#include "swapchain/pacing/pending.h"

struct pacer_policy {
    uint32_t capacity; /* Presents that may wait to be shown: from 1 to PACER_MAX_CAPACITY. */
    enum flip_mode mode;
    bool cancellable; /* Otherwise frames go to the driver as early as is safe, which suits a busy GPU. */

    /* When the next frame may begin: see frame_start.h. */
    bool waits_for_next_place; /* Not before the queue has a place for it. */
    bool low_latency;
    int64_t shortest_frame_ns; /* 0 without a frame limit. */
};

enum {
    PACER_MAX_CAPACITY = GPU_PROGRESS_SIZE - 1,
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
    struct forecast forecast;
    struct gpu_progress gpu;
    struct frame_start frame_start;
    struct flip_log log;
    struct flip_queue queue;
    struct pending_list pending;

    uint64_t serial;    /* Of the last present that the driver got. */
    int64_t planned_ns; /* The time of the hand-over that the last step waited for. */
    bool is_presenting; /* The driver is getting one now. */
    struct picture *on_screen;
    bool wants_repaint, wants_acquire;
    uint32_t echoes_left;   /* How often `on_screen` is yet to be presented again, for a window that shows it late. */
    int64_t echo_ns;        /* When that is next due. */
    bool is_raster_watched; /* The application paces itself by the clock, so the clock must follow the display. */

    bool has_facts;                          /* The driver has answered since the last restart. */
    bool is_unseen;                          /* The last frame had nowhere to go. */
    bool has_image;                          /* FLIP_ACQUIRE is behind us. */
    int64_t busy_since_ns, acquire_after_ns; /* The first is 0 unless the driver is out of images. */

    enum throttling throttling;
    uint32_t trial_presents;
    int64_t trial_start_ns;

    /* Reports are late while this is above 0: frames then go on without them. */
    uint32_t prompt_reports_needed;
    int64_t collected_ns; /* When the driver was last asked for reports. */
};

/* Of `facts`, the display, the period and the source count. The pacer must not move afterwards. */
void pacer_init(struct pacer *pacer, const struct pacer_policy *policy, const struct display_facts *facts,
                int64_t now_ns);

/* Cancels every present, and lets go of every picture. */
void pacer_clear(struct pacer *pacer);

/* Clears, and starts a new sequence of statistics: the display's mode has changed. */
void pacer_restart(struct pacer *pacer, const struct display_facts *facts, int64_t now_ns);

/* ---- The application's side ---- */

/* Whether the queue has a place for `flip`. */
bool pacer_has_room(struct pacer *pacer, const struct flip *flip, int64_t now_ns);

/* Whether the GPU must finish a picture before `flip` may be queued, which keeps the application from running away
 * from it. */
bool pacer_awaits_gpu(const struct pacer *pacer, const struct flip *flip);

/* Neither of those two may forbid it. Unless the flip is a repeat, pacer_deliver must follow with the id returned. */
uint64_t pacer_push(struct pacer *pacer, const struct flip *flip, int64_t now_ns);

/* In the order of the ids. Takes over the reference to `picture`, which is NULL if there will be none. */
void pacer_deliver(struct pacer *pacer, uint64_t id, struct picture *picture, int64_t now_ns);

/* Whether more work for the GPU had better wait for a present. On a queue that renders and presents, a present
 * waits for all the work before it, and a frame that is due would stand behind a slow one. */
bool pacer_should_precede_rendering(struct pacer *pacer, int64_t now_ns);

/* The places in the queue, and how many of them are taken. */
uint32_t pacer_capacity(const struct pacer *pacer);
uint32_t pacer_depth(struct pacer *pacer, int64_t now_ns);

/* The log has every id up to this one. */
uint64_t pacer_settled_id(struct pacer *pacer);

/* Learns that pictures up to `rendered` are complete, and drops the flips that have become needless. */
void pacer_prune(struct pacer *pacer, uint64_t rendered, int64_t now_ns);

/* ---- The driver's side ---- */

/* When the next hand-over is due, or NEVER_NS. */
int64_t pacer_handover_ns(struct pacer *pacer, int64_t now_ns);

/* Unless it is FLIP_SLEEP, the step must be finished before the next is asked for. */
struct flip_step pacer_next_step(struct pacer *pacer, int64_t now_ns);
void pacer_finish_step(struct pacer *pacer, const struct flip_step *step, const struct flip_outcome *outcome,
                       int64_t now_ns);
