alias_target('desktop',
  executable('game', 'game.c', dependencies: cc.find_library('d3d9')),
  shared_library('plugin', 'plugin.c', name_prefix: ''),
  d3d9_dll)
