/* Sharing the Vulkan device with a guest, such as a player's video decoder. The rules of render.h hold here too. */
#pragma once

#include "render/resource.h"
#include "vk/guest.h"

/* As render_create, on a Vulkan device that also has what `guest` needs. That may be NULL. */
struct render *render_create_shared(const struct render_adapter *adapter, const struct vk_guest *guest);

struct render_handles {
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue;
    uint32_t queue_family;
};

/* These three on any thread. Without a renderer there is no device or queue. Locking is false for a family that has no
 * queue and on a lost device, and unlocking for a queue that this thread has not locked. */
struct render_handles render_get_handles(const struct render_adapter *adapter, struct render *render);
bool render_lock_queue(struct render *render, uint32_t family);
bool render_unlock_queue(struct render *render, uint32_t family);

struct render_vulkan_image {
    VkImage handle;
    VkFormat format;
    VkImageUsageFlags usage;
    VkImageCreateFlags flags;
};

/* For an image that is never presented, so that its Vulkan image stays the same. */
struct render_vulkan_image render_get_vulkan_image(struct render *render, struct render_image *image);

/* Take an image from the guest, who has left it in `layout`, and give one to the guest in `layout`. */
void render_acquire_image(struct render *render, struct render_image *image, VkImageLayout layout);
void render_release_image(struct render *render, struct render_image *image, VkImageLayout layout);

/* The GPU waits before the later commands, and signals after the earlier ones. The signal has been submitted when its
 * call returns. */
void render_wait_semaphore(struct render *render, VkSemaphore semaphore, uint64_t value);
void render_signal_semaphore(struct render *render, VkSemaphore semaphore, uint64_t value);
