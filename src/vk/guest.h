/* What a guest, such as a player's video decoder, needs of the Vulkan device that it shares with flip9. */
#pragma once

#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct vk_device;

enum {
    VK_MAX_GUEST_FAMILIES = 8,
};

struct vk_guest {
    const char *const *extensions;
    uint32_t extension_count;
    VkPhysicalDeviceFeatures2 *features; /* It may be NULL. Its links change during vk_guest_create_device. */
    const uint32_t *families;            /* Each gets a queue. */
    uint32_t family_count;
};

/* vkCreateDevice with the guest's needs added to flip9's own, whose features this changes. */
VkResult vk_guest_create_device(struct vk_device *device, const VkDeviceCreateInfo *own, const struct vk_guest *guest);
