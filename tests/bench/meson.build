executable('bench', 'main.c', 'props.c', 'draws.c', 'streaming.c', 'game.c',
           include_directories: [public_include, include_directories('..')],
           dependencies: cc.find_library('psapi'))
