executable('simulated-player', 'simulated_sound.c', dependencies: player_dep)
