/* Putting a filter in front of a window's procedure. Any thread. */
#pragma once

#include <stdbool.h>
#include <windows.h>

struct window_message {
    HWND window;
    UINT id;
    WPARAM wparam;
    LPARAM lparam;
};

/* Runs on the window's thread with no lock held, and may change the message. It returns false to keep the message from
 * the application, and DefWindowProc then gets it. */
typedef bool message_filter_fn(struct window_message *message);

/* Calls for one window are counted, and name the same filter. Neither function runs a window procedure. */
void subclass_add(HWND window, message_filter_fn *filter);

/* If the application has put a procedure of its own in front of ours, the filter goes on being called. */
void subclass_remove(HWND window);
