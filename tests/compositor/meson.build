# What judge.py plays on Weston.
if windows
  executable('clip', 'clip.c', 'd3d9_screen.c', include_directories: [public_include, source_include],
             link_with: d3d9_dll, dependencies: cc.find_library('dxguid'))
else
  scanner = find_program('wayland-scanner')
  xdg_shell = dependency('wayland-protocols').get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml'
  xdg_shell_files = []
  foreach kind, output : {'client-header': 'xdg-shell.h', 'private-code': 'xdg-shell.c'}
    xdg_shell_files += custom_target(output, input: xdg_shell, output: output,
                                     command: [scanner, kind, '@INPUT@', '@OUTPUT@'])
  endforeach
  # It runs in the newer root, which has no sanitizers' libraries.
  executable('clip', 'clip.c', 'wayland_screen.c', 'wayland_window.c', xdg_shell_files,
             link_args: cc.get_id() == 'gcc' ? ['-static-libasan', '-static-libubsan'] : [],
             dependencies: [swapchain_dep, vk_dep, dependency('wayland-client'), cc.find_library('m')])
endif
