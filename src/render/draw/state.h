/* The setters of the state that draws use. Each stores its value, and marks what that outdates. Their arguments are
 * those of the functions in render/render.h. Render thread only. */
#pragma once

#include "render/draw/context.h"

/* ---- Numbered states ---- */

void draw_set_render_state(struct draw_context *draw, uint32_t state, uint32_t value);
void draw_set_stage_state(struct draw_context *draw, uint32_t stage, uint32_t state, uint32_t value);

/* ---- Textures ---- */

void draw_set_texture(struct draw_context *draw, uint32_t sampler, struct render_image *image);
void draw_set_sampler_state(struct draw_context *draw, uint32_t sampler, uint32_t state, uint32_t value);
void draw_set_lod(struct draw_context *draw, struct render_image *image, uint32_t lod);

/* ---- Fixed function's data ---- */

void draw_set_transform(struct draw_context *draw, uint32_t index, const D3DMATRIX *matrix);
void draw_set_material(struct draw_context *draw, const D3DMATERIAL9 *material);
void draw_set_light(struct draw_context *draw, uint32_t slot, const D3DLIGHT9 *light);
void draw_set_clip_plane(struct draw_context *draw, uint32_t index, const float plane[4]);

/* ---- Where draws go ---- */

void draw_set_viewport(struct draw_context *draw, const D3DVIEWPORT9 *viewport);
void draw_set_scissor(struct draw_context *draw, const RECT *rect);

/* `index` is a render target's, or DEPTH_ATTACHMENT. */
void draw_set_attachment(struct draw_context *draw, uint32_t index, const struct render_surface *surface);

/* ---- Vertex input ---- */

void draw_set_layout(struct draw_context *draw, struct render_layout *layout);
void draw_set_vertex_stream(struct draw_context *draw, uint32_t index, const struct vertex_stream *source);
void draw_set_stream_frequency(struct draw_context *draw, uint32_t index, uint32_t setting);
void draw_set_indices(struct draw_context *draw, struct gpu_buffer *buffer, bool wide);
void draw_set_user_buffers(struct draw_context *draw, const struct user_buffers *user);

/* After a DISCARD. The caller retires the old slice. */
void draw_replace_slice(struct draw_context *draw, struct gpu_buffer *buffer, struct vk_slice *slice);

/* ---- Shaders ---- */

void draw_set_software_vertex_processing(struct draw_context *draw, bool software);

/* From now on relative addressing must reach the constants that only software vertex processing has. */
void draw_use_software_constants(struct draw_context *draw);
void draw_set_shader(struct draw_context *draw, enum shader_stage stage, struct render_shader *shader);

/* Copies `size` bytes to `offset` in struct shader_state. `block` is the dirty bit of the constants' block. */
static inline void draw_set_constants(struct draw_context *draw, uint32_t offset, const void *values, uint32_t size,
                                      uint32_t block)
{
    copy_words((char *)&draw->state.shader + offset, values, size);
    draw->state.dirty |= block;
    if (draw->state.shader.trims_guards)
        draw->state.dirty |= program_note_constants(&draw->state.shader, offset, size);
}
