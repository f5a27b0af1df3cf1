d3d9_sources += files('buffers.c', 'chain.c', 'cursor.c', 'extension.c', 'implicit_chain.c', 'modes.c', 'parameters.c',
                      'screen.c', 'submit.c')
