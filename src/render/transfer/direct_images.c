/* Backings that are images of a Vulkan swapchain: see vk/wsi/direct_image.h.
 *
 * The display's images cannot be read, so they serve only a program that begins each frame by overwriting the back
 * buffer. The first look at an old frame ends that, and may have to wait for the frame to leave the screen. */
#include "render/frontend/frontend.h"

/* Also takes note of the layout that presenting left. */
static bool is_available(struct backing *backing)
{
    bool was_presented, here = wsi_direct_image_is_available(backing->picture.direct, &was_presented);

    if (was_presented)
        backing->access = ACCESS_PRESENTED;
    return here;
}

bool backing_can_be_written(struct render *render, struct backing *backing)
{
    return !backing_is_held(backing) &&
           (!backing->picture.direct || (!render->device->direct_images.has_stopped && is_available(backing)));
}

struct backing *backing_acquire_direct(struct render *render, const struct backing *like)
{
    VkExtent2D extent = {like->desc.width, like->desc.height};
    struct backing *backing = backing_create_empty(&like->desc, like->storage);
    struct wsi_direct_image *direct =
        backing ? wsi_direct_image_acquire(render->device, like->chain, like->storage->vulkan, extent) : NULL;

    if (!direct) {
        free(backing);
        return NULL;
    }
    backing->handle = direct->image;
    backing->picture.direct = direct;
    list_append(&render->direct_backings, &backing->direct_link);
    return backing;
}

/* Gives the backing an image of its own in place of the direct one, with the same contents if `keep`. */
static void move_out(struct render *render, struct backing *backing, bool keep)
{
    struct backing *other = backing_create(render, &backing->desc, backing->storage);

    list_remove(&backing->direct_link);
    if (!other) {
        /* No call is there to fail. Nothing touches the image again. */
        render_require(render, VK_ERROR_OUT_OF_DEVICE_MEMORY, "replacing a back buffer");
        batch_submit(render);
        batches_wait(render);
        wsi_direct_image_release(backing->picture.direct);
        backing->handle = VK_NULL_HANDLE;
        backing->picture.direct = NULL;
        return;
    }
    if (render->batches.recording) {
        pass_end(render);
        if (keep)
            blit_whole(render, other, backing);
        backing_prepare(render, &render->batches.current->main, other, ACCESS_SAMPLE);
    }
    backing_exchange_images(backing, other);
    other->picture.direct = backing->picture.direct;
    backing->picture.direct = NULL;
    backing_defer(render, other);
}

bool backing_recall(struct render *render, struct backing *backing)
{
    if (LIKELY(!backing->chain || !backing->was_presented))
        return true;
    wsi_direct_images_stop(render->device, "the program uses what it presented earlier");
    if (!backing->picture.direct)
        return true;
    wsi_direct_image_wait(backing->picture.direct);
    if (!is_available(backing)) {
        log_warn("a frame that was presented earlier is still on the screen, and reads as black");
        /* The presenter is done with a picture that it has presented directly, so only the renderer sees the change. */
        move_out(render, backing, false);
    }
    return render->batches.recording;
}

void backings_release_direct(struct render *render)
{
    uint32_t requests = atomic_load(&render->device->direct_images.release_requests);

    if (LIKELY(requests == render->release_requests_seen))
        return;
    render->release_requests_seen = requests;
    if (render->batches.recording)
        pass_end(render);
    LIST_FOR_EACH (node, &render->direct_backings) {
        struct backing *backing = CONTAINER_OF(node, struct backing, direct_link);

        if (!wsi_direct_image_is_wanted_back(backing->picture.direct))
            continue;
        if (backing->sharers || backing_is_held(backing)) {
            move_out(render, backing, is_available(backing));
            if (backing_is_held(backing) && !backing_show(render, backing))
                render_require(render, VK_ERROR_OUT_OF_HOST_MEMORY, "replacing a back buffer");
        } else {
            list_remove(&backing->direct_link);
            list_remove(&backing->spare_link);
            backing_defer(render, backing);
        }
    }
    batch_submit(render);
}
