/* Vulkan images with their memory and views. Render thread only, except where noted. barrier.h orders their uses. */
#pragma once

#include "vk/batch.h"
#include "vk/frame.h"

enum {
    CUBE_LAYERS = 6,
};

enum gpu_image_flags {
    GPU_IMAGE_ATTACHMENT = 1 << 0,
    GPU_IMAGE_PRESENTABLE = 1 << 1, /* A presenter may read it, from a queue of another family. */
    GPU_IMAGE_EVICTABLE = 1 << 2,   /* It is given up when memory runs short. */
    /* It is sampled while drawn to in the layout that is made for that. In GENERAL, RADV keeps it compressed and blocks
     * flicker. */
    GPU_IMAGE_FEEDBACK_LOOP = 1 << 3,
    GPU_IMAGE_WRAPPED = 1 << 4, /* The Vulkan image is a guest's, and can only be sampled. */
};

/* It has no padding, and is compared as bytes. */
struct gpu_image_desc {
    VkImageViewType type;             /* 2D, CUBE or 3D. */
    VkFormat format, srgb_format;     /* The second may be VK_FORMAT_UNDEFINED. */
    VkComponentMapping swizzle;       /* For sampling. */
    uint32_t block_size, block_bytes; /* The pixels along each side of a block of the format, and its size. */
    uint32_t width, height, depth, levels, samples;
    uint32_t flags;
};

/* How the GPU uses an image. All its levels and layers are in one layout. */
enum image_access {
    ACCESS_NONE,
    ACCESS_SAMPLE,
    ACCESS_COLOR,
    ACCESS_DEPTH,
    ACCESS_COLOR_FEEDBACK, /* Drawn to and sampled in one pass. */
    ACCESS_DEPTH_FEEDBACK,
    ACCESS_COPY_FROM,
    ACCESS_COPY_TO,
    ACCESS_COPY_WITHIN,
    ACCESS_PRESENTED,
};

enum view_kind {
    VIEW_SAMPLED,    /* From `level` down, all layers, with the format's swizzle. */
    VIEW_SURFACE,    /* One level of one layer, with the format's swizzle. */
    VIEW_ATTACHMENT, /* The same with no swizzle, and with both depth and stencil. */
};

struct view_key {
    uint8_t kind, level, layer;
    bool srgb;
};

struct image_view {
    struct image_view *next;
    struct view_key key;
    VkImageView handle;
    uint64_t id; /* Unlike the handle, never used again. */

    /* The last descriptor set that held this view alone. Most draws have one texture, and so need no look-up. */
    struct single_view_set {
        uint64_t key[3], generation;
        VkDescriptorSet handle;
    } last_set;
};

/* A clear of the top left `area` of one attachment view. With no aspects it is none. */
struct image_clear {
    VkImageAspectFlags aspects;
    struct view_key view;
    VkExtent2D area;
    VkClearValue value;
};

/* Several of the renderer's images, and the presenter, can share one of these until it is written to. */
struct gpu_image {
    VkImage handle;
    struct image_view *views;
    enum image_access access;
    uint64_t main_batch; /* The last batch whose main recorder used it. */
    struct image_clear pending_clear;
    /* For each layer, a bit for each level: those that must be zeroed before use, and those that uploads have written
     * since the last barrier. */
    uint16_t unwritten_levels[CUBE_LAYERS], uploaded_levels[CUBE_LAYERS];
    bool has_unwritten;

    struct gpu_image_desc desc;
    VkImageAspectFlags aspects;
    struct vk_memory memory;

    /* The fields from here on stay in place under gpu_image_exchange. */
    uint32_t sharers;
    struct vk_picture picture; /* What the presenter sees. */
    uintptr_t chain;           /* The swap chain whose direct images may replace it, or 0. */
    bool was_presented;        /* And not written to since. */
    struct list spare_link, direct_link;
    uint64_t spare_since; /* Counted in presents. */
    struct vk_garbage garbage;
};

/* Any thread. It reads as zeros, and has one sharer. NULL when out of memory. */
struct gpu_image *gpu_image_create(struct vk_device *device, const struct gpu_image_desc *desc,
                                   enum vk_memory_claim claim);

/* Any thread. One plane of a guest's image, or all of it. It counts as ready for sampling, and the Vulkan image is
 * never destroyed. NULL when out of memory. */
struct gpu_image *gpu_image_wrap(const struct gpu_image_desc *desc, VkImage handle, VkImageAspectFlags aspect);

VkImageUsageFlags gpu_image_usage(const struct gpu_image *image);

/* As gpu_image_create, with a direct image of `chain` as its Vulkan image. NULL if none is available. */
struct gpu_image *gpu_image_acquire_direct(struct vk_device *device, const struct gpu_image_desc *desc,
                                           uintptr_t chain);

/* Any thread, once nothing uses it. Harmless on NULL. */
void gpu_image_destroy(struct vk_device *device, struct gpu_image *image);

/* Destroys it once the GPU has finished the commands so far. */
void gpu_image_defer(struct vk_batches *batches, struct gpu_image *image);

/* For two of one description: each gets the other's Vulkan image, with its views and all that is known of it. */
void gpu_image_exchange(struct gpu_image *a, struct gpu_image *b);

/* NULL when out of memory. */
struct image_view *gpu_image_view(struct vk_device *device, struct gpu_image *image, struct view_key key);

/* Fills in `picture` for the presenter. False when out of memory. */
bool gpu_image_update_picture(struct vk_device *device, struct gpu_image *image);

/* The presenter has it: it can be sampled, and no more. */
static inline bool gpu_image_is_held(const struct gpu_image *image)
{
    return atomic_load_explicit(&image->picture.holds, memory_order_acquire) != 0;
}

static inline uint32_t gpu_image_layers(const struct gpu_image *image)
{
    return image->desc.type == VK_IMAGE_VIEW_TYPE_CUBE ? CUBE_LAYERS : 1;
}

static inline VkExtent3D gpu_image_extent(const struct gpu_image *image, uint32_t level)
{
    const struct gpu_image_desc *desc = &image->desc;

    return (VkExtent3D){mip_size(desc->width, level), mip_size(desc->height, level), mip_size(desc->depth, level)};
}

/* The aspect that copies and samplers see. */
static inline VkImageAspectFlags gpu_image_main_aspect(const struct gpu_image *image)
{
    return image->aspects & ~(VkImageAspectFlags)VK_IMAGE_ASPECT_STENCIL_BIT;
}

/* Whether `area`, which lies inside a level, is all of it. */
static inline bool gpu_image_is_covered(const struct gpu_image *image, uint32_t level, VkRect2D area)
{
    VkExtent3D extent = gpu_image_extent(image, level);

    return area.extent.width >= extent.width && area.extent.height >= extent.height;
}
