# Native tests of the portable modules. Those in the suite 'threads' also run under ThreadSanitizer.
cmocka_dep = dependency('cmocka')

foreach folder : ['base', 'settings', 'format', 'shader', 'swapchain', 'window', 'render', 'play']
  subdir(folder)
endforeach
