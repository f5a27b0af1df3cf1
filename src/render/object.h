/* How the renderer's objects end.
 *
 * Programs release objects from any thread, but only one may append to the stream. So an object waits in a list
 * until the stream's producer comes by; the render thread then retires it, after every command that names it; and
 * what the GPU may still use goes into the batch's garbage. */
#pragma once

#include "vk/batch.h"

struct render_object;

typedef void object_fn(struct render *render, struct render_object *object);

struct render_object {
    struct garbage garbage;
    struct render_object *next_destroyed;
    object_fn *forget; /* If set, the producer calls it first. */
    object_fn *retire;
};

/* Any thread. The render thread will call `retire`. */
void render_object_destroy(struct render *render, struct render_object *object, object_fn *retire);

/* The producer: passes the waiting objects on. */
void render_objects_collect(struct render *render);
