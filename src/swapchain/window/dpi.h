/* Fullscreen in real pixels.
 *
 * On a monitor that is scaled, a program that has not declared itself aware of DPI is told of a smaller screen, and its
 * windows are enlarged to match. A fullscreen picture would be shrunk into such a window, and lose its detail. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

/* Whether `window` is unaware of DPI, and the primary monitor is scaled. */
bool dpi_scales_window(HWND window);

/* If the program is told of another size than the display has, makes the process and `window` aware of DPI, for good.
 * It may run window procedures. */
void dpi_use_real_pixels(HWND window, uint32_t display_number);
