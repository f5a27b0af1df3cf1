test('window_scaling', executable('test_scaling', 'test_scaling.c', dependencies: [cmocka_dep, swapchain_dep]))
