/* The setting `multisampling`: smooth edges for a game that did not ask for them.
 *
 * The game must not notice, since it may lock or copy its back buffer, or use its depth buffer with a texture. So each
 * surface stays what it is, and a back buffer or a depth buffer gets a multisampled *twin*. A draw to a back buffer
 * alone goes to the twins. Whatever else reaches the pixels first has the twin resolved into them, and what it writes
 * is copied to the twin before the next such draw.
 *
 * Everything here runs under the device's lock. */
#pragma once

#include "render/resource.h"

struct device;
struct image;

enum twin_state {
    TWIN_STALE, /* The image's own pixels are newer. */
    TWIN_EQUAL,
    TWIN_NEWER,
};

/* Part of an image. Zeroed at first. */
struct twin {
    struct render_image *gpu; /* NULL until it is first drawn to. */
    enum twin_state state;
};

/* Before a draw or a clear: binds the twins of the targets, or the targets themselves. True if it has to be called
 * before the next one too. */
bool twins_prepare_draw(struct device *device);

/* Before an image's own pixels are read, or a part of them is written. */
void twin_resolve(struct image *image);

/* The same, when they are about to change. */
void twin_abandon(struct image *image);

void twin_drop(struct image *image);
