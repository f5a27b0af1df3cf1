/* What all of dxva2.dll shares. It reaches Direct3D only through d3d9.h and flip9.h, as any program could. */
#pragma once

#include "base/log.h"

#include <flip9.h>

#include <dxva2api.h>

#define D3DFMT_AYUV ((D3DFORMAT)MAKEFOURCC('A', 'Y', 'U', 'V'))
#define D3DFMT_NV12 ((D3DFORMAT)MAKEFOURCC('N', 'V', '1', '2'))
#define D3DFMT_P010 ((D3DFORMAT)MAKEFOURCC('P', '0', '1', '0'))
#define D3DFMT_YV12 ((D3DFORMAT)MAKEFOURCC('Y', 'V', '1', '2'))

/* `return refuse(E_INVALIDARG, "there are no samples");` logs the function and the reason, and gives the error. */
#define refuse(result, format, ...) (log_warn("dxva2: %s: " format, __func__, ##__VA_ARGS__), (HRESULT)(result))
#define refuse_null() refuse(E_POINTER, "an argument is NULL")
#define out_of_memory() refuse(E_OUTOFMEMORY, "there is no memory")

/* Takes any COM object, or NULL. */
static inline void com_release(void *object)
{
    if (object)
        IUnknown_Release((IUnknown *)object);
}

/* Ends a QueryInterface: gives out `object` with a new reference, or refuses if it is NULL. */
static inline HRESULT com_answer(void *object, void **result)
{
    if (!result)
        return refuse_null();
    *result = object;
    if (!object)
        return E_NOINTERFACE;
    IUnknown_AddRef((IUnknown *)object);
    return S_OK;
}

static inline float float_from_fixed(DXVA2_Fixed32 value)
{
    return (float)value.ll / 65536.0f;
}

/* Makes a processor for IDirectXVideoProcessorService::CreateVideoProcessor, which has checked the arguments. */
struct processor_kind;
HRESULT processor_create(IDirectXVideoProcessorService *service, IDirect3DDevice9 *device,
                         const struct processor_kind *kind, const DXVA2_VideoDesc *video, D3DFORMAT target_format,
                         UINT max_substreams, IDirectXVideoProcessor **result);
