# These need no GPU, and have native tests.
render_thread_sources = files('pipeline/compiler.c', 'frontend/command_stream.c')
cache_file_source = files('pipeline/cache_file.c')
if not windows
  subdir_done()
endif

render_sources = files(
  'adapter.c',
  '../vk/barrier.c',
  '../vk/batch.c',
  '../vk/image.c',
  'render.c',
  '../vk/buffer.c',
  'draw/blend_state.c',
  'draw/draw.c',
  'draw/dynamic_state.c',
  'draw/pass.c',
  'draw/query.c',
  'draw/textures.c',
  'draw/uniforms.c',
  'draw/vertex_input.c',
  'draw/vertex_repack.c',
  'frontend/buffer_locks.c',
  'frontend/draw_calls.c',
  'frontend/state_commands.c',
  'pipeline/descriptors.c',
  'pipeline/disk_cache.c',
  'pipeline/pipeline_build.c',
  'pipeline/pipelines.c',
  'pipeline/samplers.c',
  'pipeline/shader_variants.c',
  'transfer/blit.c',
  'transfer/blit_draw.c',
  'draw/clear.c',
  'transfer/direct_images.c',
  '../vk/host_buffer.c',
  'frontend/pixel_copies.c',
  'transfer/image_sharing.c',
  'transfer/video_planes.c',
)
render_shaders = glsl_to_header.process(
  'transfer/glsl/blit.vert',
  'transfer/glsl/blit_color.frag',
  'transfer/glsl/blit_depth.frag',
  'transfer/glsl/blit_depth_samples.frag',
  'transfer/glsl/blit_three_planes.frag',
  'transfer/glsl/blit_two_planes.frag',
)

render_needs = [base_dep, format_dep, shader_dep, vk_dep]
render_dep = declare_dependency(
  link_with: static_library('render', render_sources, render_thread_sources, cache_file_source, render_shaders,
                            dependencies: render_needs),
  dependencies: render_needs)
