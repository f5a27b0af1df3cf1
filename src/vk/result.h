/* What to do with the result of a Vulkan call on a device. Any thread. */
#pragma once

#include "vk/device.h"

static inline bool vk_device_is_lost(const struct vk_device *device)
{
    return atomic_load_explicit(&device->lost, memory_order_relaxed);
}

/* Logs a failure, and returns true for success. */
static inline bool vk_succeeded(struct vk_device *device, VkResult result, const char *call)
{
    return result == VK_SUCCESS || vk_device_check(device, result, call) >= 0;
}

/* The same for what rendering cannot go on without: a failure loses the device. */
static inline bool vk_require(struct vk_device *device, VkResult result, const char *call)
{
    if (vk_succeeded(device, result, call))
        return true;
    atomic_store(&device->lost, true);
    return false;
}

/* Calls a vkCreate function. True for success; `*created` is VK_NULL_HANDLE otherwise. */
#define VK_CREATE(device, function, info, created)                                                    \
    (vk_succeeded(device, (device)->fn.function((device)->handle, info, NULL, created), #function) || \
     (*(created) = VK_NULL_HANDLE, false))

#define VK_DESTROY(device, function, object) (device)->fn.function((device)->handle, object, NULL)
