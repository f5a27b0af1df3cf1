/* What Windows knows of a monitor's refreshes. Any thread. */
#pragma once

#include "swapchain/pacing/driver.h"

#include <windows.h>

/* Sets all but the traits, for the monitor that has most of `window`. */
void vblank_describe(HWND window, struct display_facts *facts);
