area_sources = files('bindings.c', 'fixed_function.c', 'locks.c', 'offers.c', 'picture.c',
                     'props.c', 'sampling.c',
                     'shaders.c', 'textures.c', 'tolerance.c', 'workarounds.c')
area_sources += files('../../../src/d3d9/present/mode_list.c', 'mode_list.c')
area_dependencies = [base_dep]
