/* A renderer's life, flushing, and the way of destroyed objects to the render thread. */
#include "render/frontend/frontend.h"

#include "base/settings/settings.h"

bool render_require(struct render *render, VkResult result, const char *call)
{
    if (render_check(render, result, call))
        return true;
    atomic_store(&render->device->lost, true);
    return false;
}

static bool create_zeros(struct render *render)
{
    render->zeros = slice_create(render, VK_BUFFER_ALIGNMENT, VK_MEMORY_STREAMING);
    if (render->zeros)
        memset(render->zeros->memory.mapped, 0, VK_BUFFER_ALIGNMENT);
    return render->zeros != NULL;
}

struct render *render_create(const struct render_adapter *adapter)
{
    struct render *render = calloc(1, sizeof(*render));

    if (!render || vk_device_create(adapter->vulkan, &render->device) != VK_SUCCESS) {
        free(render);
        return NULL;
    }
    render->adapter = adapter;
    render->fn = &render->device->fn;
    render->handle = render->device->handle;
    render->forced_anisotropy = settings_get()->anisotropy;
    render->state.dirty = DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY | DIRTY_TUNING | DIRTY_ATTACHMENTS;
    list_init(&render->front.changed_buffers);
    list_init(&render->queries.queries);
    list_init(&render->spare_backings);
    list_init(&render->direct_backings);
    compiler_init(&render->compiler, render);

    if (!create_zeros(render) || !descriptors_start(render) || !batches_start(render) ||
        !stream_start(&render->stream, render, &render->device->direct_images.render_doorbell,
                      backings_release_direct)) {
        log_error("cannot start the renderer: out of memory or threads");
        render_destroy(render);
        return NULL;
    }
    pipeline_cache_open(render);
    return render;
}

static void run_retire_everything(struct render *render, const struct command *command)
{
    pipelines_retire_fixed_function(render);
    spares_trim(render, true);
}

void render_destroy(struct render *render)
{
    if (process_is_exiting())
        return;
    if (render->stream.thread) {
        render_objects_collect(render);
        stream_append(&render->stream, run_retire_everything, 0, 0, 0);
        render_flush(render);
    }
    stream_stop(&render->stream);
    batches_stop(render);
    compiler_stop(&render->compiler);

    pipeline_cache_close(render);
    pipelines_destroy(render);
    blitter_destroy(render);
    textures_destroy(render);
    descriptors_destroy(render);
    LIST_FOR_EACH (node, &render->spare_backings)
        backing_destroy(render, CONTAINER_OF(node, struct backing, spare_link));
    slice_destroy(render, render->setup.uniforms.page);
    slice_destroy(render, render->front.staging.page);
    slice_destroy(render, render->zeros);
    vk_device_destroy(render->device);
    free(render);
}

struct vk_device *render_vk_device(const struct render *render)
{
    return render->device;
}

bool render_is_lost(const struct render *render)
{
    return atomic_load_explicit(&render->device->lost, memory_order_relaxed);
}

uint64_t render_draw_count(const struct render *render)
{
    return render->front.draw_count;
}

void front_send_submit(struct render *render)
{
    render->front.flush_count++;
    render->front.unflushed_bytes = 0;
    stream_send(&render->stream);
}

static void run_flush(struct render *render, const struct command *command)
{
    batch_submit(render);
}

void render_flush(struct render *render)
{
    render_objects_collect(render);
    stream_append(&render->stream, run_flush, 0, 0, 0);
    front_send_submit(render);
}

void render_finish(struct render *render)
{
    if (process_is_exiting())
        return;
    render_flush(render);
    stream_drain(&render->stream);
    batches_wait(render);
}

void render_object_destroy(struct render *render, struct render_object *object, object_fn *retire)
{
    object->retire = retire;
    object->next_destroyed = atomic_load(&render->destroyed);
    while (!atomic_compare_exchange_weak(&render->destroyed, &object->next_destroyed, object))
        continue;
}

static void run_retire(struct render *render, const struct command *command)
{
    struct render_object *object = command_pointer(command);

    object->retire(render, object);
}

void render_objects_collect(struct render *render)
{
    struct render_object *object, *next;

    if (render->front.holding_destroyed)
        return;
    for (object = atomic_exchange(&render->destroyed, NULL); object; object = next) {
        next = object->next_destroyed;
        if (object->forget)
            object->forget(render, object);
        stream_append_pointer(&render->stream, run_retire, 0, 0, object);
    }
}
