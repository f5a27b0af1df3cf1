/* The flips that can no longer be taken back, from their hand-over until their fate is known.
 * Pure, and not thread-safe. */
#pragma once

#include "swapchain/pacing/flip_queue.h"

enum {
    FLIGHTS_SIZE = 128,
};

enum flight_state {
    FLIGHT_UNREPORTED, /* The driver will say what became of it. */
    FLIGHT_ESTIMATED,  /* It counts as shown once its refresh has come. */
    FLIGHT_SHOWN,
    FLIGHT_LOST, /* It is not shown, but takes its time, which keeps the application paced. */
};

struct flight {
    struct flip flip; /* Its id is 0 for a filler: the picture on screen, presented again. */
    uint64_t serial;  /* 0 for a repeat that the driver does not get. */
    enum flight_state state;
    int64_t planned, refresh; /* The refresh that it was handed over for, and the one expected now. */
    int64_t handed_ns;
    int64_t shown_ns;  /* With FLIGHT_SHOWN. */
    bool is_held;      /* The driver was told to hold it until the planned refresh. */
    bool was_rendered; /* Its picture was complete at the hand-over. */
    bool was_fed;      /* It went earlier than frames do, so that its being on time proves nothing. */
};

struct flights {
    struct flight items[FLIGHTS_SIZE]; /* A ring. */
    uint32_t first, count;
    struct flip_slot landed; /* The last flip that left. */
    struct flip_log *log;
    struct display_clock *clock;

    uint64_t sighted_serial; /* The last present that the clock learnt from, */
    int64_t sighted_refresh; /* and its refresh. */

    /* The whole refreshes that a compositor adds between a punctual hand-over and the screen. */
    int64_t latency;
    uint32_t misses;
};

static inline struct flight *flights_at(struct flights *flights, uint32_t index)
{
    return &flights->items[(flights->first + index) % FLIGHTS_SIZE];
}

/* Gives up on the oldest if there is no room. */
struct flight *flights_add(struct flights *flights, const struct flight *flight);

/* The flip that the next one is timed from. */
struct flip_slot flights_last_flip(struct flights *flights);

/* The first refresh that no flight takes. */
int64_t flights_free_refresh(struct flights *flights);

/* The oldest flight that waits for a report, or NULL. */
struct flight *flights_first_unreported(struct flights *flights);

/* Learns from a report: its flight's fate, that of the earlier ones, and the display's phase. */
void flights_report(struct flights *flights, const struct flip_report *report);

/* Learns that the driver, which has got presents up to `last_serial`, held a call back until `serial` appeared. */
void flights_note_pressure(struct flights *flights, uint64_t serial, uint64_t last_serial, int64_t now_ns);

/* Logs the flights whose fate is known. Returns when that may next be so without a report. */
int64_t flights_land(struct flights *flights, int64_t now_ns);

/* Logs every flight; those that are not known to have been shown, as cancelled. */
void flights_clear(struct flights *flights);
