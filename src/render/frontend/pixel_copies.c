/* Pixels between the CPU and images. The caller's thread converts them, straight into or out of mapped memory. */
#include "render/frontend/frontend.h"

enum {
    /* A multiple of every block's size, and of 4. */
    COPY_ALIGNMENT = 48,
};

/* The command's `index` is the plane. */
struct image_copy {
    struct render_surface surface;
    D3DBOX box;
    VkBuffer buffer;
    VkDeviceSize offset;
};

/* A box of pixels as Vulkan copies it: tightly packed. */
struct packed_box {
    size_t row_bytes, slice_bytes;
    uint64_t size;
    uint32_t rows, slices;
};

/* ---- Render thread ---- */

static VkBufferImageCopy region_of(const struct image_copy *copy, const struct backing *backing)
{
    const D3DBOX *box = &copy->box;

    return (VkBufferImageCopy){
        .bufferOffset = copy->offset,
        .imageSubresource = {backing_main_aspect(backing), copy->surface.level, copy->surface.layer, 1},
        .imageOffset = {(int32_t)box->Left, (int32_t)box->Top, (int32_t)box->Front},
        .imageExtent = {box->Right - box->Left, box->Bottom - box->Top, box->Back - box->Front},
    };
}

static void run_write(struct render *render, const struct command *command)
{
    const struct image_copy *copy = command_payload(command);
    struct render_image *image = copy->surface.image;
    struct backing *backing = command->index ? image->chroma[command->index - 1] : image->backing;
    VkBufferImageCopy region = region_of(copy, backing);
    VkExtent3D extent = backing_extent(backing, copy->surface.level);
    bool whole =
        !memcmp(&extent, &region.imageExtent, sizeof(extent)) && backing->aspects == backing_main_aspect(backing);
    struct recorder *recorder;

    if (!render->batches.recording)
        return;
    if (!command->index) {
        if (backing->main_batch == render->batches.current->number)
            pass_interrupt(render, backing);
        if (!image_own(render, image, !whole))
            return;
        backing = image->backing;
    }
    recorder = backing_recorder(render, backing);
    if (whole)
        backing_note_overwrite(backing, copy->surface.level, copy->surface.layer);
    backing_prepare_upload(render, recorder, backing, copy->surface.level, copy->surface.layer);
    render->fn->vkCmdCopyBufferToImage(recorder_commands(render, recorder), copy->buffer, backing->handle,
                                       access_layout(ACCESS_COPY_TO), 1, &region);
}

static void run_read(struct render *render, const struct command *command)
{
    const struct image_copy *copy = command_payload(command);
    struct render_image *image = copy->surface.image;
    struct batch *batch = render->batches.current;
    VkBufferImageCopy region = region_of(copy, image->backing);

    if (!render->batches.recording)
        return;
    pass_interrupt(render, image->backing);
    if (!backing_recall(render, image->backing) || (backing_is_held(image->backing) && !image_own(render, image, true)))
        return;
    backing_prepare(render, &batch->main, image->backing, ACCESS_COPY_FROM);
    render->fn->vkCmdCopyImageToBuffer(recorder_commands(render, &batch->main), image->backing->handle,
                                       access_layout(ACCESS_COPY_FROM), copy->buffer, 1, &region);
    batch->read_by_host = true;
}

/* ---- The caller's thread ---- */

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

static bool write_plane(struct render *render, struct render_surface surface, uint32_t plane, const D3DBOX *box,
                        const struct render_pixels *pixels)
{
    const struct format_storage *storage = surface.image->plane_storages[plane];
    struct packed_box packed = pack_box(storage, box);
    struct ring_span span;

    if (!packed.size)
        return true;
    if (packed.size > INT32_MAX || !staging_take(render, (size_t)packed.size, COPY_ALIGNMENT, &span))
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
    STREAM_APPEND(&render->stream, run_write, plane, 0, (struct image_copy){surface, *box, span.buffer, span.offset});
    return true;
}

static bool write_chroma(struct render *render, struct render_surface surface, const D3DBOX *box,
                         const struct render_pixels *pixels)
{
    const struct render_image *image = surface.image;
    bool planar = image->desc.format->flags & FORMAT_PLANAR;
    D3DBOX halved = {
        box->Left / 2, box->Top >> planar, divide_up(box->Right, 2), divide_up(box->Bottom, 1u << planar), 0, 1};

    for (uint32_t plane = 1; plane < MAX_PLANES && image->plane_storages[plane]; plane++) {
        struct render_pixels chroma =
            planar ? (struct render_pixels){pixels->chroma[plane - 1], pixels->chroma_pitch} : *pixels;

        if (!write_plane(render, surface, plane, &halved, &chroma))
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
    D3DBOX cut = cut_to_level(surface, box);

    if (!surface.image->plane_storages[0] || surface.image->desc.samples > 1)
        return true;
    return write_plane(render, surface, 0, &cut, pixels) && write_chroma(render, surface, &cut, pixels);
}

bool render_image_read(struct render *render, struct render_surface surface, const D3DBOX *box,
                       const struct render_pixels *pixels)
{
    const struct format_storage *storage = surface.image->plane_storages[0];
    D3DBOX cut = cut_to_level(surface, box);
    struct packed_box packed = storage ? pack_box(storage, &cut) : (struct packed_box){0};
    struct slice *slice;
    size_t padding;

    if (!packed.size)
        return true;
    slice = packed.size <= INT32_MAX ? slice_create(render, packed.size + COPY_ALIGNMENT, VK_MEMORY_READABLE) : NULL;
    if (!slice)
        return false;
    padding = (size_t)(COPY_ALIGNMENT - slice->memory.offset % COPY_ALIGNMENT) % COPY_ALIGNMENT;
    STREAM_APPEND(&render->stream, run_read, 0, 0,
                  (struct image_copy){surface, cut, slice->memory.buffer, slice->memory.offset + padding});
    render_finish(render);

    for (uint32_t i = 0; i < packed.slices && !render_is_lost(render); i++) {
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
    slice_destroy(render, slice);
    return !render_is_lost(render);
}
