/* Lets any thread wake one that has several sources of work. Any thread. A zeroed doorbell is ready for use.
 *
 * The sleeper reads the count, looks for work, and waits only if it found none. A ring in between is not lost. */
#pragma once

#include "base/thread.h"

#include <stdatomic.h>

struct doorbell {
    struct mutex lock;
    struct condition rung;
    atomic_uint ring_count;
};

static inline uint32_t doorbell_count(const struct doorbell *doorbell)
{
    return atomic_load(&doorbell->ring_count);
}

static inline void doorbell_ring(struct doorbell *doorbell)
{
    mutex_lock(&doorbell->lock);
    atomic_fetch_add(&doorbell->ring_count, 1);
    mutex_unlock(&doorbell->lock);
    condition_wake_all(&doorbell->rung);
}

/* Returns once it has rung since doorbell_count gave `count`. */
static inline void doorbell_wait(struct doorbell *doorbell, uint32_t count)
{
    mutex_lock(&doorbell->lock);
    while (doorbell_count(doorbell) == count)
        condition_wait(&doorbell->rung, &doorbell->lock);
    mutex_unlock(&doorbell->lock);
}
