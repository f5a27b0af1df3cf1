/* What a Vulkan layer owes the loader. A layer is layer.c, and files that define the last two functions below.
 * A process has one driver, so the next layer's functions are the same for all its devices. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan.h>

/* The device functions that a layer replaces or calls. Each also stands for its alias that ends in KHR. */
/* clang-format off */
#define LAYER_DEVICE_FUNCTIONS(X) \
    X(AllocateMemory) X(BindImageMemory) X(CreateImage) X(CreateSemaphore) X(DestroyImage) X(DestroySemaphore) \
    X(FreeMemory) X(GetImageMemoryRequirements) X(QueueSubmit) X(QueueSubmit2) X(QueuePresentKHR) X(DestroyDevice) \
    X(CmdBeginRendering) X(CmdBindPipeline) X(CmdBlitImage) X(CmdBlitImage2) X(CmdCopyImage) X(CmdCopyImage2) \
    X(CmdDrawIndexed) X(CmdPipelineBarrier) X(CmdPipelineBarrier2) X(CmdResolveImage) X(CmdResolveImage2) \
    X(CreateGraphicsPipelines) X(GetPipelineExecutablePropertiesKHR) X(GetPipelineExecutableStatisticsKHR) \
    X(GetPipelineExecutableInternalRepresentationsKHR) X(CmdClearColorImage) X(CmdDispatch) X(CmdDraw) \
    X(CreateImageView) X(GetDeviceQueue) X(GetSwapchainImagesKHR) X(UpdateDescriptorSets)
/* clang-format on */

#define LAYER_DECLARE_FUNCTION(name) PFN_vk##name name;
struct layer_functions {
    LAYER_DEVICE_FUNCTIONS(LAYER_DECLARE_FUNCTION)
};

/* The next layer's functions, or the driver's. They are there once a device has been created. */
extern struct layer_functions next;

/* A device function that a layer replaces. A table of them ends with an empty row. */
struct layer_hook {
    const char *name;
    PFN_vkVoidFunction function;
};

/* The conditional has the compiler check the function's type. */
#define LAYER_HOOK(name, function)                                             \
    {                                                                          \
        "vk" #name, (PFN_vkVoidFunction)(true ? function : (PFN_vk##name)NULL) \
    }

/* Returns NULL if the table has no hook for this name. */
PFN_vkVoidFunction layer_find_hook(const struct layer_hook *hooks, const char *name);

/* Returns the structure of this type in the pNext chain of `structure`, or NULL. */
void *layer_find_in_chain(const void *structure, VkStructureType type);

/* Each layer defines these two. The first returns its replacement for a device function, or NULL. The second must call
 * `create`, and may change what is asked of it. */
PFN_vkVoidFunction layer_replacement(const char *name);
VkResult layer_create_device(PFN_vkCreateDevice create, VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device);
