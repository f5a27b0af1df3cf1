/* Backings that are images of a Vulkan swapchain: see vk/wsi/direct_image.h.
 *
 * The display's images cannot be read, so they serve only a program that begins each frame by overwriting the back
 * buffer. The first look at an old frame ends that, and may have to wait for the frame to leave the screen. */
#include "render/internal.h"

/* Also takes note of the layout that presenting left. */
static bool is_here(struct backing *backing)
{
    bool was_spent, here = wsi_loan_is_here(backing->picture.loan, &was_spent);

    if (was_spent)
        backing->access = ACCESS_PRESENTED;
    return here;
}

bool backing_can_be_written(struct render *render, struct backing *backing)
{
    return !backing_is_held(backing) &&
           (!backing->picture.loan || (!render->device->lending.has_stopped && is_here(backing)));
}

struct backing *backing_borrow(struct render *render, const struct backing *like)
{
    VkExtent2D extent = {like->desc.width, like->desc.height};
    struct backing *backing = backing_create_empty(&like->desc, like->storage);
    struct wsi_loan *loan = backing ? wsi_loan_take(render->device, like->chain, like->storage->vulkan, extent) : NULL;

    if (!loan) {
        free(backing);
        return NULL;
    }
    backing->handle = loan->image;
    backing->picture.loan = loan;
    list_append(&render->borrowed_backings, &backing->borrowed_link);
    return backing;
}

/* Gives the backing an image of its own in place of the borrowed one, with the same contents if `keep`. */
static void move_out(struct render *render, struct backing *backing, bool keep)
{
    struct backing *other = backing_create(render, &backing->desc, backing->storage);

    list_remove(&backing->borrowed_link);
    if (!other) {
        /* No call is there to fail. Nothing touches the image again. */
        render_require(render, VK_ERROR_OUT_OF_DEVICE_MEMORY, "replacing a back buffer");
        batch_submit(render);
        backing->handle = VK_NULL_HANDLE;
        backing->picture.loan = NULL;
        return;
    }
    if (render->batches.recording) {
        pass_end(render);
        if (keep)
            blit_whole(render, other, backing);
        backing_prepare(render, &render->batches.current->main, other, ACCESS_SAMPLE);
    }
    backing_exchange_images(backing, other);
    other->handle = VK_NULL_HANDLE;
    backing->picture.loan = NULL;
    backing_defer(render, other);
}

bool backing_recall(struct render *render, struct backing *backing)
{
    if (LIKELY(!backing->chain || !backing->was_presented))
        return true;
    wsi_lending_stop(render->device, "the program uses what it presented earlier");
    if (!backing->picture.loan)
        return true;
    wsi_loan_recall(backing->picture.loan);
    if (!is_here(backing)) {
        log_warn("a frame that was presented earlier is still on the screen, and reads as black");
        /* The presenter is done with a picture that it has spent, so only the renderer sees the change. */
        move_out(render, backing, false);
    }
    return render->batches.recording;
}

void backings_give_back(void *renderer, const struct wsi_pool *pool)
{
    struct render *render = renderer;

    stream_pause(&render->stream);
    if (render->batches.recording)
        pass_end(render);
    LIST_FOR_EACH (node, &render->borrowed_backings) {
        struct backing *backing = CONTAINER_OF(node, struct backing, borrowed_link);

        if (backing->picture.loan->pool != pool)
            continue;
        if (backing->sharers || backing_is_held(backing)) {
            move_out(render, backing, is_here(backing));
            if (backing_is_held(backing) && !backing_show(render, backing))
                render_require(render, VK_ERROR_OUT_OF_HOST_MEMORY, "replacing a back buffer");
        } else {
            list_remove(&backing->borrowed_link);
            list_remove(&backing->spare_link);
            backing->handle = VK_NULL_HANDLE;
            backing_defer(render, backing);
        }
    }
    batch_submit(render);
    batches_wait(render);
    stream_resume(&render->stream);
}
