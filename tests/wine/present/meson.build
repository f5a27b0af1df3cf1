area_sources = files('chains.c', 'copies.c', 'flags.c', 'fullscreen.c', 'options.c', 'pacing.c', 'player.c',
                     'rig.c', 'screen.c', 'statistics.c', 'timed.c', 'timer.c', 'windows.c')
area_dependencies = [simdisplay_dep, base_dep]
