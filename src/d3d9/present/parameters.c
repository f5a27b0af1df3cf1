/* D3DPRESENT_PARAMETERS: what is refused, and what the zeros stand for. */
#include "d3d9/present/chain.h"

#include "base/settings/settings.h"

static HWND window_of(const struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    return parameters->hDeviceWindow ? parameters->hDeviceWindow : device->creation.hFocusWindow;
}

static HRESULT check_flip_model(const struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    if (!device->extended)
        return invalid_call("D3DSWAPEFFECT_FLIPEX needs a device from Direct3DCreate9Ex");
    if (parameters->Flags & (D3DPRESENTFLAG_LOCKABLE_BACKBUFFER | D3DPRESENTFLAG_DEVICECLIP))
        return invalid_call("D3DSWAPEFFECT_FLIPEX excludes D3DPRESENTFLAG_LOCKABLE_BACKBUFFER and DEVICECLIP");
    return D3D_OK;
}

static HRESULT check_swap_effect(const struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    D3DSWAPEFFECT effect = parameters->SwapEffect;
    UINT most = device->extended ? D3DPRESENT_BACK_BUFFERS_MAX_EX : D3DPRESENT_BACK_BUFFERS_MAX;

    if (effect == D3DSWAPEFFECT_OVERLAY)
        return invalid_call("D3DSWAPEFFECT_OVERLAY is not offered");
    if (effect < D3DSWAPEFFECT_DISCARD || effect > D3DSWAPEFFECT_FLIPEX)
        return invalid_call("there is no swap effect %u", effect);
    if (effect == D3DSWAPEFFECT_COPY)
        most = 1;
    if (parameters->BackBufferCount > most)
        return invalid_call("%u back buffers, where %u is the most", parameters->BackBufferCount, most);
    if (parameters->MultiSampleType != D3DMULTISAMPLE_NONE && effect != D3DSWAPEFFECT_DISCARD)
        return invalid_call("multisampling needs D3DSWAPEFFECT_DISCARD");
    if (parameters->MultiSampleType != D3DMULTISAMPLE_NONE && (parameters->Flags & D3DPRESENTFLAG_LOCKABLE_BACKBUFFER))
        return invalid_call("a multisampled back buffer cannot be lockable");
    return effect == D3DSWAPEFFECT_FLIPEX ? check_flip_model(device, parameters) : D3D_OK;
}

static HRESULT check_interval(UINT interval)
{
    switch (interval) {
    case D3DPRESENT_INTERVAL_DEFAULT:
    case D3DPRESENT_INTERVAL_ONE:
    case D3DPRESENT_INTERVAL_TWO:
    case D3DPRESENT_INTERVAL_THREE:
    case D3DPRESENT_INTERVAL_FOUR:
    case D3DPRESENT_INTERVAL_IMMEDIATE:
        return D3D_OK;
    default:
        return invalid_call("there is no presentation interval %#x", interval);
    }
}

static HRESULT check_fullscreen(const struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    UINT width = parameters->BackBufferWidth, height = parameters->BackBufferHeight;

    if (!IsWindow(window_of(device, parameters)))
        return invalid_call("fullscreen needs a window");
    if (display_format_for(parameters->BackBufferFormat) == D3DFMT_UNKNOWN)
        return invalid_call("no display mode shows format %u", parameters->BackBufferFormat);
    if (width == 0 || height == 0)
        return invalid_call("fullscreen needs a width and a height");
    if (!settings_get()->borderless &&
        !adapter_has_mode(device->creation.AdapterOrdinal, width, height, parameters->FullScreen_RefreshRateInHz))
        return invalid_call("the display has no mode of %ux%u at %u Hz; with the setting borderless any size does",
                            width, height, parameters->FullScreen_RefreshRateInHz);
    return D3D_OK;
}

HRESULT parameters_check(struct device *device, const D3DPRESENT_PARAMETERS *parameters)
{
    HRESULT result = check_swap_effect(device, parameters);

    if (SUCCEEDED(result))
        result = check_interval(parameters->PresentationInterval);
    if (SUCCEEDED(result) && !parameters->Windowed)
        result = check_fullscreen(device, parameters);
    return result;
}

D3DPRESENT_PARAMETERS parameters_complete(struct device *device, D3DPRESENT_PARAMETERS *parameters)
{
    D3DPRESENT_PARAMETERS kept;
    RECT client = {0};

    GetClientRect(window_of(device, parameters), &client);
    if (parameters->BackBufferWidth == 0)
        parameters->BackBufferWidth = (UINT)MAX(client.right, 1);
    if (parameters->BackBufferHeight == 0)
        parameters->BackBufferHeight = (UINT)MAX(client.bottom, 1);
    if (parameters->BackBufferFormat == D3DFMT_UNKNOWN)
        parameters->BackBufferFormat = D3DFMT_X8R8G8B8;
    if (parameters->BackBufferCount == 0)
        parameters->BackBufferCount = 1;
    kept = *parameters;
    kept.hDeviceWindow = window_of(device, parameters);
    return kept;
}

/* ---- What a chain's parameters mean ---- */

bool chain_is_flip_model(const struct swap_chain *chain)
{
    return chain->parameters.SwapEffect == D3DSWAPEFFECT_FLIPEX || settings_get()->flip_model;
}

uint32_t chain_interval(const struct swap_chain *chain)
{
    UINT interval = chain->parameters.PresentationInterval;
    enum settings_vsync vsync = settings_get()->vsync;

    if (vsync == VSYNC_OFF || (vsync == VSYNC_PROGRAM && interval == D3DPRESENT_INTERVAL_IMMEDIATE))
        return 0;
    if (interval == D3DPRESENT_INTERVAL_DEFAULT || interval == D3DPRESENT_INTERVAL_IMMEDIATE)
        return 1;
    return (uint32_t)__builtin_ctz(interval) + 1;
}

struct swap_chain *chain_at(struct device *device, UINT index)
{
    if (index == 0)
        return device->present.implicit;
    log_trace("the device has no implicit swap chain %u", index);
    return NULL;
}

const D3DPRESENT_PARAMETERS *present_parameters(struct device *device)
{
    return &device->present.implicit->parameters;
}
