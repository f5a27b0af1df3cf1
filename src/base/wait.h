/* The one way in which the application's threads wait inside flip9.
 *
 * A plain wait there could last for ever in four ways, and each step of these waits sees to all of them:
 * - A driver may send the window a message from inside a present, so sent messages are handled.
 * - Under the loader lock no thread can start, so the waiter does the work of one that has not.
 * - At exit every other thread is dead, so a step then returns false at once.
 * - A driver may never return. The steps are counted, and vk/queue.h judges the driver by that count and not by the
 *   clock, so that neither a paused process nor a program that is busy elsewhere looks like a stuck driver.
 *
 * flip9's own threads may use the same functions. They handle no messages and count no steps. */
#pragma once

#include "base/list.h"
#include "base/thread.h"
#include "base/wakeup.h"

#include <stdatomic.h>

struct wait {
    /* The caller holds `lock`, which is let go of during a step. */
    struct mutex *lock;

    /* What ends a step: `condition`, or else `wakeup`, which also ends it precisely at `until_ns`. */
    struct condition *condition;
    struct wakeup *wakeup;
    int64_t until_ns;

    /* Optional: the thread that is waited for, and what thread_stand_in is to call if that thread cannot start. */
    struct thread *thread;
    void (*stand_in)(void *argument);

    /* Sent messages are handled whenever another thread asks for that. With `handles_messages` they are also handled
     * unasked, once they have been left for `message_delay_ns`: the program's own loop is the better place. */
    bool handles_messages;
    int64_t message_delay_ns;

    /* The caller is between two methods, as it were: a window procedure may do anything to the device. Otherwise
     * wait_is_interrupted tells those methods that must hold back. */
    bool is_reentrant;

    /* These start at 0, and are kept from step to step. */
    int64_t waited_ns; /* The steps so far, less any pause of the process. */
    int64_t message_seen_ns;
};

/* Sleeps for one step, after which the caller tests again what it waits for. A window procedure may run meanwhile.
 * False if the process is exiting: nothing will change any more, so the caller must give up. */
bool wait_step(struct wait *wait);

/* The usual case: `while (!done && wait_on(&changed, &lock)) continue;` */
static inline bool wait_on(struct condition *condition, struct mutex *lock)
{
    return wait_step(&(struct wait){.lock = lock, .condition = condition});
}

/* A step without the sleep, for a wait that sleeps in the driver, and for a method that says "not yet" to a program
 * that may be spinning on it. The caller holds no mutex. False if the process is exiting. */
bool wait_poll(void);

/* The same for a caller that is reentrant, and that knows the driver to be inside a call: it handles messages. */
void wait_poll_for_driver(void);

/* Brackets the time in which a thread is kept waiting by a driver that may itself be waiting for a window's thread. */
void wait_ask_for_messages(bool asks);

/* True inside a window procedure that a wait runs in the middle of a method. That method still uses its objects. */
bool wait_is_interrupted(void);

/* How long the application has waited so far, ready to handle messages. Waits at the same time count once. */
int64_t wait_total_ns(void);

/* The thread_id of the thread whose step was counted last. */
uintptr_t wait_last_thread(void);

/* ---- A lock that the application's threads hold for the length of a method ---- */

/* Its holder may take it again, and may wait meanwhile, so waiting for it is a wait like the others. An exception that
 * leaves an interrupted method unlocks it. */
struct recursive_mutex {
    _Atomic uintptr_t owner; /* A thread_id, or 0. */
    uint32_t depth;
    atomic_bool has_waiters;
    struct mutex lock;
    struct condition unlocked;
    struct list node;
};

/* On a zeroed mutex, which must not move until it is finished. */
void recursive_mutex_init(struct recursive_mutex *mutex);
void recursive_mutex_finish(struct recursive_mutex *mutex);

void recursive_mutex_lock(struct recursive_mutex *mutex);

/* Harmless if the caller does not hold it. */
void recursive_mutex_unlock(struct recursive_mutex *mutex);
