/* The steps before a draw that have files of their own, for draw.c. One that returns false has run out of memory, or
 * met something that the driver refuses, and the draw is dropped. */
#pragma once

#include "render/draw/context.h"

/* ---- Before the pass is opened. These may end it. ---- */

/* Chooses the pipeline's input part, and repacks the streams that Vulkan cannot read. */
bool vertex_input_choose(struct draw_context *draw);

/* Copies a stream, whose offset is inside its buffer, with each element `repeats` times. */
bool vertex_stream_repack(struct draw_context *draw, uint32_t stream, uint32_t element_size, uint32_t repeats);

/* Chooses the pipeline's output part. */
bool blend_state_choose(struct draw_context *draw);

/* Makes the textures that the chosen programs read ready, and chooses their descriptor sets. */
bool textures_prepare(struct draw_context *draw);

/* ---- Inside the pass ---- */

void dynamic_state_bind(struct draw_context *draw);
void vertex_input_bind_streams(struct draw_context *draw);
bool vertex_input_bind_indices(struct draw_context *draw);

/* `blocks` has a bit for each enum program_block to write. */
bool uniforms_write(struct draw_context *draw, uint32_t blocks);
bool uniforms_choose_sets(struct draw_context *draw);
