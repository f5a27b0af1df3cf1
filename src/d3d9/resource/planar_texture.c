/* NV12, YV12 and P010 as textures. A sampler must give RGB, so the GPU's copy is RGB, and an upload goes through planes
 * that last only for the blit that converts them. */
#include "d3d9/resource/internal.h"
#include "d3d9/resource/video_color.h"

bool planar_texture_upload(struct image *image)
{
    struct render *render = image->device->render;
    const struct render_image_desc desc = {
        image->format, TEXTURE_2D, image->desc.width, image->desc.height, 1, 1, 1, IMAGE_PLANES,
    };
    const D3DBOX box = image_level_box(image, 0);
    const RECT whole = {0, 0, (LONG)box.Right, (LONG)box.Bottom};
    const struct render_pixels pixels = image_pixels(image, (struct image_part){0}, &box);
    struct texture *texture = CONTAINER_OF(image, struct texture, image);
    const struct render_blit blit = {
        .source = {render_image_create(render, &desc, PLACE_ANYWHERE)},
        .destination = {image->gpu},
        .source_rect = whole,
        .destination_rect = whole,
        .linear = true,
        .video = video_space_of(&texture->surfaces[0].object, image->desc.height),
    };

    if (!blit.source.image)
        return false;

    const bool written = render_image_write(render, blit.source, &box, &pixels);

    if (written)
        render_blit(render, &blit);
    render_image_destroy(render, blit.source.image);
    return written;
}
