# Each module is a static library with a dependency named <module>_dep. Headers are included as "module/file.h".
source_include = include_directories('.')

subdir('base')
subdir('format')
subdir('shader')
subdir('presentstats')
subdir('vk')
subdir('swapchain')
subdir('render')
if windows
  subdir('d3d9')
  subdir('dxva2')
endif
