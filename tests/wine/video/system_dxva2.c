/* The system's dxva2.dll on top of flip9. Wine's does its work with ColorFill and StretchRect. */
#include "frame.h"

#include <initguid.h>
#include <dxva2api.h>

static IDirect3DSurface9 *new_surface(IDirectXVideoProcessorService *service, UINT size, D3DFORMAT format, DWORD type)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(
        service->lpVtbl->CreateSurface(service, size, size, 0, format, D3DPOOL_DEFAULT, 0, type, &surface, NULL));
    return release_later(surface);
}

static IDirectXVideoProcessor *new_system_processor(IDirectXVideoProcessorService *service, D3DFORMAT format)
{
    const DXVA2_VideoDesc desc = {.SampleWidth = 16, .SampleHeight = 16, .Format = format};
    IDirectXVideoProcessor *processor;

    REQUIRE_OK(service->lpVtbl->CreateVideoProcessor(service, &DXVA2_VideoProcSoftwareDevice, &desc, D3DFMT_X8R8G8B8, 0,
                                                     &processor));
    return release_later(processor);
}

/* Scales a red frame into the middle of `target`, on black. */
static void process(IDirectXVideoProcessorService *service, D3DFORMAT format, IDirect3DSurface9 *target)
{
    IDirectXVideoProcessor *processor = new_system_processor(service, format);
    const DXVA2_VideoProcessBltParams parameters = {
        .TargetRect = {0, 0, 64, 64},
        .BackgroundColor = {.Cr = 0x8000, .Cb = 0x8000, .Y = 0x1000, .Alpha = 0xffff},
        .Alpha = {.Value = 1},
    };
    const DXVA2_VideoSample sample = {
        .SrcSurface = new_surface(service, 16, format, DXVA2_VideoSoftwareRenderTarget),
        .SrcRect = {0, 0, 16, 16},
        .DstRect = {16, 16, 48, 48},
        .PlanarAlpha = {.Value = 1},
    };

    write_frame(sample.SrcSurface, pattern_red);
    CHECK_OK(processor->lpVtbl->VideoProcessBlt(processor, target, &parameters, &sample, 1, NULL));

    const struct picture picture = read_surface(target);

    CHECK_COLOR(picture_color(&picture, 16, 47), 0xffff0000, 1);
    CHECK_COLOR(picture_color(&picture, 15, 47), 0xff000000, 1);
}

TEST(the_video_processor_converts_and_scales)
{
    static const D3DFORMAT formats[] = {NV12, D3DFMT_YUY2};
    IDirect3DDevice9 *device = shared_device();
    IDirect3DSurface9 *render_target = set_new_target(device, 0, 64, 64, D3DFMT_X8R8G8B8);
    IDirectXVideoProcessorService *service;

    REQUIRE_OK(DXVA2CreateVideoService(device, &IID_IDirectXVideoProcessorService, (void **)&service));
    release_later(service);
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        test_context("%.4s to a render target", (const char *)&formats[i]);
        CHECK_OK(IDirect3DDevice9_ColorFill(device, render_target, NULL, 0xff00ff00));
        process(service, formats[i], render_target);
        test_context("%.4s to the service's own target", (const char *)&formats[i]);
        process(service, formats[i], new_surface(service, 64, D3DFMT_X8R8G8B8, DXVA2_VideoProcessorRenderTarget));
    }
}
