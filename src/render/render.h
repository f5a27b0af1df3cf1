/* The renderer, as the Direct3D objects see it: state, draws and queries. Images and buffers are in resource.h.
 *
 * A call appends a few bytes to a command stream, which the render thread turns into Vulkan commands. One thread
 * calls at a time, except where a function says "any thread": those do not touch the stream. Arguments are valid,
 * since the caller has checked them. Nothing is compared here, so the caller drops calls that change nothing.
 *
 * A new renderer's state is all zeros: the caller sets Direct3D's defaults. An object must be unbound before it
 * is destroyed; it then lives on until the GPU has finished with it. */
#pragma once

#include "render/adapter.h"
#include "shader/shader.h"

struct render;
struct render_image;
struct render_buffer;
struct render_layout;
struct render_shader;
struct render_query;
struct vk_device;
struct vk_frame;

/* NULL if the device, its thread or its memory cannot be had; the log says which. `adapter` outlives it. */
struct render *render_create(const struct render_adapter *adapter);

/* Its objects must have been destroyed, and its frames released. */
void render_destroy(struct render *render);

/* For the presenter. Any thread. */
struct vk_device *render_vk_device(const struct render *render);

/* True once the Vulkan device is lost. Calls then do nothing, and waits end at once. Any thread. */
bool render_is_lost(const struct render *render);

/* Sends all earlier calls on their way to the GPU. */
void render_flush(struct render *render);

/* Also waits until the GPU has finished them. */
void render_finish(struct render *render);

/* Draws since the renderer was made. */
uint64_t render_draw_count(const struct render *render);

/* ---- Objects: created and destroyed on any thread. NULL means out of memory. ---- */

struct render_layout *render_layout_create(struct render *render, const struct vertex_layout *layout);
void render_layout_destroy(struct render *render, struct render_layout *layout);

/* Owns `shader` from here on, even if it fails, and starts to compile it in the background. The caller may read
 * `shader` until it destroys the result. */
struct render_shader *render_shader_create(struct render *render, struct shader *shader);
void render_shader_destroy(struct render *render, struct render_shader *shader);

/* ---- State ---- */

/* One level of one face of an image. */
struct render_surface {
    struct render_image *image;
    uint16_t level, layer;
};

/* The vendors' switches (ATOC, A2M, NVDB, RESZ, Fetch4) are understood here. RESZ acts each time it is set. */
void render_set_render_state(struct render *render, uint32_t state, uint32_t value);
void render_set_stage_state(struct render *render, uint32_t stage, uint32_t state, uint32_t value);

/* Turns off A2M and Fetch4, which no ordinary value of their states does: for Reset. */
void render_reset_switches(struct render *render);

/* `sampler` is below MAX_SAMPLERS. */
void render_set_sampler_state(struct render *render, uint32_t sampler, uint32_t state, uint32_t value);
void render_set_texture(struct render *render, uint32_t sampler, struct render_image *image);

/* `index` is below TRANSFORM_COUNT. */
void render_set_transform(struct render *render, uint32_t index, const D3DMATRIX *matrix);
void render_set_material(struct render *render, const D3DMATERIAL9 *material);

/* `slot` is below MAX_ACTIVE_LIGHTS. NULL turns it off. */
void render_set_light(struct render *render, uint32_t slot, const D3DLIGHT9 *light);
void render_set_clip_plane(struct render *render, uint32_t index, const float plane[4]);
void render_set_viewport(struct render *render, const D3DVIEWPORT9 *viewport);
void render_set_scissor(struct render *render, const RECT *rect);
void render_set_software_vertex_processing(struct render *render, bool software);

/* A NULL image unbinds. Neither changes the viewport or the scissor. */
void render_set_target(struct render *render, uint32_t index, struct render_surface surface);
void render_set_depth_stencil(struct render *render, struct render_surface surface);

void render_set_layout(struct render *render, struct render_layout *layout);
void render_set_stream(struct render *render, uint32_t stream, struct render_buffer *buffer, uint32_t offset,
                       uint32_t stride);

/* `setting` is SetStreamSourceFreq's. */
void render_set_stream_frequency(struct render *render, uint32_t stream, uint32_t setting);
void render_set_indices(struct render *render, struct render_buffer *buffer, bool wide);

/* NULL chooses fixed function. */
void render_set_shader(struct render *render, enum shader_stage stage, struct render_shader *shader);

enum render_constants {
    CONSTANTS_VERTEX_FLOAT,
    CONSTANTS_VERTEX_INT,
    CONSTANTS_VERTEX_BOOL,
    CONSTANTS_PIXEL_FLOAT,
    CONSTANTS_PIXEL_INT,
    CONSTANTS_PIXEL_BOOL,
};

/* `first` and `count` are in registers: 16 bytes each, or 4 for booleans. */
void render_set_constants(struct render *render, enum render_constants file, uint32_t first, uint32_t count,
                          const void *values);

/* ---- Drawing. A layout is set. Ranges may pass the end of a buffer: that does no harm. ---- */

void render_draw(struct render *render, D3DPRIMITIVETYPE type, uint32_t first_vertex, uint32_t vertex_count);
void render_draw_indexed(struct render *render, D3DPRIMITIVETYPE type, int32_t base_vertex, uint32_t first_index,
                         uint32_t index_count);

/* A draw from the application's memory, which is copied. It leaves stream 0, and with indices the index buffer,
 * unbound. */
struct render_user_draw {
    D3DPRIMITIVETYPE type;
    const void *vertices; /* Vertex 0. */
    uint32_t stride, first_vertex, vertex_count;
    const void *indices; /* NULL draws the vertices in order. */
    uint32_t index_count;
    bool wide_indices;
};

/* False when out of memory. */
bool render_draw_user(struct render *render, const struct render_user_draw *draw);

/* Clears `rect` of every bound target that `flags` (D3DCLEAR_*) names. The caller has cut it to the viewport and
 * the scissor; it is cut to each target here. */
void render_clear(struct render *render, uint32_t flags, const RECT *rect, D3DCOLOR color, float depth,
                  uint32_t stencil);

/* ---- Queries ---- */

enum render_query_type {
    QUERY_EVENT,
    QUERY_OCCLUSION,
    QUERY_TIMESTAMP, /* In nanoseconds. */
};

/* Both on any thread. */
struct render_query *render_query_create(struct render *render, enum render_query_type type);
void render_query_destroy(struct render *render, struct render_query *query);

/* Occlusion only. Any number may be open at once; beginning an open one starts it again. */
void render_query_begin(struct render *render, struct render_query *query);

/* An occlusion query that was not begun counts 0. */
void render_query_end(struct render *render, struct render_query *query);

/* True, with the result of the last end, once the GPU has got there. Polling always gets there in the end;
 * `flush` hurries it. */
bool render_query_poll(struct render *render, struct render_query *query, bool flush, uint64_t *result);

/* ---- Presenting ---- */

/* Called on the render thread, with one hold on `frame` (vk/frame.h), which is NULL if the device is lost. */
typedef void render_frame_fn(void *context, uint64_t id, const struct vk_frame *frame);

struct render_present {
    struct render_image *image; /* Of one level and one sample. It keeps its contents. */
    uintptr_t chain;            /* If not 0, this chain's direct images can replace it: see vk/wsi/direct_image.h. */
    render_frame_fn *deliver;
    void *context;
    uint64_t id;
};

/* Submits all earlier calls, then hands the picture to `deliver`, without copying it. */
void render_present(struct render *render, const struct render_present *present);
