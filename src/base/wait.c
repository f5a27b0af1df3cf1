#include "base/wait.h"

#include "base/clock.h"

#include <stdatomic.h>

/* No step is longer, so whatever more the clock shows was a pause of the process. */
#define LONGEST_STEP_NS (250 * NS_PER_MS)

/* A message cannot wake a thread that sleeps on a condition variable, so that thread looks this often. */
#define LOOK_FOR_MESSAGES_NS (4 * NS_PER_MS)

/* Until a wait has lasted this long, a message is more likely the program's own than the driver's. Leaving it for the
 * program's message loop means that a Present seldom runs a window procedure. */
#define MESSAGE_DELAY_NS (20 * NS_PER_MS)

static _Atomic int64_t total_ns, counted_until_ns;
static atomic_int threads_asking;

int64_t wait_total_ns(void)
{
    return atomic_load(&total_ns);
}

void wait_ask_for_messages(bool asks)
{
    atomic_fetch_add(&threads_asking, asks ? 1 : -1);
}

static void count_step(int64_t began_ns, int64_t now_ns)
{
    int64_t counted_ns = atomic_exchange(&counted_until_ns, now_ns);

    atomic_fetch_add(&total_ns, CLAMP(now_ns - MAX(began_ns, counted_ns), 0, LONGEST_STEP_NS));
}

static bool may_handle_messages(const struct wait *wait)
{
    return atomic_load(&threads_asking) || (wait->is_reentrant && wait->waited_ns >= MESSAGE_DELAY_NS);
}

static void sleep_once(const struct wait *wait, int64_t now_ns, bool is_application)
{
    bool watches_messages = is_application && may_handle_messages(wait);
    int64_t until_ns = now_ns + LONGEST_STEP_NS;

    if (wait->condition) {
        condition_wait_until(wait->condition, wait->lock, is_application ? now_ns + LOOK_FOR_MESSAGES_NS : until_ns);
        return;
    }
    if (is_application && !watches_messages)
        until_ns = now_ns + MESSAGE_DELAY_NS;
    mutex_unlock(wait->lock);
    wakeup_sleep(wait->wakeup, wait->deadline_ns ? MIN(until_ns, wait->deadline_ns) : until_ns, watches_messages);
    mutex_lock(wait->lock);
}

bool wait_step(struct wait *wait)
{
    bool is_application = !thread_is_ours();
    int64_t began_ns, now_ns;

    if (process_is_exiting())
        return false;
    began_ns = clock_now_ns();
    sleep_once(wait, began_ns, is_application);
    now_ns = clock_now_ns();
    wait->waited_ns += MIN(now_ns - began_ns, LONGEST_STEP_NS);
    if (!is_application)
        return true;
    count_step(began_ns, now_ns);
    if (may_handle_messages(wait)) {
        mutex_unlock(wait->lock);
        handle_sent_messages();
        mutex_lock(wait->lock);
    }
    return true;
}

bool wait_poll(void)
{
    if (process_is_exiting())
        return false;
    if (thread_is_ours())
        return true;
    count_step(0, clock_now_ns());
    if (atomic_load(&threads_asking))
        handle_sent_messages();
    return true;
}
