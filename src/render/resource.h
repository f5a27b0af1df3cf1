/* The renderer's images and buffers, and the copies between them. The rules of render.h hold here too. */
#pragma once

#include "base/color_space.h"
#include "render/render.h"

/* ---- Memory ---- */

enum render_placement {
    PLACE_ANYWHERE,      /* In system memory, if video memory has run out. */
    PLACE_WITHIN_BUDGET, /* Only in the video memory that the driver grants. A failure is not logged. */
};

/* Waits until the memory of what was destroyed is free. False, at once, if there is none to wait for. */
bool render_free_released(struct render *render);

/* Whether the renderer's own work has needed its last reserve since the last call. If so, something should be evicted.
 */
bool render_take_memory_shortage(struct render *render);

/* ---- Images ---- */

enum render_image_use {
    IMAGE_TARGET = 1 << 0,      /* Bound as a render target or depth buffer. */
    IMAGE_BLITTED = 1 << 1,     /* May be the destination of render_blit, render_fill or render_generate_mips. */
    IMAGE_PLANES = 1 << 2,      /* FORMAT_VIDEO, kept as Y'CbCr: it can be written and blitted from, and no more. */
    IMAGE_PRESENTABLE = 1 << 3, /* May be presented, swapped and shared. */
    IMAGE_EVICTABLE = 1 << 4,   /* The caller destroys it when memory runs short. */
};

struct render_image_desc {
    const struct format *format;
    enum texture_type type; /* TEXTURE_2D for a lone surface. A cube has six layers. */
    uint32_t width, height, depth, levels, samples;
    uint32_t use;
    /* A guest's images, which are sampled and no more: see interop.h. The second has the chroma, and may be the first.
     */
    VkImage wrapped[2];
};

/* A new image holds zeros. NULL when out of memory. Both on any thread. */
struct render_image *render_image_create(struct render *render, const struct render_image_desc *desc,
                                         enum render_placement placement);
void render_image_destroy(struct render *render, struct render_image *image);

/* The largest level that sampling may use: SetLOD. */
void render_image_set_lod(struct render *render, struct render_image *image, uint32_t lod);

/* Pixels in the CPU's memory, in the image's D3DFORMAT. */
struct render_pixels {
    void *data; /* The box's first pixel, which starts a block. */
    uint32_t row_pitch, slice_pitch;
    const uint32_t *palette; /* 256 D3DCOLORs, for FORMAT_PALETTE. */
    /* For planar video the box is the whole surface, and these are the chroma planes: U and V, or UV. */
    void *chroma[2];
    uint32_t chroma_pitch;
};

/* Copies the pixels at once, and never waits for the GPU unless much is on its way. False when out of memory. */
bool render_image_write(struct render *render, struct render_surface surface, const D3DBOX *box,
                        const struct render_pixels *pixels);

/* Waits for the GPU. The image has one sample. False when out of memory or lost. */
bool render_image_read(struct render *render, struct render_surface surface, const D3DBOX *box,
                       const struct render_pixels *pixels);

/* How Y'CbCr becomes RGB. */
struct render_video_space {
    float kr, kb; /* The luma weights of red and blue. */
    bool full_range;
};

/* StretchRect: copies, scales, converts and resolves. Rectangles lie inside their surfaces. Depth goes to depth
 * only, and compressed formats to their like only, both unscaled. The surfaces may be one. */
struct render_blit {
    struct render_surface source, destination;
    RECT source_rect, destination_rect;
    bool linear;
    struct render_video_space video; /* For an IMAGE_PLANES source. */
    struct color_conversion color;   /* Its dither applies always, and its spaces with `converts_color`. */
    bool converts_color;
};

void render_blit(struct render *render, const struct render_blit *blit);

/* ColorFill, on a format that can be drawn to. */
void render_fill(struct render *render, struct render_surface surface, const RECT *rect, D3DCOLOR color);

/* Makes every lower level of each layer from level 0. */
void render_generate_mips(struct render *render, struct render_image *image, bool linear);

/* For two presentable images with the same description, of one level and layer. Neither call copies: `swap` exchanges
 * their contents, and `share` gives `destination` those of `source`, until one of them is written to. */
void render_image_swap(struct render *render, struct render_image *a, struct render_image *b);
void render_image_share(struct render *render, struct render_image *destination, struct render_image *source);

/* ---- Pages of the caller's that the GPU reaches itself ---- */

struct render_pages;

/* NULL unless the driver can copy between these pages and `image`, which has to be stored in its own D3DFORMAT.
 * Otherwise `release` gets the address, on any thread, once they are destroyed and the GPU has finished with them.
 * Both on any thread. */
struct render_pages *render_pages_import(struct render *render, const struct render_image *image, void *address,
                                         size_t size, void (*release)(void *address));
void render_pages_destroy(struct render *render, struct render_pages *pages);

/* Copy all of the image from the pages, or to them. Storing waits for the GPU. */
void render_pages_load(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch);
void render_pages_store(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch);

/* ---- Vertex and index buffers ---- */

enum render_buffer_use {
    BUFFER_STATIC,           /* In video memory. Locks see a copy, whose changes are sent before the next draw. */
    BUFFER_DYNAMIC,          /* Locks see the memory that the GPU reads. */
    BUFFER_DYNAMIC_READABLE, /* The same, in memory that is quick to read. */
};

/* A new buffer holds zeros. NULL when out of memory. Both on any thread. */
struct render_buffer *render_buffer_create(struct render *render, uint32_t size, enum render_buffer_use use,
                                           enum render_placement placement);
void render_buffer_destroy(struct render *render, struct render_buffer *buffer);

/* The address of the buffer's first byte, aligned to 32. The range, inside the buffer, is what may change. Of
 * `flags`, D3DLOCK_DISCARD, NOOVERWRITE and READONLY count. Never waits for the GPU unless much is on its way.
 * Locks nest, and a locked buffer can be drawn from. NULL when out of memory. */
void *render_buffer_lock(struct render *render, struct render_buffer *buffer, uint32_t offset, uint32_t size,
                         uint32_t flags);
void render_buffer_unlock(struct render *render, struct render_buffer *buffer);
