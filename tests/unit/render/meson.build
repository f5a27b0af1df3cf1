test('render threads',
     executable('test_render_threads', 'test_threads.c', dependencies: [render_dep, cmocka_dep]),
     suite: 'threads')
test('cache file',
     executable('test_cache_file', 'test_cache_file.c', dependencies: [render_dep, cmocka_dep]))

# These drive the whole renderer on lavapipe. Its cache would make one run differ from the next.
on_lavapipe = {'VK_LOADER_DRIVERS_SELECT': '*lvp*', 'MESA_SHADER_CACHE_DISABLE': 'true', 'LP_NUM_THREADS': '1'}
rig_dep = declare_dependency(link_with: static_library('render_rig', 'rig.c', dependencies: [render_dep, cmocka_dep]),
                             dependencies: [render_dep, cmocka_dep])
test('renderer', executable('test_renderer', 'test_renderer.c', dependencies: rig_dep), env: on_lavapipe, suite: 'threads')
random_calls = executable('test_random_calls', 'test_random_calls.c', dependencies: rig_dep)
test('random calls', random_calls, env: on_lavapipe, suite: 'threads')
test('random calls without extensions', random_calls, args: ['2'],
     env: on_lavapipe + {'FLIP9_DISABLE_EXTENSIONS': 'all'}, suite: 'threads')
