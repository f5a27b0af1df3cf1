# A Windows build gives d3d9.dll and the programs around it. A native build gives the portable modules, for
# tests under sanitizers.
project('flip9', 'c', version: '0.1.0', license: 'MIT', meson_version: '>= 1.0',
        default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'werror=true', 'b_ndebug=if-release'])

fs = import('fs')
cc = meson.get_compiler('c')
windows = host_machine.system() == 'windows'

add_project_arguments(
  '-Wshadow', '-Wmissing-prototypes', '-Wvla', '-Wno-unused-parameter', '-Wno-missing-field-initializers',
  '-DVK_NO_PROTOTYPES', '-DFLIP9_VERSION="@0@"'.format(meson.project_version()),
  language: 'c')

if windows
  # After mingw's own folders, so that only the portable headers come from the build machine.
  windows_args = ['-idirafter', get_option('headers_dir'), '-D_WIN32_WINNT=0x0a00', '-DCOBJMACROS',
                  '-D__USE_MINGW_ANSI_STDIO=1']
  if host_machine.cpu_family() == 'x86'
    # Callers align the stack to 4 bytes only, and Direct3D puts the x87 in single precision.
    windows_args += ['-msse2', '-mfpmath=sse', '-mincoming-stack-boundary=2']
  endif
  # Line tables turn the address of a crash into a line of source. Neither the folder nor the time of a build goes
  # into what it makes, so that anyone can check a release by building it again.
  if not get_option('debug')
    windows_args += ['-g1', '-fdebug-prefix-map=@0@=build/objects'.format(meson.global_build_root())]
  endif
  add_project_arguments(windows_args, language: 'c')
  add_project_link_arguments('-static', '-static-libgcc', '-Wl,--no-insert-timestamp', language: 'c')
  subdir('src/base/precompiled')
else
  add_project_arguments('-D_GNU_SOURCE', language: 'c')
endif

public_include = include_directories('include')

subdir('src')
subdir('tools')
if get_option('tests')
  subdir('tests')
endif
