/* The adapters' monitors and display modes. The screen always runs in 32 bits; the other formats are converted. */
#include "d3d9/present/chain.h"
#include "d3d9/present/mode_list.h"

#include <stdlib.h>

enum {
    ASSUMED_HERTZ = 60,
};

D3DFORMAT display_format_for(D3DFORMAT format)
{
    switch (format) {
    case D3DFMT_A8R8G8B8:
    case D3DFMT_X8R8G8B8:
        return D3DFMT_X8R8G8B8;
    case D3DFMT_R5G6B5:
    case D3DFMT_A2R10G10B10:
        return format;
    default:
        return D3DFMT_UNKNOWN;
    }
}

static D3DDISPLAYMODEEX mode_in_format(const struct display_mode *mode, D3DFORMAT format)
{
    return (D3DDISPLAYMODEEX){
        .Size = sizeof(D3DDISPLAYMODEEX),
        .Width = mode->width,
        .Height = mode->height,
        .RefreshRate = mode->hertz ? mode->hertz : ASSUMED_HERTZ,
        .Format = format,
        .ScanLineOrdering = mode->interlaced ? D3DSCANLINEORDERING_INTERLACED : D3DSCANLINEORDERING_PROGRESSIVE,
    };
}

D3DDISPLAYMODE plain_mode(const D3DDISPLAYMODEEX *mode)
{
    return (D3DDISPLAYMODE){mode->Width, mode->Height, mode->RefreshRate, mode->Format};
}

/* ---- Monitors ---- */

UINT WINAPI adapter_GetAdapterCount(IDirect3D9Ex *iface)
{
    return display_count();
}

HMONITOR WINAPI adapter_GetAdapterMonitor(IDirect3D9Ex *iface, UINT adapter)
{
    struct display display;

    return display_find(adapter, &display) ? display.monitor : NULL;
}

bool adapter_exists(UINT adapter)
{
    return adapter == D3DADAPTER_DEFAULT || adapter < display_count();
}

bool adapter_device_name(UINT adapter, char name[32])
{
    struct display display;

    return display_find(adapter, &display) && WideCharToMultiByte(CP_ACP, 0, display.name, -1, name, 32, NULL, NULL);
}

/* ---- Lists of modes ---- */

/* Games ask for the modes one by one, and Windows is slow to list them. */
static struct {
    struct mutex lock;
    struct display display;
    struct display_mode modes[DISPLAY_MAX_MODES];
    uint32_t count;
    struct display_mode offered[DISPLAY_MAX_MODES]; /* Those that the settings leave. The others can still be set. */
    uint32_t offered_count;
} listed = {MUTEX_INITIALIZER};

/* Returns with `listed` locked. A list starts with its count, so that is when it is `fresh`. */
static void lock_modes(UINT adapter, bool fresh)
{
    struct display display = {0};
    bool exists = display_find(adapter, &display);

    mutex_lock(&listed.lock);
    if (fresh || memcmp(&display, &listed.display, sizeof(display)) != 0) {
        listed.display = display;
        listed.count = exists ? display_list_modes(&display, listed.modes) : 0;

        struct display_mode desktop = {0};

        if (exists && settings_get()->max_modes)
            display_current_mode(&display, &desktop);
        memcpy(listed.offered, listed.modes, listed.count * sizeof(*listed.modes));
        listed.offered_count = mode_list_apply_settings(listed.offered, listed.count, &desktop, settings_get());
    }
}

/* Counts the modes that pass `filter`, and gives the one at `index` if `mode` is not NULL. */
static UINT find_mode(UINT adapter, const D3DDISPLAYMODEFILTER *filter, UINT index, D3DDISPLAYMODEEX *mode)
{
    UINT count = 0;

    if (filter->Format == D3DFMT_UNKNOWN || display_format_for(filter->Format) != filter->Format)
        return 0;
    lock_modes(adapter, !mode);
    for (uint32_t i = 0; i < listed.offered_count; i++) {
        if (listed.offered[i].interlaced && filter->ScanLineOrdering == D3DSCANLINEORDERING_PROGRESSIVE)
            continue;
        if (count++ == index && mode)
            *mode = mode_in_format(&listed.offered[i], filter->Format);
    }
    mutex_unlock(&listed.lock);
    return count;
}

bool adapter_has_mode(UINT adapter, UINT width, UINT height, UINT hertz)
{
    bool found = false;

    lock_modes(adapter, true);
    for (uint32_t i = 0; i < listed.count && !found; i++) {
        D3DDISPLAYMODEEX mode = mode_in_format(&listed.modes[i], D3DFMT_X8R8G8B8);

        /* 59 and 60 are two names for 59.94 Hz. */
        found = mode.Width == width && mode.Height == height &&
                (hertz == 0 || llabs((int64_t)hertz - mode.RefreshRate) <= 1);
    }
    mutex_unlock(&listed.lock);
    return found;
}

static D3DDISPLAYMODEFILTER plain_filter(D3DFORMAT format)
{
    return (D3DDISPLAYMODEFILTER){sizeof(D3DDISPLAYMODEFILTER), format, D3DSCANLINEORDERING_PROGRESSIVE};
}

UINT WINAPI adapter_GetAdapterModeCountEx(IDirect3D9Ex *iface, UINT adapter, const D3DDISPLAYMODEFILTER *filter)
{
    return filter ? find_mode(adapter, filter, 0, NULL) : 0;
}

UINT WINAPI adapter_GetAdapterModeCount(IDirect3D9Ex *iface, UINT adapter, D3DFORMAT format)
{
    D3DDISPLAYMODEFILTER filter = plain_filter(format);

    return find_mode(adapter, &filter, 0, NULL);
}

HRESULT WINAPI adapter_EnumAdapterModesEx(IDirect3D9Ex *iface, UINT adapter, const D3DDISPLAYMODEFILTER *filter,
                                          UINT index, D3DDISPLAYMODEEX *mode)
{
    if (!filter || !mode)
        return invalid_call("the filter or the mode is NULL");
    if (index >= find_mode(adapter, filter, index, mode))
        return refuse_quietly(D3DERR_INVALIDCALL, "adapter %u has no mode %u in format %u", adapter, index,
                              filter->Format);
    return D3D_OK;
}

HRESULT WINAPI adapter_EnumAdapterModes(IDirect3D9Ex *iface, UINT adapter, D3DFORMAT format, UINT index,
                                        D3DDISPLAYMODE *mode)
{
    D3DDISPLAYMODEFILTER filter = plain_filter(format);
    D3DDISPLAYMODEEX found = {0};
    HRESULT result = adapter_EnumAdapterModesEx(iface, adapter, &filter, index, mode ? &found : NULL);

    if (mode && SUCCEEDED(result))
        *mode = plain_mode(&found);
    return result;
}

/* ---- The current mode ---- */

bool adapter_current_mode(UINT adapter, struct display_mode *mode)
{
    struct display display;

    return display_find(adapter, &display) && display_current_mode(&display, mode);
}

HRESULT WINAPI adapter_GetAdapterDisplayModeEx(IDirect3D9Ex *iface, UINT adapter, D3DDISPLAYMODEEX *mode,
                                               D3DDISPLAYROTATION *rotation)
{
    struct display_mode current;

    if (mode && mode->Size != sizeof(*mode))
        return invalid_call("the mode's Size is %u", mode->Size);
    if (!adapter_current_mode(adapter, &current))
        return invalid_call("there is no adapter %u", adapter);
    if (mode)
        *mode = mode_in_format(&current, current.bits == 16 ? D3DFMT_R5G6B5 : D3DFMT_X8R8G8B8);
    if (rotation)
        *rotation = D3DDISPLAYROTATION_IDENTITY + current.quarter_turns;
    return D3D_OK;
}

HRESULT WINAPI adapter_GetAdapterDisplayMode(IDirect3D9Ex *iface, UINT adapter, D3DDISPLAYMODE *mode)
{
    D3DDISPLAYMODEEX current = {.Size = sizeof(current)};
    HRESULT result;

    if (!mode)
        return invalid_call("no place for the mode");
    result = adapter_GetAdapterDisplayModeEx(iface, adapter, &current, NULL);
    if (SUCCEEDED(result))
        *mode = plain_mode(&current);
    return result;
}

HRESULT chain_get_mode(struct swap_chain *chain, D3DDISPLAYMODEEX *mode, D3DDISPLAYROTATION *rotation)
{
    const struct device *device = chain->object.device;
    const D3DPRESENT_PARAMETERS *parameters = &device->present.implicit->parameters;
    HRESULT result = adapter_GetAdapterDisplayModeEx(NULL, device->creation.AdapterOrdinal, mode, rotation);

    /* A fullscreen program sees the mode that it asked for, even where its picture is scaled to another. */
    if (SUCCEEDED(result) && mode && !parameters->Windowed) {
        mode->Width = parameters->BackBufferWidth;
        mode->Height = parameters->BackBufferHeight;
        mode->Format = display_format_for(parameters->BackBufferFormat);
    }
    return result;
}
