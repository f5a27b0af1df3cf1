#include "swapchain/pacing/pacer.h"

#include "base/clock.h"

#include <stdlib.h>

/* The time that a present needs to reach the display, unless the period is too short to give it. */
#define MIN_LEAD_NS (4 * NS_PER_MS)

/* No wait inside the driver is longer, so that the thread can always be stopped. */
#define LONGEST_WAIT_NS (50 * NS_PER_MS)

/* A driver that is silent for longer is not stalling: its window is hidden. Players recover from a second. */
#define PATIENCE_NS (1250 * NS_PER_MS)

/* A frame whose report is this overdue counts as lost. */
#define GIVE_UP_NS (2 * NS_PER_SECOND)

/* Fillers bridge gaps between frames up to this long. */
#define LONGEST_FILL_NS (250 * NS_PER_MS)

/* A driver that holds a frame back for less is finishing the last one, and not waiting for a refresh. */
#define SHORTEST_PRESSURE_NS (2 * NS_PER_MS)

#define POLL_NS (500 * NS_PER_US)
#define CALIBRATING_POLL_NS (100 * NS_PER_US)

enum {
    PROMPT_REPORTS_TO_TRUST = 32,
    FEEDING_DEPTH = 2,
};

/* What goes to the driver next. */
struct plan {
    int64_t handover_ns; /* NEVER_NS while something else must happen first. */
    int64_t refresh;
    bool filler; /* The picture on screen goes again, ahead of the first flip. */
    bool feeding;
};

static int64_t period_ns(const struct pacer *pacer)
{
    return display_clock_period_ns(&pacer->clock);
}

static int64_t time_of(const struct pacer *pacer, int64_t refresh)
{
    return display_clock_time_of(&pacer->clock, refresh);
}

static int64_t refresh_after(const struct pacer *pacer, int64_t time_ns)
{
    return display_clock_refresh_at(&pacer->clock, time_ns) + 1;
}

static bool reports_are_late(const struct pacer *pacer)
{
    return pacer->prompt_reports_needed > 0;
}

/* ---- Starting and ending ---- */

static void forget_driver(struct pacer *pacer)
{
    pacer->throttling = THROTTLING_UNKNOWN;
    pacer->trial_presents = 0;
    /* The exact sources may report late, so the first report has to show that they do not. */
    pacer->prompt_reports_needed = pacer->facts.traits.source > SOURCE_PRESENT_WAIT;
}

static void observe_compositor(struct pacer *pacer)
{
    if (pacer->facts.vblank_ns)
        display_clock_observe(&pacer->clock, &(struct sighting){.time_ns = pacer->facts.vblank_ns, .exact = true});
}

void pacer_init(struct pacer *pacer, const struct pacer_policy *policy, const struct display_facts *facts,
                int64_t now_ns)
{
    memset(pacer, 0, sizeof(*pacer));
    pacer->policy = *policy;
    pacer->facts = *facts;
    pacer->queue.log = pacer->flights.log = &pacer->log;
    pacer->queue.clock = pacer->flights.clock = &pacer->clock;
    display_clock_init(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    pacer->clock.sequence = 1;
    observe_compositor(pacer);
    forget_driver(pacer);
}

void pacer_clear(struct pacer *pacer)
{
    flights_clear(&pacer->flights);
    flip_queue_clear(&pacer->queue);
    picture_release(pacer->on_screen);
    pacer->on_screen = NULL;
}

void pacer_restart(struct pacer *pacer, const struct display_facts *facts, int64_t now_ns)
{
    pacer_clear(pacer);
    pacer->facts = *facts;
    pacer->has_facts = false;
    display_clock_restart(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    pacer->clock.sequence++;
    observe_compositor(pacer);
    forget_driver(pacer);
}

/* ---- Planning ---- */

/* With late reports, a flight whose refresh has come has probably been shown. */
static bool is_in_the_air(const struct pacer *pacer, const struct flight *flight, int64_t now_ns)
{
    if (flight->state == FLIGHT_UNREPORTED && !reports_are_late(pacer))
        return true;
    return flight->state != FLIGHT_SHOWN && time_of(pacer, flight->refresh) > now_ns;
}

static uint32_t count_with_driver(struct pacer *pacer, int64_t now_ns)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < pacer->flights.count; i++) {
        const struct flight *flight = flights_at(&pacer->flights, i);

        count += flight->serial && is_in_the_air(pacer, flight, now_ns);
    }
    return count;
}

/* Back-pressure is the only clock there is. */
static bool runs_on_pressure(const struct pacer *pacer)
{
    return pacer->facts.traits.source == SOURCE_ESTIMATE && !pacer->facts.vblank_ns &&
           pacer->policy.mode == FLIP_MODE_FIFO;
}

static bool fifo_keeps_time(const struct pacer *pacer)
{
    return pacer->has_facts && !pacer->is_unseen && pacer->policy.mode == FLIP_MODE_FIFO &&
           (!runs_on_pressure(pacer) || pacer->throttling == THROTTLING_SEEN);
}

/* VK_GOOGLE_display_timing says nothing of a frame that it dropped, until a later one is reported. */
static int64_t omission_suspected_ns(struct pacer *pacer)
{
    const struct flight *flight = flights_first_unreported(&pacer->flights);

    if (!flight || pacer->facts.traits.source != SOURCE_DISPLAY_TIMING || reports_are_late(pacer))
        return NEVER_NS;
    return time_of(pacer, flight->refresh + 1);
}

static bool should_feed(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    if (!fifo_keeps_time(pacer) || flip->window || flip_is_immediate(flip))
        return false;
    if (runs_on_pressure(pacer) || omission_suspected_ns(pacer) <= now_ns)
        return true;
    return pacer->clock.measuring && pacer->clock.has_phase && pacer->facts.traits.source != SOURCE_ESTIMATE;
}

/* How many presents the driver may hold. With one, a late frame cannot drag the next along too early. */
static uint32_t driver_depth(const struct pacer *pacer, bool ahead)
{
    uint32_t depth = 1 + (uint32_t)pacer->flights.latency;

    if (!ahead)
        return depth;
    return runs_on_pressure(pacer) ? pacer->facts.traits.image_count : MAX(depth, FEEDING_DEPTH);
}

static int64_t lead_ns(const struct pacer *pacer)
{
    return MIN(MAX(period_ns(pacer) / 2, MIN_LEAD_NS), period_ns(pacer) * 3 / 4);
}

/* Whether the refreshes are where the clock has them. The estimate is its own judge. */
static bool knows_refreshes(const struct pacer *pacer)
{
    return !pacer->clock.variable && (pacer->clock.has_phase || pacer->facts.traits.source == SOURCE_ESTIMATE) &&
           !pacer->facts.traits.takes_every_frame;
}

/* When `flip` may appear, on a display whose refreshes are not known. 0 for at once. */
static int64_t not_before_ns(struct pacer *pacer, const struct flip *flip)
{
    struct flip_slot previous = flights_last_flip(&pacer->flights);
    struct flip untimed = {.flags = flip->flags, .interval = flip->target_ns ? 0 : flip->interval};
    int64_t refresh = flip_earliest_refresh(&untimed, previous, &pacer->clock);

    if (!previous.refresh || refresh == previous.refresh + 1)
        return flip->target_ns;
    return MAX(flip->target_ns, time_of(pacer, refresh) - (pacer->clock.variable ? 0 : lead_ns(pacer)));
}

static int64_t punctual_handover_ns(struct pacer *pacer, const struct flip *flip, int64_t refresh)
{
    if (knows_refreshes(pacer))
        return time_of(pacer, refresh - pacer->flights.latency) - lead_ns(pacer);
    return not_before_ns(pacer, flip) - (pacer->facts.traits.takes_targets ? lead_ns(pacer) : 0);
}

static bool goes_at_once(struct pacer *pacer, const struct flip *flip)
{
    return flip_is_immediate(flip) && (pacer->facts.traits.takes_every_frame || flip->window) &&
           !flights_last_flip(&pacer->flights).duration_ns;
}

/* The first refresh that a present could make if it went now. */
static int64_t next_free_refresh(struct pacer *pacer, int64_t now_ns)
{
    return MAX(flights_free_refresh(&pacer->flights), refresh_after(pacer, now_ns) + pacer->flights.latency);
}

/* The plan for the first flip, whether or not its picture has come. */
static struct plan plan_flip(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    int64_t earliest = flip_earliest_refresh(flip, flights_last_flip(&pacer->flights), &pacer->clock);
    int64_t free_refresh = next_free_refresh(pacer, now_ns);
    struct plan plan = {.handover_ns = now_ns, .refresh = MAX(earliest, free_refresh)};
    uint32_t with_driver = count_with_driver(pacer, now_ns);
    /* An interval counts from a frame that may yet be late, so the time that has passed does not shorten it. */
    bool follows = earliest <= (with_driver && !flip->target_ns ? flights_free_refresh(&pacer->flights) : free_refresh);
    bool repeat = flip->flags & FLIP_REPEAT, ahead;

    if (goes_at_once(pacer, flip))
        return (struct plan){.handover_ns = now_ns, .refresh = refresh_after(pacer, now_ns) - 1};

    plan.feeding = should_feed(pacer, flip, now_ns) && (pacer->on_screen || (follows && !repeat)) &&
                   time_of(pacer, plan.refresh) - now_ns <= LONGEST_FILL_NS;
    ahead = plan.feeding || (follows && !repeat && !pacer->policy.cancellable && fifo_keeps_time(pacer) &&
                             !flip_is_immediate(flip) && !flip->window);
    if (plan.feeding && !follows) {
        plan.filler = true;
        plan.refresh = free_refresh;
    } else if (!ahead) {
        /* A repeat needs nothing of the driver, so it is on time if the application was. */
        if (repeat)
            plan.refresh = MAX(earliest, refresh_after(pacer, flip->queued_ns));
        plan.handover_ns = punctual_handover_ns(pacer, flip, plan.refresh);
    }
    if (with_driver >= driver_depth(pacer, ahead || omission_suspected_ns(pacer) <= now_ns))
        plan.handover_ns = NEVER_NS;
    return plan;
}

static struct plan make_plan(struct pacer *pacer, int64_t now_ns)
{
    const struct flip *first = &pacer->queue.flips[0];
    struct plan plan = {.handover_ns = NEVER_NS};

    if (pacer->queue.count && (first->picture || (first->flags & FLIP_REPEAT))) {
        plan = plan_flip(pacer, first, now_ns);
        /* Opening the window's swapchain takes time, and tells what the plan must know. */
        if (!pacer->has_facts && first->picture)
            plan.handover_ns = now_ns;
    } else if (!pacer->queue.count && pacer->wants_repaint && pacer->on_screen && !pacer->flights.count) {
        plan = (struct plan){.handover_ns = now_ns, .refresh = next_free_refresh(pacer, now_ns), .filler = true};
    }
    if (!pacer->has_image)
        plan.handover_ns = MAX(plan.handover_ns, pacer->acquire_after_ns);
    return plan;
}

/* ---- The application's side ---- */

/* A first flip whose time has come is not replaced, or a program that always replaces would never be seen. */
static uint32_t count_due(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    const struct flip *first = &pacer->queue.flips[0];
    struct plan plan;

    if (!(flip->flags & (FLIP_REPLACE | FLIP_RESTART)) || !pacer->queue.count)
        return 0;
    plan = plan_flip(pacer, first, now_ns);
    return plan.handover_ns <= now_ns && !plan.filler && punctual_handover_ns(pacer, first, plan.refresh) <= now_ns;
}

uint32_t pacer_depth(struct pacer *pacer)
{
    uint32_t depth = pacer->queue.count;

    for (uint32_t i = 0; i < pacer->flights.count; i++)
        depth += flights_at(&pacer->flights, i)->flip.id != 0;
    return depth;
}

bool pacer_has_room(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    uint32_t unshown = pacer->queue.count;

    if (!flip_queue_would_grow(&pacer->queue, flip, count_due(pacer, flip, now_ns)))
        return true;
    if (flip_is_immediate(flip))
        return pacer->queue.count < FLIP_QUEUE_SIZE;
    if (pacer_depth(pacer) < pacer->policy.capacity)
        return true;

    /* A slot is freed by its report, so that the application wakes to fresh statistics; but late reports must not
     * let the queue run dry. */
    for (uint32_t i = 0; i < pacer->flights.count; i++) {
        const struct flight *flight = flights_at(&pacer->flights, i);

        unshown += flight->flip.id && is_in_the_air(pacer, flight, now_ns);
    }
    return reports_are_late(pacer) && flights_first_unreported(&pacer->flights) &&
           unshown < MIN(pacer->policy.capacity, 2 + (uint32_t)pacer->flights.latency);
}

uint64_t pacer_push(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    return flip_queue_push(&pacer->queue, flip, count_due(pacer, flip, now_ns), now_ns);
}

uint64_t pacer_settled_id(struct pacer *pacer)
{
    for (uint32_t i = 0; i < pacer->flights.count; i++) {
        if (flights_at(&pacer->flights, i)->flip.id)
            return flights_at(&pacer->flights, i)->flip.id - 1;
    }
    return pacer->queue.count ? pacer->queue.flips[0].id - 1 : pacer->queue.last_id;
}

void pacer_prune(struct pacer *pacer, uint64_t rendered)
{
    pacer->rendered = MAX(pacer->rendered, rendered);
    flip_queue_prune(&pacer->queue, pacer->rendered);
}

/* ---- Choosing the next step ---- */

int64_t pacer_handover_ns(struct pacer *pacer, int64_t now_ns)
{
    return make_plan(pacer, now_ns).handover_ns;
}

static struct flip_step step_of(const struct pacer *pacer, enum flip_action action, int64_t until_ns)
{
    bool may_lend = !runs_on_pressure(pacer) || pacer->throttling == THROTTLING_NONE;

    return (struct flip_step){.action = action, .until_ns = until_ns, .mode = pacer->policy.mode, .may_lend = may_lend};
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

static int64_t driver_target_ns(struct pacer *pacer, const struct flip *flip, int64_t refresh)
{
    if (!pacer->facts.traits.takes_targets || flip_is_immediate(flip))
        return 0;
    /* Halfway between two refreshes, where no error of either clock can move it to another. */
    return knows_refreshes(pacer) ? time_of(pacer, refresh) - period_ns(pacer) / 2 : not_before_ns(pacer, flip);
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

/* Makes a flight of what `plan` names. The step is FLIP_SLEEP if the driver has no part in it. */
static struct flip_step hand_over(struct pacer *pacer, const struct plan *plan, int64_t now_ns)
{
    struct flight flight = {
        .state = FLIGHT_ESTIMATED, .planned = plan->refresh, .refresh = plan->refresh, .handed_ns = now_ns};
    struct flip_step step = step_of(pacer, FLIP_SLEEP, now_ns);

    if (!plan->filler && !flip_queue_pop(&pacer->queue, &flight.flip))
        return step;
    if (flight.flip.picture) {
        picture_release(pacer->on_screen);
        pacer->on_screen = flight.flip.picture;
        flight.flip.picture = NULL;
    }
    if (!(flight.flip.flags & FLIP_REPEAT) || plan->feeding) {
        step = present_step(pacer, pacer->on_screen);
        step.window = flight.flip.window;
        step.target_ns = driver_target_ns(pacer, &flight.flip, plan->refresh);
        step.is_final = !plan->filler && !plan->feeding && has_successor(pacer, &flight.flip, now_ns);
        flight.serial = step.serial;
        flight.was_fed = plan->feeding && !runs_on_pressure(pacer);
        flight.is_held = step.target_ns != 0;
        flight.was_rendered = pacer->on_screen->ready <= pacer->rendered;
        pacer->wants_repaint = false;
    } else if (pacer->is_unseen) {
        flight.state = FLIGHT_LOST;
    }
    flights_add(&pacer->flights, &flight);
    return step;
}

/* When to ask an exact source for the report of `flight`: soon after its refresh, then less and less often. */
static int64_t next_poll_ns(const struct pacer *pacer, const struct flight *flight)
{
    int64_t expected_ns = knows_refreshes(pacer) ? time_of(pacer, flight->refresh) : flight->handed_ns;
    int64_t overdue_ns = pacer->collected_ns - expected_ns;

    if (pacer->facts.traits.calibrating && overdue_ns < 4 * period_ns(pacer))
        return pacer->collected_ns + CALIBRATING_POLL_NS;
    if (overdue_ns < 0)
        return expected_ns + POLL_NS;
    return pacer->collected_ns + CLAMP(overdue_ns, POLL_NS, period_ns(pacer) / 4);
}

/* The next moment at which a flight's refresh comes, which with late reports frees its place. */
static int64_t next_arrival_ns(struct pacer *pacer, int64_t now_ns)
{
    for (uint32_t i = 0; i < pacer->flights.count; i++) {
        int64_t time_ns = time_of(pacer, flights_at(&pacer->flights, i)->refresh);

        if (time_ns > now_ns)
            return time_ns;
    }
    return NEVER_NS;
}

/* Waits for a report, or for `until_ns`. */
static struct flip_step wait_step(struct pacer *pacer, int64_t until_ns, int64_t now_ns)
{
    const struct flight *flight = flights_first_unreported(&pacer->flights);
    struct flip_step step = step_of(pacer, FLIP_COLLECT, now_ns);

    if (!flight) {
        /* With the driver's queue full, the next image comes free at a refresh. */
        if (runs_on_pressure(pacer) && fifo_keeps_time(pacer) && !pacer->has_image &&
            count_with_driver(pacer, now_ns) + 1 >= MAX(pacer->facts.traits.image_count, 2))
            return acquire_step(pacer, now_ns);
        return step_of(pacer, FLIP_SLEEP, until_ns);
    }
    if (reports_are_late(pacer))
        until_ns = MIN(until_ns, next_arrival_ns(pacer, now_ns));
    step.serial = flight->serial;

    if (pacer->facts.traits.source == SOURCE_PRESENT_WAIT) {
        /* The driver's wait cannot be broken off for a frame that could follow this one. */
        bool could_hand_over = count_with_driver(pacer, now_ns) < driver_depth(pacer, !pacer->policy.cancellable);

        step.until_ns = MIN(until_ns, now_ns + (could_hand_over ? period_ns(pacer) / 4 : LONGEST_WAIT_NS));
        return step;
    }
    if (next_poll_ns(pacer, flight) <= now_ns)
        return step;
    return step_of(pacer, FLIP_SLEEP, MIN(until_ns, next_poll_ns(pacer, flight)));
}

/* A hidden window may never report. */
static void lose_patience(struct pacer *pacer, int64_t now_ns)
{
    struct flight *flight;

    while ((flight = flights_first_unreported(&pacer->flights))) {
        int64_t overdue_ns = MIN(now_ns, pacer->collected_ns) - time_of(pacer, flight->refresh);

        if (overdue_ns >= PATIENCE_NS)
            pacer->prompt_reports_needed = MAX(pacer->prompt_reports_needed, 1);
        if (overdue_ns < GIVE_UP_NS)
            return;
        flight->state = FLIGHT_LOST;
    }
}

struct flip_step pacer_next_step(struct pacer *pacer, int64_t now_ns)
{
    lose_patience(pacer, now_ns);
    for (;;) {
        int64_t landing_ns;
        struct flip_step step;
        struct plan plan;

        /* While the driver holds every image, its frames have not moved on, whatever the clock says. */
        if (runs_on_pressure(pacer) && pacer->busy_since_ns && !is_starved(pacer, now_ns))
            return acquire_step(pacer, now_ns);
        landing_ns = flights_land(&pacer->flights, now_ns);
        if (pacer->has_facts && needs_trial(pacer))
            return trial_step(pacer, now_ns);

        plan = make_plan(pacer, now_ns);
        if (plan.handover_ns > now_ns && pacer->wants_acquire)
            return acquire_step(pacer, now_ns);
        if (plan.handover_ns > now_ns)
            return wait_step(pacer, MIN(plan.handover_ns, landing_ns), now_ns);
        if (!plan.filler && pacer->has_facts && flip_queue_expire(&pacer->queue, plan.refresh))
            continue;
        if (!pacer->has_image && (plan.filler || plan.feeding || pacer->queue.flips[0].picture))
            return acquire_step(pacer, now_ns);
        step = hand_over(pacer, &plan, now_ns);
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
    bool is_news = before.ground != facts->ground || period_differs(&before, facts);

    pacer->facts = *facts;
    if (before.traits.source != facts->traits.source)
        forget_driver(pacer);
    if (is_news) {
        /* A driver may name its period only after a present. That is no change of ground. */
        bool only_clearer = before.ground == facts->ground && before.period_origin < PERIOD_OF_DRIVER &&
                            facts->period_origin >= PERIOD_OF_DRIVER;

        if (pacer->has_facts && (!only_clearer || pacer->clock.has_phase))
            pacer->clock.sequence++;
        display_clock_restart(&pacer->clock, now_ns, facts->period_ps, facts->period_origin);
    }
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
    flights_note_pressure(&pacer->flights, serial - pacer->facts.traits.image_count + 1, pacer->serial, now_ns);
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
    struct flights *flights = &pacer->flights;
    struct flight *flight = flights->count ? flights_at(flights, flights->count - 1) : NULL;

    if (outcome->is_spent && pacer->on_screen == step->picture) {
        picture_release(pacer->on_screen);
        pacer->on_screen = NULL;
    }
    picture_release(step->picture);
    pacer->is_unseen = outcome->status != FLIP_DONE;
    if (flight && flight->serial == step->serial) {
        /* The call may have waited for the GPU. */
        flight->refresh = MAX(flight->refresh, refresh_after(pacer, now_ns) - 1);
        if (pacer->is_unseen)
            flight->state = FLIGHT_LOST;
        else if (pacer->facts.traits.source != SOURCE_ESTIMATE && !step->window)
            flight->state = FLIGHT_UNREPORTED;
    }
    if (outcome->held_back && !step->window)
        learn_pressure(pacer, step->serial, now_ns);
}

/* A report is late if we had asked for it in vain well after its refresh. */
static void judge_promptness(struct pacer *pacer, const struct flip_report *report)
{
    if (report->kind == REPORT_EXACT && pacer->collected_ns - report->time_ns > period_ns(pacer) / 3)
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
        flights_report(&pacer->flights, &outcome->reports.items[i]);
    }
    if (step->action == FLIP_COLLECT)
        pacer->collected_ns = now_ns;
}
