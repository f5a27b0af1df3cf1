/* What flip9.h adds to a device for video players. */
#pragma once

#include "d3d9/device_state.h"

/* The device's QueryInterface: for the interfaces of flip9.h, and for its own. */
HRESULT video_query_device(struct device *device, REFIID iid, void **result);

/* ---- vulkan_device.c ---- */

extern const struct object_class vulkan_device_class;

/* Fills in the program's FLIP9_VULKAN_HANDLES. `render` may be NULL. */
HRESULT video_give_handles(const struct direct3d *direct3d, struct render *render, void *result);
