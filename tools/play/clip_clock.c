#include "clip_clock.h"

#include <math.h>

/* Readings are averaged over about so long. A position that moves in steps is never ahead of the truth, so a reading
 * that is ahead of the clock counts for more than one that is behind it. A drift of 0.1% is lagged by 1 ms at most. */
#define AHEAD_SMOOTHING_SECONDS 0.25
#define BEHIND_SMOOTHING_SECONDS 1.0

/* A larger error is no noise: the device has run dry, or has only just started. */
#define JUMP_SECONDS 0.04

void clip_clock_set(struct clip_clock *clock, double clip_seconds, double system_seconds)
{
    *clock = (struct clip_clock){system_seconds - clip_seconds, system_seconds};
}

void clip_clock_observe(struct clip_clock *clock, double clip_seconds, double system_seconds)
{
    const double error = system_seconds - clip_clock_due(clock, clip_seconds);
    const double elapsed = fmax(system_seconds - clock->last_observed, 0);
    const double smoothing = error < 0 ? AHEAD_SMOOTHING_SECONDS : BEHIND_SMOOTHING_SECONDS;

    clock->offset += fabs(error) > JUMP_SECONDS ? error : error * (1 - exp(-elapsed / smoothing));
    clock->last_observed = system_seconds;
}

double clip_clock_due(const struct clip_clock *clock, double clip_seconds)
{
    return clip_seconds + clock->offset;
}
