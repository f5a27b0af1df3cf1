executable('fuzz_play', 'fuzz_y4m.c', play_sources, include_directories: play_include,
           dependencies: [fuzzer_dep, cc.find_library('m')])
