test('settings', executable('test_settings', 'test_settings.c', dependencies: [base_dep, cmocka_dep]))
test('profiles', executable('test_profiles', 'test_profiles.c', dependencies: [base_dep, cmocka_dep]))
test('settings page', find_program('../../../tools/setup/update-settings-page'), args: ['--check', describe_settings])
