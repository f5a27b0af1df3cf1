/* Flushing, and the way of released memory back to the allocator. For the producer, except where noted.
 *
 * Programs release objects from any thread, but only the producer may append. So a destroyed object waits in a list
 * until the producer comes by; the render thread then retires it, after every command that names it; and what the GPU
 * may still use goes into the batch's garbage. An object that no command has named needs none of this.
 *
 * The producer comes by at each draw and flush, and at the first use of any object. So whatever a program repeats, the
 * memory on this way stays bounded. */
#pragma once

#include "render/frontend/frontend.h"

/* As render_flush and render_finish. */
void frontend_flush(struct frontend *frontend);
void frontend_finish(struct frontend *frontend);

/* Sends the stream on, after a command that submits the batch. */
void frontend_send_submission(struct frontend *frontend);

/* Any thread. */
void frontend_destroy_object(struct frontend *frontend, struct render_object *object);

/* Passes the destroyed objects on to the render thread. */
void frontend_collect(struct frontend *frontend);

/* The same, and then flushes, or even waits for the GPU, if much memory is on its way. */
void frontend_reclaim(struct frontend *frontend);

/* Before each command that names `object`. */
static inline void frontend_note_use(struct frontend *frontend, struct render_object *object)
{
    if (LIKELY(object->is_used))
        return;
    object->is_used = true;
    frontend_reclaim(frontend);
}

static inline void frontend_note_image(struct frontend *frontend, struct render_image *image)
{
    if (image)
        frontend_note_use(frontend, &image->object);
}

/* Destroys the slice once the GPU has finished the commands so far. It may flush or wait, as frontend_reclaim does. */
void frontend_retire_slice(struct frontend *frontend, struct vk_slice *slice);

/* As vk_slice_create. Before it gives up, it waits for the memory that is on its way. */
struct vk_slice *frontend_create_slice(struct frontend *frontend, VkDeviceSize size, enum vk_memory_use use);
