#include "swapchain/pacing/forecast.h"

#include "base/clock.h"

/* The time that a present needs to reach the display, unless the period is too short to give it. */
#define MIN_MARGIN_NS (4 * NS_PER_MS)

/* Over a longer gap between flips, a small error in the period would spread their phases. */
#define PAUSE_NS (250 * NS_PER_MS)

enum {
    /* A frame that takes longer was starved, by a stall or a hidden window, and teaches nothing. */
    MAX_LATENCY_PERIODS = 5,
    /* Two misses that are further apart are accidents. */
    HITS_TO_FORGET_MISS = 200,
    TRAVELS_TO_RAISE_LATENCY = 6,
};

static int64_t period_ns(const struct forecast *forecast)
{
    return display_clock_period_ns(forecast->clock);
}

void forecast_reset(struct forecast *forecast, int64_t latency_ns)
{
    *forecast = (struct forecast){forecast->clock, forecast->has_no_reports, forecast->flips_at_once, latency_ns};
    /* This latency is only a guess, so the first late frame is enough to raise it. */
    forecast->miss_direction = 1;
    forecast->hits_since_miss = 1;
}

bool forecast_is_on_grid(const struct forecast *forecast)
{
    const struct display_clock *clock = forecast->clock;

    return !clock->variable && (clock->has_phase || forecast->has_no_reports) && !forecast->flips_at_once;
}

int64_t forecast_next_flip_ns(const struct forecast *forecast, int64_t time_ns)
{
    if (!forecast_is_on_grid(forecast))
        return time_ns;
    return display_clock_time_of(forecast->clock, display_clock_refresh_at(forecast->clock, time_ns - 1) + 1);
}

int64_t forecast_after_ns(const struct forecast *forecast, int64_t flip_ns, int64_t refreshes)
{
    if (!forecast_is_on_grid(forecast))
        return flip_ns + refreshes * period_ns(forecast);
    return display_clock_time_of(forecast->clock, display_clock_nearest(forecast->clock, flip_ns) + refreshes);
}

int64_t forecast_arrival_ns(const struct forecast *forecast, int64_t handed_ns)
{
    return forecast_next_flip_ns(forecast, handed_ns + forecast->latency_ns + 1);
}

/* Compositors close their doors up to half a period before a refresh, so the margin is as long as it can be while the
 * report of the frame before still comes first. */
static int64_t margin_ns(const struct forecast *forecast)
{
    int64_t after_report_ns = period_ns(forecast) - display_clock_usual_delay_ns(forecast->clock) - NS_PER_US;

    return MIN(MAX(after_report_ns, MIN_MARGIN_NS), period_ns(forecast) * 2 / 3);
}

int64_t forecast_lead_ns(const struct forecast *forecast)
{
    return forecast->latency_ns + margin_ns(forecast);
}

uint32_t forecast_frames_under_way(const struct forecast *forecast)
{
    return (uint32_t)(forecast_lead_ns(forecast) / period_ns(forecast));
}

/* ---- Learning ---- */

/* A frame that needs `travel_ns` to reach its refresh shows that the latency is at most that. If nothing held it up,
 * it also shows that the latency is within a period of that.
 *
 * Misses in a row mean that the lead is wrong by whole refreshes. Misses by one refresh among hits mean that the lead
 * is too near the compositor's deadline, and a quarter of a period cures that. One late frame may be an accident; an
 * early one is none. */
static void learn_at_fixed_rate(struct forecast *forecast, int64_t travel_ns, bool was_free)
{
    int64_t quarter_ns = period_ns(forecast) / 4, lead_ns = forecast_lead_ns(forecast);
    int direction = travel_ns < lead_ns - 3 * quarter_ns ? -1 : was_free && travel_ns > lead_ns + 3 * quarter_ns;
    bool repeats = direction == forecast->miss_direction;

    if (!direction) {
        if (travel_ns <= lead_ns + 3 * quarter_ns && ++forecast->hits_since_miss > HITS_TO_FORGET_MISS &&
            forecast->miss_travel_ns)
            forecast->miss_direction = 0;
        return;
    }
    if (repeats && !forecast->hits_since_miss)
        lead_ns = (direction > 0 ? MIN(travel_ns, forecast->miss_travel_ns) : travel_ns) - direction * quarter_ns;
    else if (direction < 0)
        lead_ns = travel_ns + 3 * quarter_ns;
    else if (repeats && MAX(travel_ns, forecast->miss_travel_ns) < lead_ns + 6 * quarter_ns)
        lead_ns += quarter_ns;
    forecast->miss_direction = direction;
    forecast->miss_travel_ns = travel_ns;
    forecast->hits_since_miss = 0;

    forecast->latency_ns = CLAMP(lead_ns - margin_ns(forecast), 0, MAX_LATENCY_PERIODS * period_ns(forecast));
}

/* Here a frame appears as soon as it arrives, so the quickest frame gives the latency. */
static void learn_at_variable_rate(struct forecast *forecast, int64_t travel_ns, bool was_free)
{
    /* Even the quickest report was a little late, and a frame had better be late than early. */
    travel_ns = MAX(travel_ns - period_ns(forecast) / 16, 0);
    forecast->latency_ns = MIN(forecast->latency_ns, travel_ns);
    if (!was_free)
        return;
    forecast->quickest_travel_ns = forecast->travel_count ? MIN(forecast->quickest_travel_ns, travel_ns) : travel_ns;
    if (++forecast->travel_count == TRAVELS_TO_RAISE_LATENCY) {
        forecast->latency_ns = forecast->quickest_travel_ns;
        forecast->travel_count = 0;
    }
}

static void judge_kind_of_rate(struct forecast *forecast, const struct journey *journey, bool stood_in_line)
{
    struct display_clock *clock = forecast->clock;
    int64_t shortest_ns = period_ns(forecast), released_ns = journey->handed_ns;
    bool variable;

    if (journey->target_ns)
        released_ns = MAX(journey->target_ns, journey->handed_ns + forecast->latency_ns);
    if (journey->shown_ns - journey->previous_shown_ns > PAUSE_NS)
        forecast->flips.count = forecast->free_flips.count = 0;
    /* While the driver is fed, the display sets the pace whatever its kind. */
    if (clock->measuring && stood_in_line)
        forecast->flips.count = 0;
    else
        flip_history_add(&forecast->flips, released_ns, journey->reported_ns);
    /* One that stood in line and was quicker than the others still tells something. */
    if (!stood_in_line || (forecast->free_flips.count &&
                           journey->reported_ns - released_ns < forecast->free_flips.delay_ns[0] - shortest_ns / 2))
        flip_history_add(&forecast->free_flips, released_ns, journey->reported_ns);

    if (clock->variable)
        variable = !flip_history_looks_fixed(&forecast->free_flips, shortest_ns) &&
                   !flip_history_is_at_full_rate(&forecast->flips, shortest_ns);
    else
        variable = flip_history_looks_variable(&forecast->flips, shortest_ns) ||
                   flip_history_looks_variable(&forecast->free_flips, shortest_ns);
    if (variable && !clock->variable && !journey->target_ns)
        forecast->latency_ns = MAX(journey->reported_ns - journey->handed_ns - shortest_ns / 16, 0);
    if (variable != clock->variable)
        forecast->flips.count = forecast->free_flips.count = 0;
    display_clock_set_variable(clock, variable);
}

void forecast_learn(struct forecast *forecast, const struct journey *journey)
{
    int64_t period = period_ns(forecast), travel_ns = journey->shown_ns - journey->handed_ns;
    bool was_prompt = journey->was_rendered && travel_ns < (MAX_LATENCY_PERIODS + 2) * period;
    bool stood_in_line =
        journey->shown_ns - journey->previous_shown_ns < period + (journey->is_exact ? period / 128 : period / 2);
    int64_t after_target_ns = journey->shown_ns - journey->target_ns;

    /* Under back-pressure the driver's queue is always full, and tells nothing of the way behind it. */
    if (forecast->has_no_reports)
        return;
    if (forecast->clock->variable) {
        bool line_drains = journey->handed_ns - journey->previous_handed_ns > period * 11 / 10;

        learn_at_variable_rate(forecast, travel_ns,
                               was_prompt && after_target_ns >= period / (journey->is_exact ? 128 : 8) &&
                                   (!stood_in_line || line_drains));
    } else {
        /* The lead has to cover a busy machine's delays as well. */
        learn_at_fixed_rate(forecast, travel_ns + journey->overslept_ns,
                            was_prompt && after_target_ns >= period && !stood_in_line);
    }
    if (was_prompt)
        judge_kind_of_rate(forecast, journey, stood_in_line);
}
