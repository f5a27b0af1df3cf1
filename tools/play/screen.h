/* The player's Direct3D 9Ex device with a FLIPEX chain, and the way of a picture to the back buffer. */
#pragma once

#include "picture.h"
#include "window.h"

#include <flip9.h>

enum {
    /* The queue holds one frame more than there are buffers. The one on the screen is kept too, and the one that
     * waits for a place. */
    SCREEN_SPARE_FRAMES = 3,
    SCREEN_MAX_KEPT_FRAMES = D3DPRESENT_BACK_BUFFERS_MAX_EX + SCREEN_SPARE_FRAMES,
};

struct screen {
    struct window window;
    IDirect3D9Ex *d3d;
    IDirect3DDevice9Ex *device;
    IDirect3DSwapChain9Ex *chain;
    IFlip9SwapChain *timed_chain; /* NULL on another d3d9.dll. */
    uint32_t buffers;
    SIZE size; /* Of the back buffers. */
    bool fullscreen;

    struct frame_format format;
    enum picture_layout layout;
    IDirect3DSurface9 *surfaces[SCREEN_MAX_KEPT_FRAMES];
};

/* Each function that fails has said why. Call screen_close whatever screen_open returned. */
bool screen_open(struct screen *screen, const struct frame_format *format, uint32_t buffers, bool fullscreen);
void screen_close(struct screen *screen);

/* It resets the device, so what was queued is gone, and the chain's pointers change. */
bool screen_toggle_fullscreen(struct screen *screen);

/* The caller numbers the frames. The newest screen_kept_frames() of them can be drawn, so a frame that was taken back
 * from the queue need not be decoded again. */
bool screen_upload(struct screen *screen, uint64_t frame, const uint8_t *planes);
bool screen_draw(struct screen *screen, uint64_t frame);
uint32_t screen_kept_frames(const struct screen *screen);

/* The rate that the display's mode names. */
double screen_nominal_hz(struct screen *screen);

const char *screen_layout_name(const struct screen *screen);
