/* What clip.c plays on: a FLIPEX chain of d3d9.dll, or natively the presenter on a Wayland window. A failure ends the
 * program. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    SCREEN_WIDTH = 320,
    SCREEN_HEIGHT = 180,
    SCREEN_BUFFERS = 4,
};

struct screen_timing {
    uint32_t source;
    int64_t refresh_ns; /* When the refresh that is on screen began. */
    double period_ns;
};

/* The present statistics; zeros if there are none. */
struct screen_sample {
    uint32_t id, refresh;
    int64_t time_ns;
};

struct screen_present {
    uint32_t color;
    bool repeats, catches_up; /* DONOTFLIP and FORCEIMMEDIATE */
    int64_t target_ns;
};

void screen_open(void);
void screen_close(void);
struct screen_timing screen_timing(void);
struct screen_sample screen_sample(void);

/* Returns the present's id. */
uint32_t screen_present(struct screen_present present);
void screen_wait(uint32_t id);
