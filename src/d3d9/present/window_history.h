/* What was last presented to each window, by any device of the process. Only the most recent windows are remembered.
 * Any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

struct swap_chain;

struct window_history {
    HWND window;
    const struct swap_chain *last_chain; /* Only to compare with: it may be gone. */
    bool was_painted;                    /* With GDI. */
    uint32_t gdi_presents_left;          /* How many more presents to the whole window go through GDI. */
};

/* All else is zero for a window that is not remembered. */
struct window_history window_history_get(HWND window);
void window_history_set(const struct window_history *history);
