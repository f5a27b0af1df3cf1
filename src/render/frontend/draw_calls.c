/* The draw commands. A list that goes on where the last draw ended, with no state in between, joins that draw. */
#include "render/frontend/frontend.h"

enum {
    MAX_UNROLLED_VERTICES = 8,
};

/* The command's `index` is the primitive type, and its `value` the count. */
struct draw_range {
    uint32_t first;
    int32_t base_vertex;
};

/* ---- Render thread ---- */

static void run_draw(struct render *render, const struct command *command)
{
    const struct draw_range *range = command_payload(command);

    if (draw_prepare(render, command->index, false))
        render->fn->vkCmdDraw(render->batches.current->main.commands, command->value, 1, range->first, 0);
}

static void run_draw_indexed(struct render *render, const struct command *command)
{
    const struct draw_range *range = command_payload(command);

    if (!draw_prepare(render, command->index, true) || range->first >= render->setup.index_limit)
        return;
    render->fn->vkCmdDrawIndexed(render->batches.current->main.commands,
                                 MIN(command->value, render->setup.index_limit - range->first),
                                 render->setup.key.input->state.instanced ? state_instance_count(&render->state) : 1,
                                 render->setup.index_base + range->first, range->base_vertex, 0);
}

static void run_user_buffers(struct render *render, const struct command *command)
{
    const struct user_buffers *user = command_payload(command);
    struct draw_state *state = &render->state;

    if (user->stride != state->user.stride)
        state->dirty |= DIRTY_INPUT;
    state->user = *user;
    state->dirty |= DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER;
}

/* ---- The caller's thread ---- */

static bool is_list(D3DPRIMITIVETYPE type)
{
    return type == D3DPT_TRIANGLELIST || type == D3DPT_LINELIST || type == D3DPT_POINTLIST;
}

static inline void append_draw(struct render *render, command_fn *run, D3DPRIMITIVETYPE type, uint32_t count,
                               struct draw_range range)
{
    struct front *front = &render->front;
    struct command *last = front->last_draw;
    struct draw_range *payload;

    front->draw_count++;
    if (last && (char *)last + sizeof(*last) + sizeof(range) == render->stream.cursor &&
        front->last_draw_chunk == render->stream.chunks_sent) {
        const struct draw_range *last_range = command_payload(last);

        if (last->run == run && last->index == type && (uint64_t)last_range->first + last->value == range.first &&
            last_range->base_vertex == range.base_vertex && is_list(type) && !front->instanced &&
            count <= UINT32_MAX - last->value) {
            last->value += count;
            return;
        }
    }
    payload = stream_append(&render->stream, run, type, count, sizeof(range));
    *payload = range;
    front->last_draw = (struct command *)payload - 1;
    front->last_draw_chunk = render->stream.chunks_sent;
}

static void set_user_buffers(struct render *render, struct user_buffers user)
{
    struct user_buffers *sent = &render->front.user;

    if (user.vertices == sent->vertices && user.indices == sent->indices && user.stride == sent->stride &&
        user.size == sent->size && user.wide_indices == sent->wide_indices)
        return;
    *sent = user;
    STREAM_APPEND(&render->stream, run_user_buffers, 0, 0, user);
}

static inline void catch_up(struct render *render)
{
    if (UNLIKELY(atomic_load_explicit(&render->destroyed, memory_order_relaxed)))
        render_objects_collect(render);
    if (UNLIKELY(!list_is_empty(&render->front.changed_buffers)))
        buffers_send_changes(render);
}

static inline void begin_buffer_draw(struct render *render)
{
    catch_up(render);
    if (UNLIKELY(render->front.user.vertices))
        set_user_buffers(render, (struct user_buffers){0});
}

void render_draw(struct render *render, D3DPRIMITIVETYPE type, uint32_t first_vertex, uint32_t vertex_count)
{
    begin_buffer_draw(render);
    append_draw(render, run_draw, type, vertex_count, (struct draw_range){first_vertex});
}

void render_draw_indexed(struct render *render, D3DPRIMITIVETYPE type, int32_t base_vertex, uint32_t first_index,
                         uint32_t index_count)
{
    begin_buffer_draw(render);
    append_draw(render, run_draw_indexed, type, index_count, (struct draw_range){first_index, base_vertex});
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

static bool draw_user_vertices(struct render *render, const struct render_user_draw *draw, const char *vertices)
{
    bool unroll =
        draw->type >= D3DPT_TRIANGLESTRIP && draw->vertex_count >= 3 && draw->vertex_count <= MAX_UNROLLED_VERTICES;
    uint32_t count = unroll ? (draw->vertex_count - 2) * 3 : draw->vertex_count;
    uint64_t size = (uint64_t)count * draw->stride;
    struct ring_span span;

    if (size > INT32_MAX || !staging_take(render, (size_t)size, draw->stride, &span))
        return false;
    for (size_t ahead = 0; ahead < MIN(size, STREAM_PREFETCH_BYTES); ahead += CACHE_LINE_BYTES)
        prefetch_for_writing((char *)span.mapped + STREAM_PREFETCH_BYTES + ahead);
    if (unroll)
        unroll_triangles(span.mapped, vertices, draw);
    else
        memcpy(span.mapped, vertices, (size_t)size);
    set_user_buffers(render, (struct user_buffers){span.buffer, VK_NULL_HANDLE, draw->stride, span.page_end});
    append_draw(render, run_draw, unroll ? D3DPT_TRIANGLELIST : draw->type, count,
                (struct draw_range){(uint32_t)span.offset / draw->stride});
    return true;
}

static bool draw_user_indexed(struct render *render, const struct render_user_draw *draw, const char *vertices)
{
    uint32_t index_size = draw->wide_indices ? 4 : 2;
    uint64_t vertex_bytes = (uint64_t)draw->vertex_count * draw->stride,
             index_bytes = (uint64_t)draw->index_count * index_size;
    uint64_t size = vertex_bytes + index_size + index_bytes, index_offset;
    struct ring_span span;

    if (size > INT32_MAX || !staging_take(render, (size_t)size, draw->stride, &span))
        return false;
    index_offset = align_up(span.offset + vertex_bytes, index_size);
    memcpy(span.mapped, vertices, (size_t)vertex_bytes);
    memcpy((char *)span.mapped + (index_offset - span.offset), draw->indices, (size_t)index_bytes);

    if (render->front.indices)
        render_set_indices(render, NULL, false);
    set_user_buffers(render,
                     (struct user_buffers){span.buffer, span.buffer, draw->stride, span.page_end, draw->wide_indices});
    append_draw(render, run_draw_indexed, draw->type, draw->index_count,
                (struct draw_range){(uint32_t)index_offset / index_size,
                                    (int32_t)((uint32_t)span.offset / draw->stride - draw->first_vertex)});
    return true;
}

/* Vulkan wants vertices aligned to 4 bytes. */
static bool draw_user_padded(struct render *render, const struct render_user_draw *draw, const char *vertices)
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
    drawn = draw->indices ? draw_user_indexed(render, &padded, copy) : draw_user_vertices(render, &padded, copy);
    free(copy);
    return drawn;
}

bool render_draw_user(struct render *render, const struct render_user_draw *draw)
{
    const char *vertices = (const char *)draw->vertices + (size_t)draw->first_vertex * draw->stride;

    if (render->front.streams[0])
        render_set_stream(render, 0, NULL, 0, 0);
    catch_up(render);
    if (!draw->stride)
        return true;
    if (UNLIKELY(draw->stride % 4))
        return draw_user_padded(render, draw, vertices);
    return draw->indices ? draw_user_indexed(render, draw, vertices) : draw_user_vertices(render, draw, vertices);
}
