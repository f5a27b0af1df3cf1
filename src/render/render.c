/* A renderer's life. */
#include "render/render.h"

#include "base/log.h"
#include "render/backend.h"
#include "render/frontend/submission.h"
#include "render/interop.h"

#include <stdlib.h>

struct render {
    struct frontend frontend; /* It comes first: see frontend_of. */
    char apart[CACHE_LINE_BYTES];
    struct backend backend;
};

struct render *render_create(const struct render_adapter *adapter)
{
    return render_create_shared(adapter, NULL);
}

struct render *render_create_shared(const struct render_adapter *adapter, const struct vk_guest *guest)
{
    struct render *render = calloc(1, sizeof(*render));
    struct frontend *frontend;
    struct vk_device *device;

    if (!render || vk_device_create_shared(adapter->vulkan, guest, &device) != VK_SUCCESS) {
        free(render);
        return NULL;
    }
    frontend = &render->frontend;
    frontend->adapter = adapter;
    frontend->device = device;
    frontend->batches = &render->backend.batches;
    frontend->builder = &render->backend.pipelines.builder;
    list_init(&frontend->changed_buffers);

    if (!backend_start(&render->backend, adapter, device) ||
        !command_stream_start(&frontend->stream, &render->backend, &device->direct_images.render_doorbell,
                              backend_between_chunks)) {
        log_error("cannot start the renderer: out of memory or threads");
        render_destroy(render);
        return NULL;
    }
    return render;
}

void render_destroy(struct render *render)
{
    struct frontend *frontend = &render->frontend;

    if (process_is_exiting())
        return;
    if (frontend->stream.thread)
        frontend_flush(frontend);
    command_stream_stop(&frontend->stream);
    backend_stop(&render->backend);
    vk_slice_destroy(frontend->device, frontend->staging.page);
    vk_device_destroy(frontend->device);
    free(render);
}

struct vk_device *render_vk_device(const struct render *render)
{
    return render->frontend.device;
}

bool render_is_lost(const struct render *render)
{
    return vk_device_is_lost(render->frontend.device);
}

uint64_t render_draw_count(const struct render *render)
{
    return render->frontend.draw_count;
}
