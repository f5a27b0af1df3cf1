/* A finished picture, on its way from the renderer to the screen. */
#pragma once

#include "vk/wsi/direct_image.h"

#include <stdatomic.h>

/* The image is the one that was rendered, not a copy. While anyone holds it, the renderer leaves it alone and
 * draws on in another, so it never waits for the display. The fields change only when a direct image is released. */
struct vk_picture {
    VkImage image;    /* One level, one sample, in VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL. Keep it so. */
    VkImageView view; /* For sampling, without sRGB decoding. */
    struct wsi_direct_image *direct; /* Set if the image is a swapchain's. */
    atomic_uint holds;
};

struct vk_frame {
    struct vk_picture *picture;
    VkFormat format;
    VkExtent2D extent;
    uint64_t ready; /* The value of vk_device.timeline at which it is complete: wait for it on the GPU. */
};

/* Takes a further hold, for one who has one. */
static inline void vk_frame_hold(const struct vk_frame *frame)
{
    atomic_fetch_add(&frame->picture->holds, 1);
}

/* Gives the image back, once the GPU has finished the holder's reads. Any thread. */
static inline void vk_frame_release(const struct vk_frame *frame)
{
    atomic_fetch_sub(&frame->picture->holds, 1);
}
