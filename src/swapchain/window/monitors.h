/* Monitors, their modes, and the compositor's clock. Any thread. */
#pragma once

#include "base/util.h"

#include <windows.h>

enum {
    DISPLAY_MAX_MODES = 2048,
};

struct display {
    HMONITOR monitor;
    WCHAR name[CCHDEVICENAME];
    RECT rect; /* On the desktop, as it was when it was looked up. */
};

struct display_mode {
    uint32_t width, height;
    uint32_t hertz; /* 0 if unknown; when setting a mode, for any. */
    uint32_t bits;
    bool interlaced;
    uint32_t quarter_turns;
};

/* Wine's windows and modes differ from Windows' in ways that cannot be probed for. */
bool system_is_wine(void);

/* The primary monitor is number 0. */
uint32_t display_count(void);
bool display_find(uint32_t number, struct display *display);

bool display_of_monitor(HMONITOR monitor, struct display *display, bool *primary);

bool display_current_mode(const struct display *display, struct display_mode *mode);

/* Whether the display's place on the desktop, as the calling thread is told it, has the size of `mode`. */
bool display_seems_to_have_size(const struct display *display, const struct display_mode *mode);

/* Each size and rate once, sorted, whatever its depth. Returns their number. */
uint32_t display_list_modes(const struct display *display, struct display_mode modes[DISPLAY_MAX_MODES]);

/* Of `mode` it takes the size and the rate. */
bool display_set_mode(const struct display *display, const struct display_mode *mode);

/* Back to the modes that the user chose. */
void display_restore_modes(void);

/* For DllMain, when the process ends. Windows undoes a program's modes by itself then, and Wine does not. */
void display_restore_modes_at_exit(void);
