/* Direct3D's state on the render thread, and what has been made of it for Vulkan. Render thread only.
 *
 * A setter (state.h) stores its value and marks what that outdates. A draw (draw.h) then redoes the outdated steps in
 * order, and each step records a Vulkan command only if its result differs from what is bound. */
#pragma once

#include "render/pipeline/pipelines.h"
#include "render/transfer/transfer.h"
#include "vk/buffer.h"

/* What is outdated. These bits go on from those of enum program_dirty. */
enum draw_dirty {
    DIRTY_BLOCKS = (1 << BLOCK_COUNT) - 1,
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
    struct input_conversions conversions;
    struct render_object object;
};

/* Any thread: fills in the rest of a zeroed layout from its `layout`. */
void vertex_layout_index(struct render_layout *layout, uint32_t converted_types);

struct vertex_stream {
    struct gpu_buffer *buffer;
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
    struct vertex_stream streams[MAX_STREAMS];
    uint32_t stream_frequencies[MAX_STREAMS];
    struct gpu_buffer *indices;
    bool wide_indices;
    struct user_buffers user;
    struct render_surface targets[MAX_RENDER_TARGETS], depth_stencil;
    RECT scissor;
    bool amd_alpha_to_coverage;
    struct shader_state shader;
};

/* The state that Vulkan takes in commands of its own, and not in the pipeline. */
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
    struct vk_slice *slice;
    struct repack_key {
        const struct vk_slice *slice;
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
    return program_tuning_is_plain(&setup->tunings[SHADER_PIXEL]);
}

enum {
    DEPTH_ATTACHMENT = MAX_RENDER_TARGETS,
    ATTACHMENT_COUNT,
};

/* The bound surfaces that one Vulkan pass can draw to. Compared as bytes. */
struct attachments {
    struct render_surface surfaces[ATTACHMENT_COUNT];
    VkExtent2D area;
    uint32_t color_count, samples, srgb_mask;
};

struct pass {
    struct attachments attachments;
    bool target_is_small; /* The only target is smaller than the depth buffer, so it may be a stand-in. */
    bool depth_is_small;  /* The depth buffer is smaller than the target, so it is attached only while in use. */
    /* While it is open, masks of attachments: those that the pass may sample, has sampled and has written to. */
    uint32_t feedback, sampled, written;
};

struct texture_slot {
    struct render_image *image;
    uint32_t states[MAX_SAMPLER_STATES];
    bool fetch4;

    /* What the slot was last resolved for. */
    struct program_sampler wanted;
    struct sampler_key sampler_key;
    uint32_t attachments; /* Those of the pass that are the same image. */
};

struct textures {
    uint32_t stale_slots;
    uint32_t sampled_attachments;
    struct texture_slot slots[MAX_SAMPLERS];
    struct sampled_image resolved[MAX_SAMPLERS];
    /* What a program reads where no texture of its kind is bound; by type, and the first for shadow samplers. */
    struct gpu_image *blanks[TEXTURE_VOLUME + 1];
};

struct draw_context {
    /* Constant. */
    struct vk_device *device;
    const struct VolkDeviceTable *fn;
    const struct render_adapter *adapter;
    struct vk_batches *batches;
    struct descriptors *descriptors;
    struct pipelines *pipelines;
    struct transfer *transfer;
    struct vk_slice *zeros; /* What a vertex input without a stream reads. */
    const struct settings *settings;
    uint32_t uniform_alignment;

    uint64_t descriptor_generation; /* That of the sets and samplers which are kept here. */
    struct list open_queries;
    struct pass pass;
    struct textures textures;
    struct draw_setup setup;
    struct draw_state state;
};

/* Says that any bound texture's view or layout may have changed. */
static inline void textures_outdate(struct draw_context *draw)
{
    draw->textures.stale_slots = UINT32_MAX;
    draw->state.dirty |= DIRTY_TEXTURES;
}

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
