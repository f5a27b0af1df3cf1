/* flip9's dxva2.dll, and a VideoProcessBlt that a test can adjust before it runs. */
#pragma once

#include "frame.h"

#include <dxva2api.h>

#define FIXED(number) ((DXVA2_Fixed32){.ll = (LONG)((number)*65536)})

enum {
    FRAME_DURATION = 400000, /* In units of 100 ns. */
};

/* An export of flip9's dxva2.dll. */
void *dxva2_export(const char *name);

/* These are released when the test ends. */
IDirectXVideoProcessorService *new_service(IDirect3DDevice9 *device);
IDirectXVideoProcessor *new_processor(IDirect3DDevice9 *device, const GUID *guid);

struct blt {
    IDirectXVideoProcessor *processor;
    IDirect3DSurface9 *target;
    DXVA2_VideoProcessBltParams parameters;
    DXVA2_VideoSample samples[4];
    UINT count;
};

/* With no samples yet, to all of a new render target, on black. */
struct blt new_blt(IDirect3DDevice9 *device, const GUID *guid, UINT width, UINT height, D3DFORMAT format);

/* Adds an opaque sample that takes all of the surface to all of the target. Frames follow each other in time. */
DXVA2_VideoSample *add_sample(struct blt *blt, IDirect3DSurface9 *surface, DXVA2_SampleFormat format);

HRESULT try_blt(const struct blt *blt);
struct picture run_blt(const struct blt *blt);
