area_sources = files('chains.c', 'compositors.c', 'copies.c', 'flags.c', 'fullscreen.c',
                     'latency.c', 'options.c', 'pacing.c', 'player.c', 'slow_gpu.c',
                     'rig.c', 'screen.c', 'sharing.c', 'statistics.c', 'timed.c', 'timer.c', 'windows.c')
area_dependencies = [simdisplay_dep, base_dep]
