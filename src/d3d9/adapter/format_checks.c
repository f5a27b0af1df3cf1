/* IDirect3D9's questions about formats. "Not available" is an answer here, not a mistake, so it is not logged. */
#include "d3d9/present/present.h"
#include "d3d9/resource/resource.h"
#include "d3d9/resource/support.h"

#include "base/settings/settings.h"

/* The formats of the screen, and the twin with alpha that a fullscreen back buffer may have instead. */
static const struct display_format {
    D3DFORMAT format, with_alpha;
    bool windowed;
} display_formats[] = {
    {D3DFMT_X8R8G8B8, D3DFMT_A8R8G8B8, true},
    {D3DFMT_R5G6B5, D3DFMT_R5G6B5, true},
    {D3DFMT_X1R5G5B5, D3DFMT_A1R5G5B5, true},
    {D3DFMT_A2R10G10B10, D3DFMT_A2R10G10B10, false},
};

static const struct display_format *find_display_format(D3DFORMAT format)
{
    for (size_t i = 0; i < ARRAY_COUNT(display_formats); i++) {
        if (display_formats[i].format == format)
            return &display_formats[i];
    }
    return NULL;
}

static HRESULT answer(bool available)
{
    return available ? D3D_OK : D3DERR_NOTAVAILABLE;
}

static HRESULT check_adapter(UINT adapter, D3DDEVTYPE type)
{
    if (!adapter_exists(adapter))
        return refuse_quietly(D3DERR_INVALIDCALL, "adapter %u does not exist", adapter);
    if (type < D3DDEVTYPE_HAL || type > D3DDEVTYPE_NULLREF)
        return refuse_quietly(D3DERR_INVALIDCALL, "%u is no device type", type);
    return answer(type != D3DDEVTYPE_SW);
}

/* Whether the setting hide_formats lists `name`, with or without D3DFMT_ before it. */
static bool is_hidden_by_setting(const char *name)
{
    static const char separators[] = ", \t", prefix[] = "D3DFMT_";

    for (const char *word = settings_get()->hide_formats; *(word += strspn(word, separators));) {
        if (!_strnicmp(word, prefix, strlen(prefix)))
            word += strlen(prefix);

        const size_t length = strcspn(word, separators);

        if (length == strlen(name) && !_strnicmp(word, name, length))
            return true;
        word += length;
    }
    return false;
}

/* A program takes the path for what is offered, and was never tested with an offer that no driver makes. So a format
 * that works may still be kept from it. NULL for one that is not offered. */
static const struct format *find_offered(IDirect3D9Ex *iface, D3DFORMAT d3d)
{
    const struct format *format = format_find(d3d);

    if (!format || is_hidden_by_setting(format->name))
        return NULL;
    if (format->flags & FORMAT_LEGACY && !settings_get()->legacy_formats)
        return NULL;
    if ((d3d == D3DFMT_DF16 || d3d == D3DFMT_DF24) && direct3d_from(iface)->vendor_id == VENDOR_NVIDIA)
        return NULL;
    return format;
}

static bool has_format(IDirect3D9Ex *iface, D3DFORMAT d3d, D3DRESOURCETYPE type, DWORD usage)
{
    const struct format *format = find_offered(iface, d3d);

    return format && support_has_format(direct3d_from(iface)->gpu, format, type, usage);
}

static bool converts(IDirect3D9Ex *iface, D3DFORMAT source, D3DFORMAT destination)
{
    const struct format *from = find_offered(iface, source), *to = find_offered(iface, destination);

    return from && to && support_converts(direct3d_from(iface)->gpu, from, to);
}

/* Drivers announce their switches as formats that nothing can be made of. */
static bool has_switch(const struct render_adapter *gpu, D3DFORMAT format)
{
    char name[sizeof(format) + 1] = "";

    memcpy(name, &format, sizeof(format));
    if (is_hidden_by_setting(name))
        return false;
    switch ((DWORD)format) {
    case MAKEFOURCC('A', 'T', 'O', 'C'):
    case MAKEFOURCC('I', 'N', 'S', 'T'):
    case MAKEFOURCC('R', 'E', 'S', 'Z'):
        return true;
    case MAKEFOURCC('N', 'V', 'D', 'B'):
        return gpu->has_depth_bounds;
    default:
        return false;
    }
}

HRESULT WINAPI direct3d_CheckDeviceType(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type, D3DFORMAT display,
                                        D3DFORMAT back_buffer, BOOL windowed)
{
    const struct display_format *screen = find_display_format(display);
    const HRESULT result = check_adapter(adapter, device_type);

    if (FAILED(result))
        return result;
    if (windowed && back_buffer == D3DFMT_UNKNOWN)
        back_buffer = display;
    if (!screen || !has_format(iface, back_buffer, D3DRTYPE_SURFACE, D3DUSAGE_RENDERTARGET))
        return D3DERR_NOTAVAILABLE;
    if (windowed)
        return answer(screen->windowed && converts(iface, back_buffer, display));
    return answer((back_buffer == display || back_buffer == screen->with_alpha) &&
                  adapter_GetAdapterModeCount(iface, adapter, display));
}

HRESULT WINAPI direct3d_CheckDeviceFormat(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type, D3DFORMAT display,
                                          DWORD usage, D3DRESOURCETYPE type, D3DFORMAT format)
{
    const struct render_adapter *gpu = direct3d_from(iface)->gpu;

    if (display == D3DFMT_UNKNOWN)
        return refuse_quietly(D3DERR_INVALIDCALL, "the adapter's format is D3DFMT_UNKNOWN");
    if (type < D3DRTYPE_SURFACE || type > D3DRTYPE_CUBETEXTURE)
        return refuse_quietly(D3DERR_INVALIDCALL, "resources of type %u have no pixel format", type);

    const HRESULT result = check_adapter(adapter, device_type);

    if (FAILED(result))
        return result;
    if (!find_display_format(display))
        return D3DERR_NOTAVAILABLE;
    if (has_switch(gpu, format))
        return answer(type == D3DRTYPE_SURFACE);
    if (!has_format(iface, format, type, usage))
        return D3DERR_NOTAVAILABLE;
    if (!(usage & D3DUSAGE_AUTOGENMIPMAP))
        return D3D_OK;
    if (type != D3DRTYPE_TEXTURE && type != D3DRTYPE_CUBETEXTURE)
        return D3DERR_NOTAVAILABLE;
    return support_generates_mips(gpu, format_find(format)) ? D3D_OK : D3DOK_NOAUTOGEN;
}

HRESULT WINAPI direct3d_CheckDeviceMultiSampleType(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                                   D3DFORMAT format, BOOL windowed, D3DMULTISAMPLE_TYPE multisample,
                                                   DWORD *quality_levels)
{
    const struct format *known = find_offered(iface, format);
    const HRESULT result = check_adapter(adapter, device_type);

    if (FAILED(result))
        return result;
    if (format == D3DFMT_UNKNOWN)
        return refuse_quietly(D3DERR_INVALIDCALL, "the format is D3DFMT_UNKNOWN");
    if ((DWORD)multisample > D3DMULTISAMPLE_16_SAMPLES)
        return refuse_quietly(D3DERR_INVALIDCALL, "%u is no multisample type", multisample);

    const uint32_t levels = known ? support_quality_levels(direct3d_from(iface)->gpu, known, multisample)
                                  : multisample == D3DMULTISAMPLE_NONE;

    if (quality_levels)
        *quality_levels = MAX(levels, 1);
    return answer(levels);
}

HRESULT WINAPI direct3d_CheckDepthStencilMatch(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                               D3DFORMAT display, D3DFORMAT target, D3DFORMAT depth_stencil)
{
    const HRESULT result = check_adapter(adapter, device_type);

    if (FAILED(result))
        return result;
    return answer(has_format(iface, target, D3DRTYPE_SURFACE, D3DUSAGE_RENDERTARGET) &&
                  has_format(iface, depth_stencil, D3DRTYPE_SURFACE, D3DUSAGE_DEPTHSTENCIL));
}

/* Microsoft's reference lists them. StretchRect converts to any render target, but only these are offered. */
static bool is_conversion_target(D3DFORMAT format)
{
    static const D3DFORMAT targets[] = {
        D3DFMT_X1R5G5B5, D3DFMT_A1R5G5B5,     D3DFMT_R5G6B5,        D3DFMT_X8R8G8B8,
        D3DFMT_A8R8G8B8, D3DFMT_A2R10G10B10,  D3DFMT_A2B10G10R10,   D3DFMT_A8B8G8R8,
        D3DFMT_X8B8G8R8, D3DFMT_A16B16G16R16, D3DFMT_A16B16G16R16F, D3DFMT_A32B32G32R32F,
    };

    for (size_t i = 0; i < ARRAY_COUNT(targets); i++) {
        if (targets[i] == format)
            return true;
    }
    return false;
}

HRESULT WINAPI direct3d_CheckDeviceFormatConversion(IDirect3D9Ex *iface, UINT adapter, D3DDEVTYPE device_type,
                                                    D3DFORMAT source, D3DFORMAT destination)
{
    const HRESULT result = check_adapter(adapter, device_type);

    if (FAILED(result))
        return result;
    return answer(source == destination || (is_conversion_target(destination) && converts(iface, source, destination)));
}
