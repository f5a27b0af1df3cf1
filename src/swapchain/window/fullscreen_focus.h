/* A fullscreen device's hold on the screen: the display mode, the window that covers it, and the messages by which it
 * loses and regains them. The focus window's thread acts on those; the functions here are for one thread at a time,
 * and run the application's window procedures. */
#pragma once

#include "swapchain/window/monitors.h"

struct focus;

struct focus_request {
    HWND focus_window, device_window;
    uint32_t display_number;
    struct display_mode mode;
    bool extended;      /* Direct3D 9Ex takes the screen back by itself; Direct3D 9 waits for Reset. */
    bool keeps_windows; /* D3DCREATE_NOWINDOWCHANGES */
    bool borderless;    /* The mode stays, and the screen is never lost. */
};

enum focus_state {
    FOCUS_HELD,
    FOCUS_MODE_CHANGED, /* By someone else. */
    FOCUS_LOST,
    FOCUS_REGAINED, /* The program is active again, and its mode is not back yet. */
};

/* NULL when out of memory. It holds nothing until focus_take. */
struct focus *focus_create(void);

/* Takes the screen, or changes the mode or the window of a hold. If the mode cannot be set, the window covers the
 * monitor as it is. */
void focus_take(struct focus *focus, const struct focus_request *request);

/* Gives the screen back, and frees `focus`. */
void focus_destroy(struct focus *focus);

/* Any thread. */
enum focus_state focus_state(const struct focus *focus);

/* Whether a fullscreen device of this process hides `window`, which may be NULL. Any thread. */
bool focus_hides(HWND window);
