/* Direct3D's state on the render thread, and what has been made of it for Vulkan.
 *
 * A state command stores its value and marks what that outdates. A draw then redoes the outdated steps in order,
 * and each step records a Vulkan command only if its result differs from what is bound. */
#pragma once

#include "render/pipeline/descriptors.h"
#include "vk/buffer.h"
#include "render/pipeline/pipelines.h"

/* These go on from enum program_dirty. */
enum draw_dirty {
    DIRTY_BLOCKS = (1 << BLOCK_COUNT) - 1,
    DIRTY_BATCH = 1 << 16, /* It must be submitted before the next draw. */
    DIRTY_ATTACHMENTS = 1 << 17,
    DIRTY_TEXTURES = 1 << 18,
    DIRTY_INPUT = 1 << 19,
    DIRTY_OUTPUT = 1 << 20,
    DIRTY_PIPELINE = 1 << 21,
    DIRTY_PASS = 1 << 22,
    DIRTY_UNIFORM_SET = 1 << 23,
    DIRTY_SETS = 1 << 24,
    DIRTY_DYNAMIC = 1 << 25,
    DIRTY_VERTEX_BUFFERS = 1 << 26,
    DIRTY_INDEX_BUFFER = 1 << 27,
    DIRTY_QUERIES = 1 << 28,
};

enum {
    DECLARATION_USAGES = D3DDECLUSAGE_SAMPLE + 1,
    DECLARATION_USAGE_INDICES = 16,
    FREQUENCY_MASK = 0x3fffffff,
};

struct render_layout {
    struct vertex_layout layout;
    uint8_t element_numbers[DECLARATION_USAGES][DECLARATION_USAGE_INDICES]; /* An index plus 1, or 0. */
    bool pretransformed;
    struct render_object object;
};

struct stream_source {
    struct render_buffer *buffer;
    uint32_t offset, stride;
};

/* The blocks of memory that hold the data of draws from the application's memory. While set, they stand in for
 * stream 0 and the index buffer, from their first byte, so that such draws differ only in their first vertex. */
struct user_buffers {
    VkBuffer vertices, indices;
    uint32_t stride, size;
    bool wide_indices;
};

struct draw_state {
    uint32_t dirty;
    D3DPRIMITIVETYPE primitive_type;
    struct render_shader *shaders[SHADER_STAGE_COUNT];
    struct render_layout *layout;
    struct stream_source streams[MAX_STREAMS];
    uint32_t stream_frequencies[MAX_STREAMS];
    struct render_buffer *indices;
    bool wide_indices;
    struct user_buffers user;
    struct render_surface targets[MAX_RENDER_TARGETS], depth_stencil;
    RECT scissor;
    bool amd_alpha_to_coverage;
    struct shader_state shader;
};

/* The state that Vulkan takes in commands of its own, not in the pipeline. */
struct dynamic_state {
    VkViewport viewport;
    VkRect2D scissor;
    VkPrimitiveTopology topology;
    VkCullModeFlags cull_mode;
    VkBool32 depth_test, depth_write, depth_bias, depth_bounds, stencil_test;
    VkCompareOp depth_compare;
    float bias[2], bounds[2], blend_constants[4];
    struct stencil_face {
        VkStencilOp fail, pass, depth_fail;
        VkCompareOp compare;
    } front, back;
    uint32_t stencil_compare_mask, stencil_write_mask, stencil_reference;
};

struct vertex_bindings {
    VkBuffer buffers[PROGRAM_MAX_INPUTS];
    VkDeviceSize offsets[PROGRAM_MAX_INPUTS], sizes[PROGRAM_MAX_INPUTS];
};

enum {
    NO_STREAM = 0xff, /* A binding of zeros. */
};

/* A stream's copy in a form that Vulkan can read. It lasts for one batch. */
struct repacked_stream {
    struct slice *slice;
    struct repack_key {
        const struct slice *slice;
        uint64_t batch, changes;
        uint32_t size, offset, stride, element_size, repeats, count;
    } key;
};

struct draw_setup {
    /* What the next draw needs. */
    struct pipeline_key key;
    struct program_tuning tunings[SHADER_STAGE_COUNT];
    struct pipeline *pipeline;
    uint8_t binding_streams[PROGRAM_MAX_INPUTS];
    uint32_t repacked_streams;        /* A bit for each that is read from `repacked`. */
    uint32_t index_base, index_limit; /* The index buffer's place in what is bound, and its length. */
    struct ring uniforms;
    uint32_t block_offsets[BLOCK_COUNT];
    VkDescriptorSet sets[SET_COUNT];

    /* What the command buffer has. */
    struct {
        VkPipeline pipeline;
        VkPipelineLayout layout;
        VkDescriptorSet sets[SET_COUNT];
        bool has_dynamic;
        struct dynamic_state dynamic;
        struct vertex_bindings vertices;
        VkBuffer index_buffer;
        bool wide_indices;
    } bound;

    struct repacked_stream repacked[MAX_STREAMS];
};

/* Neither alpha test nor fog is on. */
static inline bool setup_is_plain(const struct draw_setup *setup)
{
    return bytes_equal(&setup->tunings[SHADER_PIXEL], &(struct program_tuning){0}, sizeof(struct program_tuning));
}

/* Says that the command buffer has nothing of the draws' bound: it is new, or a blit has used it. */
void draw_forget_bindings(struct render *render);

/* Makes ready to record a draw. False if it must be dropped. */
bool draw_prepare(struct render *render, D3DPRIMITIVETYPE type, bool indexed);

/* The steps of draw_prepare that have files of their own. */
bool input_choose(struct render *render);
void input_bind_vertices(struct render *render);
bool input_bind_indices(struct render *render);
bool output_choose(struct render *render);
void dynamic_state_bind(struct render *render);
bool uniforms_write(struct render *render, uint32_t blocks);
bool uniforms_choose_sets(struct render *render);

/* Copies a stream, whose offset is inside its buffer, with each element `repeats` times. It may end the pass. */
bool stream_repack(struct render *render, uint32_t stream, uint32_t element_size, uint32_t repeats);

static inline uint32_t state_instance_count(const struct draw_state *state)
{
    uint32_t frequency = state->stream_frequencies[0];

    return frequency & D3DSTREAMSOURCE_INDEXEDDATA ? MAX(frequency & FREQUENCY_MASK, 1u) : 1;
}

/* Whether the depth or the stencil buffer takes part in draws. */
static inline bool state_uses_depth_stencil(const struct draw_state *state)
{
    return state->shader.render_states[D3DRS_ZENABLE] || state->shader.render_states[D3DRS_STENCILENABLE];
}
