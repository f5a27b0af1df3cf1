#include "layer.h"

#include <stdio.h>
#include <string.h>
#include <vulkan/vk_layer.h>

struct layer_functions next;

static PFN_vkGetInstanceProcAddr next_get_instance_proc_addr;
static PFN_vkGetDeviceProcAddr next_get_device_proc_addr;

PFN_vkVoidFunction layer_find_hook(const struct layer_hook *hooks, const char *name)
{
    for (const struct layer_hook *hook = hooks; hook->name; hook++) {
        size_t length = strlen(hook->name);

        if (!strncmp(name, hook->name, length) && (!name[length] || !strcmp(name + length, "KHR")))
            return hook->function;
    }
    return NULL;
}

void *layer_find_in_chain(const void *structure, VkStructureType type)
{
    const VkBaseInStructure *link = ((const VkBaseInStructure *)structure)->pNext;

    while (link && link->sType != type)
        link = link->pNext;
    return (void *)link;
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                VkInstance *instance)
{
    VkLayerInstanceCreateInfo *link = layer_find_in_chain(info, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);

    while (link->function != VK_LAYER_LINK_INFO)
        link = layer_find_in_chain(link, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    next_get_instance_proc_addr = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;

    PFN_vkCreateInstance create = (PFN_vkCreateInstance)next_get_instance_proc_addr(NULL, "vkCreateInstance");
    return create(info, allocator, instance);
}

/* A function that this device lacks stays as it was, since another device may be using it. */
static PFN_vkVoidFunction load_function(VkDevice device, const char *name, PFN_vkVoidFunction earlier)
{
    PFN_vkVoidFunction function = next_get_device_proc_addr(device, name);
    char alias[128];

    snprintf(alias, sizeof(alias), "%sKHR", name);
    if (!function)
        function = next_get_device_proc_addr(device, alias);
    return function ? function : earlier;
}

static VkResult create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkLayerDeviceCreateInfo *link = layer_find_in_chain(info, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);

    while (link->function != VK_LAYER_LINK_INFO)
        link = layer_find_in_chain(link, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    PFN_vkCreateDevice create =
        (PFN_vkCreateDevice)link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice");
    next_get_device_proc_addr = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;

    VkResult result = layer_create_device(create, gpu, info, allocator, device);
    if (result != VK_SUCCESS)
        return result;
#define LOAD_FUNCTION(name) next.name = (PFN_vk##name)load_function(*device, "vk" #name, (PFN_vkVoidFunction)next.name);
    LAYER_DEVICE_FUNCTIONS(LOAD_FUNCTION)
    return VK_SUCCESS;
}

static PFN_vkVoidFunction get_device_proc_addr(VkDevice device, const char *name)
{
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)get_device_proc_addr;

    PFN_vkVoidFunction function = next_get_device_proc_addr(device, name);
    PFN_vkVoidFunction replacement = layer_replacement(name);
    return function && replacement ? replacement : function;
}

static PFN_vkVoidFunction get_instance_proc_addr(VkInstance instance, const char *name)
{
    static const struct layer_hook hooks[] = {
        LAYER_HOOK(GetInstanceProcAddr, get_instance_proc_addr),
        LAYER_HOOK(GetDeviceProcAddr, get_device_proc_addr),
        LAYER_HOOK(CreateInstance, create_instance),
        LAYER_HOOK(CreateDevice, create_device),
        {0},
    };
    PFN_vkVoidFunction function = layer_find_hook(hooks, name);

    return function ? function : next_get_instance_proc_addr(instance, name);
}

__attribute__((visibility("default"))) VkResult
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct)
{
    pVersionStruct->loaderLayerInterfaceVersion = 2;
    pVersionStruct->pfnGetInstanceProcAddr = get_instance_proc_addr;
    pVersionStruct->pfnGetDeviceProcAddr = get_device_proc_addr;
    return VK_SUCCESS;
}
