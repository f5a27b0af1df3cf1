/* The thread that carries out a pacer's steps, and the other threads' way to that pacer. Any thread.
 *
 * Every wait here is one of base/wait.h, so the application's window procedure can run inside it. Each gives up when
 * the driver is blocked, when the process exits, and after a moment under the loader lock. */
#pragma once

#include "swapchain/pacing/pacer.h"

struct presenter;

struct presenter_driver {
    /* On the presenter's thread. `perform` gets a zeroed outcome; `logged` follows new records in the log. */
    void (*perform)(void *context, const struct flip_step *step, struct flip_outcome *outcome);
    void (*logged)(void *context);
    void (*close)(void *context);

    /* On any thread: the count of finished work that a picture's `ready` refers to. */
    uint64_t (*rendered)(void *context);
    void (*wait_rendered)(void *context, uint64_t ready);

    /* On any thread: whether a call to the driver is stuck, or waits for a window that may stay as it is for long. */
    bool (*is_blocked)(void *context);
};

/* NULL when out of memory. The thread starts with the first present. */
struct presenter *presenter_create(const struct presenter_driver *driver, void *context,
                                   const struct pacer_policy *policy, const struct display_facts *facts);

/* Cancels what is queued, ends the thread and closes the driver; a later present starts them again. False if it gave
 * up waiting for the thread: presenter_abandon must follow. */
bool presenter_stop(struct presenter *presenter);

/* Leaves the thread to close the driver when it can, and then to call `on_stopped`, from which on the presenter may be
 * destroyed. That may be at once, or never. It admits no more presents. */
void presenter_abandon(struct presenter *presenter, void (*on_stopped)(void *argument), void *argument);

/* After presenter_stop has succeeded. */
void presenter_destroy(struct presenter *presenter);

/* After presenter_stop has succeeded: the count of finished work starts again, on another device. */
void presenter_forget_rendering(struct presenter *presenter);

void presenter_set_policy(struct presenter *presenter, const struct pacer_policy *policy);

/* Cancels what is queued, and waits briefly for what the driver has. */
void presenter_flush(struct presenter *presenter);

/* After a flush: the display's mode has changed, so a new sequence of statistics starts. */
void presenter_restart(struct presenter *presenter, const struct display_facts *facts);

/* ---- Presenting: one thread at a time, but for the two ways to wait for room ---- */

enum admission {
    ADMIT_YES,
    ADMIT_FULL,       /* The queue is, or the GPU is too many frames behind. */
    ADMIT_BAD_TARGET, /* It is before one that is queued. */
    ADMIT_NO_THREAD,
};

enum admission presenter_admit(struct presenter *presenter, const struct flip *flip);

/* Returns when it is worth asking presenter_admit again. False if it gave up: no room may come for long. */
bool presenter_wait_for_room(struct presenter *presenter, const struct flip *flip);

/* In place of that wait, for a program that may be spinning on a full queue. */
void presenter_poll(struct presenter *presenter);

/* Queues a flip that was admitted, and returns its id. Unless it is a repeat, presenter_deliver must follow. */
uint64_t presenter_push(struct presenter *presenter, const struct flip *flip);

/* In the order of the ids. Takes over the reference to `picture`, which is NULL if there will be none.
 * Where one queue renders and presents, and the GPU is slow, it lets the presents that are due go first. */
void presenter_deliver(struct presenter *presenter, uint64_t id, struct picture *picture);

/* After a present that had a picture and `interval`: returns when the next frame may begin. */
void presenter_wait_to_begin_frame(struct presenter *presenter, uint32_t interval, bool may_wait_for_place);

/* As flip_queue_cancel. */
uint64_t presenter_cancel(struct presenter *presenter, uint64_t id);

/* Drops the flips whose interlock another chain has cancelled. */
void presenter_prune(struct presenter *presenter);

/* Has the picture on screen presented again, unless a new one comes. */
void presenter_repaint(struct presenter *presenter);

/* The application reads the raster or waits for refreshes, whatever its presentation interval. */
void presenter_watch_raster(struct presenter *presenter);

/* Has the driver asked for an image now, whether or not a frame needs one. */
void presenter_acquire(struct presenter *presenter);

/* ---- Asking ---- */

struct presenter_status {
    enum timing_source source;
    int64_t period_ps;
    int64_t now_ns, refresh, refresh_ns; /* The refresh on screen now, and when it began. */
    uint64_t last_id, settled_id;
    uint32_t capacity, depth;
    uint32_t sequence;
    uint64_t wake_ups;
};

struct presenter_status presenter_status(struct presenter *presenter);

/* False, once, at the start of each sequence. */
bool presenter_statistics(struct presenter *presenter, bool count_repeats, struct present_statistics *statistics);

/* As flip_log_read. */
bool presenter_read_log(struct presenter *presenter, uint64_t *next_id, struct flip_record *records, uint32_t *count);

/* Sleeps until the log has present `id`. False at the deadline, or if it gave up. */
bool presenter_wait_for_id(struct presenter *presenter, uint64_t id, int64_t deadline_ns);

/* Sleeps as precisely as the system can. */
void presenter_sleep(struct presenter *presenter, int64_t deadline_ns);
