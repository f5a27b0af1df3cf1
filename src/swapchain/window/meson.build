swapchain_sources += files('fullscreen_focus.c', 'monitors.c', 'window_claim.c')
