/* Draws and clears, with the state that state.h has set. Render thread only. */
#pragma once

#include "render/draw/context.h"

/* `draw` is zeroed. draw_context_destroy must follow, whatever the result, once the GPU is idle. */
bool draw_context_init(struct draw_context *draw, const struct render_adapter *adapter, struct pipelines *pipelines,
                       struct transfer *transfer);
void draw_context_destroy(struct draw_context *draw);

void draw_vertices(struct draw_context *draw, D3DPRIMITIVETYPE type, uint32_t first, uint32_t count);
void draw_indexed(struct draw_context *draw, D3DPRIMITIVETYPE type, uint32_t first, uint32_t count,
                  int32_t base_vertex);

/* The arguments of render_clear. */
struct draw_clear {
    RECT rect;
    uint32_t flags;
    D3DCOLOR color;
    float depth;
    uint32_t stencil;
};

void draw_clear(struct draw_context *draw, const struct draw_clear *clear);

/* Before `shader` is retired. */
void draw_forget_shader(struct draw_context *draw, const struct render_shader *shader);
