bench_library = static_library('bench', 'bench.c', dependencies: [cmocka_dep, swapchain_dep])
foreach name : ['rules', 'sources', 'random', 'disturbances', 'low_latency']
  test('swapchain_' + name,
       executable('test_' + name, 'test_' + name + '.c', link_with: bench_library,
                  dependencies: [cmocka_dep, swapchain_dep]),
       timeout: 300)
endforeach
test('swapchain_threads', executable('test_threads', 'test_threads.c', dependencies: [cmocka_dep, swapchain_dep]),
     suite: 'threads')
