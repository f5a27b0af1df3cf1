#include "render/transfer/direct_images.h"

#include "base/log.h"
#include "render/transfer/blit.h"
#include "vk/barrier.h"

/* Also takes note of the layout that presenting left. */
static bool is_available(struct gpu_image *image)
{
    bool was_presented, available = wsi_direct_image_is_available(image->picture.direct, &was_presented);

    if (was_presented)
        image->access = ACCESS_PRESENTED;
    return available;
}

bool direct_images_allow_writing(struct transfer *transfer, struct gpu_image *image)
{
    return !gpu_image_is_held(image) &&
           (!image->picture.direct || (!transfer->device->direct_images.has_stopped && is_available(image)));
}

struct gpu_image *direct_images_acquire(struct transfer *transfer, const struct gpu_image *like)
{
    struct gpu_image *image = gpu_image_acquire_direct(transfer->device, &like->desc, like->chain);

    if (image)
        list_append(&transfer->direct_images, &image->direct_link);
    return image;
}

/* No call is there to fail, so the device is lost, and nothing touches the image again. */
static void abandon(struct transfer *transfer, struct gpu_image *image)
{
    vk_require(transfer->device, VK_ERROR_OUT_OF_DEVICE_MEMORY, "replacing a back buffer");
    vk_batch_submit(transfer->batches);
    vk_batches_wait(transfer->batches);
    wsi_direct_image_release(image->picture.direct);
    image->handle = VK_NULL_HANDLE;
    image->picture.direct = NULL;
}

/* Gives `image` a Vulkan image of its own in place of the direct one, with the same contents if `keep`. The presenter
 * is not using the picture: it has either presented it directly, or is waiting for its images. */
static void replace(struct transfer *transfer, struct gpu_image *image, bool keep)
{
    struct vk_batches *batches = transfer->batches;
    struct gpu_image *other = gpu_image_create(transfer->device, &image->desc, VK_CLAIM_WORK);

    list_remove(&image->direct_link);
    if (!other) {
        abandon(transfer, image);
        return;
    }
    if (batches->is_recording) {
        if (keep)
            blit_whole(&transfer->blitter, other, image);
        gpu_image_prepare(batches, vk_batch_main_recorder(batches), other, ACCESS_SAMPLE);
    }
    gpu_image_exchange(image, other);
    gpu_image_defer(batches, other);
}

bool direct_images_make_readable(struct transfer *transfer, struct gpu_image *image)
{
    if (LIKELY(!image->chain || !image->was_presented))
        return true;
    wsi_direct_images_stop(transfer->device, "the program uses what it presented earlier");
    if (!image->picture.direct)
        return true;
    wsi_direct_image_wait(image->picture.direct);
    if (!is_available(image)) {
        log_warn("a frame that was presented earlier is still on the screen, and reads as black");
        replace(transfer, image, false);
    }
    return transfer->batches->is_recording;
}

void direct_images_answer_requests(struct transfer *transfer)
{
    struct vk_device *device = transfer->device;
    uint32_t requests = atomic_load(&device->direct_images.release_requests);

    if (LIKELY(requests == transfer->release_requests_seen))
        return;
    transfer->release_requests_seen = requests;
    LIST_FOR_EACH (node, &transfer->direct_images) {
        struct gpu_image *image = CONTAINER_OF(node, struct gpu_image, direct_link);

        if (!wsi_direct_image_is_wanted_back(image->picture.direct))
            continue;
        if (image->sharers || gpu_image_is_held(image)) {
            replace(transfer, image, is_available(image));
            if (gpu_image_is_held(image) && !gpu_image_update_picture(device, image))
                vk_require(device, VK_ERROR_OUT_OF_HOST_MEMORY, "replacing a back buffer");
        } else {
            list_remove(&image->direct_link);
            list_remove(&image->spare_link);
            gpu_image_defer(transfer->batches, image);
        }
    }
    /* The finisher releases them, as it destroys this batch's garbage. */
    vk_batch_submit(transfer->batches);
}
