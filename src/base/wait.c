#include "base/wait.h"

#include "base/clock.h"
#include "base/unwind.h"

/* No step counts for more than this, so a pause of the process counts for no more either. */
#define LONGEST_STEP_NS NS_PER_SECOND

/* A message cannot wake a thread that sleeps on a condition variable, so that thread looks this often. */
#define LOOK_FOR_MESSAGES_NS (4 * NS_PER_MS)
#define OWN_THREAD_STEP_NS (100 * NS_PER_MS)

/* No method holds a recursive mutex for this long, unless it is itself waiting, perhaps for the waiter's window. */
#define LOCK_MESSAGE_DELAY_NS (500 * NS_PER_MS)

enum {
    LOCK_SPINS = 200, /* Methods are short, so a thread that finds the lock taken spins before it sleeps. */
};

static _Atomic int64_t total_ns, counted_until_ns;
static _Atomic uintptr_t last_thread;
static atomic_int threads_asking;

static struct mutex recursive_mutexes_lock = MUTEX_INITIALIZER;
static struct list recursive_mutexes = {&recursive_mutexes, &recursive_mutexes};

/* ---- Counting ---- */

int64_t wait_total_ns(void)
{
    return atomic_load(&total_ns);
}

uintptr_t wait_last_thread(void)
{
    return atomic_load(&last_thread);
}

static void count_step(int64_t began_ns, int64_t now_ns)
{
    int64_t counted_ns = atomic_exchange(&counted_until_ns, now_ns);

    atomic_store(&last_thread, thread_id());
    atomic_fetch_add(&total_ns, CLAMP(now_ns - MAX(began_ns, counted_ns), 0, LONGEST_STEP_NS));
}

/* ---- Messages ---- */

void wait_ask_for_messages(bool asks)
{
    atomic_fetch_add(&threads_asking, asks ? 1 : -1);
}

bool wait_is_interrupted(void)
{
    return thread_value(THREAD_INTERRUPTED_WAIT) != NULL;
}

static void run_window_procedures(void *outer)
{
    thread_set_value(THREAD_INTERRUPTED_WAIT, &outer);
    handle_sent_messages();
    thread_set_value(THREAD_INTERRUPTED_WAIT, outer);
}

static void leave_interrupted_method(void *outer)
{
    thread_set_value(THREAD_INTERRUPTED_WAIT, outer);
    mutex_lock(&recursive_mutexes_lock);
    LIST_FOR_EACH (node, &recursive_mutexes) {
        struct recursive_mutex *mutex = CONTAINER_OF(node, struct recursive_mutex, node);

        while (atomic_load(&mutex->owner) == thread_id())
            recursive_mutex_unlock(mutex);
    }
    mutex_unlock(&recursive_mutexes_lock);
}

static void interrupt_method(void)
{
    call_guarded(run_window_procedures, leave_interrupted_method, thread_value(THREAD_INTERRUPTED_WAIT));
}

static void handle_messages(struct wait *wait)
{
    mutex_unlock(wait->lock);
    if (wait->is_reentrant)
        handle_sent_messages();
    else
        interrupt_method();
    mutex_lock(wait->lock);
}

/* ---- Steps ---- */

static void step_on_condition(struct wait *wait, int64_t now_ns, bool is_application)
{
    bool is_due = wait->handles_messages && wait->waited_ns >= wait->message_delay_ns;

    condition_wait_until(wait->condition, wait->lock,
                         now_ns + (is_application ? LOOK_FOR_MESSAGES_NS : OWN_THREAD_STEP_NS));
    if (is_application && (is_due || atomic_load(&threads_asking)))
        handle_messages(wait);
}

/* A message ends one step and is handled in a later one, so that the caller sees first whether its wait is over. */
static void step_on_wakeup(struct wait *wait, int64_t now_ns, bool is_application)
{
    bool is_asked = atomic_load(&threads_asking), has_message = wait->message_seen_ns != 0;
    int64_t due_ns = wait->message_seen_ns + (is_asked ? 0 : wait->message_delay_ns);

    if (has_message && now_ns >= due_ns) {
        wait->message_seen_ns = 0;
        handle_messages(wait);
        return;
    }
    mutex_unlock(wait->lock);
    if (wakeup_sleep(wait->wakeup, has_message ? MIN(wait->until_ns, due_ns) : wait->until_ns,
                     is_application && !has_message && (wait->handles_messages || is_asked)))
        wait->message_seen_ns = clock_now_ns();
    mutex_lock(wait->lock);
}

bool wait_step(struct wait *wait)
{
    bool is_application = !thread_is_ours();
    int64_t began_ns, now_ns;

    if (process_is_exiting())
        return false;
    if (wait->thread && thread_is_held_up(wait->thread)) {
        bool stood_in;

        mutex_unlock(wait->lock);
        stood_in = thread_stand_in(wait->thread, wait->stand_in);
        mutex_lock(wait->lock);
        if (stood_in)
            return true;
    }
    began_ns = clock_now_ns();
    if (wait->condition)
        step_on_condition(wait, began_ns, is_application);
    else
        step_on_wakeup(wait, began_ns, is_application);
    now_ns = clock_now_ns();
    wait->waited_ns += MIN(now_ns - began_ns, LONGEST_STEP_NS);
    if (is_application && (wait->handles_messages || atomic_load(&threads_asking)))
        count_step(began_ns, now_ns);
    return true;
}

bool wait_poll(void)
{
    if (process_is_exiting())
        return false;
    if (atomic_load(&threads_asking) && !thread_is_ours()) {
        count_step(0, clock_now_ns());
        interrupt_method();
    }
    return true;
}

void wait_poll_for_driver(void)
{
    count_step(0, clock_now_ns());
    handle_sent_messages();
}

/* ---- Recursive mutexes ---- */

void recursive_mutex_init(struct recursive_mutex *mutex)
{
    mutex_lock(&recursive_mutexes_lock);
    list_append(&recursive_mutexes, &mutex->node);
    mutex_unlock(&recursive_mutexes_lock);
}

void recursive_mutex_finish(struct recursive_mutex *mutex)
{
    mutex_lock(&recursive_mutexes_lock);
    list_remove(&mutex->node);
    mutex_unlock(&recursive_mutexes_lock);
}

static bool try_to_own(struct recursive_mutex *mutex, uintptr_t self)
{
    return atomic_compare_exchange_strong(&mutex->owner, &(uintptr_t){0}, self);
}

static __attribute__((noinline)) void wait_to_own(struct recursive_mutex *mutex, uintptr_t self)
{
    struct wait wait = {.lock = &mutex->lock,
                        .condition = &mutex->unlocked,
                        .handles_messages = true,
                        .message_delay_ns = LOCK_MESSAGE_DELAY_NS};

    for (int spin = 0; spin < LOCK_SPINS; spin++) {
        __builtin_ia32_pause();
        if (!atomic_load_explicit(&mutex->owner, memory_order_relaxed) && try_to_own(mutex, self))
            return;
    }
    /* Each step announces itself anew, since the thread that unlocks takes all announcements at once. */
    mutex_lock(&mutex->lock);
    for (atomic_store(&mutex->has_waiters, true); !try_to_own(mutex, self); atomic_store(&mutex->has_waiters, true)) {
        if (!wait_step(&wait))
            atomic_store(&mutex->owner, 0); /* The process is exiting, and the owner is dead. */
    }
    mutex_unlock(&mutex->lock);
}

void recursive_mutex_lock(struct recursive_mutex *mutex)
{
    uintptr_t self = thread_id();

    if (atomic_load_explicit(&mutex->owner, memory_order_relaxed) == self) {
        mutex->depth++;
        return;
    }
    if (UNLIKELY(!try_to_own(mutex, self)))
        wait_to_own(mutex, self);
    mutex->depth = 1;
}

void recursive_mutex_unlock(struct recursive_mutex *mutex)
{
    if (atomic_load_explicit(&mutex->owner, memory_order_relaxed) != thread_id() || --mutex->depth)
        return;
    atomic_store(&mutex->owner, 0);
    if (UNLIKELY(atomic_load(&mutex->has_waiters))) {
        mutex_lock(&mutex->lock);
        atomic_store(&mutex->has_waiters, false);
        condition_wake_all(&mutex->unlocked);
        mutex_unlock(&mutex->lock);
    }
}
