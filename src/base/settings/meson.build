base_sources += files('profile.c', 'profile_table.c', 'reader.c', 'settings.c', 'table.c', 'value.c')
