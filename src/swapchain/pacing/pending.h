/* The presents that can no longer be taken back, from their hand-over until their fate is known.
 * Pure, and not thread-safe. */
#pragma once

#include "swapchain/pacing/flip_queue.h"
#include "swapchain/pacing/forecast.h"

enum {
    PENDING_SIZE = 128,
};

enum pending_state {
    PENDING_UNREPORTED, /* The driver will say what became of it. */
    PENDING_ESTIMATED,  /* It counts as shown once its time has come. */
    PENDING_SHOWN,
    PENDING_LOST, /* It is not shown, but takes its time, which keeps the application paced. */
};

struct pending_present {
    struct flip flip; /* Its id is 0 for a filler: the picture on screen, presented again. */
    uint64_t serial;  /* 0 for a repeat that the driver does not get. */
    enum pending_state state;
    int64_t handed_ns, overslept_ns;
    int64_t target_ns;          /* The driver was told to hold it until then; 0 if it was not. */
    int64_t screen_ns;          /* When it is expected to appear, or when it did. */
    struct edge_point sighting; /* With PENDING_SHOWN: its refresh and time, for the log. */
    uint64_t ready; /* The count of finished work that completes its picture; 0 if it was complete already. */
};

/* A flip that later ones are timed from. */
struct flip_slot {
    int64_t screen_ns; /* 0 if there was none. */
    int64_t duration_ns;
};

struct pending_list {
    struct pending_present items[PENDING_SIZE]; /* A ring. */
    uint32_t first, count;
    struct flip_slot logged; /* The last flip that left the list, */
    int64_t last_present_ns; /* and when the last one appeared that the driver got. */
    struct flip_log *log;
    struct forecast *forecast;

    /* The last present that was seen to appear. */
    struct {
        uint64_t serial;
        int64_t handed_ns, screen_ns;
    } sighted;
};

static inline struct pending_present *pending_at(struct pending_list *list, uint32_t index)
{
    return &list->items[(list->first + index) % PENDING_SIZE];
}

/* The first moment at which `flip` may appear after `previous`, by its interval or target. */
int64_t flip_earliest_ns(const struct flip *flip, struct flip_slot previous, const struct forecast *forecast);

/* Gives up on the oldest if there is no room. */
void pending_add(struct pending_list *list, const struct pending_present *present);

/* The flip that the next one is timed from. */
struct flip_slot pending_last_flip(struct pending_list *list);

/* When the last present that the driver got appears. */
int64_t pending_last_present_ns(struct pending_list *list);

/* The first moment at which another present could appear, behind those that the driver has. */
int64_t pending_free_ns(struct pending_list *list);

/* The oldest present that waits for a report, or NULL. */
struct pending_present *pending_first_unreported(struct pending_list *list);

/* Learns from a report: its present's fate, that of the earlier ones, and the display's phase and latency. The report
 * had not come by `asked_ns`. */
void pending_report(struct pending_list *list, const struct flip_report *report, int64_t asked_ns);

/* Learns that the driver, which has got presents up to `last_serial`, held a call back until `serial` appeared. */
void pending_note_pressure(struct pending_list *list, uint64_t serial, uint64_t last_serial, int64_t now_ns);

/* Logs the presents whose fate is known, given that pictures up to `rendered` are complete. Returns when that may next
 * be so without a report. */
int64_t pending_settle(struct pending_list *list, uint64_t rendered, int64_t now_ns);

/* Logs every present; those that are not known to have been shown, as cancelled. */
void pending_clear(struct pending_list *list);
