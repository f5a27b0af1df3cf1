#include "vk/guest.h"

#include "base/log.h"
#include "vk/device.h"

#include <stdlib.h>

enum {
    MAX_FEATURE_STRUCTS = 128,
};

static bool has_name(const char *const *names, uint32_t count, const char *name)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!strcmp(names[i], name))
            return true;
    }
    return false;
}

/* `names` holds flip9's own, and has room for the guest's. */
static bool add_extensions(const struct vk_adapter *adapter, const struct vk_guest *guest, const char **names,
                           uint32_t *count)
{
    for (uint32_t i = 0; i < guest->extension_count; i++) {
        const char *name = guest->extensions[i];

        if (!name || !vk_adapter_has_extension(adapter, name)) {
            log_warn("the program asks for %s, which the driver lacks or a setting turns off", name ? name : "NULL");
            return false;
        }
        if (!has_name(names, *count, name))
            names[(*count)++] = name;
    }
    return true;
}

static bool add_queues(struct vk_device *device, const struct vk_guest *guest, VkDeviceQueueCreateInfo *infos,
                       uint32_t *count)
{
    static const float priority = 0.5f;
    uint32_t family_count = 0;

    vkGetPhysicalDeviceQueueFamilyProperties(device->adapter->handle, &family_count, NULL);
    for (uint32_t i = 0; i < guest->family_count; i++) {
        const uint32_t family = guest->families[i];

        if (family >= family_count) {
            log_warn("the program asks for queue family %u, and the driver has %u", family, family_count);
            return false;
        }
        if (vk_queues_add_guest(device, family))
            infos[(*count)++] =
                (VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, family, 1, &priority};
    }
    return true;
}

/* The structs of which flip9 enables only some features. Of an extension's it enables all that the driver has. */
static size_t size_to_merge(VkStructureType type)
{
    switch (type) {
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2:
        return sizeof(VkPhysicalDeviceFeatures2);
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES:
        return sizeof(VkPhysicalDeviceVulkan11Features);
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES:
        return sizeof(VkPhysicalDeviceVulkan12Features);
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES:
        return sizeof(VkPhysicalDeviceVulkan13Features);
    default:
        return 0;
    }
}

/* A chain may hold each type once. So a struct that flip9 has too is merged, and any other is linked in. */
static void add_features(VkBaseOutStructure *chain, VkBaseOutStructure *wanted)
{
    VkBaseOutStructure *own = chain;

    while (own->sType != wanted->sType && own->pNext)
        own = own->pNext;
    if (own->sType != wanted->sType) {
        wanted->pNext = chain->pNext;
        chain->pNext = wanted;
        return;
    }
    for (size_t offset = sizeof(*own); offset < size_to_merge(own->sType); offset += sizeof(VkBool32))
        *(VkBool32 *)((char *)own + offset) |= *(const VkBool32 *)((const char *)wanted + offset);
}

static VkResult create_with_features(struct vk_device *device, const VkDeviceCreateInfo *info,
                                     VkPhysicalDeviceFeatures2 *features)
{
    VkBaseOutStructure *structs[MAX_FEATURE_STRUCTS + 1] = {(VkBaseOutStructure *)features};
    size_t count = 0;

    for (; structs[count] && count < MAX_FEATURE_STRUCTS; count++)
        structs[count + 1] = structs[count]->pNext;
    if (structs[count]) {
        log_warn("the program's chain of features does not end");
        return VK_ERROR_FEATURE_NOT_PRESENT;
    }
    for (size_t i = 0; i < count; i++)
        add_features((VkBaseOutStructure *)info->pNext, structs[i]);

    const VkResult result = vkCreateDevice(device->adapter->handle, info, NULL, &device->handle);

    for (size_t i = 0; i < count; i++)
        structs[i]->pNext = structs[i + 1];
    return result;
}

VkResult vk_guest_create_device(struct vk_device *device, const VkDeviceCreateInfo *own, const struct vk_guest *guest)
{
    const char **extensions =
        calloc((size_t)own->enabledExtensionCount + device->adapter->extension_count, sizeof(char *));
    VkDeviceQueueCreateInfo queues[ARRAY_COUNT(device->queues.all) + VK_MAX_GUEST_FAMILIES];
    VkDeviceCreateInfo info = *own;
    VkResult result = VK_ERROR_INITIALIZATION_FAILED;

    if (!extensions)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    memcpy(extensions, own->ppEnabledExtensionNames, own->enabledExtensionCount * sizeof(char *));
    memcpy(queues, own->pQueueCreateInfos, own->queueCreateInfoCount * sizeof(*queues));
    info.ppEnabledExtensionNames = extensions;
    info.pQueueCreateInfos = queues;
    if (!add_extensions(device->adapter, guest, extensions, &info.enabledExtensionCount))
        result = VK_ERROR_EXTENSION_NOT_PRESENT;
    else if (add_queues(device, guest, queues, &info.queueCreateInfoCount))
        result = create_with_features(device, &info, guest->features);
    free(extensions);
    return result;
}
