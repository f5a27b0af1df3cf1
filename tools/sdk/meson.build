# What `meson install` gives to CMake and to Microsoft's linker.
if windows
  cmake_folder = get_option('libdir') / 'cmake' / 'flip9'
  install_data('flip9Config.cmake', install_dir: cmake_folder)
  configure_file(input: 'flip9ConfigVersion.cmake.in', output: 'flip9ConfigVersion.cmake',
                 configuration: {'VERSION': meson.project_version()}, install_dir: cmake_folder)
  meson.add_install_script('make-import-library', host_machine.cpu_family(),
                           meson.project_build_root() / 'src/d3d9/d3d9.def', get_option('libdir'))
endif
