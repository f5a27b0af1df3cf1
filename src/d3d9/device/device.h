/* IDirect3DDevice9 and IDirect3DDevice9Ex: what the files of this folder share. */
#pragma once

#include "d3d9/device/state.h"
#include "d3d9/device/streams.h"
#include "d3d9/present/present.h"
#include "d3d9/resource/resource.h"

/* For the calls that read the bound textures or write to the bound targets. */
static inline void device_prepare_resources(struct device *device)
{
    if (UNLIKELY(device->resources.stale))
        resources_refresh(device);
}

/* `modes` is NULL but for a fullscreen CreateDeviceEx, and `guest` but for IFlip9Vulkan.
 * `creation` names an adapter that exists. */
HRESULT device_create(struct direct3d *direct3d, const D3DDEVICE_CREATION_PARAMETERS *creation,
                      D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *modes, const struct vk_guest *guest,
                      IDirect3DDevice9Ex **result);
