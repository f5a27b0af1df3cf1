# tools/wine compiles these itself, without sanitizers. This target tells clang-tidy and editors their flags.
static_library('rigs', 'layer.c', 'instant.c', 'instant_work.c', 'instant_swapchain.c', 'one_clock.c',
               build_by_default: false)
