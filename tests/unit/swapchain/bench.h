/* A pacer between an application and a model of a display, on one thread and in virtual time.
 *
 * The bench holds every record of the log against what the display really showed, and fails the test if an id is
 * logged out of order or if the statistics run backwards or ahead. */
#pragma once

#include "base/clock.h"
#include "swapchain/pacing/pacer.h"

#include <setjmp.h>
#include <stdarg.h>
#include <cmocka.h>

enum {
    BENCH_HISTORY = 4096,
    BENCH_IMAGES = 3,
};

struct bench_setup {
    double hertz;        /* 60 if 0. */
    uint32_t mode_hertz; /* What Windows says; 0 if it does not know. */
    enum timing_source source;
    uint32_t capacity; /* 5 if 0. */
    enum flip_mode mode;
    bool low_latency;
    bool eager;             /* Not cancellable. */
    bool unthrottled;       /* FIFO shows a frame at once, as under Xvfb. */
    bool variable;          /* A frame starts a refresh, once the shortest period is over. */
    bool undeclared;        /* The driver does not say so. */
    bool composed;          /* There is a compositor's clock, as on Windows. */
    bool ignores_targets;   /* An exact source that takes no target times. */
    int64_t wake_delay_ns;  /* The most. */
    int64_t report_lag;     /* Refreshes, for the exact sources. */
    int64_t report_batch;   /* Their reports come only at every so many refreshes. */
    int64_t latency_ns;     /* How long a frame needs to reach the screen, beyond a millisecond. */
    int64_t sleep_delay_ns; /* The most by which the presenter oversleeps. */
    int64_t gpu_ns;         /* What the GPU takes for each picture, on a queue of its own. */
    int64_t start_ns;
    uint64_t seed;
};

/* A present that the driver got. */
struct scanout {
    int64_t refresh, time_ns, report_ns;
    bool omitted;
};

struct bench_picture {
    struct picture picture;
    uint64_t id;
    int64_t handed_ns;
    int64_t refresh, time_ns; /* When it first appeared; 0 until the driver has it. */
    bool held;
};

struct bench {
    struct bench_setup setup;
    struct pacer pacer;
    int64_t now_ns;
    uint64_t random;

    /* The display. A test may set the last four. */
    struct edge_line line;
    struct scanout scanouts[BENCH_HISTORY];
    uint64_t serial, reported_serial;
    uint32_t image_count;
    uint64_t display_id;
    int64_t stall;   /* The next present is this many refreshes late. */
    bool omits_next; /* The next present is dropped without a report. */
    bool minimised;
    bool hidden; /* Presents are taken, and never shown or reported. */

    /* The presenter. */
    struct flip_step step;
    bool has_step;
    int64_t step_start_ns, oversleep_ns;
    uint64_t steps;

    /* The application. */
    struct bench_picture pictures[BENCH_HISTORY];
    uint32_t interval;
    int64_t gpu_busy_until_ns; /* The count of finished work is the time at which it was finished. */

    /* The judge. */
    uint64_t next_id;
    struct flip_record last_shown;
    int64_t refresh_offset;
    uint32_t offset_sequence;
    uint64_t samples, wrong_refreshes, errors_over_50us, errors_over_500us;
};

/* One bench exists at a time: this replaces the one before. The interval is 1. */
struct bench *bench_start(struct bench_setup setup);

/* Starts one, presents until the pacer knows the display, lets the queue run dry, and zeroes the judge's counts. It is
 * then just after a refresh. */
struct bench *bench_start_warm(struct bench_setup setup);

uint64_t bench_random(struct bench *bench, uint64_t limit);

/* Present, which waits for room, and delivers its picture at once. An interval of 0 stands for the bench's. */
uint64_t bench_queue(struct bench *bench, struct flip flip);
uint64_t bench_present(struct bench *bench, uint32_t flags);
uint64_t bench_present_at(struct bench *bench, int64_t target_ns);

/* The same in two halves, for a picture that is late. */
uint64_t bench_push(struct bench *bench, struct flip flip);
void bench_deliver(struct bench *bench, uint64_t id);

/* As Present does after it has queued a frame. */
void bench_wait_to_begin_frame(struct bench *bench);

bool bench_has_room(struct bench *bench, uint32_t flags);
uint64_t bench_cancel(struct bench *bench, uint64_t id);

void bench_sleep(struct bench *bench, int64_t duration_ns);
void bench_wait(struct bench *bench, uint64_t id);
void bench_drain(struct bench *bench);

/* From the refresh after the last present on. */
void bench_set_rate(struct bench *bench, double hertz);

/* The refreshes after the last present come so much later. */
void bench_shift_phase(struct bench *bench, int64_t shift_ns);

/* The display's mode changes, as in a Reset. */
void bench_change_mode(struct bench *bench, double hertz);

/* The display's own refreshes. */
int64_t bench_refresh_at(const struct bench *bench, int64_t time_ns);
int64_t bench_time_of(const struct bench *bench, int64_t refresh);
int64_t bench_period_ns(const struct bench *bench);

/* The display's refresh at which picture `id` first appeared, or 0 if it never did. */
int64_t bench_seen_at(const struct bench *bench, uint64_t id);

/* The log's record, which must be there. */
struct flip_record bench_record(struct bench *bench, uint64_t id);

/* The refresh of a frame that was shown: by the display, but on the estimate by the pacer's own clock. */
int64_t bench_shown_at(struct bench *bench, uint64_t id);

struct present_statistics bench_statistics(struct bench *bench, bool fullscreen);
