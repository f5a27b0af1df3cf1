/* What flip9.h adds to a device for video players. */
#pragma once

#include "d3d9/device_state.h"

/* The device's QueryInterface: for the interfaces of flip9.h, and for its own. */
HRESULT video_query_device(struct device *device, REFIID iid, void **result);

/* Each of those interfaces is such a child of the device. */
struct device_interface {
    struct object object;
    __typeof__(video_query_device) *query_device;
};

static inline HRESULT WINAPI device_interface_QueryInterface(struct device_interface *child, REFIID iid, void **result)
{
    return child->query_device(child->object.device, iid, result);
}

/* ---- vulkan_device.c ---- */

extern const struct object_class vulkan_device_class;

/* Fills in the program's FLIP9_VULKAN_HANDLES. `render` may be NULL. */
HRESULT video_give_handles(const struct direct3d *direct3d, struct render *render, void *result);
