/* The steps of Reset that a device's creation and its end take too. Under the device's lock. */
#pragma once

#include "d3d9/device/device.h"

/* Replaces the automatic depth buffer by the one that the implicit chain's parameters ask for, if any. */
HRESULT device_create_automatic_depth_stencil(struct device *device);

/* Also ends the scene, and the recording of a state block. */
void device_unbind_everything(struct device *device);

/* A null device shows nothing, so Windows makes and resets it whatever its parameters say. Returns those to use:
 * `parameters`, or for a null device `substitute`. */
D3DPRESENT_PARAMETERS *device_usable_parameters(const struct device *device, D3DPRESENT_PARAMETERS *parameters,
                                                D3DPRESENT_PARAMETERS *substitute);

/* The arguments and the result of a call that changes windows, and so runs their procedures, which may throw. */
struct window_call {
    struct device *device;
    D3DPRESENT_PARAMETERS *parameters;
    const D3DDISPLAYMODEEX *mode;
    HRESULT result;
    const struct vk_guest *guest; /* For a new device. */
};
