/* The device's state as a table of fields, each an array of like elements. A setter, a getter and a state block all
 * name state as (field, first, count), so the rule for a change is written once: compare, store, tell the renderer.
 *
 * Everything is inline so that, where the field is a constant, a setter compiles to a compare and one call. */
#pragma once

#include "d3d9/device/declaration.h"
#include "d3d9/device/device.h"
#include "d3d9/device/shader_object.h"

#include <emmintrin.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum field {
    /* Shader constants, in the order of enum render_constants. */
    FIELD_VERTEX_FLOATS = CONSTANTS_VERTEX_FLOAT,
    FIELD_VERTEX_INTS = CONSTANTS_VERTEX_INT,
    FIELD_VERTEX_BOOLS = CONSTANTS_VERTEX_BOOL,
    FIELD_PIXEL_FLOATS = CONSTANTS_PIXEL_FLOAT,
    FIELD_PIXEL_INTS = CONSTANTS_PIXEL_INT,
    FIELD_PIXEL_BOOLS = CONSTANTS_PIXEL_BOOL,

    /* Other plain values. */
    FIELD_RENDER_STATES,
    FIELD_STAGE_STATES,   /* At stage * MAX_STAGE_STATES + state. */
    FIELD_SAMPLER_STATES, /* At sampler * MAX_SAMPLER_STATES + state. */
    FIELD_TRANSFORMS,
    FIELD_MATERIAL,
    FIELD_VIEWPORT,
    FIELD_SCISSOR,
    FIELD_CLIP_PLANES,
    FIELD_FREQUENCIES,
    FIELD_PATCH_SEGMENTS,

    /* Bindings: each element starts with a pointer to an object. */
    FIELD_TEXTURES,
    FIELD_STREAMS,
    FIELD_INDICES,
    FIELD_DECLARATION,
    FIELD_SHADERS,
    FIELD_COUNT,

    /* Lights are sparse, so they have no place in the table, and only state blocks name them like this. */
    FIELD_LIGHTS = FIELD_COUNT,
    FIELD_LIGHT_SWITCHES,
};

struct field_layout {
    uint32_t offset; /* In struct device_state. */
    uint32_t element_size;
    uint32_t count;
};

#define FIELD_LAYOUT(member, element)                                      \
    {                                                                      \
        offsetof(struct device_state, member), sizeof(element),            \
            sizeof(((struct device_state *)0)->member) / (sizeof(element)) \
    }

static const struct field_layout field_layouts[] = {
    [FIELD_VERTEX_FLOATS] = FIELD_LAYOUT(values.vertex_floats, float[4]),
    [FIELD_VERTEX_INTS] = FIELD_LAYOUT(values.vertex_ints, int32_t[4]),
    [FIELD_VERTEX_BOOLS] = FIELD_LAYOUT(values.vertex_bools, int32_t),
    [FIELD_PIXEL_FLOATS] = FIELD_LAYOUT(values.pixel_floats, float[4]),
    [FIELD_PIXEL_INTS] = FIELD_LAYOUT(values.pixel_ints, int32_t[4]),
    [FIELD_PIXEL_BOOLS] = FIELD_LAYOUT(values.pixel_bools, int32_t),
    [FIELD_RENDER_STATES] = FIELD_LAYOUT(values.render_states, uint32_t),
    [FIELD_STAGE_STATES] = FIELD_LAYOUT(values.stage_states, uint32_t),
    [FIELD_SAMPLER_STATES] = FIELD_LAYOUT(sampler_states, uint32_t),
    [FIELD_TRANSFORMS] = FIELD_LAYOUT(values.transforms, D3DMATRIX),
    [FIELD_MATERIAL] = FIELD_LAYOUT(values.material, D3DMATERIAL9),
    [FIELD_VIEWPORT] = FIELD_LAYOUT(values.viewport, D3DVIEWPORT9),
    [FIELD_SCISSOR] = FIELD_LAYOUT(scissor, RECT),
    [FIELD_CLIP_PLANES] = FIELD_LAYOUT(values.clip_planes, float[4]),
    [FIELD_FREQUENCIES] = FIELD_LAYOUT(frequencies, uint32_t),
    [FIELD_PATCH_SEGMENTS] = FIELD_LAYOUT(patch_segments, float),
    [FIELD_TEXTURES] = FIELD_LAYOUT(textures, void *),
    [FIELD_STREAMS] = FIELD_LAYOUT(streams, struct stream),
    [FIELD_INDICES] = FIELD_LAYOUT(indices, void *),
    [FIELD_DECLARATION] = FIELD_LAYOUT(declaration, void *),
    [FIELD_SHADERS] = FIELD_LAYOUT(shaders, void *),
    [FIELD_LIGHTS] = {.element_size = sizeof(D3DLIGHT9)},
    [FIELD_LIGHT_SWITCHES] = {.element_size = sizeof(BOOL)},
};

ALWAYS_INLINE bool field_is_constants(enum field field)
{
    return field <= FIELD_PIXEL_BOOLS;
}

ALWAYS_INLINE bool field_is_binding(enum field field)
{
    return field >= FIELD_TEXTURES && field < FIELD_COUNT;
}

/* The object in an element of a binding field. */
ALWAYS_INLINE void *field_object(const void *element)
{
    void *object;

    memcpy(&object, element, sizeof(object));
    return object;
}

/* How many elements this device offers: only software vertex processing has the large files of constants. */
ALWAYS_INLINE uint32_t field_count(const struct device *device, enum field field)
{
    if (field > FIELD_VERTEX_BOOLS || device_has_software_processing(device))
        return field_layouts[field].count;
    return field == FIELD_VERTEX_FLOATS ? MAX_VERTEX_FLOAT_CONSTANTS : MAX_OTHER_CONSTANTS;
}

ALWAYS_INLINE void *field_element(struct device *device, enum field field, uint32_t index)
{
    return (char *)&device->state + field_layouts[field].offset + (size_t)index * field_layouts[field].element_size;
}

/* Copies `size` bytes, a multiple of four, and says whether that changed any. The C library would take two calls. */
ALWAYS_INLINE bool field_store(void *destination, const void *source, size_t size)
{
    char *to = destination;
    const char *from = source;
    __m128i same = _mm_set1_epi8(-1);
    uint32_t difference = 0;
    size_t at = 0;

    /* A small element was just built from scalars, whose stores a wide load would have to wait for. */
    for (; size > sizeof(same) && at + sizeof(same) <= size; at += sizeof(same)) {
        __m128i value = _mm_loadu_si128((const void *)(from + at));

        same = _mm_and_si128(same, _mm_cmpeq_epi32(value, _mm_loadu_si128((const void *)(to + at))));
        _mm_storeu_si128((void *)(to + at), value);
    }
    for (; at < size; at += sizeof(difference)) {
        uint32_t old, value;

        memcpy(&old, to + at, sizeof(old));
        memcpy(&value, from + at, sizeof(value));
        memcpy(to + at, &value, sizeof(value));
        difference |= old ^ value;
    }
    return difference || (size > sizeof(same) && _mm_movemask_epi8(same) != 0xffff);
}

ALWAYS_INLINE void field_send_binding(struct device *device, enum field field, uint32_t index)
{
    const struct device_state *state = &device->state;
    struct render *render = device->render;

    if (field == FIELD_TEXTURES) {
        render_set_texture(render, index, resources_bind_texture(&device->resources, state->textures[index]));
    } else if (field == FIELD_STREAMS) {
        streams_bind(device, index, state->streams[index]);
    } else if (field == FIELD_INDICES) {
        streams_bind(device, INDEX_SLOT, (struct stream){state->indices});
    } else if (field == FIELD_DECLARATION) {
        render_set_layout(render, state->declaration ? state->declaration->render : NULL);
    } else {
        shader_object_send(device, index);
    }
}

/* Tells the renderer the present value of `count` elements. It is 1, but for constants. */
ALWAYS_INLINE void field_send(struct device *device, enum field field, uint32_t index, uint32_t count)
{
    struct render *render = device->render;
    const void *value = field_element(device, field, index);
    const uint32_t *word = value;

    if (field_is_constants(field))
        render_set_constants(render, (enum render_constants)field, index, count, value);
    else if (field_is_binding(field))
        field_send_binding(device, field, index);
    else if (field == FIELD_RENDER_STATES)
        render_set_render_state(render, index, *word);
    else if (field == FIELD_STAGE_STATES)
        render_set_stage_state(render, index / MAX_STAGE_STATES, index % MAX_STAGE_STATES, *word);
    else if (field == FIELD_SAMPLER_STATES)
        render_set_sampler_state(render, index / MAX_SAMPLER_STATES, index % MAX_SAMPLER_STATES, *word);
    else if (field == FIELD_TRANSFORMS)
        render_set_transform(render, index, value);
    else if (field == FIELD_MATERIAL)
        render_set_material(render, value);
    else if (field == FIELD_VIEWPORT)
        render_set_viewport(render, value);
    else if (field == FIELD_SCISSOR)
        render_set_scissor(render, value);
    else if (field == FIELD_CLIP_PLANES)
        render_set_clip_plane(render, index, value);
    else if (field == FIELD_FREQUENCIES)
        render_set_stream_frequency(render, index, *word);
}

/* Changes the device's own state, even while a block is being recorded. `count` is as for field_send. */
ALWAYS_INLINE void field_apply(struct device *device, enum field field, uint32_t index, uint32_t count,
                               const void *values)
{
    void *element = field_element(device, field, index);
    void *unbound = field_is_binding(field) ? field_object(element) : NULL;

    if (!field_store(element, values, (size_t)count * field_layouts[field].element_size))
        return;
    if (field_is_binding(field))
        object_hold(field_object(values));
    field_send(device, field, index, count);
    object_let_go(unbound);
}

/* Saves the values in the block that is being recorded. */
HRESULT state_block_record(struct device *device, enum field field, uint32_t first, uint32_t count, const void *values);

/* A setter's work, once its arguments are known to be good. The caller has the lock. */
ALWAYS_INLINE HRESULT field_set(struct device *device, enum field field, uint32_t index, uint32_t count,
                                const void *values)
{
    if (UNLIKELY(device->recording))
        return state_block_record(device, field, index, count, values);
    field_apply(device, field, index, count, values);
    return D3D_OK;
}
