/* IDirectXVideoProcessor. It checks a VideoProcessBlt and finds the role of each sample; compositor.c draws. */
#include "dxva2/compositor.h"

#include <stdlib.h>

struct processor {
    IDirectXVideoProcessor iface;
    atomic_uint references;
    IDirectXVideoProcessorService *service;
    IDirect3DDevice9 *device; /* The service keeps it alive. */

    const struct processor_kind *kind;
    DXVA2_VideoDesc video;
    D3DFORMAT target_format;
    UINT max_substreams;

    struct compositor compositor; /* Under the device's lock. */
};

static struct processor *processor_from(IDirectXVideoProcessor *iface)
{
    return CONTAINER_OF(iface, struct processor, iface);
}

static HRESULT WINAPI processor_QueryInterface(IDirectXVideoProcessor *iface, REFIID iid, void **result)
{
    const bool known = iid && (IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IDirectXVideoProcessor));

    return com_answer(known ? iface : NULL, result);
}

static ULONG WINAPI processor_AddRef(IDirectXVideoProcessor *iface)
{
    return atomic_fetch_add(&processor_from(iface)->references, 1) + 1;
}

static ULONG WINAPI processor_Release(IDirectXVideoProcessor *iface)
{
    struct processor *processor = processor_from(iface);
    const ULONG references = atomic_fetch_sub(&processor->references, 1) - 1;

    if (!references) {
        compositor_release(&processor->compositor);
        com_release(processor->service);
        free(processor);
    }
    return references;
}

static HRESULT WINAPI processor_GetVideoProcessorService(IDirectXVideoProcessor *iface,
                                                         IDirectXVideoProcessorService **service)
{
    return com_answer(processor_from(iface)->service, (void **)service);
}

static HRESULT WINAPI processor_GetCreationParameters(IDirectXVideoProcessor *iface, GUID *guid, DXVA2_VideoDesc *video,
                                                      D3DFORMAT *target_format, UINT *max_substreams)
{
    const struct processor *processor = processor_from(iface);

    if (!guid && !video && !target_format && !max_substreams)
        return refuse(E_INVALIDARG, "nothing is asked for");
    if (guid)
        *guid = *processor->kind->guid;
    if (video)
        *video = processor->video;
    if (target_format)
        *target_format = processor->target_format;
    if (max_substreams)
        *max_substreams = processor->max_substreams;
    return S_OK;
}

static HRESULT WINAPI processor_GetVideoProcessorCaps(IDirectXVideoProcessor *iface, DXVA2_VideoProcessorCaps *caps)
{
    if (!caps)
        return refuse_null();
    *caps = processor_from(iface)->kind->caps;
    return S_OK;
}

static HRESULT WINAPI processor_GetProcAmpRange(IDirectXVideoProcessor *iface, UINT control, DXVA2_ValueRange *range)
{
    return processor_kind_procamp_range(processor_from(iface)->kind, control, range);
}

static HRESULT WINAPI processor_GetFilterPropertyRange(IDirectXVideoProcessor *iface, UINT setting,
                                                       DXVA2_ValueRange *range)
{
    return refuse(E_NOTIMPL, "there are no noise or detail filters");
}

/* ---- VideoProcessBlt ---- */

/* Describes a surface, which has to be the device's and to hold all of `rect`. */
static HRESULT check_surface(const struct processor *processor, const char *role, IDirect3DSurface9 *surface,
                             const RECT *rect, D3DSURFACE_DESC *desc)
{
    IDirect3DDevice9 *device = NULL;

    if (!surface || FAILED(IDirect3DSurface9_GetDesc(surface, desc)))
        return refuse(E_INVALIDARG, "%s has no surface", role);
    IDirect3DSurface9_GetDevice(surface, &device);
    com_release(device);
    if (device != processor->device)
        return refuse(E_INVALIDARG, "%s belongs to another device", role);
    if (rect->left < 0 || rect->top < 0 || rect->right < rect->left || rect->bottom < rect->top ||
        (UINT)rect->right > desc->Width || (UINT)rect->bottom > desc->Height)
        return refuse(E_INVALIDARG, "the rectangle of %s is mirrored, or leaves its surface", role);
    return S_OK;
}

/* The last of the main stream's samples that has begun by `time`. References that lie ahead have not. */
static UINT find_current_frame(const DXVA2_VideoSample *frames, UINT count, REFERENCE_TIME time)
{
    UINT current = count - 1;

    while (current && (frames[current].Start > time || !frames[current].SrcSurface))
        current--;
    return current;
}

/* A caller asks for the first field by the frame's start, and for the second by its middle. */
static enum field field_at(const struct processor *processor, const DXVA2_VideoSample *frame, REFERENCE_TIME time)
{
    const UINT format = frame->SampleFormat.SampleFormat;
    const bool even_first = format == DXVA2_SampleFieldInterleavedEvenFirst;
    const double duration = (double)frame->End - (double)frame->Start;
    const bool is_second = (double)time - (double)frame->Start > MAX(duration, 0) / 4;

    if (!processor->kind->for_interlaced || (!even_first && format != DXVA2_SampleFieldInterleavedOddFirst))
        return FIELD_NONE;
    return even_first != is_second ? FIELD_EVEN : FIELD_ODD;
}

/* A stream's first frame has no reference, and after a change of format the reference is of no use. */
static IDirect3DSurface9 *usable_reference(IDirect3DSurface9 *reference, IDirect3DSurface9 *frame,
                                           const D3DSURFACE_DESC *frame_desc)
{
    D3DSURFACE_DESC desc;
    const bool usable = reference && reference != frame && SUCCEEDED(IDirect3DSurface9_GetDesc(reference, &desc)) &&
                        desc.Width == frame_desc->Width && desc.Height == frame_desc->Height &&
                        desc.Format == frame_desc->Format;

    return usable ? reference : NULL;
}

/* The main stream's samples come first, oldest first, and then the substreams, from the bottom up. */
static HRESULT read_samples(const struct processor *processor, const DXVA2_VideoSample *samples, UINT count,
                            struct composition *work)
{
    D3DSURFACE_DESC desc;
    UINT frame_count = 1;

    while (frame_count < count && samples[frame_count].SampleFormat.SampleFormat != DXVA2_SampleSubStream)
        frame_count++;
    work->substreams = samples + frame_count;
    work->substream_count = count - frame_count;
    if (work->substream_count > processor->max_substreams)
        return refuse(E_INVALIDARG, "there are %u substreams, and the processor was made for %u", work->substream_count,
                      processor->max_substreams);

    const UINT current = find_current_frame(samples, frame_count, work->parameters->TargetFrame);
    HRESULT result =
        check_surface(processor, "the frame", samples[current].SrcSurface, &samples[current].SrcRect, &desc);

    work->frame = &samples[current];
    work->field = field_at(processor, work->frame, work->parameters->TargetFrame);
    if (SUCCEEDED(result) && current && processor->kind->caps.NumBackwardRefSamples)
        work->previous_frame = usable_reference(samples[current - 1].SrcSurface, work->frame->SrcSurface, &desc);
    for (UINT i = frame_count; i < count && SUCCEEDED(result); i++)
        result = check_surface(processor, "a substream", samples[i].SrcSurface, &samples[i].SrcRect, &desc);
    return result;
}

static HRESULT WINAPI processor_VideoProcessBlt(IDirectXVideoProcessor *iface, IDirect3DSurface9 *target,
                                                const DXVA2_VideoProcessBltParams *parameters,
                                                const DXVA2_VideoSample *samples, UINT count, HANDLE *reserved)
{
    struct processor *processor = processor_from(iface);
    struct composition work = {.target = target, .parameters = parameters, .target_alpha = 1};

    if (!parameters || !samples || !count)
        return refuse(E_INVALIDARG, "there are no parameters, or no samples");

    HRESULT result = check_surface(processor, "the target", target, &parameters->TargetRect, &work.target_desc);

    if (SUCCEEDED(result))
        result = read_samples(processor, samples, count, &work);
    if (SUCCEEDED(result))
        result = processor_kind_procamp_values(processor->kind, &parameters->ProcAmpValues, &work.procamp);
    if (FAILED(result) || IsRectEmpty(&parameters->TargetRect))
        return result;
    if (processor->kind->caps.VideoProcessorOperations & DXVA2_VideoProcess_AlphaBlend)
        work.target_alpha = float_from_fixed(parameters->Alpha);
    return compositor_run(&processor->compositor, processor->device, &work);
}

static IDirectXVideoProcessorVtbl processor_vtable = {
    .QueryInterface = processor_QueryInterface,
    .AddRef = processor_AddRef,
    .Release = processor_Release,
    .GetVideoProcessorService = processor_GetVideoProcessorService,
    .GetCreationParameters = processor_GetCreationParameters,
    .GetVideoProcessorCaps = processor_GetVideoProcessorCaps,
    .GetProcAmpRange = processor_GetProcAmpRange,
    .GetFilterPropertyRange = processor_GetFilterPropertyRange,
    .VideoProcessBlt = processor_VideoProcessBlt,
};

HRESULT processor_create(IDirectXVideoProcessorService *service, IDirect3DDevice9 *device,
                         const struct processor_kind *kind, const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                         UINT max_substreams, IDirectXVideoProcessor **result)
{
    struct processor *processor = malloc(sizeof(*processor));

    if (!processor)
        return out_of_memory();
    *processor = (struct processor){
        .iface.lpVtbl = &processor_vtable,
        .references = 1,
        .service = service,
        .device = device,
        .kind = kind,
        .video = *video,
        .target_format = target_format,
        .max_substreams = max_substreams,
    };
    IDirectXVideoProcessorService_AddRef(service);
    *result = &processor->iface;
    return S_OK;
}
