/* Queries, on the render thread.
 *
 * Direct3D lets occlusion queries overlap and span passes; Vulkan allows neither. So each stretch of draws in one
 * pass with one set of open queries gets a Vulkan query of its own, and every open query adds up its stretches. */
#pragma once

#include "render/draw/context.h"

struct draw_query {
    enum render_query_type type;
    struct list open_link;
    struct vk_query gpu;
};

void query_begin(struct draw_context *draw, struct draw_query *query);

/* Its result will be published under `number`. */
void query_end(struct draw_context *draw, struct draw_query *query, uint32_t number);

/* Inside a pass, before a draw: starts a stretch, if any query is open. */
void queries_resume(struct draw_context *draw);
