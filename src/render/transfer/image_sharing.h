/* Presenting without a copy and without waiting for the presenter. Render thread only.
 *
 * A presented Vulkan image goes to the presenter as it is. When its render image is next written to, that moves to a
 * spare Vulkan image instead, and the old contents are copied over only if the write leaves some of them showing. */
#pragma once

#include "render/transfer/context.h"

enum write_flags {
    WRITE_KEEPS_CONTENTS = 1 << 0, /* Some of the old contents will still be seen. */
    WRITE_SRGB = 1 << 1,           /* It goes through an sRGB view, which a direct image lacks. */
};

/* Gives `image` a Vulkan image that is its alone, as every write needs. That may end the pass. False when out of
 * memory. */
bool image_make_writable(struct transfer *transfer, struct render_image *image, uint32_t flags);

/* As render_image_swap, render_image_share and render_present. */
void image_swap(struct transfer *transfer, struct render_image *a, struct render_image *b);
void image_share(struct transfer *transfer, struct render_image *destination, struct render_image *source);
void image_present(struct transfer *transfer, const struct render_present *present);

/* Frees `image`, and its Vulkan images once neither the GPU nor a presenter needs them. */
void image_retire(struct transfer *transfer, struct render_image *image);

/* Destroys the spare images that have lain idle for long, or with `all` every one that no presenter needs. */
void spare_images_trim(struct transfer *transfer, bool all);
