/* Creating Vulkan pipelines and pipeline libraries from their parts. Any thread.
 *
 * A pipeline has four parts: vertex input, the two programs, and output. Where the driver has pipeline libraries, each
 * part is compiled once (a shader's when it is created), and a draw only links them. A pipeline that stays in use is
 * then compiled whole in the background, specialized for its state. Elsewhere the first compile is whole too. */
#pragma once

#include "render/pipeline/descriptors.h"
#include "render/pipeline/disk_cache.h"

/* The state of the parts is plain bytes with no padding, for comparing and hashing. */
struct input_state {
    uint8_t attribute_count, binding_count;
    uint8_t primitive_type; /* A list: the pipeline needs the class only. */
    bool instanced;
    struct input_attribute {
        uint8_t binding, type; /* D3DDECLTYPE */
        uint16_t offset;
    } attributes[PROGRAM_MAX_INPUTS];
    struct input_binding {
        uint32_t stride;
        uint32_t divisor; /* 0 for data of vertices. */
    } bindings[PROGRAM_MAX_INPUTS];
};

struct blend_equation {
    uint8_t source, destination, operation;
};

struct output_state {
    struct output_target {
        VkFormat format;
        uint8_t channels;
        bool blend;
        struct blend_equation color, alpha;
    } targets[MAX_RENDER_TARGETS];
    VkFormat depth_format;
    uint32_t sample_mask;
    VkPipelineCreateFlags feedback_flags; /* Which kinds of attachment the draw samples. */
    uint8_t target_count, samples;
    bool has_stencil, alpha_to_coverage;
};

enum raster_mode {
    RASTER_DEPTH_CLAMP = 1,
    RASTER_LINES = 2,
    RASTER_POINTS = 4,
    RASTER_MODE_COUNT = 6,
};

/* The D3DDECLTYPEs that the driver cannot read, a bit for each. They are fetched as UNORM, and vertex programs convert
 * them. */
uint32_t pipeline_find_converted_types(const struct vk_adapter *adapter);

/* What every compile needs. It outlives all jobs. */
struct pipeline_builder {
    struct vk_device *device;
    const struct descriptor_layouts *layouts;
    uint32_t converted_types;
    struct disk_cache cache;
    /* A draw may wait for a job of `needed`, which therefore runs at normal priority. None waits for `optional`. */
    struct compiler needed, optional;
};

/* What to compile: all four parts give a pipeline, and one a library. The others are NULL. */
struct pipeline_parts {
    const struct input_state *input;
    struct pipeline_stage {
        const struct program *program;
        VkShaderModule module;
    } stages[SHADER_STAGE_COUNT];
    uint32_t raster_mode;
    const struct output_state *output;
    const struct program_tuning *tunings; /* NULL, or one for each stage. */
};

/* Each gives VK_NULL_HANDLE on failure. */
VkPipeline pipeline_compile(const struct pipeline_builder *builder, const struct pipeline_parts *parts);
VkPipeline pipeline_link(const struct pipeline_builder *builder, const VkPipeline libraries[4], VkPipelineLayout layout,
                         VkPipelineCreateFlags flags);
VkPipeline pipeline_create(const struct pipeline_builder *builder, const VkGraphicsPipelineCreateInfo *info);
