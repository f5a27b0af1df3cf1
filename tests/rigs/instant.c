#include "instant.h"

#include <stdlib.h>

/* With INSTANT_REAL_SWAPCHAINS set, presents go through Mesa's own code to the compositor. */
PFN_vkVoidFunction layer_replacement(const char *name)
{
    PFN_vkVoidFunction function = layer_find_hook(instant_work_hooks, name);

    return function || getenv("INSTANT_REAL_SWAPCHAINS") ? function : instant_swapchain_replacement(name);
}

VkResult layer_create_device(PFN_vkCreateDevice create, VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device)
{
    return create(gpu, info, allocator, device);
}
