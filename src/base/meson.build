base_sources = files('clock.c', 'file.c', 'free_ranges.c', 'hash_map.c', 'log.c', 'text.c', 'thread.c', 'unwind.c', 'wait.c',
                     'wakeup.c')
subdir('settings')

base_needs = []
if not windows
  # Direct3D's enumerations, without the rest of mingw's headers: see d3d_types.h.
  configure_file(input: get_option('mingw_headers_dir') / 'd3d9types.h', output: 'mingw_d3d9types.h',
                 command: ['cp', '@INPUT@', '@OUTPUT@'])
  base_needs += [dependency('threads'), cc.find_library('m')]
endif

base_dep = declare_dependency(
  link_with: static_library('base', base_sources, include_directories: source_include, dependencies: base_needs),
  include_directories: [source_include, public_include],
  dependencies: base_needs)
