/* A swap chain on the simulated display, in virtual time. Each frame is filled with its own present id as its colour,
 * so the display's record, which is read from the images, says which present was on screen. */
#pragma once

#include "harness/harness.h"

#include "base/clock.h"
#include "base/util.h"

#include <flip9.h>
#include <simdisplay.h>

/* The drivers that tests run on, each with the flaws that are usual for its kind. */
enum driver {
    DRIVER_PRESENT_TIMING,
    DRIVER_DISPLAY_TIMING,
    DRIVER_PRESENT_WAIT, /* Wake-ups are up to 2 ms late, in both versions. */
    DRIVER_PRESENT_WAIT2,
    DRIVER_FIFO_ONLY,   /* No timing extension, and FIFO blocks. */
    DRIVER_UNTHROTTLED, /* Not even that. */
    DRIVER_COUNT,
};

struct rig {
    HWND window;
    IDirect3DDevice9Ex *device;
    IDirect3DSwapChain9Ex *chain;
    IFlip9SwapChain *timed;
};

const char *driver_name(enum driver driver);
bool driver_reports_times(enum driver driver);
struct simdisplay_config driver_config(enum driver driver, double hz);

/* Until the test ends or cleans up. Then no Vulkan rule may have been broken, and no Vulkan object be left. */
void use_display(struct simdisplay_config config);

/* Runs `scenario` once on each driver, at 60 Hz. */
void on_each_driver(void (*scenario)(enum driver));

/* A windowed FLIPEX chain with INTERVAL_ONE, on a new window. */
D3DPRESENT_PARAMETERS flip_parameters(UINT buffers);
D3DPRESENT_PARAMETERS fullscreen_parameters(UINT width, UINT height);

/* A new device with D3DCREATE_ENABLE_PRESENTSTATS and its first chain, or one more chain of a device. */
struct rig open_rig(D3DPRESENT_PARAMETERS parameters);
struct rig rig_of_device(IDirect3DDevice9Ex *device);
struct rig add_chain(const struct rig *rig, D3DPRESENT_PARAMETERS parameters);

/* open_rig(flip_parameters(buffers)) on a display of DRIVER_PRESENT_TIMING at 60 Hz, settled. */
struct rig open_exact_rig(UINT buffers);

/* Presents for a while, so that flip9 knows the display, and ends as drain() does. */
void settle(const struct rig *rig);

/* Sleeps until the last present is in the log, and on into the start of a later refresh. */
void drain(const struct rig *rig);

/* Sleeps until just after the start of the `count`th refresh from now, by flip9's clock. */
void sleep_refreshes(const struct rig *rig, UINT count);
void sleep_ms(int64_t duration_ms);

void fill(const struct rig *rig, D3DCOLOR color);
UINT last_id(const struct rig *rig);

/* These fill the back buffer with the coming id, present it and return the id. */
UINT show(const struct rig *rig, DWORD flags);
UINT show_at(const struct rig *rig, int64_t target_ns, int64_t duration_ns);
HRESULT try_show(const struct rig *rig, DWORD flags);

/* What a vertex costs on a display from slow_config(), and draws that cost so much and leave no pixel. */
#define VERTEX_NS (20 * NS_PER_US)
struct simdisplay_config slow_config(enum driver driver, double hz, enum simdisplay_queues queues);
void burden_gpu(IDirect3DDevice9Ex *device, int64_t duration_ns);

/* Weston's figures, from its record under `tools/pacing weston`: see docs/presentation.md. */
#define WESTON_LATENCY_NS (7 * NS_PER_MS)
#define WESTON_REPORT_DELAY_NS (1400 * NS_PER_US)
#define WESTON_JUMP_NS (2 * NS_PER_MS)

/* Whether tools/pacing wants every case at full length. */
bool is_full(void);

/* From 0 to just under `limit`. use_display() starts the series afresh. */
uint32_t random_below(uint32_t limit);

/* Presents any colour. */
void show_color(const struct rig *rig, D3DCOLOR color);

/* The display's record of a picture in the rig's window. Its refresh is 0 if it was never shown. */
struct simdisplay_flip flip_of(const struct rig *rig, uint32_t picture);
bool was_shown(const struct rig *rig, uint32_t picture);

/* The refresh at which a present appeared: by the display's record, or on the estimate by flip9's own log. */
int64_t refresh_of(const struct rig *rig, UINT id);

FLIP9_TIMING timing_of(const struct rig *rig);
FLIP9_FLIP log_entry(const struct rig *rig, UINT64 id);

/* Passes over one DISJOINT. */
D3DPRESENTSTATS statistics_of(const struct rig *rig);

/* When the `count`th refresh from now begins, by flip9's clock. A fraction gives a time inside a refresh. */
int64_t time_in_refreshes(const struct rig *rig, double count);
