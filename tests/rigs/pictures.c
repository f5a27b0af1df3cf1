/* A layer that tells which picture each present holds, on a driver that draws nothing.
 *
 * A picture is the colour that an image was last cleared to. It follows the image through copies, and through draws and
 * dispatches that sample one image. The file that PICTURES_FILE names gets a line for each present, as RRGGBB. */
#include "layer.h"

#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    TABLE_SIZE = 1024,
    MAX_SWAPCHAIN_IMAGES = 32,
};

/* Vulkan handles and what is known of them: an image's picture, a view's image, and a queue's device. */
static struct {
    const void *handle;
    uintptr_t value;
} table[TABLE_SIZE];
static uint32_t next_entry;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* The images that this thread's next draw or dispatch reads and writes. */
static _Thread_local VkImage sampled, written;

static uintptr_t look_up(const void *handle)
{
    uintptr_t value = 0;

    pthread_mutex_lock(&lock);
    for (uint32_t i = 0; i < TABLE_SIZE; i++)
        value = table[i].handle == handle ? table[i].value : value;
    pthread_mutex_unlock(&lock);
    return value;
}

static void store(const void *handle, uintptr_t value)
{
    uint32_t i = 0;

    pthread_mutex_lock(&lock);
    while (i < TABLE_SIZE && table[i].handle != handle)
        i++;
    if (i == TABLE_SIZE)
        i = next_entry++ % TABLE_SIZE;
    table[i].handle = handle;
    table[i].value = value;
    pthread_mutex_unlock(&lock);
}

static VkImage image_of(VkImageView view)
{
    return (VkImage)look_up(view); /* NOLINT(performance-no-int-to-ptr) */
}

static void note_clear(VkImage image, const VkClearColorValue *color)
{
    uintptr_t picture = 0;

    for (int channel = 0; channel < 3; channel++)
        picture = picture << 8 | ((uintptr_t)(color->float32[channel] * 510 + 1) / 2);
    store(image, picture);
}

static VkResult create_view(VkDevice device, const VkImageViewCreateInfo *info, const VkAllocationCallbacks *allocator,
                            VkImageView *view)
{
    VkResult result = next.CreateImageView(device, info, allocator, view);

    if (result == VK_SUCCESS)
        store(*view, (uintptr_t)info->image);
    return result;
}

static void clear_image(VkCommandBuffer commands, VkImage image, VkImageLayout layout, const VkClearColorValue *color,
                        uint32_t count, const VkImageSubresourceRange *ranges)
{
    note_clear(image, color);
    next.CmdClearColorImage(commands, image, layout, color, count, ranges);
}

static void begin_rendering(VkCommandBuffer commands, const VkRenderingInfo *info)
{
    written = info->colorAttachmentCount ? image_of(info->pColorAttachments->imageView) : VK_NULL_HANDLE;
    if (written && info->pColorAttachments->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR)
        note_clear(written, &info->pColorAttachments->clearValue.color);
    next.CmdBeginRendering(commands, info);
}

static void copy_image(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage destination,
                       VkImageLayout destination_layout, uint32_t count, const VkImageCopy *regions)
{
    store(destination, look_up(source));
    next.CmdCopyImage(commands, source, source_layout, destination, destination_layout, count, regions);
}

static void update_descriptors(VkDevice device, uint32_t count, const VkWriteDescriptorSet *writes, uint32_t copy_count,
                               const VkCopyDescriptorSet *copies)
{
    for (uint32_t i = 0; i < count; i++) {
        if (writes[i].descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)
            sampled = image_of(writes[i].pImageInfo->imageView);
        else if (writes[i].descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE)
            written = image_of(writes[i].pImageInfo->imageView);
    }
    next.UpdateDescriptorSets(device, count, writes, copy_count, copies);
}

static void draw(VkCommandBuffer commands, uint32_t count, uint32_t instances, uint32_t first, uint32_t first_instance)
{
    store(written, look_up(sampled));
    next.CmdDraw(commands, count, instances, first, first_instance);
}

static void dispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z)
{
    store(written, look_up(sampled));
    next.CmdDispatch(commands, x, y, z);
}

static VkResult queue_present(VkQueue queue, const VkPresentInfoKHR *info)
{
    static FILE *file;
    VkImage images[MAX_SWAPCHAIN_IMAGES];
    uint32_t count = MAX_SWAPCHAIN_IMAGES;
    VkResult result;

    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    next.GetSwapchainImagesKHR((VkDevice)look_up(queue), info->pSwapchains[0], &count, images);
    result = next.QueuePresentKHR(queue, info);
    if (!file)
        file = fopen(getenv("PICTURES_FILE"), "w");
    if (file && result >= 0) {
        fprintf(file, "%06x\n", (unsigned)look_up(images[info->pImageIndices[0]]));
        fflush(file);
    }
    return result;
}

static void get_queue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue)
{
    next.GetDeviceQueue(device, family, index, queue);
    store(*queue, (uintptr_t)device);
}

PFN_vkVoidFunction layer_replacement(const char *name)
{
    static const struct layer_hook hooks[] = {
        LAYER_HOOK(CmdBeginRendering, begin_rendering),
        LAYER_HOOK(CmdClearColorImage, clear_image),
        LAYER_HOOK(CmdCopyImage, copy_image),
        LAYER_HOOK(CmdDispatch, dispatch),
        LAYER_HOOK(CmdDraw, draw),
        LAYER_HOOK(CreateImageView, create_view),
        LAYER_HOOK(GetDeviceQueue, get_queue),
        LAYER_HOOK(QueuePresentKHR, queue_present),
        LAYER_HOOK(UpdateDescriptorSets, update_descriptors),
        {0},
    };

    return layer_find_hook(hooks, name);
}

VkResult layer_create_device(PFN_vkCreateDevice create, VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device)
{
    return create(gpu, info, allocator, device);
}
