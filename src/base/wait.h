/* The one way in which the application's threads wait inside flip9.
 *
 * A plain wait there could last for ever in three ways, and each step of these waits sees to all three:
 * - A driver may send the window a message from inside a present, so sent messages are handled.
 * - At exit every other thread is dead, so a step then returns false at once.
 * - A driver may never return. The steps are counted, and vk/queue.h judges the driver by that count and not by the
 *   clock, so that neither a paused process nor a program that is busy elsewhere looks like a stuck driver.
 *
 * flip9's own threads may use the same functions. They handle no messages and count no steps. */
#pragma once

#include "base/thread.h"
#include "base/wakeup.h"

struct wait {
    /* The caller holds `lock`, which is let go of during a step. */
    struct mutex *lock;

    /* What ends a step early: one of the two. */
    struct condition *condition;
    struct wakeup *wakeup;

    /* With `wakeup`, a step ends precisely at this time. 0 for none. */
    int64_t deadline_ns;

    /* Whether the caller is ready for a window procedure that calls Direct3D. If not, messages are handled only while
     * another thread asks for that with wait_ask_for_messages. */
    bool is_reentrant;

    /* Starts at 0, and tells how long the steps so far have taken, less any pause of the process. */
    int64_t waited_ns;
};

/* Sleeps for one short step, after which the caller tests again what it waits for. A window procedure may run
 * meanwhile. False if the process is exiting: nothing will change any more, so the caller must give up. */
bool wait_step(struct wait *wait);

/* The usual case: `while (!done && wait_on(&changed, &lock)) continue;` */
static inline bool wait_on(struct condition *condition, struct mutex *lock)
{
    return wait_step(&(struct wait){.lock = lock, .condition = condition});
}

/* A step without the sleep, for a wait that sleeps in the driver, and for a method that says "not yet" to a program
 * that may be spinning on it. The caller holds no mutex. False if the process is exiting. */
bool wait_poll(void);

/* How long the application has waited so far. Waits at the same time count once. It only grows. */
int64_t wait_total_ns(void);

/* Brackets the time in which a thread is kept waiting by a driver that may itself be waiting for a window's thread. */
void wait_ask_for_messages(bool asks);
