/* Vertex input: declarations, and how a program's inputs meet the streams. */
#include "render/draw/steps.h"

#include "shader/vertex_element.h"

void vertex_layout_index(struct render_layout *layout, uint32_t converted_types)
{
    struct input_conversions *conversions = &layout->conversions;

    for (uint32_t i = layout->layout.count; i--;) {
        const D3DVERTEXELEMENT9 *element = &layout->layout.elements[i];

        if (element->Usage >= DECLARATION_USAGES || element->UsageIndex >= DECLARATION_USAGE_INDICES ||
            element->Stream >= MAX_STREAMS || element->Type >= D3DDECLTYPE_UNUSED)
            continue;
        layout->element_numbers[element->Usage][element->UsageIndex] = (uint8_t)(i + 1);
        layout->pretransformed |= element->Usage == D3DDECLUSAGE_POSITIONT && element->UsageIndex == 0;
    }
    for (uint32_t usage = 0; usage < DECLARATION_USAGES && converted_types; usage++) {
        for (uint32_t index = 0; index < DECLARATION_USAGE_INDICES; index++) {
            uint32_t number = layout->element_numbers[usage][index];

            if (number && (converted_types & 1u << layout->layout.elements[number - 1].Type))
                conversions->items[conversions->count++] =
                    (struct input_conversion){(uint8_t)usage, (uint8_t)index, layout->layout.elements[number - 1].Type};
        }
    }
}

static const D3DVERTEXELEMENT9 *find_element(const struct render_layout *layout, struct program_input input)
{
    uint32_t number = input.usage < DECLARATION_USAGES && input.usage_index < DECLARATION_USAGE_INDICES
                          ? layout->element_numbers[input.usage][input.usage_index]
                          : 0;

    return number ? &layout->layout.elements[number - 1] : NULL;
}

static bool stream_is_set(const struct draw_state *state, uint32_t stream)
{
    return state->streams[stream].buffer || (stream == 0 && state->user.vertices);
}

static struct input_binding describe_binding(const struct draw_context *draw, uint32_t stream)
{
    const struct draw_state *state = &draw->state;
    struct input_binding binding = {0};
    uint32_t frequency;

    if (stream == NO_STREAM)
        return binding;
    frequency = state->stream_frequencies[stream];
    binding.stride = stream == 0 && state->user.vertices ? state->user.stride : state->streams[stream].stride;
    if (frequency & D3DSTREAMSOURCE_INSTANCEDATA) {
        binding.divisor = frequency & FREQUENCY_MASK;
        /* With a divisor of 0, every instance reads the first element. */
        if (!(frequency & FREQUENCY_MASK))
            binding = (struct input_binding){0, 1};
    }
    return binding;
}

/* The streams in use take Vulkan's bindings in turn, so that they can be bound with one command. */
static uint32_t binding_for(struct draw_context *draw, struct input_state *input, uint32_t stream)
{
    uint8_t *streams = draw->setup.binding_streams;
    uint32_t binding = 0;

    while (binding < input->binding_count && streams[binding] != stream)
        binding++;
    if (binding == input->binding_count) {
        streams[input->binding_count++] = (uint8_t)stream;
        input->bindings[binding] = describe_binding(draw, stream);
        input->instanced |= input->bindings[binding].divisor != 0;
    }
    return binding;
}

/* The bytes from the start of a vertex to the end of its last attribute. */
static uint32_t element_size_of(const struct input_state *input, uint32_t binding)
{
    uint32_t size = 0;

    for (uint32_t i = 0; i < input->attribute_count; i++) {
        const struct input_attribute *attribute = &input->attributes[i];

        if (attribute->binding == binding)
            size = MAX(size, (uint32_t)attribute->offset + element_types[attribute->type].size);
    }
    return size;
}

/* Points the bindings that Vulkan could not read at copies that it can. */
static bool repack_bindings(struct draw_context *draw, struct input_state *input)
{
    draw->setup.repacked_streams = 0;
    for (uint32_t i = 0; i < input->binding_count; i++) {
        struct input_binding *binding = &input->bindings[i];
        uint32_t stream = draw->setup.binding_streams[i], size;
        const struct vertex_stream *source = stream == NO_STREAM ? NULL : &draw->state.streams[stream];
        uint32_t repeats = draw->device->has_vertex_divisor ? 1 : MAX(binding->divisor, 1u);

        binding->divisor /= repeats;
        if (!source || !source->buffer || LIKELY((source->offset | source->stride) % 4 == 0 && repeats == 1))
            continue;
        size =
            MIN(element_size_of(input, i), draw->device->adapter->properties.limits.maxVertexInputBindingStride & ~3u);
        binding->stride = binding->stride ? size : 0;
        /* Each draw comes by here, since the buffer may have changed. */
        draw->state.dirty |= DIRTY_INPUT;
        if (source->offset >= source->buffer->size)
            continue;
        if (!vertex_stream_repack(draw, stream, size, repeats))
            return false;
        draw->setup.repacked_streams |= 1u << stream;
    }
    return true;
}

bool vertex_input_choose(struct draw_context *draw)
{
    const struct draw_state *state = &draw->state;
    struct draw_setup *setup = &draw->setup;
    const struct program *program = setup->key.variants[SHADER_VERTEX]->program;
    const struct render_layout *layout = state->layout;
    struct input_state input = {
        .attribute_count = (uint8_t)program->input_count,
        .primitive_type = state->primitive_type >= D3DPT_TRIANGLELIST ? D3DPT_TRIANGLELIST
                          : state->primitive_type >= D3DPT_LINELIST   ? D3DPT_LINELIST
                                                                      : D3DPT_POINTLIST,
    };

    for (uint32_t i = 0; i < program->input_count; i++) {
        const D3DVERTEXELEMENT9 *element = layout ? find_element(layout, program->inputs[i]) : NULL;

        if (element && stream_is_set(state, element->Stream))
            input.attributes[i] = (struct input_attribute){(uint8_t)binding_for(draw, &input, element->Stream),
                                                           element->Type, element->Offset};
        else
            input.attributes[i] =
                (struct input_attribute){(uint8_t)binding_for(draw, &input, NO_STREAM), D3DDECLTYPE_FLOAT4};
    }
    if (!repack_bindings(draw, &input))
        return false;
    draw->state.dirty |= DIRTY_VERTEX_BUFFERS;
    if (!setup->key.input || !bytes_equal(&setup->key.input->state, &input, sizeof(input))) {
        setup->key.input = pipelines_get_input(draw->pipelines, &input);
        draw->state.dirty |= DIRTY_PIPELINE;
    }
    return setup->key.input != NULL;
}

void vertex_input_bind_streams(struct draw_context *draw)
{
    struct vertex_bindings *bound = &draw->setup.bound.vertices;
    const struct draw_state *state = &draw->state;
    uint32_t first = PROGRAM_MAX_INPUTS, end = 0;

    for (uint32_t i = 0; i < draw->setup.key.input->state.binding_count; i++) {
        uint32_t stream = draw->setup.binding_streams[i];
        const struct vertex_stream *source = stream == NO_STREAM ? NULL : &state->streams[stream];
        VkBuffer buffer = draw->zeros->memory.buffer;
        VkDeviceSize offset = draw->zeros->memory.offset, size = draw->zeros->memory.size;

        if (stream == 0 && state->user.vertices) {
            buffer = state->user.vertices;
            offset = 0;
            size = state->user.size;
        } else if (source && UNLIKELY(draw->setup.repacked_streams & 1u << stream)) {
            const struct vk_memory *memory = &draw->setup.repacked[stream].slice->memory;

            buffer = memory->buffer;
            offset = memory->offset;
            size = memory->size;
        } else if (source && source->buffer && source->offset < source->buffer->size) {
            const struct vk_memory *memory = &source->buffer->slice->memory;

            source->buffer->drawn_batch = draw->batches->number;
            buffer = memory->buffer;
            offset = memory->offset + source->offset;
            size = source->buffer->size - source->offset;
        }
        if (buffer == bound->buffers[i] && offset == bound->offsets[i] && size == bound->sizes[i])
            continue;
        bound->buffers[i] = buffer;
        bound->offsets[i] = offset;
        bound->sizes[i] = size;
        first = MIN(first, i);
        end = i + 1;
    }
    if (end)
        draw->fn->vkCmdBindVertexBuffers2(draw->batches->main.commands, first, end - first, &bound->buffers[first],
                                          &bound->offsets[first], &bound->sizes[first], NULL);
}

/* The whole block is bound, and a draw's first index counts from its start: buffers in one block share a binding. */
bool vertex_input_bind_indices(struct draw_context *draw)
{
    const struct draw_state *state = &draw->state;
    struct draw_setup *setup = &draw->setup;
    bool wide = state->user.indices ? state->user.wide_indices : state->wide_indices;
    uint32_t shift = wide ? 2 : 1;
    VkBuffer buffer = state->user.indices;

    if (buffer) {
        setup->index_base = 0;
        setup->index_limit = UINT32_MAX;
    } else if (state->indices) {
        const struct vk_memory *memory = &state->indices->slice->memory;

        state->indices->drawn_batch = draw->batches->number;
        buffer = memory->buffer;
        setup->index_base = (uint32_t)(memory->offset >> shift);
        setup->index_limit = state->indices->size >> shift;
    } else {
        return false;
    }
    if (buffer != setup->bound.index_buffer || wide != setup->bound.wide_indices) {
        draw->fn->vkCmdBindIndexBuffer(draw->batches->main.commands, buffer, 0,
                                       wide ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_UINT16);
        setup->bound.index_buffer = buffer;
        setup->bound.wide_indices = wide;
    }
    return true;
}
