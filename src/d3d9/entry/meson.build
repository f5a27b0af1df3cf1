d3d9_sources += files('direct3d.c', 'exports.c', 'shader_validator.c')
