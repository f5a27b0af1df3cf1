/* The setters and getters of lights. */
#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

enum {
    ENABLED_ANSWER = 128, /* What Windows' GetLightEnable gives for true. */
};

HRESULT WINAPI device_SetLight(IDirect3DDevice9Ex *iface, DWORD index, const D3DLIGHT9 *light)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!light)
        return invalid_call("the light is NULL");

    /* A light of no known type is kept like any other, and gives no light. */
    if ((light->Type == D3DLIGHT_POINT || light->Type == D3DLIGHT_SPOT) &&
        (light->Attenuation0 < 0 || light->Attenuation1 < 0 || light->Attenuation2 < 0))
        return invalid_call("light %lu has a negative attenuation", index);
    if (device->recording)
        return state_block_record(device, FIELD_LIGHTS, index, 1, light);
    return lights_set(device, index, light) ? D3D_OK : out_of_memory("a light");
}

HRESULT WINAPI device_LightEnable(IDirect3DDevice9Ex *iface, DWORD index, BOOL enable)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (device->recording)
        return state_block_record(device, FIELD_LIGHT_SWITCHES, index, 1, &enable);
    return lights_enable(device, index, enable) ? D3D_OK : out_of_memory("a light");
}

HRESULT WINAPI device_GetLight(IDirect3DDevice9Ex *iface, DWORD index, D3DLIGHT9 *result)
{
    LOCKED_DEVICE(device, device_from(iface));
    const struct light *light = lights_find(&device->state.lights, index);

    if (!light || !result)
        return refuse_quietly(D3DERR_INVALIDCALL, "light %lu was never set, or there is no place for it", index);
    *result = light->parameters;
    return D3D_OK;
}

HRESULT WINAPI device_GetLightEnable(IDirect3DDevice9Ex *iface, DWORD index, BOOL *enabled)
{
    LOCKED_DEVICE(device, device_from(iface));
    const struct light *light = lights_find(&device->state.lights, index);

    if (!light || !enabled)
        return refuse_quietly(D3DERR_INVALIDCALL, "light %lu was never set, or there is no place for the result",
                              index);
    *enabled = light->enabled ? ENABLED_ANSWER : FALSE;
    return D3D_OK;
}
