#include "presentstats/variable_refresh.h"

#include "base/clock.h"

#include <stdlib.h>

enum {
    FEWEST_FLIPS = 6,
    HALF_WINDOW = VARIABLE_REFRESH_WINDOW / 2,
};

/* The length of the shortest range that holds all of the values but one. With a `period_ns`, they are phases in it. */
static int64_t spread_ns(const int64_t *values_ns, uint32_t count, int64_t period_ns)
{
    int64_t shortest_ns = INT64_MAX;

    for (uint32_t start = 0; start < count; start++) {
        int64_t furthest_ns = 0, next_furthest_ns = 0;

        for (uint32_t i = 0; i < count; i++) {
            int64_t distance_ns = values_ns[i] - values_ns[start];

            if (period_ns)
                distance_ns = (distance_ns % period_ns + period_ns) % period_ns;
            else if (distance_ns < 0)
                distance_ns = INT64_MAX;
            next_furthest_ns = MAX(next_furthest_ns, MIN(distance_ns, furthest_ns));
            furthest_ns = MAX(furthest_ns, distance_ns);
        }
        shortest_ns = MIN(shortest_ns, next_furthest_ns);
    }
    return shortest_ns;
}

/* Whether one spread is no more than late reports can cause, which is a third of a period, and the other clearly is. */
static bool only_second_spreads(int64_t first_ns, int64_t second_ns, int64_t period_ns)
{
    return first_ns < period_ns * 7 / 20 && second_ns > MIN(period_ns * 9 / 20, 4 * first_ns + period_ns / 8);
}

/* Whether delays with this spread only jitter. Those that stay level and then step come from a compositor whose phase
 * jumps, and from a clock that follows it. */
static bool only_jitter(const int64_t *delays_ns, uint32_t count, int64_t spread, int64_t period_ns)
{
    int64_t changes_ns[VARIABLE_REFRESH_WINDOW];

    for (uint32_t i = 1; i < count; i++)
        changes_ns[i - 1] = llabs(delays_ns[i] - delays_ns[i - 1]);
    qsort(changes_ns, count - 1, sizeof(changes_ns[0]), clock_compare_times);
    return spread < 8 * changes_ns[count / 2] + period_ns / 32;
}

/* How far the phase has wandered apart from its largest step. A fixed display's phase can jump once. */
static int64_t wander_ns(const int64_t *shown_ns, uint32_t count, int64_t period_ns)
{
    int64_t steps_ns[VARIABLE_REFRESH_WINDOW] = {0}, phase_ns = 0, lowest_ns = 0, highest_ns = 0;
    uint32_t largest = 0;

    for (uint32_t i = 1; i < count; i++) {
        steps_ns[i] = (shown_ns[i - 1] - shown_ns[i] + period_ns / 2) % period_ns - period_ns / 2;
        largest = llabs(steps_ns[i]) > llabs(steps_ns[largest]) ? i : largest;
    }
    for (uint32_t i = 1; i < count; i++) {
        phase_ns += i == largest ? 0 : steps_ns[i];
        lowest_ns = MIN(lowest_ns, phase_ns);
        highest_ns = MAX(highest_ns, phase_ns);
    }
    return highest_ns - lowest_ns;
}

void flip_history_add(struct flip_history *history, int64_t released_ns, int64_t shown_ns)
{
    memmove(history->shown_ns + 1, history->shown_ns, sizeof(history->shown_ns) - sizeof(shown_ns));
    memmove(history->delay_ns + 1, history->delay_ns, sizeof(history->delay_ns) - sizeof(shown_ns));
    history->shown_ns[0] = shown_ns;
    history->delay_ns[0] = shown_ns - released_ns;
    history->count += history->count < VARIABLE_REFRESH_WINDOW;
}

/* A clear case shows in a part of the window. */
bool flip_history_looks_variable(const struct flip_history *history, int64_t period_ns)
{
    for (uint32_t count = FEWEST_FLIPS; count <= history->count;
         count += (VARIABLE_REFRESH_WINDOW - FEWEST_FLIPS) / 2) {
        int64_t delays_ns = spread_ns(history->delay_ns, count, 0);

        if (only_second_spreads(delays_ns, spread_ns(history->shown_ns, count, period_ns), period_ns) &&
            wander_ns(history->shown_ns, count, period_ns) > delays_ns + period_ns / 16 &&
            only_jitter(history->delay_ns, count, delays_ns, period_ns))
            return true;
    }
    return false;
}

bool flip_history_looks_fixed(const struct flip_history *history, int64_t period_ns)
{
    int64_t delays_ns = spread_ns(history->delay_ns, HALF_WINDOW, 0), loose_ns = period_ns * 9 / 20;

    if (history->count < HALF_WINDOW)
        return false;
    /* A change of latency spreads the delays once. If they stay so, the rate is fixed and not the one that we know. */
    return only_second_spreads(spread_ns(history->shown_ns, HALF_WINDOW, period_ns), delays_ns, period_ns) ||
           (history->count == VARIABLE_REFRESH_WINDOW && delays_ns > loose_ns &&
            spread_ns(history->delay_ns + HALF_WINDOW, HALF_WINDOW, 0) > loose_ns);
}

bool flip_history_is_at_full_rate(const struct flip_history *history, int64_t period_ns)
{
    const uint32_t oldest = VARIABLE_REFRESH_WINDOW - 1;

    return history->count > oldest &&
           history->shown_ns[0] - history->shown_ns[oldest] < oldest * period_ns + period_ns / 8;
}
