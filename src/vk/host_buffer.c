#include "vk/host_buffer.h"

#define HANDLE_TYPE VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT

/* Nothing flushes or invalidates, so the type must be coherent. */
static uint32_t coherent_types(const VkPhysicalDeviceMemoryProperties *memory)
{
    uint32_t types = 0;

    for (uint32_t i = 0; i < memory->memoryTypeCount; i++)
        types |= (uint32_t)((memory->memoryTypes[i].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT) != 0) << i;
    return types;
}

static bool import(struct vk_device *device, struct vk_host_buffer *buffer, void *address, size_t size)
{
    VkExternalMemoryBufferCreateInfo external = {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL,
                                                 HANDLE_TYPE};
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, size,
                               VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkImportMemoryHostPointerInfoEXT pointer = {VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL,
                                                HANDLE_TYPE, address};
    VkMemoryAllocateInfo allocation = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &pointer, size};
    VkMemoryHostPointerPropertiesEXT offered = {VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    VkMemoryRequirements needs;
    VkDeviceMemory memory;
    uint32_t types;

    if (device->fn.vkGetMemoryHostPointerPropertiesEXT(device->handle, HANDLE_TYPE, address, &offered) != VK_SUCCESS ||
        !VK_CREATE(device, vkCreateBuffer, &info, &buffer->handle))
        return false;
    device->fn.vkGetBufferMemoryRequirements(device->handle, buffer->handle, &needs);
    types = needs.memoryTypeBits & offered.memoryTypeBits & coherent_types(&device->adapter->memory);
    if (!types || needs.size > size)
        return false;
    allocation.memoryTypeIndex = (uint32_t)__builtin_ctz(types);
    /* Some drivers take only pages that no file backs. That is no error. */
    if (device->fn.vkAllocateMemory(device->handle, &allocation, NULL, &memory) != VK_SUCCESS)
        return false;
    buffer->memory = memory;
    return device->fn.vkBindBufferMemory(device->handle, buffer->handle, memory, 0) == VK_SUCCESS;
}

bool vk_host_buffer_import(struct vk_device *device, struct vk_host_buffer *buffer, void *address, size_t size)
{
    if (!device->host_import_alignment || ((uintptr_t)address | size) % device->host_import_alignment)
        return false;
    if (import(device, buffer, address, size))
        return true;
    vk_host_buffer_destroy(device, buffer);
    return false;
}

void vk_host_buffer_destroy(struct vk_device *device, struct vk_host_buffer *buffer)
{
    VK_DESTROY(device, vkDestroyBuffer, buffer->handle);
    device->fn.vkFreeMemory(device->handle, buffer->memory, NULL);
}
