#include "vk/promoted.h"

static bool are_core(const struct vk_adapter *adapter)
{
    return adapter->properties.apiVersion >= VK_API_VERSION_1_3;
}

const char *const *vk_promoted_extensions(const struct vk_adapter *adapter)
{
    static const char *const names[VK_PROMOTED_EXTENSION_COUNT + 1] = {
        VK_KHR_DYNAMIC_RENDERING_EXTENSION_NAME,      VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME,
        VK_KHR_MAINTENANCE_4_EXTENSION_NAME,          VK_EXT_SHADER_DEMOTE_TO_HELPER_INVOCATION_EXTENSION_NAME,
        VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME, VK_EXT_EXTENDED_DYNAMIC_STATE_2_EXTENSION_NAME,
        VK_EXT_4444_FORMATS_EXTENSION_NAME,
    };

    return are_core(adapter) ? &names[VK_PROMOTED_EXTENSION_COUNT] : names;
}

/* A driver that has one of the extensions must have the feature that is asked of it here. */
void *vk_promoted_chain(const struct vk_adapter *adapter, struct vk_promoted_features *features, void *next)
{
    *features = (struct vk_promoted_features){
        .core = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, next, .shaderDemoteToHelperInvocation = VK_TRUE,
                 .synchronization2 = VK_TRUE, .dynamicRendering = VK_TRUE, .maintenance4 = VK_TRUE},
        .rendering = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES, &features->synchronization,
                      VK_TRUE},
        .synchronization = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SYNCHRONIZATION_2_FEATURES, &features->maintenance,
                            VK_TRUE},
        .maintenance = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_4_FEATURES, &features->demote, VK_TRUE},
        .demote = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES, &features->state,
                   VK_TRUE},
        .state = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_FEATURES_EXT, &features->state2, VK_TRUE},
        .state2 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT, &features->formats,
                   VK_TRUE},
        .formats = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_4444_FORMATS_FEATURES_EXT, next, VK_TRUE},
    };
    return are_core(adapter) ? (void *)&features->core : &features->rendering;
}

void vk_promoted_load(const struct vk_adapter *adapter, struct VolkDeviceTable *fn)
{
    if (are_core(adapter))
        return;
    fn->vkCmdBeginRendering = fn->vkCmdBeginRenderingKHR;
    fn->vkCmdEndRendering = fn->vkCmdEndRenderingKHR;
    fn->vkCmdPipelineBarrier2 = fn->vkCmdPipelineBarrier2KHR;
    fn->vkCmdWriteTimestamp2 = fn->vkCmdWriteTimestamp2KHR;
    fn->vkQueueSubmit2 = fn->vkQueueSubmit2KHR;
    fn->vkCmdBindVertexBuffers2 = fn->vkCmdBindVertexBuffers2EXT;
    fn->vkCmdSetCullMode = fn->vkCmdSetCullModeEXT;
    fn->vkCmdSetDepthBiasEnable = fn->vkCmdSetDepthBiasEnableEXT;
    fn->vkCmdSetDepthBoundsTestEnable = fn->vkCmdSetDepthBoundsTestEnableEXT;
    fn->vkCmdSetDepthCompareOp = fn->vkCmdSetDepthCompareOpEXT;
    fn->vkCmdSetDepthTestEnable = fn->vkCmdSetDepthTestEnableEXT;
    fn->vkCmdSetDepthWriteEnable = fn->vkCmdSetDepthWriteEnableEXT;
    fn->vkCmdSetPrimitiveTopology = fn->vkCmdSetPrimitiveTopologyEXT;
    fn->vkCmdSetStencilOp = fn->vkCmdSetStencilOpEXT;
    fn->vkCmdSetStencilTestEnable = fn->vkCmdSetStencilTestEnableEXT;
}
