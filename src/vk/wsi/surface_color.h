/* The format and the colour space of a swapchain's images, and how a frame gets into them. */
#pragma once

#include "base/color_space.h"
#include "vk/device.h"

/* Chooses the best of what the surface offers for frames of `wanted`, and says what that is in `display`. */
VkResult surface_color_choose(const struct vk_device *device, VkSurfaceKHR surface, const struct picture_color *wanted,
                              VkSurfaceFormatKHR *chosen, struct display_color *display);

/* For a frame's way to an image with this transfer function, which is not HLG. The dither is left to the caller. */
struct color_conversion surface_color_conversion(struct color_space frame, enum transfer_function image);

/* In each channel of a frame's or a swapchain's format. Floating point counts as 16. */
uint32_t surface_color_bits(VkFormat format);

/* It does nothing without VK_EXT_hdr_metadata. */
void surface_color_send_metadata(const struct vk_device *device, VkSwapchainKHR swapchain,
                                 const struct hdr_metadata *metadata);
