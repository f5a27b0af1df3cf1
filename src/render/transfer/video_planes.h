/* Y'CbCr surfaces. Each plane is an image of its own, so that the GPU's samplers scale it, and the blit's shader
 * applies the matrix. A packed format is uploaded twice: once as luma, and once as chroma of half the width. Pure. */
#pragma once

#include "render/resource.h"
#include "render/transfer/blit_draw.h"

/* `plane` is below MAX_PLANES, and 0 for the luma. NULL past the last. */
const struct format_storage *video_plane_storage(enum video_layout layout, uint32_t plane);

VkExtent2D video_chroma_size(enum video_layout layout, uint32_t width, uint32_t height);

/* Fills in the shader and the constants of a blit whose source and chroma are set. */
void video_describe_draw(enum video_layout layout, const struct render_video_space *space, struct blit_draw *draw);
