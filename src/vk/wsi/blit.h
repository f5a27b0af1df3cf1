/* The one pass from a rendered frame to the image that a window shows. One thread at a time. */
#pragma once

#include "base/color_space.h"
#include "vk/device.h"
#include "vk/frame.h"

enum {
    WSI_OVERLAY_MAX_PIXELS = 320 * 160,
    BLITTER_SLOTS = 4,
};

struct wsi_picture {
    const struct vk_frame *frame; /* NULL for black. The blitter holds it for as long as it needs it. */
    VkRect2D place;               /* In the window; black lies around it. Empty for all of the window. */
    bool sharp;                   /* Texels stay square when they are scaled up. */
    struct color_space space;     /* The frame's. */
    bool is_final;                /* It will not be asked for again, so a direct image can go to the display itself. */
    const uint16_t *ramp;         /* NULL, or 256 values each of red, green and blue. */
    const uint32_t *overlay;      /* NULL, or ARGB pixels for the top left corner. */
    VkExtent2D overlay_size;
};

struct blit_target {
    VkImage image;
    VkImageView view;
    VkFormat format;
    enum transfer_function transfer;
    VkExtent2D extent;
    bool takes_copies;
    bool awaits_acquire;              /* It is not ready before the slot's `acquired`. */
    VkSemaphore drawn;                /* For a swapchain's image: signalled when it can be presented. */
    const struct vk_memory *readback; /* Any other is copied to here. */
};

/* What one blit uses until the GPU has finished it. */
struct blit_slot {
    VkCommandBuffer commands;
    VkFence done;
    VkSemaphore acquired;
    bool in_use;
    struct vk_frame frame;
    VkDescriptorSet descriptors;
    struct vk_memory tables;
};

/* Made at the first frame that cannot simply be copied. */
struct blit_pipeline {
    VkSampler sampler;
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool pool;
    VkPipelineLayout layout;
    VkPipeline handles[2]; /* Without and with a conversion of colours. Each is made at its first use. */
    VkFormat format;
};

struct blitter {
    struct vk_device *device;
    struct vk_queue *queue; /* If it has no graphics, the blit is a compute shader. */
    VkCommandPool pool;
    struct blit_slot slots[BLITTER_SLOTS];
    uint32_t next;
    struct blit_pipeline pipeline;
};

/* Sets up a zeroed blitter, or moves one to another queue. */
VkResult blitter_use_queue(struct blitter *blitter, struct vk_queue *queue);

/* Zeroes it. Harmless on one that is zeroed. */
void blitter_finish(struct blitter *blitter);

/* Frees the next slot, whose semaphore is then in `acquired`. VK_TIMEOUT while the GPU still uses it. */
VkResult blitter_reserve(struct blitter *blitter, int64_t timeout_ns, VkSemaphore *acquired);

/* Whether `target` would get the frame's pixels as they are. */
bool blit_is_plain(const struct wsi_picture *picture, const struct blit_target *target);

/* Submits the blit, in the slot that was reserved. The GPU waits for the frame to be complete. A frame that lies in
 * the target's own image only changes its layout. */
VkResult blitter_submit(struct blitter *blitter, const struct wsi_picture *picture, const struct blit_target *target);

/* For an image that was acquired and will not be presented: takes the signal off the reserved slot's semaphore. */
void blitter_skip(struct blitter *blitter);

/* Waits for every blit, and lets go of their frames. */
VkResult blitter_wait(struct blitter *blitter);

/* ---- blit_pipeline.c ---- */

/* Whether the frame's colour space is not the target's. */
bool blit_converts_color(const struct wsi_picture *picture, const struct blit_target *target);

/* Makes the pipeline for this blit, if it has none yet, and what `slot` needs to use it. No other blit may be under way
 * when the target's format changes. */
VkResult blit_pipeline_prepare(struct blitter *blitter, struct blit_slot *slot, const struct wsi_picture *picture,
                               const struct blit_target *target);

/* On a graphics queue, inside dynamic rendering. On another, the target is in VK_IMAGE_LAYOUT_GENERAL. */
void blit_pipeline_run(const struct blitter *blitter, const struct blit_slot *slot, const struct wsi_picture *picture,
                       const struct blit_target *target);
void blit_pipeline_finish(struct blitter *blitter);

/* A view of all of a plain colour image. */
VkResult blit_view_create(struct vk_device *device, VkImage image, VkFormat format, VkImageView *view);
