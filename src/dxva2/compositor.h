/* The GPU's work for one VideoProcessBlt: deinterlacing, then the background, the frame and each substream. */
#pragma once

#include "dxva2/picture.h"
#include "dxva2/processor_kinds.h"

enum field {
    FIELD_NONE, /* The frame is shown whole. */
    FIELD_EVEN, /* Its rows 0, 2, 4 and so on. */
    FIELD_ODD,
};

/* A VideoProcessBlt whose arguments have been checked. */
struct composition {
    IDirect3DSurface9 *target;
    D3DSURFACE_DESC target_desc;
    const DXVA2_VideoProcessBltParams *parameters;
    DXVA2_ProcAmpValues procamp;
    float target_alpha;

    const DXVA2_VideoSample *frame;
    enum field field;
    IDirect3DSurface9 *previous_frame; /* Of the same size and format. With NULL, a field is bobbed. */

    const DXVA2_VideoSample *substreams;
    UINT substream_count;
};

/* It starts zeroed, and keeps its shaders and textures from frame to frame. One thread at a time. */
struct compositor {
    IDirect3DPixelShader9 *compose_shader, *deinterlace_shader;
    struct picture frame, previous_frame, deinterlaced, substreams[MAX_SUBSTREAMS];
    struct kept_texture canvas; /* Stands in for a target that cannot be drawn to. */
};

HRESULT compositor_run(struct compositor *compositor, IDirect3DDevice9 *device, const struct composition *composition);
void compositor_release(struct compositor *compositor);
