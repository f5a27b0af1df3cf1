# From the bottom up: see tools/layers.
d3d9_sources = files('object.c', 'private_data.c', 'renderer.c')
foreach folder : ['resource', 'present', 'adapter', 'video', 'device', 'entry']
  subdir(folder)
endforeach

d3d9_sources += import('windows').compile_resources(configure_file(
  input: 'd3d9.rc.in', output: 'd3d9.rc',
  configuration: {'VERSION': meson.project_version(), 'VERSION_NUMBERS': meson.project_version().replace('.', ', ')}))

x86 = host_machine.cpu_family() == 'x86'
argument_sizes = {}
foreach count : range(6)
  argument_sizes += {'ARGUMENTS_@0@'.format(count): x86 ? '@' + (4 * count).to_string() : ''}
endforeach

d3d9_dll = shared_library('d3d9', d3d9_sources,
  name_prefix: '',
  install: true,
  vs_module_defs: configure_file(input: 'd3d9.def.in', output: 'd3d9.def', configuration: argument_sizes),
  dependencies: [base_dep, format_dep, shader_dep, render_dep, swapchain_dep, presentstats_dep, vk_dep,
                 cc.find_library('gdi32'), cc.find_library('dxguid'), cc.find_library('uuid')])
