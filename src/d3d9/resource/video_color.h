/* What a player has stated about the colours of a surface or a texture, in its private data. Under the device's lock.
 */
#pragma once

#include "d3d9/resource/resource.h"

#include "flip9.h"

/* Where nothing is stated, Windows' drivers choose the matrix by the height. */
struct render_video_space video_space_of(struct object *object, uint32_t height);

/* False, with sRGB as the result, where nothing valid is stated. A level falls back on its texture. */
bool color_space_of(struct object *object, struct color_space *space);

/* False, with a log line, for a struct whose values are unknown or out of range. */
bool color_space_from_public(const FLIP9_COLOR_SPACE *stated, struct color_space *space);

/* Says how a blit between two resources converts and dithers. D3DERR_INVALIDCALL if that cannot be done. */
HRESULT describe_blit_colors(struct render_blit *blit, struct object *source, const struct image *source_image,
                             struct object *destination, const struct format *destination_format);
