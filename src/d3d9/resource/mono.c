/* Direct3D 9Ex's one-bit text: ComposeRects, and the convolution filter. Both run on the CPU's copy, in which a byte's
 * highest bit is its leftmost pixel. */
#include "d3d9/resource/internal.h"

#include <stdlib.h>

enum {
    MAX_KERNEL_SIZE = 7,
    MAX_GLYPHS = 0xffff,
};

/* D3DCOMPOSERECTDESC and D3DCOMPOSERECTDESTINATION, which mingw-w64's headers lack. */
struct glyph {
    uint16_t x, y, width, height;
};

struct glyph_place {
    uint16_t glyph, reserved;
    int16_t x, y;
};

struct bitmap {
    uint8_t *bits;
    size_t pitch;
    int64_t width, height;
};

static struct bitmap bitmap_of(const struct image *image, struct image_part part)
{
    const D3DBOX whole = image_level_box(image, part.level);
    const struct render_pixels pixels = image_pixels(image, part, &whole);

    return (struct bitmap){pixels.data, pixels.row_pitch, whole.Right, whole.Bottom};
}

static bool bitmap_has(const struct bitmap *bitmap, int64_t x, int64_t y)
{
    return x >= 0 && y >= 0 && x < bitmap->width && y < bitmap->height;
}

/* The border is 0. */
static bool bitmap_get(const struct bitmap *bitmap, int64_t x, int64_t y)
{
    return bitmap_has(bitmap, x, y) && bitmap->bits[(size_t)y * bitmap->pitch + (size_t)x / 8] & (0x80 >> x % 8);
}

static void bitmap_set(const struct bitmap *bitmap, int64_t x, int64_t y, bool value)
{
    if (!bitmap_has(bitmap, x, y))
        return;

    uint8_t *byte = &bitmap->bits[(size_t)y * bitmap->pitch + (size_t)x / 8];
    const int mask = 0x80 >> x % 8;

    *byte = (uint8_t)(value ? *byte | mask : *byte & ~mask);
}

/* ---- The filter ---- */

HRESULT WINAPI device_SetConvolutionMonoKernel(IDirect3DDevice9Ex *iface, UINT width, UINT height, float *rows,
                                               float *columns)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (width - 1 >= MAX_KERNEL_SIZE || height - 1 >= MAX_KERNEL_SIZE)
        return invalid_call("each side of a %ux%u kernel must be from 1 to %u", width, height, MAX_KERNEL_SIZE);
    if (rows || columns)
        return invalid_call("the weights must be NULL");
    device->resources.kernel_width = width;
    device->resources.kernel_height = height;
    return D3D_OK;
}

static bool is_convolved(const struct image *image)
{
    const struct device_state *state = &image->device->state;

    for (size_t sampler = 0; sampler < MAX_SAMPLERS; sampler++) {
        const uint32_t *states = state->sampler_states[sampler];

        if (state->textures[sampler] && &state->textures[sampler]->image == image &&
            (states[D3DSAMP_MINFILTER] == D3DTEXF_CONVOLUTIONMONO ||
             states[D3DSAMP_MAGFILTER] == D3DTEXF_CONVOLUTIONMONO))
            return true;
    }
    return false;
}

uint32_t mono_kernel(const struct image *image)
{
    const struct device_resources *resources = &image->device->resources;

    if (!resources->kernel_width || !is_convolved(image))
        return MAKELONG(1, 1);
    return MAKELONG(resources->kernel_width, resources->kernel_height);
}

/* The share of set bits in a box around a pixel, out of 255. A side of even length reaches half-way into the pixels
 * at its ends, so that the box stays centred. */
static uint8_t coverage(const struct bitmap *bitmap, int64_t x, int64_t y, int width, int height)
{
    int quarters = 0;

    for (int dy = -height / 2; dy <= height / 2; dy++) {
        for (int dx = -width / 2; dx <= width / 2; dx++) {
            if (bitmap_get(bitmap, x + dx, y + dy))
                quarters += (2 * abs(dx) == width ? 1 : 2) * (2 * abs(dy) == height ? 1 : 2);
        }
    }
    return (uint8_t)((quarters * UINT8_MAX + 2 * width * height) / (4 * width * height));
}

bool mono_upload(struct image *image, struct image_part part, uint32_t kernel)
{
    const struct bitmap bitmap = bitmap_of(image, part);
    const D3DBOX whole = image_level_box(image, part.level);
    uint16_t *a8l8 = malloc(sizeof(*a8l8) * whole.Right * whole.Bottom), *next = a8l8;

    if (!a8l8)
        return false;
    for (int64_t y = 0; y < bitmap.height; y++) {
        for (int64_t x = 0; x < bitmap.width; x++)
            *next++ = coverage(&bitmap, x, y, LOWORD(kernel), HIWORD(kernel)) * 0x0101;
    }

    const struct render_pixels pixels = {a8l8, whole.Right * (uint32_t)sizeof(*a8l8)};
    const bool written = render_image_write(image->device->render, image_render_surface(image, part), &whole, &pixels);

    free(a8l8);
    return written;
}

/* ---- ComposeRects ---- */

struct composition {
    struct surface *source, *destination;
    struct buffer *glyphs, *places;
    UINT count;
    D3DCOMPOSERECTSOP operation;
    INT x_offset, y_offset;
};

static bool combine(D3DCOMPOSERECTSOP operation, bool source, bool destination)
{
    switch (operation) {
    case D3DCOMPOSERECTS_OR:
        return destination || source;
    case D3DCOMPOSERECTS_AND:
        return destination && source;
    case D3DCOMPOSERECTS_NEG:
        return destination && !source;
    default:
        return source;
    }
}

/* A glyph that does not exist, or that leaves the source, is left out. */
static void compose(const struct composition *job, const struct glyph *glyphs, const struct glyph_place *places)
{
    const struct bitmap from = bitmap_of(job->source->image, job->source->part);
    const struct bitmap to = bitmap_of(job->destination->image, job->destination->part);

    for (const struct glyph_place *place = places; place < places + job->count; place++) {
        if (place->glyph >= job->glyphs->size / sizeof(*glyphs))
            continue;

        const struct glyph glyph = glyphs[place->glyph];
        const int64_t left = (int64_t)place->x + job->x_offset, top = (int64_t)place->y + job->y_offset;

        if (glyph.x + glyph.width > from.width || glyph.y + glyph.height > from.height)
            continue;
        for (int y = 0; y < glyph.height; y++) {
            for (int x = 0; x < glyph.width; x++) {
                const bool source = bitmap_get(&from, glyph.x + x, glyph.y + y);

                bitmap_set(&to, left + x, top + y, combine(job->operation, source, bitmap_get(&to, left + x, top + y)));
            }
        }
    }
}

static bool compose_from_buffers(const struct composition *job)
{
    const void *glyphs = buffer_map(job->glyphs, 0, job->glyphs->size, D3DLOCK_READONLY);

    if (!glyphs)
        return false;

    const void *places = buffer_map(job->places, 0, job->places->size, D3DLOCK_READONLY);

    if (places) {
        compose(job, glyphs, places);
        buffer_unmap(job->places);
    }
    buffer_unmap(job->glyphs);
    return places != NULL;
}

static HRESULT check_composition(const struct device *device, const struct composition *job)
{
    if (FAILED(resource_check_pair(device, job->source, job->destination)) ||
        FAILED(resource_check_pair(device, job->glyphs, job->places)))
        return D3DERR_INVALIDCALL;

    const struct image_desc *from = &job->source->image->desc, *to = &job->destination->image->desc;

    if (from->format != D3DFMT_A1 || to->format != D3DFMT_A1 || job->source == job->destination)
        return invalid_call("it needs two different surfaces of D3DFMT_A1");
    if (from->pool != D3DPOOL_DEFAULT || job->glyphs->pool != D3DPOOL_DEFAULT || job->places->pool != D3DPOOL_DEFAULT)
        return invalid_call("the source and both buffers must be in D3DPOOL_DEFAULT");
    if (to->pool != D3DPOOL_DEFAULT && to->pool != D3DPOOL_SYSTEMMEM)
        return invalid_call("the destination must be in D3DPOOL_DEFAULT or D3DPOOL_SYSTEMMEM");
    if (surface_is_accessed(job->source) || surface_is_accessed(job->destination))
        return invalid_call("a surface is locked");
    if (job->count > MAX_GLYPHS || job->count > job->places->size / sizeof(struct glyph_place))
        return invalid_call("%u rectangles are more than %u, or than their buffer holds", job->count, MAX_GLYPHS);
    if (job->operation < D3DCOMPOSERECTS_COPY || job->operation > D3DCOMPOSERECTS_NEG)
        return invalid_call("%u is no operation", job->operation);
    return D3D_OK;
}

HRESULT WINAPI device_ComposeRects(IDirect3DDevice9Ex *iface, IDirect3DSurface9 *source_iface,
                                   IDirect3DSurface9 *destination_iface, IDirect3DVertexBuffer9 *glyphs_iface,
                                   UINT count, IDirect3DVertexBuffer9 *places_iface, D3DCOMPOSERECTSOP operation,
                                   INT x_offset, INT y_offset)
{
    LOCKED_DEVICE(device, device_from(iface));
    const struct composition job = {
        .source = (struct surface *)source_iface,
        .destination = (struct surface *)destination_iface,
        .glyphs = (struct buffer *)glyphs_iface,
        .places = (struct buffer *)places_iface,
        .count = count,
        .operation = operation,
        .x_offset = x_offset,
        .y_offset = y_offset,
    };
    const HRESULT result = check_composition(device, &job);
    struct render_pixels pixels;
    bool composed = false;

    if (FAILED(result))
        return result;
    share_receive(job.source->image);
    share_receive(job.destination->image);
    if (!surface_map(job.source, &pixels))
        return out_of_memory("the glyphs");
    if (surface_map(job.destination, &pixels)) {
        composed = compose_from_buffers(&job);
        surface_unmap(job.destination, composed);
        share_publish(job.destination->image);
    }
    surface_unmap(job.source, false);
    return composed ? D3D_OK : out_of_memory("the text");
}
