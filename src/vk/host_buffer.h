/* A buffer whose memory is pages of the process, imported through VK_EXT_external_memory_host. Any thread. */
#pragma once

#include "vk/result.h"

struct vk_host_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
};

/* `buffer` is zeroed. False, with nothing to destroy, if the driver cannot use these pages. That is no error. */
bool vk_host_buffer_import(struct vk_device *device, struct vk_host_buffer *buffer, void *address, size_t size);
void vk_host_buffer_destroy(struct vk_device *device, struct vk_host_buffer *buffer);
