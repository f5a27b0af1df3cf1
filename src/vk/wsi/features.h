/* The device extensions that presenting and its timing use. */
#pragma once

#include "vk/wsi/terms.h"
#include "vk/wsi/vulkan_next.h"

enum {
    WSI_MAX_EXTENSIONS = 14,
};

struct wsi_features {
    const char *extensions[WSI_MAX_EXTENSIONS];
    uint32_t extension_count;
    void *chain; /* Feature structs inside this one, for VkDeviceCreateInfo; NULL if there are none. */

    bool has_exclusive_control; /* VK_EXT_full_screen_exclusive */
    bool has_hdr_metadata;

    /* What is enabled. Each of the last three may still be missing on a given surface. */
    bool has_display_timing, has_wait, has_id2, has_wait2, has_present_timing;

    VkPhysicalDevicePresentIdFeaturesKHR id;
    VkPhysicalDevicePresentWaitFeaturesKHR wait;
    VkPhysicalDevicePresentId2FeaturesKHR id2;
    VkPhysicalDevicePresentWait2FeaturesKHR wait2;
    VkPhysicalDevicePresentTimingFeaturesEXT timing;
};

/* Chooses the extensions and features to enable. `features` is zeroed, and does not move afterwards. */
void wsi_features_choose(const struct vk_adapter *adapter, struct wsi_features *features);

/* The best that the device offers. */
enum timing_source wsi_features_source(const struct wsi_features *features);
