/* The render thread's parts, which the commands of frontend/ call. Each part is given those below it, and no more. */
#pragma once

#include "render/draw/draw.h"

struct backend {
    struct draw_context draw;
    struct transfer transfer;
    struct pipelines pipelines;
    struct descriptors descriptors;
    struct vk_batches batches;
};

/* Before the render thread starts. `backend` is zeroed. backend_stop must follow, whatever the result. */
bool backend_start(struct backend *backend, const struct render_adapter *adapter, struct vk_device *device);

/* After the render thread has ended, with every object retired. */
void backend_stop(struct backend *backend);

/* Render thread: does what other threads have asked of it. */
void backend_between_chunks(struct backend *backend);

/* Render thread, after each command that records something and is no draw. A program that never draws or presents must
 * not pile up commands and garbage either. */
void backend_note_transfer(struct backend *backend);
