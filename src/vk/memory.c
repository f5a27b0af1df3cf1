/* Images and buffers never share a block, which meets bufferImageGranularity. */
#include "vk/memory.h"

#include "base/free_ranges.h"
#include "vk/device.h"

#include <assert.h>
#include <stdlib.h>

#define MIB ((VkDeviceSize)1 << 20)
#define FIRST_BLOCK_SIZE (2 * MIB)
#define MAX_MAPPED_BLOCK_SIZE (16 * MIB) /* Address space is scarce in 32-bit programs. */
#define MAX_BLOCK_SIZE (64 * MIB)
#define MAX_IDLE_BYTES (64 * MIB) /* Of each kind: empty blocks that are kept for the next frame. */
#define RESERVE_SIZE (32 * MIB)   /* A back buffer of 3840x2160. */
#define BYTES_BEFORE_RESERVE (64 * MIB)

#define HOST_MEMORY (VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)
#define EXOTIC_MEMORY \
    (~(VkMemoryPropertyFlags)(VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | HOST_MEMORY | VK_MEMORY_PROPERTY_HOST_CACHED_BIT))

enum block_contents {
    BLOCK_BUFFERS,
    BLOCK_IMAGES,
    BLOCK_EVICTABLE_IMAGES,
};

struct request {
    VkMemoryRequirements needs;
    enum vk_memory_use use;
    enum block_contents contents;
    enum vk_memory_claim claim;
};

struct vk_memory_block {
    struct list link;
    enum vk_memory_use use;
    enum block_contents contents;
    uint32_t type;
    uint64_t id;
    VkDeviceSize size;
    VkDeviceMemory handle;
    VkBuffer buffer;
    char *mapped;
    struct free_ranges free;
};

/* The memory types to try for each use, in turn. */
static const struct {
    VkMemoryPropertyFlags needed, unwanted;
} preferences[][3] = {
    [VK_MEMORY_GPU] = {{VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT},
                       {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT},
                       {0}},
    [VK_MEMORY_STREAMING] = {{HOST_MEMORY, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT},
                             {HOST_MEMORY, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT},
                             {HOST_MEMORY}},
    [VK_MEMORY_READABLE] = {{HOST_MEMORY | VK_MEMORY_PROPERTY_HOST_CACHED_BIT},
                            {HOST_MEMORY, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT},
                            {HOST_MEMORY}},
};

/* ---- The driver's memory ---- */

static const VkMemoryType *type_of(const struct vk_device *device, uint32_t type)
{
    return &device->adapter->memory.memoryTypes[type];
}

/* Whether `size` more bytes fit. A driver without a budget is taken to need an eighth of the heap for others. */
static bool is_within_budget(const struct vk_device *device, uint32_t heap, VkDeviceSize size)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budget = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 properties = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};

    if (vk_adapter_has_extension(device->adapter, VK_EXT_MEMORY_BUDGET_EXTENSION_NAME))
        vkGetPhysicalDeviceMemoryProperties2(device->adapter->handle, &properties);
    if (budget.heapBudget[heap])
        return budget.heapUsage[heap] + size <= budget.heapBudget[heap];
    return device->allocator.heap_bytes[heap] + size <= device->adapter->memory.memoryHeaps[heap].size / 8 * 7;
}

static bool suits_claim(const struct vk_device *device, uint32_t type, const struct request *request)
{
    return request->claim != VK_CLAIM_WITHIN_BUDGET ||
           (type_of(device, type)->propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
}

/* Allocates `request->needs` from the best type that has room. */
static VkResult allocate_from_driver(struct vk_device *device, const struct request *request, VkDeviceMemory *allocated,
                                     uint32_t *chosen_type)
{
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
    VkDeviceSize size = request->needs.size;
    uint32_t untried =
        request->needs.memoryTypeBits & (uint32_t)((UINT64_C(1) << device->adapter->memory.memoryTypeCount) - 1);

    for (size_t i = 0; i < ARRAY_COUNT(preferences[0]); i++) {
        VkMemoryPropertyFlags needed = preferences[request->use][i].needed;
        VkMemoryPropertyFlags checked = needed | preferences[request->use][i].unwanted | EXOTIC_MEMORY;

        FOR_EACH_BIT (type, untried) {
            VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, size, type};
            uint32_t heap = type_of(device, type)->heapIndex;
            VkDeviceMemory handle;

            if ((type_of(device, type)->propertyFlags & checked) != needed || !suits_claim(device, type, request) ||
                device->adapter->memory.memoryHeaps[heap].size < size)
                continue;
            untried &= ~(1u << type);
            if (request->claim == VK_CLAIM_WITHIN_BUDGET && !is_within_budget(device, heap, size))
                continue;
            result = device->fn.vkAllocateMemory(device->handle, &info, NULL, &handle);
            if (result == VK_SUCCESS) {
                *allocated = handle;
                *chosen_type = type;
                return result;
            }
        }
    }
    return result;
}

/* Before a block is made for the application. */
static VkResult keep_reserve(struct vk_device *device, VkDeviceSize block_size)
{
    const struct request request = {{RESERVE_SIZE, 0, UINT32_MAX}, VK_MEMORY_GPU};
    VkDeviceSize held = block_size;

    for (size_t heap = 0; heap < VK_MAX_MEMORY_HEAPS; heap++)
        held += device->allocator.heap_bytes[heap];
    if (device->allocator.reserve || held < BYTES_BEFORE_RESERVE)
        return VK_SUCCESS;
    return allocate_from_driver(device, &request, &device->allocator.reserve, &(uint32_t){0});
}

static void free_reserve(struct vk_device *device)
{
    device->fn.vkFreeMemory(device->handle, device->allocator.reserve, NULL);
    device->allocator.reserve = VK_NULL_HANDLE;
}

/* ---- Blocks ---- */

static void block_destroy(struct vk_device *device, struct vk_memory_block *block)
{
    list_remove(&block->link);
    device->fn.vkDestroyBuffer(device->handle, block->buffer, NULL);
    device->fn.vkFreeMemory(device->handle, block->handle, NULL);
    if (block->handle)
        device->allocator.heap_bytes[type_of(device, block->type)->heapIndex] -= block->size;
    free_ranges_destroy(&block->free);
    free(block);
}

static VkResult create_covering_buffer(struct vk_device *device, struct vk_memory_block *block,
                                       VkMemoryRequirements *needs)
{
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = block->size,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                 VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                 VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
    };
    VkBuffer buffer;
    VkResult result = device->fn.vkCreateBuffer(device->handle, &info, NULL, &buffer);

    if (result == VK_SUCCESS) {
        block->buffer = buffer;
        device->fn.vkGetBufferMemoryRequirements(device->handle, buffer, needs);
    }
    return result;
}

static VkResult block_allocate(struct vk_device *device, struct vk_memory_block *block, struct request request)
{
    bool holds_buffers = block->contents == BLOCK_BUFFERS;
    VkResult result = request.claim == VK_CLAIM_WORK ? VK_SUCCESS : keep_reserve(device, block->size);

    request.needs.size = block->size;
    if (result == VK_SUCCESS && holds_buffers)
        result = create_covering_buffer(device, block, &request.needs);
    if (result == VK_SUCCESS)
        result = allocate_from_driver(device, &request, &block->handle, &block->type);
    if (result != VK_SUCCESS)
        return result;
    device->allocator.heap_bytes[type_of(device, block->type)->heapIndex] += block->size;
    if (holds_buffers)
        result = device->fn.vkBindBufferMemory(device->handle, block->buffer, block->handle, 0);
    if (result == VK_SUCCESS && block->use != VK_MEMORY_GPU)
        result = device->fn.vkMapMemory(device->handle, block->handle, 0, VK_WHOLE_SIZE, 0, (void **)&block->mapped);
    return result;
}

static bool block_take(struct vk_memory_block *block, const VkMemoryRequirements *needs, struct vk_memory *memory)
{
    uint64_t offset;

    if (!(needs->memoryTypeBits & 1u << block->type) ||
        !free_ranges_take(&block->free, needs->size, needs->alignment, &offset))
        return false;
    *memory = (struct vk_memory){block,         offset,    needs->size,
                                 block->buffer, block->id, block->mapped ? block->mapped + offset : NULL};
    return true;
}

static VkResult take_from_new_block(struct vk_device *device, const struct request *request, VkDeviceSize size,
                                    struct vk_memory *memory)
{
    struct vk_memory_block *block = calloc(1, sizeof(*block));
    VkResult result;

    if (!block)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    block->use = request->use;
    block->contents = request->contents;
    block->id = ++device->allocator.blocks_made;
    block->size = size;
    list_append(&device->allocator.blocks, &block->link);
    result =
        free_ranges_init(&block->free, size) ? block_allocate(device, block, *request) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result == VK_SUCCESS)
        block_take(block, &request->needs, memory);
    else
        block_destroy(device, block);
    return result;
}

static void free_unused_blocks(struct vk_device *device)
{
    LIST_FOR_EACH (node, &device->allocator.blocks) {
        struct vk_memory_block *block = CONTAINER_OF(node, struct vk_memory_block, link);

        if (!block->free.piece_count)
            block_destroy(device, block);
    }
}

/* ---- Pieces ---- */

static VkResult allocate_locked(struct vk_device *device, const struct request *request, struct vk_memory *memory)
{
    VkDeviceSize held = 0, needed = request->needs.size, size;
    VkResult result;

    LIST_FOR_EACH (node, &device->allocator.blocks) {
        struct vk_memory_block *block = CONTAINER_OF(node, struct vk_memory_block, link);

        if (block->use != request->use || block->contents != request->contents)
            continue;
        if (suits_claim(device, block->type, request) && block_take(block, &request->needs, memory))
            return VK_SUCCESS;
        held += block->size;
    }

    /* Blocks grow with the program's appetite, so that a small one stays small. */
    size = CLAMP(held / 2, FIRST_BLOCK_SIZE, request->use == VK_MEMORY_GPU ? MAX_BLOCK_SIZE : MAX_MAPPED_BLOCK_SIZE);
    result = take_from_new_block(device, request, MAX(align_up(size, MIB), needed), memory);
    if (result == VK_SUCCESS)
        return result;

    /* Drivers allow only some thousands of allocations, so a small piece gets a block of its own only at the last. */
    free_unused_blocks(device);
    result = take_from_new_block(device, request, MAX(FIRST_BLOCK_SIZE, needed), memory);
    if (result == VK_SUCCESS || request->claim != VK_CLAIM_WORK)
        return result;
    if (device->allocator.reserve) {
        free_reserve(device);
        atomic_store(&device->allocator.has_used_reserve, true);
    }
    return take_from_new_block(device, request, needed, memory);
}

static VkResult allocate(struct vk_device *device, const struct request *request, struct vk_memory *memory)
{
    VkResult result;

    mutex_lock(&device->allocator.lock);
    result = allocate_locked(device, request, memory);
    mutex_unlock(&device->allocator.lock);
    if (result == VK_ERROR_OUT_OF_DEVICE_MEMORY && request->claim == VK_CLAIM_WITHIN_BUDGET)
        return result;
    return vk_device_check(device, result, "allocating Vulkan memory");
}

VkResult vk_memory_claim_buffer(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                enum vk_memory_claim claim, struct vk_memory *memory)
{
    struct request request = {
        {align_up(MAX(size, 1), VK_BUFFER_ALIGNMENT), VK_BUFFER_ALIGNMENT, UINT32_MAX}, use, BLOCK_BUFFERS, claim};

    assert(use == VK_MEMORY_GPU || claim != VK_CLAIM_WITHIN_BUDGET);
    return allocate(device, &request, memory);
}

VkResult vk_memory_claim_image(struct vk_device *device, VkImage image, enum vk_memory_claim claim, bool is_evictable,
                               struct vk_memory *memory)
{
    struct request request = {
        .use = VK_MEMORY_GPU, .contents = is_evictable ? BLOCK_EVICTABLE_IMAGES : BLOCK_IMAGES, .claim = claim};
    VkResult result;

    device->fn.vkGetImageMemoryRequirements(device->handle, image, &request.needs);
    result = allocate(device, &request, memory);
    if (result != VK_SUCCESS)
        return result;
    result = device->fn.vkBindImageMemory(device->handle, image, memory->block->handle, memory->offset);
    if (vk_device_check(device, result, "vkBindImageMemory") != VK_SUCCESS)
        vk_memory_free(device, memory);
    return result;
}

VkResult vk_memory_allocate_buffer(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                   struct vk_memory *memory)
{
    return vk_memory_claim_buffer(device, size, use, VK_CLAIM_WORK, memory);
}

VkResult vk_memory_allocate_image(struct vk_device *device, VkImage image, struct vk_memory *memory)
{
    return vk_memory_claim_image(device, image, VK_CLAIM_WORK, false, memory);
}

static VkDeviceSize idle_bytes_like(const struct vk_allocator *allocator, const struct vk_memory_block *like)
{
    VkDeviceSize bytes = 0;

    LIST_FOR_EACH (node, &allocator->blocks) {
        const struct vk_memory_block *block = CONTAINER_OF(node, struct vk_memory_block, link);

        if (!block->free.piece_count && block->use == like->use && block->contents == like->contents)
            bytes += block->size;
    }
    return bytes;
}

void vk_memory_free(struct vk_device *device, struct vk_memory *memory)
{
    struct vk_memory_block *block = memory->block;

    if (!block)
        return;
    mutex_lock(&device->allocator.lock);
    free_ranges_give_back(&block->free, memory->offset, memory->size);
    if (!block->free.piece_count && idle_bytes_like(&device->allocator, block) > MAX_IDLE_BYTES)
        block_destroy(device, block);
    mutex_unlock(&device->allocator.lock);
    *memory = (struct vk_memory){0};
}

void vk_memory_trim(struct vk_device *device)
{
    mutex_lock(&device->allocator.lock);
    free_unused_blocks(device);
    free_reserve(device);
    mutex_unlock(&device->allocator.lock);
}
