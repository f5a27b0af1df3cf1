#include "render/transfer/transfer.h"

#include "base/log.h"
#include "render/transfer/blit.h"
#include "render/transfer/direct_images.h"
#include "render/transfer/video_planes.h"
#include "vk/barrier.h"

void transfer_init(struct transfer *transfer, struct descriptors *descriptors, const struct pipeline_builder *builder)
{
    transfer->device = descriptors->device;
    transfer->batches = descriptors->batches;
    transfer->blitter = (struct shader_blitter){transfer->device, transfer->batches, descriptors, builder};
    list_init(&transfer->spare_images);
    list_init(&transfer->direct_images);
}

void transfer_destroy(struct transfer *transfer)
{
    shader_blitter_destroy(&transfer->blitter);
    LIST_FOR_EACH (node, &transfer->spare_images)
        gpu_image_destroy(transfer->device, CONTAINER_OF(node, struct gpu_image, spare_link));
}

/* ---- Between buffers and images ---- */

static struct gpu_image *plane_of(const struct image_copy *copy)
{
    return copy->plane ? copy->surface.image->chroma[copy->plane - 1] : copy->surface.image->gpu;
}

static VkBufferImageCopy region_of(const struct image_copy *copy)
{
    const D3DBOX *box = &copy->box;

    return (VkBufferImageCopy){
        .bufferOffset = copy->offset,
        .bufferRowLength = copy->row_pixels,
        .imageSubresource = {gpu_image_main_aspect(plane_of(copy)), copy->surface.level, copy->surface.layer, 1},
        .imageOffset = {(int32_t)box->Left, (int32_t)box->Top, (int32_t)box->Front},
        .imageExtent = {box->Right - box->Left, box->Bottom - box->Top, box->Back - box->Front},
    };
}

void transfer_upload(struct transfer *transfer, const struct image_copy *copy)
{
    struct vk_batches *batches = transfer->batches;
    struct gpu_image *image = plane_of(copy);
    VkBufferImageCopy region = region_of(copy);
    VkExtent3D extent = gpu_image_extent(image, copy->surface.level);
    bool is_whole =
        !memcmp(&extent, &region.imageExtent, sizeof(extent)) && image->aspects == gpu_image_main_aspect(image);
    struct vk_recorder *recorder;

    if (!batches->is_recording ||
        (!copy->plane && !image_make_writable(transfer, copy->surface.image, is_whole ? 0 : WRITE_KEEPS_CONTENTS)))
        return;
    image = plane_of(copy);
    recorder = copy->is_reused ? vk_batch_main_recorder(batches) : gpu_image_recorder(batches, image);
    if (is_whole)
        gpu_image_note_overwrite(image, copy->surface.level, copy->surface.layer);
    gpu_image_prepare_upload(batches, recorder, image, copy->surface.level, copy->surface.layer);
    recorder->fn->vkCmdCopyBufferToImage(vk_recorder_commands(recorder), copy->buffer, image->handle,
                                         access_layout(ACCESS_COPY_TO), 1, &region);
}

void transfer_read_back(struct transfer *transfer, const struct image_copy *copy)
{
    struct vk_batches *batches = transfer->batches;
    struct render_image *image = copy->surface.image;
    VkBufferImageCopy region = region_of(copy);
    struct vk_recorder *recorder;

    /* An image that the presenter holds may not change its layout, so the copy is from a copy. */
    if (!batches->is_recording || !direct_images_make_readable(transfer, image->gpu) ||
        (gpu_image_is_held(image->gpu) && !image_make_writable(transfer, image, WRITE_KEEPS_CONTENTS)))
        return;
    recorder = vk_batch_main_recorder(batches);
    gpu_image_prepare(batches, recorder, image->gpu, ACCESS_COPY_FROM);
    recorder->fn->vkCmdCopyImageToBuffer(copy->is_reused ? vk_recorder_begin_buffer_write(recorder, true)
                                                         : vk_recorder_commands(recorder),
                                         image->gpu->handle, access_layout(ACCESS_COPY_FROM), copy->buffer, 1, &region);
    batches->is_read_by_host = true;
}

/* ---- Between images ---- */

/* Formats that share a Vulkan format differ in the channels that they make up, such as an alpha of 1. */
static bool has_same_channels(const struct format *from, const struct format *to)
{
    return from == to || (from->d3d == D3DFMT_A8R8G8B8 && to->d3d == D3DFMT_X8R8G8B8);
}

void transfer_blit(struct transfer *transfer, const struct render_blit *blit)
{
    struct render_image *source = blit->source.image, *destination = blit->destination.image;
    struct blit_draw draw = {
        .source = {NULL, blit->source.level, blit->source.layer, blit->source_rect},
        .destination = {NULL, blit->destination.level, blit->destination.layer, blit->destination_rect},
        .linear =
            blit->linear && ((source->support.abilities & RENDER_CAN_FILTER) || (source->desc.use & IMAGE_PLANES)),
        .converts_color = blit->converts_color,
        .constants.color = blit->color,
    };
    bool is_whole;

    if (!transfer->batches->is_recording || !source->gpu || !destination->gpu || rect_is_empty(&blit->source_rect) ||
        rect_is_empty(&blit->destination_rect))
        return;
    is_whole = source != destination &&
               gpu_image_is_covered(destination->gpu, blit->destination.level, vk_rect_from(&blit->destination_rect));
    if (!direct_images_make_readable(transfer, source->gpu) ||
        !image_make_writable(transfer, destination, is_whole ? 0 : WRITE_KEEPS_CONTENTS))
        return;
    draw.source.image = source->gpu;
    draw.destination.image = destination->gpu;

    if (!(source->desc.use & IMAGE_PLANES)) {
        if (!blit_surfaces(&transfer->blitter, &draw, has_same_channels(source->desc.format, destination->desc.format)))
            log_warn("cannot stretch or convert from %s to %s", source->desc.format->name,
                     destination->desc.format->name);
    } else if (image_is_drawable(destination)) {
        memcpy(draw.chroma, source->chroma, sizeof(draw.chroma));
        video_describe_draw(source->desc.format->video, &blit->video, &draw);
        blit_draw(&transfer->blitter, &draw);
    }
}

void transfer_generate_mips(struct transfer *transfer, const struct render_image *image, bool linear)
{
    uint32_t abilities = image->support.abilities;

    if (transfer->batches->is_recording && image->gpu && (abilities & RENDER_CAN_GENERATE_MIPS))
        blit_mipmaps(transfer->batches, image->gpu,
                     linear && (abilities & RENDER_CAN_FILTER) ? VK_FILTER_LINEAR : VK_FILTER_NEAREST);
}

void transfer_clear(struct transfer *transfer, struct render_surface surface, const RECT *rect,
                    VkImageAspectFlags aspects, VkClearValue value, bool srgb)
{
    struct vk_batches *batches = transfer->batches;
    struct render_image *image = surface.image;
    struct single_pass pass = {
        .view = {VIEW_ATTACHMENT, (uint8_t)surface.level, (uint8_t)surface.layer, srgb},
        .area = vk_rect_from(rect),
        .cleared_aspects = aspects,
        .clear_value = value,
    };
    VkCommandBuffer commands;
    bool is_whole;

    if (!batches->is_recording || !image_is_drawable(image) || rect_is_empty(rect))
        return;
    is_whole = aspects == image->gpu->aspects && gpu_image_is_covered(image->gpu, surface.level, pass.area);
    if (!image_make_writable(transfer, image, (is_whole ? 0 : WRITE_KEEPS_CONTENTS) | (srgb ? WRITE_SRGB : 0)))
        return;
    pass.image = image->gpu;
    commands = single_pass_begin(batches, vk_batch_main_recorder(batches), &pass);
    if (commands)
        transfer->device->fn.vkCmdEndRendering(commands);
}
