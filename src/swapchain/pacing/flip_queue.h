/* The presents that the driver does not have yet, and the rules by which one drops another.
 * Pure, and not thread-safe. */
#pragma once

#include "presentstats/flip_log.h"
#include "swapchain/pacing/driver.h"
#include "swapchain/pacing/interlock.h"

enum {
    FLIP_QUEUE_SIZE = 64,
};

enum flip_flag {
    FLIP_REPEAT = 1 << 0,  /* D3DPRESENT_DONOTFLIP: it has no picture. */
    FLIP_REPLACE = 1 << 1, /* D3DPRESENT_FORCEIMMEDIATE */
    FLIP_RESTART = 1 << 2, /* D3DPRESENT_FLIPRESTART */
};

/* One present. */
struct flip {
    uint32_t flags;
    uint32_t interval;   /* Refreshes after the flip before it; 0 for the newest frame at each refresh. */
    int64_t target_ns;   /* If not 0, it takes the place of the interval. */
    int64_t duration_ns; /* The next flip waits this long. */
    uintptr_t window;    /* 0 for the chain's own. */
    struct interlock *interlock;

    /* The queue fills these in. */
    uint64_t id;
    int64_t queued_ns;
    int64_t waiting_since_ns; /* When it was queued, or the first of the flips whose place it took. */
    struct picture *picture;  /* NULL until the renderer delivers it. */
    bool pinned;              /* The driver has seen its picture, so it cannot be dropped. */
    bool was_slow;            /* The GPU took over a refresh to draw it, so no newer frame makes it needless. */
};

struct flip_queue {
    struct flip flips[FLIP_QUEUE_SIZE]; /* Oldest first. */
    uint32_t count;
    uint64_t last_id;
    struct flip_log *log; /* Gets the flips that are dropped. */
    const struct display_clock *clock;
};

/* It is shown only if no newer one is ready by then. */
static inline bool flip_is_immediate(const struct flip *flip)
{
    return flip->interval == 0 && flip->target_ns == 0;
}

/* It takes an id and nothing else. */
static inline bool flip_is_skip(const struct flip *flip)
{
    return (flip->flags & FLIP_REPEAT) && ((flip->flags & FLIP_REPLACE) || flip_is_immediate(flip));
}

static inline bool flip_is_rendered(const struct flip *flip, uint64_t rendered)
{
    return flip->picture && flip->picture->ready <= rendered;
}

/* Whether `flip` would make the queue longer. The first `due` flips are as good as with the driver. */
bool flip_queue_would_grow(const struct flip_queue *queue, const struct flip *flip, uint32_t due);

/* Targets do not decrease. */
bool flip_queue_allows_target(const struct flip_queue *queue, const struct flip *flip);

/* Appends a copy of `flip`, drops those that its flags drop, and returns its id. There must be room. */
uint64_t flip_queue_push(struct flip_queue *queue, const struct flip *flip, uint32_t due, int64_t now_ns);

/* Takes over the reference to `picture`, whether or not its flip is still here. */
void flip_queue_deliver(struct flip_queue *queue, uint64_t id, struct picture *picture);

/* Drops flip `id` and all later ones, except up to one whose interlock is committed. Returns the first, or 0. */
uint64_t flip_queue_cancel(struct flip_queue *queue, uint64_t id);

/* Drops every flip, whatever its interlock says. */
void flip_queue_clear(struct flip_queue *queue);

/* Drops the flips whose interlock was cancelled, and the immediate ones that a newer picture makes needless, given
 * that pictures up to `rendered` are complete. */
void flip_queue_prune(struct flip_queue *queue, uint64_t rendered);

/* For the flip that is about to go, and would appear at `screen_ns`: drops it while the next one is complete and its
 * target has also passed by then. The flip that is first afterwards goes in its place. */
void flip_queue_expire(struct flip_queue *queue, int64_t screen_ns, uint64_t rendered);

/* Takes the first flip out, with its references. False if its interlock was cancelled meanwhile. */
bool flip_queue_pop(struct flip_queue *queue, struct flip *flip);

/* Writes a flip's record, of which the caller has set the fate and the times, and drops the flip's references. */
void flip_retire(struct flip *flip, struct flip_record record, struct flip_log *log, const struct display_clock *clock);
