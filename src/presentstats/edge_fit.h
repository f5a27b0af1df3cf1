/* A line along the lower edge of sightings of the display's refreshes.
 *
 * A thread that waits for a flip wakes late, never early, so the truth lies under the sightings and not among them.
 * Of each run of sightings only the earliest is kept, which lets a few points span thousands of refreshes. */
#pragma once

#include "base/util.h"

enum {
    EDGE_FIT_POINTS = 128,
};

struct edge_point {
    int64_t refresh;
    int64_t time_ns;
};

struct edge_line {
    struct edge_point through;
    int64_t period_ps;
};

/* Zeroed, it is empty. */
struct edge_fit {
    struct edge_point points[EDGE_FIT_POINTS];
    uint32_t count;
    uint32_t run_shift;  /* A point stands for 1 << run_shift sightings, */
    uint32_t run_length; /* and the last one, unless this is 0, for this many so far. */
    uint64_t sightings;
    int64_t last_refresh;  /* Of the newest sighting. */
    int64_t mean_delay_ns; /* How far above the line sightings are. */
};

/* When `refresh` begins on `line`. */
int64_t edge_line_time(const struct edge_line *line, int64_t refresh);

/* What is known of the period beforehand. */
struct period_belief {
    int64_t likely_ps;    /* The line keeps this period until the sightings clearly give another, */
    int64_t tolerance_ps; /* which is no further from it than this. */
    bool is_rough;        /* The sightings need not be clear about it. */
};

/* Adds a sighting of a later refresh than the last, and moves `line`, which it was judged by. */
void edge_fit_add(struct edge_fit *fit, struct edge_point sighting, struct period_belief belief,
                  struct edge_line *line);
