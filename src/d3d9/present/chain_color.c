/* IFlip9SwapChainColor: what the back buffers' colours mean, and what the display can show. */
#include "d3d9/growable.h"
#include "d3d9/present/chain.h"
#include "d3d9/resource/video_color.h"

#include <assert.h>

static_assert(sizeof(FLIP9_HDR_METADATA) == sizeof(UINT32) + sizeof(struct hdr_metadata), "they hold the same floats");

static struct swap_chain *chain_from(IFlip9SwapChainColor *iface)
{
    return CONTAINER_OF(iface, struct swap_chain, color_extension);
}

static HRESULT check_space(const struct swap_chain *chain, const struct color_space *space)
{
    const struct format *format = format_find(chain->parameters.BackBufferFormat);

    if (space->transfer == TRANSFER_HLG ||
        space->primaries != (space->transfer == TRANSFER_PQ ? PRIMARIES_BT2020 : PRIMARIES_BT709))
        return invalid_call("a swap chain's colour space is sRGB, HDR10 or scRGB");
    if (space->transfer == TRANSFER_PQ && format_channel_bits(format) < 10)
        return invalid_call("HDR10 needs back buffers with 10 bits or more, and these are %s", format->name);
    if (space->transfer == TRANSFER_LINEAR && !(format->flags & FORMAT_FLOAT))
        return invalid_call("scRGB needs back buffers of floats, and these are %s", format->name);
    return D3D_OK;
}

static HRESULT WINAPI color_SetColorSpace(IFlip9SwapChainColor *iface, const FLIP9_COLOR_SPACE *theirs)
{
    struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);
    FLIP9_COLOR_SPACE stated;
    struct color_space space;

    if (!growable_read(&stated, sizeof(stated), theirs) || !color_space_from_public(&stated, &space))
        return invalid_call("the colour space is NULL, has no Size, or is unknown");

    HRESULT result = check_space(chain, &space);

    /* StretchRect converts to what its destination states. */
    for (uint32_t i = 0; i < chain->buffers.count && SUCCEEDED(result); i++)
        result =
            object_SetPrivateData(&chain->buffers.back[i]->object, &FLIP9_GUID_COLOR_SPACE, &stated, sizeof(stated), 0);
    if (SUCCEEDED(result)) {
        chain->color.space = space;
        output_set_color(chain->output, &chain->color);
    }
    return result;
}

static HRESULT WINAPI color_SetHDRMetadata(IFlip9SwapChainColor *iface, const FLIP9_HDR_METADATA *theirs)
{
    struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);
    FLIP9_HDR_METADATA stated;
    float values[sizeof(struct hdr_metadata) / sizeof(float)];

    if (!growable_read(&stated, sizeof(stated), theirs))
        return invalid_call("the metadata is NULL, or has no Size");
    memcpy(values, (const char *)&stated + sizeof(stated.Size), sizeof(values));
    for (size_t i = 0; i < ARRAY_COUNT(values); i++) {
        const float most = i * sizeof(float) < offsetof(struct hdr_metadata, max_nits) ? 1 : COLOR_MAX_NITS;

        if (!(values[i] >= 0 && values[i] <= most))
            return invalid_call("the metadata holds %g, where 0 to %g belongs", values[i], most);
    }
    memcpy(&chain->color.metadata, values, sizeof(values));
    output_set_color(chain->output, &chain->color);
    return D3D_OK;
}

static HRESULT WINAPI color_GetDisplayColor(IFlip9SwapChainColor *iface, FLIP9_DISPLAY_COLOR *theirs)
{
    struct swap_chain *chain = chain_from(iface);
    LOCKED_DEVICE(device, chain->object.device);
    const struct display_color display = output_display_color(chain->output);
    const FLIP9_DISPLAY_COLOR ours = {
        .Offers = (display.offers_hdr10 ? FLIP9_OFFERS_HDR10 : 0) | (display.offers_scrgb ? FLIP9_OFFERS_SCRGB : 0),
        .Transfer = display.transfer,
        .Bits = display.bits,
    };

    if (!growable_write(theirs, &ours, sizeof(ours)))
        return invalid_call("the result is NULL, or has no Size");
    return display.bits ? S_OK : S_FALSE;
}

static struct IFlip9SwapChainColorVtbl color_vtable = {
    .QueryInterface = (void *)chain_QueryInterface,
    .AddRef = (void *)object_AddRef,
    .Release = (void *)object_Release,
    .SetColorSpace = color_SetColorSpace,
    .SetHDRMetadata = color_SetHDRMetadata,
    .GetDisplayColor = color_GetDisplayColor,
};

const struct object_class chain_color_class = {"swap chain", &color_vtable, {&IID_IFlip9SwapChainColor}};
