d3d9_sources += files('caps.c', 'format_checks.c', 'identity.c')
