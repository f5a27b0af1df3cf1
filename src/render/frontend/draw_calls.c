/* The draw commands. A list that goes on where the last draw ended, with no state in between, joins that draw,
 * unless it may sample its own target: it must then see what that draw wrote, which needs a barrier between them. */
#include "render/backend.h"
#include "render/draw/state.h"
#include "render/frontend/buffer_locks.h"
#include "render/frontend/staging.h"
#include "render/frontend/submission.h"

#include <stdlib.h>

enum {
    MAX_UNROLLED_VERTICES = 8,
};

/* The command's `index` is the primitive type, and its `value` the count. */
struct draw_range {
    uint32_t first;
    int32_t base_vertex;
};

/* ---- Render thread ---- */

static void run_draw(struct backend *backend, const struct command *command)
{
    const struct draw_range *range = command_payload(command);

    draw_vertices(&backend->draw, command->index, range->first, command->value);
}

static void run_draw_indexed(struct backend *backend, const struct command *command)
{
    const struct draw_range *range = command_payload(command);

    draw_indexed(&backend->draw, command->index, range->first, command->value, range->base_vertex);
}

static void run_user_buffers(struct backend *backend, const struct command *command)
{
    draw_set_user_buffers(&backend->draw, command_payload(command));
}

/* ---- The producer ---- */

static bool is_list(D3DPRIMITIVETYPE type)
{
    return type == D3DPT_TRIANGLELIST || type == D3DPT_LINELIST || type == D3DPT_POINTLIST;
}

static inline void append_draw(struct frontend *frontend, command_fn *run, D3DPRIMITIVETYPE type, uint32_t count,
                               struct draw_range range)
{
    struct command *last = frontend->last_draw;
    struct draw_range *payload;

    frontend->draw_count++;
    if (last && (char *)last + sizeof(*last) + sizeof(range) == frontend->stream.cursor &&
        frontend->last_draw_chunk == frontend->stream.chunks_sent) {
        const struct draw_range *last_range = command_payload(last);

        if (last->run == run && last->index == type && (uint64_t)last_range->first + last->value == range.first &&
            last_range->base_vertex == range.base_vertex && is_list(type) && !frontend->instanced &&
            !frontend->feedback_samplers && count <= UINT32_MAX - last->value) {
            last->value += count;
            return;
        }
    }
    payload = command_append(&frontend->stream, run, type, count, sizeof(range));
    *payload = range;
    frontend->last_draw = (struct command *)payload - 1;
    frontend->last_draw_chunk = frontend->stream.chunks_sent;
}

static void set_user_buffers(struct frontend *frontend, struct user_buffers user)
{
    struct user_buffers *sent = &frontend->user;

    if (user.vertices == sent->vertices && user.indices == sent->indices && user.stride == sent->stride &&
        user.size == sent->size && user.wide_indices == sent->wide_indices)
        return;
    *sent = user;
    COMMAND_APPEND(&frontend->stream, run_user_buffers, 0, 0, user);
}

static inline void catch_up(struct frontend *frontend)
{
    if (UNLIKELY(atomic_load_explicit(&frontend->destroyed, memory_order_relaxed)))
        frontend_reclaim(frontend);
    if (UNLIKELY(!list_is_empty(&frontend->changed_buffers)))
        buffers_send_changes(frontend);
}

static inline void begin_buffer_draw(struct frontend *frontend)
{
    catch_up(frontend);
    if (UNLIKELY(frontend->user.vertices))
        set_user_buffers(frontend, (struct user_buffers){0});
}

void render_draw(struct render *render, D3DPRIMITIVETYPE type, uint32_t first_vertex, uint32_t vertex_count)
{
    struct frontend *frontend = frontend_of(render);

    begin_buffer_draw(frontend);
    append_draw(frontend, run_draw, type, vertex_count, (struct draw_range){first_vertex});
}

void render_draw_indexed(struct render *render, D3DPRIMITIVETYPE type, int32_t base_vertex, uint32_t first_index,
                         uint32_t index_count)
{
    struct frontend *frontend = frontend_of(render);

    begin_buffer_draw(frontend);
    append_draw(frontend, run_draw_indexed, type, index_count, (struct draw_range){first_index, base_vertex});
}

/* A sprite is a strip or fan of two triangles. As a list it can join its neighbours. Each triangle keeps its
 * winding and its first vertex, which flat shading uses. */
static void unroll_triangles(char *destination, const char *source, const struct render_user_draw *draw)
{
    for (uint32_t i = 0; i + 2 < draw->vertex_count; i++) {
        uint32_t strip[] = {i, i + 1 + i % 2, i + 2 - i % 2}, fan[] = {i + 1, i + 2, 0};
        const uint32_t *corners = draw->type == D3DPT_TRIANGLESTRIP ? strip : fan;

        for (uint32_t corner = 0; corner < 3; corner++, destination += draw->stride)
            copy_words(destination, source + (size_t)corners[corner] * draw->stride, draw->stride);
    }
}

static bool draw_user_vertices(struct frontend *frontend, const struct render_user_draw *draw, const char *vertices)
{
    bool unroll =
        draw->type >= D3DPT_TRIANGLESTRIP && draw->vertex_count >= 3 && draw->vertex_count <= MAX_UNROLLED_VERTICES;
    uint32_t count = unroll ? (draw->vertex_count - 2) * 3 : draw->vertex_count;
    uint64_t size = (uint64_t)count * draw->stride;
    struct staging_span span;

    if (size > INT32_MAX || !staging_take(frontend, (size_t)size, draw->stride, &span))
        return false;
    for (size_t ahead = 0; ahead < MIN(size, COMMAND_PREFETCH_BYTES); ahead += CACHE_LINE_BYTES)
        prefetch_for_writing((char *)span.mapped + COMMAND_PREFETCH_BYTES + ahead);
    if (unroll)
        unroll_triangles(span.mapped, vertices, draw);
    else
        memcpy(span.mapped, vertices, (size_t)size);
    set_user_buffers(frontend, (struct user_buffers){span.buffer, VK_NULL_HANDLE, draw->stride, span.page_end});
    append_draw(frontend, run_draw, unroll ? D3DPT_TRIANGLELIST : draw->type, count,
                (struct draw_range){(uint32_t)span.offset / draw->stride});
    return true;
}

static bool draw_user_indexed(struct frontend *frontend, const struct render_user_draw *draw, const char *vertices)
{
    uint32_t index_size = draw->wide_indices ? 4 : 2;
    uint64_t vertex_bytes = (uint64_t)draw->vertex_count * draw->stride,
             index_bytes = (uint64_t)draw->index_count * index_size;
    uint64_t size = vertex_bytes + index_size + index_bytes, index_offset;
    struct staging_span span;

    if (size > INT32_MAX || !staging_take(frontend, (size_t)size, draw->stride, &span))
        return false;
    index_offset = align_up(span.offset + vertex_bytes, index_size);
    memcpy(span.mapped, vertices, (size_t)vertex_bytes);
    memcpy((char *)span.mapped + (index_offset - span.offset), draw->indices, (size_t)index_bytes);

    set_user_buffers(frontend,
                     (struct user_buffers){span.buffer, span.buffer, draw->stride, span.page_end, draw->wide_indices});
    append_draw(frontend, run_draw_indexed, draw->type, draw->index_count,
                (struct draw_range){(uint32_t)index_offset / index_size,
                                    (int32_t)((uint32_t)span.offset / draw->stride - draw->first_vertex)});
    return true;
}

/* Vulkan wants vertices aligned to 4 bytes. */
static bool draw_user_padded(struct frontend *frontend, const struct render_user_draw *draw, const char *vertices)
{
    struct render_user_draw padded = *draw;
    char *copy;
    bool drawn;

    padded.stride = (uint32_t)align_up(draw->stride, 4);
    copy = calloc(draw->vertex_count, padded.stride);
    if (!copy)
        return false;
    for (size_t i = 0; i < draw->vertex_count; i++)
        memcpy(copy + i * padded.stride, vertices + i * draw->stride, draw->stride);
    drawn = draw->indices ? draw_user_indexed(frontend, &padded, copy) : draw_user_vertices(frontend, &padded, copy);
    free(copy);
    return drawn;
}

bool render_draw_user(struct render *render, const struct render_user_draw *draw)
{
    struct frontend *frontend = frontend_of(render);
    const char *vertices = (const char *)draw->vertices + (size_t)draw->first_vertex * draw->stride;

    if (frontend->vertex_streams[0])
        render_set_stream(render, 0, NULL, 0, 0);
    if (draw->indices && frontend->indices)
        render_set_indices(render, NULL, false);
    catch_up(frontend);
    if (!draw->stride)
        return true;
    if (UNLIKELY(draw->stride % 4))
        return draw_user_padded(frontend, draw, vertices);
    return draw->indices ? draw_user_indexed(frontend, draw, vertices) : draw_user_vertices(frontend, draw, vertices);
}
