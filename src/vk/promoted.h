/* The parts of Vulkan 1.3 that flip9 needs. A device of Vulkan 1.2 must have them as extensions. Any thread. */
#pragma once

#include "vk/adapter.h"

enum {
    VK_PROMOTED_EXTENSION_COUNT = 7,
};

struct vk_promoted_features {
    VkPhysicalDeviceVulkan13Features core;
    VkPhysicalDeviceDynamicRenderingFeatures rendering;
    VkPhysicalDeviceSynchronization2Features synchronization;
    VkPhysicalDeviceMaintenance4Features maintenance;
    VkPhysicalDeviceShaderDemoteToHelperInvocationFeatures demote;
    VkPhysicalDeviceExtendedDynamicStateFeaturesEXT state;
    VkPhysicalDeviceExtendedDynamicState2FeaturesEXT state2;
    VkPhysicalDevice4444FormatsFeaturesEXT formats;
};

/* The names of the extensions that the adapter needs for them, up to a NULL. */
const char *const *vk_promoted_extensions(const struct vk_adapter *adapter);

/* Returns a chain in `features` that enables them, and goes on to `next`. */
void *vk_promoted_chain(const struct vk_adapter *adapter, struct vk_promoted_features *features, void *next);

/* Makes their functions answer to the names of Vulkan 1.3. */
void vk_promoted_load(const struct vk_adapter *adapter, struct VolkDeviceTable *fn);
