if windows
  executable('misbehave', 'misbehave.c')
  subdir_done()
endif

# tools/wine compiles these itself, without sanitizers. This target tells clang-tidy and editors their flags.
static_library('rigs', 'layer.c', 'instant.c', 'instant_work.c', 'instant_swapchain.c', 'one_clock.c', 'pictures.c', 'census.c',
               'census_frames.c', 'census_shaders.c', 'placed_maps.c', build_by_default: false)
