/* IDirect3DQuery9. */
#include "base/clock.h"
#include "d3d9/device/device.h"
#include "d3d9/device/methods.h"

struct query_kind {
    uint32_t data_size; /* 0 for a type that is not offered. */
    bool has_begin;     /* It measures a span, which D3DISSUE_BEGIN opens. */
    bool needs_timestamps;
    enum render_query_type render_type; /* A query with a constant answer is an event underneath. */
    uint64_t constant;
};

static const struct query_kind kinds[] = {
    [D3DQUERYTYPE_VCACHE] = {sizeof(D3DDEVINFO_VCACHE), .render_type = QUERY_EVENT},
    [D3DQUERYTYPE_EVENT] = {sizeof(BOOL), .render_type = QUERY_EVENT, .constant = TRUE},
    [D3DQUERYTYPE_OCCLUSION] = {sizeof(DWORD), .has_begin = true, .render_type = QUERY_OCCLUSION},
    [D3DQUERYTYPE_TIMESTAMP] = {sizeof(UINT64), .needs_timestamps = true, .render_type = QUERY_TIMESTAMP},
    [D3DQUERYTYPE_TIMESTAMPDISJOINT] = {sizeof(BOOL), .has_begin = true, .needs_timestamps = true,
                                        .render_type = QUERY_EVENT, .constant = FALSE},
    [D3DQUERYTYPE_TIMESTAMPFREQ] = {sizeof(UINT64), .needs_timestamps = true, .render_type = QUERY_EVENT,
                                    .constant = NS_PER_SECOND},
};

/* Only NVIDIA's drivers answer D3DQUERYTYPE_VCACHE, and always with this. */
static const D3DDEVINFO_VCACHE vertex_cache = {MAKEFOURCC('C', 'A', 'C', 'H'), 1, 16, 7};

/* Windows answers a query that was never issued with bytes of this value. */
#define NEVER_ISSUED_BYTE 0xdd

enum query_phase {
    PHASE_NEW,
    PHASE_OPEN,
    PHASE_ISSUED,
    PHASE_ANSWERED,
};

struct query {
    struct object object;
    struct render_query *render;
    D3DQUERYTYPE type;
    enum query_phase phase;
    uint64_t answer;
};

static D3DQUERYTYPE WINAPI query_GetType(IDirect3DQuery9 *iface)
{
    return ((struct query *)iface)->type;
}

static DWORD WINAPI query_GetDataSize(IDirect3DQuery9 *iface)
{
    return kinds[((struct query *)iface)->type].data_size;
}

static HRESULT WINAPI query_Issue(IDirect3DQuery9 *iface, DWORD flags)
{
    struct query *query = (struct query *)iface;
    LOCKED_DEVICE(device, query->object.device);

    if (!query->render)
        return D3D_OK;
    if ((flags & D3DISSUE_BEGIN) && kinds[query->type].has_begin) {
        if (query->type == D3DQUERYTYPE_OCCLUSION)
            render_query_begin(device->render, query->render);
        query->phase = PHASE_OPEN;
    }
    if (flags & D3DISSUE_END) {
        if (query->type == D3DQUERYTYPE_EVENT)
            resources_publish(device);
        render_query_end(device->render, query->render);
        query->phase = PHASE_ISSUED;
    }
    return D3D_OK;
}

static void poll(struct query *query, bool flush)
{
    const struct query_kind *kind = &kinds[query->type];
    uint64_t result = 0;

    if (!render_query_poll(query->object.device->render, query->render, flush, &result))
        return;
    if (kind->render_type == QUERY_EVENT)
        result = kind->constant;
    query->answer = kind->render_type == QUERY_OCCLUSION ? MIN(result, UINT32_MAX) : result;
    query->phase = PHASE_ANSWERED;
}

static void write_answer(const struct query *query, void *data, DWORD size)
{
    DWORD own_size = kinds[query->type].data_size;

    if (query->type == D3DQUERYTYPE_VCACHE)
        memcpy(data, &vertex_cache, MIN(size, own_size));
    else if (query->phase == PHASE_NEW)
        memset(data, NEVER_ISSUED_BYTE, MIN(size, own_size));
    else /* Programs ask for a 64-bit count of samples, and get one. */
        memcpy(data, &query->answer, MIN(size, query->type == D3DQUERYTYPE_OCCLUSION ? sizeof(UINT64) : own_size));
}

static HRESULT WINAPI query_GetData(IDirect3DQuery9 *iface, void *data, DWORD size, DWORD flags)
{
    struct query *query = (struct query *)iface;
    LOCKED_DEVICE(device, query->object.device);

    if (!data && size)
        return invalid_call("the size is %lu, and the data NULL", size);

    /* This error is what ends a program's polling loop. */
    if ((flags & D3DGETDATA_FLUSH) && render_is_lost(device->render))
        return device->extended ? D3DERR_DEVICEHUNG : D3DERR_DEVICELOST;
    if (query->phase == PHASE_ISSUED)
        poll(query, flags & D3DGETDATA_FLUSH);
    if (query->phase == PHASE_OPEN || query->phase == PHASE_ISSUED)
        return S_FALSE;
    if (size)
        write_answer(query, data, size);
    return S_OK;
}

static void drop(struct object *object)
{
    struct query *query = (struct query *)object;

    if (query->render)
        render_query_destroy(object->device->render, query->render);
    query->render = NULL;
    query->phase = PHASE_NEW;
}

static bool restore(struct object *object)
{
    struct query *query = (struct query *)object;

    if (!query->render)
        query->render = render_query_create(object->device->render, kinds[query->type].render_type);
    return query->render;
}

static IDirect3DQuery9Vtbl vtable = {
    OBJECT_CHILD_METHODS, .GetType = query_GetType, .GetDataSize = query_GetDataSize,
    .Issue = query_Issue, .GetData = query_GetData,
};

static const struct object_class class = {
    .name = "query",
    .vtable = &vtable,
    .interfaces = {&IID_IDirect3DQuery9},
    .destroy = drop,
    .drop = drop,
    .restore = restore,
};

static bool is_offered(const struct direct3d *direct3d, uint32_t type)
{
    if (type >= ARRAY_COUNT(kinds) || !kinds[type].data_size)
        return false;
    if (type == D3DQUERYTYPE_VCACHE)
        return direct3d->vendor_id == VENDOR_NVIDIA;
    return !kinds[type].needs_timestamps || direct3d->gpu->has_timestamps;
}

/* With a NULL result, this only asks whether the type is offered. */
HRESULT WINAPI device_CreateQuery(IDirect3DDevice9Ex *iface, D3DQUERYTYPE type, IDirect3DQuery9 **result)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!is_offered(device->direct3d, type))
        return refuse_quietly(D3DERR_NOTAVAILABLE, "query type %u is not offered", type);
    if (!result)
        return D3D_OK;

    struct query *query = object_create(device, &class, sizeof(*query));

    *result = NULL;
    if (!query)
        return out_of_memory("a query");
    query->type = type;
    if (!restore(&query->object)) {
        object_let_go(query);
        return out_of_memory("a query");
    }
    *result = object_publish(&query->object);
    return D3D_OK;
}
