/* IDirect3DDevice9 and IDirect3DDevice9Ex: what the files of the API layer share. */
#pragma once

#include "base/hash_map.h"
#include "base/wait.h"
#include "d3d9/device/renderer.h"
#include "d3d9/device/state.h"
#include "d3d9/device/streams.h"
#include "d3d9/direct3d.h"
#include "d3d9/present/present.h"
#include "d3d9/resource/resource.h"

struct device {
    struct object object;

    /* These never change. */
    struct direct3d *direct3d;
    D3DDEVICE_CREATION_PARAMETERS creation;
    bool extended, multithreaded;

    /* These are under the lock. */
    struct renderer *renderer;     /* Never NULL. Only Reset replaces it. */
    struct render *render;         /* The renderer's. */
    struct state_block *recording; /* Set between BeginStateBlock and EndStateBlock. */
    struct surface *targets[MAX_RENDER_TARGETS], *depth_stencil;
    struct surface *automatic_depth_stencil;
    bool in_scene;
    bool fails_next_draw; /* See shader_object_send. */
    bool incomplete;      /* The renderer was replaced, and some children still lack their part of the new one. */
    INT gpu_priority;
    struct hash_map fvf_declarations; /* From the FVF. */
    struct stream_sources streams;
    struct device_resources resources;
    struct present_state present;
    struct device_state state;

    /* Any thread. Games load resources on a second thread without asking for the lock, so the list has its own. */
    struct recursive_mutex lock;
    struct mutex children_mutex;
    struct list children;
    struct list postponed_children; /* Dead, but perhaps still in use: see object_destroy. */
};

static inline struct device *device_from(IDirect3DDevice9Ex *iface)
{
    return (struct device *)iface;
}

/* The lock is recursive, and exists only with D3DCREATE_MULTITHREADED. */
static inline struct device *device_lock(struct device *device)
{
    if (UNLIKELY(device->multithreaded))
        recursive_mutex_lock(&device->lock);
    return device;
}

static inline void device_unlock(struct device *device)
{
    if (UNLIKELY(device->multithreaded))
        recursive_mutex_unlock(&device->lock);
}

static inline void device_unlock_at_scope_end(struct device *const *device)
{
    device_unlock(*device);
}

/* Declares `name`, and holds the lock until its block ends: `LOCKED_DEVICE(device, device_from(iface));` */
#define LOCKED_DEVICE(name, pointer) \
    struct device *const name __attribute__((cleanup(device_unlock_at_scope_end), unused)) = device_lock(pointer)

static inline bool device_has_software_processing(const struct device *device)
{
    return !(device->creation.BehaviorFlags & D3DCREATE_HARDWARE_VERTEXPROCESSING);
}

/* For the calls that read the bound textures or write to the bound targets. */
static inline void device_prepare_resources(struct device *device)
{
    if (UNLIKELY(device->resources.stale))
        resources_refresh(device);
}

/* `modes` is NULL but for a fullscreen CreateDeviceEx. `creation` names an adapter that exists. */
HRESULT device_create(struct direct3d *direct3d, const D3DDEVICE_CREATION_PARAMETERS *creation,
                      D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *modes, IDirect3DDevice9Ex **result);
