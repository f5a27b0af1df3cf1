/* VK_EXT_depth_bias_control, for headers that lack it. */
#pragma once

#include "vk/adapter.h"

#ifndef VK_EXT_depth_bias_control
#define VK_EXT_DEPTH_BIAS_CONTROL_EXTENSION_NAME "VK_EXT_depth_bias_control"
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT ((VkStructureType)1000283000)
#define VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT ((VkStructureType)1000283001)
#define VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT ((VkStructureType)1000283002)
#define VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT 1

typedef struct VkPhysicalDeviceDepthBiasControlFeaturesEXT {
    VkStructureType sType;
    void *pNext;
    VkBool32 depthBiasControl, leastRepresentableValueForceUnormRepresentation, floatRepresentation, depthBiasExact;
} VkPhysicalDeviceDepthBiasControlFeaturesEXT;

typedef struct VkDepthBiasInfoEXT {
    VkStructureType sType;
    const void *pNext;
    float depthBiasConstantFactor, depthBiasClamp, depthBiasSlopeFactor;
} VkDepthBiasInfoEXT;

typedef struct VkDepthBiasRepresentationInfoEXT {
    VkStructureType sType;
    const void *pNext;
    uint32_t depthBiasRepresentation;
    VkBool32 depthBiasExact;
} VkDepthBiasRepresentationInfoEXT;

typedef void(VKAPI_PTR *PFN_vkCmdSetDepthBias2EXT)(VkCommandBuffer commands, const VkDepthBiasInfoEXT *info);
#endif
