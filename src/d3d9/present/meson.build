d3d9_sources += files('abandoned_output.c',
                      'buffers.c', 'chain.c', 'cursor.c', 'extension.c', 'implicit_chain.c', 'mode_list.c', 'modes.c', 'parameters.c',
                      'screen.c', 'submit.c')
