# docs/testing.md says what each kind of test is for. `tools/test` runs them all.
if windows
  test_folders = ['simdisplay', 'evaluator', 'wine', 'player', 'clients', 'compositor', 'desktop', 'bench', 'rigs']
else
  test_folders = ['unit', 'fuzz', 'compositor', 'rigs']
endif

foreach folder : test_folders
  subdir(folder)
endforeach
