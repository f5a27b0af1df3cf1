swapchain_sources += files('flip_queue.c', 'forecast.c', 'frame_start.c', 'gpu_progress.c', 'handover.c', 'interlock.c',
                           'pacer.c', 'pending.c')
