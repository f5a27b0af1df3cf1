#include "dxva2_rig.h"

void *dxva2_export(const char *name)
{
    HMODULE module = LoadLibraryA("video\\dxva2.flip9");

    REQUIRE(module && GetProcAddress(module, name));
    return (void *)GetProcAddress(module, name);
}

IDirectXVideoProcessorService *new_service(IDirect3DDevice9 *device)
{
    __typeof__(DXVA2CreateVideoService) *create = dxva2_export("DXVA2CreateVideoService");
    void *service;

    REQUIRE_OK(create(device, &IID_IDirectXVideoProcessorService, &service));
    return release_later(service);
}

IDirectXVideoProcessor *new_processor(IDirect3DDevice9 *device, const GUID *guid)
{
    const DXVA2_VideoDesc video = {.SampleWidth = 16, .SampleHeight = 16, .Format = NV12};
    IDirectXVideoProcessorService *service = new_service(device);
    IDirectXVideoProcessor *processor;

    REQUIRE_OK(
        IDirectXVideoProcessorService_CreateVideoProcessor(service, guid, &video, D3DFMT_X8R8G8B8, 2, &processor));
    return release_later(processor);
}

struct blt new_blt(IDirect3DDevice9 *device, const GUID *guid, UINT width, UINT height, D3DFORMAT format)
{
    struct blt blt = {
        .processor = new_processor(device, guid),
        .parameters = {.TargetRect = {0, 0, (LONG)width, (LONG)height},
                       .BackgroundColor = {.Cr = 0x8000, .Cb = 0x8000, .Y = 0x1000, .Alpha = 0xffff},
                       .ProcAmpValues = {.Contrast = FIXED(1), .Saturation = FIXED(1)},
                       .Alpha = FIXED(1)},
    };

    REQUIRE_OK(IDirect3DDevice9_CreateRenderTarget(device, width, height, format, D3DMULTISAMPLE_NONE, 0, FALSE,
                                                   &blt.target, NULL));
    release_later(blt.target);
    return blt;
}

DXVA2_VideoSample *add_sample(struct blt *blt, IDirect3DSurface9 *surface, DXVA2_SampleFormat format)
{
    D3DSURFACE_DESC desc;

    REQUIRE(blt->count < ARRAY_SIZE(blt->samples));
    REQUIRE_OK(IDirect3DSurface9_GetDesc(surface, &desc));

    const REFERENCE_TIME start = format == DXVA2_SampleSubStream ? 0 : (REFERENCE_TIME)blt->count * FRAME_DURATION;

    blt->samples[blt->count] = (DXVA2_VideoSample){
        .Start = start,
        .End = format == DXVA2_SampleSubStream ? 0 : start + FRAME_DURATION,
        .SampleFormat.SampleFormat = format,
        .SrcSurface = surface,
        .SrcRect = {0, 0, (LONG)desc.Width, (LONG)desc.Height},
        .DstRect = blt->parameters.TargetRect,
        .PlanarAlpha = FIXED(1),
    };
    return &blt->samples[blt->count++];
}

HRESULT try_blt(const struct blt *blt)
{
    return IDirectXVideoProcessor_VideoProcessBlt(blt->processor, blt->target, &blt->parameters, blt->samples,
                                                  blt->count, NULL);
}

struct picture run_blt(const struct blt *blt)
{
    REQUIRE_OK(try_blt(blt));
    return read_surface(blt->target);
}
