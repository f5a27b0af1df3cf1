/* The renderer's images: a Direct3D format and use, and the Vulkan images that hold the pixels now. */
#pragma once

#include "render/object.h"
#include "render/resource.h"
#include "render/transfer/blit_draw.h"

struct render_image {
    /* The render thread's. `gpu` is NULL for the NULL format, and the luma for IMAGE_PLANES. */
    struct gpu_image *gpu;
    uint32_t lod;

    /* Constant. */
    struct render_image_desc desc;
    struct render_format_support support;
    const struct format_storage *plane_storages[MAX_PLANES]; /* NULL past the last plane. */
    struct gpu_image *chroma[MAX_PLANES - 1];
    struct render_object object;
};

/* All three on any thread. NULL when out of memory. */
struct render_image *image_create(struct vk_device *device, const struct render_adapter *adapter,
                                  const struct render_image_desc *desc, enum vk_memory_claim claim);
struct gpu_image *image_create_plane(struct vk_device *device, const struct render_image_desc *desc,
                                     const struct format_storage *storage, enum vk_memory_claim claim);

/* For one that the render thread has never seen. */
void image_destroy_unused(struct vk_device *device, struct render_image *image);

static inline bool image_is_drawable(const struct render_image *image)
{
    return image->gpu && (image->desc.use & (IMAGE_TARGET | IMAGE_BLITTED));
}
