/* Poses as a test program whose one test passes, but for the fault that its argument names: `invalid` breaks a rule of
 * Vulkan's, `crash` ends before the result, and `none` does neither. tools/test checks that its judge notices. */
#include <stdio.h>
#include <string.h>
#include <windows.h>
#include <vulkan/vulkan.h>

#define LOAD(name) ((PFN_##name)(void (*)(void))GetProcAddress(library, #name))

int main(int argc, char **argv)
{
    HMODULE library = LoadLibraryA("vulkan-1.dll");
    VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo device_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    VkPhysicalDeviceProperties properties;
    VkInstance instance;
    VkPhysicalDevice gpu;
    VkDevice device;
    VkBuffer buffer;

    if (argc != 2 || !library || LOAD(vkCreateInstance)(&instance_info, NULL, &instance) ||
        LOAD(vkEnumeratePhysicalDevices)(instance, &(uint32_t){1}, &gpu) ||
        LOAD(vkCreateDevice)(gpu, &device_info, NULL, &device))
        return 2;
    LOAD(vkGetPhysicalDeviceProperties)(gpu, &properties);
    printf("# %s\n1..1\n", properties.deviceName);
    if (!strcmp(argv[1], "crash"))
        return 1;

    /* A buffer must have a use. */
    VkBufferCreateInfo buffer_info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = 16,
        .usage = strcmp(argv[1], "invalid") ? VK_BUFFER_USAGE_TRANSFER_SRC_BIT : 0,
    };
    LOAD(vkCreateBuffer)(device, &buffer_info, NULL, &buffer);
    puts("ok 1 - a_buffer_is_created");
    return 0;
}
