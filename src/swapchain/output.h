/* A swap chain's way to the screen: a presenter, driven by Vulkan. One thread calls at a time. */
#pragma once

#include "base/color_space.h"
#include "base/d3d_types.h"
#include "swapchain/presenter.h"

struct output;
struct output_frame;
struct vk_device;
struct vk_frame;

struct output_config {
    HWND window;
    bool flip_model; /* It has the window to itself. */
    bool fullscreen; /* The gamma ramp and the user's choice of scaling apply. */
    struct picture_color color;
    struct pacer_policy policy;

    /* The back buffers, if the window's own images could stand in for them. */
    struct output_buffers {
        uint32_t count, width, height;
        D3DFORMAT format;
    } direct_buffers;
};

/* NULL when out of memory. Nothing of Vulkan's is made before the first present. */
struct output *output_create(struct vk_device *device, const struct output_config *config);

/* Lets go of everything on the Vulkan device. False as for presenter_stop: the device must then outlive the thread. */
bool output_close(struct output *output);

/* Both after output_close has succeeded. */
void output_reopen(struct output *output, struct vk_device *device);
void output_destroy(struct output *output);

struct presenter *output_presenter(struct output *output);

/* After a flush; and after output_close, if the window or the model changes. `new_mode` starts a new sequence. */
void output_configure(struct output *output, const struct output_config *config, bool new_mode);

/* The colour space holds from the next frame that is created. */
void output_set_color(struct output *output, const struct picture_color *color);
struct display_color output_display_color(struct output *output);

void output_set_ramp(struct output *output, const D3DGAMMARAMP *gamma);

/* What is known of a frame before it is rendered. `draws`, the count so far, is for the HUD. NULL when out of memory.
 */
struct output_frame *output_frame_create(struct output *output, bool linear, uint64_t draws);

/* For one that is not presented after all. Harmless on NULL. */
void output_frame_destroy(struct output_frame *frame);

/* A render_frame_fn, whose context is an output_frame. Any thread. */
void output_deliver(void *context, uint64_t id, const struct vk_frame *rendered);
