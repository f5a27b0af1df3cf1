/* Vertex and index buffers. The GPU never writes to one, so no lock has to wait for it. For the producer.
 *
 * Locks see either the buffer's slice, which DISCARD exchanges for a new one, or a copy, whose changes go through
 * the staging ring before the next draw. A static buffer always has a copy. A dynamic one gets one when it is locked
 * with no promise about what earlier draws read, and loses it at the next DISCARD. */
#pragma once

#include "render/frontend/frontend.h"

struct render_buffer {
    struct gpu_buffer gpu; /* The render thread's. */
    char apart[CACHE_LINE_BYTES];

    struct render_object object; /* It is used from its first binding on. */
    uint32_t size;
    enum render_buffer_use use;
    struct vk_slice *newest_slice;
    uint64_t draws_at_rename;
    uint32_t lock_count;
    void *copy_allocation;
    char *copy; /* What locks see, unless they see the slice. */
    struct list changed_link;
    uint32_t changed_start, changed_end;
    bool changed_drawn_bytes; /* A lock did not promise to leave alone what draws have used. */
};

/* Before a draw: sends the changes of `frontend->changed_buffers`. */
void buffers_send_changes(struct frontend *frontend);

/* When a buffer that was never used is bound. */
void buffer_note_first_binding(struct frontend *frontend, struct render_buffer *buffer);
