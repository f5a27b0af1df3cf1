/* Rendering passes and clears. Render thread only.
 *
 * A pass opens at the first draw, and stays open as long as it can. A clear of whole targets before that waits, and
 * becomes the pass's load operation. */
#pragma once

#include "vk/image.h"

enum {
    DEPTH_ATTACHMENT = MAX_RENDER_TARGETS,
    ATTACHMENT_COUNT,
    /* In masks of clears, stencil has the bit after depth's. */
    CLEAR_DEPTH = 1 << DEPTH_ATTACHMENT,
    CLEAR_STENCIL = 1 << ATTACHMENT_COUNT,
};

/* The bound surfaces that one Vulkan pass can draw to. Compared as bytes. */
struct attachments {
    struct render_surface surfaces[ATTACHMENT_COUNT];
    VkExtent2D area;
    uint32_t color_count, samples, srgb_mask;
};

struct pass {
    struct attachments attachments;
    bool depth_is_small; /* The depth buffer is smaller than the target, so it is attached only while in use. */
    bool open;
    uint32_t waiting_clears;
    VkClearValue clear_values[ATTACHMENT_COUNT];
    /* Masks of attachments: those that the pass may sample, has sampled and has written to. */
    uint32_t feedback, sampled, written;
};

/* Follows a change of the bound surfaces. */
void pass_choose_attachments(struct render *render);

/* The attachments that are levels or faces of `image`. */
uint32_t pass_attachments_of(const struct pass *pass, const struct render_image *image);

bool pass_open_for_draw(struct render *render);

/* Closes the pass, and carries out the waiting clears. */
void pass_end(struct render *render);

/* Closes the pass for a command that cannot be inside one. Clears go on waiting, unless one is of `backing`. */
void pass_interrupt(struct render *render, const struct backing *backing);

/* Before `image` is destroyed. */
void pass_forget_image(struct render *render, const struct render_image *image);

/* For clear.c. */
bool pass_open(struct render *render, uint32_t feedback);

/* A pass of its own on one surface, for a blit or a fill. `clear` is a mask of aspects. The caller ends it. */
struct lone_pass {
    struct backing *backing;
    struct view_key view;
    RECT area;
    bool overwrites; /* Every pixel of the area is written. */
    VkImageAspectFlags clear;
    VkClearValue clear_value;
};

/* NULL when out of memory. */
VkCommandBuffer lone_pass_begin(struct render *render, const struct lone_pass *pass);
