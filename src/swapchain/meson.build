swapchain_sources = files('hud.c', 'presenter.c', 'window/scaling.c')
subdir('pacing')
swapchain_needs = [presentstats_dep]
if windows
  swapchain_sources += files('flip_csv.c', 'output.c', 'window/vblank.c')
  subdir('window')
  swapchain_needs += [vk_dep, cc.find_library('gdi32')]
endif

swapchain_dep = declare_dependency(
  link_with: static_library('swapchain', swapchain_sources, dependencies: swapchain_needs),
  dependencies: swapchain_needs)
