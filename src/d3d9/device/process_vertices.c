/* ProcessVertices: the vertex stage, run on the CPU from the bound streams into a buffer. */
#include "d3d9/device/field.h"
#include "d3d9/device/methods.h"

static bool layout_is_single_stream(const struct vertex_layout *layout)
{
    for (uint32_t i = 0; i < layout->count; i++) {
        if (layout->elements[i].Stream != 0)
            return false;
    }
    return true;
}

static uint32_t streams_read_by(const struct device_state *state)
{
    const struct vertex_layout *layout = &state->declaration->layout;
    uint32_t mask = 0;

    for (uint32_t i = 0; i < layout->count; i++) {
        if (state->streams[layout->elements[i].Stream].buffer)
            mask |= 1u << layout->elements[i].Stream;
    }
    return mask;
}

/* Returns the mask of those that it could lock. */
static uint32_t lock_streams(struct device *device, uint32_t wanted, uint32_t first, struct vertex_job *job)
{
    uint32_t locked = 0;

    FOR_EACH_BIT (index, wanted) {
        const struct stream *stream = &device->state.streams[index];
        uint32_t size = stream->buffer->size;
        uint32_t start = (uint32_t)MIN(stream->offset + (uint64_t)first * stream->stride, size);
        const char *data = (const char *)buffer_map(stream->buffer, 0, size, D3DLOCK_READONLY);

        if (!data)
            break;
        job->streams[index].data = data + start;
        job->streams[index].size = size - start;
        job->streams[index].stride = stream->stride;
        locked |= 1u << index;
    }
    return locked;
}

/* The destination is locked first, since it may be a source too and a lock for writing may move it. */
static bool run(struct device *device, struct vertex_job *job, uint32_t first, struct buffer *destination,
                uint32_t offset)
{
    struct device_state *state = &device->state;
    const struct shader_object *shader = state->shaders[SHADER_VERTEX];
    char *output = (char *)buffer_map(destination, offset, job->count * job->output_stride, 0);

    if (!output)
        return false;
    job->output = output + offset;
    state->values.shaders[SHADER_VERTEX] = shader ? shader->decoded : NULL;
    state->values.layout = &state->declaration->layout;

    uint32_t wanted = streams_read_by(state), locked = lock_streams(device, wanted, first, job);
    bool done = locked == wanted && shader_process_vertices(&state->values, job);

    FOR_EACH_BIT (index, locked)
        buffer_unmap(state->streams[index].buffer);
    buffer_unmap(destination);
    return done;
}

HRESULT WINAPI device_ProcessVertices(IDirect3DDevice9Ex *iface, UINT first, UINT destination_first, UINT count,
                                      IDirect3DVertexBuffer9 *buffer, IDirect3DVertexDeclaration9 *declaration,
                                      DWORD flags)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct buffer *destination = (struct buffer *)buffer;
    struct vertex_layout layout;

    if (!destination || !object_belongs_to(destination, device) ||
        (declaration && !object_belongs_to(declaration, device)))
        return invalid_call("the destination is NULL, or it or its declaration belongs to another device");
    if (!device->state.declaration)
        return invalid_call("no vertex declaration or FVF is set");
    if (declaration)
        layout = ((struct declaration *)declaration)->layout;
    else
        fvf_to_layout(destination->fvf, &layout);

    struct vertex_job job = {
        .count = count,
        .output_layout = &layout,
        .output_stride = layout_vertex_size(&layout),
        .copy_data = !(flags & D3DPV_DONOTCOPYDATA),
    };

    if (!job.output_stride || !layout_is_single_stream(&layout))
        return invalid_call("the destination needs an FVF, or a declaration of stream 0 alone");
    if (((uint64_t)destination_first + count) * job.output_stride > destination->size)
        return invalid_call("%u vertices from %u on do not fit the destination", count, destination_first);
    if (!count || device->incomplete)
        return D3D_OK;
    if (!run(device, &job, first, destination, destination_first * job.output_stride))
        return out_of_memory("processing vertices");
    return D3D_OK;
}
