swapchain_sources += files('dpi.c', 'fullscreen_focus.c', 'import_hooks.c', 'monitors.c', 'scaled_window.c', 'subclass.c',
                           'window_claim.c')
