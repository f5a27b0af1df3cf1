#include "swapchain/window/offscreen.h"

#include "swapchain/window/dpi.h"
#include "swapchain/window/monitors.h"

bool window_is_offscreen_child(HWND window)
{
    return window && GetAncestor(window, GA_ROOT) != window && system_is_wine();
}

bool window_shows_previous_frame(HWND window)
{
    return window_is_offscreen_child(window) ||
           (window && system_is_wine() && (GetWindow(window, GW_CHILD) || dpi_scales_window(window)));
}
