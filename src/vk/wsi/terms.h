/* The terms in which presenting is spoken of, here and by the pacer. No Vulkan type is among them. */
#pragma once

#include "base/util.h"

/* From worst to best, and numbered as in flip9.h. */
enum timing_source {
    SOURCE_ESTIMATE,
    SOURCE_PRESENT_WAIT,
    SOURCE_DISPLAY_TIMING,
    SOURCE_PRESENT_TIMING,
};

static inline const char *timing_source_name(enum timing_source source)
{
    static const char *const names[] = {"estimate", "present_wait", "display_timing", "present_timing"};

    return names[source];
}

/* How the driver should treat a frame that comes while another waits. */
enum flip_mode {
    FLIP_MODE_FIFO,
    FLIP_MODE_MAILBOX,
    FLIP_MODE_TEARING,
};

enum flip_status {
    FLIP_DONE,
    FLIP_BUSY,   /* No image came free in time. */
    FLIP_UNSEEN, /* There is nowhere to show it: the window is gone, has no size, or is another chain's. */
};

/* When a present should appear. */
struct present_target {
    int64_t time_ns;     /* Not before this; 0 for no wish. */
    int64_t previous_ns; /* When the present before it appears, for a driver whose targets are relative to that. */
};

enum report_kind {
    REPORT_EXACT,
    REPORT_WAKE_UP, /* It appeared shortly before `time_ns`. */
    REPORT_UNTIMED, /* It appeared before `time_ns`, while nobody was looking. */
    REPORT_NONE,    /* It goes to the screen, but the driver can no longer be asked when. */
    REPORT_LOST,
};

/* What became of a present. Reports come in the order of their serials; a serial that is passed over was lost. */
struct flip_report {
    uint64_t serial;
    enum report_kind kind;
    int64_t time_ns;
};

enum {
    FLIP_MAX_REPORTS = 16,
};

struct flip_reports {
    uint32_t count;
    struct flip_report items[FLIP_MAX_REPORTS];
};

/* What a swapchain can do, and knows of its display. */
struct swapchain_traits {
    enum timing_source source;
    uint32_t image_count;
    int64_t period_ns;      /* 0 if the driver does not say. */
    bool variable;          /* The display refreshes when a frame comes, and `period_ns` is the shortest. */
    bool takes_targets;     /* It holds a present back until a given time. */
    bool takes_every_frame; /* The mode drops frames itself, and a frame too many costs little. */
    bool has_own_queue;     /* Its presents do not stand behind the renderer's work. */
    bool calibrating;       /* The sooner reports are fetched, the better their clock becomes known. */
};
