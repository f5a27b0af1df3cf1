area_sources = files('probe.c', 'arithmetic.c', 'bytecode.c', 'flow.c', 'linking.c', 'long_use.c', 'ps_1.c',
                     'registers.c', 'sampling.c')
