/* Scenes and the draw calls. */
#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

/* `count` primitives take count * each + extra vertices. */
static const struct {
    uint8_t each, extra;
} primitive_sizes[] = {
    [D3DPT_POINTLIST] = {1, 0},    [D3DPT_LINELIST] = {2, 0},      [D3DPT_LINESTRIP] = {1, 1},
    [D3DPT_TRIANGLELIST] = {3, 0}, [D3DPT_TRIANGLESTRIP] = {1, 2}, [D3DPT_TRIANGLEFAN] = {1, 2},
};

/* check_draw's answer for a call that succeeds and draws nothing. */
#define NOTHING_TO_DRAW S_FALSE

static uint32_t vertices_of(D3DPRIMITIVETYPE type, uint32_t count)
{
    return count * primitive_sizes[type].each + primitive_sizes[type].extra;
}

static __attribute__((cold)) HRESULT explain_no_draw(struct device *device, D3DPRIMITIVETYPE type, uint32_t count,
                                                     const char *method)
{
    if (type < D3DPT_POINTLIST || type > D3DPT_TRIANGLEFAN)
        return invalid_call_in(method, "there is no primitive type %u", type);
    if (count > MAX_PRIMITIVE_COUNT)
        return invalid_call_in(method, "%u primitives are more than MaxPrimitiveCount", count);
    if (!device->state.declaration)
        return invalid_call_in(method, "no vertex declaration or FVF is set");
    if (device->fails_next_draw) {
        device->fails_next_draw = false;
        return invalid_call_in(method, "the vertex shader needs software vertex processing");
    }
    return NOTHING_TO_DRAW;
}

/* D3D_OK if the draw is to go ahead, with every bound resource up to date. */
ALWAYS_INLINE HRESULT check_draw(struct device *device, D3DPRIMITIVETYPE type, uint32_t count, const char *method)
{
    if (UNLIKELY(type < D3DPT_POINTLIST || type > D3DPT_TRIANGLEFAN || !count || count > MAX_PRIMITIVE_COUNT ||
                 !device->state.declaration || device->fails_next_draw || device->incomplete))
        return explain_no_draw(device, type, count, method);
    device_prepare_resources(device);
    return D3D_OK;
}

static HRESULT draw_result(HRESULT check)
{
    return check == NOTHING_TO_DRAW ? D3D_OK : check;
}

static HRESULT draw_from_memory(struct device *device, struct stream_draw draw)
{
    return streams_draw_from_memory(device, draw) ? D3D_OK : out_of_memory("the vertices of a draw");
}

HRESULT WINAPI device_DrawPrimitive(IDirect3DDevice9Ex *iface, D3DPRIMITIVETYPE type, UINT first_vertex, UINT count)
{
    LOCKED_DEVICE(device, device_from(iface));
    HRESULT check = check_draw(device, type, count, __func__);

    if (check != D3D_OK)
        return draw_result(check);
    if (UNLIKELY(device->streams.in_memory))
        return draw_from_memory(device, (struct stream_draw){type, false, first_vertex, vertices_of(type, count)});
    render_draw(device->render, type, first_vertex, vertices_of(type, count));
    return D3D_OK;
}

/* The range of vertices is a hint, and often a wrong one. But if it is empty, Windows does not look at the count. */
HRESULT WINAPI device_DrawIndexedPrimitive(IDirect3DDevice9Ex *iface, D3DPRIMITIVETYPE type, INT base_vertex,
                                           UINT min_vertex, UINT vertex_count, UINT first_index, UINT count)
{
    LOCKED_DEVICE(device, device_from(iface));
    HRESULT check = check_draw(device, type, vertex_count ? count : 0, __func__);

    if (check != D3D_OK)
        return draw_result(check);
    if (UNLIKELY(!device->streams.slots[INDEX_SLOT].buffer))
        return refuse(D3D_OK, "ignored: no index buffer is set");
    if (UNLIKELY(device->streams.in_memory))
        return draw_from_memory(device,
                                (struct stream_draw){type, true, first_index, vertices_of(type, count), base_vertex});
    render_draw_indexed(device->render, type, base_vertex, first_index, vertices_of(type, count));
    return D3D_OK;
}

/* On Windows the application's memory takes the place of stream 0 and the index buffer, even if the draw then fails,
 * and no state block records that. */
ALWAYS_INLINE HRESULT draw_user(struct device *device, struct render_user_draw *draw, uint32_t count,
                                const char *method)
{
    static const struct stream nothing;

    if (UNLIKELY(!draw->vertices || !draw->stride || draw->stride > MAX_STREAM_STRIDE))
        return invalid_call_in(method, "the vertices are NULL, or their stride of %u is 0 or too large", draw->stride);

    HRESULT check = check_draw(device, draw->type, count, method);

    if (draw->indices)
        field_apply(device, FIELD_INDICES, 0, 1, &nothing);
    field_apply(device, FIELD_STREAMS, 0, 1, &(struct stream){.stride = FAILED(check) ? draw->stride : 0});
    if (UNLIKELY(device->streams.lingering))
        streams_end_lingering(device, 1u | (draw->indices ? 1u << INDEX_SLOT : 0));
    if (check != D3D_OK)
        return draw_result(check);
    *(draw->indices ? &draw->index_count : &draw->vertex_count) = vertices_of(draw->type, count);
    if (UNLIKELY(((uint64_t)draw->first_vertex + draw->vertex_count) * draw->stride > INT32_MAX))
        return invalid_call_in(method, "the vertices take more than 2 GB");
    if (draw->vertex_count && !render_draw_user(device->render, draw))
        return out_of_memory("the vertices of a draw");
    return D3D_OK;
}

HRESULT WINAPI device_DrawPrimitiveUP(IDirect3DDevice9Ex *iface, D3DPRIMITIVETYPE type, UINT count,
                                      const void *vertices, UINT stride)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct render_user_draw draw = {.type = type, .vertices = vertices, .stride = stride};

    return draw_user(device, &draw, count, __func__);
}

HRESULT WINAPI device_DrawIndexedPrimitiveUP(IDirect3DDevice9Ex *iface, D3DPRIMITIVETYPE type, UINT min_vertex,
                                             UINT vertex_count, UINT count, const void *indices, D3DFORMAT index_format,
                                             const void *vertices, UINT stride)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct render_user_draw draw = {
        .type = type,
        .vertices = vertices,
        .stride = stride,
        .first_vertex = min_vertex,
        .vertex_count = vertex_count,
        .indices = indices,
        .wide_indices = index_format == D3DFMT_INDEX32,
    };

    if (UNLIKELY(!indices || (index_format != D3DFMT_INDEX16 && index_format != D3DFMT_INDEX32)))
        return invalid_call("the indices are NULL, or their format %u is not one of indices", index_format);
    return draw_user(device, &draw, count, __func__);
}

HRESULT WINAPI device_BeginScene(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (device->in_scene)
        return invalid_call("a scene has begun already");
    device->in_scene = true;
    return D3D_OK;
}

HRESULT WINAPI device_EndScene(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!device->in_scene)
        return invalid_call("no scene has begun");
    device->in_scene = false;
    streams_end_lingering(device, UINT32_MAX);
    resources_publish(device);
    return D3D_OK;
}

/* Like today's drivers on Windows, the caps offer no patches. */

HRESULT WINAPI device_DrawRectPatch(IDirect3DDevice9Ex *iface, UINT handle, const float *segments,
                                    const D3DRECTPATCH_INFO *info)
{
    return invalid_call("patches are not offered");
}

HRESULT WINAPI device_DrawTriPatch(IDirect3DDevice9Ex *iface, UINT handle, const float *segments,
                                   const D3DTRIPATCH_INFO *info)
{
    return invalid_call("patches are not offered");
}

HRESULT WINAPI device_DeletePatch(IDirect3DDevice9Ex *iface, UINT handle)
{
    return invalid_call("there is no patch %u", handle);
}
