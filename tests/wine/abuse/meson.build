# tests/wine/faults runs the fuzzer too.
fuzzer_sources = files('arguments.c', 'fuzz.c', 'present_actions.c', 'resource_actions.c', 'state_actions.c', 'usage.c')

area_sources = fuzzer_sources + files('random_calls.c', 'soak.c', 'threads.c')
area_dependencies = [cc.find_library('psapi')]
