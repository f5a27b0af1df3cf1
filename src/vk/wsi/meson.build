vk_sources += files('blit.c', 'blit_pipeline.c', 'direct_image.c', 'display_timing.c', 'features.c', 'image_pool.c',
                    'present_timing.c', 'readback.c', 'surface_color.c', 'swapchain.c', 'swapchain_plan.c', 'timing.c')
vk_sources += glsl_to_header.process('window.vert', 'window.frag', 'window.comp')
