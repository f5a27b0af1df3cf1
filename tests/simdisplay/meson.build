simdisplay_entries = custom_target(
  'simdisplay entries', input: get_option('headers_dir') / '../share/vulkan/registry/vk.xml',
  output: ['entries.h', 'entries.c'], command: [find_program('generate_entries.py'), '@INPUT@', '@OUTPUT@'])

simdisplay_dll = shared_library(
  'vulkan-1', simdisplay_entries,
  'compositor_clock.c', 'device.c', 'discrete.c', 'discrete_memory.c', 'display.c', 'faults.c', 'gpu.c',
  'gpu_time.c', 'loader.c', 'queues.c', 'scheduler.c', 'surface.c', 'swapchain.c', 'table.c', 'timing.c', 'win32.c',
  name_prefix: '', c_args: '-DSIMDISPLAY_BUILD', link_args: '-Wl,--kill-at', dependencies: base_dep)

# Such a program runs with `tools/wine --simdisplay`.
simdisplay_dep = declare_dependency(link_with: simdisplay_dll, include_directories: ['.', source_include])
