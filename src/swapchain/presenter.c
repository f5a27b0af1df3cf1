#include "swapchain/presenter.h"

#include "base/clock.h"
#include "base/list.h"
#include "base/log.h"
#include "base/unwind.h"
#include "base/wait.h"

#include <stdlib.h>

/* How often a waiter asks whether the driver is blocked, and how often once it is. */
#define JUDGE_EVERY_NS (500 * NS_PER_MS)
#define BLOCKED_STEP_NS (16 * NS_PER_MS)

/* How long a stop waits for one step of the thread that the queue's owner finds no fault with. */
#define STOP_LIMIT_NS (30 * NS_PER_SECOND)

/* Under the loader lock the thread may be unable to go on, so no wait for it is longer than this. */
#define LOADER_LOCK_LIMIT_NS (100 * NS_PER_MS)

/* How long a flush waits for the frames that the driver has. */
#define LANDING_NS (100 * NS_PER_MS)

/* A sent message that is not the driver's waits this long, so that a Present seldom runs a window procedure. */
#define MESSAGE_DELAY_NS (20 * NS_PER_MS)

/* No plan for a frame's start holds a game up for longer. The lowest frame limit is 1. */
#define LONGEST_FRAME_NS NS_PER_SECOND

/* How often the render thread looks at the GPU while it lets a slow frame's present go first. */
#define ORDERING_STEP_NS (2 * NS_PER_MS)
#define ORDERING_LIMIT_NS (250 * NS_PER_MS)

struct presenter {
    const struct presenter_driver *driver;
    void *context;
    struct wakeup *wakeup;

    /* All else is under the lock, which nobody holds in the driver or asleep. */
    struct mutex lock;
    struct pacer pacer;
    struct list waiters;
    struct wakeup *spare_wakeup;
    uint32_t reported_sequence;

    /* The render thread waits on this for a present to go first. */
    struct condition stepped;
    bool renderer_waits;

    struct thread *thread;
    bool stopping, stopped;
    void (*on_stopped)(void *argument); /* Set once the thread is abandoned. */
    void *stopped_argument;
    int64_t asleep_until_ns;    /* 0 while the thread is awake. */
    int64_t in_driver_since_ns; /* 0 while it is not there. */
    uint64_t wake_ups;
};

/* ---- Waiting ---- */

struct waiter;
typedef bool waiter_test_fn(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns);

/* The waker runs the test, so a waiter is woken only when its wait is over. */
struct waiter {
    waiter_test_fn *is_over;
    const struct flip *flip;
    uint64_t id;
    int64_t deadline_ns;
    int64_t step_limit_ns; /* Optional: gives up on a step of the thread that has been waited for this long. */
    bool is_reentrant;

    struct presenter *presenter;
    struct list node;
    struct wakeup *wakeup;
};

static void wake_waiters(struct presenter *presenter)
{
    int64_t now_ns = list_is_empty(&presenter->waiters) ? 0 : clock_now_ns();

    LIST_FOR_EACH (node, &presenter->waiters) {
        struct waiter *waiter = CONTAINER_OF(node, struct waiter, node);

        if (waiter->is_over(presenter, waiter, now_ns)) {
            list_remove(node);
            wakeup_signal(waiter->wakeup);
        }
    }
}

static bool is_time_up(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return now_ns >= waiter->deadline_ns;
}

/* Called with the lock, which it lets go of meanwhile. */
static bool driver_is_blocked(struct presenter *presenter)
{
    bool is_blocked;

    if (!presenter->in_driver_since_ns || presenter->on_stopped)
        return presenter->on_stopped != NULL;
    mutex_unlock(&presenter->lock);
    is_blocked = presenter->driver->is_blocked(presenter->context);
    mutex_lock(&presenter->lock);
    return is_blocked;
}

/* Nothing can block while the thread sleeps, so a waiter that is on time is woken only once. */
static int64_t step_end_ns(const struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    int64_t from_ns = presenter->asleep_until_ns == NEVER_NS ? now_ns : MAX(presenter->asleep_until_ns, now_ns);

    return MIN(waiter->deadline_ns, from_ns + JUDGE_EVERY_NS);
}

static void take_waiting_steps(void *argument)
{
    struct waiter *waiter = argument;
    struct presenter *presenter = waiter->presenter;
    struct wait wait = {.lock = &presenter->lock,
                        .wakeup = waiter->wakeup,
                        .handles_messages = true,
                        .is_reentrant = waiter->is_reentrant};
    int64_t now_ns = clock_now_ns();

    while (!waiter->is_over(presenter, waiter, now_ns) && now_ns < waiter->deadline_ns) {
        int64_t step_began_ns = presenter->in_driver_since_ns;
        bool goes_on;

        wait.until_ns = step_end_ns(presenter, waiter, now_ns);
        wait.message_delay_ns = presenter->in_driver_since_ns ? 0 : MESSAGE_DELAY_NS;
        list_append(&presenter->waiters, &waiter->node);
        goes_on = wait_step(&wait);
        list_remove(&waiter->node);
        if (!step_began_ns || step_began_ns != presenter->in_driver_since_ns)
            wait.waited_ns = 0;
        now_ns = clock_now_ns();
        if (!goes_on || (waiter->step_limit_ns && wait.waited_ns >= waiter->step_limit_ns))
            return;
        if (now_ns >= wait.until_ns || wait.waited_ns >= JUDGE_EVERY_NS) {
            if (waiter->is_over != is_time_up && driver_is_blocked(presenter))
                return;
        }
    }
}

static void return_wakeup(struct waiter *waiter)
{
    wakeup_destroy(waiter->presenter->spare_wakeup);
    waiter->presenter->spare_wakeup = waiter->wakeup;
}

/* A window procedure has thrown, at a point where the lock was let go of. */
static void leave_wait(void *argument)
{
    struct waiter *waiter = argument;

    mutex_lock(&waiter->presenter->lock);
    list_remove(&waiter->node);
    return_wakeup(waiter);
    mutex_unlock(&waiter->presenter->lock);
}

/* Called with the lock, which it lets go of meanwhile. False if it gave up: at the deadline, because the driver is
 * blocked, or because the process is exiting. */
static bool wait_for(struct presenter *presenter, struct waiter waiter)
{
    int64_t now_ns = clock_now_ns();

    if (waiter.is_over(presenter, &waiter, now_ns))
        return true;
    if (waiter.is_over != is_time_up && thread_holds_loader_lock())
        waiter.deadline_ns = MIN(waiter.deadline_ns, now_ns + LOADER_LOCK_LIMIT_NS);
    waiter.presenter = presenter;
    waiter.wakeup = presenter->spare_wakeup ? presenter->spare_wakeup : wakeup_create();
    presenter->spare_wakeup = NULL;
    if (!waiter.wakeup)
        return false;
    call_guarded(take_waiting_steps, leave_wait, &waiter);
    return_wakeup(&waiter);
    return waiter.is_over(presenter, &waiter, clock_now_ns());
}

/* ---- The thread ---- */

static void enter_driver(struct presenter *presenter)
{
    presenter->in_driver_since_ns = clock_now_ns();
    mutex_unlock(&presenter->lock);
}

static void leave_driver(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    presenter->in_driver_since_ns = 0;
}

static void take_step(struct presenter *presenter, const struct flip_step *step)
{
    struct flip_outcome outcome = {0};
    int64_t now_ns;

    if (step->action == FLIP_SLEEP) {
        presenter->asleep_until_ns = step->until_ns;
        mutex_unlock(&presenter->lock);
        wakeup_sleep(presenter->wakeup, step->until_ns, false);
        mutex_lock(&presenter->lock);
        presenter->asleep_until_ns = 0;
        presenter->wake_ups++;
        return;
    }
    enter_driver(presenter);
    presenter->driver->perform(presenter->context, step, &outcome);
    now_ns = clock_now_ns();
    leave_driver(presenter);
    pacer_finish_step(&presenter->pacer, step, &outcome, now_ns);
    if (presenter->renderer_waits)
        condition_wake_all(&presenter->stepped);
}

static void look_at_gpu(struct presenter *presenter)
{
    struct pacer *pacer = &presenter->pacer;
    bool is_drawing = pacer->gpu.finished < pacer->gpu.delivered;

    pacer_prune(pacer, is_drawing ? presenter->driver->rendered(presenter->context) : 0, clock_now_ns());
}

static void run(void *argument)
{
    struct presenter *presenter = argument;
    struct pacer *pacer = &presenter->pacer;
    uint64_t logged_id = 0;
    void (*on_stopped)(void *);

    mutex_lock(&presenter->lock);
    /* The renderer still names the presenter while a picture is to come. */
    while (!presenter->stopping || pacer->gpu.delivered != pacer->gpu.pushed || presenter->renderer_waits) {
        struct flip_step step;

        look_at_gpu(presenter);
        step = pacer_next_step(pacer, clock_now_ns());
        wake_waiters(presenter);
        if (step.action != FLIP_PRESENT && presenter->driver->logged && logged_id != pacer_settled_id(pacer)) {
            logged_id = pacer_settled_id(pacer);
            enter_driver(presenter);
            presenter->driver->logged(presenter->context);
            leave_driver(presenter);
            /* A sleep was planned before the lock was let go. */
            if (step.action == FLIP_SLEEP)
                continue;
        }
        take_step(presenter, &step);
    }
    pacer_clear(pacer);
    enter_driver(presenter);
    presenter->driver->close(presenter->context);
    leave_driver(presenter);
    presenter->stopped = true;
    on_stopped = presenter->on_stopped;
    wake_waiters(presenter);
    mutex_unlock(&presenter->lock);
    if (on_stopped)
        on_stopped(presenter->stopped_argument);
}

static void wake_thread(struct presenter *presenter)
{
    if (presenter->asleep_until_ns)
        wakeup_signal(presenter->wakeup);
    presenter->asleep_until_ns = 0;
}

/* After another thread has changed the queue. */
static void notify(struct presenter *presenter)
{
    if (presenter->asleep_until_ns &&
        (presenter->stopping || pacer_handover_ns(&presenter->pacer, clock_now_ns()) < presenter->asleep_until_ns))
        wake_thread(presenter);
    wake_waiters(presenter);
}

/* ---- Its life ---- */

struct presenter *presenter_create(const struct presenter_driver *driver, void *context,
                                   const struct pacer_policy *policy, const struct display_facts *facts)
{
    struct presenter *presenter = calloc(1, sizeof(*presenter));

    if (!presenter)
        return NULL;
    presenter->driver = driver;
    presenter->context = context;
    list_init(&presenter->waiters);
    pacer_init(&presenter->pacer, policy, facts, clock_now_ns());
    presenter->wakeup = wakeup_create();
    presenter->spare_wakeup = wakeup_create();
    if (!presenter->wakeup || !presenter->spare_wakeup) {
        presenter_destroy(presenter);
        return NULL;
    }
    return presenter;
}

void presenter_destroy(struct presenter *presenter)
{
    wakeup_destroy(presenter->wakeup);
    wakeup_destroy(presenter->spare_wakeup);
    free(presenter);
}

static bool has_stopped(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return presenter->stopped || !presenter->thread;
}

static bool has_landed(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return presenter->pacer.pending.count == 0 && !presenter->in_driver_since_ns;
}

static void flush(struct presenter *presenter)
{
    flip_queue_clear(&presenter->pacer.queue);
    wake_thread(presenter);
    wait_for(presenter, (struct waiter){.is_over = has_landed, .deadline_ns = clock_now_ns() + LANDING_NS});
    pacer_clear(&presenter->pacer);
    wake_waiters(presenter);
}

void presenter_flush(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    flush(presenter);
    mutex_unlock(&presenter->lock);
}

bool presenter_stop(struct presenter *presenter)
{
    struct thread *thread = NULL;
    bool stopped;

    mutex_lock(&presenter->lock);
    flush(presenter);
    presenter->stopping = true;
    wake_thread(presenter);
    stopped = wait_for(
        presenter, (struct waiter){.is_over = has_stopped, .deadline_ns = NEVER_NS, .step_limit_ns = STOP_LIMIT_NS});
    if (stopped) {
        thread = presenter->thread;
        presenter->thread = NULL;
        presenter->stopping = presenter->stopped = presenter->pacer.has_image = false;
    }
    mutex_unlock(&presenter->lock);
    if (thread)
        thread_join(thread);
    return stopped;
}

void presenter_abandon(struct presenter *presenter, void (*on_stopped)(void *), void *argument)
{
    bool stopped;

    mutex_lock(&presenter->lock);
    thread_abandon(presenter->thread);
    presenter->thread = NULL;
    presenter->on_stopped = on_stopped;
    presenter->stopped_argument = argument;
    stopped = presenter->stopped;
    mutex_unlock(&presenter->lock);
    if (stopped)
        on_stopped(argument);
}

void presenter_forget_rendering(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    presenter->pacer.gpu = (struct gpu_progress){0};
    mutex_unlock(&presenter->lock);
}

void presenter_set_policy(struct presenter *presenter, const struct pacer_policy *policy)
{
    mutex_lock(&presenter->lock);
    presenter->pacer.policy = *policy;
    notify(presenter);
    mutex_unlock(&presenter->lock);
}

void presenter_restart(struct presenter *presenter, const struct display_facts *facts)
{
    mutex_lock(&presenter->lock);
    pacer_restart(&presenter->pacer, facts, clock_now_ns());
    wake_waiters(presenter);
    mutex_unlock(&presenter->lock);
}

/* ---- Presenting ---- */

/* There may still be a picture that the GPU has to finish, but it has been submitted. */
static bool has_room(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    struct pacer *pacer = &presenter->pacer;

    return (!pacer_awaits_gpu(pacer, waiter->flip) || pacer->gpu.finished < pacer->gpu.delivered) &&
           pacer_has_room(pacer, waiter->flip, now_ns);
}

static enum admission admit(struct presenter *presenter, const struct flip *flip)
{
    struct pacer *pacer = &presenter->pacer;
    int64_t now_ns = clock_now_ns();

    if (!presenter->thread && !presenter->stopping)
        presenter->thread = thread_start("flip9 presenter", THREAD_URGENT, run, presenter);
    if (!presenter->thread || presenter->stopping)
        return ADMIT_NO_THREAD;
    if (!flip_queue_allows_target(&pacer->queue, flip))
        return ADMIT_BAD_TARGET;
    if (pacer_awaits_gpu(pacer, flip))
        look_at_gpu(presenter);
    if (pacer_has_room(pacer, flip, now_ns) && !pacer_awaits_gpu(pacer, flip))
        return ADMIT_YES;
    frame_start_note_refusal(pacer, now_ns);
    return ADMIT_FULL;
}

enum admission presenter_admit(struct presenter *presenter, const struct flip *flip)
{
    enum admission admission;

    mutex_lock(&presenter->lock);
    admission = admit(presenter, flip);
    mutex_unlock(&presenter->lock);
    return admission;
}

bool presenter_wait_for_room(struct presenter *presenter, const struct flip *flip)
{
    struct waiter waiter = {.is_over = has_room, .flip = flip, .deadline_ns = NEVER_NS, .is_reentrant = true};
    uint64_t work = 0;
    bool has_come;

    mutex_lock(&presenter->lock);
    /* The program goes on meanwhile, at about the pace of a display. */
    if (driver_is_blocked(presenter))
        waiter.deadline_ns = clock_now_ns() + BLOCKED_STEP_NS;
    has_come = wait_for(presenter, waiter);
    if (has_come && pacer_awaits_gpu(&presenter->pacer, flip))
        work = gpu_progress_next_ready(&presenter->pacer.gpu);
    mutex_unlock(&presenter->lock);
    if (work)
        presenter->driver->wait_rendered(presenter->context, work);
    return has_come;
}

static bool has_next_place(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return pacer_has_room(&presenter->pacer, waiter->flip, now_ns);
}

static bool gpu_has_moved(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return presenter->pacer.gpu.delivered + presenter->pacer.gpu.finished != waiter->id;
}

void presenter_wait_to_begin_frame(struct presenter *presenter, uint32_t interval, bool may_wait_for_place)
{
    struct pacer *pacer = &presenter->pacer;
    struct frame_plan plan;
    int64_t now_ns;

    mutex_lock(&presenter->lock);
    if (may_wait_for_place && interval && pacer->policy.waits_for_next_place && !driver_is_blocked(presenter)) {
        wait_for(presenter, (struct waiter){.is_over = has_next_place,
                                            .flip = &(struct flip){.interval = interval},
                                            .deadline_ns = NEVER_NS,
                                            .is_reentrant = true});
    }
    do {
        now_ns = clock_now_ns();
        plan = frame_start_plan(pacer, interval);
    } while (plan.start_ns > now_ns &&
             wait_for(presenter, (struct waiter){.is_over = gpu_has_moved,
                                                 .id = pacer->gpu.delivered + pacer->gpu.finished,
                                                 .deadline_ns = MIN(plan.start_ns, now_ns + LONGEST_FRAME_NS),
                                                 .is_reentrant = true}));
    frame_start_begin(pacer, plan, clock_now_ns());
    mutex_unlock(&presenter->lock);
}

void presenter_poll(struct presenter *presenter)
{
    bool is_slow;

    mutex_lock(&presenter->lock);
    is_slow = presenter->in_driver_since_ns && clock_now_ns() - presenter->in_driver_since_ns >= MESSAGE_DELAY_NS;
    if (is_slow)
        driver_is_blocked(presenter);
    mutex_unlock(&presenter->lock);
    if (is_slow)
        wait_poll_for_driver();
}

uint64_t presenter_push(struct presenter *presenter, const struct flip *flip)
{
    uint64_t id;

    mutex_lock(&presenter->lock);
    id = pacer_push(&presenter->pacer, flip, clock_now_ns());
    notify(presenter);
    mutex_unlock(&presenter->lock);
    return id;
}

/* A present may block for as long as its window is hidden, so this has a limit. */
static void let_presents_go_first(struct presenter *presenter)
{
    int64_t now_ns = clock_now_ns(), until_ns = now_ns + ORDERING_LIMIT_NS;

    presenter->renderer_waits = true;
    for (; now_ns < until_ns && !presenter->stopping && !thread_holds_loader_lock() &&
           pacer_should_precede_rendering(&presenter->pacer, now_ns);
         now_ns = clock_now_ns()) {
        condition_wait_until(&presenter->stepped, &presenter->lock, now_ns + ORDERING_STEP_NS);
        look_at_gpu(presenter);
    }
    presenter->renderer_waits = false;
    notify(presenter);
}

void presenter_deliver(struct presenter *presenter, uint64_t id, struct picture *picture)
{
    mutex_lock(&presenter->lock);
    pacer_deliver(&presenter->pacer, id, picture, clock_now_ns());
    look_at_gpu(presenter);
    if (presenter->pacer.policy.low_latency)
        wake_thread(presenter);
    notify(presenter);
    let_presents_go_first(presenter);
    mutex_unlock(&presenter->lock);
}

uint64_t presenter_cancel(struct presenter *presenter, uint64_t id)
{
    mutex_lock(&presenter->lock);
    id = flip_queue_cancel(&presenter->pacer.queue, id);
    /* Now, and not at the time of a frame that is no more. */
    if (id)
        wake_thread(presenter);
    wake_waiters(presenter);
    mutex_unlock(&presenter->lock);
    return id;
}

void presenter_prune(struct presenter *presenter)
{
    uint32_t count;

    mutex_lock(&presenter->lock);
    count = presenter->pacer.queue.count;
    flip_queue_prune(&presenter->pacer.queue, presenter->pacer.gpu.rendered);
    if (presenter->pacer.queue.count != count)
        wake_thread(presenter);
    wake_waiters(presenter);
    mutex_unlock(&presenter->lock);
}

void presenter_repaint(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    presenter->pacer.wants_repaint = true;
    notify(presenter);
    mutex_unlock(&presenter->lock);
}

void presenter_watch_raster(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    presenter->pacer.is_raster_watched = true;
    mutex_unlock(&presenter->lock);
}

void presenter_acquire(struct presenter *presenter)
{
    mutex_lock(&presenter->lock);
    presenter->pacer.wants_acquire = true;
    wake_thread(presenter);
    mutex_unlock(&presenter->lock);
}

/* ---- Asking ---- */

struct presenter_status presenter_status(struct presenter *presenter)
{
    struct pacer *pacer = &presenter->pacer;
    struct presenter_status status;

    mutex_lock(&presenter->lock);
    status = (struct presenter_status){
        .source = pacer->facts.traits.source,
        .period_ps = pacer->clock.line.period_ps,
        .now_ns = clock_now_ns(),
        .last_id = pacer->queue.last_id,
        .settled_id = pacer_settled_id(pacer),
        .capacity = pacer_capacity(pacer),
        .sequence = pacer->clock.sequence,
        .wake_ups = presenter->wake_ups,
    };
    status.depth = pacer_depth(pacer, status.now_ns);
    status.refresh = display_clock_refresh_at(&pacer->clock, status.now_ns);
    status.refresh_ns = display_clock_time_of(&pacer->clock, status.refresh);
    mutex_unlock(&presenter->lock);
    return status;
}

bool presenter_statistics(struct presenter *presenter, bool count_repeats, struct present_statistics *statistics)
{
    bool continuous;

    mutex_lock(&presenter->lock);
    continuous = presenter->reported_sequence == presenter->pacer.clock.sequence;
    presenter->reported_sequence = presenter->pacer.clock.sequence;
    *statistics = flip_log_statistics(&presenter->pacer.log, presenter->reported_sequence, count_repeats);
    mutex_unlock(&presenter->lock);
    return continuous;
}

bool presenter_read_log(struct presenter *presenter, uint64_t *next_id, struct flip_record *records, uint32_t *count)
{
    bool complete;

    mutex_lock(&presenter->lock);
    complete = flip_log_read(&presenter->pacer.log, pacer_settled_id(&presenter->pacer), next_id, records, count);
    mutex_unlock(&presenter->lock);
    return complete;
}

static bool has_settled(struct presenter *presenter, const struct waiter *waiter, int64_t now_ns)
{
    return pacer_settled_id(&presenter->pacer) >= waiter->id;
}

bool presenter_wait_for_id(struct presenter *presenter, uint64_t id, int64_t deadline_ns)
{
    bool settled;

    mutex_lock(&presenter->lock);
    settled = wait_for(
        presenter, (struct waiter){.is_over = has_settled, .id = id, .deadline_ns = deadline_ns, .is_reentrant = true});
    mutex_unlock(&presenter->lock);
    return settled;
}

void presenter_sleep(struct presenter *presenter, int64_t deadline_ns)
{
    mutex_lock(&presenter->lock);
    wait_for(presenter, (struct waiter){.is_over = is_time_up, .deadline_ns = deadline_ns, .is_reentrant = true});
    mutex_unlock(&presenter->lock);
}
