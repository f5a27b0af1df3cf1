if windows
  executable('flip9-info', 'main.c', 'stand_in.c', dependencies: [base_dep, cc.find_library('version')],
             link_args: '-municode', install: true)
endif
