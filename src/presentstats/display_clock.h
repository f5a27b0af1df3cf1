/* The display's refreshes, counted from the times at which flips were seen. Pure, and not thread-safe.
 *
 * The clock is a line: a period and a phase. Nothing that it concludes is for good. When flips stop fitting the line
 * it takes a new phase, and when that keeps happening it measures the period again.
 *
 * Counts are signed so that they subtract freely. They are positive, and never start again. */
#pragma once

#include "presentstats/edge_fit.h"

#define PS_PER_SECOND INT64_C(1000000000000)

enum {
    DISPLAY_CLOCK_INTERVALS = 48,
    DISPLAY_CLOCK_RECENT = 8,
};

/* Who says what the period is. */
enum period_origin {
    PERIOD_UNKNOWN,   /* Nobody: 60 Hz is assumed until flips tell better. */
    PERIOD_OF_MODE,   /* The display mode, in whole hertz. Flips check it. */
    PERIOD_OF_DRIVER, /* Flips only refine it. */
    PERIOD_VARIABLE,  /* The driver, of a display that refreshes when a frame comes: this is the shortest. */
};

/* A check of the period, from flips on consecutive refreshes. */
struct period_measurement {
    int64_t period_before_ps;
    bool is_thorough; /* It takes all the intervals that it has room for, and wants the driver's queue deeper. */
    uint32_t to_skip; /* Intervals, while that queue fills. */
    bool differs;     /* The intervals so far contradict `period_before_ps`. */
    int64_t intervals_ns[DISPLAY_CLOCK_INTERVALS];
    uint32_t count;
};

struct display_clock {
    struct edge_line line;
    struct edge_fit fit;
    int64_t likely_period_ps; /* The fit keeps this period until the sightings clearly give another. */
    bool period_is_rough;     /* It comes from a few intervals, so the fit need not keep it. */
    enum period_origin origin;
    uint32_t sequence; /* Grows when the counts before and after cannot be compared. */

    bool has_phase;
    bool variable; /* Each flip starts a refresh. */

    /* The latest sightings, newest first, and a bit for each that was off the line. */
    struct edge_point recent[DISPLAY_CLOCK_RECENT];
    uint16_t strays;
    int64_t jitter_ns;            /* By how much a sighting's delay differs from that of the one before, on average. */
    uint32_t late_run;            /* How many in a row were later than the line should leave them. */
    uint32_t skips;               /* How many in a row were back to back, and yet refreshes apart. */
    uint32_t phase_losses;        /* How many followed each other closely. */
    uint32_t settled_sightings;   /* How many there were since the last new phase or long pause. */
    uint32_t sightings_to_bridge; /* After a pause, so many more correct the period and not the phase. */

    /* The period is in doubt. The pacer then presents at every refresh, which settles it. */
    bool measuring;
    bool period_was_confirmed;
    struct period_measurement measurement;
};

/* A flip, as a timing source saw it. */
struct sighting {
    int64_t time_ns;
    bool exact;        /* The display's own time, and not that of a wake-up some while after. */
    bool back_to_back; /* The frame was in line for the refresh after that of the last sighting. */
    int64_t expected;  /* The refresh that it was meant for, or 0. The first sighting gives it that count. */
};

/* `period_ps` is ignored with PERIOD_UNKNOWN. Until the first sighting the phase is arbitrary. */
void display_clock_init(struct display_clock *clock, int64_t now_ns, int64_t period_ps, enum period_origin origin);

/* Forgets period and phase, and counts on from the refresh of `now_ns`. `sequence` is the caller's to raise. */
void display_clock_restart(struct display_clock *clock, int64_t now_ns, int64_t period_ps, enum period_origin origin);

/* Learns from a flip, and returns its refresh. */
int64_t display_clock_observe(struct display_clock *clock, const struct sighting *sighting);

/* Asks for the period to be measured again. */
void display_clock_doubt(struct display_clock *clock);

/* Takes a verdict on whether the refresh rate is variable. A driver that says so is believed over it. */
void display_clock_set_variable(struct display_clock *clock, bool variable);

/* The refresh that is on screen at `time_ns`. */
int64_t display_clock_refresh_at(const struct display_clock *clock, int64_t time_ns);

/* When `refresh` begins. */
static inline int64_t display_clock_time_of(const struct display_clock *clock, int64_t refresh)
{
    return edge_line_time(&clock->line, refresh);
}

static inline int64_t display_clock_period_ns(const struct display_clock *clock)
{
    return clock->line.period_ps / 1000;
}

/* The refresh that begins nearest to `time_ns`. */
static inline int64_t display_clock_nearest(const struct display_clock *clock, int64_t time_ns)
{
    return display_clock_refresh_at(clock, time_ns + display_clock_period_ns(clock) / 2);
}

/* How long after a flip its report may come without anything being amiss: a little over a third of a period. */
static inline int64_t display_clock_usual_delay_ns(const struct display_clock *clock)
{
    return display_clock_period_ns(clock) * 2 / 5;
}

/* The period of a display mode. Windows cuts the rates of NTSC, such as 59.94 Hz, to the integer below. */
int64_t display_period_of_rate_ps(uint32_t hertz);
