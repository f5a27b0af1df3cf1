# One program for each area, all in this folder beside a copy of d3d9.dll. An area's meson.build sets
# `area_sources`, and may set `area_dependencies`.
subdir('harness')

beside_tests = custom_target('d3d9.dll for tests', input: d3d9_dll, output: 'd3d9.dll',
                             command: ['cp', '@INPUT@', '@OUTPUT@'], build_by_default: true)

areas = ['device', 'abuse', 'resource', 'video', 'present', 'faults', 'render', 'settings', 'shaders', 'fixed', 'states',
         'differential', 'games']
if host_machine.cpu_family() == 'x86'
  areas += 'x86'
endif

foreach area : areas
  area_dependencies = []
  subdir(area)
  program = executable(area, area_sources, dependencies: [harness_dep, area_dependencies])
  alias_target('wine-' + area, program, beside_tests)
endforeach
