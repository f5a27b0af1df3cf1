/* IDirect3D9 and IDirect3D9Ex. An adapter is a monitor, and every adapter draws on the same GPU. */
#pragma once

#include "d3d9/object.h"
#include "render/adapter.h"

enum vendor {
    VENDOR_AMD = 0x1002,
    VENDOR_NVIDIA = 0x10de,
    VENDOR_INTEL = 0x8086,
};

/* Limits that the caps state and the device enforces. */
enum {
    MAX_PRIMITIVE_COUNT = 0x555555,
    MAX_STREAM_STRIDE = 2048, /* The least that Vulkan guarantees. */
};

/* It never changes, so any thread may read it. */
struct direct3d {
    struct object object;
    struct object vulkan; /* IFlip9Vulkan. */
    bool extended;        /* Made by Direct3DCreate9Ex. */
    struct render_adapters gpus;
    const struct render_adapter *gpu; /* The chosen one. */
    uint32_t vendor_id, device_id;    /* What the application is told. */
};

static inline struct direct3d *direct3d_from(IDirect3D9Ex *iface)
{
    return (struct direct3d *)iface;
}

HRESULT direct3d_create(bool extended, IDirect3D9Ex **result);

/* `adapter` exists. */
void direct3d_get_caps(const struct direct3d *direct3d, UINT adapter, D3DDEVTYPE type, D3DCAPS9 *caps);

/* Fills in vendor_id and device_id, once the GPU is chosen. */
void direct3d_choose_identity(struct direct3d *direct3d);

HRESULT WINAPI direct3d_GetAdapterIdentifier(IDirect3D9Ex *iface, UINT adapter, DWORD flags,
                                             D3DADAPTER_IDENTIFIER9 *identifier);
HRESULT WINAPI direct3d_GetAdapterLUID(IDirect3D9Ex *iface, UINT adapter, LUID *luid);
