# x.frag gives x.frag.h, which defines `const uint32_t x_frag[]`.
glsl_to_header = generator(
  find_program('sh'), output: '@PLAINNAME@.h', depfile: '@PLAINNAME@.d',
  arguments: ['-c', '"$0" --quiet --target-env vulkan1.2 --vn "$(basename "$1" | tr . _)" -o "$2" --depfile "$3" "$1"',
              find_program('glslangValidator').full_path(), '@INPUT@', '@OUTPUT@', '@DEPFILE@'])

vk_sources = files('adapter.c', 'barrier.c', 'batch.c', 'buffer.c', 'device.c', 'driver_faults.c', 'guest.c',
                   'host_buffer.c', 'image.c', 'memory.c', 'promoted.c', 'query.c', 'recorder.c', 'queue.c', 'volk.c')
subdir('wsi')

vk_needs = [base_dep] + (windows ? [] : [cc.find_library('dl')])
vk_dep = declare_dependency(link_with: static_library('vk', vk_sources, dependencies: vk_needs), dependencies: vk_needs)
