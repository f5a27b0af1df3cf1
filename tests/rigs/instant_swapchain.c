/* Swapchains that show nothing. Mesa's own would have the CPU copy each frame to the X server, which would swamp a
 * benchmark, and RADV's hang on the shim. */
#include "instant.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_IMAGES = 32
};

struct swapchain {
    uint32_t image_count;
    uint32_t next_image;
    atomic_uint acquired; /* A bit for each image that the program holds. */
    VkImage images[MAX_IMAGES];
    VkDeviceMemory memory[MAX_IMAGES];
};

static struct swapchain *swapchain_from(VkSwapchainKHR handle)
{
    return (struct swapchain *)handle;
}

static void destroy_swapchain(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks *allocator)
{
    struct swapchain *swapchain = swapchain_from(handle);

    for (uint32_t i = 0; swapchain && i < swapchain->image_count; i++) {
        next.DestroyImage(device, swapchain->images[i], NULL);
        next.FreeMemory(device, swapchain->memory[i], NULL);
    }
    free(swapchain);
}

static VkResult add_image(VkDevice device, struct swapchain *swapchain, const VkImageCreateInfo *info)
{
    uint32_t index = swapchain->image_count++;
    VkMemoryRequirements needs;
    VkResult result = next.CreateImage(device, info, NULL, &swapchain->images[index]);

    if (result != VK_SUCCESS)
        return result;
    next.GetImageMemoryRequirements(device, swapchain->images[index], &needs);

    VkMemoryAllocateInfo allocation = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .allocationSize = needs.size,
        .memoryTypeIndex = __builtin_ctz(needs.memoryTypeBits),
    };
    result = next.AllocateMemory(device, &allocation, NULL, &swapchain->memory[index]);
    if (result != VK_SUCCESS)
        return result;
    return next.BindImageMemory(device, swapchain->images[index], swapchain->memory[index], 0);
}

static VkResult create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                 const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    const VkImageFormatListCreateInfo *formats =
        layer_find_in_chain(info, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
    VkImageFormatListCreateInfo formats_alone;
    VkImageCreateInfo image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {info->imageExtent.width, info->imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = info->imageUsage,
    };

    if (info->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR)
        image.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    if (formats) {
        formats_alone = *formats;
        formats_alone.pNext = NULL;
        image.pNext = &formats_alone;
    }

    struct swapchain *swapchain = info->minImageCount <= MAX_IMAGES ? calloc(1, sizeof(*swapchain)) : NULL;
    VkResult result = swapchain ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
    while (result == VK_SUCCESS && swapchain->image_count < info->minImageCount)
        result = add_image(device, swapchain, &image);
    if (result == VK_SUCCESS)
        *handle = (VkSwapchainKHR)swapchain;
    else
        destroy_swapchain(device, (VkSwapchainKHR)swapchain, allocator);
    return result;
}

static VkResult get_swapchain_images(VkDevice device, VkSwapchainKHR handle, uint32_t *count, VkImage *images)
{
    const struct swapchain *swapchain = swapchain_from(handle);

    if (!images || *count > swapchain->image_count)
        *count = swapchain->image_count;
    if (images)
        memcpy(images, swapchain->images, *count * sizeof(*images));
    return *count < swapchain->image_count ? VK_INCOMPLETE : VK_SUCCESS;
}

/* On the shim, a wait for the semaphore or the fence ends though nothing has signalled it. */
static VkResult acquire_next_image(VkDevice device, VkSwapchainKHR handle, uint64_t timeout_ns, VkSemaphore semaphore,
                                   VkFence fence, uint32_t *index)
{
    struct swapchain *swapchain = swapchain_from(handle);

    for (uint32_t tries = 0; tries < swapchain->image_count; tries++) {
        *index = swapchain->next_image++ % swapchain->image_count;
        if (!(atomic_fetch_or(&swapchain->acquired, 1u << *index) & 1u << *index))
            return VK_SUCCESS;
    }
    return timeout_ns ? VK_TIMEOUT : VK_NOT_READY;
}

static VkResult acquire_next_image_2(VkDevice device, const VkAcquireNextImageInfoKHR *info, uint32_t *index)
{
    return acquire_next_image(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

static VkResult queue_present(VkQueue queue, const VkPresentInfoKHR *info)
{
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        atomic_fetch_and(&swapchain_from(info->pSwapchains[i])->acquired, ~(1u << info->pImageIndices[i]));
        if (info->pResults)
            info->pResults[i] = VK_SUCCESS;
    }
    return VK_SUCCESS;
}

static VkResult release_swapchain_images(VkDevice device, const VkReleaseSwapchainImagesInfoEXT *info)
{
    for (uint32_t i = 0; i < info->imageIndexCount; i++)
        atomic_fetch_and(&swapchain_from(info->swapchain)->acquired, ~(1u << info->pImageIndices[i]));
    return VK_SUCCESS;
}

/* Stands in for functions of any type, which the x86-64 calling convention allows. */
static VkResult succeed(void)
{
    return VK_SUCCESS;
}

PFN_vkVoidFunction instant_swapchain_replacement(const char *name)
{
    static const struct layer_hook hooks[] = {
        LAYER_HOOK(CreateSwapchainKHR, create_swapchain),
        LAYER_HOOK(DestroySwapchainKHR, destroy_swapchain),
        LAYER_HOOK(GetSwapchainImagesKHR, get_swapchain_images),
        LAYER_HOOK(AcquireNextImageKHR, acquire_next_image),
        LAYER_HOOK(AcquireNextImage2KHR, acquire_next_image_2),
        LAYER_HOOK(QueuePresentKHR, queue_present),
        LAYER_HOOK(ReleaseSwapchainImagesEXT, release_swapchain_images),
        {"vkReleaseSwapchainImagesKHR", (PFN_vkVoidFunction)release_swapchain_images},
        {"vkWaitForPresentKHR", (PFN_vkVoidFunction)succeed},
        {"vkWaitForPresent2KHR", (PFN_vkVoidFunction)succeed},
        {"vkSetHdrMetadataEXT", (PFN_vkVoidFunction)succeed},
        {0},
    };

    return layer_find_hook(hooks, name);
}
