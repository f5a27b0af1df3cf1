# What tools/pacing plays on Weston.
executable('clip', 'clip.c', include_directories: public_include, link_with: d3d9_dll,
           dependencies: cc.find_library('dxguid'))
