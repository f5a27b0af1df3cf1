#include "render/adapter.h"

#include "vk/adapter.h"

static uint64_t video_memory_of(const VkPhysicalDeviceMemoryProperties *memory)
{
    uint64_t largest = 0;

    for (uint32_t i = 0; i < memory->memoryHeapCount; i++) {
        if (memory->memoryHeaps[i].flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT)
            largest = MAX(largest, memory->memoryHeaps[i].size);
    }
    return largest;
}

static void describe(struct render_adapter *adapter, const struct vk_adapter *vulkan)
{
    const VkPhysicalDeviceLimits *limits = &vulkan->properties.limits;
    uint32_t max_size =
        MIN(limits->maxImageDimension2D, MIN(limits->maxFramebufferWidth, limits->maxFramebufferHeight));

    *adapter = (struct render_adapter){
        .vulkan = vulkan,
        .name = vulkan->properties.deviceName,
        .driver_name = vulkan->properties12.driverName,
        .driver_info = vulkan->properties12.driverInfo,
        .vendor_id = vulkan->properties.vendorID,
        .device_id = vulkan->properties.deviceID,
        .driver_version = vulkan->properties.driverVersion,
        .has_luid = vulkan->properties11.deviceLUIDValid,
        .video_memory_bytes = video_memory_of(&vulkan->memory),
        /* No Direct3D 9 driver offered more, and a level count must fit the 16 bits of a backing's masks. */
        .max_texture_size = MIN(max_size, 16384u),
        .max_cube_size = MIN(limits->maxImageDimensionCube, MIN(max_size, 16384u)),
        .max_volume_size = MIN(limits->maxImageDimension3D, 2048u),
        .max_anisotropy = vulkan->features.samplerAnisotropy ? MIN((uint32_t)limits->maxSamplerAnisotropy, 16u) : 1,
        .max_point_size = vulkan->features.largePoints ? limits->pointSizeRange[1] : 1.0f,
        .has_depth_bounds = vulkan->features.depthBounds,
        .has_timestamps = vulkan->queue_properties.timestampValidBits != 0,
    };
    memcpy(adapter->uuid, vulkan->properties11.deviceUUID, sizeof(adapter->uuid));
    memcpy(adapter->luid, vulkan->properties11.deviceLUID, sizeof(adapter->luid));
}

bool render_adapters_open(struct render_adapters *adapters)
{
    adapters->instance = vk_instance_acquire();
    if (!adapters->instance)
        return false;
    adapters->count = MIN(adapters->instance->adapter_count, (uint32_t)RENDER_MAX_ADAPTERS);
    for (uint32_t i = 0; i < adapters->count; i++)
        describe(&adapters->items[i], &adapters->instance->adapters[i]);
    return true;
}

void render_adapters_close(struct render_adapters *adapters)
{
    if (adapters->instance)
        vk_instance_release(adapters->instance);
    adapters->instance = NULL;
    adapters->count = 0;
}

static VkFormatFeatureFlags features_of(const struct vk_adapter *adapter, VkFormat format)
{
    VkFormatProperties properties = {0};

    if (format >= VK_FORMAT_BC1_RGB_UNORM_BLOCK && format <= VK_FORMAT_BC7_SRGB_BLOCK &&
        !adapter->features.textureCompressionBC)
        return 0;
    if (format != VK_FORMAT_UNDEFINED)
        vkGetPhysicalDeviceFormatProperties(adapter->handle, format, &properties);
    return properties.optimalTilingFeatures;
}

/* 0 if there are no such images. */
static VkSampleCountFlags sample_counts_of(const struct vk_adapter *adapter, VkFormat format, VkImageType type,
                                           VkImageUsageFlags usage)
{
    VkImageFormatProperties properties;
    VkResult result;

    usage |= VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    result = vkGetPhysicalDeviceImageFormatProperties(adapter->handle, format, type, VK_IMAGE_TILING_OPTIMAL, usage, 0,
                                                      &properties);
    /* A lack of memory is for the creation to report. */
    if (result != VK_SUCCESS)
        return result == VK_ERROR_FORMAT_NOT_SUPPORTED ? 0 : VK_SAMPLE_COUNT_1_BIT;
    return properties.sampleCounts;
}

/* Vulkan swizzles what is read and never what is written, so a shader's red must be the storage's. */
static bool writes_in_order(const struct format_storage *storage)
{
    return storage->swizzle.r == VK_COMPONENT_SWIZZLE_IDENTITY || storage->swizzle.r == VK_COMPONENT_SWIZZLE_R;
}

static struct render_format_support support_of(const struct vk_adapter *adapter, const struct format *format,
                                               const struct format_storage *storage)
{
    VkFormatFeatureFlags features = features_of(adapter, storage->vulkan);
    struct render_format_support support = {RENDER_CAN_SAMPLE, 1, storage};
    bool depth = format->flags & FORMAT_DEPTH;

    if (!(features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT))
        return (struct render_format_support){0};
    if (features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT)
        support.abilities |= RENDER_CAN_FILTER;
    if (features_of(adapter, storage->vulkan_srgb) & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT)
        support.abilities |= RENDER_CAN_SRGB | RENDER_CAN_READ_SRGB;
    if (format->flags & FORMAT_SHADER_SRGB)
        support.abilities |= RENDER_CAN_READ_SRGB;
    if (!depth && sample_counts_of(adapter, storage->vulkan, VK_IMAGE_TYPE_3D, 0))
        support.abilities |= RENDER_CAN_VOLUME;
    if (!depth && (features & VK_FORMAT_FEATURE_BLIT_SRC_BIT) && (features & VK_FORMAT_FEATURE_BLIT_DST_BIT))
        support.abilities |= RENDER_CAN_GENERATE_MIPS;

    if (depth ? features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
              : (features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT) && writes_in_order(storage)) {
        support.abilities |=
            RENDER_CAN_DRAW | (features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT ? RENDER_CAN_BLEND : 0);
        support.sample_counts |=
            sample_counts_of(adapter, storage->vulkan, VK_IMAGE_TYPE_2D,
                             depth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    }
    return support;
}

struct render_format_support render_adapter_format_support(const struct render_adapter *adapter,
                                                           const struct format *format)
{
    uint32_t wanted = RENDER_CAN_SAMPLE;
    struct render_format_support best = {0};

    if (format->flags & FORMAT_DEPTH)
        wanted |= RENDER_CAN_DRAW;
    else
        wanted |= RENDER_CAN_FILTER | RENDER_CAN_VOLUME |
                  (format->flags & FORMAT_TARGET ? RENDER_CAN_DRAW | RENDER_CAN_BLEND : 0);

    for (size_t i = 0; i < FORMAT_MAX_STORAGES && (best.abilities & wanted) != wanted; i++) {
        struct render_format_support support = support_of(adapter->vulkan, format, &format->storages[i]);

        if (__builtin_popcount(support.abilities & wanted) > __builtin_popcount(best.abilities & wanted))
            best = support;
    }
    return best;
}
