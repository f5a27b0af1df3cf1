# The optional dxva2.dll. It does not import d3d9.dll: it works with the device that it is given.
dxva2_version = import('windows').compile_resources(configure_file(
  input: 'dxva2.rc.in', output: 'dxva2.rc',
  configuration: {'VERSION': meson.project_version(), 'VERSION_NUMBERS': meson.project_version().replace('.', ', ')}))

dxva2_dll = shared_library('dxva2',
  'borrowed_device.c', 'color_matrix.c', 'compositor.c', 'device_manager.c', 'guids.c', 'picture.c', 'processor.c',
  'processor_kinds.c', 'service.c', 'shaders.c', 'system_exports.c', dxva2_version,
  name_prefix: '',
  link_args: '-Wl,--kill-at',
  dependencies: [base_dep, cc.find_library('ole32'), cc.find_library('uuid')])
