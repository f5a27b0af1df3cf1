#include "d3d9/resource/support.h"

enum {
    CAN_TARGET = RENDER_CAN_DRAW | RENDER_CAN_BLEND,
    DIRECT3D_SAMPLE_COUNTS = 1 + 2 + 4 + 8 + 16,
};

/* What each usage needs of the format, and of the driver. */
static const struct {
    DWORD usage;
    uint32_t flags, abilities;
} usage_needs[] = {
    {D3DUSAGE_RENDERTARGET, FORMAT_TARGET, RENDER_CAN_DRAW},
    {D3DUSAGE_DEPTHSTENCIL, FORMAT_DEPTH, RENDER_CAN_DRAW},
    {D3DUSAGE_QUERY_FILTER, 0, RENDER_CAN_FILTER},
    {D3DUSAGE_QUERY_LEGACYBUMPMAP, FORMAT_BUMP, 0},
    {D3DUSAGE_QUERY_POSTPIXELSHADER_BLENDING, FORMAT_TARGET, CAN_TARGET},
    {D3DUSAGE_QUERY_SRGBREAD, 0, RENDER_CAN_READ_SRGB},
    {D3DUSAGE_QUERY_SRGBWRITE, FORMAT_TARGET, RENDER_CAN_SRGB | RENDER_CAN_DRAW},
};

const struct format *support_gpu_format(const struct format *format)
{
    if (format->flags & FORMAT_PLANAR)
        return format_find(format->d3d == D3DFMT_P010 ? D3DFMT_A2B10G10R10 : D3DFMT_X8R8G8B8);
    return format->d3d == D3DFMT_A1 ? format_find(D3DFMT_A8L8) : format;
}

static struct render_format_support driver_support(const struct render_adapter *gpu, const struct format *format)
{
    /* NULL must go with any depth buffer. */
    if (format->flags & FORMAT_NULL) {
        return (struct render_format_support){
            RENDER_CAN_SAMPLE | CAN_TARGET,
            render_adapter_format_support(gpu, format_find(D3DFMT_X8R8G8B8)).sample_counts,
        };
    }
    /* As a texture it becomes RGB in a format that every driver can filter. */
    if (format->flags & FORMAT_PLANAR)
        return (struct render_format_support){RENDER_CAN_SAMPLE | RENDER_CAN_FILTER};
    return render_adapter_format_support(gpu, support_gpu_format(format));
}

static bool can_be_plain_surface(const struct format *format, uint32_t abilities, DWORD usage)
{
    if (usage & D3DUSAGE_QUERY_SRGBWRITE)
        return false;
    if (format->flags & FORMAT_DEPTH)
        return format->flags & FORMAT_LOCKABLE && abilities & RENDER_CAN_DRAW;
    if (format->flags & (FORMAT_BYTE_LOCKS | FORMAT_NULL))
        return false;
    return format->flags & FORMAT_VIDEO || abilities & RENDER_CAN_SAMPLE;
}

static bool can_be_type(const struct format *format, uint32_t abilities, D3DRESOURCETYPE type, DWORD usage)
{
    const bool target = usage & (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL);
    const bool flat_only = format->flags & (FORMAT_DEPTH | FORMAT_PLANAR) || format->d3d == D3DFMT_A1;

    if (type == D3DRTYPE_SURFACE)
        return target || can_be_plain_surface(format, abilities, usage);
    if (!(abilities & RENDER_CAN_SAMPLE) || (format->flags & FORMAT_NULL && !target))
        return false;
    if (type == D3DRTYPE_TEXTURE)
        return true;
    if (type == D3DRTYPE_CUBETEXTURE)
        return !flat_only;
    return !flat_only && !target && abilities & RENDER_CAN_VOLUME;
}

bool support_has_format(const struct render_adapter *gpu, const struct format *format, D3DRESOURCETYPE type,
                        DWORD usage)
{
    const uint32_t abilities = driver_support(gpu, format).abilities;

    /* Displacement maps are for patches, which no driver draws any more. */
    if (usage & D3DUSAGE_DMAP)
        return false;
    for (size_t i = 0; i < ARRAY_COUNT(usage_needs); i++) {
        if (usage & usage_needs[i].usage &&
            (usage_needs[i].flags & ~format->flags || usage_needs[i].abilities & ~abilities))
            return false;
    }
    return can_be_type(format, abilities, type, usage);
}

bool support_draws_to(const struct render_adapter *gpu, const struct format *format)
{
    return !(format->flags & FORMAT_NULL) && support_has_format(gpu, format, D3DRTYPE_SURFACE, D3DUSAGE_RENDERTARGET);
}

bool support_generates_mips(const struct render_adapter *gpu, const struct format *format)
{
    return support_has_format(gpu, format, D3DRTYPE_TEXTURE, D3DUSAGE_RENDERTARGET | D3DUSAGE_QUERY_FILTER) &&
           render_adapter_format_support(gpu, format).abilities & RENDER_CAN_GENERATE_MIPS;
}

bool support_converts(const struct render_adapter *gpu, const struct format *from, const struct format *to)
{
    if (from->flags & (FORMAT_DEPTH | FORMAT_COMPRESSED | FORMAT_BUMP | FORMAT_PALETTE))
        return false;
    return support_has_format(gpu, from, D3DRTYPE_SURFACE, 0) && support_draws_to(gpu, to);
}

/* The sum of the counts above 1 that the driver has. */
static uint32_t multisample_counts(const struct render_adapter *gpu, const struct format *format)
{
    if (!(format->flags & (FORMAT_TARGET | FORMAT_DEPTH)) || format->flags & FORMAT_LOCKABLE)
        return 0;
    return driver_support(gpu, format).sample_counts & DIRECT3D_SAMPLE_COUNTS & ~1u;
}

uint32_t support_quality_levels(const struct render_adapter *gpu, const struct format *format,
                                D3DMULTISAMPLE_TYPE multisample)
{
    if (multisample == D3DMULTISAMPLE_NONE)
        return 1;

    const uint32_t counts = multisample_counts(gpu, format), samples = (uint32_t)multisample;

    if (multisample == D3DMULTISAMPLE_NONMASKABLE)
        return (uint32_t)__builtin_popcount(counts);

    /* Vulkan does not promise 2 samples, and programs expect them: a count that is missing gets the next one up. */
    return (samples & (samples - 1)) == 0 && counts >= samples;
}

uint32_t support_samples(const struct render_adapter *gpu, const struct format *format, D3DMULTISAMPLE_TYPE multisample,
                         DWORD quality)
{
    if (multisample == D3DMULTISAMPLE_NONE)
        return 1;

    uint32_t counts = multisample_counts(gpu, format) & ~((uint32_t)multisample - 1);

    for (DWORD skipped = 0; skipped < quality; skipped++)
        counts &= counts - 1;
    return counts & -counts;
}

uint32_t support_max_size(const struct render_adapter *gpu, D3DRESOURCETYPE type)
{
    uint32_t size = gpu->max_texture_size;

    if (type == D3DRTYPE_CUBETEXTURE)
        size = MIN(size, gpu->max_cube_size);
    else if (type == D3DRTYPE_VOLUMETEXTURE)
        size = gpu->max_volume_size;
    return MIN(size, MAX_IMAGE_SIZE);
}
