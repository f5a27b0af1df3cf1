presentstats_dep = declare_dependency(
  link_with: static_library('presentstats', 'display_clock.c', 'edge_fit.c', 'flip_log.c', 'variable_refresh.c',
                            dependencies: base_dep),
  dependencies: base_dep)
