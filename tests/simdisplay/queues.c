/* A second queue, of the graphics family or of a compute family. lavapipe has one queue, which does the work of both.
 * The validation layer sees only that, so the rules of a compute family are checked here. */
#include "sim.h"

enum {
    COMPUTE_FAMILY = 1,
};

static struct sim_functions inner;

/* The pools and command buffers of the compute family, and the images and views that both families may use. */
static struct sim_table for_compute;

static void mark(uint64_t handle, bool is_for_compute)
{
    sim_lock();
    sim_table_put(&for_compute, handle, is_for_compute);
    sim_unlock();
}

static bool is_marked(uint64_t handle)
{
    sim_lock();
    bool marked = sim_table_get(&for_compute, handle);
    sim_unlock();
    return marked;
}

static bool has_compute_family(void)
{
    return sim.config.queues == SIMDISPLAY_GRAPHICS_AND_COMPUTE;
}

static void VKAPI_CALL get_families(VkPhysicalDevice physical, uint32_t *room, VkQueueFamilyProperties *out)
{
    VkQueueFamilyProperties families[2];

    inner.vkGetPhysicalDeviceQueueFamilyProperties(physical, &(uint32_t){1}, families);
    families[COMPUTE_FAMILY] = families[0];
    families[COMPUTE_FAMILY].queueFlags = VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
    families[0].queueCount = has_compute_family() ? 1 : 2;
    sim_enumerate(families, has_compute_family() ? 2 : 1, sizeof(families[0]), room, out);
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkDeviceQueueCreateInfo queue = info->pQueueCreateInfos[0];
    VkDeviceCreateInfo real_info = *info;

    queue.queueCount = real_info.queueCreateInfoCount = 1;
    real_info.pQueueCreateInfos = &queue;
    return inner.vkCreateDevice(physical, &real_info, allocator, device);
}

static void VKAPI_CALL get_queue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue)
{
    inner.vkGetDeviceQueue(device, 0, 0, queue);
    *queue = (VkQueue)((char *)*queue + (family || index));
}

static VkResult VKAPI_CALL get_surface_support(VkPhysicalDevice physical, uint32_t family, VkSurfaceKHR surface,
                                               VkBool32 *supported)
{
    return inner.vkGetPhysicalDeviceSurfaceSupportKHR(physical, 0, surface, supported);
}

static VkResult VKAPI_CALL create_pool(VkDevice device, const VkCommandPoolCreateInfo *info,
                                       const VkAllocationCallbacks *allocator, VkCommandPool *pool)
{
    VkCommandPoolCreateInfo real_info = *info;

    real_info.queueFamilyIndex = 0;

    VkResult result = inner.vkCreateCommandPool(device, &real_info, allocator, pool);
    if (result == VK_SUCCESS)
        mark((uint64_t)*pool, info->queueFamilyIndex == COMPUTE_FAMILY);
    return result;
}

static VkResult VKAPI_CALL allocate_commands(VkDevice device, const VkCommandBufferAllocateInfo *info,
                                             VkCommandBuffer *commands)
{
    VkResult result = inner.vkAllocateCommandBuffers(device, info, commands);

    for (uint32_t i = 0; result == VK_SUCCESS && i < info->commandBufferCount; i++)
        mark((uintptr_t)commands[i], is_marked((uint64_t)info->commandPool));
    return result;
}

static VkResult VKAPI_CALL create_image(VkDevice device, const VkImageCreateInfo *info,
                                        const VkAllocationCallbacks *allocator, VkImage *image)
{
    VkImageCreateInfo real_info = *info;

    real_info.sharingMode = VK_SHARING_MODE_EXCLUSIVE;

    VkResult result = inner.vkCreateImage(device, &real_info, allocator, image);
    if (result == VK_SUCCESS)
        mark((uint64_t)*image, info->sharingMode == VK_SHARING_MODE_CONCURRENT);
    return result;
}

static VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator, VkSwapchainKHR *swapchain)
{
    VkSwapchainCreateInfoKHR real_info = *info;
    VkImage images[32];
    uint32_t count = ARRAY_COUNT(images);

    real_info.imageSharingMode = VK_SHARING_MODE_EXCLUSIVE;

    VkResult result = inner.vkCreateSwapchainKHR(device, &real_info, allocator, swapchain);
    if (result != VK_SUCCESS || inner.vkGetSwapchainImagesKHR(device, *swapchain, &count, images) < 0)
        return result;
    for (uint32_t i = 0; i < count; i++)
        mark((uint64_t)images[i], info->imageSharingMode == VK_SHARING_MODE_CONCURRENT);
    return result;
}

static VkResult VKAPI_CALL create_view(VkDevice device, const VkImageViewCreateInfo *info,
                                       const VkAllocationCallbacks *allocator, VkImageView *view)
{
    VkResult result = inner.vkCreateImageView(device, info, allocator, view);

    if (result == VK_SUCCESS)
        mark((uint64_t)*view, is_marked((uint64_t)info->image));
    return result;
}

/* A set with a storage image is a compute shader's. What it samples was drawn by the graphics family. */
static void VKAPI_CALL update_descriptors(VkDevice device, uint32_t count, const VkWriteDescriptorSet *writes,
                                          uint32_t copy_count, const VkCopyDescriptorSet *copies)
{
    bool has_storage_image = false, samples_exclusive_image = false;

    for (uint32_t i = 0; i < count; i++) {
        has_storage_image |= writes[i].descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
        samples_exclusive_image |= writes[i].descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER &&
                                   !is_marked((uint64_t)writes[i].pImageInfo->imageView);
    }
    sim_require(!has_storage_image || !samples_exclusive_image, "the compute family reads an image that is not shared");
    inner.vkUpdateDescriptorSets(device, count, writes, copy_count, copies);
}

static void VKAPI_CALL begin_rendering(VkCommandBuffer commands, const VkRenderingInfo *info)
{
    sim_require(!is_marked((uintptr_t)commands), "the compute family cannot render");
    inner.vkCmdBeginRendering(commands, info);
}

void queues_check_submit(VkQueue queue, const VkSubmitInfo2 *submit)
{
    for (uint32_t i = 0; has_compute_family() && i < submit->commandBufferInfoCount; i++) {
        sim_require(is_marked((uintptr_t)submit->pCommandBufferInfos[i].commandBuffer) == queue_is_second(queue),
                    "a command buffer was submitted to a queue of another family");
    }
}

/* The driver's functions are not loaded before the first instance, so `inner` is completed here. */
static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                           VkInstance *instance)
{
    VkResult result = inner.vkCreateInstance(info, allocator, instance);

    sim_fill_in_functions(&inner);
    return result;
}

void queues_install(struct sim_functions *next)
{
    inner = *next;
    sim_table_clear(&for_compute);
    next->vkCreateInstance = create_instance;
    next->vkGetPhysicalDeviceQueueFamilyProperties = get_families;
    next->vkCreateDevice = create_device;
    next->vkGetDeviceQueue = get_queue;
    if (!has_compute_family())
        return;
    next->vkGetPhysicalDeviceSurfaceSupportKHR = get_surface_support;
    next->vkCreateCommandPool = create_pool;
    next->vkAllocateCommandBuffers = allocate_commands;
    next->vkCreateImage = create_image;
    next->vkCreateSwapchainKHR = create_swapchain;
    next->vkCreateImageView = create_view;
    next->vkUpdateDescriptorSets = update_descriptors;
    next->vkCmdBeginRendering = begin_rendering;
}
