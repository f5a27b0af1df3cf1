/* Blits between Vulkan images, each in the cheapest way that is right: a copy, a resolve or a draw. Render thread only,
 * while the batch is recording. */
#pragma once

#include "render/transfer/blit_draw.h"

/* The surfaces may be of one image, and the destination is writable. `has_same_channels` says that a copy of the bytes
 * would do, if the Vulkan formats are the same. False if there is no way, or no memory. */
bool blit_surfaces(struct shader_blitter *blitter, struct blit_draw *draw, bool has_same_channels);

/* Copies all of an image, which the presenter may hold, to one like it. */
void blit_whole(struct shader_blitter *blitter, struct gpu_image *destination, struct gpu_image *source);

/* Makes every lower level of each layer from level 0. */
void blit_mipmaps(struct vk_batches *batches, struct gpu_image *image, VkFilter filter);
