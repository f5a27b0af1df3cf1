/* IDirect3DVertexBuffer9 and IDirect3DIndexBuffer9. The renderer keeps their memory, unless draws read them in
 * place. */
#include "d3d9/resource/internal.h"

#include "base/settings/settings.h"

#include <stdlib.h>

enum {
    MAX_BUFFER_BYTES = 1 << 30,
    LOCK_MARGIN_BYTES = 16 << 10,
    OVERRUN_BYTES = 64, /* Some programs write a little past the end. */
};

/* On Windows the CPU reads such a buffer during each draw, so no lock flag means anything, and its memory never moves.
 */
static bool is_read_at_draw(const struct buffer *buffer)
{
    const DWORD behavior = buffer->object.device->creation.BehaviorFlags;

    return buffer->pool == D3DPOOL_SYSTEMMEM || behavior & D3DCREATE_SOFTWARE_VERTEXPROCESSING ||
           (behavior & D3DCREATE_MIXED_VERTEXPROCESSING && buffer->usage & D3DUSAGE_SOFTWAREPROCESSING);
}

/* The runtime keeps the managed pool, and heeds READONLY. The driver keeps the default pool, and heeds the others. */
static DWORD meaningful_lock_flags(const struct buffer *buffer)
{
    if (buffer->pool == D3DPOOL_MANAGED)
        return D3DLOCK_READONLY;
    return D3DLOCK_NOOVERWRITE | (buffer->usage & D3DUSAGE_DYNAMIC ? D3DLOCK_DISCARD : 0);
}

static enum render_buffer_use gpu_use(const struct buffer *buffer)
{
    if (!(buffer->usage & D3DUSAGE_DYNAMIC))
        return BUFFER_STATIC;
    return buffer->usage & D3DUSAGE_WRITEONLY && !settings_get()->readable_buffers ? BUFFER_DYNAMIC
                                                                                   : BUFFER_DYNAMIC_READABLE;
}

static bool make_gpu_buffer(struct buffer *buffer)
{
    struct device *device = buffer->object.device;
    struct residency_attempt attempt = {PLACE_WITHIN_BUDGET, buffer->size, buffer->pool};

    do {
        buffer->gpu = render_buffer_create(device->render, buffer->size, buffer->use, attempt.placement);
    } while (!buffer->gpu && residency_try_again(device, &attempt));
    return buffer->gpu != NULL;
}

uint8_t *buffer_map(struct buffer *buffer, uint32_t offset, uint32_t size, DWORD flags)
{
    if (UNLIKELY(!buffer->gpu))
        return buffer->memory.data;
    return render_buffer_lock(buffer->object.device->render, buffer->gpu, offset, size, flags);
}

void buffer_unmap(struct buffer *buffer)
{
    if (LIKELY(buffer->gpu))
        render_buffer_unlock(buffer->object.device->render, buffer->gpu);
}

/* ---- Methods ---- */

static DWORD WINAPI buffer_SetPriority(struct buffer *buffer, DWORD priority)
{
    LOCKED_DEVICE(device, buffer->object.device);

    return resource_set_priority(device, buffer->pool, &buffer->priority, priority);
}

static DWORD WINAPI buffer_GetPriority(struct buffer *buffer)
{
    return buffer->priority;
}

/* Buffers are never evicted, so there is nothing to load. */
static void WINAPI buffer_PreLoad(struct buffer *buffer)
{
}

static D3DRESOURCETYPE WINAPI buffer_GetType(struct buffer *buffer)
{
    return buffer->format == D3DFMT_VERTEXDATA ? D3DRTYPE_VERTEXBUFFER : D3DRTYPE_INDEXBUFFER;
}

/* Outside the managed pool Windows hands out the memory itself, so a game that writes a little more than it locked
 * gets away with it. The renderer may have a copy, and sends only the range. */
static void *lock_range(struct buffer *buffer, uint32_t offset, uint32_t size, DWORD flags)
{
    const uint32_t margin = flags && buffer->lock_margin != MAX_BUFFER_BYTES ? 0 : buffer->lock_margin;
    const uint32_t start = offset - MIN(offset, margin);
    const uint32_t end = size ? (uint32_t)MIN((uint64_t)offset + size + margin, buffer->size) : buffer->size;

    return buffer_map(buffer, start, end - start, flags);
}

/* Games pass ranges that leave the buffer, and flags that make no sense, and Windows XP took both. */
static HRESULT WINAPI buffer_Lock(struct buffer *buffer, UINT offset, UINT size, void **result, DWORD flags)
{
    LOCKED_DEVICE(device, buffer->object.device);

    if (UNLIKELY(!result))
        return invalid_call("the result is NULL");
    *result = NULL;
    if (UNLIKELY(offset > buffer->size))
        return invalid_call("offset %u is past the buffer's %u bytes", offset, buffer->size);

    flags &= buffer->lock_flags;
    if (flags & D3DLOCK_NOOVERWRITE || buffer->locks)
        flags &= ~D3DLOCK_DISCARD;

    uint8_t *data = lock_range(buffer, offset, size, flags);

    if (UNLIKELY(!data))
        return out_of_memory("the locked buffer");
    buffer->locks++;
    *result = data + offset;
    return D3D_OK;
}

static HRESULT WINAPI buffer_Unlock(struct buffer *buffer)
{
    LOCKED_DEVICE(device, buffer->object.device);

    if (buffer->locks) {
        buffer->locks--;
        buffer_unmap(buffer);
    }
    return D3D_OK;
}

static HRESULT WINAPI vertex_buffer_GetDesc(struct buffer *buffer, D3DVERTEXBUFFER_DESC *desc)
{
    if (!desc)
        return invalid_call("the result is NULL");
    *desc = (D3DVERTEXBUFFER_DESC){buffer->format, D3DRTYPE_VERTEXBUFFER, buffer->usage,
                                   buffer->pool,   buffer->size,          buffer->fvf};
    return D3D_OK;
}

static HRESULT WINAPI index_buffer_GetDesc(struct buffer *buffer, D3DINDEXBUFFER_DESC *desc)
{
    if (!desc)
        return invalid_call("the result is NULL");
    *desc = (D3DINDEXBUFFER_DESC){buffer->format, D3DRTYPE_INDEXBUFFER, buffer->usage, buffer->pool, buffer->size};
    return D3D_OK;
}

#define BUFFER_METHODS                                                                                     \
    OBJECT_CHILD_METHODS, OBJECT_PRIVATE_DATA_METHODS,                                                     \
        .SetPriority = (void *)buffer_SetPriority, .GetPriority = (void *)buffer_GetPriority,              \
        .PreLoad = (void *)buffer_PreLoad, .GetType = (void *)buffer_GetType, .Lock = (void *)buffer_Lock, \
        .Unlock = (void *)buffer_Unlock

static IDirect3DVertexBuffer9Vtbl vertex_buffer_vtable = {BUFFER_METHODS, .GetDesc = (void *)vertex_buffer_GetDesc};
static IDirect3DIndexBuffer9Vtbl index_buffer_vtable = {BUFFER_METHODS, .GetDesc = (void *)index_buffer_GetDesc};

/* ---- Life ---- */

static void destroy_gpu_buffer(struct buffer *buffer)
{
    if (buffer->gpu)
        render_buffer_destroy(buffer->object.device->render, buffer->gpu);
    buffer->gpu = NULL;
    buffer->locks = 0;
}

static void buffer_destroy(struct object *object)
{
    struct buffer *buffer = (struct buffer *)object;

    destroy_gpu_buffer(buffer);
    if (buffer->pool == D3DPOOL_DEFAULT)
        object->device->resources.default_pool_bytes -= buffer->size;
    backing_free(&buffer->memory);
    free(buffer->saved);
}

static void save_contents(struct buffer *buffer)
{
    struct render *render = buffer->object.device->render;
    const void *data = render_buffer_lock(render, buffer->gpu, 0, buffer->size, D3DLOCK_READONLY);

    if (data) {
        buffer->saved = malloc(buffer->size);
        if (buffer->saved)
            memcpy(buffer->saved, data, buffer->size);
        render_buffer_unlock(render, buffer->gpu);
    }
    if (!buffer->saved)
        log_error("no memory to keep a buffer's %u bytes while the device is replaced", buffer->size);
}

static void buffer_drop(struct object *object)
{
    struct buffer *buffer = (struct buffer *)object;

    if (buffer->gpu && !buffer->saved && buffer->pool != D3DPOOL_DEFAULT)
        save_contents(buffer);
    destroy_gpu_buffer(buffer);
}

static bool buffer_restore(struct object *object)
{
    struct buffer *buffer = (struct buffer *)object;
    struct render *render = object->device->render;

    if (!buffer->gpu && !buffer->memory.data && !make_gpu_buffer(buffer))
        return false;
    if (!buffer->saved)
        return true;

    void *data = render_buffer_lock(render, buffer->gpu, 0, buffer->size, 0);

    if (!data)
        return false;
    memcpy(data, buffer->saved, buffer->size);
    render_buffer_unlock(render, buffer->gpu);
    free(buffer->saved);
    buffer->saved = NULL;
    return true;
}

static const struct object_class vertex_buffer_class = {
    .name = "vertex buffer",
    .vtable = &vertex_buffer_vtable,
    .interfaces = {&IID_IDirect3DVertexBuffer9, &IID_IDirect3DResource9},
    .destroy = buffer_destroy,
    .drop = buffer_drop,
    .restore = buffer_restore,
};

static const struct object_class index_buffer_class = {
    .name = "index buffer",
    .vtable = &index_buffer_vtable,
    .interfaces = {&IID_IDirect3DIndexBuffer9, &IID_IDirect3DResource9},
    .destroy = buffer_destroy,
    .drop = buffer_drop,
    .restore = buffer_restore,
};

static HRESULT check_buffer(const struct device *device, const struct buffer *wanted, const HANDLE *shared)
{
    const HRESULT result = resource_check_pool(device, wanted->pool, wanted->usage, shared);

    if (FAILED(result))
        return result;
    if (shared)
        return not_available("buffers can be neither shared nor in the application's memory");
    if (wanted->pool == D3DPOOL_SCRATCH)
        return invalid_call("a buffer cannot be in D3DPOOL_SCRATCH");
    if (wanted->usage & (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL | D3DUSAGE_AUTOGENMIPMAP))
        return invalid_call("usage %#lx is for textures", wanted->usage);
    if (wanted->size == 0)
        return invalid_call("the size is 0");
    if (wanted->size > MAX_BUFFER_BYTES)
        return wanted->pool == D3DPOOL_DEFAULT ? out_of_video_memory("a buffer of over 1 GB")
                                               : out_of_memory("a buffer of over 1 GB");
    return D3D_OK;
}

static HRESULT allocate(struct buffer *buffer)
{
    buffer->lock_flags = meaningful_lock_flags(buffer);
    buffer->use = gpu_use(buffer);
    if (settings_get()->whole_buffer_uploads)
        buffer->lock_margin = MAX_BUFFER_BYTES;
    else if (buffer->pool != D3DPOOL_MANAGED)
        buffer->lock_margin = LOCK_MARGIN_BYTES;

    if (buffer->pool == D3DPOOL_DEFAULT) {
        const HRESULT charged = residency_charge(buffer->object.device, buffer->size);

        if (FAILED(charged))
            return charged;
        buffer->object.blocks_reset = true;
    }
    if (is_read_at_draw(buffer) ? backing_allocate(&buffer->memory, buffer->size + OVERRUN_BYTES, false)
                                : make_gpu_buffer(buffer))
        return D3D_OK;
    return buffer->pool == D3DPOOL_DEFAULT ? out_of_video_memory("a buffer") : out_of_memory("a buffer");
}

struct buffer *buffer_create_implicit(struct device *device, uint32_t size)
{
    struct buffer *buffer = object_create(device, &vertex_buffer_class, sizeof(*buffer));

    if (!buffer)
        return NULL;
    buffer->size = size;
    buffer->pool = D3DPOOL_DEFAULT;
    buffer->use = BUFFER_DYNAMIC;
    device->resources.default_pool_bytes += size;
    if (make_gpu_buffer(buffer))
        return buffer;
    object_let_go(buffer);
    return NULL;
}

/* Of `wanted` it takes the size, format, pool, usage and FVF. */
static HRESULT create(IDirect3DDevice9Ex *iface, const struct object_class *class, const struct buffer *wanted,
                      void **result, const HANDLE *shared)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!result)
        return invalid_call("the result is NULL");
    *result = NULL;

    HRESULT status = check_buffer(device, wanted, shared);

    if (FAILED(status))
        return status;

    struct buffer *buffer = object_create(device, class, sizeof(*buffer));

    if (!buffer)
        return out_of_memory("a buffer");
    buffer->size = wanted->size;
    buffer->format = wanted->format;
    buffer->pool = wanted->pool;
    buffer->usage = wanted->usage;
    buffer->fvf = wanted->fvf;
    status = allocate(buffer);
    if (FAILED(status)) {
        object_let_go(buffer);
        return status;
    }
    *result = object_publish(&buffer->object);
    return D3D_OK;
}

HRESULT WINAPI device_CreateVertexBuffer(IDirect3DDevice9Ex *iface, UINT size, DWORD usage, DWORD fvf, D3DPOOL pool,
                                         IDirect3DVertexBuffer9 **result, HANDLE *shared)
{
    const struct buffer wanted = {.size = size, .format = D3DFMT_VERTEXDATA, .pool = pool, .usage = usage, .fvf = fvf};

    return create(iface, &vertex_buffer_class, &wanted, (void **)result, shared);
}

HRESULT WINAPI device_CreateIndexBuffer(IDirect3DDevice9Ex *iface, UINT size, DWORD usage, D3DFORMAT format,
                                        D3DPOOL pool, IDirect3DIndexBuffer9 **result, HANDLE *shared)
{
    const struct buffer wanted = {.size = size, .format = format, .pool = pool, .usage = usage};

    if (!shared && format != D3DFMT_INDEX16 && format != D3DFMT_INDEX32) {
        if (result)
            *result = NULL;
        return invalid_call("format %#x is not one of indices", format);
    }
    return create(iface, &index_buffer_class, &wanted, (void **)result, shared);
}
