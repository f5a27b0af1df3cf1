#include "d3d9/device/streams.h"

#include "d3d9/device/declaration.h"
#include "d3d9/device/device.h"

enum {
    MIN_RING_BYTES = 1 << 20,
    MAX_RING_BYTES = 1 << 30,
    PIECE_ALIGNMENT = 16,
    MAX_ELEMENT_BYTES = 16,
    MAX_ZEROED_BYTES = 4 << 20, /* How far past the end of its buffer a draw is given zeros. */
    FREQUENCY_COUNT_MASK = (1 << 30) - 1,
};

/* ---- Binding ---- */

static bool has_wide_indices(const struct buffer *buffer)
{
    return buffer && buffer->format == D3DFMT_INDEX32;
}

/* The renderer has nothing in the slot of a buffer that is read during the draw, apart from during that draw. */
static void send_slot(struct device *device, uint32_t slot)
{
    const struct stream *source = &device->streams.slots[slot];
    struct render_buffer *gpu = source->buffer ? source->buffer->gpu : NULL;

    if (slot == INDEX_SLOT)
        render_set_indices(device->render, gpu, has_wide_indices(source->buffer));
    else
        render_set_stream(device->render, slot, gpu, source->offset, source->stride);
}

static void replace_source(struct device *device, uint32_t slot, struct stream stream)
{
    struct stream_sources *sources = &device->streams;
    const uint32_t bit = 1u << slot;
    struct buffer *lingered = sources->lingering & bit ? sources->slots[slot].buffer : NULL;

    sources->slots[slot] = stream;
    sources->lingering &= ~bit;
    sources->in_memory = (sources->in_memory & ~bit) | (stream.buffer && stream.buffer->memory.data ? bit : 0);
    send_slot(device, slot);
    object_let_go(lingered);
}

void streams_bind(struct device *device, uint32_t slot, struct stream stream)
{
    struct stream_sources *sources = &device->streams;

    if (stream.buffer || !device->in_scene || !sources->slots[slot].buffer) {
        replace_source(device, slot, stream);
    } else if (!(sources->lingering & 1u << slot)) {
        object_hold(sources->slots[slot].buffer);
        sources->lingering |= 1u << slot;
    }
}

void streams_end_lingering(struct device *device, uint32_t slots)
{
    FOR_EACH_BIT (slot, device->streams.lingering & slots)
        replace_source(device, slot, (struct stream){0});
}

void streams_finish(struct device *device)
{
    streams_end_lingering(device, UINT32_MAX);
    object_let_go(device->streams.ring);
    device->streams.ring = NULL;
}

/* ---- What a draw reads ---- */

struct vertex_range {
    uint32_t first, count;
};

/* A run of elements, vertices or indices, on its way from a buffer to the ring. */
struct piece {
    uint64_t source_offset;
    uint32_t source_stride, stride; /* Vulkan wants the second to be a multiple of four. */
    uint32_t size, ring_offset;
};

struct plan {
    uint32_t used_slots, instance_slots;
    uint32_t extents[MAX_STREAMS]; /* How far beyond its start a vertex is read, at most. */
    struct vertex_range vertices;
    struct piece pieces[MAX_STREAMS + 1];
};

static void find_used_streams(const struct device *device, struct plan *plan)
{
    const struct vertex_layout *layout = &device->state.declaration->layout;

    for (const D3DVERTEXELEMENT9 *element = layout->elements; element < layout->elements + layout->count; element++) {
        const uint32_t slot = element->Stream, bit = 1u << slot;

        if (!device->streams.slots[slot].buffer)
            continue;
        plan->extents[slot] =
            MAX(plan->used_slots & bit ? plan->extents[slot] : 0, element->Offset + (uint32_t)MAX_ELEMENT_BYTES);
        plan->used_slots |= bit;
        if (device->state.frequencies[slot] & D3DSTREAMSOURCE_INSTANCEDATA)
            plan->instance_slots |= bit;
    }
}

static uint32_t index_size(const struct buffer *indices)
{
    return has_wide_indices(indices) ? sizeof(uint32_t) : sizeof(uint16_t);
}

/* The range that a program states for its indices is often wrong, so they are read. The draw has at least one. */
static bool find_indexed_vertices(struct buffer *indices, const struct stream_draw *draw, struct vertex_range *range)
{
    const void *data = buffer_map(indices, 0, indices->size, D3DLOCK_READONLY);
    const bool wide = has_wide_indices(indices);
    uint32_t lowest = UINT32_MAX, highest = 0;

    if (!data)
        return false;
    for (uint32_t i = draw->first; i < draw->first + draw->count; i++) {
        const uint32_t index = wide ? ((const uint32_t *)data)[i] : ((const uint16_t *)data)[i];

        lowest = MIN(lowest, index);
        highest = MAX(highest, index);
    }
    buffer_unmap(indices);

    const int64_t first = CLAMP((int64_t)draw->base_vertex + lowest, 0, INT32_MAX);
    const int64_t last = CLAMP((int64_t)draw->base_vertex + highest, 0, INT32_MAX);

    *range = (struct vertex_range){(uint32_t)first, (uint32_t)(last - first + 1)};
    return true;
}

static struct piece vertex_piece(const struct device *device, const struct plan *plan, uint32_t slot)
{
    const struct stream *source = &device->streams.slots[slot];
    const uint32_t instances = MAX(device->state.frequencies[0] & FREQUENCY_COUNT_MASK, 1u);
    const struct vertex_range range =
        plan->instance_slots & 1u << slot ? (struct vertex_range){0, instances} : plan->vertices;
    const uint32_t stride = (uint32_t)align_up(source->stride, 4);
    const uint64_t wanted = (uint64_t)(range.count - 1) * stride + MAX(stride, plan->extents[slot]);
    const uint64_t most = (uint64_t)source->buffer->size * 2 + MAX_ZEROED_BYTES;

    return (struct piece){source->offset + (uint64_t)range.first * source->stride, source->stride, stride,
                          (uint32_t)MIN(wanted, most)};
}

/* Gives each piece its place, from 0 on, and returns the bytes that all take. */
static uint64_t plan_pieces(const struct device *device, const struct stream_draw *draw, struct plan *plan)
{
    uint64_t total = 0;

    FOR_EACH_BIT (slot, plan->used_slots & device->streams.in_memory) {
        struct piece *piece = &plan->pieces[slot];

        if (slot == INDEX_SLOT) {
            const uint32_t size = index_size(device->streams.slots[slot].buffer);

            *piece = (struct piece){(uint64_t)draw->first * size, size, size, draw->count * size};
        } else {
            *piece = vertex_piece(device, plan, slot);
        }
        piece->ring_offset = (uint32_t)total;
        total += align_up(piece->size, PIECE_ALIGNMENT);
    }
    return total;
}

/* ---- Copying ---- */

/* Copies what the buffer has of `size` bytes, and zeros for the rest. */
static void copy_bytes(uint8_t *destination, const struct buffer *buffer, uint64_t offset, uint32_t size)
{
    const uint32_t start = (uint32_t)MIN(offset, buffer->size), present = MIN(size, buffer->size - start);

    memcpy(destination, buffer->memory.data + start, present);
    memset(destination + present, 0, size - present);
}

static void copy_piece(uint8_t *destination, const struct buffer *buffer, const struct piece *piece)
{
    if (piece->stride == piece->source_stride) {
        copy_bytes(destination, buffer, piece->source_offset, piece->size);
        return;
    }
    for (uint32_t at = 0; at < piece->size; at += piece->stride) {
        copy_bytes(destination + at, buffer,
                   piece->source_offset + (uint64_t)(at / piece->stride) * piece->source_stride,
                   MIN(piece->stride, piece->size - at));
    }
}

/* Maps the ring, with `size` bytes free from ring_used on, and returns its first byte. NULL when out of memory. */
static uint8_t *map_ring(struct device *device, uint32_t size)
{
    struct stream_sources *sources = &device->streams;

    if (!sources->ring || size > sources->ring->size) {
        object_let_go(sources->ring);
        sources->ring = buffer_create_implicit(device, MAX(size + size / 2, (uint32_t)MIN_RING_BYTES));
        sources->ring_used = 0;
        if (!sources->ring)
            return NULL;
    }
    if (size <= sources->ring->size - sources->ring_used)
        return buffer_map(sources->ring, sources->ring_used, size, D3DLOCK_NOOVERWRITE);
    sources->ring_used = 0;
    return buffer_map(sources->ring, 0, size, D3DLOCK_DISCARD);
}

static bool copy_pieces(struct device *device, struct plan *plan, uint64_t total)
{
    struct stream_sources *sources = &device->streams;
    uint8_t *ring = total <= MAX_RING_BYTES ? map_ring(device, (uint32_t)total) : NULL;

    if (!ring)
        return false;
    FOR_EACH_BIT (slot, plan->used_slots & sources->in_memory) {
        plan->pieces[slot].ring_offset += sources->ring_used;
        copy_piece(ring + plan->pieces[slot].ring_offset, sources->slots[slot].buffer, &plan->pieces[slot]);
    }
    buffer_unmap(sources->ring);
    sources->ring_used += (uint32_t)total;
    return true;
}

/* ---- Drawing ---- */

/* The copies begin at the draw's first vertex, so the streams that are on the GPU are made to begin there too. */
static void bind_for_draw(struct device *device, const struct plan *plan, uint32_t slot)
{
    const struct stream_sources *sources = &device->streams;
    const struct stream *source = &sources->slots[slot];
    const struct piece *piece = &plan->pieces[slot];

    if (!(sources->in_memory & 1u << slot)) {
        const uint64_t offset = source->offset + (uint64_t)plan->vertices.first * source->stride;

        render_set_stream(device->render, slot, source->buffer->gpu, (uint32_t)MIN(offset, source->buffer->size),
                          source->stride);
    } else if (slot == INDEX_SLOT) {
        render_set_indices(device->render, sources->ring->gpu, has_wide_indices(source->buffer));
    } else {
        render_set_stream(device->render, slot, sources->ring->gpu, piece->ring_offset, piece->stride);
    }
}

static void draw_planned(struct device *device, const struct stream_draw *draw, const struct plan *plan)
{
    const uint32_t in_memory = device->streams.in_memory;
    const uint32_t shifted = plan->vertices.first ? ~plan->instance_slots & ~(1u << INDEX_SLOT) : 0;
    const uint32_t rebound = plan->used_slots & (in_memory | shifted);
    const struct piece *indices = &plan->pieces[INDEX_SLOT];

    FOR_EACH_BIT (slot, rebound)
        bind_for_draw(device, plan, slot);
    if (draw->indexed) {
        render_draw_indexed(device->render, draw->type, (int32_t)((uint32_t)draw->base_vertex - plan->vertices.first),
                            in_memory & 1u << INDEX_SLOT ? indices->ring_offset / indices->stride : draw->first,
                            draw->count);
    } else {
        render_draw(device->render, draw->type, draw->first - plan->vertices.first, draw->count);
    }
    FOR_EACH_BIT (slot, rebound)
        send_slot(device, slot);
}

bool streams_draw_from_memory(struct device *device, struct stream_draw draw)
{
    struct buffer *indices = device->streams.slots[INDEX_SLOT].buffer;
    struct plan plan = {0};

    find_used_streams(device, &plan);

    const bool copies_vertices = plan.used_slots & device->streams.in_memory;

    if (draw.indexed) {
        const uint32_t limit = indices->size / index_size(indices);

        if (draw.first >= limit)
            return true;
        draw.count = MIN(draw.count, limit - draw.first);
        plan.used_slots |= 1u << INDEX_SLOT;
        if (copies_vertices && !find_indexed_vertices(indices, &draw, &plan.vertices))
            return false;
    } else if (copies_vertices) {
        plan.vertices = (struct vertex_range){draw.first, draw.count};
    }

    const uint64_t total = plan_pieces(device, &draw, &plan);

    if (total && !copy_pieces(device, &plan, total))
        return false;
    draw_planned(device, &draw, &plan);
    return true;
}
