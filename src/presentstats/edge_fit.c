#include "presentstats/edge_fit.h"

#include <stdlib.h>

enum {
    MAX_RUN_SHIFT = 5,
    MIN_SIGHTINGS_FOR_SLOPE = 6,
    DELAY_MEMORY = 64,
    /* n sightings miss the true edge by about the mean delay / n. This many times more is no accident. */
    SIGNIFICANCE = 8,
};

int64_t edge_line_time(const struct edge_line *line, int64_t refresh)
{
    int64_t refreshes = refresh - line->through.refresh;

    /* Thousands and the rest apart, so that no product overflows. */
    return line->through.time_ns + refreshes / 1000 * line->period_ps + refreshes % 1000 * line->period_ps / 1000;
}

static int64_t height_above(const struct edge_line *line, struct edge_point point)
{
    return point.time_ns - edge_line_time(line, point.refresh);
}

static struct edge_point lower_of(const struct edge_line *line, struct edge_point a, struct edge_point b)
{
    return height_above(line, b) < height_above(line, a) ? b : a;
}

static int64_t period_between_ps(struct edge_point a, struct edge_point b)
{
    int64_t span_ns = b.time_ns - a.time_ns, refreshes = b.refresh - a.refresh;

    return span_ns / refreshes * 1000 + span_ns % refreshes * 1000 / refreshes;
}

/* Runs grow for a while. After that the oldest is forgotten, since no crystal keeps its rate. */
static void make_room(struct edge_fit *fit, const struct edge_line *line)
{
    if (fit->run_shift == MAX_RUN_SHIFT) {
        fit->count--;
        memmove(fit->points, fit->points + 1, fit->count * sizeof(fit->points[0]));
        return;
    }
    fit->run_shift++;
    fit->count /= 2;
    for (size_t i = 0; i < fit->count; i++)
        fit->points[i] = lower_of(line, fit->points[2 * i], fit->points[2 * i + 1]);
}

/* Of all lines under the points, the highest at `middle`: the edge of their lower hull that spans it. */
static struct edge_line hull_edge(const struct edge_fit *fit, int64_t middle)
{
    struct edge_point hull[EDGE_FIT_POINTS] = {fit->points[0], fit->points[1]};
    uint32_t count = 2, edge = 0;

    for (uint32_t i = 2; i < fit->count; i++) {
        while (count >= 2 && period_between_ps(hull[count - 2], hull[count - 1]) >=
                                 period_between_ps(hull[count - 1], fit->points[i]))
            count--;
        hull[count++] = fit->points[i];
    }
    while (edge + 2 < count && hull[edge + 1].refresh <= middle)
        edge++;
    return (struct edge_line){hull[edge + 1], period_between_ps(hull[edge], hull[edge + 1])};
}

static struct edge_line best_line(const struct edge_fit *fit, struct period_belief belief)
{
    struct edge_line likely = {fit->points[0], belief.likely_ps}, fitted;
    int64_t middle, gain_ns, weight = (int64_t)fit->count << fit->run_shift;

    for (uint32_t i = 1; i < fit->count; i++)
        likely.through = lower_of(&likely, likely.through, fit->points[i]);
    if (fit->count < MIN_SIGHTINGS_FOR_SLOPE)
        return likely;

    /* An unfinished run has had little chance to touch the edge, and after a pause it would tilt the line. */
    middle = (fit->points[0].refresh + fit->points[fit->count - (fit->run_length ? 2 : 1)].refresh) / 2;
    fitted = hull_edge(fit, middle);
    gain_ns = edge_line_time(&fitted, middle) - edge_line_time(&likely, middle);
    if (!belief.is_rough && gain_ns <= SIGNIFICANCE * fit->mean_delay_ns / weight)
        return likely;
    return llabs(fitted.period_ps - belief.likely_ps) <= belief.tolerance_ps ? fitted : likely;
}

void edge_fit_add(struct edge_fit *fit, struct edge_point sighting, struct period_belief belief, struct edge_line *line)
{
    int64_t delay_ns = fit->count ? height_above(line, sighting) : 0;

    if (fit->run_length) {
        fit->points[fit->count - 1] = lower_of(line, fit->points[fit->count - 1], sighting);
    } else {
        if (fit->count == EDGE_FIT_POINTS)
            make_room(fit, line);
        fit->points[fit->count++] = sighting;
    }
    fit->run_length = (fit->run_length + 1) & ((1u << fit->run_shift) - 1);
    fit->sightings++;
    fit->last_refresh = sighting.refresh;
    fit->mean_delay_ns += (llabs(delay_ns) - fit->mean_delay_ns) / (int64_t)MIN(fit->sightings, DELAY_MEMORY);

    if (fit->run_length == 0 || delay_ns < 0)
        *line = best_line(fit, belief);
}
