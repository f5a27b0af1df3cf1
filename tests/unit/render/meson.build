test('render threads',
     executable('test_render_threads', 'test_threads.c', dependencies: [render_dep, cmocka_dep]),
     suite: 'threads')
test('cache file',
     executable('test_cache_file', 'test_cache_file.c', dependencies: [render_dep, cmocka_dep]))
