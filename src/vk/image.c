/* Creating and destroying images, their backings and their views. */
#include "render/frontend/frontend.h"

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

static VkImageUsageFlags usage_of(const struct backing *backing)
{
    VkImageUsageFlags usage =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

    if (!(backing->desc.use & (IMAGE_TARGET | IMAGE_BLITTED)))
        return usage;
    return usage | (backing->aspects & VK_IMAGE_ASPECT_COLOR_BIT ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                                                 : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

static bool create_handle(struct render *render, struct backing *backing)
{
    const struct render_image_desc *desc = &backing->desc;
    VkFormat formats[] = {backing->storage->vulkan, backing->storage->vulkan_srgb};
    VkImageFormatListCreateInfo format_list = {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, 2, formats};
    bool srgb = formats[1] != VK_FORMAT_UNDEFINED;
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext = srgb ? &format_list : NULL,
        .flags = (srgb ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0) |
                 (desc->type == TEXTURE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0),
        .imageType = desc->type == TEXTURE_VOLUME ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = formats[0],
        .extent = backing_extent(backing, 0),
        .mipLevels = desc->levels,
        .arrayLayers = backing_layers(backing),
        .samples = (VkSampleCountFlagBits)desc->samples,
        .usage = usage_of(backing),
    };

    return RENDER_CREATE(render, vkCreateImage, &info, &backing->handle);
}

struct backing *backing_create_empty(const struct render_image_desc *desc, const struct format_storage *storage)
{
    struct backing *backing = calloc(1, sizeof(*backing));

    if (!backing)
        return NULL;
    backing->desc = *desc;
    backing->storage = storage;
    backing->aspects = aspects_of(storage->vulkan);
    backing->sharers = 1;
    backing->has_unwritten = true;
    for (uint32_t layer = 0; layer < backing_layers(backing); layer++)
        backing->unwritten_levels[layer] = (uint16_t)((1u << desc->levels) - 1);
    list_init(&backing->spare_link);
    return backing;
}

struct backing *backing_create(struct render *render, const struct render_image_desc *desc,
                               const struct format_storage *storage)
{
    struct backing *backing = backing_create_empty(desc, storage);

    if (!backing || !create_handle(render, backing) ||
        vk_memory_allocate_image(render->device, backing->handle, &backing->memory) != VK_SUCCESS) {
        backing_destroy(render, backing);
        return NULL;
    }
    return backing;
}

void backing_exchange_images(struct backing *a, struct backing *b)
{
    char kept[offsetof(struct backing, sharers)];

    memcpy(kept, a, sizeof(kept));
    memcpy(a, b, sizeof(kept));
    memcpy(b, kept, sizeof(kept));
}

void backing_destroy(struct render *render, struct backing *backing)
{
    if (!backing)
        return;
    while (backing->views) {
        struct image_view *view = backing->views;

        backing->views = view->next;
        render->fn->vkDestroyImageView(render->handle, view->handle, NULL);
        free(view);
    }
    if (backing->picture.direct)
        wsi_direct_image_release(backing->picture.direct);
    else
        render->fn->vkDestroyImage(render->handle, backing->handle, NULL);
    vk_memory_free(render->device, &backing->memory);
    free(backing);
}

static void release_backing(struct render *render, struct garbage *garbage)
{
    backing_destroy(render, CONTAINER_OF(garbage, struct backing, garbage));
}

void backing_defer(struct render *render, struct backing *backing)
{
    batch_defer(render, &backing->garbage, release_backing);
}

static struct image_view *create_view(struct render *render, struct backing *backing, struct view_key key)
{
    static const VkImageViewType types[] = {[TEXTURE_2D] = VK_IMAGE_VIEW_TYPE_2D,
                                            [TEXTURE_CUBE] = VK_IMAGE_VIEW_TYPE_CUBE,
                                            [TEXTURE_VOLUME] = VK_IMAGE_VIEW_TYPE_3D};
    const struct format_storage *storage = backing->storage;
    struct image_view *view = calloc(1, sizeof(*view));
    /* An sRGB format that cannot be drawn to can still be sampled. */
    VkImageViewUsageCreateInfo sampled = {VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, NULL,
                                          VK_IMAGE_USAGE_SAMPLED_BIT};
    VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = backing->handle,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = key.srgb ? storage->vulkan_srgb : storage->vulkan,
        .subresourceRange = {backing->aspects, key.level, 1, key.layer, 1},
    };

    if (key.kind != VIEW_ATTACHMENT) {
        info.pNext = &sampled;
        info.components = storage->swizzle;
        info.subresourceRange.aspectMask = backing_main_aspect(backing);
    }
    if (key.kind == VIEW_SAMPLED) {
        info.viewType = types[backing->desc.type];
        info.subresourceRange.levelCount = backing->desc.levels - key.level;
        info.subresourceRange.layerCount = backing_layers(backing);
    }
    if (!view || !RENDER_CREATE(render, vkCreateImageView, &info, &view->handle)) {
        free(view);
        return NULL;
    }
    view->key = key;
    view->id = ++render->ids_given;
    view->next = backing->views;
    backing->views = view;
    return view;
}

struct image_view *backing_view(struct render *render, struct backing *backing, struct view_key key)
{
    for (struct image_view *view = backing->views; view; view = view->next) {
        if (bytes_equal(&view->key, &key, sizeof(key)))
            return view;
    }
    return create_view(render, backing, key);
}

/* ---- The caller's side ---- */

static void retire_image(struct render *render, struct render_object *object)
{
    struct render_image *image = CONTAINER_OF(object, struct render_image, object);

    pass_forget_image(render, image);
    if (image->backing) {
        backing_unshare(render, image->backing);
        spares_trim(render, true);
    }
    for (size_t i = 0; i < ARRAY_COUNT(image->chroma) && image->chroma[i]; i++)
        backing_defer(render, image->chroma[i]);
    free(image);
}

static bool create_backings(struct render *render, struct render_image *image)
{
    if (image->desc.format->flags & FORMAT_NULL)
        return true;
    if (image->desc.use & IMAGE_PLANES)
        return video_create_planes(render, image);
    if (!image->support.storage) {
        log_error("the Vulkan driver has no format that can hold %s", image->desc.format->name);
        return false;
    }
    if (!(image->support.abilities & RENDER_CAN_DRAW) || image->desc.type == TEXTURE_VOLUME)
        image->desc.use &= ~(uint32_t)(IMAGE_TARGET | IMAGE_BLITTED);
    image->plane_storages[0] = image->support.storage;
    image->backing = backing_create(render, &image->desc, image->support.storage);
    return image->backing != NULL;
}

struct render_image *render_image_create(struct render *render, const struct render_image_desc *desc)
{
    struct render_image *image = calloc(1, sizeof(*image));

    if (!image)
        return NULL;
    image->desc = *desc;
    image->desc.depth = MAX(desc->depth, 1u);
    image->desc.samples = MAX(desc->samples, 1u);
    image->support = render_adapter_format_support(render->adapter, desc->format);
    if (!create_backings(render, image)) {
        backing_destroy(render, image->backing);
        for (size_t i = 0; i < ARRAY_COUNT(image->chroma); i++)
            backing_destroy(render, image->chroma[i]);
        free(image);
        return NULL;
    }
    return image;
}

void render_image_destroy(struct render *render, struct render_image *image)
{
    render_object_destroy(render, &image->object, retire_image);
}

static void run_set_lod(struct render *render, const struct command *command)
{
    struct render_image *image = command_pointer(command);

    image->lod = MIN(command->value, image->desc.levels - 1);
    textures_outdate(render);
}

void render_image_set_lod(struct render *render, struct render_image *image, uint32_t lod)
{
    stream_append_pointer(&render->stream, run_set_lod, 0, lod, image);
}
