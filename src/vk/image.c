#include "vk/image.h"

#include <stdlib.h>

static VkImageAspectFlags aspects_of(VkFormat format)
{
    switch (format) {
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D32_SFLOAT:
        return VK_IMAGE_ASPECT_DEPTH_BIT;
    case VK_FORMAT_D16_UNORM_S8_UINT:
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT:
        return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    default:
        return VK_IMAGE_ASPECT_COLOR_BIT;
    }
}

VkImageUsageFlags gpu_image_usage(const struct gpu_image *image)
{
    VkImageUsageFlags usage =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

    if (!(image->desc.flags & GPU_IMAGE_ATTACHMENT))
        return usage;
    if (image->desc.flags & GPU_IMAGE_FEEDBACK_LOOP)
        usage |= VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    return usage | (image->aspects & VK_IMAGE_ASPECT_COLOR_BIT ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                               : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

static bool create_handle(struct vk_device *device, struct gpu_image *image)
{
    const struct gpu_image_desc *desc = &image->desc;
    VkFormat formats[] = {image->desc.format, image->desc.srgb_format};
    VkImageFormatListCreateInfo format_list = {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, 2, formats};
    bool srgb = formats[1] != VK_FORMAT_UNDEFINED;
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext = srgb ? &format_list : NULL,
        .flags = (srgb ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0) |
                 (desc->type == VK_IMAGE_VIEW_TYPE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0),
        .imageType = desc->type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = formats[0],
        .extent = gpu_image_extent(image, 0),
        .mipLevels = desc->levels,
        .arrayLayers = gpu_image_layers(image),
        .samples = (VkSampleCountFlagBits)desc->samples,
        .usage = gpu_image_usage(image),
    };

    if (desc->flags & GPU_IMAGE_PRESENTABLE) {
        struct vk_sharing sharing = vk_presentable_sharing(device);

        info.sharingMode = sharing.mode;
        info.queueFamilyIndexCount = sharing.family_count;
        info.pQueueFamilyIndices = sharing.families;
    }
    return VK_CREATE(device, vkCreateImage, &info, &image->handle);
}

static struct gpu_image *create_without_handle(const struct gpu_image_desc *desc)
{
    struct gpu_image *image = calloc(1, sizeof(*image));

    if (!image)
        return NULL;
    image->desc = *desc;
    image->aspects = aspects_of(desc->format);
    image->sharers = 1;
    image->has_unwritten = true;
    for (uint32_t layer = 0; layer < gpu_image_layers(image); layer++)
        image->unwritten_levels[layer] = (uint16_t)((1u << desc->levels) - 1);
    list_init(&image->spare_link);
    return image;
}

struct gpu_image *gpu_image_create(struct vk_device *device, const struct gpu_image_desc *desc,
                                   enum vk_memory_claim claim)
{
    struct gpu_image *image = create_without_handle(desc);

    if (!image || !create_handle(device, image) ||
        vk_memory_claim_image(device, image->handle, claim, desc->flags & GPU_IMAGE_EVICTABLE, &image->memory) !=
            VK_SUCCESS) {
        gpu_image_destroy(device, image);
        return NULL;
    }
    return image;
}

struct gpu_image *gpu_image_wrap(const struct gpu_image_desc *desc, VkImage handle, VkImageAspectFlags aspect)
{
    struct gpu_image *image = create_without_handle(desc);

    if (!image)
        return NULL;
    image->handle = handle;
    image->aspects = aspect;
    image->desc.flags = GPU_IMAGE_WRAPPED;
    image->desc.srgb_format = VK_FORMAT_UNDEFINED;
    image->access = ACCESS_SAMPLE;
    image->has_unwritten = false;
    image->unwritten_levels[0] = 0;
    return image;
}

struct gpu_image *gpu_image_acquire_direct(struct vk_device *device, const struct gpu_image_desc *desc, uintptr_t chain)
{
    VkExtent2D extent = {desc->width, desc->height};
    struct gpu_image *image = create_without_handle(desc);
    struct wsi_direct_image *direct = image ? wsi_direct_image_acquire(device, chain, desc->format, extent) : NULL;

    if (!direct) {
        free(image);
        return NULL;
    }
    image->handle = direct->image;
    image->picture.direct = direct;
    return image;
}

void gpu_image_exchange(struct gpu_image *a, struct gpu_image *b)
{
    char kept[offsetof(struct gpu_image, sharers)];
    struct wsi_direct_image *direct = a->picture.direct;

    memcpy(kept, a, sizeof(kept));
    memcpy(a, b, sizeof(kept));
    memcpy(b, kept, sizeof(kept));
    a->picture.direct = b->picture.direct;
    b->picture.direct = direct;
}

void gpu_image_destroy(struct vk_device *device, struct gpu_image *image)
{
    if (!image)
        return;
    assert(!gpu_image_is_held(image));
    while (image->views) {
        struct image_view *view = image->views;

        image->views = view->next;
        VK_DESTROY(device, vkDestroyImageView, view->handle);
        free(view);
    }
    if (image->picture.direct)
        wsi_direct_image_release(image->picture.direct);
    else if (!(image->desc.flags & GPU_IMAGE_WRAPPED))
        VK_DESTROY(device, vkDestroyImage, image->handle);
    vk_memory_free(device, &image->memory);
    free(image);
}

static void release_image(struct vk_device *device, struct vk_garbage *garbage)
{
    gpu_image_destroy(device, CONTAINER_OF(garbage, struct gpu_image, garbage));
}

void gpu_image_defer(struct vk_batches *batches, struct gpu_image *image)
{
    vk_batch_defer_memory(batches, &image->garbage, release_image, image->memory.size);
}

static struct image_view *create_view(struct vk_device *device, struct gpu_image *image, struct view_key key)
{
    static _Atomic uint64_t views_made;
    struct image_view *view = calloc(1, sizeof(*view));
    /* An sRGB format that cannot be drawn to can still be sampled. */
    VkImageViewUsageCreateInfo sampled = {VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, NULL,
                                          VK_IMAGE_USAGE_SAMPLED_BIT};
    VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image->handle,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = key.srgb ? image->desc.srgb_format : image->desc.format,
        .subresourceRange = {image->aspects, key.level, 1, key.layer, 1},
    };

    if (key.kind != VIEW_ATTACHMENT) {
        sampled.usage |= gpu_image_usage(image) & VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
        info.pNext = &sampled;
        info.components = image->desc.swizzle;
        info.subresourceRange.aspectMask = gpu_image_main_aspect(image);
    }
    if (key.kind == VIEW_SAMPLED) {
        info.viewType = image->desc.type;
        info.subresourceRange.levelCount = image->desc.levels - key.level;
        info.subresourceRange.layerCount = gpu_image_layers(image);
    }
    if (!view || !VK_CREATE(device, vkCreateImageView, &info, &view->handle)) {
        free(view);
        return NULL;
    }
    view->key = key;
    view->id = atomic_fetch_add(&views_made, 1) + 1;
    view->next = image->views;
    image->views = view;
    return view;
}

struct image_view *gpu_image_view(struct vk_device *device, struct gpu_image *image, struct view_key key)
{
    for (struct image_view *view = image->views; view; view = view->next) {
        if (bytes_equal(&view->key, &key, sizeof(key)))
            return view;
    }
    return create_view(device, image, key);
}

bool gpu_image_update_picture(struct vk_device *device, struct gpu_image *image)
{
    const struct image_view *view =
        image->handle ? gpu_image_view(device, image, (struct view_key){VIEW_SURFACE}) : NULL;

    /* The presenter may be reading the fields, for an earlier present of the same picture. */
    if (view && (image->picture.view != view->handle || image->picture.image != image->handle)) {
        image->picture.image = image->handle;
        image->picture.view = view->handle;
    }
    return view != NULL;
}
