/* A renderer with a count of its users. The device is one. A presenter's thread that has been left behind in the
 * driver is another, so the Vulkan device is never destroyed under a present. Any thread. */
#pragma once

#include "d3d9/direct3d.h"

#include <stdatomic.h>

struct vk_guest;

struct renderer {
    struct render *render;
    struct direct3d *direct3d; /* With a reference, which keeps the Vulkan instance. */
    atomic_uint users;
};

/* With one user, or NULL. */
struct renderer *renderer_create(struct direct3d *direct3d, const struct vk_guest *guest);

/* For one who is a user already. Returns `renderer`. */
struct renderer *renderer_hold(struct renderer *renderer);

/* The last user destroys it. */
void renderer_release(struct renderer *renderer);
