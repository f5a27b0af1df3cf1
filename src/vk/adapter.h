/* The Vulkan loader, the instance and the physical devices that flip9 can run on. Any thread. */
#pragma once

#include "base/util.h"

#ifdef _WIN32
#include <windows.h>
#define VK_USE_PLATFORM_WIN32_KHR
#endif
#include <volk.h>

enum {
    VK_MAX_ADAPTERS = 8,
};

struct vk_instance;

struct vk_adapter {
    struct vk_instance *instance;
    VkPhysicalDevice handle;
    uint32_t index; /* In Vulkan's list. */
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceVulkan11Properties properties11;
    VkPhysicalDeviceVulkan12Properties properties12;
    VkPhysicalDeviceFeatures features;
    VkPhysicalDeviceMemoryProperties memory;
    uint32_t queue_family;
    VkQueueFamilyProperties queue_properties;
    VkExtensionProperties *extensions;
    uint32_t extension_count;
};

/* One for the process, so that volk's global instance functions hold for every user. */
struct vk_instance {
    VkInstance handle;
    bool has_surface_capabilities2;
    uint32_t adapter_count;                      /* At least 1. */
    struct vk_adapter adapters[VK_MAX_ADAPTERS]; /* Best first. */
};

/* Loads Vulkan at first use. With no loader or no fit device, it logs what to install and returns NULL. */
struct vk_instance *vk_instance_acquire(void);
void vk_instance_release(struct vk_instance *instance);

/* True if the driver has the device extension, and neither the settings nor a known fault rule it out. */
bool vk_adapter_has_extension(const struct vk_adapter *adapter, const char *name);

static inline bool vk_extents_equal(VkExtent2D a, VkExtent2D b)
{
    return a.width == b.width && a.height == b.height;
}

/* Logs a failure as an error of `call`, and passes `result` on. */
VkResult vk_check(VkResult result, const char *call);
