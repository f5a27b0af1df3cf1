/* A fullscreen window whose picture is scaled, as its application sees it.
 *
 * The application believes that the display has its mode. So the window's size and every position of the mouse are
 * told to it, and taken from it, in the picture's pixels, counted from the window's corner. A process has one such
 * window at a time, and while it has none, nothing is hooked. Any thread. */
#pragma once

#include "swapchain/window/subclass.h"

#include <stdint.h>

/* `window` shows a picture of this size from now on. It takes the place of any other. */
void scaled_window_begin(HWND window, uint32_t picture_width, uint32_t picture_height);

/* Harmless on a window that is not the scaled one. */
void scaled_window_end(HWND window);

/* Adapts a message that was sent to any window, before the application's procedure gets it. */
void scaled_window_translate(struct window_message *message);

/* How large something of `size` in the picture is on the screen. For any other window, that is `size`. */
SIZE scaled_window_size_on_screen(HWND window, SIZE size);

/* GetCursorPos and SetCursorPos, as the application knows them. */
BOOL WINAPI scaled_window_GetCursorPos(POINT *point);
BOOL WINAPI scaled_window_SetCursorPos(int x, int y);
