/* What draws read their vertices and indices from. That differs from what the program has bound in two ways, both as on
 * Windows:
 *
 * - A buffer that is replaced by NULL inside a scene *lingers*: it goes on serving until the scene ends.
 * - A buffer in system memory, or one for software vertex processing, is read during the draw. Its bytes may change
 *   at any other time, with or without a lock, so each draw copies what it needs of them to the GPU.
 *
 * Everything here runs under the device's lock. */
#pragma once

#include "d3d9/device_state.h"

/* Follows a change of a binding, while the buffer that was bound before is still alive. */
void streams_bind(struct device *device, uint32_t slot, struct stream stream);

/* Unbinds the lingering buffers among a mask of slots. */
void streams_end_lingering(struct device *device, uint32_t slots);

/* After everything was unbound. */
void streams_finish(struct device *device);

struct stream_draw {
    D3DPRIMITIVETYPE type;
    bool indexed;
    uint32_t first, count; /* Vertices, or indices. */
    int32_t base_vertex;
};

/* Draws while some bit of `in_memory` is set. A declaration is set, and for an indexed draw the index slot has a
 * buffer. False when out of memory. */
bool streams_draw_from_memory(struct device *device, struct stream_draw draw);
