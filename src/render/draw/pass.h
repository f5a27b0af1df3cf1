/* The pass that draws go to. Render thread only.
 *
 * A pass opens at the first draw, and stays open until something needs the command buffer outside it (vk/batch.h). A
 * clear of whole targets before that waits on its images, and becomes the pass's load operation. */
#pragma once

#include "render/draw/context.h"

/* Follows a change of the bound surfaces. */
void pass_choose_attachments(struct draw_context *draw);

/* The mask of the attachments that are levels or faces of `image`. */
uint32_t pass_attachments_of(const struct pass *pass, const struct render_image *image);

struct view_key pass_view_of(const struct pass *pass, uint32_t index);

/* No pass is open. `feedback` is the mask of the attachments that it may sample. False when out of memory. */
bool pass_open(struct draw_context *draw, uint32_t feedback);

/* Makes sure that a pass is open which suits the textures of the next draw. */
bool pass_open_for_draw(struct draw_context *draw);

/* Before `image` is destroyed. */
void pass_forget_image(struct draw_context *draw, const struct render_image *image);
