/* Tells a variable refresh rate from a fixed one, since few drivers declare it. Pure, and not thread-safe.
 *
 * At a fixed rate, flips lie on a grid whenever their frames were released. At a variable rate, each flip follows its
 * release by the same delay. The verdict changes whenever the latest flips fit one of these and not the other. */
#pragma once

#include "base/util.h"

enum {
    VARIABLE_REFRESH_WINDOW = 20,
};

/* The latest flips, newest first. Zeroed, it is empty. */
struct flip_history {
    int64_t shown_ns[VARIABLE_REFRESH_WINDOW];
    int64_t delay_ns[VARIABLE_REFRESH_WINDOW]; /* From the frame's release. */
    uint32_t count;
};

void flip_history_add(struct flip_history *history, int64_t released_ns, int64_t shown_ns);

/* `period_ns` is the display's shortest. Both may be false. A frame that waited in line for the one before it has a
 * delay of any length at either kind of rate, so the second must not be shown such frames. */
bool flip_history_looks_variable(const struct flip_history *history, int64_t period_ns);
bool flip_history_looks_fixed(const struct flip_history *history, int64_t period_ns);

/* Whether there was a flip at every refresh. A display is then as good as fixed, whatever its kind. */
bool flip_history_is_at_full_rate(const struct flip_history *history, int64_t period_ns);
