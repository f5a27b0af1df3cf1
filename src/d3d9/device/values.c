/* The setters and getters of state that is a plain value. */
#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

/* Setting D3DRS_POINTSIZE to this is a command, "RESZ": resolve the depth buffer into texture 0. */
#define RESOLVE_DEPTH_CODE 0x7fa05000

/* Windows' runtime checks none of these numbers, and programs do pass its limits. */
#define ignore(...) refuse_quietly(D3D_OK, "ignored: " __VA_ARGS__)

/* An index that no field has. */
#define NOWHERE UINT32_MAX

ALWAYS_INLINE HRESULT set_values(IDirect3DDevice9Ex *iface, enum field field, uint32_t first, uint32_t count,
                                 const void *values, const char *method)
{
    LOCKED_DEVICE(device, device_from(iface));
    uint32_t limit = field_count(device, field);

    if (UNLIKELY(first > limit || count > limit - first))
        return invalid_call_in(method, "%u values from %u on pass the limit of %u", count, first, limit);
    if (UNLIKELY(!count))
        return D3D_OK;
    if (UNLIKELY(!values))
        return invalid_call_in(method, "the value is NULL");
    return field_set(device, field, first, count, values);
}

ALWAYS_INLINE HRESULT get_values(IDirect3DDevice9Ex *iface, enum field field, uint32_t first, uint32_t count,
                                 void *values, const char *method)
{
    LOCKED_DEVICE(device, device_from(iface));
    uint32_t limit = field_count(device, field);

    if (first > limit || count > limit - first)
        return invalid_call_in(method, "%u values from %u on pass the limit of %u", count, first, limit);
    if (!values)
        return invalid_call_in(method, "no place for the result");
    memcpy(values, field_element(device, field, first), (size_t)count * field_layouts[field].element_size);
    return D3D_OK;
}

/* ---- Render, texture stage and sampler states ---- */

static HRESULT resolve_depth(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));
    DWORD code = RESOLVE_DEPTH_CODE;

    if (device->recording)
        return state_block_record(device, FIELD_RENDER_STATES, D3DRS_POINTSIZE, 1, &code);
    device_prepare_resources(device);
    device->state.values.render_states[D3DRS_POINTSIZE] = code;
    field_send(device, FIELD_RENDER_STATES, D3DRS_POINTSIZE, 1);
    return D3D_OK;
}

HRESULT WINAPI device_SetRenderState(IDirect3DDevice9Ex *iface, D3DRENDERSTATETYPE state, DWORD value)
{
    if (UNLIKELY((uint32_t)state >= MAX_RENDER_STATES))
        return ignore("there is no render state %u", state);
    if (UNLIKELY(value == RESOLVE_DEPTH_CODE) && state == D3DRS_POINTSIZE)
        return resolve_depth(iface);
    return set_values(iface, FIELD_RENDER_STATES, state, 1, &value, __func__);
}

HRESULT WINAPI device_GetRenderState(IDirect3DDevice9Ex *iface, D3DRENDERSTATETYPE state, DWORD *value)
{
    if ((uint32_t)state >= MAX_RENDER_STATES)
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no render state %u", state);
    return get_values(iface, FIELD_RENDER_STATES, state, 1, value, __func__);
}

/* A state that the setter would ignore reads as 0. */
ALWAYS_INLINE HRESULT get_word(IDirect3DDevice9Ex *iface, enum field field, uint32_t index, DWORD *value,
                               const char *method)
{
    if (index != NOWHERE || !value)
        return get_values(iface, field, index, 1, value, method);
    *value = 0;
    return D3D_OK;
}

/* On Windows a number past the last stage or the last state names the last. */
static uint32_t stage_state_index(uint32_t stage, uint32_t state)
{
    return MIN(stage, MAX_TEXTURE_STAGES - 1u) * MAX_STAGE_STATES + MIN(state, (uint32_t)D3DTSS_CONSTANT);
}

HRESULT WINAPI device_SetTextureStageState(IDirect3DDevice9Ex *iface, DWORD stage, D3DTEXTURESTAGESTATETYPE state,
                                           DWORD value)
{
    return set_values(iface, FIELD_STAGE_STATES, stage_state_index(stage, state), 1, &value, __func__);
}

HRESULT WINAPI device_GetTextureStageState(IDirect3DDevice9Ex *iface, DWORD stage, D3DTEXTURESTAGESTATETYPE state,
                                           DWORD *value)
{
    return get_values(iface, FIELD_STAGE_STATES, stage_state_index(stage, state), 1, value, __func__);
}

static uint32_t sampler_state_index(uint32_t number, uint32_t state)
{
    uint32_t sampler = sampler_from_number(number);

    return sampler < MAX_SAMPLERS && state < MAX_SAMPLER_STATES ? sampler * MAX_SAMPLER_STATES + state : NOWHERE;
}

HRESULT WINAPI device_SetSamplerState(IDirect3DDevice9Ex *iface, DWORD sampler, D3DSAMPLERSTATETYPE state, DWORD value)
{
    uint32_t index = sampler_state_index(sampler, state);

    if (UNLIKELY(index == NOWHERE))
        return ignore("there is no state %u of sampler %lu", state, sampler);
    return set_values(iface, FIELD_SAMPLER_STATES, index, 1, &value, __func__);
}

HRESULT WINAPI device_GetSamplerState(IDirect3DDevice9Ex *iface, DWORD sampler, D3DSAMPLERSTATETYPE state, DWORD *value)
{
    return get_word(iface, FIELD_SAMPLER_STATES, sampler_state_index(sampler, state), value, __func__);
}

/* ---- Transforms ---- */

static uint32_t transform_index(uint32_t state)
{
    if (state - D3DTS_WORLD < MAX_WORLD_MATRICES)
        return TRANSFORM_WORLD + (state - D3DTS_WORLD);
    if (state - D3DTS_TEXTURE0 < MAX_TEXTURE_STAGES)
        return TRANSFORM_TEXTURE + (state - D3DTS_TEXTURE0);
    if (state == D3DTS_VIEW)
        return TRANSFORM_VIEW;
    return state == D3DTS_PROJECTION ? TRANSFORM_PROJECTION : NOWHERE;
}

HRESULT WINAPI device_SetTransform(IDirect3DDevice9Ex *iface, D3DTRANSFORMSTATETYPE state, const D3DMATRIX *matrix)
{
    uint32_t index = transform_index(state);

    if (UNLIKELY(index == NOWHERE))
        return ignore("there is no transform %u", state);
    return set_values(iface, FIELD_TRANSFORMS, index, 1, matrix, __func__);
}

HRESULT WINAPI device_GetTransform(IDirect3DDevice9Ex *iface, D3DTRANSFORMSTATETYPE state, D3DMATRIX *matrix)
{
    uint32_t index = transform_index(state);

    if (index == NOWHERE)
        return refuse_quietly(D3DERR_INVALIDCALL, "there is no transform %u", state);
    return get_values(iface, FIELD_TRANSFORMS, index, 1, matrix, __func__);
}

/* As on Windows, this changes the device even while a block is being recorded. */
HRESULT WINAPI device_MultiplyTransform(IDirect3DDevice9Ex *iface, D3DTRANSFORMSTATETYPE state, const D3DMATRIX *matrix)
{
    LOCKED_DEVICE(device, device_from(iface));
    uint32_t index = transform_index(state);
    D3DMATRIX product = {0};

    if (!matrix)
        return invalid_call("the matrix is NULL");
    if (index == NOWHERE)
        return ignore("there is no transform %u", state);
    for (int row = 0; row < 4; row++) {
        for (int k = 0; k < 4; k++) {
            for (int column = 0; column < 4; column++)
                product.m[row][column] += matrix->m[row][k] * device->state.values.transforms[index].m[k][column];
        }
    }
    field_apply(device, FIELD_TRANSFORMS, index, 1, &product);
    return D3D_OK;
}

/* ---- Single values ---- */

#define VALUE_METHODS(Name, field, type)                                                \
    HRESULT WINAPI device_Set##Name(IDirect3DDevice9Ex *iface, const type *value)       \
    {                                                                                   \
        return set_values(iface, field, 0, 1, value, __func__);                         \
    }                                                                                   \
    HRESULT WINAPI device_Get##Name(IDirect3DDevice9Ex *iface, __typeof__(type) *value) \
    {                                                                                   \
        return get_values(iface, field, 0, 1, value, __func__);                         \
    }

VALUE_METHODS(Material, FIELD_MATERIAL, D3DMATERIAL9)
VALUE_METHODS(Viewport, FIELD_VIEWPORT, D3DVIEWPORT9)
VALUE_METHODS(ScissorRect, FIELD_SCISSOR, RECT)

/* On Windows an index past the last plane names the last. */
HRESULT WINAPI device_SetClipPlane(IDirect3DDevice9Ex *iface, DWORD index, const float *plane)
{
    return set_values(iface, FIELD_CLIP_PLANES, MIN(index, MAX_CLIP_PLANES - 1), 1, plane, __func__);
}

HRESULT WINAPI device_GetClipPlane(IDirect3DDevice9Ex *iface, DWORD index, float *plane)
{
    return get_values(iface, FIELD_CLIP_PLANES, MIN(index, MAX_CLIP_PLANES - 1), 1, plane, __func__);
}

/* As under hardware vertex processing on Windows, draws do not change the status. */
HRESULT WINAPI device_SetClipStatus(IDirect3DDevice9Ex *iface, const D3DCLIPSTATUS9 *status)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!status)
        return invalid_call("the status is NULL");
    device->state.clip_status = *status;
    return D3D_OK;
}

HRESULT WINAPI device_GetClipStatus(IDirect3DDevice9Ex *iface, D3DCLIPSTATUS9 *status)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!status)
        return invalid_call("no place for the result");
    *status = device->state.clip_status;
    return D3D_OK;
}

/* The caps offer no N-patches, so the value is only remembered. */
HRESULT WINAPI device_SetNPatchMode(IDirect3DDevice9Ex *iface, float segments)
{
    return set_values(iface, FIELD_PATCH_SEGMENTS, 0, 1, &segments, __func__);
}

float WINAPI device_GetNPatchMode(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    return device->state.patch_segments;
}

HRESULT WINAPI device_SetStreamSourceFreq(IDirect3DDevice9Ex *iface, UINT stream, UINT setting)
{
    if (!setting)
        return invalid_call("the frequency is 0");
    if ((setting & D3DSTREAMSOURCE_INSTANCEDATA) && (setting & D3DSTREAMSOURCE_INDEXEDDATA))
        return invalid_call("a stream cannot hold both indexed and instance data");
    if ((setting & D3DSTREAMSOURCE_INSTANCEDATA) && stream == 0)
        return invalid_call("stream 0 cannot hold instance data");
    return set_values(iface, FIELD_FREQUENCIES, stream, 1, &setting, __func__);
}

HRESULT WINAPI device_GetStreamSourceFreq(IDirect3DDevice9Ex *iface, UINT stream, UINT *setting)
{
    return get_values(iface, FIELD_FREQUENCIES, stream, 1, setting, __func__);
}

HRESULT WINAPI device_SetSoftwareVertexProcessing(IDirect3DDevice9Ex *iface, BOOL software)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (device->state.values.software_vertex_processing == !!software)
        return D3D_OK;
    if (!(device->creation.BehaviorFlags & D3DCREATE_MIXED_VERTEXPROCESSING))
        return invalid_call("only a device made with D3DCREATE_MIXED_VERTEXPROCESSING can switch");
    device->state.values.software_vertex_processing = software;
    render_set_software_vertex_processing(device->render, software);
    shader_object_send(device, SHADER_VERTEX);
    return D3D_OK;
}

BOOL WINAPI device_GetSoftwareVertexProcessing(IDirect3DDevice9Ex *iface)
{
    LOCKED_DEVICE(device, device_from(iface));

    return device->state.values.software_vertex_processing;
}

/* ---- Shader constants ---- */

#define CONSTANT_METHODS(Name, field, type)                                                                      \
    HRESULT WINAPI device_Set##Name(IDirect3DDevice9Ex *iface, UINT first, const type *values, UINT count)       \
    {                                                                                                            \
        return set_values(iface, field, first, count, values, __func__);                                         \
    }                                                                                                            \
    HRESULT WINAPI device_Get##Name(IDirect3DDevice9Ex *iface, UINT first, __typeof__(type) *values, UINT count) \
    {                                                                                                            \
        return get_values(iface, field, first, count, values, __func__);                                         \
    }

CONSTANT_METHODS(VertexShaderConstantF, FIELD_VERTEX_FLOATS, float)
CONSTANT_METHODS(VertexShaderConstantI, FIELD_VERTEX_INTS, int)
CONSTANT_METHODS(VertexShaderConstantB, FIELD_VERTEX_BOOLS, BOOL)
CONSTANT_METHODS(PixelShaderConstantF, FIELD_PIXEL_FLOATS, float)
CONSTANT_METHODS(PixelShaderConstantI, FIELD_PIXEL_INTS, int)
CONSTANT_METHODS(PixelShaderConstantB, FIELD_PIXEL_BOOLS, BOOL)
