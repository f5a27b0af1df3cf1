#include "render/transfer/image_sharing.h"

#include "base/log.h"
#include "render/transfer/blit.h"
#include "render/transfer/direct_images.h"
#include "vk/barrier.h"

#include <stdlib.h>

enum {
    MAX_IDLE_PRESENTS = 120,
};

/* ---- Spare images ---- */

static void drop_share(struct transfer *transfer, struct gpu_image *image)
{
    assert(image->sharers);
    if (--image->sharers)
        return;
    image->spare_since = transfer->present_count;
    list_append(&transfer->spare_images, &image->spare_link);
}

void spare_images_trim(struct transfer *transfer, bool all)
{
    LIST_FOR_EACH (node, &transfer->spare_images) {
        struct gpu_image *image = CONTAINER_OF(node, struct gpu_image, spare_link);

        if (!gpu_image_is_held(image) && !image->picture.direct &&
            (all || transfer->present_count - image->spare_since > MAX_IDLE_PRESENTS)) {
            list_remove(node);
            gpu_image_defer(transfer->batches, image);
        }
    }
}

/* Takes the one that was set aside last, so that those beyond the program's needs grow old. */
static struct gpu_image *take_spare(struct transfer *transfer, const struct gpu_image *like, bool direct)
{
    const struct list *spares = &transfer->spare_images;

    for (struct list *node = spares->previous; node != spares; node = node->previous) {
        struct gpu_image *image = CONTAINER_OF(node, struct gpu_image, spare_link);

        if ((direct ? image->picture.direct && image->chain == like->chain : !image->picture.direct) &&
            bytes_equal(&image->desc, &like->desc, sizeof(like->desc)) &&
            direct_images_allow_writing(transfer, image)) {
            list_remove(node);
            image->sharers = 1;
            return image;
        }
    }
    return NULL;
}

/* ---- Writing ---- */

/* The Vulkan image for the next write: the current one, if that will do. A new frame prefers a direct image. */
static struct gpu_image *choose_for_writing(struct transfer *transfer, struct gpu_image *current, bool keep)
{
    bool is_free = current->sharers == 1 && direct_images_allow_writing(transfer, current);
    struct gpu_image *chosen = NULL;

    if (current->chain && current->was_presented && !keep && !(is_free && current->picture.direct)) {
        chosen = take_spare(transfer, current, true);
        if (!chosen)
            chosen = direct_images_acquire(transfer, current);
    }
    if (!chosen)
        chosen = is_free ? current : take_spare(transfer, current, false);
    return chosen ? chosen : gpu_image_create(transfer->device, &current->desc, VK_CLAIM_WORK);
}

bool image_make_writable(struct transfer *transfer, struct render_image *image, uint32_t flags)
{
    struct gpu_image *shared = image->gpu, *own;
    bool keep = flags & WRITE_KEEPS_CONTENTS;

    if (LIKELY(shared->sharers == 1 && !gpu_image_is_held(shared) && !shared->chain))
        return true;
    if (shared->chain && (flags & WRITE_SRGB))
        wsi_direct_images_stop(transfer->device, "the program writes sRGB to a back buffer");
    own = !keep || direct_images_make_readable(transfer, shared) ? choose_for_writing(transfer, shared, keep) : NULL;
    if (!own)
        return false;
    own->chain = shared->chain;
    own->was_presented = false;
    if (own == shared)
        return true;
    vk_batch_end_rendering(transfer->batches);
    if (keep) {
        log_trace("copying a presented %ux%u picture, since the next frame builds on it", shared->desc.width,
                  shared->desc.height);
        blit_whole(&transfer->blitter, own, shared);
    }
    image->gpu = own;
    drop_share(transfer, shared);
    transfer->batches->invalidated |= INVALID_TEXTURES;
    return true;
}

/* ---- Rotating and presenting ---- */

void image_swap(struct transfer *transfer, struct render_image *a, struct render_image *b)
{
    struct gpu_image *first = a->gpu;

    vk_batch_end_rendering(transfer->batches);
    a->gpu = b->gpu;
    b->gpu = first;
    transfer->batches->invalidated |= INVALID_TEXTURES;
}

void image_share(struct transfer *transfer, struct render_image *destination, struct render_image *source)
{
    vk_batch_end_rendering(transfer->batches);
    source->gpu->sharers++;
    drop_share(transfer, destination->gpu);
    destination->gpu = source->gpu;
    transfer->batches->invalidated |= INVALID_TEXTURES;
}

void image_present(struct transfer *transfer, const struct render_present *present)
{
    struct vk_batches *batches = transfer->batches;
    struct gpu_image *image = present->image->gpu;
    bool is_shown = batches->is_recording && direct_images_make_readable(transfer, image) &&
                    gpu_image_update_picture(transfer->device, image);
    struct vk_frame frame = {
        &image->picture, image->desc.format, {image->desc.width, image->desc.height}, batches->number};

    assert(image->desc.flags & GPU_IMAGE_PRESENTABLE);
    if (is_shown)
        gpu_image_prepare(batches, vk_batch_main_recorder(batches), image, ACCESS_SAMPLE);
    image->chain = present->chain;
    image->was_presented = true;
    transfer->present_count++;
    spare_images_trim(transfer, false);
    vk_batch_submit(batches);

    if (!is_shown || vk_device_is_lost(transfer->device)) {
        present->deliver(present->context, present->id, NULL);
        return;
    }
    vk_frame_hold(&frame);
    present->deliver(present->context, present->id, &frame);
}

void image_retire(struct transfer *transfer, struct render_image *image)
{
    if (image->gpu && (image->desc.use & IMAGE_PRESENTABLE)) {
        drop_share(transfer, image->gpu);
        spare_images_trim(transfer, true);
    } else if (image->gpu) {
        assert(image->gpu->sharers == 1);
        gpu_image_defer(transfer->batches, image->gpu);
    }
    for (size_t i = 0; i < ARRAY_COUNT(image->chroma) && image->chroma[i]; i++)
        gpu_image_defer(transfer->batches, image->chroma[i]);
    free(image);
}
