/* The renderer on the application's side. Its files implement render.h and resource.h: a function appends a command,
 * and beside it stands the `run_` function that unpacks the command on the render thread and calls the backend.
 *
 * The thread that may append, which is one at a time, is called the producer. */
#pragma once

#include "render/draw/context.h"
#include "render/frontend/command_stream.h"

struct frontend {
    /* Constant. Of the last two it uses only what is for any thread. */
    const struct render_adapter *adapter;
    struct vk_device *device;
    struct vk_batches *batches;
    struct pipeline_builder *builder;

    /* Any thread: the objects that were destroyed, and wait for the producer. */
    _Atomic(struct render_object *) destroyed;
    char apart[CACHE_LINE_BYTES];

    /* The producer's. */
    uint64_t draw_count, flush_count;
    uint64_t unflushed_bytes; /* Released since the last flush. */
    struct ring staging;
    struct list changed_buffers;
    bool keeps_destroyed; /* The destroyed objects must go on waiting. */

    struct command *last_draw; /* The next draw may extend it, if nothing has been appended since. */
    uint64_t last_draw_chunk;

    /* What it must know of the state. */
    struct render_buffer *vertex_streams[MAX_STREAMS], *indices;
    struct render_image *textures[MAX_SAMPLERS], *attachments[ATTACHMENT_COUNT];
    uint32_t feedback_samplers; /* A bit for each whose texture is also a bound target or depth buffer. */
    bool instanced, software_constants;
    struct user_buffers user;

    struct command_stream stream;
};

/* A renderer starts with its frontend, and this folder sees no more of it. */
static inline struct frontend *frontend_of(struct render *render)
{
    return (struct frontend *)render;
}
