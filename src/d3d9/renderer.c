#include "d3d9/renderer.h"

#include "base/thread.h"
#include "render/interop.h"

#include <stdlib.h>

struct renderer *renderer_create(struct direct3d *direct3d, const struct vk_guest *guest)
{
    struct renderer *renderer = malloc(sizeof(*renderer));
    struct render *render = renderer ? render_create_shared(direct3d->gpu, guest) : NULL;

    if (!render) {
        free(renderer);
        return NULL;
    }
    *renderer = (struct renderer){render, object_reference(direct3d), 1};
    return renderer;
}

struct renderer *renderer_hold(struct renderer *renderer)
{
    atomic_fetch_add(&renderer->users, 1);
    return renderer;
}

static void destroy(void *argument)
{
    struct renderer *renderer = argument;

    render_destroy(renderer->render);
    object_Release(&renderer->direct3d->object);
    free(renderer);
}

void renderer_release(struct renderer *renderer)
{
    struct thread *thread;

    if (atomic_fetch_sub(&renderer->users, 1) > 1)
        return;
    /* A driver waits for its own threads to end, which under the loader lock they cannot. */
    thread = thread_holds_loader_lock() ? thread_start("flip9 clean-up", THREAD_NORMAL, destroy, renderer) : NULL;
    if (thread)
        thread_abandon(thread);
    else
        destroy(renderer);
}
