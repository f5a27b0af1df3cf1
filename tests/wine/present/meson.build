area_sources = files('../video/frame.c', '../video/light.c', 'chains.c', 'color.c',
                     'compositors.c', 'copies.c', 'flags.c', 'fullscreen.c',
                     'latency.c', 'options.c', 'pacing.c', 'player.c', 'slow_gpu.c',
                     'rig.c', 'screen.c', 'sharing.c', 'statistics.c', 'timed.c', 'timer.c', 'windows.c')
area_dependencies = [simdisplay_dep, base_dep]
