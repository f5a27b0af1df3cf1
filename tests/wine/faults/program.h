/* A small program, for the tests of waits: a window whose procedure can be hooked, a device, and the calls that wait.
 */
#pragma once

#include "harness/harness.h"

#include "base/clock.h"
#include "base/util.h"

#include <hostile.h>

enum program_kind {
    PROGRAM_PLAIN = 0,
    PROGRAM_FLIPEX = 1 << 0,
    PROGRAM_MULTITHREADED = 1 << 1,
};

/* There is one at a time. Its device is released when the test ends. */
extern struct program {
    enum program_kind kind;
    HWND window;
    D3DPRESENT_PARAMETERS parameters;
    IDirect3DDevice9 *device;
    IDirect3DSurface9 *copy;          /* During a read-back, its destination. */
    void (*on_message)(UINT message); /* May be NULL. */
} program;

/* Configures the simulated driver, and makes the window. */
void program_open_window(const struct simdisplay_config *driver);

/* Makes the device with `parameters`. It holds the only reference on its Direct3D object. */
HRESULT program_create_device(enum program_kind kind);

/* Both of these, and a few frames. */
void program_start(const struct simdisplay_config *driver, enum program_kind kind);

/* Returns the count that Release gave. */
ULONG program_release_device(void);

/* Clears to `color` and presents. */
HRESULT program_present(D3DCOLOR color);

/* Checks that a new frame reaches the simulated display. */
void program_check_it_shows(D3DCOLOR color);

/* Vulkan objects that were made and not destroyed. */
int64_t live_vulkan_objects(void);

/* The ways in which a program can come to wait for the renderer. Each returns the first failure. */
struct waiting_call {
    const char *name;
    HRESULT (*run)(void);
};

enum {
    RENDERING_CALL_COUNT = 4, /* These come first, and do not present. */
    WAITING_CALL_COUNT = 7,
};

extern const struct waiting_call waiting_calls[WAITING_CALL_COUNT];

/* Two of them. A wrong colour is E_FAIL. */
HRESULT program_read_back(void);
HRESULT program_present_many(void);
