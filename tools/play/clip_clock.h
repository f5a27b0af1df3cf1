/* Ties the clip's time to the system's, both in seconds. With sound it follows the sound device, whose crystal is not
 * the system's, and whose position moves in steps. Every function is pure. */
#pragma once

struct clip_clock {
    double offset;        /* The system's time less the clip's. */
    double last_observed; /* The system's time. */
};

void clip_clock_set(struct clip_clock *clock, double clip_seconds, double system_seconds);

/* Takes a reading of the sound device. */
void clip_clock_observe(struct clip_clock *clock, double clip_seconds, double system_seconds);

/* The system's time at which the clip reaches `clip_seconds`. */
double clip_clock_due(const struct clip_clock *clock, double clip_seconds);
