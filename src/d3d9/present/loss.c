/* Whether a device is lost or its window occluded, as TestCooperativeLevel and Present tell it. */
#include "d3d9/present/chain.h"

#include "base/clock.h"
#include "base/settings/settings.h"

/* Asking Windows for the mode is slow. */
#define MODE_AGE_NS (250 * NS_PER_MS)

static enum focus_state hold_on_screen(const struct device *device)
{
    return device->present.focus ? focus_state(device->present.focus) : FOCUS_HELD;
}

static HRESULT cooperative_level(struct device *device)
{
    enum focus_state state = settings_get()->keep_device ? FOCUS_HELD : hold_on_screen(device);

    if (state == FOCUS_LOST)
        return D3DERR_DEVICELOST;
    if (state != FOCUS_HELD || device->present.needs_reset || render_is_lost(device->render))
        return D3DERR_DEVICENOTRESET;
    return D3D_OK;
}

static bool desktop_has_changed(struct swap_chain *chain)
{
    int64_t now_ns = clock_now_ns();
    struct display_mode mode;

    if (now_ns - chain->mode_checked_ns >= MODE_AGE_NS) {
        chain->mode_checked_ns = now_ns;
        chain->mode_has_changed =
            adapter_current_mode(chain->object.device->creation.AdapterOrdinal, &mode) &&
            (mode.width != chain->mode.width || mode.height != chain->mode.height || mode.bits != chain->mode.bits);
    }
    return chain->mode_has_changed;
}

HRESULT chain_state(struct swap_chain *chain, HWND window)
{
    struct device *device = chain->object.device;
    enum focus_state state = hold_on_screen(device);

    if (!device->extended)
        return SUCCEEDED(cooperative_level(device)) ? D3D_OK : D3DERR_DEVICELOST;
    if (render_is_lost(device->render))
        return D3DERR_DEVICEHUNG;
    if (device->present.focus && window == present_parameters(device)->hDeviceWindow) {
        if (state == FOCUS_LOST)
            return S_PRESENT_OCCLUDED;
        return state == FOCUS_MODE_CHANGED ? S_PRESENT_MODE_CHANGED : D3D_OK;
    }
    if (focus_hides(window) || (window && IsIconic(GetAncestor(window, GA_ROOT))))
        return S_PRESENT_OCCLUDED;
    return !device->present.focus && desktop_has_changed(chain) ? S_PRESENT_MODE_CHANGED : D3D_OK;
}

HRESULT WINAPI device_TestCooperativeLevel(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    return device->extended ? D3D_OK : cooperative_level(device);
}

HRESULT WINAPI device_CheckDeviceState(IDirect3DDevice9Ex *iface, HWND window)
{
    LOCKED_DEVICE(device, device_from(iface));

    device->present.implicit->mode_checked_ns = 0;
    return chain_state(device->present.implicit, window);
}
