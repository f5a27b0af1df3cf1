#include "census.h"

#include <stdlib.h>
#include <string.h>

static bool counts(const char *subject)
{
    const char *wanted = getenv("CENSUS");

    return wanted && !strcmp(wanted, subject);
}

PFN_vkVoidFunction layer_replacement(const char *name)
{
    PFN_vkVoidFunction function = layer_find_hook(census_present_hooks, name);

    if (!function && counts("frame"))
        function = layer_find_hook(census_frame_hooks, name);
    if (!function && counts("shaders"))
        function = layer_find_hook(census_shader_hooks, name);
    return function;
}

VkResult layer_create_device(PFN_vkCreateDevice create, VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device)
{
    if (counts("shaders"))
        return census_create_device_with_statistics(create, gpu, info, allocator, device);
    return create(gpu, info, allocator, device);
}
