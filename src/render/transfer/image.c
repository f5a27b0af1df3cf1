#include "render/transfer/image.h"

#include "base/log.h"
#include "render/transfer/video_planes.h"

#include <stdlib.h>

static struct gpu_image_desc describe_plane(const struct vk_device *device, const struct render_image_desc *desc,
                                            const struct format_storage *storage)
{
    static const VkImageViewType types[] = {[TEXTURE_2D] = VK_IMAGE_VIEW_TYPE_2D,
                                            [TEXTURE_CUBE] = VK_IMAGE_VIEW_TYPE_CUBE,
                                            [TEXTURE_VOLUME] = VK_IMAGE_VIEW_TYPE_3D};
    bool may_feed_back = device->has_feedback_loop_layout && (desc->use & IMAGE_TARGET) &&
                         !(desc->use & IMAGE_PRESENTABLE) && desc->samples == 1;

    return (struct gpu_image_desc){
        .type = types[desc->type],
        .format = storage->vulkan,
        .srgb_format = storage->vulkan_srgb,
        .swizzle = storage->swizzle,
        .block_size = storage->block_size,
        .block_bytes = storage->block_bytes,
        .width = desc->width,
        .height = desc->height,
        .depth = desc->depth,
        .levels = desc->levels,
        .samples = desc->samples,
        .flags = (may_feed_back ? GPU_IMAGE_FEEDBACK_LOOP : 0) |
                 (desc->use & (IMAGE_TARGET | IMAGE_BLITTED) ? GPU_IMAGE_ATTACHMENT : 0) |
                 (desc->use & IMAGE_PRESENTABLE ? GPU_IMAGE_PRESENTABLE : 0) |
                 (desc->use & IMAGE_EVICTABLE ? GPU_IMAGE_EVICTABLE : 0),
    };
}

struct gpu_image *image_create_plane(struct vk_device *device, const struct render_image_desc *desc,
                                     const struct format_storage *storage, enum vk_memory_claim claim)
{
    const struct gpu_image_desc plane = describe_plane(device, desc, storage);

    return gpu_image_create(device, &plane, claim);
}

/* Y'CbCr comes as one image with two planes, or as an image for each. */
static struct gpu_image *wrap_plane(const struct vk_device *device, const struct render_image_desc *desc,
                                    const struct format_storage *storage, uint32_t plane)
{
    const struct gpu_image_desc wrapped = describe_plane(device, desc, storage);
    const VkImageAspectFlags plane_aspect = plane ? VK_IMAGE_ASPECT_PLANE_1_BIT : VK_IMAGE_ASPECT_PLANE_0_BIT;

    return gpu_image_wrap(&wrapped, desc->wrapped[plane],
                          desc->wrapped[0] == desc->wrapped[1] ? plane_aspect : VK_IMAGE_ASPECT_COLOR_BIT);
}

static bool create_video_planes(struct vk_device *device, struct render_image *image, enum vk_memory_claim claim)
{
    enum video_layout layout = image->desc.format->video;
    VkExtent2D chroma_size = video_chroma_size(layout, image->desc.width, image->desc.height);
    struct render_image_desc chroma;

    image->desc.use = IMAGE_PLANES;
    chroma = image->desc;
    chroma.width = chroma_size.width;
    chroma.height = chroma_size.height;
    for (uint32_t plane = 0; plane < MAX_PLANES && video_plane_storage(layout, plane); plane++) {
        struct gpu_image **created = plane ? &image->chroma[plane - 1] : &image->gpu;

        image->plane_storages[plane] = video_plane_storage(layout, plane);
        *created =
            image->desc.wrapped[0]
                ? wrap_plane(device, plane ? &chroma : &image->desc, image->plane_storages[plane], plane)
                : image_create_plane(device, plane ? &chroma : &image->desc, image->plane_storages[plane], claim);
        if (!*created)
            return false;
    }
    return true;
}

static bool create_planes(struct vk_device *device, struct render_image *image, enum vk_memory_claim claim)
{
    if (image->desc.format->flags & FORMAT_NULL)
        return true;
    if (image->desc.use & IMAGE_PLANES)
        return create_video_planes(device, image, claim);
    if (!image->support.storage) {
        log_error("the Vulkan driver has no format that can hold %s", image->desc.format->name);
        return false;
    }
    if (!(image->support.abilities & RENDER_CAN_DRAW) || image->desc.type == TEXTURE_VOLUME)
        image->desc.use &= ~(uint32_t)(IMAGE_TARGET | IMAGE_BLITTED);
    image->plane_storages[0] = image->support.storage;
    image->gpu = image->desc.wrapped[0] ? wrap_plane(device, &image->desc, image->support.storage, 0)
                                        : image_create_plane(device, &image->desc, image->support.storage, claim);
    return image->gpu != NULL;
}

struct render_image *image_create(struct vk_device *device, const struct render_adapter *adapter,
                                  const struct render_image_desc *desc, enum vk_memory_claim claim)
{
    struct render_image *image = calloc(1, sizeof(*image));

    if (!image)
        return NULL;
    image->desc = *desc;
    image->desc.depth = MAX(desc->depth, 1u);
    image->desc.samples = MAX(desc->samples, 1u);
    image->support = render_adapter_format_support(adapter, desc->format);
    if (create_planes(device, image, claim))
        return image;
    image_destroy_unused(device, image);
    return NULL;
}

void image_destroy_unused(struct vk_device *device, struct render_image *image)
{
    gpu_image_destroy(device, image->gpu);
    for (size_t i = 0; i < ARRAY_COUNT(image->chroma); i++)
        gpu_image_destroy(device, image->chroma[i]);
    free(image);
}
