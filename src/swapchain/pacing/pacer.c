#include "swapchain/pacing/pacer.h"

#include "base/clock.h"
#include "swapchain/pacing/handover.h"

#include <stdlib.h>

/* No wait inside the driver is longer, so that the thread can always be stopped. */
#define LONGEST_WAIT_NS (50 * NS_PER_MS)

/* A driver that is silent for longer is not stalling: its window is hidden. Players recover from a second. */
#define PATIENCE_NS (1250 * NS_PER_MS)

/* A frame whose report is this overdue counts as lost. */
#define GIVE_UP_NS (2 * NS_PER_SECOND)

/* A driver that holds a frame back for less is finishing the last one, and not waiting for a refresh. */
#define SHORTEST_PRESSURE_NS (2 * NS_PER_MS)

/* How often the GPU is looked at while the time that it takes matters. */
#define GPU_LOOK_NS (400 * NS_PER_US)

/* The GPU is not left idle for longer than this so that a present can go first. */
#define LONGEST_ORDERING_NS (100 * NS_PER_MS)

#define POLL_NS (500 * NS_PER_US)
#define CALIBRATING_POLL_NS (100 * NS_PER_US)

enum {
    PROMPT_REPORTS_TO_TRUST = 32,
};

static int64_t period_ns(const struct pacer *pacer)
{
    return display_clock_period_ns(&pacer->clock);
}

/* ---- Starting and ending ---- */

static void forget_driver(struct pacer *pacer)
{
    pacer->throttling = THROTTLING_UNKNOWN;
    pacer->trial_presents = 0;
    /* The exact sources may report late, so the first report has to show that they do not. */
    pacer->prompt_reports_needed = pacer->facts.traits.source > SOURCE_PRESENT_WAIT;
}

static void describe_driver(struct pacer *pacer)
{
    pacer->forecast.has_no_reports = pacer->facts.traits.source == SOURCE_ESTIMATE;
    pacer->forecast.flips_at_once = pacer->facts.traits.takes_every_frame;
}

static void forget_latency(struct pacer *pacer)
{
    forecast_reset(&pacer->forecast, pacer->facts.is_composed ? period_ns(pacer) : 0);
}

static void observe_compositor(struct pacer *pacer)
{
    if (pacer->facts.vblank_ns)
        display_clock_observe(&pacer->clock, &(struct sighting){.time_ns = pacer->facts.vblank_ns, .exact = true});
}

static void start_sequence(struct pacer *pacer, const struct display_facts *facts)
{
    pacer->facts = *facts;
    pacer->has_facts = false;
    pacer->clock.sequence++;
    observe_compositor(pacer);
    describe_driver(pacer);
    forget_driver(pacer);
    forget_latency(pacer);
}

void pacer_init(struct pacer *pacer, const struct pacer_policy *policy, const struct display_facts *facts,
                int64_t now_ns)
{
    memset(pacer, 0, sizeof(*pacer));
    pacer->policy = *policy;
    pacer->queue.log = pacer->pending.log = &pacer->log;
    pacer->queue.clock = pacer->forecast.clock = &pacer->clock;
    pacer->pending.forecast = &pacer->forecast;
    display_clock_init(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    start_sequence(pacer, facts);
}

void pacer_clear(struct pacer *pacer)
{
    pending_clear(&pacer->pending);
    flip_queue_clear(&pacer->queue);
    picture_release(pacer->on_screen);
    pacer->on_screen = NULL;
}

void pacer_restart(struct pacer *pacer, const struct display_facts *facts, int64_t now_ns)
{
    pacer_clear(pacer);
    display_clock_restart(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    start_sequence(pacer, facts);
}

/* ---- The application's side ---- */

/* A first flip whose time has come is not replaced, or a program that always replaces would never be seen. */
static uint32_t count_due(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    struct handover handover;

    if (!(flip->flags & (FLIP_REPLACE | FLIP_RESTART)) || !pacer->queue.count)
        return 0;
    handover = handover_of_first(pacer, now_ns);
    return handover.time_ns <= now_ns && !handover.is_early;
}

/* A flip chain's queue is as long as it was asked to be. Another chain's grows if a compositor's latency would
 * otherwise cost it refreshes. */
uint32_t pacer_capacity(const struct pacer *pacer)
{
    uint32_t needed = pacer->policy.cancellable ? 0 : 1 + (uint32_t)(pacer->forecast.latency_ns / period_ns(pacer));

    return MAX(pacer->policy.capacity, needed);
}

/* An immediate present never waits for the display, so it takes a place only while the GPU is drawing it. */
uint32_t pacer_depth(struct pacer *pacer, int64_t now_ns)
{
    uint32_t depth = 0;

    for (uint32_t i = 0; i < pacer->queue.count; i++)
        depth += !flip_is_immediate(&pacer->queue.flips[i]);
    for (uint32_t i = 0; i < pacer->pending.count; i++) {
        const struct pending_present *present = pending_at(&pacer->pending, i);

        depth += present->flip.id && !flip_is_immediate(&present->flip) && is_under_way(pacer, present, now_ns);
    }
    return MAX(depth, gpu_progress_unfinished(&pacer->gpu));
}

bool pacer_has_room(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    uint32_t unlogged = pacer->queue.count, unshown = pacer->queue.count;

    if (!flip_queue_would_grow(&pacer->queue, flip, count_due(pacer, flip, now_ns)))
        return true;
    if (flip_is_immediate(flip))
        return pacer->queue.count < FLIP_QUEUE_SIZE;
    for (uint32_t i = 0; i < pacer->pending.count; i++) {
        const struct pending_present *present = pending_at(&pacer->pending, i);

        unlogged += present->flip.id != 0;
        unshown += present->flip.id && is_under_way(pacer, present, now_ns);
    }
    /* A place is freed by its report, so that the application wakes to fresh statistics; but late reports must not
     * let the queue run dry. */
    return unlogged < pacer_capacity(pacer) ||
           (reports_are_late(pacer) && pending_first_unreported(&pacer->pending) &&
            unshown < MIN(pacer_capacity(pacer), 2 + forecast_frames_under_way(&pacer->forecast)));
}

bool pacer_awaits_gpu(const struct pacer *pacer, const struct flip *flip)
{
    return !(flip->flags & FLIP_REPEAT) && gpu_progress_unfinished(&pacer->gpu) >= pacer->policy.capacity;
}

uint64_t pacer_push(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    struct flip paced = *flip;
    uint64_t id;

    /* A game's frame that is limited to a whole number of refreshes stays for just so many. */
    if (paced.interval && !pacer->policy.cancellable)
        paced.interval = MAX(paced.interval, frame_limit_refreshes(pacer));
    id = flip_queue_push(&pacer->queue, &paced, count_due(pacer, flip, now_ns), now_ns);
    if (!(flip->flags & FLIP_REPEAT))
        frame_start_note_present(pacer, id, now_ns);
    return id;
}

void pacer_deliver(struct pacer *pacer, uint64_t id, struct picture *picture, int64_t now_ns)
{
    gpu_progress_deliver(&pacer->gpu, picture ? picture->ready : 0, now_ns);
    flip_queue_deliver(&pacer->queue, id, picture);
}

bool pacer_should_precede_rendering(struct pacer *pacer, int64_t now_ns)
{
    int64_t frame_ns = MIN(gpu_progress_costs(&pacer->gpu).most_gpu_ns, LONGEST_ORDERING_NS);

    if (pacer->facts.traits.has_own_queue || pacer->gpu.is_quick || (!pacer->queue.count && !pacer->is_presenting))
        return false;
    /* Waiting costs nothing while the GPU is still drawing. */
    if (pacer->gpu.finished < pacer->gpu.delivered)
        return pacer->is_presenting || pacer->queue.flips[0].picture || (pacer->queue.flips[0].flags & FLIP_REPEAT);
    return pacer->is_presenting || handover_next(pacer, now_ns).time_ns < now_ns + frame_ns;
}

uint64_t pacer_settled_id(struct pacer *pacer)
{
    for (uint32_t i = 0; i < pacer->pending.count; i++) {
        if (pending_at(&pacer->pending, i)->flip.id)
            return pending_at(&pacer->pending, i)->flip.id - 1;
    }
    return pacer->queue.count ? pacer->queue.flips[0].id - 1 : pacer->queue.last_id;
}

void pacer_prune(struct pacer *pacer, uint64_t rendered, int64_t now_ns)
{
    uint64_t rendered_before = pacer->gpu.rendered;

    gpu_progress_update(&pacer->gpu, rendered, now_ns, period_ns(pacer));
    for (struct flip *flip = pacer->queue.flips; flip < pacer->queue.flips + pacer->queue.count; flip++) {
        if (flip_is_rendered(flip, rendered) && !flip_is_rendered(flip, rendered_before))
            flip->was_slow = !pacer->gpu.is_quick;
    }
    flip_queue_prune(&pacer->queue, pacer->gpu.rendered);
}

/* ---- Choosing the next step ---- */

int64_t pacer_handover_ns(struct pacer *pacer, int64_t now_ns)
{
    return handover_next(pacer, now_ns).time_ns;
}

static struct flip_step step_of(const struct pacer *pacer, enum flip_action action, int64_t until_ns)
{
    struct flip_step step = {.action = action, .until_ns = until_ns, .mode = mode_in_use(pacer)};

    /* Back-pressure is read best from the smallest queue. Otherwise one more image is on screen. */
    if (!runs_on_pressure(pacer) || pacer->throttling == THROTTLING_NONE)
        step.image_count = runs_on_pressure(pacer) ? 3 : 1 + handover_early_depth(pacer);
    return step;
}

static bool is_starved(const struct pacer *pacer, int64_t now_ns)
{
    return pacer->busy_since_ns && now_ns - pacer->busy_since_ns >= PATIENCE_NS;
}

static struct flip_step acquire_step(const struct pacer *pacer, int64_t now_ns)
{
    /* Where reports come, the waiting is better done on them. */
    bool may_wait = pacer->facts.traits.source == SOURCE_ESTIMATE && !is_starved(pacer, now_ns);
    struct flip_step step = step_of(pacer, FLIP_ACQUIRE, now_ns + (may_wait ? LONGEST_WAIT_NS : 0));

    step.window = pacer->queue.count ? pacer->queue.flips[0].window : 0;
    return step;
}

static struct flip_step present_step(struct pacer *pacer, struct picture *picture)
{
    struct flip_step step = step_of(pacer, FLIP_PRESENT, 0);

    step.serial = ++pacer->serial;
    step.picture = picture_hold(picture);
    pacer->has_image = false;
    return step;
}

/* To learn whether FIFO throttles, every image is presented at once: the next acquire then has to wait, or not. */
static bool needs_trial(const struct pacer *pacer)
{
    return runs_on_pressure(pacer) && pacer->throttling == THROTTLING_UNKNOWN && !pacer->is_unseen &&
           pacer->queue.count && pacer->queue.flips[0].picture && !pacer->queue.flips[0].window;
}

static struct flip_step trial_step(struct pacer *pacer, int64_t now_ns)
{
    struct flip *first = &pacer->queue.flips[0];

    if (!pacer->has_image)
        return acquire_step(pacer, now_ns);
    if (pacer->trial_presents++ == 0)
        pacer->trial_start_ns = now_ns;
    first->pinned = first->pinned || (!pacer->on_screen && first->target_ns <= now_ns && !first->interlock);
    return present_step(pacer, first->pinned ? first->picture : pacer->on_screen);
}

/* Whether a queued picture will soon take the place of `shown`. */
static bool has_successor(const struct pacer *pacer, const struct flip *shown, int64_t now_ns)
{
    int64_t wait_ns = shown->duration_ns;

    for (const struct flip *flip = pacer->queue.flips; flip < pacer->queue.flips + pacer->queue.count; flip++) {
        wait_ns = MAX(wait_ns + flip->interval * period_ns(pacer), flip->target_ns - now_ns);
        if (!(flip->flags & FLIP_REPEAT))
            return wait_ns <= LONGEST_FILL_NS;
        wait_ns += flip->duration_ns;
    }
    return false;
}

/* In a window that shows the previous frame, the last one before a pause needs a present after it: one soon, and
 * another in case the driver was slow. */
static void plan_echo(struct pacer *pacer, const struct flip_step *step, bool is_filler, int64_t now_ns)
{
    static const int64_t delays_ns[] = {0, 1000 * NS_PER_MS, 100 * NS_PER_MS};

    if (!pacer->facts.shows_previous_frame || step->window)
        pacer->echoes_left = 0;
    else if (!is_filler)
        pacer->echoes_left = ARRAY_COUNT(delays_ns) - 1;
    else if (pacer->echoes_left)
        pacer->echoes_left--;
    pacer->echo_ns = now_ns + delays_ns[pacer->echoes_left];
}

/* Moves what `handover` names to the pending list. The step is FLIP_SLEEP if the driver has no part in it. */
static struct flip_step hand_over(struct pacer *pacer, const struct handover *handover, int64_t now_ns)
{
    struct pending_present present = {
        .state = PENDING_ESTIMATED, .handed_ns = now_ns, .screen_ns = handover->screen_ns};
    struct flip_step step = step_of(pacer, FLIP_SLEEP, now_ns);

    if (!handover->is_filler) {
        flip_queue_expire(&pacer->queue, handover->screen_ns, pacer->gpu.rendered);
        if (!flip_queue_pop(&pacer->queue, &present.flip))
            return step;
    }
    if (present.flip.picture) {
        picture_release(pacer->on_screen);
        pacer->on_screen = present.flip.picture;
        present.flip.picture = NULL;
    }
    if (!(present.flip.flags & FLIP_REPEAT) || handover->is_feeding) {
        step = present_step(pacer, pacer->on_screen);
        step.window = present.flip.window;
        step.target_ns = handover_target_ns(pacer, &present.flip, now_ns);
        step.previous_ns = pending_last_present_ns(&pacer->pending);
        step.is_final = !handover->is_filler && !handover->is_feeding && has_successor(pacer, &present.flip, now_ns);
        present.serial = step.serial;
        if (now_ns - pacer->planned_ns < period_ns(pacer) &&
            llabs(handover->time_ns - pacer->planned_ns) < period_ns(pacer) / 4)
            present.overslept_ns = MAX(now_ns - pacer->planned_ns, 0);
        present.target_ns = step.target_ns;
        present.ready = pacer->on_screen->ready > pacer->gpu.rendered ? pacer->on_screen->ready : 0;
        pacer->is_presenting = true;
        pacer->wants_repaint = false;
        plan_echo(pacer, &step, handover->is_filler, now_ns);
    } else if (pacer->is_unseen) {
        present.state = PENDING_LOST;
    }
    pending_add(&pacer->pending, &present);
    return step;
}

/* When to ask an exact source for the report of `present`: soon after its refresh, then less and less often. */
static int64_t next_poll_ns(const struct pacer *pacer, const struct pending_present *present)
{
    int64_t waited_ns = pacer->collected_ns - present->screen_ns, overdue_ns = handover_overdue_ns(pacer, present);
    int64_t poll_ns = pacer->collected_ns + CLAMP(waited_ns, POLL_NS, MAX(period_ns(pacer) / 4, POLL_NS));

    if (pacer->facts.traits.calibrating && waited_ns < 4 * period_ns(pacer))
        return pacer->collected_ns + CALIBRATING_POLL_NS;
    if (waited_ns < 0)
        return present->screen_ns + POLL_NS;
    /* The next frame must not wait for a report that has come. */
    return pacer->collected_ns < overdue_ns ? MIN(poll_ns, overdue_ns) : poll_ns;
}

/* The next moment at which a present is due on the screen, which with late reports frees its place. */
static int64_t next_arrival_ns(struct pacer *pacer, int64_t now_ns)
{
    for (uint32_t i = 0; i < pacer->pending.count; i++) {
        if (pending_at(&pacer->pending, i)->screen_ns > now_ns)
            return pending_at(&pacer->pending, i)->screen_ns;
    }
    return NEVER_NS;
}

/* The driver's wait cannot be broken off, so it is short while a present may yet come that would go before its end. */
static int64_t longest_present_wait_ns(struct pacer *pacer, const struct pending_present *awaited, int64_t now_ns)
{
    bool has_next =
        pacer->queue.count && (pacer->queue.flips[0].picture || (pacer->queue.flips[0].flags & FLIP_REPEAT));
    int64_t next_goes_ns = pending_free_ns(&pacer->pending) - forecast_lead_ns(&pacer->forecast);
    bool may_go_sooner =
        !pacer->policy.cancellable || pacer->policy.low_latency || next_goes_ns < handover_overdue_ns(pacer, awaited);

    if (has_next || !may_go_sooner)
        return LONGEST_WAIT_NS;
    return pacer->policy.low_latency ? GPU_LOOK_NS : period_ns(pacer) / 4;
}

/* Waits for a report, or for `until_ns`. */
static struct flip_step wait_step(struct pacer *pacer, int64_t until_ns, int64_t now_ns)
{
    const struct pending_present *present = pending_first_unreported(&pacer->pending);
    struct flip_step step = step_of(pacer, FLIP_COLLECT, now_ns);

    if (!present) {
        /* With the driver's queue full, the next image comes free at a refresh. */
        if (runs_on_pressure(pacer) && fifo_keeps_time(pacer) && !pacer->has_image &&
            count_with_driver(pacer, now_ns) + 1 >= MAX(pacer->facts.traits.image_count, 2))
            return acquire_step(pacer, now_ns);
        return step_of(pacer, FLIP_SLEEP, until_ns);
    }
    if (reports_are_late(pacer))
        until_ns = MIN(until_ns, next_arrival_ns(pacer, now_ns));
    step.serial = present->serial;

    if (pacer->facts.traits.source == SOURCE_PRESENT_WAIT) {
        step.until_ns = MIN(until_ns, now_ns + longest_present_wait_ns(pacer, present, now_ns));
        return step;
    }
    if (next_poll_ns(pacer, present) <= now_ns)
        return step;
    return step_of(pacer, FLIP_SLEEP, MIN(until_ns, next_poll_ns(pacer, present)));
}

/* A hidden window may never report. */
static void lose_patience(struct pacer *pacer, int64_t now_ns)
{
    struct pending_present *present;

    while ((present = pending_first_unreported(&pacer->pending))) {
        int64_t overdue_ns = MIN(now_ns, pacer->collected_ns) - present->screen_ns;

        if (overdue_ns >= PATIENCE_NS)
            pacer->prompt_reports_needed = MAX(pacer->prompt_reports_needed, 1);
        if (overdue_ns < GIVE_UP_NS)
            return;
        present->state = PENDING_LOST;
    }
}

struct flip_step pacer_next_step(struct pacer *pacer, int64_t now_ns)
{
    lose_patience(pacer, now_ns);
    for (;;) {
        struct handover handover;
        struct flip_step step;
        int64_t settles_ns;

        /* While the driver holds every image, its frames have not moved on, whatever the clock says. */
        if (runs_on_pressure(pacer) && pacer->busy_since_ns && !is_starved(pacer, now_ns))
            return acquire_step(pacer, now_ns);
        settles_ns = pending_settle(&pacer->pending, pacer->gpu.rendered, now_ns);
        if (pacer->has_facts && needs_trial(pacer))
            return trial_step(pacer, now_ns);

        handover = handover_next(pacer, now_ns);
        if (handover.time_ns > now_ns)
            pacer->planned_ns = handover.time_ns;
        if (handover.time_ns > now_ns && pacer->wants_acquire)
            return acquire_step(pacer, now_ns);
        if (pacer->policy.low_latency && pacer->gpu.finished < pacer->gpu.delivered)
            settles_ns = MIN(settles_ns, now_ns + GPU_LOOK_NS);
        if (handover.time_ns > now_ns)
            return wait_step(pacer, MIN(handover.time_ns, settles_ns), now_ns);
        if (!pacer->has_image && (handover.is_filler || handover.is_feeding || pacer->queue.flips[0].picture))
            return acquire_step(pacer, now_ns);
        step = hand_over(pacer, &handover, now_ns);
        if (step.action != FLIP_SLEEP)
            return step;
    }
}

/* ---- Learning from the driver ---- */

static bool period_differs(const struct display_facts *a, const struct display_facts *b)
{
    return a->period_origin != b->period_origin || llabs(a->period_ps - b->period_ps) > a->period_ps / 2000;
}

static void learn_facts(struct pacer *pacer, const struct display_facts *facts, int64_t now_ns)
{
    struct display_facts before = pacer->facts;
    bool is_news = before.display_id != facts->display_id || period_differs(&before, facts);

    pacer->facts = *facts;
    if (before.traits.source != facts->traits.source)
        forget_driver(pacer);
    describe_driver(pacer);
    if (is_news) {
        /* A driver may name its period only after a present. That is no change of display. */
        bool only_clearer = before.display_id == facts->display_id && before.period_origin < PERIOD_OF_DRIVER &&
                            facts->period_origin >= PERIOD_OF_DRIVER;

        if (pacer->has_facts && (!only_clearer || pacer->clock.has_phase))
            pacer->clock.sequence++;
        display_clock_restart(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    }
    if (is_news || before.is_composed != facts->is_composed)
        forget_latency(pacer);
    pacer->has_facts = true;
    if (facts->vblank_ns != before.vblank_ns || is_news)
        observe_compositor(pacer);
}

/* An image comes free when the present after its own appears. `serial` is the one that needed the image. */
static void learn_pressure(struct pacer *pacer, uint64_t serial, int64_t now_ns)
{
    if (!runs_on_pressure(pacer) || serial <= pacer->facts.traits.image_count)
        return;
    pacer->throttling = THROTTLING_SEEN;
    pending_note_pressure(&pacer->pending, serial - pacer->facts.traits.image_count + 1, pacer->serial, now_ns);
}

/* For an acquire that had to wait. In the trial, a FIFO that throttles has shown two frames by now. */
static bool waited_for_a_refresh(const struct pacer *pacer, const struct flip_step *step, int64_t now_ns)
{
    int64_t since_ns =
        pacer->throttling == THROTTLING_UNKNOWN ? pacer->trial_start_ns : step->until_ns - LONGEST_WAIT_NS;

    return pacer->throttling == THROTTLING_SEEN || pacer->busy_since_ns || now_ns - since_ns >= SHORTEST_PRESSURE_NS;
}

static void finish_acquire(struct pacer *pacer, const struct flip_step *step, const struct flip_outcome *outcome,
                           int64_t now_ns)
{
    bool held_back = outcome->held_back && !step->window && waited_for_a_refresh(pacer, step, now_ns);

    pacer->wants_acquire = false;
    if (outcome->status == FLIP_BUSY) {
        if (!pacer->busy_since_ns)
            pacer->busy_since_ns = now_ns;
        pacer->acquire_after_ns = now_ns + MIN(period_ns(pacer) / 8, NS_PER_MS);
        /* The frame then goes to the driver in vain, which keeps the application running. */
        pacer->has_image = pacer->is_unseen = is_starved(pacer, now_ns);
        return;
    }
    pacer->busy_since_ns = 0;
    pacer->has_image = true;
    pacer->is_unseen = outcome->status == FLIP_UNSEEN;
    if (held_back)
        learn_pressure(pacer, pacer->serial + 1, now_ns);
    else if (pacer->throttling == THROTTLING_UNKNOWN &&
             pacer->trial_presents >= MAX(pacer->facts.traits.image_count, 1))
        pacer->throttling = THROTTLING_NONE;
}

static void finish_present(struct pacer *pacer, const struct flip_step *step, const struct flip_outcome *outcome,
                           int64_t now_ns)
{
    struct pending_list *list = &pacer->pending;
    struct pending_present *present = list->count ? pending_at(list, list->count - 1) : NULL;

    if (outcome->was_direct && pacer->on_screen == step->picture) {
        picture_release(pacer->on_screen);
        pacer->on_screen = NULL;
    }
    picture_release(step->picture);
    pacer->is_presenting = false;
    pacer->is_unseen = outcome->status != FLIP_DONE;
    if (present && present->serial == step->serial) {
        /* The call may have waited for the GPU. */
        present->screen_ns =
            MAX(present->screen_ns, forecast_next_flip_ns(&pacer->forecast, now_ns - period_ns(pacer)));
        if (pacer->is_unseen)
            present->state = PENDING_LOST;
        else if (pacer->facts.traits.source != SOURCE_ESTIMATE && !step->window)
            present->state = PENDING_UNREPORTED;
    }
    if (outcome->held_back && !step->window)
        learn_pressure(pacer, step->serial, now_ns);
}

/* A report is late if we had asked for it in vain well after its refresh. */
static void judge_promptness(struct pacer *pacer, const struct flip_report *report)
{
    if (report->kind == REPORT_EXACT &&
        pacer->collected_ns - report->time_ns > display_clock_usual_delay_ns(&pacer->clock))
        pacer->prompt_reports_needed = PROMPT_REPORTS_TO_TRUST;
    else if (report->kind != REPORT_LOST && reports_are_late(pacer))
        pacer->prompt_reports_needed--;
}

void pacer_finish_step(struct pacer *pacer, const struct flip_step *step, const struct flip_outcome *outcome,
                       int64_t now_ns)
{
    if (!step->window)
        learn_facts(pacer, &outcome->facts, now_ns);
    pacer->has_facts = true;
    if (step->action == FLIP_ACQUIRE)
        finish_acquire(pacer, step, outcome, now_ns);
    else if (step->action == FLIP_PRESENT)
        finish_present(pacer, step, outcome, now_ns);

    for (uint32_t i = 0; i < outcome->reports.count; i++) {
        judge_promptness(pacer, &outcome->reports.items[i]);
        pending_report(&pacer->pending, &outcome->reports.items[i], pacer->collected_ns);
    }
    if (step->action == FLIP_COLLECT)
        pacer->collected_ns = now_ns;
}
