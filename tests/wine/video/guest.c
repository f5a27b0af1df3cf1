#include "guest.h"

#include <stdlib.h>

enum {
    PLANE_BYTES = TARGET_SIZE * TARGET_SIZE * 8,
};

IFlip9Vulkan *new_vulkan_interface(void)
{
    void *vulkan;

    REQUIRE_OK(IDirect3D9Ex_QueryInterface(create_d3d_ex(), &IID_IFlip9Vulkan, &vulkan));
    return release_later(vulkan);
}

static void close_guest(void *argument)
{
    struct guest *guest = argument;
    VkDevice device = guest->handles.Device;

    CHECK_OK(IFlip9VulkanDevice_SignalSemaphore(guest->interop, guest->semaphore, ++guest->value));
    CHECK_OK(IFlip9VulkanDevice_LockQueue(guest->interop, guest->handles.QueueFamily));
    VK(guest, vkQueueWaitIdle)(guest->handles.Queue);
    CHECK_OK(IFlip9VulkanDevice_UnlockQueue(guest->interop, guest->handles.QueueFamily));

    VK(guest, vkDestroyCommandPool)(device, guest->pool, NULL);
    VK(guest, vkDestroySemaphore)(device, guest->semaphore, NULL);
    VK(guest, vkDestroyBuffer)(device, guest->scratch, NULL);
    for (uint32_t i = 0; i < guest->image_count; i++)
        VK(guest, vkDestroyImage)(device, guest->images[i], NULL);
    for (uint32_t i = 0; i < guest->memory_count; i++)
        VK(guest, vkFreeMemory)(device, guest->memories[i], NULL);
    free(guest);
}

static VkDeviceMemory allocate(struct guest *guest, const VkMemoryRequirements *needs)
{
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs->size,
                                       (uint32_t)__builtin_ctz(needs->memoryTypeBits)};
    VkDeviceMemory *memory = &guest->memories[guest->memory_count];

    REQUIRE(guest->memory_count < GUEST_MAX_OBJECTS &&
            !VK(guest, vkAllocateMemory)(guest->handles.Device, &info, NULL, memory));
    guest->memory_count++;
    return *memory;
}

static void create_objects(struct guest *guest)
{
    const VkSemaphoreTypeCreateInfo timeline = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL,
                                                VK_SEMAPHORE_TYPE_TIMELINE};
    const VkSemaphoreCreateInfo semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline};
    const VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL, 0,
                                          guest->handles.QueueFamily};
    const VkBufferCreateInfo buffer = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, NULL, 0, PLANE_BYTES,
                                       VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkDevice device = guest->handles.Device;
    VkMemoryRequirements needs;

    REQUIRE(!VK(guest, vkCreateSemaphore)(device, &semaphore, NULL, &guest->semaphore));
    REQUIRE(!VK(guest, vkCreateCommandPool)(device, &pool, NULL, &guest->pool));
    REQUIRE(!VK(guest, vkCreateBuffer)(device, &buffer, NULL, &guest->scratch));
    VK(guest, vkGetBufferMemoryRequirements)(device, guest->scratch, &needs);
    REQUIRE(!VK(guest, vkBindBufferMemory)(device, guest->scratch, allocate(guest, &needs), 0));
}

struct guest *open_guest(const FLIP9_VULKAN_REQUEST *request)
{
    struct guest opened = {.window = create_window(0, 0, TARGET_SIZE, TARGET_SIZE),
                           .handles.Size = sizeof(opened.handles)};
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(opened.window);
    IFlip9Vulkan *vulkan = new_vulkan_interface();
    IDirect3DDevice9Ex *device;

    parameters.SwapEffect = D3DSWAPEFFECT_FLIPEX;
    parameters.BackBufferCount = 2;
    REQUIRE_OK(IFlip9Vulkan_CreateDevice(vulkan, request, D3DADAPTER_DEFAULT, opened.window,
                                         D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, NULL, &device));
    opened.device = release_later(device);
    REQUIRE_OK(IDirect3DDevice9Ex_QueryInterface(device, &IID_IFlip9VulkanDevice, (void **)&opened.interop));
    release_later(opened.interop);
    REQUIRE_OK(IFlip9VulkanDevice_GetHandles(opened.interop, &opened.handles));
    create_objects(&opened);

    struct guest *guest = malloc(sizeof(*guest));

    REQUIRE(guest);
    *guest = opened;
    test_defer(close_guest, guest);
    return guest;
}

VkImage guest_create_image(struct guest *guest, VkFormat format, VkImageCreateFlags flags, bool chroma)
{
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = flags,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {TARGET_SIZE >> chroma, TARGET_SIZE >> chroma, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    VkDevice device = guest->handles.Device;
    VkImage *image = &guest->images[guest->image_count];
    VkImageFormatProperties properties;
    VkMemoryRequirements needs;

    if (VK(guest, vkGetPhysicalDeviceImageFormatProperties)(guest->handles.PhysicalDevice, format, info.imageType,
                                                            info.tiling, info.usage, flags, &properties))
        return VK_NULL_HANDLE;
    REQUIRE(guest->image_count < GUEST_MAX_OBJECTS && !VK(guest, vkCreateImage)(device, &info, NULL, image));
    guest->image_count++;
    VK(guest, vkGetImageMemoryRequirements)(device, *image, &needs);
    REQUIRE(!VK(guest, vkBindImageMemory)(device, *image, allocate(guest, &needs), 0));
    return *image;
}

VkCommandBuffer guest_begin(struct guest *guest)
{
    const VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, guest->pool,
                                              VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    const VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBuffer commands;

    REQUIRE(!VK(guest, vkAllocateCommandBuffers)(guest->handles.Device, &info, &commands));
    REQUIRE(!VK(guest, vkBeginCommandBuffer)(commands, &begin));
    return commands;
}

void guest_submit(struct guest *guest, VkCommandBuffer commands)
{
    const uint64_t values[] = {guest->value, guest->value + 1};
    const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkTimelineSemaphoreSubmitInfo timeline = {
        VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL, 1, &values[0], 1, &values[1]};
    const VkSubmitInfo submit = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO, &timeline, 1, &guest->semaphore, &stages, 1, &commands, 1, &guest->semaphore};

    REQUIRE(!VK(guest, vkEndCommandBuffer)(commands));
    REQUIRE_OK(IFlip9VulkanDevice_LockQueue(guest->interop, guest->handles.QueueFamily));
    CHECK(!VK(guest, vkQueueSubmit)(guest->handles.Queue, 1, &submit, VK_NULL_HANDLE));
    CHECK_OK(IFlip9VulkanDevice_UnlockQueue(guest->interop, guest->handles.QueueFamily));
    guest->value++;
}

void guest_discard(struct guest *guest, VkCommandBuffer commands, VkImage image)
{
    const VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    PFN_vkCmdPipelineBarrier record = VK(guest, vkCmdPipelineBarrier);

    record(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static void order_transfers(struct guest *guest, VkCommandBuffer commands)
{
    const VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                                     VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT};
    PFN_vkCmdPipelineBarrier record = VK(guest, vkCmdPipelineBarrier);

    record(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 1, &barrier, 0, NULL, 0, NULL);
}

void guest_fill(struct guest *guest, VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect, bool chroma,
                uint32_t pattern)
{
    const VkBufferImageCopy region = {.imageSubresource = {aspect, 0, 0, 1},
                                      .imageExtent = {TARGET_SIZE >> chroma, TARGET_SIZE >> chroma, 1}};
    PFN_vkCmdCopyBufferToImage copy = VK(guest, vkCmdCopyBufferToImage);

    order_transfers(guest, commands);
    VK(guest, vkCmdFillBuffer)(commands, guest->scratch, 0, PLANE_BYTES, pattern);
    order_transfers(guest, commands);
    copy(commands, guest->scratch, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
}
