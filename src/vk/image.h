/* Images inside the renderer: their Vulkan backing, its views, and the barriers between its uses.
 * Render thread only, except where noted. */
#pragma once

#include "render/convert.h"
#include "render/object.h"
#include "render/resource.h"
#include "vk/frame.h"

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
    VIEW_ATTACHMENT, /* The same with none, and with both depth and stencil. */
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
    struct lone_set {
        uint64_t key[3], generation;
        VkDescriptorSet handle;
    } lone_set;
};

/* A Vulkan image. Several render images, and the presenter, can share one until it is written to. */
struct backing {
    VkImage handle;
    struct image_view *views;
    enum image_access access;
    uint64_t main_batch;          /* The last batch whose main recorder used it. */
    uint16_t unwritten_levels[6]; /* For each layer, those that must be cleared before use. */
    bool has_unwritten;
    /* The levels of each layer that uploads have written since the last barrier. */
    uint16_t uploaded_levels[6];

    struct render_image_desc desc;
    const struct format_storage *storage;
    VkImageAspectFlags aspects;
    struct vk_memory memory;

    /* From here on, what stays when the Vulkan image is exchanged. */
    uint32_t sharers;
    struct vk_picture picture; /* What the presenter sees. */
    uintptr_t chain;           /* As in struct render_present. */
    bool was_presented;        /* And not written to since. */
    struct list spare_link, direct_link;
    uint64_t spare_since; /* In presents. */
    struct garbage garbage;
};

enum {
    MAX_PLANES = 3,
};

struct render_image {
    struct backing *backing; /* NULL for the NULL format. For IMAGE_PLANES, the luma. */
    uint32_t lod;

    /* Constant. */
    struct render_image_desc desc;
    struct render_format_support support;
    const struct format_storage *plane_storages[MAX_PLANES]; /* NULL past the last plane. */
    struct backing *chroma[MAX_PLANES - 1];
    struct render_object object;
};

/* Any thread. NULL when out of memory. */
struct backing *backing_create(struct render *render, const struct render_image_desc *desc,
                               const struct format_storage *storage);

/* The same without a Vulkan image. */
struct backing *backing_create_empty(const struct render_image_desc *desc, const struct format_storage *storage);

/* For two of one description: each gets the other's Vulkan image, with all that is known of it. */
void backing_exchange_images(struct backing *a, struct backing *b);

/* Any thread, once nothing uses it. */
void backing_destroy(struct render *render, struct backing *backing);

/* Destroys it once the GPU has finished the commands so far. */
void backing_defer(struct render *render, struct backing *backing);

/* NULL when out of memory. */
struct image_view *backing_view(struct render *render, struct backing *backing, struct view_key key);

static inline uint32_t backing_layers(const struct backing *backing)
{
    return backing->desc.type == TEXTURE_CUBE ? 6 : 1;
}

static inline VkExtent3D backing_extent(const struct backing *backing, uint32_t level)
{
    const struct render_image_desc *desc = &backing->desc;

    return (VkExtent3D){mip_size(desc->width, level), mip_size(desc->height, level), mip_size(desc->depth, level)};
}

/* The aspect that copies and samplers see. */
static inline VkImageAspectFlags backing_main_aspect(const struct backing *backing)
{
    return backing->aspects & ~(VkImageAspectFlags)VK_IMAGE_ASPECT_STENCIL_BIT;
}

/* Whether `rect` holds all of a level. */
static inline bool backing_is_covered(const struct backing *backing, uint32_t level, const RECT *rect)
{
    VkExtent3D extent = backing_extent(backing, level);

    return rect_covers(rect, extent.width, extent.height);
}

VkImageLayout access_layout(enum image_access access);

/* The early recorder if the main one has not used `backing` in this batch. Otherwise the main one, outside a pass. */
struct recorder *backing_recorder(struct render *render, const struct backing *backing);

/* Says that the next command replaces all of a level, which then needs no clearing. */
void backing_note_overwrite(struct backing *backing, uint32_t level, uint32_t layer);

/* Queues the barrier, if any, that `access` needs before the recorder's next command. */
void backing_prepare(struct render *render, struct recorder *recorder, struct backing *backing,
                     enum image_access access);

/* As backing_prepare for ACCESS_COPY_TO, without a barrier between uploads to different levels. */
void backing_prepare_upload(struct render *render, struct recorder *recorder, struct backing *backing, uint32_t level,
                            uint32_t layer);

/* ---- Sharing ---- */

/* The presenter has it: it can be sampled, and no more. */
static inline bool backing_is_held(const struct backing *backing)
{
    return atomic_load_explicit(&backing->picture.holds, memory_order_acquire) != 0;
}

/* Gives `image` a backing that is its alone, as every write needs. With `keep` that has the same contents, and
 * getting it may end the pass. False when out of memory. */
bool image_own(struct render *render, struct render_image *image, bool keep);

/* Takes an image's share of a backing away. */
void backing_unshare(struct render *render, struct backing *backing);

/* Destroys the spare backings that have lain idle for long, or with `all` those that the presenter does not hold. */
void spares_trim(struct render *render, bool all);

/* Fills in `picture` for the presenter. False when out of memory. */
bool backing_show(struct render *render, struct backing *backing);

/* ---- Borrowing from a swapchain ---- */

/* Neither the presenter nor the display has it. */
bool backing_can_be_written(struct render *render, struct backing *backing);

/* Another image of the swapchain that shows `like`, or NULL. */
struct backing *backing_acquire_direct(struct render *render, const struct backing *like);

/* Before the contents of a back buffer are used, and outside a pass. False if the device is lost. */
bool backing_recall(struct render *render, struct backing *backing);

/* Between commands: gives up the direct images that their presenters have asked for. */
void backings_release_direct(struct render *render);
