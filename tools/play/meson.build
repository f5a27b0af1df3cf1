# The portable part, which the unit tests and the fuzzer share. It takes only inline helpers from src/base.
play_sources = files('clip_clock.c', 'frame_format.c', 'picture.c', 'schedule.c', 'y4m.c')
play_include = [include_directories('.'), source_include]

if windows
  # All but the sound device, for which a test has one of its own that keeps virtual time.
  player_dep = declare_dependency(
    link_whole: static_library(
      'player', play_sources, 'intervals.c', 'main.c', 'player.c', 'screen.c', 'soundtrack.c', 'source.c',
      'source_media.c', 'source_y4m.c', 'support.c', 'timed.c', 'window.c',
      include_directories: [play_include, public_include]),
    include_directories: play_include,
    dependencies: [cc.find_library('d3d9'), cc.find_library('dxguid'), cc.find_library('mfuuid')],
    link_args: '-municode')
  flip9_play = executable('flip9-play', 'sound_device.c', dependencies: player_dep, install: true)
endif
