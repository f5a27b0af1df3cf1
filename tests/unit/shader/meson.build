# spirv-val's library is C++.
spirv_tools_dep = [dependency('SPIRV-Tools'), declare_dependency(link_args: '-lstdc++')]
shader_support_dep = declare_dependency(
  link_with: static_library('shader_support', 'assemble.c', 'corpus.c', 'support.c', dependencies: shader_dep),
  include_directories: '.',
  dependencies: [shader_dep, spirv_tools_dep])

foreach name : ['bytecode', 'guards', 'program', 'process_vertices']
  test('shader_' + name, executable('test_' + name, 'test_' + name + '.c', dependencies: [shader_support_dep, cmocka_dep]))
endforeach

test('shader_memory', executable('test_memory', 'test_memory.c', dependencies: [shader_support_dep, cmocka_dep],
                                 link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc'))

executable('check_dump', 'check_dump.c', dependencies: shader_support_dep)
