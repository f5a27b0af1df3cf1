/* The life of an image. */
#include "d3d9/resource/internal.h"
#include "d3d9/resource/support.h"

#include <stdlib.h>

static bool is_lockable(const struct image *image)
{
    const struct image_desc *desc = &image->desc;

    if (image_is_wrapped(image))
        return false;
    if (desc->pool != D3DPOOL_DEFAULT || desc->usage & D3DUSAGE_DYNAMIC || image_is_plain(image))
        return true;
    if (desc->type == D3DRTYPE_SURFACE && desc->usage & D3DUSAGE_RENDERTARGET)
        return desc->lockable;

    /* Formats that the runtime does not know can be locked in any pool. */
    return image->format->flags & (FORMAT_LOCKABLE | FORMAT_BYTE_LOCKS) || desc->usage & D3DUSAGE_TEXTAPI;
}

/* Whether StretchRect or ColorFill may draw to an image that is no target. */
static bool is_blitted(const struct image *image)
{
    const struct device *device = image->device;

    if (image->desc.pool != D3DPOOL_DEFAULT || image_is_wrapped(image) ||
        !support_draws_to(device->direct3d->gpu, image->format))
        return false;
    return image_is_plain(image) ||
           (device->extended && image->desc.type != D3DRTYPE_VOLUMETEXTURE && !image->lockable);
}

static void choose_gpu_use(struct image *image)
{
    const struct image_desc *desc = &image->desc;
    const uint32_t flags = image->format->flags;
    const bool looked_up = flags & FORMAT_PALETTE || desc->format == D3DFMT_A1;

    if (image_is_target(image))
        image->gpu_use = IMAGE_TARGET | IMAGE_BLITTED | (desc->presentable ? IMAGE_PRESENTABLE : 0);
    else if (is_blitted(image))
        image->gpu_use = IMAGE_BLITTED;
    else if (flags & FORMAT_VIDEO && desc->type == D3DRTYPE_SURFACE)
        image->gpu_use = IMAGE_PLANES;

    const bool gpu_writes = image->gpu_use & IMAGE_BLITTED;

    image->cpu_is_truth = flags & FORMAT_NULL || image_is_planar_texture(image) ||
                          (!gpu_writes && (image->lockable || looked_up || desc->shared));
    image->needs_refresh = looked_up || desc->shared || desc->pool != D3DPOOL_DEFAULT;
    image->gpu_stale = looked_up;
    image->gpu_levels = desc->levels;
    if (desc->usage & D3DUSAGE_AUTOGENMIPMAP && support_generates_mips(image->device->direct3d->gpu, image->format)) {
        image->gpu_levels = image_desc_full_levels(desc);
        image->gpu_use |= IMAGE_BLITTED;
    }
    image->watched = desc->shared || image->gpu_levels > desc->levels;
}

uint32_t image_desc_full_levels(const struct image_desc *desc)
{
    return 32 - (uint32_t)__builtin_clz(desc->width | desc->height | desc->depth | 1);
}

static enum texture_type texture_type_of(const struct image *image)
{
    if (image->desc.type == D3DRTYPE_VOLUMETEXTURE)
        return TEXTURE_VOLUME;
    return image->layers == CUBE_FACES ? TEXTURE_CUBE : TEXTURE_2D;
}

bool image_make_gpu_copy(struct image *image)
{
    struct device *device = image->device;
    const struct render_image_desc desc = {
        .format = image->gpu_use & IMAGE_PLANES ? image->format : support_gpu_format(image->format),
        .type = texture_type_of(image),
        .width = image->desc.width,
        .height = image->desc.height,
        .depth = image->desc.depth,
        .levels = image->gpu_levels,
        .samples = image->samples,
        .use = (image_is_planar_texture(image) ? IMAGE_BLITTED : image->gpu_use) |
               (image->desc.pool == D3DPOOL_MANAGED ? IMAGE_EVICTABLE : 0),
        .wrapped = {image->desc.wrapped[0], image->desc.wrapped[1]},
    };
    struct residency_attempt attempt = {PLACE_WITHIN_BUDGET, image_video_bytes(image), image->desc.pool};

    do {
        image->gpu = render_image_create(device->render, &desc, attempt.placement);
    } while (!image->gpu && residency_try_again(device, &attempt));
    if (!image->gpu)
        return false;
    if (image->desc.pool == D3DPOOL_MANAGED)
        device->resources.resident_textures++;
    if (image->lod)
        render_image_set_lod(device->render, image->gpu, image->lod);
    return true;
}

static HRESULT allocate_copies(struct image *image)
{
    if (image->desc.pool != D3DPOOL_DEFAULT)
        return image_allocate_cpu_copy(image) ? D3D_OK : out_of_memory("the pixels");

    const HRESULT charged = residency_charge(image->device, image_video_bytes(image));

    if (FAILED(charged))
        return charged;
    return image_make_gpu_copy(image) ? D3D_OK : out_of_video_memory("the pixels");
}

HRESULT image_init(struct image *image, struct device *device, const struct image_desc *desc, void *memory)
{
    image->device = device;
    image->desc = *desc;
    image->format = format_find(desc->format);
    image->layers = desc->type == D3DRTYPE_CUBETEXTURE ? CUBE_FACES : 1;
    image->samples = support_samples(device->direct3d->gpu, image->format, desc->multisample, desc->quality);
    image->mip_filter = D3DTEXF_LINEAR;
    image->cpu.data = memory;
    image->user_memory = memory != NULL;
    image->lockable = is_lockable(image);
    choose_gpu_use(image);

    if (!image_lay_out(image))
        return desc->pool == D3DPOOL_DEFAULT ? out_of_video_memory("2 GB of pixels") : out_of_memory("2 GB of pixels");

    const HRESULT result = allocate_copies(image);

    if (FAILED(result) || !image->cpu_is_truth)
        return result;
    image->dirty = calloc(image->layers, sizeof(*image->dirty));
    if (!image->dirty)
        return out_of_memory("the dirty regions");

    /* The first UpdateTexture copies everything. */
    if (desc->pool == D3DPOOL_SYSTEMMEM) {
        const D3DBOX whole = image_level_box(image, 0);

        for (uint32_t layer = 0; layer < image->layers; layer++)
            region_add(&image->dirty[layer], &whole);
    }
    return D3D_OK;
}

void image_finish(struct image *image)
{
    share_detach(image);
    image_drop(image);
    if (image->desc.pool == D3DPOOL_DEFAULT)
        image->device->resources.default_pool_bytes -= image_video_bytes(image);
    backing_free(&image->cpu);
    free(image->dirty);
}

bool image_restore(struct image *image)
{
    return image->gpu || image->desc.pool != D3DPOOL_DEFAULT || image_make_gpu_copy(image);
}
