/* A window's pixels, and the screen's, through GDI. Pixels have 32 bits, in rows with no gaps and the top one first.
 * Any thread. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* Puts `pixels` in `area` of the window's client area. */
void gdi_paint(HWND window, RECT area, const void *pixels);

/* Reads `area` of the window's client area, or of the screen if `window` is NULL. The caller frees the result, which
 * is NULL after a failure. */
void *gdi_read(HWND window, RECT area);

/* Whether the screen shows what GDI holds for the window. Some systems keep Vulkan's frames in a layer above that. */
bool gdi_is_shown(HWND window);
