/* A toplevel window on the Wayland compositor, for vk/wsi. */
#pragma once

#include "vk/wsi/swapchain.h"

/* NULL if there is no compositor. There is one window, and it lives until the program ends. */
struct wsi_native_window *wayland_window_open(void);
