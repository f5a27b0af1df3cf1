area_sources = files('colors.c', 'dxva2_deinterlacing.c', 'dxva2_pixels.c', 'dxva2_rig.c', 'dxva2_services.c',
                     'frame.c', 'guest.c', 'hdr.c', 'light.c', 'players.c', 'system_dxva2.c', 'textures.c',
                     'vulkan_frames.c')
# Under another name, so that one program can test both flip9's dxva2.dll and the system's.
dxva2_copy = custom_target('dxva2.dll for tests', input: dxva2_dll, output: 'dxva2.flip9',
                           command: ['cp', '@INPUT@', '@OUTPUT@'])
area_dependencies = [cc.find_library('dxva2'), declare_dependency(sources: dxva2_copy)]
