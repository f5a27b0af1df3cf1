/* The player's window, and what the user asks for in it. */
#pragma once

#include "frame_format.h"
#include "support.h"

struct window {
    HWND handle;
    SIZE picture_size;  /* The clip's size with square pixels, shrunk to fit the desktop. */
    RECT windowed_rect; /* Where to go back to from fullscreen. */

    /* Set by keys and by the mouse. */
    bool closed, paused, wants_fullscreen;
    double seek_seconds; /* How far to seek. Whoever does it sets this to 0. */
};

/* A failure has been reported. Call window_close whatever this returns. */
bool window_open(struct window *window, const struct frame_format *format);
void window_close(struct window *window);

/* Makes the window cover its monitor without a border, or puts it back. Returns the size for the back buffers. */
SIZE window_set_fullscreen(struct window *window, bool fullscreen);

/* Sleeps until there is a message, for `timeout_ms` at most, and handles all that there are. */
void window_handle_messages(DWORD timeout_ms);
