/* The defaults of the application's state, and its lights. field.h is how the state changes. */
#pragma once

#include "d3d9/device_state.h"

/* Unbinds every object but the render targets, and frees the lights. */
void state_clear(struct device *device);

/* Gives a cleared state Direct3D's defaults, and tells the renderer all of it. */
void state_set_defaults(struct device *device, bool has_depth_stencil);

/* The kinds of CreateStateBlock that save a state, as a mask. */
enum saved_by {
    SAVED_BY_ALL = 1 << D3DSBT_ALL,
    SAVED_BY_PIXEL = 1 << D3DSBT_PIXELSTATE | SAVED_BY_ALL,
    SAVED_BY_VERTEX = 1 << D3DSBT_VERTEXSTATE | SAVED_BY_ALL,
    SAVED_BY_BOTH = SAVED_BY_PIXEL | SAVED_BY_VERTEX,
};

struct state_rule {
    uint32_t initial;
    uint32_t saved_by; /* enum saved_by; 0 for a number that names no state. */
};

extern const struct state_rule render_state_rules[MAX_RENDER_STATES];
extern const struct state_rule stage_state_rules[MAX_STAGE_STATES];
extern const struct state_rule sampler_state_rules[MAX_SAMPLER_STATES];

/* NULL for a light that does not exist. */
const struct light *lights_find(const struct lights *lights, uint32_t index);

/* Both create the light if need be, and are false when out of memory. */
bool lights_set(struct device *device, uint32_t index, const D3DLIGHT9 *parameters);
bool lights_enable(struct device *device, uint32_t index, bool enable);

/* Turns every light off and forgets it. */
void lights_clear(struct device *device);
