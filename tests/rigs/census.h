/* The layer `census` tells what a GPU would be given, by any program. It prints lines of `census: ` and a JSON object
 * on standard error. tools/bench reads them. The variable CENSUS names what is counted:
 *
 *   presents  vkQueuePresentKHR alone, which costs a benchmark nothing
 *   frame     also the passes, barriers, copies and submits of the mean frame
 *   shaders   the driver's statistics of each pipeline that draws. With CENSUS_CODE=FOLDER, its code is saved too
 *
 * Counts are printed when the device is destroyed. */
#pragma once

#include "layer.h"

extern const struct layer_hook census_present_hooks[], census_frame_hooks[], census_shader_hooks[];

/* Creates a device whose pipelines can be asked for their statistics. */
VkResult census_create_device_with_statistics(PFN_vkCreateDevice create, VkPhysicalDevice gpu,
                                              const VkDeviceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                              VkDevice *device);
