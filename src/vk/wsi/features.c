#include "vk/wsi/features.h"

static void add_extension(struct wsi_features *features, const char *name)
{
    features->extensions[features->extension_count++] = name;
}

/* Enables an extension with all its features, if the driver has it and sets `*needed` among them. */
static bool enable(struct wsi_features *features, const struct vk_adapter *adapter, const char *name,
                   void *its_features, VkStructureType type, const VkBool32 *needed)
{
    VkPhysicalDeviceFeatures2 query = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, its_features};
    VkBaseOutStructure *link = its_features;

    if (!vk_adapter_has_extension(adapter, name))
        return false;
    link->sType = type;
    vkGetPhysicalDeviceFeatures2(adapter->handle, &query);
    if (!*needed)
        return false;
    link->pNext = features->chain;
    features->chain = link;
    add_extension(features, name);
    return true;
}

void wsi_features_choose(const struct vk_adapter *adapter, struct wsi_features *features)
{
    add_extension(features, VK_KHR_SWAPCHAIN_EXTENSION_NAME);

    features->has_exclusive_control = adapter->instance->has_surface_capabilities2 &&
                                      vk_adapter_has_extension(adapter, "VK_EXT_full_screen_exclusive");
    if (features->has_exclusive_control)
        add_extension(features, "VK_EXT_full_screen_exclusive");

    features->has_hdr_metadata = vk_adapter_has_extension(adapter, VK_EXT_HDR_METADATA_EXTENSION_NAME);
    if (features->has_hdr_metadata)
        add_extension(features, VK_EXT_HDR_METADATA_EXTENSION_NAME);

    features->has_display_timing = vk_adapter_has_extension(adapter, VK_GOOGLE_DISPLAY_TIMING_EXTENSION_NAME);
    if (features->has_display_timing)
        add_extension(features, VK_GOOGLE_DISPLAY_TIMING_EXTENSION_NAME);

    features->has_wait =
        enable(features, adapter, VK_KHR_PRESENT_ID_EXTENSION_NAME, &features->id,
               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, &features->id.presentId) &&
        enable(features, adapter, VK_KHR_PRESENT_WAIT_EXTENSION_NAME, &features->wait,
               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, &features->wait.presentWait);

    /* The second generation has broken layers and overlays, so it is used only for what the first cannot do. */
    if (features->has_wait && !vk_adapter_has_extension(adapter, VK_EXT_PRESENT_TIMING_EXTENSION_NAME))
        return;
    features->has_id2 = adapter->instance->has_surface_capabilities2 &&
                        enable(features, adapter, VK_KHR_PRESENT_ID_2_EXTENSION_NAME, &features->id2,
                               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR, &features->id2.presentId2);
    if (!features->has_id2)
        return;
    features->has_wait2 =
        !features->has_wait &&
        enable(features, adapter, VK_KHR_PRESENT_WAIT_2_EXTENSION_NAME, &features->wait2,
               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR, &features->wait2.presentWait2);
    features->has_present_timing =
        vk_adapter_has_extension(adapter, VK_KHR_CALIBRATED_TIMESTAMPS_EXTENSION_NAME) &&
        enable(features, adapter, VK_EXT_PRESENT_TIMING_EXTENSION_NAME, &features->timing,
               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT, &features->timing.presentTiming);
    if (features->has_present_timing)
        add_extension(features, VK_KHR_CALIBRATED_TIMESTAMPS_EXTENSION_NAME);
}

enum timing_source wsi_features_source(const struct wsi_features *features)
{
    if (features->has_present_timing)
        return SOURCE_PRESENT_TIMING;
    if (features->has_display_timing)
        return SOURCE_DISPLAY_TIMING;
    return features->has_wait || features->has_wait2 ? SOURCE_PRESENT_WAIT : SOURCE_ESTIMATE;
}
