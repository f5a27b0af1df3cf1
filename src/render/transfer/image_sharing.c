/* Presenting without copying or waiting.
 *
 * A presented backing goes to the presenter as it is. When its image is next written to, the image moves to a spare
 * backing instead, and the old contents are copied over only if that write leaves some of them showing. */
#include "render/frontend/frontend.h"

enum {
    MAX_IDLE_PRESENTS = 120,
};

struct image_pair {
    struct render_image *first, *second;
};

void backing_unshare(struct render *render, struct backing *backing)
{
    if (--backing->sharers)
        return;
    backing->spare_since = render->present_count;
    list_append(&render->spare_backings, &backing->spare_link);
}

void spares_trim(struct render *render, bool all)
{
    LIST_FOR_EACH (node, &render->spare_backings) {
        struct backing *backing = CONTAINER_OF(node, struct backing, spare_link);

        if (!backing_is_held(backing) && !backing->picture.direct &&
            (all || render->present_count - backing->spare_since > MAX_IDLE_PRESENTS)) {
            list_remove(node);
            backing_defer(render, backing);
        }
    }
}

static bool descs_equal(const struct render_image_desc *a, const struct render_image_desc *b)
{
    return a->format == b->format && a->type == b->type && a->width == b->width && a->height == b->height &&
           a->depth == b->depth && a->levels == b->levels && a->samples == b->samples && a->use == b->use;
}

/* The one that was set aside last, so that those beyond the program's needs grow old. */
static struct backing *take_spare(struct render *render, const struct backing *like, bool direct)
{
    const struct list *spares = &render->spare_backings;

    for (struct list *node = spares->previous; node != spares; node = node->previous) {
        struct backing *backing = CONTAINER_OF(node, struct backing, spare_link);

        if ((direct ? backing->picture.direct && backing->chain == like->chain : !backing->picture.direct) &&
            descs_equal(&backing->desc, &like->desc) && backing_can_be_written(render, backing)) {
            list_remove(node);
            backing->sharers = 1;
            return backing;
        }
    }
    return NULL;
}

/* The backing for an image's next write: the one it has, if that will do. A new frame prefers the swapchain's. */
static struct backing *choose_backing(struct render *render, struct backing *current, bool keep)
{
    bool is_free = current->sharers == 1 && backing_can_be_written(render, current);
    struct backing *chosen = NULL;

    if (current->chain && current->was_presented && !keep && !(is_free && current->picture.direct)) {
        chosen = take_spare(render, current, true);
        if (!chosen)
            chosen = backing_acquire_direct(render, current);
    }
    if (!chosen)
        chosen = is_free ? current : take_spare(render, current, false);
    return chosen ? chosen : backing_create(render, &current->desc, current->storage);
}

bool image_own(struct render *render, struct render_image *image, bool keep)
{
    struct backing *shared = image->backing, *own;

    if (LIKELY(shared->sharers == 1 && !backing_is_held(shared) && !shared->chain))
        return true;
    if (shared->chain && (render->pass.attachments.srgb_mask & pass_attachments_of(&render->pass, image)))
        wsi_direct_images_stop(render->device, "the program writes sRGB to a back buffer");
    own = !keep || backing_recall(render, shared) ? choose_backing(render, shared, keep) : NULL;
    if (!own)
        return false;
    own->chain = shared->chain;
    own->was_presented = false;
    if (own == shared)
        return true;
    if (keep) {
        log_trace("copying a presented %ux%u picture, since the next frame builds on it", shared->desc.width,
                  shared->desc.height);
        blit_whole(render, own, shared);
    }
    image->backing = own;
    backing_unshare(render, shared);
    textures_outdate(render);
    return true;
}

static void run_swap(struct render *render, const struct command *command)
{
    const struct image_pair *pair = command_payload(command);
    struct backing *first = pair->first->backing;

    pass_end(render);
    pair->first->backing = pair->second->backing;
    pair->second->backing = first;
    textures_outdate(render);
}

void render_image_swap(struct render *render, struct render_image *a, struct render_image *b)
{
    STREAM_APPEND(&render->stream, run_swap, 0, 0, (struct image_pair){a, b});
}

static void run_share(struct render *render, const struct command *command)
{
    const struct image_pair *pair = command_payload(command);

    pass_end(render);
    pair->second->backing->sharers++;
    backing_unshare(render, pair->first->backing);
    pair->first->backing = pair->second->backing;
    textures_outdate(render);
}

void render_image_share(struct render *render, struct render_image *destination, struct render_image *source)
{
    STREAM_APPEND(&render->stream, run_share, 0, 0, (struct image_pair){destination, source});
}

bool backing_show(struct render *render, struct backing *backing)
{
    const struct image_view *view =
        backing->handle ? backing_view(render, backing, (struct view_key){VIEW_SURFACE}) : NULL;

    /* The presenter may be reading them, for an earlier present of the same picture. */
    if (view && (backing->picture.view != view->handle || backing->picture.image != backing->handle)) {
        backing->picture.image = backing->handle;
        backing->picture.view = view->handle;
    }
    return view != NULL;
}

static void run_present(struct render *render, const struct command *command)
{
    const struct render_present *present = command_payload(command);
    struct backing *backing = present->image->backing;
    bool is_shown = render->batches.recording && backing_recall(render, backing) && backing_show(render, backing);
    struct vk_frame frame = {&backing->picture,
                             backing->storage->vulkan,
                             {backing->desc.width, backing->desc.height},
                             render->batches.current->number};

    if (is_shown) {
        pass_end(render);
        backing_prepare(render, &render->batches.current->main, backing, ACCESS_SAMPLE);
    }
    backing->chain = present->chain;
    backing->was_presented = true;
    render->present_count++;
    spares_trim(render, false);
    batch_submit(render);

    if (!is_shown || render_is_lost(render)) {
        present->deliver(present->context, present->id, NULL);
        return;
    }
    vk_frame_hold(&frame);
    present->deliver(present->context, present->id, &frame);
}

void render_present(struct render *render, const struct render_present *present)
{
    render_objects_collect(render);
    memcpy(stream_append(&render->stream, run_present, 0, 0, sizeof(*present)), present, sizeof(*present));
    front_send_submit(render);
}
