swapchain_sources += files(
  'dpi.c',
  'fullscreen_focus.c',
  'gdi.c',
  'import_hooks.c',
  'monitors.c',
  'offscreen.c',
  'scaled_window.c',
  'subclass.c',
  'window_claim.c',
)
