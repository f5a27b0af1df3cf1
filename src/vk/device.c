#include "vk/device.h"

#include "base/log.h"
#include "vk/promoted.h"

#include <stdlib.h>

/* What to ask of the driver. */
struct request {
    VkPhysicalDeviceFeatures2 core;
    VkPhysicalDeviceVulkan12Features core12;
    struct vk_promoted_features promoted;
    VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT library;
    VkPhysicalDeviceCustomBorderColorFeaturesEXT border;
    VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT divisor;
    VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT cubes;
    VkPhysicalDeviceBorderColorSwizzleFeaturesEXT border_swizzle;
    VkPhysicalDeviceDepthBiasControlFeaturesEXT bias;
    VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT feedback;
    const char *extensions[WSI_MAX_EXTENSIONS + VK_PROMOTED_EXTENSION_COUNT + 13];
    uint32_t extension_count;
};

static void query_features(const struct vk_adapter *adapter, void *features, VkStructureType type)
{
    VkPhysicalDeviceFeatures2 query = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, features};

    ((VkBaseOutStructure *)features)->sType = type;
    vkGetPhysicalDeviceFeatures2(adapter->handle, &query);
}

/* Enables an extension with all its features, if the driver has it and sets `*needed` among them. */
static bool request_extension(struct request *request, const struct vk_adapter *adapter, const char *name,
                              void *features, VkStructureType type, const VkBool32 *needed)
{
    if (!vk_adapter_has_extension(adapter, name))
        return false;
    query_features(adapter, features, type);
    if (!*needed)
        return false;
    ((VkBaseOutStructure *)features)->pNext = request->core.pNext;
    request->core.pNext = features;
    request->extensions[request->extension_count++] = name;
    return true;
}

static bool links_fast(const struct vk_adapter *adapter)
{
    VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT library = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_PROPERTIES_EXT};
    VkPhysicalDeviceProperties2 properties = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &library};

    if (!vk_adapter_has_extension(adapter, VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME) ||
        !vk_adapter_has_extension(adapter, VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME))
        return false;
    vkGetPhysicalDeviceProperties2(adapter->handle, &properties);
    return library.graphicsPipelineLibraryFastLinking &&
           library.graphicsPipelineLibraryIndependentInterpolationDecoration;
}

static VkDeviceSize host_import_alignment(const struct vk_adapter *adapter)
{
    VkPhysicalDeviceExternalMemoryHostPropertiesEXT host = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_MEMORY_HOST_PROPERTIES_EXT};
    VkPhysicalDeviceProperties2 properties = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &host};

    if (vk_adapter_has_extension(adapter, VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME))
        vkGetPhysicalDeviceProperties2(adapter->handle, &properties);
    return host.minImportedHostPointerAlignment;
}

static void request_core(struct request *request, struct vk_device *device)
{
    const VkPhysicalDeviceFeatures *offered = &device->adapter->features;
    VkPhysicalDeviceVulkan12Features offered12 = {0};

    query_features(device->adapter, &offered12, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
    device->has_mirror_clamp = offered12.samplerMirrorClampToEdge;

    request->core.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2;
    request->core.pNext = &request->core12;
    request->core.features = (VkPhysicalDeviceFeatures){
        .robustBufferAccess = VK_TRUE,
        .independentBlend = VK_TRUE,
        .shaderClipDistance = VK_TRUE,
        .fullDrawIndexUint32 = offered->fullDrawIndexUint32,
        .depthClamp = offered->depthClamp,
        .depthBounds = offered->depthBounds,
        .fillModeNonSolid = offered->fillModeNonSolid,
        .sampleRateShading = offered->sampleRateShading,
        .largePoints = offered->largePoints,
        .samplerAnisotropy = offered->samplerAnisotropy,
        .textureCompressionBC = offered->textureCompressionBC,
        .occlusionQueryPrecise = offered->occlusionQueryPrecise,
        .shaderImageGatherExtended = offered->shaderImageGatherExtended,
        .shaderStorageImageWriteWithoutFormat = offered->shaderStorageImageWriteWithoutFormat,
    };
    request->core12 = (VkPhysicalDeviceVulkan12Features){
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = vk_promoted_chain(device->adapter, &request->promoted, device->wsi.chain),
        .samplerMirrorClampToEdge = offered12.samplerMirrorClampToEdge,
        .uniformBufferStandardLayout = VK_TRUE,
        .hostQueryReset = VK_TRUE,
        .timelineSemaphore = VK_TRUE,
    };
}

static void request_extensions(struct request *request, struct vk_device *device)
{
    const struct vk_adapter *adapter = device->adapter;

    for (const char *const *name = vk_promoted_extensions(adapter); *name; name++)
        request->extensions[request->extension_count++] = *name;
    for (uint32_t i = 0; i < device->wsi.extension_count; i++)
        request->extensions[request->extension_count++] = device->wsi.extensions[i];

    device->host_import_alignment = host_import_alignment(adapter);
    if (device->host_import_alignment)
        request->extensions[request->extension_count++] = VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME;
    device->has_pipeline_library =
        links_fast(adapter) &&
        request_extension(request, adapter, VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME, &request->library,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT,
                          &request->library.graphicsPipelineLibrary);
    if (device->has_pipeline_library)
        request->extensions[request->extension_count++] = VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME;
    device->has_custom_border_color =
        request_extension(request, adapter, VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME, &request->border,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT,
                          &request->border.customBorderColorWithoutFormat);
    device->needs_border_swizzle =
        device->has_custom_border_color &&
        request_extension(request, adapter, VK_EXT_BORDER_COLOR_SWIZZLE_EXTENSION_NAME, &request->border_swizzle,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BORDER_COLOR_SWIZZLE_FEATURES_EXT,
                          &request->border_swizzle.borderColorSwizzle) &&
        !request->border_swizzle.borderColorSwizzleFromImage;
    device->has_exact_depth_bias =
        request_extension(request, adapter, VK_EXT_DEPTH_BIAS_CONTROL_EXTENSION_NAME, &request->bias,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT,
                          &request->bias.leastRepresentableValueForceUnormRepresentation) &&
        request->bias.depthBiasExact;
    device->has_vertex_divisor =
        request_extension(request, adapter, VK_EXT_VERTEX_ATTRIBUTE_DIVISOR_EXTENSION_NAME, &request->divisor,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT,
                          &request->divisor.vertexAttributeInstanceRateDivisor);
    device->has_feedback_loop_layout =
        request_extension(request, adapter, VK_EXT_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_EXTENSION_NAME, &request->feedback,
                          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT,
                          &request->feedback.attachmentFeedbackLoopLayout);
    device->has_seamed_cubes = request_extension(
        request, adapter, VK_EXT_NON_SEAMLESS_CUBE_MAP_EXTENSION_NAME, &request->cubes,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NON_SEAMLESS_CUBE_MAP_FEATURES_EXT, &request->cubes.nonSeamlessCubeMap);
}

static VkResult create_handle(struct vk_device *device, const struct vk_guest *guest)
{
    const struct vk_adapter *adapter = device->adapter;
    struct request request = {0};
    VkDeviceQueueCreateInfo queues[2];
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = &request.core,
        .queueCreateInfoCount = vk_queues_choose(device, queues),
        .pQueueCreateInfos = queues,
        .ppEnabledExtensionNames = request.extensions,
    };
    VkResult result;

    wsi_features_choose(adapter, &device->wsi);
    request_core(&request, device);
    request_extensions(&request, device);
    info.enabledExtensionCount = request.extension_count;
    result = vk_check(guest ? vk_guest_create_device(device, &info, guest)
                            : vkCreateDevice(adapter->handle, &info, NULL, &device->handle),
                      "vkCreateDevice");
    if (result != VK_SUCCESS)
        return result;

    for (uint32_t i = 0; i < request.extension_count; i++)
        log_info("using %s", request.extensions[i]);
    volkLoadDeviceTable(&device->fn, device->handle);
    vk_promoted_load(adapter, &device->fn);
    if (request.bias.leastRepresentableValueForceUnormRepresentation)
        device->set_depth_bias2 =
            (PFN_vkCmdSetDepthBias2EXT)vkGetDeviceProcAddr(device->handle, "vkCmdSetDepthBias2EXT");
    vk_queues_fetch(device);
    return VK_SUCCESS;
}

VkResult vk_device_create(const struct vk_adapter *adapter, struct vk_device **created)
{
    return vk_device_create_shared(adapter, NULL, created);
}

VkResult vk_device_create_shared(const struct vk_adapter *adapter, const struct vk_guest *guest,
                                 struct vk_device **created)
{
    VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL, VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphoreCreateInfo timeline = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type};
    struct vk_device *device = calloc(1, sizeof(*device));
    VkResult result;

    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    device->adapter = adapter;
    list_init(&device->allocator.blocks);
    list_init(&device->direct_images.pools);
    result = create_handle(device, guest);
    if (result != VK_SUCCESS) {
        free(device);
        return result;
    }
    result =
        vk_check(device->fn.vkCreateSemaphore(device->handle, &timeline, NULL, &device->timeline), "vkCreateSemaphore");
    if (result != VK_SUCCESS) {
        device->timeline = VK_NULL_HANDLE;
        vk_device_destroy(device);
        return result;
    }
    *created = device;
    return VK_SUCCESS;
}

void vk_device_destroy(struct vk_device *device)
{
    vk_memory_trim(device);
    device->fn.vkDestroySemaphore(device->handle, device->timeline, NULL);
    device->fn.vkDestroyDevice(device->handle, NULL);
    free(device);
}
