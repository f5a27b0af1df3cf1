/* The pixels behind a texture or a lone surface: a copy for the CPU, one for the GPU, and what keeps them in step.
 *
 * Where the GPU cannot write and the application can lock, the CPU's copy is the truth, and the GPU's follows it just
 * before it is used. Otherwise the GPU's is the truth, and a lock fetches its pixels and sends them back.
 *
 * Everything here runs under the device's lock. */
#pragma once

#include "d3d9/resource/backing.h"
#include "d3d9/resource/forced_samples.h"
#include "d3d9/resource/region.h"
#include "render/resource.h"

struct device;
struct share;

enum {
    IMAGE_MAX_LEVELS = 16,
    CUBE_FACES = 6,
};

/* What the application asked for. */
struct image_desc {
    D3DRESOURCETYPE type; /* D3DRTYPE_SURFACE for a lone surface. */
    D3DFORMAT format;
    D3DPOOL pool;
    DWORD usage;
    uint32_t width, height, depth;
    uint32_t levels; /* Those that the application sees. */
    D3DMULTISAMPLE_TYPE multisample;
    DWORD quality;
    bool lockable; /* For a lone render target. */
    bool shared;
    bool presentable;   /* It is a swap chain's. */
    VkImage wrapped[2]; /* The program's own images, as in struct render_image_desc. */
};

/* The levels of a whole chain of mipmaps. */
uint32_t image_desc_full_levels(const struct image_desc *desc);

/* One level of one face. */
struct image_part {
    uint16_t level, layer;
};

struct image {
    struct render_image *gpu;
    uint32_t last_bound; /* On device_resources.clock. */
    bool needs_refresh;  /* image_refresh has work to do before the image is sampled. */
    bool watched;        /* Drawing to it has consequences: its mipmaps are generated, or it is shared. */

    struct device *device;
    struct image_desc desc;
    const struct format *format;
    uint32_t layers, samples, gpu_levels;
    uint32_t gpu_use; /* enum render_image_use */

    struct backing cpu;
    bool user_memory, lockable, cpu_is_truth;
    size_t level_offsets[IMAGE_MAX_LEVELS], layer_size, cpu_size;
    bool cpu_stale; /* The GPU has written since the CPU's copy was made. */

    /* For each layer, what the GPU lacks; or in D3DPOOL_SYSTEMMEM, what UpdateTexture will copy. */
    struct region *dirty;
    bool gpu_stale; /* The GPU lacks everything. */
    bool mips_stale;
    D3DTEXTUREFILTERTYPE mip_filter;
    uint32_t lod;
    uint32_t lookup; /* Names the palette or the convolution kernel that the GPU's copy was made with. */

    uint32_t locks; /* Parts that are locked, or have a device context. */
    bool has_context;
    bool is_released; /* The program is using it through Vulkan. */

    struct twin twin;

    struct share *share;
    uint32_t share_version;
    bool unpublished; /* The other devices lack what was drawn here. */
    struct image *next_unpublished;
};

/* `image` is zeroed, and `desc` is valid. `memory` is the application's, or NULL.
 * image_finish must follow, whatever the result. */
HRESULT image_init(struct image *image, struct device *device, const struct image_desc *desc, void *memory);
void image_finish(struct image *image);

/* The hooks of struct object_class. */
void image_drop(struct image *image);
bool image_restore(struct image *image);

static inline bool image_is_target(const struct image *image)
{
    return image->desc.usage & (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL);
}

/* Whether CreateOffscreenPlainSurface made it. */
static inline bool image_is_plain(const struct image *image)
{
    return image->desc.type == D3DRTYPE_SURFACE && !image_is_target(image);
}

static inline bool image_is_wrapped(const struct image *image)
{
    return image->desc.wrapped[0];
}

static inline bool image_is_planar_texture(const struct image *image)
{
    return image->format->flags & FORMAT_PLANAR && image->desc.type == D3DRTYPE_TEXTURE;
}

/* All of a level. */
D3DBOX image_level_box(const struct image *image, uint32_t level);

static inline struct render_surface image_render_surface(const struct image *image, struct image_part part)
{
    return (struct render_surface){image->gpu, part.level, part.layer};
}

/* The blocks of a level that a box of level 0 covers. It may be empty. */
D3DBOX image_box_at_level(const struct image *image, const D3DBOX *box, uint32_t level);

/* Whether `box` lies in a level, and each of its sides is at the edge of a block or of the level. */
bool image_has_blocks(const struct image *image, uint32_t level, const D3DBOX *box);

/* ---- The CPU's copy: layout.c ---- */

/* Sets the offsets and sizes, which are Windows'. False if the whole is too large for a pitch to span. */
bool image_lay_out(struct image *image);

/* Makes the copy unless it exists. False when out of memory. */
bool image_allocate_cpu_copy(struct image *image);

/* Keeps the CPU's copy at one address until image_unmap. Calls nest. False when out of memory. */
bool image_map(struct image *image);
void image_unmap(struct image *image);

/* The pixels of a mapped image from the corner of `box` on, which must start a block. */
struct render_pixels image_pixels(const struct image *image, struct image_part part, const D3DBOX *box);

/* As a lock shows them. The box may lie anywhere. */
D3DLOCKED_BOX image_locked_box(const struct image *image, struct image_part part, const D3DBOX *box);

/* Copies as many pixels as `box` holds. */
void pixels_copy(const struct format *format, const struct render_pixels *to, const struct render_pixels *from,
                 const D3DBOX *box);

/* ---- Keeping the copies in step: transfer.c and upload.c. False means out of memory. ---- */

/* Brings `box` of a mapped image's CPU copy up to date. */
bool image_fetch(struct image *image, struct image_part part, const D3DBOX *box);

/* Tells a mapped image that `box` of its CPU copy was written. Without `dirty`, managed textures and UpdateTexture
 * take no notice. */
bool image_cpu_wrote(struct image *image, struct image_part part, const D3DBOX *box, bool dirty);

/* Sends `box` of a mapped image to the GPU at once. */
bool image_send(struct image *image, struct image_part part, const D3DBOX *box);

/* Copy between `box` and pixels in the image's format, through whichever copy is the truth. */
bool image_read(struct image *image, struct image_part part, const D3DBOX *box, const struct render_pixels *pixels);
bool image_write(struct image *image, struct image_part part, const D3DBOX *box, const struct render_pixels *pixels);

/* Call after the renderer was told to write to the image. */
void image_gpu_wrote(struct image *image);

/* Has any generated mipmaps made again before they are next sampled. */
void image_outdate_mips(struct image *image);

/* Brings the GPU's copy up to date, but for its generated mipmaps. A texture outside the default pool may have had
 * none before, and one in D3DPOOL_SCRATCH never gets one. */
bool image_upload(struct image *image);

/* Does all that `needs_refresh` asks for. */
void image_refresh(struct image *image);

/* Makes image_refresh run before the next draw that has the image bound. */
void image_request_refresh(struct image *image);

/* ---- The GPU's memory ---- */

/* Makes `gpu`, evicting managed textures if it must. */
bool image_make_gpu_copy(struct image *image);

/* The size of the GPU's copy, as Direct3D counts it. */
static inline uint64_t image_video_bytes(const struct image *image)
{
    return (uint64_t)image->cpu_size * image->samples;
}
