#include "swapchain/pacing/handover.h"

static int64_t period_ns(const struct pacer *pacer)
{
    return display_clock_period_ns(&pacer->clock);
}

/* ---- What the driver has ---- */

bool is_under_way(const struct pacer *pacer, const struct pending_present *present, int64_t now_ns)
{
    /* With late reports, a present whose time has come has probably been shown. */
    if (present->state == PENDING_UNREPORTED && !reports_are_late(pacer))
        return true;
    return present->state != PENDING_SHOWN && present->screen_ns > now_ns;
}

uint32_t count_with_driver(struct pacer *pacer, int64_t now_ns)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < pacer->pending.count; i++) {
        const struct pending_present *present = pending_at(&pacer->pending, i);

        count += present->serial && is_under_way(pacer, present, now_ns);
    }
    return count;
}

enum flip_mode mode_in_use(const struct pacer *pacer)
{
    /* Under FIFO the queue drops frames itself, so the screen shows the same. */
    if (pacer->policy.mode == FLIP_MODE_MAILBOX && pacer->is_raster_watched && pacer->facts.fifo_is_timed)
        return FLIP_MODE_FIFO;
    return pacer->policy.mode;
}

bool runs_on_pressure(const struct pacer *pacer)
{
    return pacer->facts.traits.source == SOURCE_ESTIMATE && !pacer->facts.vblank_ns &&
           mode_in_use(pacer) == FLIP_MODE_FIFO;
}

bool fifo_keeps_time(const struct pacer *pacer)
{
    return pacer->has_facts && !pacer->is_unseen && mode_in_use(pacer) == FLIP_MODE_FIFO &&
           (!runs_on_pressure(pacer) || pacer->throttling == THROTTLING_SEEN);
}

int64_t handover_overdue_ns(const struct pacer *pacer, const struct pending_present *present)
{
    const struct forecast *forecast = &pacer->forecast;
    /* One that went with much less than the lead may well take another refresh. */
    int64_t sure_ns =
        forecast_next_flip_ns(forecast, present->handed_ns + forecast_lead_ns(forecast) - period_ns(pacer) / 4);

    return MAX(present->screen_ns, sure_ns) + display_clock_usual_delay_ns(&pacer->clock);
}

/* For how long the oldest present without a report has been overdue. Negative if none is. */
static int64_t overdue_for_ns(struct pacer *pacer, int64_t now_ns)
{
    const struct pending_present *present = pending_first_unreported(&pacer->pending);

    return present && !reports_are_late(pacer) ? now_ns - handover_overdue_ns(pacer, present) : -1;
}

/* ---- Feeding ---- */

static bool should_feed(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    enum timing_source source = pacer->facts.traits.source;

    if (!fifo_keeps_time(pacer) || flip->window)
        return false;
    /* VK_GOOGLE_display_timing says nothing of a frame that it dropped, until a later one is reported. */
    if (source == SOURCE_DISPLAY_TIMING && overdue_for_ns(pacer, now_ns) >= period_ns(pacer) / 2 &&
        count_with_driver(pacer, now_ns) == 1)
        return true;
    if (flip_is_immediate(flip))
        return false;
    return source == SOURCE_ESTIMATE ? runs_on_pressure(pacer) : pacer->clock.measuring && pacer->clock.has_phase;
}

uint32_t handover_early_depth(const struct pacer *pacer)
{
    const struct display_clock *clock = &pacer->clock;

    if (runs_on_pressure(pacer))
        return pacer->facts.traits.image_count;
    return forecast_frames_under_way(&pacer->forecast) + (clock->measuring && clock->measurement.is_thorough ? 4 : 2);
}

/* ---- The first flip ---- */

static bool goes_at_once(struct pacer *pacer, const struct flip *flip)
{
    return flip_is_immediate(flip) && (pacer->facts.traits.takes_every_frame || flip->window) &&
           !pending_last_flip(&pacer->pending).duration_ns;
}

/* Slow frames that were finished together get a refresh each, or the driver would drop all but the last. */
static struct handover handover_at_once(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    int64_t time_ns = flip->was_slow && !flip->window ? pending_free_ns(&pacer->pending) : 0;

    return (struct handover){.time_ns = time_ns, .screen_ns = MAX(time_ns, now_ns)};
}

/* When a frame goes that is to appear at `screen_ns`. Off the grid it appears when it arrives, so it may go sooner only
 * if the driver or the frame before holds it back. */
static int64_t punctual_ns(struct pacer *pacer, int64_t screen_ns)
{
    const struct forecast *forecast = &pacer->forecast;
    bool is_held_back = forecast_is_on_grid(forecast) || pacer->facts.traits.takes_targets ||
                        (fifo_keeps_time(pacer) && screen_ns == pending_free_ns(&pacer->pending));

    return screen_ns - (is_held_back ? forecast_lead_ns(forecast) : forecast->latency_ns);
}

struct handover handover_of_first(struct pacer *pacer, int64_t now_ns)
{
    const struct forecast *forecast = &pacer->forecast;
    const struct flip *flip = &pacer->queue.flips[0];
    bool is_repeat = flip->flags & FLIP_REPEAT;
    uint32_t with_driver = count_with_driver(pacer, now_ns);
    int64_t earliest_ns = flip_earliest_ns(flip, pending_last_flip(&pacer->pending), forecast);
    int64_t free_ns = pending_free_ns(&pacer->pending);
    int64_t reachable_ns = MAX(free_ns, forecast_arrival_ns(forecast, now_ns));
    /* An interval counts from a frame that may yet be late, so the time that has passed does not shorten it. */
    bool follows = earliest_ns <= (with_driver && !flip->target_ns ? free_ns : reachable_ns);
    struct handover handover = {.screen_ns = MAX(earliest_ns, reachable_ns)};

    if (goes_at_once(pacer, flip))
        return handover_at_once(pacer, flip, now_ns);

    handover.is_feeding = should_feed(pacer, flip, now_ns) && (pacer->on_screen || (follows && !is_repeat)) &&
                          handover.screen_ns - now_ns <= LONGEST_FILL_NS;
    handover.is_filler = handover.is_feeding && !follows;
    if (handover.is_filler) {
        handover.screen_ns = reachable_ns;
    } else if (is_repeat && !handover.is_feeding) {
        /* A repeat needs nothing of the driver, so it is on time if the application was. */
        handover.screen_ns = MAX(earliest_ns, forecast_next_flip_ns(forecast, flip->queued_ns));
        handover.time_ns = handover.screen_ns - forecast_lead_ns(forecast);
    } else {
        int64_t first_chance_ns = MAX(free_ns, forecast_arrival_ns(forecast, flip->waiting_since_ns));

        handover.time_ns = punctual_ns(pacer, MAX(earliest_ns, first_chance_ns));
    }

    if (handover.is_feeding || (follows && !is_repeat && (!pacer->policy.cancellable || pacer->policy.low_latency) &&
                                fifo_keeps_time(pacer) && !flip_is_immediate(flip) && !flip->window)) {
        handover.is_early = handover.is_filler || handover.time_ns > now_ns;
        handover.time_ns = with_driver < handover_early_depth(pacer) ? now_ns : NEVER_NS;
    } else if (overdue_for_ns(pacer, now_ns) >= 0) {
        handover.time_ns = NEVER_NS;
    }
    return handover;
}

struct handover handover_next(struct pacer *pacer, int64_t now_ns)
{
    const struct flip *first = &pacer->queue.flips[0];
    struct handover handover = {.time_ns = NEVER_NS};

    if (pacer->queue.count && (first->picture || (first->flags & FLIP_REPEAT))) {
        handover = handover_of_first(pacer, now_ns);
        /* Opening the window's swapchain takes time, and tells what the plan must know. */
        if (!pacer->has_facts && first->picture)
            handover.time_ns = now_ns;
    } else if (!pacer->queue.count && (pacer->wants_repaint || pacer->echoes_left) && pacer->on_screen &&
               !pacer->pending.count) {
        int64_t time_ns = pacer->wants_repaint ? now_ns : MAX(pacer->echo_ns, now_ns);

        handover = (struct handover){time_ns, forecast_arrival_ns(&pacer->forecast, time_ns), .is_filler = true};
    }
    if (!pacer->has_image)
        handover.time_ns = MAX(handover.time_ns, pacer->acquire_after_ns);
    return handover;
}

/* The target is the flip's own wish and not the forecast, which would fulfil itself. On the grid it lies halfway
 * between two refreshes, where no error of either clock can move it to another. */
int64_t handover_target_ns(struct pacer *pacer, const struct flip *flip, int64_t now_ns)
{
    int64_t target_ns = flip_earliest_ns(flip, pending_last_flip(&pacer->pending), &pacer->forecast);

    if (forecast_is_on_grid(&pacer->forecast))
        target_ns -= period_ns(pacer) / 2;
    else if (!pacer->clock.variable)
        target_ns = MAX(target_ns - period_ns(pacer) / 2, flip->target_ns);
    return pacer->facts.traits.takes_targets && !flip_is_immediate(flip) && target_ns > now_ns ? target_ns : 0;
}
