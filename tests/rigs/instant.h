/* The layer `instant`. Mesa's drm-shim plays the kernel for a real driver, and its GPU never runs anything. This layer
 * makes that GPU look like one that finishes at once. */
#pragma once

#include "layer.h"

/* Timeline semaphores reach their values at the submit, events are set, and queries are available and zero. */
extern const struct layer_hook instant_work_hooks[];

/* A swapchain is a few plain images, and a present shows nothing and never waits. */
PFN_vkVoidFunction instant_swapchain_replacement(const char *name);
