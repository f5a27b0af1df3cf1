/* A player that shares flip9's Vulkan device, as a decoder would. What it makes is destroyed when the test ends. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "frame.h"

/* A Vulkan function by its name. */
#define VK(guest, name) ((PFN_##name)(guest)->handles.GetInstanceProcAddr((guest)->handles.Instance, #name))

enum {
    GUEST_MAX_OBJECTS = 32,
};

struct guest {
    IDirect3DDevice9 *device;
    HWND window;
    IFlip9VulkanDevice *interop;
    FLIP9_VULKAN_HANDLES handles;

    VkSemaphore semaphore;
    uint64_t value; /* The last that either side was told to signal. */

    VkCommandPool pool;
    VkBuffer scratch;
    VkImage images[GUEST_MAX_OBJECTS];
    VkDeviceMemory memories[GUEST_MAX_OBJECTS];
    uint32_t image_count, memory_count;
};

IFlip9Vulkan *new_vulkan_interface(void);

/* On a new device with a FLIPEX chain of TARGET_SIZE. The result is good until the test ends. */
struct guest *open_guest(const FLIP9_VULKAN_REQUEST *request);

/* Of TARGET_SIZE, or of half that for `chroma`. VK_NULL_HANDLE if the driver has no such image. */
VkImage guest_create_image(struct guest *guest, VkFormat format, VkImageCreateFlags flags, bool chroma);

VkCommandBuffer guest_begin(struct guest *guest);

/* The commands run after the semaphore's last value, and signal the next. */
void guest_submit(struct guest *guest, VkCommandBuffer commands);

/* Records a change to VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL that drops the contents. */
void guest_discard(struct guest *guest, VkCommandBuffer commands, VkImage image);

/* Records the filling of a plane with a pattern of four bytes, which the GPU makes itself. */
void guest_fill(struct guest *guest, VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect, bool chroma,
                uint32_t pattern);
