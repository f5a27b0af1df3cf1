/* The renderer's own state, grouped by the thread that owns it. For the files of this module only. */
#pragma once

#include "base/log.h"
#include "render/transfer/blit_draw.h"
#include "render/pipeline/descriptors.h"
#include "render/draw/context.h"
#include "vk/buffer.h"
#include "render/draw/pass.h"
#include "render/pipeline/pipelines.h"
#include "render/frontend/command_stream.h"
#include "render/draw/textures.h"

#include <stdlib.h>

/* What the caller's thread remembers. */
struct front {
    uint64_t draw_count, flush_count;
    size_t unflushed_bytes;
    struct ring staging;
    struct list changed_buffers;
    bool holding_destroyed; /* Destroyed objects must wait. */

    struct command *last_draw; /* The next draw may extend it, if nothing has been appended since. */
    uint64_t last_draw_chunk;
    struct render_buffer *streams[MAX_STREAMS], *indices;
    bool instanced, software_constants;
    struct user_buffers user; /* As last sent. */
};

struct render {
    /* Constant. */
    const struct render_adapter *adapter;
    struct vk_device *device;
    const struct VolkDeviceTable *fn;
    VkDevice handle;
    struct slice *zeros;
    uint32_t forced_anisotropy;

    /* Shared: each part says how. */
    _Atomic(struct render_object *) destroyed;
    char apart_from_constants[CACHE_LINE_BYTES];
    atomic_size_t bytes_in_transit;
    struct compiler compiler;
    struct pipeline_cache cache;

    /* The caller's thread. */
    char apart_from_shared[CACHE_LINE_BYTES];
    struct front front;
    struct stream stream;

    /* The render thread. */
    char apart_from_caller[CACHE_LINE_BYTES];
    struct batches batches;
    struct pass pass;
    struct textures textures;
    struct open_queries queries;
    struct descriptors descriptors;
    struct pipelines pipelines;
    struct blitter blitter;
    struct list spare_backings, direct_backings;
    uint64_t present_count, ids_given;
    uint32_t release_requests_seen;
    struct draw_setup setup;
    struct draw_state state;
};

/* Logs a failure, and returns true for success. */
static inline bool render_check(struct render *render, VkResult result, const char *call)
{
    return result == VK_SUCCESS || vk_device_check(render->device, result, call) >= 0;
}

/* The same for what the renderer cannot go on without: failure loses the device. */
bool render_require(struct render *render, VkResult result, const char *call);

/* Calls a vkCreate function. True for success; `*created` is VK_NULL_HANDLE otherwise. */
#define RENDER_CREATE(render, function, info, created)                                                 \
    (render_check(render, (render)->fn->function((render)->handle, info, NULL, created), #function) || \
     (*(created) = VK_NULL_HANDLE, false))

/* The caller's thread, after it appended a command that submits the batch. */
void front_send_submit(struct render *render);
