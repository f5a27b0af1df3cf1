#include "presentstats/display_clock.h"

#include "base/clock.h"

#include <stdlib.h>

#define DEFAULT_PERIOD_PS (PS_PER_SECOND / 60)
#define SHORTEST_PERIOD_NS (NS_PER_SECOND / 600)
#define LONGEST_PERIOD_NS (NS_PER_SECOND / 10)

/* A jump of the wake-ups' phase that is smaller than this is left to the fit. For exact times it is a tenth. */
#define SMALLEST_JUMP_NS (200 * NS_PER_US)

/* After a gap this long the line may have drifted from the display. */
#define PAUSE_NS NS_PER_SECOND

enum {
    SIGHTINGS_TO_TRUST_PHASE = 24,
    REFRESHES_TO_TRUST_PERIOD = 600,
    SIGHTINGS_TO_BRIDGE_PAUSE = 64,
    SIGHTINGS_TO_FORGIVE_LOSS = 32,
    STRAYS_IN_A_ROW = 3,
    STRAYS_OF_LAST_16 = 6,
    FIRST_INTERVALS = 12, /* These are enough to confirm the period of a mode that nothing speaks against. */
    JITTER_MEMORY = 32,
    REFINEMENT_DIVISOR = 300, /* Outside a measurement, flips can move the period by this part of it. */
    INTERVALS_TO_SLOW_DOWN = 3,
    INTERVALS_TO_FILL_QUEUE = 4,
    LOSSES_TO_DOUBT_PERIOD = 4,
    LATE_RUN_TO_SHIFT = 64,
};

int64_t display_period_of_rate_ps(uint32_t hertz)
{
    bool ntsc = (hertz + 1) % 24 == 0 || (hertz + 1) % 30 == 0;

    return ntsc ? PS_PER_SECOND / 1000 * 1001 / (hertz + 1) : PS_PER_SECOND / hertz;
}

int64_t display_clock_refresh_at(const struct display_clock *clock, int64_t time_ns)
{
    const struct edge_line *line = &clock->line;
    int64_t span_ns = time_ns - line->through.time_ns;
    int64_t refresh =
        line->through.refresh + span_ns / line->period_ps * 1000 + span_ns % line->period_ps * 1000 / line->period_ps;

    /* Agree with display_clock_time_of, however each of us rounds. */
    if (edge_line_time(line, refresh) > time_ns)
        return refresh - 1;
    return edge_line_time(line, refresh + 1) <= time_ns ? refresh + 1 : refresh;
}

void display_clock_restart(struct display_clock *clock, int64_t now_ns, int64_t period_ps, enum period_origin origin)
{
    int64_t refresh = display_clock_refresh_at(clock, now_ns);

    if (origin == PERIOD_UNKNOWN)
        period_ps = DEFAULT_PERIOD_PS;
    *clock = (struct display_clock){
        .line = {{refresh, now_ns}, period_ps},
        .likely_period_ps = period_ps,
        .origin = origin,
        .jitter_ns = period_ps / 1000 / 16,
        .sequence = clock->sequence,
        .variable = origin == PERIOD_VARIABLE,
    };
    display_clock_doubt(clock);
}

void display_clock_init(struct display_clock *clock, int64_t now_ns, int64_t period_ps, enum period_origin origin)
{
    /* As if the display had run since the clock's zero, so that the chains of one process count alike. */
    *clock = (struct display_clock){.line = {{1, 0}, origin == PERIOD_UNKNOWN ? DEFAULT_PERIOD_PS : period_ps}};
    now_ns = display_clock_time_of(clock, display_clock_refresh_at(clock, now_ns));
    display_clock_restart(clock, now_ns, period_ps, origin);
}

void display_clock_doubt(struct display_clock *clock)
{
    if (clock->measuring || clock->origin >= PERIOD_OF_DRIVER)
        return;
    clock->measuring = true;
    clock->measurement = (struct period_measurement){.period_before_ps = clock->likely_period_ps};
}

static void measure_thoroughly(struct display_clock *clock)
{
    display_clock_doubt(clock);
    clock->measurement.is_thorough = true;
    clock->measurement.to_skip = INTERVALS_TO_FILL_QUEUE;
}

/* ---- The line ---- */

static bool trusts_phase(const struct display_clock *clock)
{
    return clock->settled_sightings >= SIGHTINGS_TO_TRUST_PHASE;
}

static int64_t delay_of(const struct display_clock *clock, struct edge_point point)
{
    return point.time_ns - display_clock_time_of(clock, point.refresh);
}

/* At a variable rate, flips follow our own timing, and a line that followed them freely would drift away with them. So
 * only a measurement, in which the display sets the pace, can move the period far. */
static void fit_point(struct display_clock *clock, struct edge_point point)
{
    const struct edge_fit *fit = &clock->fit;
    bool is_open = clock->measuring || clock->period_is_rough;
    struct period_belief belief = {
        clock->likely_period_ps, clock->likely_period_ps / (is_open ? 10 : REFINEMENT_DIVISOR), clock->period_is_rough};

    if (!fit->count || point.refresh > fit->last_refresh)
        edge_fit_add(&clock->fit, point, belief, &clock->line);
}

/* Fits the line afresh to the newest `count` sightings. A period that the old fit had long to prove is kept. */
static void take_new_phase(struct display_clock *clock, uint32_t count)
{
    const struct edge_fit *fit = &clock->fit;

    if (fit->count && fit->last_refresh - fit->points[0].refresh >= REFRESHES_TO_TRUST_PERIOD &&
        !(clock->measuring && clock->measurement.differs)) {
        clock->likely_period_ps = clock->line.period_ps;
        clock->period_is_rough = false;
    }
    memset(&clock->fit, 0, sizeof(clock->fit));
    clock->strays = 0;
    clock->settled_sightings = clock->sightings_to_bridge = clock->late_run = 0;
    while (count--)
        fit_point(clock, clock->recent[count]);
}

void display_clock_set_variable(struct display_clock *clock, bool variable)
{
    if (variable == clock->variable || clock->origin == PERIOD_VARIABLE)
        return;
    if (clock->measuring) {
        clock->likely_period_ps = clock->measurement.period_before_ps;
        clock->period_is_rough = false;
    }
    clock->variable = variable;
    clock->measuring = false;
    take_new_phase(clock, 1);
    /* A fixed rate that is much faster than we think looks variable too. One that looked so for a while, and then
     * fixed again, is probably a little off. */
    if (variable || clock->origin != PERIOD_UNKNOWN)
        display_clock_doubt(clock);
    else
        measure_thoroughly(clock);
}

/* The refresh that the line gives a sighting. */
static int64_t refresh_on_line(const struct display_clock *clock, const struct sighting *sighting)
{
    int64_t refresh = display_clock_nearest(clock, sighting->time_ns);
    int64_t early_ns = display_clock_time_of(clock, refresh) - sighting->time_ns;

    /* A wake-up comes after its refresh. One that comes clearly before a refresh belongs to the one before, unless the
     * frame was not expected by then. */
    if (!sighting->exact && trusts_phase(clock) && early_ns > display_clock_period_ns(clock) / 16 + clock->jitter_ns &&
        refresh > MAX(sighting->expected, clock->recent[0].refresh + 1))
        return refresh - 1;
    return refresh;
}

/* ---- Measuring the period ---- */

/* A span of more than this holds a refresh that was missed, even if the wake-ups were at their most uneven. */
static int64_t longest_single_ns(int64_t period_ns)
{
    return period_ns * 185 / 100;
}

/* What the intervals that span one refresh have in common. */
struct typical_interval {
    int64_t mean_ns, spread_ns, count;
};

static struct typical_interval typical_interval(struct period_measurement *measurement)
{
    int64_t *intervals = measurement->intervals_ns, sum_ns = 0, count = 0;

    qsort(intervals, measurement->count, sizeof(intervals[0]), clock_compare_times);
    do
        sum_ns += intervals[count++];
    while (count < measurement->count && intervals[count] <= longest_single_ns(intervals[measurement->count / 4]));
    return (struct typical_interval){CLAMP(sum_ns / count, SHORTEST_PERIOD_NS, LONGEST_PERIOD_NS),
                                     intervals[count - 1] - intervals[0], count};
}

/* Whether the intervals are further from `period_ns` than late wake-ups can explain. */
static bool contradicts(const struct typical_interval *typical, int64_t period_ns)
{
    int64_t noise_ns = period_ns / 2 / typical->count + typical->spread_ns / 6;

    /* One long interval proves little: the frame may have had a compositor to pass. */
    if (typical->mean_ns > longest_single_ns(period_ns) && typical->count < INTERVALS_TO_SLOW_DOWN)
        return false;
    return llabs(typical->mean_ns - period_ns) > noise_ns + period_ns / 100;
}

/* Takes the span between two flips that were back to back, and returns the refreshes in it. */
static int64_t measure_interval(struct display_clock *clock, int64_t interval_ns)
{
    struct period_measurement *measurement = &clock->measurement;
    int64_t likely_ns = clock->likely_period_ps / 1000;
    int64_t refreshes = MAX((interval_ns + likely_ns / 2) / likely_ns, 1);
    struct typical_interval typical;

    if (measurement->to_skip) {
        measurement->to_skip--;
        return refreshes;
    }
    /* A busy GPU misses refreshes. That is likelier than a mode that is wrong by a whole factor. */
    if (clock->origin == PERIOD_OF_MODE && !measurement->differs && refreshes > 1 &&
        llabs(interval_ns - refreshes * likely_ns) < display_clock_usual_delay_ns(clock))
        interval_ns -= (refreshes - 1) * likely_ns;
    measurement->intervals_ns[measurement->count++] = interval_ns;
    typical = typical_interval(measurement);
    if (!measurement->differs && !contradicts(&typical, likely_ns))
        return refreshes;
    /* Long intervals may only mean that the driver had too few frames for a long way to the screen. */
    if (!measurement->differs && !measurement->is_thorough && typical.mean_ns > likely_ns) {
        *measurement = (struct period_measurement){
            .period_before_ps = measurement->period_before_ps, .is_thorough = true, .to_skip = INTERVALS_TO_FILL_QUEUE};
        return refreshes;
    }

    clock->likely_period_ps = typical.mean_ns * 1000;
    clock->period_is_rough = true;
    if (!measurement->differs) {
        measurement->differs = true;
        take_new_phase(clock, 1);
    }
    return MAX((interval_ns + typical.mean_ns / 2) / typical.mean_ns, 1);
}

static uint32_t intervals_needed(const struct period_measurement *measurement)
{
    if (measurement->is_thorough)
        return DISPLAY_CLOCK_INTERVALS;
    return measurement->differs ? 2 * FIRST_INTERVALS : FIRST_INTERVALS;
}

static void finish_measuring(struct display_clock *clock)
{
    int64_t before_ps = clock->measurement.period_before_ps;
    bool changed = clock->measurement.differs && llabs(clock->likely_period_ps - before_ps) > before_ps / 25;

    clock->variable &= !changed;
    if (changed)
        clock->origin = PERIOD_UNKNOWN;
    else if (clock->measurement.is_thorough &&
             llabs(clock->line.period_ps - before_ps) > before_ps / REFINEMENT_DIVISOR)
        clock->likely_period_ps = clock->line.period_ps;
    else
        clock->likely_period_ps = before_ps;
    clock->period_is_rough = changed;
    /* The first measurement counted every refresh as it went. A later one follows counts that were wrong. */
    clock->sequence += changed && clock->period_was_confirmed;
    clock->period_was_confirmed = true;
    clock->measuring = false;
}

/* ---- Following the display ---- */

static bool is_stray(const struct display_clock *clock, int64_t delay_ns, bool exact)
{
    int64_t error_ns = display_clock_period_ns(clock) / 8, usual_ns = display_clock_usual_delay_ns(clock);

    if (exact)
        return llabs(delay_ns) > error_ns;
    /* A new phase may rest on late wake-ups, and then earlier ones correct it. */
    return delay_ns > usual_ns || delay_ns < -(trusts_phase(clock) ? error_ns : usual_ns);
}

/* A small jump of the phase would tilt the line for minutes. A sighting is never early, so one shows a jump to an
 * earlier phase. It takes a run of late ones to show the opposite. Returns how many sightings lie after a jump. */
static uint32_t count_after_small_jump(const struct display_clock *clock, int64_t smallest_ns)
{
    int64_t least_ns = INT64_MAX;

    if (clock->sightings_to_bridge || clock->settled_sightings < DISPLAY_CLOCK_RECENT)
        return 0;
    if (trusts_phase(clock) && delay_of(clock, clock->recent[0]) < -(clock->jitter_ns + smallest_ns))
        return 1;
    for (uint32_t i = 0; i < DISPLAY_CLOCK_RECENT; i++)
        least_ns = MIN(least_ns, delay_of(clock, clock->recent[i]));
    if (least_ns > clock->jitter_ns * 5 / 2 + smallest_ns || clock->late_run >= LATE_RUN_TO_SHIFT)
        return DISPLAY_CLOCK_RECENT;
    return 0;
}

/* A phase that is lost again and again had the wrong period. It may be wrong by little, which takes many intervals to
 * tell. */
static void lose_phase(struct display_clock *clock, uint32_t sightings)
{
    clock->phase_losses = clock->settled_sightings < SIGHTINGS_TO_FORGIVE_LOSS ? clock->phase_losses + 1 : 1;
    if (clock->phase_losses >= LOSSES_TO_DOUBT_PERIOD && !clock->measuring) {
        measure_thoroughly(clock);
        clock->phase_losses = 0;
    }
    take_new_phase(clock, sightings);
}

/* Judges the newest sighting by the line, and corrects the line. */
static void follow(struct display_clock *clock, bool exact)
{
    const unsigned in_a_row = (1u << STRAYS_IN_A_ROW) - 1;
    int64_t delay_ns = delay_of(clock, clock->recent[0]), smallest_ns = SMALLEST_JUMP_NS / (exact ? 10 : 1);
    int64_t change_ns = llabs(delay_ns - delay_of(clock, clock->recent[1]));
    bool stray = is_stray(clock, delay_ns, exact);

    if (!stray && !(clock->strays & 1))
        clock->jitter_ns += (change_ns - clock->jitter_ns) / JITTER_MEMORY;
    clock->strays = (uint16_t)(clock->strays << 1 | stray);
    clock->late_run = delay_ns > clock->jitter_ns * 3 / 5 + smallest_ns / 4 ? clock->late_run + 1 : 0;
    if ((clock->strays & in_a_row) == in_a_row)
        lose_phase(clock, STRAYS_IN_A_ROW);
    else if (__builtin_popcount(clock->strays) >= STRAYS_OF_LAST_16)
        lose_phase(clock, 1);
    else if (count_after_small_jump(clock, smallest_ns))
        lose_phase(clock, count_after_small_jump(clock, smallest_ns));
    else if (!stray)
        fit_point(clock, clock->recent[0]);
}

/* A display that has slowed down by a whole factor still fits the line, but frames that stand in line skip refreshes.
 */
static void check_for_slowdown(struct display_clock *clock, bool skipped)
{
    clock->skips = skipped ? clock->skips + 1 : 0;
    if (clock->skips == INTERVALS_TO_SLOW_DOWN)
        display_clock_doubt(clock);
}

static int64_t remember(struct display_clock *clock, int64_t refresh, int64_t time_ns)
{
    refresh = MAX(refresh, clock->recent[0].refresh);
    memmove(clock->recent + 1, clock->recent, sizeof(clock->recent) - sizeof(clock->recent[0]));
    clock->recent[0] = (struct edge_point){refresh, time_ns};
    return refresh;
}

int64_t display_clock_observe(struct display_clock *clock, const struct sighting *sighting)
{
    const struct period_measurement *measurement = &clock->measurement;
    struct edge_point last = clock->recent[0];
    int64_t time_ns = sighting->time_ns, interval_ns = time_ns - last.time_ns;

    clock->settled_sightings++;
    clock->sightings_to_bridge -= clock->sightings_to_bridge > 0;
    if (interval_ns > PAUSE_NS) {
        clock->settled_sightings = clock->late_run = 0;
        clock->sightings_to_bridge = SIGHTINGS_TO_BRIDGE_PAUSE;
    }
    if (!clock->has_phase) {
        remember(clock, MAX(sighting->expected, display_clock_refresh_at(clock, time_ns)), time_ns);
        take_new_phase(clock, 1);
        clock->has_phase = true;
    } else if (clock->measuring && sighting->back_to_back && interval_ns > 0 && interval_ns < LONGEST_PERIOD_NS) {
        remember(clock, last.refresh + measure_interval(clock, interval_ns), time_ns);
        fit_point(clock, clock->recent[0]);
        if (measurement->count == intervals_needed(measurement))
            finish_measuring(clock);
    } else if (clock->variable) {
        /* The time since the last flip counts in shortest periods. */
        int64_t refresh = display_clock_refresh_at(clock, time_ns + display_clock_period_ns(clock) / 8);

        remember(clock, MAX(refresh, last.refresh + 1), time_ns);
    } else {
        remember(clock, refresh_on_line(clock, sighting), time_ns);
        follow(clock, sighting->exact);
        check_for_slowdown(clock, sighting->back_to_back && clock->recent[0].refresh > last.refresh + 1);
    }
    if (clock->variable)
        clock->line = (struct edge_line){clock->recent[0], clock->likely_period_ps};
    return clock->recent[0].refresh;
}
