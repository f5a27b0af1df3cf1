/* A device's state, and its lock. It lies below the objects that use it: it points to them, and calls none of them.
 * All of it is zeroed at first. */
#pragma once

#include "base/hash_map.h"
#include "base/wait.h"
#include "d3d9/direct3d.h"
#include "d3d9/renderer.h"
#include "render/render.h"

struct buffer;
struct declaration;
struct focus;
struct image;
struct palette;
struct shader_object;
struct state_block;
struct surface;
struct swap_chain;
struct texture;

/* ---- What the application has set. device/field.h is how it changes. ---- */

struct stream {
    struct buffer *buffer;
    uint32_t offset, stride;
};

struct light {
    uint32_t index; /* The application's number for it, which may be anything. */
    bool enabled;
    uint8_t slot; /* In shader_state.lights, or LIGHT_NO_SLOT. */
    D3DLIGHT9 parameters;
};

enum {
    LIGHT_NO_SLOT = MAX_ACTIVE_LIGHTS,
};

/* Every light that was ever set or enabled, sorted by index. */
struct lights {
    struct light *items;
    uint32_t count, capacity;
    uint32_t waiting; /* Enabled lights for which no slot was free. */
};

/* It has a hold on each object. */
struct device_state {
    struct texture *textures[MAX_SAMPLERS];
    struct stream streams[MAX_STREAMS];
    struct buffer *indices;
    struct declaration *declaration;
    struct shader_object *shaders[SHADER_STAGE_COUNT];
    uint32_t frequencies[MAX_STREAMS];
    uint32_t sampler_states[MAX_SAMPLERS][MAX_SAMPLER_STATES];
    RECT scissor;
    float patch_segments;
    D3DCLIPSTATUS9 clip_status;
    struct lights lights;
    struct shader_state values; /* Its shaders, layout and texture traits are filled in only by ProcessVertices. */
};

/* The index for one of Direct3D's sampler numbers; MAX_SAMPLERS for one that names none. */
static inline uint32_t sampler_from_number(uint32_t number)
{
    if (LIKELY(number < MAX_PIXEL_SAMPLERS))
        return number;
    return MAX_PIXEL_SAMPLERS + MIN(number - D3DVERTEXTEXTURESAMPLER0, (uint32_t)MAX_VERTEX_SAMPLERS);
}

enum {
    INDEX_SLOT = MAX_STREAMS, /* The index buffer is kept like one more stream. */
};

/* What draws really read: see device/streams.h. */
struct stream_sources {
    struct stream slots[MAX_STREAMS + 1];
    uint32_t lingering; /* A bit for each slot, which then has a hold on its buffer. */
    uint32_t in_memory; /* A bit for each slot whose buffer is read during the draw. */

    struct buffer *ring; /* Where those are copied to. NULL until it is needed. */
    uint32_t ring_used;
};

/* ---- Resources ---- */

/* What the resources of a device share. */
struct device_resources {
    bool stale;                /* resources_refresh has work to do. */
    uint32_t clock;            /* Counts the bindings of textures, so that the one least recently used is evicted. */
    uint32_t frame_clocks[2];  /* The clock when the last frame and this one began. */
    bool has_no_idle_textures; /* Until the frame ends: every resident texture was used since then. */
    atomic_ullong default_pool_bytes;
    uint32_t resident_textures; /* Managed ones that are in video memory. */
    struct image *unpublished;  /* A chain of the shared images that were drawn to. */

    /* See resource/forced_samples.h. */
    bool targets_changed; /* Since the last draw. */
    uint32_t twin_samples;

    struct hash_map palettes; /* From their numbers. */
    const struct palette *palette;
    uint32_t palette_versions;
    uint32_t kernel_width, kernel_height; /* 0 stands for 1. */
};

/* ---- Swap chains and the screen ---- */

enum {
    PRESENT_MAX_CANVASES = 8,
};

/* What flip9 has put on a window, for the presents that cover only a part of it. */
struct canvas {
    HWND window;
    struct surface *surface;
};

/* As the application gave it. */
struct cursor_picture {
    uint32_t *pixels;
    SIZE size;
    POINT hot_spot;
};

struct cursor {
    struct cursor_picture picture;
    HCURSOR handle;
    bool visible;
};

struct present_state {
    struct swap_chain *implicit;
    struct list chains;  /* The implicit one, and every other that lives. */
    struct focus *focus; /* While fullscreen. */
    bool needs_reset;    /* A plain device's last Reset failed. */
    UINT frame_latency;  /* 0 until the application sets it. */
    struct cursor cursor;
    struct canvas canvases[PRESENT_MAX_CANVASES]; /* The one last used is first. */
};

/* ---- The device ---- */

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
