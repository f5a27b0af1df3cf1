/* IDirectXVideoProcessorService, and an IDirectXVideoDecoderService that lists no decoder. Any thread. */
#include "dxva2/processor_kinds.h"

#include <stdlib.h>

struct service {
    IDirectXVideoProcessorService processing;
    IDirectXVideoDecoderService decoding;
    atomic_uint references;
    IDirect3DDevice9 *device;
};

static struct service *service_from(IDirectXVideoProcessorService *iface)
{
    return CONTAINER_OF(iface, struct service, processing);
}

static HRESULT WINAPI service_QueryInterface(IDirectXVideoProcessorService *iface, REFIID iid, void **result)
{
    if (!iid)
        return com_answer(NULL, result);
    if (IsEqualIID(iid, &IID_IDirectXVideoDecoderService))
        return com_answer(&service_from(iface)->decoding, result);

    const bool known = IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, &IID_IDirectXVideoAccelerationService) ||
                       IsEqualIID(iid, &IID_IDirectXVideoProcessorService);

    return com_answer(known ? iface : NULL, result);
}

static ULONG WINAPI service_AddRef(IDirectXVideoProcessorService *iface)
{
    return atomic_fetch_add(&service_from(iface)->references, 1) + 1;
}

static ULONG WINAPI service_Release(IDirectXVideoProcessorService *iface)
{
    struct service *service = service_from(iface);
    const ULONG references = atomic_fetch_sub(&service->references, 1) - 1;

    if (!references) {
        com_release(service->device);
        free(service);
    }
    return references;
}

/* Every type of surface is a plain one, as on Windows: it can be locked, and its usage is 0. */
static HRESULT WINAPI service_CreateSurface(IDirectXVideoProcessorService *iface, UINT width, UINT height,
                                            UINT back_buffers, D3DFORMAT format, D3DPOOL pool, DWORD usage, DWORD type,
                                            IDirect3DSurface9 **surfaces, HANDLE *shared)
{
    if (!surfaces)
        return refuse_null();
    if (type > DXVA2_VideoSoftwareRenderTarget)
        return refuse(E_INVALIDARG, "%lu is no type of surface", type);
    if (back_buffers == UINT_MAX || (shared && back_buffers))
        return refuse(E_INVALIDARG, "%u back buffers are too many%s", back_buffers, shared ? " for one handle" : "");

    for (UINT made = 0; made <= back_buffers; made++) {
        const HRESULT result = IDirect3DDevice9_CreateOffscreenPlainSurface(service_from(iface)->device, width, height,
                                                                            format, pool, &surfaces[made], shared);

        if (FAILED(result)) {
            while (made--) {
                com_release(surfaces[made]);
                surfaces[made] = NULL;
            }
            return result;
        }
    }
    return S_OK;
}

/* ---- Processing ---- */

/* Returns a copy of `count` items, which the caller frees with CoTaskMemFree. */
static HRESULT give_list(const void *items, size_t count, size_t item_size, UINT *count_result, void *list_result)
{
    if (!count_result || !list_result)
        return refuse_null();

    void *copy = CoTaskMemAlloc(count * item_size);

    *(void **)list_result = copy;
    *count_result = copy ? (UINT)count : 0;
    if (!copy)
        return out_of_memory();
    memcpy(copy, items, count * item_size);
    return S_OK;
}

static HRESULT give_formats(const D3DFORMAT *formats, UINT *count, D3DFORMAT **result)
{
    size_t length = 0;

    while (formats[length])
        length++;
    return give_list(formats, length, sizeof(*formats), count, result);
}

static HRESULT find_kind(const GUID *guid, const DXVA2_VideoDesc *video, const struct processor_kind **kind)
{
    if (!guid || !video)
        return refuse_null();
    *kind = processor_kind_find(guid);
    if (!*kind)
        return refuse(E_INVALIDARG, "there is no video processor {%08lx-...}", guid->Data1);
    if (!format_list_has((*kind)->input_formats, video->Format))
        return refuse(E_FAIL, "this video processor does not read the format %#x", video->Format);
    return S_OK;
}

static HRESULT WINAPI service_RegisterVideoProcessorSoftwareDevice(IDirectXVideoProcessorService *iface,
                                                                   void *callbacks)
{
    return refuse(E_NOTIMPL, "a program cannot add video processors of its own");
}

static HRESULT WINAPI service_GetVideoProcessorDeviceGuids(IDirectXVideoProcessorService *iface,
                                                           const DXVA2_VideoDesc *video, UINT *count, GUID **guids)
{
    const struct processor_kind *kind;
    GUID found[8];
    size_t found_count = 0;

    if (!video)
        return refuse_null();

    const bool interlaced = sample_format_is_interlaced(video->SampleFormat.SampleFormat);

    for (size_t i = 0; i < ARRAY_COUNT(found) && (kind = processor_kind_at(i)); i++) {
        if ((interlaced ? kind->for_interlaced : kind->for_progressive) &&
            format_list_has(kind->input_formats, video->Format))
            found[found_count++] = *kind->guid;
    }
    if (!found_count)
        return refuse(E_FAIL, "no video processor reads the format %#x", video->Format);
    return give_list(found, found_count, sizeof(*found), count, guids);
}

static HRESULT WINAPI service_GetVideoProcessorRenderTargets(IDirectXVideoProcessorService *iface, REFGUID guid,
                                                             const DXVA2_VideoDesc *video, UINT *count,
                                                             D3DFORMAT **formats)
{
    const struct processor_kind *kind;
    const HRESULT result = find_kind(guid, video, &kind);

    return FAILED(result) ? result : give_formats(kind->target_formats, count, formats);
}

static HRESULT WINAPI service_GetVideoProcessorSubStreamFormats(IDirectXVideoProcessorService *iface, REFGUID guid,
                                                                const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                                                                UINT *count, D3DFORMAT **formats)
{
    const struct processor_kind *kind;
    const HRESULT result = find_kind(guid, video, &kind);

    return FAILED(result) ? result : give_formats(substream_formats, count, formats);
}

static HRESULT WINAPI service_GetVideoProcessorCaps(IDirectXVideoProcessorService *iface, REFGUID guid,
                                                    const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                                                    DXVA2_VideoProcessorCaps *caps)
{
    const struct processor_kind *kind;
    const HRESULT result = find_kind(guid, video, &kind);

    if (FAILED(result))
        return result;
    if (!caps)
        return refuse_null();
    *caps = kind->caps;
    return S_OK;
}

static HRESULT WINAPI service_GetProcAmpRange(IDirectXVideoProcessorService *iface, REFGUID guid,
                                              const DXVA2_VideoDesc *video, D3DFORMAT target_format, UINT control,
                                              DXVA2_ValueRange *range)
{
    const struct processor_kind *kind;
    const HRESULT result = find_kind(guid, video, &kind);

    return FAILED(result) ? result : processor_kind_procamp_range(kind, control, range);
}

static HRESULT WINAPI service_GetFilterPropertyRange(IDirectXVideoProcessorService *iface, REFGUID guid,
                                                     const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                                                     UINT setting, DXVA2_ValueRange *range)
{
    return refuse(E_NOTIMPL, "there are no noise or detail filters");
}

static HRESULT WINAPI service_CreateVideoProcessor(IDirectXVideoProcessorService *iface, REFGUID guid,
                                                   const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                                                   UINT max_substreams, IDirectXVideoProcessor **processor)
{
    const struct processor_kind *kind;

    if (!processor)
        return refuse_null();
    *processor = NULL;

    const HRESULT result = find_kind(guid, video, &kind);

    if (FAILED(result))
        return result;
    if (max_substreams > MAX_SUBSTREAMS)
        return refuse(E_INVALIDARG, "%u substreams are more than %d", max_substreams, MAX_SUBSTREAMS);
    if (target_format != D3DFMT_A8R8G8B8 && target_format != D3DFMT_A16B16G16R16F &&
        !format_list_has(kind->target_formats, target_format))
        return refuse(E_INVALIDARG, "this video processor does not draw to the format %#x", target_format);
    return processor_create(iface, service_from(iface)->device, kind, video, target_format, max_substreams, processor);
}

static IDirectXVideoProcessorServiceVtbl processing_vtable = {
    .QueryInterface = service_QueryInterface,
    .AddRef = service_AddRef,
    .Release = service_Release,
    .CreateSurface = service_CreateSurface,
    .RegisterVideoProcessorSoftwareDevice = service_RegisterVideoProcessorSoftwareDevice,
    .GetVideoProcessorDeviceGuids = service_GetVideoProcessorDeviceGuids,
    .GetVideoProcessorRenderTargets = service_GetVideoProcessorRenderTargets,
    .GetVideoProcessorSubStreamFormats = service_GetVideoProcessorSubStreamFormats,
    .GetVideoProcessorCaps = service_GetVideoProcessorCaps,
    .GetProcAmpRange = service_GetProcAmpRange,
    .GetFilterPropertyRange = service_GetFilterPropertyRange,
    .CreateVideoProcessor = service_CreateVideoProcessor,
};

/* ---- Decoding. With an empty list, players decode on the CPU, as they do on a GPU that lacks their codec. ---- */

static IDirectXVideoProcessorService *processing_of(IDirectXVideoDecoderService *iface)
{
    return &CONTAINER_OF(iface, struct service, decoding)->processing;
}

static HRESULT WINAPI decoding_QueryInterface(IDirectXVideoDecoderService *iface, REFIID iid, void **result)
{
    return service_QueryInterface(processing_of(iface), iid, result);
}

static ULONG WINAPI decoding_AddRef(IDirectXVideoDecoderService *iface)
{
    return service_AddRef(processing_of(iface));
}

static ULONG WINAPI decoding_Release(IDirectXVideoDecoderService *iface)
{
    return service_Release(processing_of(iface));
}

static HRESULT WINAPI decoding_CreateSurface(IDirectXVideoDecoderService *iface, UINT width, UINT height,
                                             UINT back_buffers, D3DFORMAT format, D3DPOOL pool, DWORD usage, DWORD type,
                                             IDirect3DSurface9 **surfaces, HANDLE *shared)
{
    return service_CreateSurface(processing_of(iface), width, height, back_buffers, format, pool, usage, type, surfaces,
                                 shared);
}

static HRESULT WINAPI decoding_GetDecoderDeviceGuids(IDirectXVideoDecoderService *iface, UINT *count, GUID **guids)
{
    if (!count || !guids)
        return refuse_null();
    *count = 0;
    *guids = NULL;
    return S_OK;
}

static HRESULT refuse_decoder(UINT *count, void *result)
{
    if (count)
        *count = 0;
    if (result)
        *(void **)result = NULL;
    return refuse(D3DERR_INVALIDCALL, "flip9 has no DXVA2 decoders");
}

static HRESULT WINAPI decoding_GetDecoderRenderTargets(IDirectXVideoDecoderService *iface, REFGUID guid, UINT *count,
                                                       D3DFORMAT **formats)
{
    return refuse_decoder(count, formats);
}

static HRESULT WINAPI decoding_GetDecoderConfigurations(IDirectXVideoDecoderService *iface, REFGUID guid,
                                                        const DXVA2_VideoDesc *video, IUnknown *reserved, UINT *count,
                                                        DXVA2_ConfigPictureDecode **configurations)
{
    return refuse_decoder(count, configurations);
}

static HRESULT WINAPI decoding_CreateVideoDecoder(IDirectXVideoDecoderService *iface, REFGUID guid,
                                                  const DXVA2_VideoDesc *video,
                                                  DXVA2_ConfigPictureDecode *configuration, IDirect3DSurface9 **targets,
                                                  UINT target_count, IDirectXVideoDecoder **decoder)
{
    return refuse_decoder(NULL, decoder);
}

static IDirectXVideoDecoderServiceVtbl decoding_vtable = {
    .QueryInterface = decoding_QueryInterface,
    .AddRef = decoding_AddRef,
    .Release = decoding_Release,
    .CreateSurface = decoding_CreateSurface,
    .GetDecoderDeviceGuids = decoding_GetDecoderDeviceGuids,
    .GetDecoderRenderTargets = decoding_GetDecoderRenderTargets,
    .GetDecoderConfigurations = decoding_GetDecoderConfigurations,
    .CreateVideoDecoder = decoding_CreateVideoDecoder,
};

/* The parameters have the names that dxva2api.h gives them. */
__declspec(dllexport) HRESULT WINAPI DXVA2CreateVideoService(IDirect3DDevice9 *pDD, REFIID iid, void **ppService)
{
    if (!pDD || !ppService)
        return refuse_null();

    struct service *service = calloc(1, sizeof(*service));

    *ppService = NULL;
    if (!service)
        return out_of_memory();
    service->processing.lpVtbl = &processing_vtable;
    service->decoding.lpVtbl = &decoding_vtable;
    atomic_init(&service->references, 1);
    service->device = pDD;
    IDirect3DDevice9_AddRef(pDD);

    const HRESULT answer = service_QueryInterface(&service->processing, iid, ppService);

    service_Release(&service->processing);
    return answer;
}
