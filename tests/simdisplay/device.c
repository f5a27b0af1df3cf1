/* Devices, and the timing extensions and features that the simulated driver adds to the real one's. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_EXTENSIONS = 512,
};

static const struct extension {
    const char *name;
    enum sim_feature feature;
    VkStructureType features_type; /* 0 if it has no features struct. */
} extensions[] = {
    {"VK_KHR_present_id", FEATURE_PRESENT_ID, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR},
    {"VK_KHR_present_wait", FEATURE_PRESENT_WAIT, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR},
    {"VK_KHR_present_id2", FEATURE_PRESENT_ID2, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR},
    {"VK_KHR_present_wait2", FEATURE_PRESENT_WAIT2, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR},
    {"VK_GOOGLE_display_timing", FEATURE_DISPLAY_TIMING},
    {"VK_EXT_present_timing", FEATURE_PRESENT_TIMING, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT},
    {"VK_EXT_hdr_metadata", FEATURE_HDR_METADATA},
    {"VK_KHR_calibrated_timestamps", FEATURE_CALIBRATION},
    {"VK_EXT_full_screen_exclusive", FEATURE_EXCLUSIVE_CONTROL},
};

/* Each features struct starts with the feature that its extension is named for. */
struct features_struct {
    VkBaseOutStructure base;
    VkBool32 features[];
};

static struct list devices = {&devices, &devices};
static uint32_t newest_enabled;

uint32_t device_offered_features(void)
{
    static const uint32_t by_source[] = {
        [SIMDISPLAY_PRESENT_WAIT] = FEATURE_PRESENT_ID | FEATURE_PRESENT_WAIT,
        [SIMDISPLAY_PRESENT_WAIT2] = FEATURE_PRESENT_ID2 | FEATURE_PRESENT_WAIT2,
        [SIMDISPLAY_DISPLAY_TIMING] = FEATURE_DISPLAY_TIMING,
        [SIMDISPLAY_PRESENT_TIMING] = FEATURE_PRESENT_ID2 | FEATURE_PRESENT_TIMING | FEATURE_CALIBRATION |
                                      FEATURE_ABSOLUTE_TIME | FEATURE_RELATIVE_TIME,
    };

    if (sim.config.grabs_fullscreen)
        return by_source[sim.config.source] | FEATURE_EXCLUSIVE_CONTROL;
    if (sim.config.colors & (SIMDISPLAY_HDR10 | SIMDISPLAY_SCRGB))
        return by_source[sim.config.source] | FEATURE_HDR_METADATA;
    if (sim.config.has_every_source)
        return by_source[SIMDISPLAY_PRESENT_WAIT] | FEATURE_PRESENT_WAIT2 | by_source[SIMDISPLAY_PRESENT_TIMING];
    return sim.config.display ? by_source[sim.config.source] : 0;
}

static const struct extension *offered_extension(const char *name)
{
    for (size_t i = 0; i < ARRAY_COUNT(extensions); i++) {
        if ((device_offered_features() & extensions[i].feature) && !strcmp(name, extensions[i].name))
            return &extensions[i];
    }
    return NULL;
}

/* The real driver and the validation layer must not see our features structs, so they leave the chain for a call. */
struct hidden_structs {
    struct features_struct *structs[ARRAY_COUNT(extensions)];
    struct {
        VkBaseOutStructure *link, *next;
    } cuts[ARRAY_COUNT(extensions)];
};

static struct hidden_structs hide_structs(void *head)
{
    struct hidden_structs hidden = {0};

    for (size_t i = 0; i < ARRAY_COUNT(extensions); i++) {
        if (!extensions[i].features_type || !(device_offered_features() & extensions[i].feature))
            continue;
        for (VkBaseOutStructure *link = head; link->pNext; link = link->pNext) {
            if (link->pNext->sType == extensions[i].features_type) {
                hidden.structs[i] = (struct features_struct *)link->pNext;
                hidden.cuts[i].link = link;
                hidden.cuts[i].next = link->pNext;
                link->pNext = link->pNext->pNext;
                break;
            }
        }
    }
    return hidden;
}

static void restore_structs(const struct hidden_structs *hidden)
{
    for (size_t i = ARRAY_COUNT(extensions); i--;) {
        if (hidden->structs[i])
            hidden->cuts[i].link->pNext = hidden->cuts[i].next;
    }
}

static VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice physical, const char *layer, uint32_t *room,
                                                VkExtensionProperties *out)
{
    VkExtensionProperties *all = sim_allocate((MAX_EXTENSIONS + ARRAY_COUNT(extensions)) * sizeof(*all));
    uint32_t count = MAX_EXTENSIONS;
    VkResult result = sim_real.vkEnumerateDeviceExtensionProperties(physical, layer, &count, all);

    for (size_t i = 0; result == VK_SUCCESS && i < ARRAY_COUNT(extensions); i++) {
        if (device_offered_features() & extensions[i].feature) {
            snprintf(all[count].extensionName, sizeof(all[count].extensionName), "%s", extensions[i].name);
            all[count++].specVersion = extensions[i].feature == FEATURE_PRESENT_TIMING ? 3 : 1;
        }
    }
    if (result == VK_SUCCESS)
        result = sim_enumerate(all, count, sizeof(*all), room, out);
    free(all);
    return result;
}

static void VKAPI_CALL get_features(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *features)
{
    struct hidden_structs hidden = hide_structs(features);

    sim_real.vkGetPhysicalDeviceFeatures2(physical, features);
    restore_structs(&hidden);
    for (size_t i = 0; i < ARRAY_COUNT(extensions); i++) {
        if (hidden.structs[i])
            hidden.structs[i]->features[0] = VK_TRUE;
    }

    VkPhysicalDevicePresentTimingFeaturesEXT *timing =
        sim_find_struct(features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT);
    if (timing)
        timing->presentAtAbsoluteTime = timing->presentAtRelativeTime = timing->presentTiming;
}

/* An extension counts as enabled once it is named and, where it has a feature, that is set. */
static uint32_t enabled_features(const VkDeviceCreateInfo *info)
{
    const VkPhysicalDevicePresentTimingFeaturesEXT *timing =
        sim_find_struct(info, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT);
    uint32_t enabled = 0;

    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        const struct extension *extension = offered_extension(info->ppEnabledExtensionNames[i]);
        const struct features_struct *features = extension ? sim_find_struct(info, extension->features_type) : NULL;

        if (extension && (!extension->features_type || (features && features->features[0])))
            enabled |= extension->feature;
    }
    if (timing && (enabled & FEATURE_PRESENT_TIMING)) {
        enabled |= timing->presentAtAbsoluteTime ? FEATURE_ABSOLUTE_TIME : 0;
        enabled |= timing->presentAtRelativeTime ? FEATURE_RELATIVE_TIME : 0;
        sim_require((enabled & FEATURE_PRESENT_ID2) && (enabled & FEATURE_CALIBRATION),
                    "VK_EXT_present_timing needs VK_KHR_present_id2 and VK_KHR_calibrated_timestamps");
    }
    return enabled;
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    const char *names[MAX_EXTENSIONS];
    VkDeviceCreateInfo real_info = *info;

    real_info.ppEnabledExtensionNames = names;
    real_info.enabledExtensionCount = 0;
    for (uint32_t i = 0; i < MIN(info->enabledExtensionCount, MAX_EXTENSIONS); i++) {
        if (!offered_extension(info->ppEnabledExtensionNames[i]))
            names[real_info.enabledExtensionCount++] = info->ppEnabledExtensionNames[i];
    }

    struct hidden_structs hidden = hide_structs(&real_info);
    VkResult result = sim_real.vkCreateDevice(physical, &real_info, allocator, handle);
    restore_structs(&hidden);
    if (result != VK_SUCCESS)
        return result;

    struct sim_device *device = sim_allocate(sizeof(*device));
    *device = (struct sim_device){.handle = *handle, .physical = physical, .enabled = enabled_features(info)};
    sim_real.vkGetDeviceQueue(*handle, info->pQueueCreateInfos[0].queueFamilyIndex, 0, &device->queue);
    sim_lock();
    newest_enabled = device->enabled;
    list_append(&devices, &device->node);
    sim_unlock();
    return VK_SUCCESS;
}

bool simdisplay_is_enabled(const char *name)
{
    const struct extension *extension = offered_extension(name);

    return extension && (newest_enabled & extension->feature);
}

/* NVIDIA's versions have 10 bits for their first number. */
static void VKAPI_CALL get_nvidia_version(VkPhysicalDevice physical, VkPhysicalDeviceProperties *properties)
{
    sim_real.vkGetPhysicalDeviceProperties(physical, properties);
    properties->driverVersion = sim.config.nvidia_version << 22;
}

static void VKAPI_CALL get_nvidia_properties(VkPhysicalDevice physical, VkPhysicalDeviceProperties2 *properties)
{
    VkPhysicalDeviceVulkan12Properties *core12 =
        sim_find_struct(properties, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES);

    sim_real.vkGetPhysicalDeviceProperties2(physical, properties);
    get_nvidia_version(physical, &properties->properties);
    if (core12)
        core12->driverID = VK_DRIVER_ID_NVIDIA_PROPRIETARY;
}

static void VKAPI_CALL destroy_device(VkDevice handle, const VkAllocationCallbacks *allocator)
{
    sim_lock();
    struct sim_device *device = device_find(handle);
    if (device)
        list_remove(&device->node);
    sim_unlock();
    free(device);
    sim_real.vkDestroyDevice(handle, allocator);
}

struct sim_device *device_find(const void *handle)
{
    LIST_FOR_EACH (node, &devices) {
        struct sim_device *device = CONTAINER_OF(node, struct sim_device, node);

        if (device->handle == handle || device->queue == real_queue((VkQueue)handle))
            return device;
    }
    return NULL;
}

void device_lose_all(void)
{
    LIST_FOR_EACH (node, &devices) {
        struct sim_device *device = CONTAINER_OF(node, struct sim_device, node);

        /* The work of a lost device is over, and the program may destroy what it used. */
        gpu_submit_and_finish(device->queue, NULL, VK_NULL_HANDLE);
        device->lost = true;
    }
    sim_wake(&sim);
}

void device_install(struct sim_functions *next)
{
    next->vkEnumerateDeviceExtensionProperties = enumerate_extensions;
    next->vkGetPhysicalDeviceFeatures2 = get_features;
    if (sim.config.nvidia_version) {
        next->vkGetPhysicalDeviceProperties = get_nvidia_version;
        next->vkGetPhysicalDeviceProperties2 = get_nvidia_properties;
    }
    next->vkCreateDevice = create_device;
    next->vkDestroyDevice = destroy_device;
}
