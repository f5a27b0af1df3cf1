swapchain_sources += files('flip_queue.c', 'forecast.c', 'gpu_progress.c', 'handover.c', 'interlock.c', 'pacer.c',
                           'pending.c')
