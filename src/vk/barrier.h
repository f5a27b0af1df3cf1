/* An image's way from one use to the next: layouts and barriers, and the clears that were put off until it is used.
 * Render thread only, while the batch is recording. */
#pragma once

#include "vk/image.h"

/* The first is for any access but feedback, whose layout depends on the image. */
VkImageLayout access_layout(enum image_access access);
VkImageLayout gpu_image_layout(const struct gpu_image *image, enum image_access access);

/* The upload recorder if the main one has not used `image` in this batch. Otherwise the main one, outside a pass. */
struct vk_recorder *gpu_image_recorder(struct vk_batches *batches, const struct gpu_image *image);

/* Says that the next command replaces all of a level, which then needs no clearing. */
void gpu_image_note_overwrite(struct gpu_image *image, uint32_t level, uint32_t layer);

/* Carries out the image's clears, and adds the barrier, if any, that `access` needs before the recorder's next command.
 */
void gpu_image_prepare(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                       enum image_access access);

/* As gpu_image_prepare for ACCESS_COPY_TO, without a barrier between uploads to different levels. */
void gpu_image_prepare_upload(struct vk_batches *batches, struct vk_recorder *recorder, struct gpu_image *image,
                              uint32_t level, uint32_t layer);

/* As gpu_image_prepare for a draw that samples the image. It ends the pass only if it has to. */
static inline void gpu_image_prepare_sampling(struct vk_batches *batches, struct gpu_image *image)
{
    if (image->access != ACCESS_SAMPLE || image->pending_clear.aspects)
        gpu_image_prepare(batches, gpu_image_recorder(batches, image), image, ACCESS_SAMPLE);
    image->main_batch = batches->number;
}

/* Puts a clear off until the image is used, so that a pass can make it its load operation. No pass is open. */
void gpu_image_clear_later(struct vk_batches *batches, struct gpu_image *image, const struct image_clear *clear);

/* For a pass that is about to begin: takes the pending clear off the image, if it is of exactly this view and area. */
struct image_clear gpu_image_take_clear(struct gpu_image *image, struct view_key view, VkExtent2D area);

/* `view` is NULL for an attachment that is left out. */
VkRenderingAttachmentInfo attachment_info(const struct image_view *view, VkImageLayout layout, bool clears,
                                          VkClearValue value);

/* A pass with one attachment, for a blit or a clear. */
struct single_pass {
    struct gpu_image *image;
    struct view_key view;
    VkRect2D area;
    bool overwrites; /* Every pixel of the area is drawn. */
    VkImageAspectFlags cleared_aspects;
    VkClearValue clear_value;
};

/* The caller ends it with vkCmdEndRendering. NULL when out of memory. */
VkCommandBuffer single_pass_begin(struct vk_batches *batches, struct vk_recorder *recorder,
                                  const struct single_pass *pass);
