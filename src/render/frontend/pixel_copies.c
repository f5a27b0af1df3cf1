/* Pixels between the CPU and images. The producer converts them, straight into or out of mapped memory. */
#include "base/unwind.h"
#include "render/backend.h"
#include "render/frontend/staging.h"
#include "render/frontend/submission.h"
#include "vk/host_buffer.h"

#include <stdlib.h>

enum {
    /* A multiple of every block's size, and of 4. */
    COPY_ALIGNMENT = 48,
};

/* A box of pixels as Vulkan copies it: tightly packed. */
struct packed_box {
    size_t row_bytes, slice_bytes;
    uint64_t size;
    uint32_t rows, slices;
};

/* ---- Render thread ---- */

static void run_upload(struct backend *backend, const struct command *command)
{
    transfer_upload(&backend->transfer, command_payload(command));
    backend_note_transfer(backend);
}

static void run_read_back(struct backend *backend, const struct command *command)
{
    transfer_read_back(&backend->transfer, command_payload(command));
}

/* ---- Through staging memory ---- */

static struct packed_box pack_box(const struct format_storage *storage, const D3DBOX *box)
{
    struct packed_box packed = {
        .row_bytes = (size_t)divide_up(box->Right - box->Left, storage->block_size) * storage->block_bytes,
        .rows = divide_up(box->Bottom - box->Top, storage->block_size),
        .slices = box->Back - box->Front,
    };

    packed.slice_bytes = packed.row_bytes * packed.rows;
    packed.size = (uint64_t)packed.row_bytes * packed.rows * packed.slices;
    return packed;
}

static void convert_slice(format_convert_fn *convert, const struct format_conversion *conversion,
                          const struct packed_box *packed)
{
    if (convert) {
        convert(conversion);
    } else if (conversion->source_pitch == conversion->destination_pitch) {
        memcpy(conversion->destination, conversion->source, packed->slice_bytes);
    } else {
        for (uint32_t row = 0; row < packed->rows; row++)
            memcpy((char *)conversion->destination + row * conversion->destination_pitch,
                   (const char *)conversion->source + row * conversion->source_pitch, packed->row_bytes);
    }
}

static bool write_plane(struct frontend *frontend, struct render_surface surface, uint32_t plane, const D3DBOX *box,
                        const struct render_pixels *pixels)
{
    const struct format_storage *storage = surface.image->plane_storages[plane];
    struct packed_box packed = pack_box(storage, box);
    struct staging_span span;

    if (!packed.size)
        return true;
    if (packed.size > INT32_MAX || !staging_take(frontend, (size_t)packed.size, COPY_ALIGNMENT, &span))
        return false;
    for (uint32_t slice = 0; slice < packed.slices; slice++) {
        struct format_conversion conversion = {
            (char *)span.mapped + slice * packed.slice_bytes,
            (const char *)pixels->data + (size_t)slice * pixels->slice_pitch,
            packed.row_bytes,
            pixels->row_pitch,
            box->Right - box->Left,
            box->Bottom - box->Top,
            pixels->palette,
        };

        convert_slice(storage->to_vulkan, &conversion, &packed);
    }
    COMMAND_APPEND(&frontend->stream, run_upload, 0, 0,
                   (struct image_copy){surface, plane, 0, *box, span.buffer, span.offset});
    return true;
}

static bool write_chroma(struct frontend *frontend, struct render_surface surface, const D3DBOX *box,
                         const struct render_pixels *pixels)
{
    const struct render_image *image = surface.image;
    bool planar = image->desc.format->flags & FORMAT_PLANAR;
    D3DBOX halved = {
        box->Left / 2, box->Top >> planar, divide_up(box->Right, 2), divide_up(box->Bottom, 1u << planar), 0, 1};

    for (uint32_t plane = 1; plane < MAX_PLANES && image->plane_storages[plane]; plane++) {
        struct render_pixels chroma =
            planar ? (struct render_pixels){pixels->chroma[plane - 1], pixels->chroma_pitch} : *pixels;

        if (!write_plane(frontend, surface, plane, &halved, &chroma))
            return false;
    }
    return true;
}

/* A compressed level that is smaller than a block may be given as the whole block. */
static D3DBOX cut_to_level(struct render_surface surface, const D3DBOX *box)
{
    const struct render_image_desc *desc = &surface.image->desc;
    D3DBOX cut = *box;

    cut.Right = MAX(MIN(cut.Right, mip_size(desc->width, surface.level)), cut.Left);
    cut.Bottom = MAX(MIN(cut.Bottom, mip_size(desc->height, surface.level)), cut.Top);
    cut.Back = MAX(MIN(cut.Back, mip_size(desc->depth, surface.level)), cut.Front);
    return cut;
}

bool render_image_write(struct render *render, struct render_surface surface, const D3DBOX *box,
                        const struct render_pixels *pixels)
{
    struct frontend *frontend = frontend_of(render);
    D3DBOX cut = cut_to_level(surface, box);

    if (!surface.image->plane_storages[0] || surface.image->desc.samples > 1)
        return true;
    frontend_note_image(frontend, surface.image);
    return write_plane(frontend, surface, 0, &cut, pixels) && write_chroma(frontend, surface, &cut, pixels);
}

/* A read-back that is on its way to `slice`. */
struct read_back {
    struct frontend *frontend;
    struct vk_slice *slice;
};

static void wait_for_read_back(void *argument)
{
    frontend_finish(((struct read_back *)argument)->frontend);
}

static void abandon_read_back(void *argument)
{
    struct read_back *read_back = argument;

    frontend_retire_slice(read_back->frontend, read_back->slice);
}

bool render_image_read(struct render *render, struct render_surface surface, const D3DBOX *box,
                       const struct render_pixels *pixels)
{
    struct frontend *frontend = frontend_of(render);
    const struct format_storage *storage = surface.image->plane_storages[0];
    D3DBOX cut = cut_to_level(surface, box);
    struct packed_box packed = storage ? pack_box(storage, &cut) : (struct packed_box){0};
    struct vk_slice *slice;
    size_t padding;

    if (!packed.size)
        return true;
    frontend_note_image(frontend, surface.image);
    slice = packed.size <= INT32_MAX ? frontend_create_slice(frontend, packed.size + COPY_ALIGNMENT, VK_MEMORY_READABLE)
                                     : NULL;
    if (!slice)
        return false;
    padding = (size_t)(COPY_ALIGNMENT - slice->memory.offset % COPY_ALIGNMENT) % COPY_ALIGNMENT;
    COMMAND_APPEND(&frontend->stream, run_read_back, 0, 0,
                   (struct image_copy){surface, 0, 0, cut, slice->memory.buffer, slice->memory.offset + padding});
    call_guarded(wait_for_read_back, abandon_read_back, &(struct read_back){frontend, slice});

    for (uint32_t i = 0; i < packed.slices && !vk_device_is_lost(frontend->device); i++) {
        struct format_conversion conversion = {
            (char *)pixels->data + (size_t)i * pixels->slice_pitch,
            (const char *)slice->memory.mapped + padding + i * packed.slice_bytes,
            pixels->row_pitch,
            packed.row_bytes,
            cut.Right - cut.Left,
            cut.Bottom - cut.Top,
        };

        convert_slice(storage->from_vulkan, &conversion, &packed);
    }
    vk_slice_destroy(frontend->device, slice);
    return !vk_device_is_lost(frontend->device);
}

/* ---- Through pages of the caller's ---- */

struct render_pages {
    struct vk_host_buffer buffer;
    void *address;
    void (*release)(void *address);
    struct render_object object;
};

static void destroy_pages(struct vk_device *device, struct render_object *object)
{
    struct render_pages *pages = CONTAINER_OF(object, struct render_pages, object);

    vk_host_buffer_destroy(device, &pages->buffer);
    pages->release(pages->address);
    free(pages);
}

static void release_pages(struct vk_device *device, struct vk_garbage *garbage)
{
    destroy_pages(device, CONTAINER_OF(garbage, struct render_object, garbage));
}

static void retire_pages(struct backend *backend, struct render_object *object)
{
    vk_batch_defer_memory(&backend->batches, &object->garbage, release_pages, object->bytes);
}

struct render_pages *render_pages_import(struct render *render, const struct render_image *image, void *address,
                                         size_t size, void (*release)(void *address))
{
    static const struct render_object_class class = {destroy_pages, .retire = retire_pages};
    const struct render_image_desc *desc = &image->desc;
    const struct format_storage *storage = image->support.storage;
    struct render_pages *pages;

    if (!storage || storage->to_vulkan || storage->block_size != 1 || desc->type != TEXTURE_2D || desc->levels != 1 ||
        desc->samples != 1 || (desc->use & IMAGE_PLANES) || (desc->format->flags & FORMAT_DEPTH))
        return NULL;
    pages = calloc(1, sizeof(*pages));
    if (!pages || !vk_host_buffer_import(frontend_of(render)->device, &pages->buffer, address, size)) {
        free(pages);
        return NULL;
    }
    pages->address = address;
    pages->release = release;
    pages->object = (struct render_object){.class = &class, .bytes = size};
    return pages;
}

void render_pages_destroy(struct render *render, struct render_pages *pages)
{
    frontend_destroy_object(frontend_of(render), &pages->object);
}

static void append_pages_copy(struct frontend *frontend, command_fn *run, struct render_pages *pages,
                              struct render_image *image, uint32_t pitch)
{
    struct image_copy copy = {
        .surface = {image},
        .row_pixels = pitch / image->support.storage->block_bytes,
        .box = {0, 0, image->desc.width, image->desc.height, 0, 1},
        .buffer = pages->buffer.handle,
        .is_reused = true,
    };

    frontend_note_use(frontend, &pages->object);
    frontend_note_image(frontend, image);
    COMMAND_APPEND(&frontend->stream, run, 0, 0, copy);
}

void render_pages_load(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch)
{
    append_pages_copy(frontend_of(render), run_upload, pages, image, pitch);
}

void render_pages_store(struct render *render, struct render_pages *pages, struct render_image *image, uint32_t pitch)
{
    append_pages_copy(frontend_of(render), run_read_back, pages, image, pitch);
    frontend_finish(frontend_of(render));
}
