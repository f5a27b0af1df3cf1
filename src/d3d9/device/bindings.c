/* The setters and getters of state that is an object. Render targets are in targets.c. */
#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

/* `element` starts with the object. */
ALWAYS_INLINE HRESULT bind_object(struct device *device, enum field field, uint32_t index, const void *element,
                                  const char *method)
{
    const void *object = field_object(element);

    if (UNLIKELY(object && !object_belongs_to(object, device)))
        return invalid_call_in(method, "the object belongs to another device");
    return field_set(device, field, index, 1, element);
}

static HRESULT get_object(IDirect3DDevice9Ex *iface, enum field field, uint32_t index, void *result, const char *method)
{
    LOCKED_DEVICE(device, device_from(iface));
    void *object = NULL;

    if (!result)
        return invalid_call_in(method, "no place for the result");
    if (index < field_layouts[field].count)
        object = object_reference(field_object(field_element(device, field, index)));
    memcpy(result, &object, sizeof(object));
    return D3D_OK;
}

#define BINDING_METHODS(Name, field, index, type)                                         \
    HRESULT WINAPI device_Set##Name(IDirect3DDevice9Ex *iface, __typeof__(type) *object)  \
    {                                                                                     \
        LOCKED_DEVICE(device, device_from(iface));                                        \
        return bind_object(device, field, index, &object, __func__);                      \
    }                                                                                     \
    HRESULT WINAPI device_Get##Name(IDirect3DDevice9Ex *iface, __typeof__(type) **result) \
    {                                                                                     \
        return get_object(iface, field, index, result, __func__);                         \
    }

BINDING_METHODS(VertexDeclaration, FIELD_DECLARATION, 0, IDirect3DVertexDeclaration9)
BINDING_METHODS(VertexShader, FIELD_SHADERS, SHADER_VERTEX, IDirect3DVertexShader9)
BINDING_METHODS(PixelShader, FIELD_SHADERS, SHADER_PIXEL, IDirect3DPixelShader9)
BINDING_METHODS(Indices, FIELD_INDICES, 0, IDirect3DIndexBuffer9)

HRESULT WINAPI device_SetTexture(IDirect3DDevice9Ex *iface, DWORD number, IDirect3DBaseTexture9 *texture)
{
    LOCKED_DEVICE(device, device_from(iface));
    uint32_t sampler = sampler_from_number(number);

    if (UNLIKELY(sampler >= MAX_SAMPLERS))
        return refuse_quietly(D3D_OK, "ignored: there is no sampler %lu", number);
    return bind_object(device, FIELD_TEXTURES, sampler, &texture, __func__);
}

HRESULT WINAPI device_GetTexture(IDirect3DDevice9Ex *iface, DWORD number, IDirect3DBaseTexture9 **result)
{
    return get_object(iface, FIELD_TEXTURES, sampler_from_number(number), result, __func__);
}

HRESULT WINAPI device_SetStreamSource(IDirect3DDevice9Ex *iface, UINT index, IDirect3DVertexBuffer9 *buffer,
                                      UINT offset, UINT stride)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct stream stream = {(struct buffer *)buffer, offset, stride};

    if (UNLIKELY(index >= MAX_STREAMS))
        return invalid_call("there is no stream %u", index);
    if (!buffer) {
        stream.offset = device->state.streams[index].offset;
        stream.stride = device->state.streams[index].stride;
    }
    if (UNLIKELY(stream.stride > MAX_STREAM_STRIDE))
        return invalid_call("the stride %u is above %u", stride, MAX_STREAM_STRIDE);
    return bind_object(device, FIELD_STREAMS, index, &stream, __func__);
}

HRESULT WINAPI device_GetStreamSource(IDirect3DDevice9Ex *iface, UINT index, IDirect3DVertexBuffer9 **buffer,
                                      UINT *offset, UINT *stride)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (index >= MAX_STREAMS)
        return invalid_call("there is no stream %u", index);
    if (offset)
        *offset = device->state.streams[index].offset;
    if (stride)
        *stride = device->state.streams[index].stride;
    return get_object(iface, FIELD_STREAMS, index, buffer, __func__);
}
