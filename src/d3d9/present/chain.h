/* A swap chain, and what the files of this folder share. All of it is under the device's lock, unless it says
 * otherwise. */
#pragma once

#include "d3d9/present/present.h"
#include "d3d9/resource/resource.h"
#include "d3d9/present/abandoned_output.h"
#include "swapchain/window/fullscreen_focus.h"
#include "swapchain/output.h"

#include <flip9.h>

enum {
    DEFAULT_FRAME_LATENCY = 3,
    MAX_FRAME_LATENCY = 30,
};

struct chain_buffers {
    struct surface *back[D3DPRESENT_BACK_BUFFERS_MAX_EX];
    uint32_t count;
    struct surface *front; /* The last frame that was presented, with one sample. The application never gets it. */
};

/* IDirect3DSwapChain9Ex. */
struct swap_chain {
    struct object object;
    struct object extension;       /* IFlip9SwapChain */
    struct object color_extension; /* IFlip9SwapChainColor */
    struct list link;              /* In present_state.chains. */

    D3DPRESENT_PARAMETERS parameters;
    struct chain_buffers buffers;
    struct picture_color color;
    D3DGAMMARAMP ramp;
    bool raises_timer_resolution;
    HWND vulkan_window; /* Where its last frame through Vulkan went, unless GDI has taken that window since. */
    HWND fills_window;  /* The window that shows the front buffer and nothing else, if there is one. */

    struct display_mode mode; /* The display's, when the chain was made or reset. */
    bool mode_has_changed;
    int64_t mode_checked_ns;

    /* Any thread may use the presenter. Both are replaced only once abandoned, and last as long as the chain. */
    struct output *output;
    _Atomic(struct presenter *) presenter;
    bool is_abandoned;
    struct abandoned_output *abandoned_outputs;
};

/* ---- chain_methods.c ---- */

/* With one hold and no reference. `parameters` are checked and complete. */
HRESULT chain_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct swap_chain **result);

/* ---- chain.c ---- */

/* For a new object. chain_finish must follow, whatever the result. */
HRESULT chain_init(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters);

/* The hooks `destroy`, `drop` and `restore` of struct object_class. */
void chain_finish(struct object *object);
void chain_close_output(struct object *object);
bool chain_reopen_output(struct object *object);

/* Gives a flushed chain new parameters, and `buffers`, which were made for them. */
void chain_reset(struct swap_chain *chain, const D3DPRESENT_PARAMETERS *parameters, const struct chain_buffers *buffers,
                 bool new_mode);

/* After the frame latency has changed. */
void chain_update_policy(struct swap_chain *chain);

/* For all of the chain's interfaces. */
HRESULT WINAPI chain_QueryInterface(struct object *object, REFIID iid, void **result);

/* ---- parameters.c ---- */

HRESULT parameters_check(struct device *device, const D3DPRESENT_PARAMETERS *parameters);

/* Fills in the defaults, and returns the parameters as the chain keeps them: with their window. */
D3DPRESENT_PARAMETERS parameters_complete(struct device *device, D3DPRESENT_PARAMETERS *parameters);

/* FLIPEX, or promoted to it by the user. */
bool chain_is_flip_model(const struct swap_chain *chain);

/* The refreshes between presents, with the user's say; 0 for D3DPRESENT_INTERVAL_IMMEDIATE. */
uint32_t chain_interval(const struct swap_chain *chain);

/* The chain that a device's method names, or NULL with a log line. */
struct swap_chain *chain_at(struct device *device, UINT index);

/* ---- modes.c ---- */

/* The display format that shows back buffers of `format` fullscreen, or D3DFMT_UNKNOWN. */
D3DFORMAT display_format_for(D3DFORMAT format);

/* `hertz` may be 0 for any. */
bool adapter_has_mode(UINT adapter, UINT width, UINT height, UINT hertz);
bool adapter_current_mode(UINT adapter, struct display_mode *mode);

/* The display's mode as the chain's methods tell it. Either pointer may be NULL. */
HRESULT chain_get_mode(struct swap_chain *chain, D3DDISPLAYMODEEX *mode, D3DDISPLAYROTATION *rotation);
D3DDISPLAYMODE plain_mode(const D3DDISPLAYMODEEX *mode);

/* ---- buffers.c ---- */

/* After a failure there is nothing to destroy. */
HRESULT buffers_create(struct device *device, const D3DPRESENT_PARAMETERS *parameters, struct chain_buffers *buffers);
void buffers_set_container(const struct chain_buffers *buffers, struct object *container);

/* Those that the application holds live on, with the device for their container. */
void buffers_destroy(struct chain_buffers *buffers);

/* A part of a back buffer, and where it goes in a window. Either rectangle may be NULL for the whole. */
struct blt {
    HWND window;
    const RECT *source, *destination;
};

/* Makes the first back buffer the front buffer. The surfaces stay, and the images behind them move. */
void chain_rotate_buffers(struct swap_chain *chain);

/* Does the same, and returns the image that the window is to show. */
struct render_image *chain_flip_buffers(struct swap_chain *chain, const struct blt *blt);

/* NULL if the window has none. */
struct surface *canvas_of(struct present_state *present, HWND window);
void canvases_destroy(struct present_state *present);

/* ---- front_buffer.c ---- */

HRESULT chain_read_front(struct swap_chain *chain, struct surface *destination);

/* ---- submit.c ---- */

struct present_call {
    struct blt blt; /* Its window is the override, or NULL. */
    bool has_dirty_region;
    DWORD flags;
    int64_t target_ns, duration_ns;
};

/* Presents `count` chains of one device, interlocked if there are several. Called without the device's lock, which it
 * does not hold while it waits. `ids` may be NULL. */
HRESULT chains_present(struct swap_chain *const *chains, uint32_t count, const struct present_call *call, UINT64 *ids);

/* Also without the lock: sleeps until present `id` is in the log, and is false if the deadline came first. With an id
 * of 0 it sleeps until the deadline. A window procedure may run meanwhile, so the caller must have a reference on the
 * chain. If that procedure throws, the reference is released. */
bool chain_sleep(struct swap_chain *chain, uint64_t id, int64_t deadline_ns);

/* ---- loss.c and screen.c ---- */

/* What a present to `window` would return: D3D_OK, S_PRESENT_*, or the device's loss. */
HRESULT chain_state(struct swap_chain *chain, HWND window);

HRESULT chain_get_raster(struct swap_chain *chain, D3DRASTER_STATUS *status);

/* ---- extension.c, cursor.c ---- */

extern const struct object_class chain_extension_class;

/* ---- chain_color.c ---- */

extern const struct object_class chain_color_class;

/* Makes the cursor anew, after a Reset that may have changed how the picture is scaled. */
void cursor_follow_scaling(struct device *device);

void cursor_destroy(struct cursor *cursor);
