/* ValidateDevice: whether the state can be drawn with as it is. */
#include "d3d9/device/device.h"
#include "d3d9/device/methods.h"

static bool can_filter(const struct device *device, const struct texture *texture)
{
    return render_adapter_format_support(device->direct3d->gpu, texture->image.format).abilities & RENDER_CAN_FILTER;
}

static HRESULT validate_sampler(const struct device *device, uint32_t sampler)
{
    const uint32_t *states = device->state.sampler_states[sampler];
    const struct texture *texture = device->state.textures[sampler];
    uint32_t smoothest = MAX(MAX(states[D3DSAMP_MINFILTER], states[D3DSAMP_MAGFILTER]), states[D3DSAMP_MIPFILTER]);

    if (states[D3DSAMP_MINFILTER] == D3DTEXF_NONE || states[D3DSAMP_MAGFILTER] == D3DTEXF_NONE)
        return refuse_quietly(D3DERR_UNSUPPORTEDTEXTUREFILTER, "sampler %u has no minifying or no magnifying filter",
                              sampler);
    if (texture && smoothest > D3DTEXF_POINT && !can_filter(device, texture))
        return refuse_quietly(E_FAIL, "sampler %u filters %s, which the GPU cannot", sampler,
                              texture->image.format->name);
    return D3D_OK;
}

static bool depth_stencil_is_too_small(const struct device *device)
{
    const uint32_t *states = device->state.values.render_states;
    const struct surface *target = device->targets[0], *depth = device->depth_stencil;

    if (!depth || !target || !(states[D3DRS_ZENABLE] || states[D3DRS_ZWRITEENABLE] || states[D3DRS_STENCILENABLE]))
        return false;
    return depth->width < target->width || depth->height < target->height;
}

HRESULT WINAPI device_ValidateDevice(IDirect3DDevice9Ex *iface, DWORD *passes)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!passes)
        return invalid_call("no place for the number of passes");
    for (uint32_t sampler = 0; sampler < MAX_SAMPLERS; sampler++) {
        HRESULT result = validate_sampler(device, sampler);

        if (FAILED(result))
            return result;
    }
    if (depth_stencil_is_too_small(device))
        return refuse_quietly(D3DERR_CONFLICTINGRENDERSTATE, "the depth buffer is smaller than the render target");
    *passes = 1;
    return D3D_OK;
}
