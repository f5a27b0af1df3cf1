area_sources = fuzzer_sources + files('allocator.c', 'exceptions.c', 'hostile_fuzz.c', 'loader_lock.c', 'loss.c',
                                      'memory.c', 'program.c', 'scene.c', 'sweep.c', 'waits.c')
area_dependencies = [simdisplay_dep, cc.find_library('psapi')]
