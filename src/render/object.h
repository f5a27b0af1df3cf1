/* The part of each of the renderer's objects that lets it end. frontend/submission.h says how. */
#pragma once

#include "vk/batch.h"

struct backend;
struct render_object;

struct render_object_class {
    /* For one that no command has named: frees it at once, on any thread. */
    void (*destroy_unused)(struct vk_device *device, struct render_object *object);

    /* For any other. The producer calls `forget`, if that is set, and then the render thread calls `retire`. */
    void (*forget)(struct render_object *object);
    void (*retire)(struct backend *backend, struct render_object *object);
};

struct render_object {
    bool is_used; /* A command has named it. */
    const struct render_object_class *class;
    uint64_t bytes; /* Roughly how much memory its end frees. */
    struct render_object *next_destroyed;
    struct vk_garbage garbage;
};
