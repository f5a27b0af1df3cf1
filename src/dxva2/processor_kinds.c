#include "dxva2/processor_kinds.h"

#define FIXED(number)                \
    {                                \
        .ll = (LONG)((number)*65536) \
    }

enum {
    BASIC_OPERATIONS = DXVA2_VideoProcess_YUV2RGB | DXVA2_VideoProcess_YUV2RGBExtended | DXVA2_VideoProcess_StretchX |
                       DXVA2_VideoProcess_StretchY | DXVA2_VideoProcess_SubRects | DXVA2_VideoProcess_SubStreams |
                       DXVA2_VideoProcess_SubStreamsExtended | DXVA2_VideoProcess_PlanarAlpha,
    ALL_OPERATIONS = BASIC_OPERATIONS | DXVA2_VideoProcess_AlphaBlend | DXVA2_VideoProcess_AlphaBlendExtended,
};

static const D3DFORMAT hardware_inputs[] = {
    D3DFMT_NV12,     D3DFMT_YV12,        D3DFMT_P010,     D3DFMT_YUY2,   D3DFMT_UYVY,     D3DFMT_AYUV,
    D3DFMT_X8R8G8B8, D3DFMT_A2R10G10B10, D3DFMT_A8R8G8B8, D3DFMT_R5G6B5, D3DFMT_X1R5G5B5, D3DFMT_UNKNOWN,
};

/* These are the targets that Windows' drivers name. Like those, a processor draws to A8R8G8B8 too. */
static const D3DFORMAT hardware_targets[] = {D3DFMT_X8R8G8B8, D3DFMT_A2R10G10B10, D3DFMT_UNKNOWN};

static const D3DFORMAT software_inputs[] = {D3DFMT_NV12,     D3DFMT_YV12,     D3DFMT_YUY2,   D3DFMT_AYUV,
                                            D3DFMT_X8R8G8B8, D3DFMT_A8R8G8B8, D3DFMT_UNKNOWN};
static const D3DFORMAT software_targets[] = {D3DFMT_X8R8G8B8, D3DFMT_A8R8G8B8, D3DFMT_UNKNOWN};

const D3DFORMAT substream_formats[] = {D3DFMT_AYUV, D3DFMT_A8R8G8B8, D3DFMT_X8R8G8B8, D3DFMT_NV12,
                                       D3DFMT_YV12, D3DFMT_YUY2,     D3DFMT_UYVY,     D3DFMT_UNKNOWN};

#define HARDWARE_CAPS                                                                                                 \
    .DeviceCaps = DXVA2_VPDev_HardwareDevice, .InputPool = D3DPOOL_DEFAULT, .ProcAmpControlCaps = DXVA2_ProcAmp_Mask, \
    .VideoProcessorOperations = ALL_OPERATIONS

static const struct processor_kind kinds[] = {
    {
        .guid = &DXVA2_VideoProcProgressiveDevice,
        .for_progressive = true,
        .input_formats = hardware_inputs,
        .target_formats = hardware_targets,
        .caps = {HARDWARE_CAPS},
    },
    {
        .guid = &FLIP9_GUID_MOTION_ADAPTIVE_PROCESSOR,
        .for_interlaced = true,
        .input_formats = hardware_inputs,
        .target_formats = hardware_targets,
        .caps = {HARDWARE_CAPS, .DeinterlaceTechnology = DXVA2_DeinterlaceTech_PixelAdaptive,
                 .NumBackwardRefSamples = 1},
    },
    {
        .guid = &DXVA2_VideoProcBobDevice,
        .for_progressive = true,
        .for_interlaced = true,
        .input_formats = hardware_inputs,
        .target_formats = hardware_targets,
        .caps = {HARDWARE_CAPS, .DeinterlaceTechnology = DXVA2_DeinterlaceTech_BOBVerticalStretch},
    },
    /* It has the caps of Windows' reference device, and works on the GPU like the others. */
    {
        .guid = &DXVA2_VideoProcSoftwareDevice,
        .for_progressive = true,
        .for_interlaced = true,
        .input_formats = software_inputs,
        .target_formats = software_targets,
        .caps = {.DeviceCaps = DXVA2_VPDev_SoftwareDevice,
                 .InputPool = D3DPOOL_SYSTEMMEM,
                 .VideoProcessorOperations = BASIC_OPERATIONS},
    },
};

/* Microsoft's recommended ranges: the least, the most, the default and the step. */
static const struct {
    const char *name;
    UINT control;
    size_t offset;
    DXVA2_ValueRange range;
} procamp_controls[] = {
#define CONTROL(Name) #Name, DXVA2_ProcAmp_##Name, offsetof(DXVA2_ProcAmpValues, Name)
    {CONTROL(Brightness), {FIXED(-100), FIXED(100), FIXED(0), FIXED(0.1)}},
    {CONTROL(Contrast), {FIXED(0), FIXED(10), FIXED(1), FIXED(0.01)}},
    {CONTROL(Hue), {FIXED(-180), FIXED(180), FIXED(0), FIXED(0.1)}},
    {CONTROL(Saturation), {FIXED(0), FIXED(10), FIXED(1), FIXED(0.01)}},
#undef CONTROL
};

const struct processor_kind *processor_kind_at(size_t index)
{
    return index < ARRAY_COUNT(kinds) ? &kinds[index] : NULL;
}

const struct processor_kind *processor_kind_find(const GUID *guid)
{
    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        if (IsEqualGUID(guid, kinds[i].guid))
            return &kinds[i];
    }
    return NULL;
}

bool format_list_has(const D3DFORMAT *formats, D3DFORMAT format)
{
    while (*formats && *formats != format)
        formats++;
    return *formats;
}

bool sample_format_is_interlaced(UINT sample_format)
{
    return sample_format >= DXVA2_SampleFieldInterleavedEvenFirst && sample_format <= DXVA2_SampleFieldSingleOdd;
}

HRESULT processor_kind_procamp_range(const struct processor_kind *kind, UINT control, DXVA2_ValueRange *range)
{
    if (!range)
        return refuse_null();
    for (size_t i = 0; i < ARRAY_COUNT(procamp_controls); i++) {
        if (procamp_controls[i].control == control && kind->caps.ProcAmpControlCaps & control) {
            *range = procamp_controls[i].range;
            return S_OK;
        }
    }
    return refuse(E_INVALIDARG, "this processor has no ProcAmp control %#x", control);
}

HRESULT processor_kind_procamp_values(const struct processor_kind *kind, const DXVA2_ProcAmpValues *stated,
                                      DXVA2_ProcAmpValues *values)
{
    /* A caller that knows nothing of ProcAmp leaves all four at zero, and does not mean a black picture. */
    const bool unset = !(stated->Brightness.ll | stated->Contrast.ll | stated->Hue.ll | stated->Saturation.ll);

    *values = *stated;
    for (size_t i = 0; i < ARRAY_COUNT(procamp_controls); i++) {
        DXVA2_Fixed32 *value = (DXVA2_Fixed32 *)((char *)values + procamp_controls[i].offset);
        const DXVA2_ValueRange *range = &procamp_controls[i].range;

        if (unset || !(kind->caps.ProcAmpControlCaps & procamp_controls[i].control))
            *value = range->DefaultValue;
        if (value->ll < range->MinValue.ll || value->ll > range->MaxValue.ll)
            return refuse(E_INVALIDARG, "%s is %g, which is out of range", procamp_controls[i].name,
                          float_from_fixed(*value));
    }
    return S_OK;
}
