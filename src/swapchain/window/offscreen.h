/* Windows whose frames Wine draws off the screen. Wine 10 copies such a window to the screen as soon as a present
 * returns, which is before Mesa has put the frame in it. So it shows the frame before. Any thread. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* Whether that may be so for `window`: under Wine, if it is a child window, has one, or is scaled for DPI. It is slow.
 */
bool window_shows_previous_frame(HWND window);

/* Whether it is so because `window` is a child window. This is quick. */
bool window_is_offscreen_child(HWND window);
