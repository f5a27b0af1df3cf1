/* When the first flip of the queue goes to the driver. Only pacer.c uses this, and nothing here changes the pacer.
 *
 * A frame that FIFO has cannot be taken back, so it stays in the queue until the forecast's lead before its refresh.
 * Three things change that:
 *
 *   - A frame that can follow the one before on the next refresh goes early, if nobody could cancel it anyway.
 *   - While only flips on consecutive refreshes can tell the period, the driver is "fed": its queue is kept full, if
 *     need be with fillers, which show the picture on screen again.
 *   - While the frame before is overdue, the next one waits, since its interval counts from that one.
 *
 * No belief can freeze the screen. A hand-over's time does not move on with the present time, whichever flip is first
 * goes when that time has come, and the wait for an overdue frame has a limit. */
#pragma once

#include "swapchain/pacing/pacer.h"

/* Fillers bridge gaps between frames up to this long. */
#define LONGEST_FILL_NS INT64_C(250000000)

struct handover {
    int64_t time_ns;   /* NEVER_NS while something else must happen first. */
    int64_t screen_ns; /* When it appears if it goes now, or at its time if that is later. */
    bool is_early;     /* It would be in time for its refresh if it went later. */
    bool is_feeding;
    bool is_filler; /* The picture on screen goes again, ahead of the first flip. */
};

/* What goes to the driver next. */
struct handover handover_next(struct pacer *pacer, int64_t now_ns);

/* The same for the first flip, whether or not its picture has come. */
struct handover handover_of_first(struct pacer *pacer, int64_t now_ns);

/* The time that a driver which takes targets should hold `flip` for; 0 for none. It is about to go. */
int64_t handover_target_ns(struct pacer *pacer, const struct flip *flip, int64_t now_ns);

/* How many presents the driver may hold when they go early. */
uint32_t handover_early_depth(const struct pacer *pacer);

/* From when a present that has not been reported counts as overdue. */
int64_t handover_overdue_ns(const struct pacer *pacer, const struct pending_present *present);

/* Whether a present is still on its way to the screen, as far as we can tell. */
bool is_under_way(const struct pacer *pacer, const struct pending_present *present, int64_t now_ns);

/* How many of those the driver has. */
uint32_t count_with_driver(struct pacer *pacer, int64_t now_ns);

/* The policy's mode, unless that would keep a clock that is watched from learning the display's phase. */
enum flip_mode mode_in_use(const struct pacer *pacer);

/* Back-pressure is the only clock there is. */
bool runs_on_pressure(const struct pacer *pacer);

/* The driver shows one present at each refresh, in order. */
bool fifo_keeps_time(const struct pacer *pacer);

static inline bool reports_are_late(const struct pacer *pacer)
{
    return pacer->prompt_reports_needed > 0;
}
