/* Back buffers that are images of a Vulkan swapchain: see vk/wsi/direct_image.h. Render thread only.
 *
 * The display's images cannot be read, so they serve only a program that begins each frame by overwriting the back
 * buffer. The first look at an old frame ends that, and may have to wait for the frame to leave the screen. */
#pragma once

#include "render/transfer/context.h"

/* For any image: neither the presenter nor the display has it. */
bool direct_images_allow_writing(struct transfer *transfer, struct gpu_image *image);

/* Another image of the swapchain that shows `like`, or NULL. */
struct gpu_image *direct_images_acquire(struct transfer *transfer, const struct gpu_image *like);

/* For any image, before its contents are used. False if the device is lost. */
bool direct_images_make_readable(struct transfer *transfer, struct gpu_image *image);

/* Between commands: gives up the direct images that their presenters have asked for. */
void direct_images_answer_requests(struct transfer *transfer);
