/* The parts of a pipeline, in Vulkan's words. */
#include "render/frontend/frontend.h"

static const VkFormat attribute_formats[] = {
    [D3DDECLTYPE_FLOAT1] = VK_FORMAT_R32_SFLOAT,
    [D3DDECLTYPE_FLOAT2] = VK_FORMAT_R32G32_SFLOAT,
    [D3DDECLTYPE_FLOAT3] = VK_FORMAT_R32G32B32_SFLOAT,
    [D3DDECLTYPE_FLOAT4] = VK_FORMAT_R32G32B32A32_SFLOAT,
    [D3DDECLTYPE_D3DCOLOR] = VK_FORMAT_B8G8R8A8_UNORM,
    [D3DDECLTYPE_UBYTE4] = VK_FORMAT_R8G8B8A8_USCALED,
    [D3DDECLTYPE_SHORT2] = VK_FORMAT_R16G16_SSCALED,
    [D3DDECLTYPE_SHORT4] = VK_FORMAT_R16G16B16A16_SSCALED,
    [D3DDECLTYPE_UBYTE4N] = VK_FORMAT_R8G8B8A8_UNORM,
    [D3DDECLTYPE_SHORT2N] = VK_FORMAT_R16G16_SNORM,
    [D3DDECLTYPE_SHORT4N] = VK_FORMAT_R16G16B16A16_SNORM,
    [D3DDECLTYPE_USHORT2N] = VK_FORMAT_R16G16_UNORM,
    [D3DDECLTYPE_USHORT4N] = VK_FORMAT_R16G16B16A16_UNORM,
    [D3DDECLTYPE_UDEC3] = VK_FORMAT_A2B10G10R10_USCALED_PACK32,
    [D3DDECLTYPE_DEC3N] = VK_FORMAT_A2B10G10R10_SNORM_PACK32,
    [D3DDECLTYPE_FLOAT16_2] = VK_FORMAT_R16G16_SFLOAT,
    [D3DDECLTYPE_FLOAT16_4] = VK_FORMAT_R16G16B16A16_SFLOAT,
};

enum {
    PART_INPUT = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
    PART_VERTEX = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT,
    PART_PIXEL = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
    PART_OUTPUT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT,
    ALL_PARTS = PART_INPUT | PART_VERTEX | PART_PIXEL | PART_OUTPUT,
};

/* What dynamic.c sets. */
static const struct {
    VkDynamicState state;
    uint32_t part;
} dynamic_states[] = {
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, PART_INPUT}, {VK_DYNAMIC_STATE_VIEWPORT, PART_VERTEX},
    {VK_DYNAMIC_STATE_SCISSOR, PART_VERTEX},           {VK_DYNAMIC_STATE_CULL_MODE, PART_VERTEX},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, PART_VERTEX}, {VK_DYNAMIC_STATE_DEPTH_BIAS, PART_VERTEX},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, PART_PIXEL},  {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, PART_PIXEL},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, PART_PIXEL},   {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, PART_PIXEL},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, PART_PIXEL},       {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, PART_PIXEL},
    {VK_DYNAMIC_STATE_STENCIL_OP, PART_PIXEL},         {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, PART_PIXEL},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, PART_PIXEL}, {VK_DYNAMIC_STATE_STENCIL_REFERENCE, PART_PIXEL},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, PART_OUTPUT},
};

/* A create info, and all that it points to. */
struct builder {
    VkGraphicsPipelineCreateInfo info;
    VkGraphicsPipelineLibraryCreateInfoEXT library;
    VkPipelineRenderingCreateInfo rendering;
    VkPipelineDynamicStateCreateInfo dynamic;
    VkDynamicState dynamic_states[ARRAY_COUNT(dynamic_states)];

    VkPipelineVertexInputStateCreateInfo input;
    VkVertexInputAttributeDescription attributes[PROGRAM_MAX_INPUTS];
    VkVertexInputBindingDescription bindings[PROGRAM_MAX_INPUTS];
    VkPipelineVertexInputDivisorStateCreateInfoEXT divisor_state;
    VkVertexInputBindingDivisorDescriptionEXT divisors[PROGRAM_MAX_INPUTS];
    VkPipelineInputAssemblyStateCreateInfo assembly;

    VkPipelineShaderStageCreateInfo stages[SHADER_STAGE_COUNT];
    VkSpecializationInfo specializations[SHADER_STAGE_COUNT];
    VkSpecializationMapEntry constants[PROGRAM_TUNING_WORDS];
    VkPipelineRasterizationStateCreateInfo raster;

    VkFormat formats[MAX_RENDER_TARGETS];
    VkPipelineMultisampleStateCreateInfo multisample;
    VkPipelineColorBlendStateCreateInfo blend;
    VkPipelineColorBlendAttachmentState targets[MAX_RENDER_TARGETS];
};

static bool input_is_supported(const struct vk_adapter *adapter, const struct input_state *state)
{
    const VkPhysicalDeviceLimits *limits = &adapter->properties.limits;

    for (uint32_t i = 0; i < state->attribute_count; i++) {
        const struct input_attribute *attribute = &state->attributes[i];
        uint32_t stride = state->bindings[attribute->binding].stride;
        VkFormatProperties format;

        vkGetPhysicalDeviceFormatProperties(adapter->handle, attribute_formats[attribute->type], &format);
        if (!(format.bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT) ||
            attribute->offset > limits->maxVertexInputAttributeOffset || stride > limits->maxVertexInputBindingStride) {
            log_warn("dropping a draw: the driver cannot read a vertex element of type %u at offset %u with stride %u",
                     attribute->type, attribute->offset, stride);
            return false;
        }
    }
    return true;
}

static void add_input(struct builder *builder, const struct input_state *state)
{
    uint32_t divisor_count = 0;

    for (uint32_t i = 0; i < state->attribute_count; i++) {
        const struct input_attribute *attribute = &state->attributes[i];

        builder->attributes[i] = (VkVertexInputAttributeDescription){
            i, attribute->binding, attribute_formats[attribute->type], attribute->offset};
    }
    for (uint32_t i = 0; i < state->binding_count; i++) {
        const struct input_binding *binding = &state->bindings[i];

        builder->bindings[i] = (VkVertexInputBindingDescription){
            i, binding->stride, binding->divisor ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX};
        if (binding->divisor > 1)
            builder->divisors[divisor_count++] = (VkVertexInputBindingDivisorDescriptionEXT){i, binding->divisor};
    }
    builder->divisor_state = (VkPipelineVertexInputDivisorStateCreateInfoEXT){
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT, NULL, divisor_count, builder->divisors};
    builder->input = (VkPipelineVertexInputStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .pNext = divisor_count ? &builder->divisor_state : NULL,
        .vertexBindingDescriptionCount = state->binding_count,
        .pVertexBindingDescriptions = builder->bindings,
        .vertexAttributeDescriptionCount = state->attribute_count,
        .pVertexAttributeDescriptions = builder->attributes,
    };
    builder->assembly.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO;
    builder->assembly.topology = topology_of(state->primitive_type);
    builder->info.pVertexInputState = &builder->input;
    builder->info.pInputAssemblyState = &builder->assembly;
    builder->library.flags |= PART_INPUT;
}

static void add_program(struct builder *builder, const struct variant *variant, const struct program_tuning *tunings)
{
    VkSpecializationInfo *specialization = &builder->specializations[variant->stage];

    for (uint32_t i = 0; i < PROGRAM_TUNING_WORDS; i++)
        builder->constants[i] = (VkSpecializationMapEntry){i, i * sizeof(uint32_t), sizeof(uint32_t)};
    if (tunings)
        *specialization = (VkSpecializationInfo){PROGRAM_TUNING_WORDS, builder->constants, sizeof(*tunings),
                                                 &tunings[variant->stage]};
    builder->stages[builder->info.stageCount++] = (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = variant->stage == SHADER_VERTEX ? VK_SHADER_STAGE_VERTEX_BIT : VK_SHADER_STAGE_FRAGMENT_BIT,
        .module = variant->module,
        .pName = "main",
        .pSpecializationInfo = tunings ? specialization : NULL,
    };
    builder->info.pStages = builder->stages;
    builder->library.flags |= variant->stage == SHADER_VERTEX ? PART_VERTEX : PART_PIXEL;
}

static void add_rasterizer(struct builder *builder, uintptr_t mode)
{
    static const VkPipelineViewportStateCreateInfo viewport = {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                               .viewportCount = 1, .scissorCount = 1};

    builder->raster = (VkPipelineRasterizationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = (mode & RASTER_DEPTH_CLAMP) != 0,
        .polygonMode = mode & RASTER_LINES    ? VK_POLYGON_MODE_LINE
                       : mode & RASTER_POINTS ? VK_POLYGON_MODE_POINT
                                              : VK_POLYGON_MODE_FILL,
        .frontFace = VK_FRONT_FACE_CLOCKWISE,
        .lineWidth = 1.0f,
    };
    builder->info.pViewportState = &viewport;
    builder->info.pRasterizationState = &builder->raster;
}

static void add_output(struct builder *builder, const struct output_state *state)
{
    for (uint32_t i = 0; i < state->target_count; i++) {
        const struct output_target *target = &state->targets[i];

        builder->formats[i] = target->format;
        builder->targets[i] = (VkPipelineColorBlendAttachmentState){
            target->blend,        target->color.source,      target->color.destination, target->color.operation,
            target->alpha.source, target->alpha.destination, target->alpha.operation,   target->channels,
        };
    }
    builder->rendering.colorAttachmentCount = state->target_count;
    builder->rendering.pColorAttachmentFormats = builder->formats;
    builder->rendering.depthAttachmentFormat = state->depth_format;
    builder->rendering.stencilAttachmentFormat = state->has_stencil ? state->depth_format : VK_FORMAT_UNDEFINED;
    builder->multisample = (VkPipelineMultisampleStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = state->samples,
        .pSampleMask = &state->sample_mask,
        .alphaToCoverageEnable = state->alpha_to_coverage,
    };
    builder->blend =
        (VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                              .attachmentCount = state->target_count, .pAttachments = builder->targets};
    builder->info.pMultisampleState = &builder->multisample;
    builder->info.pColorBlendState = &builder->blend;
    builder->library.flags |= PART_OUTPUT;
}

static void add_dynamic_states(struct builder *builder, bool has_depth_bounds)
{
    for (size_t i = 0; i < ARRAY_COUNT(dynamic_states); i++) {
        VkDynamicState state = dynamic_states[i].state;
        bool bounds = state == VK_DYNAMIC_STATE_DEPTH_BOUNDS || state == VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE;

        if ((builder->library.flags & dynamic_states[i].part) && (has_depth_bounds || !bounds))
            builder->dynamic_states[builder->dynamic.dynamicStateCount++] = state;
    }
    builder->dynamic.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO;
    builder->dynamic.pDynamicStates = builder->dynamic_states;
    builder->info.pDynamicState = &builder->dynamic;
}

VkPipeline pipeline_create(struct render *render, const VkGraphicsPipelineCreateInfo *info)
{
    VkPipeline pipeline;
    VkResult result =
        render->fn->vkCreateGraphicsPipelines(render->handle, render->cache.handle, 1, info, NULL, &pipeline);

    return render_check(render, result, "vkCreateGraphicsPipelines") ? pipeline : VK_NULL_HANDLE;
}

VkPipeline pipeline_compile(struct render *render, const struct pipeline_key *key, const struct program_tuning *tunings)
{
    static const VkPipelineDepthStencilStateCreateInfo depth_stencil = {
        VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};
    struct builder builder = {
        .info = {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO, &builder.rendering, .basePipelineIndex = -1},
        .library.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
        .rendering.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
    };

    if (key->input && !input_is_supported(render->device->adapter, &key->input->state))
        return VK_NULL_HANDLE;
    if (key->input)
        add_input(&builder, &key->input->state);
    if (key->variants[SHADER_VERTEX]) {
        add_program(&builder, key->variants[SHADER_VERTEX], tunings);
        add_rasterizer(&builder, key->raster_mode);
    }
    if (key->variants[SHADER_PIXEL]) {
        add_program(&builder, key->variants[SHADER_PIXEL], tunings);
        builder.info.pDepthStencilState = &depth_stencil;
    }
    if (key->output)
        add_output(&builder, &key->output->state);
    add_dynamic_states(&builder, render->adapter->has_depth_bounds);

    if (key->variants[SHADER_PIXEL])
        builder.info.layout = descriptors_layout_for(&render->descriptors, key->variants[SHADER_PIXEL]->program);
    else if (key->variants[SHADER_VERTEX])
        builder.info.layout = render->descriptors.vertex_library_layout;
    if (builder.library.flags != ALL_PARTS) {
        builder.info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
        builder.rendering.pNext = &builder.library;
    }
    return pipeline_create(render, &builder.info);
}

VkPipeline pipeline_link(struct render *render, const VkPipeline libraries[4], VkPipelineLayout layout)
{
    VkPipelineLibraryCreateInfoKHR parts = {VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, NULL, 4, libraries};
    VkGraphicsPipelineCreateInfo info = {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO, &parts, .layout = layout,
                                         .basePipelineIndex = -1};

    return pipeline_create(render, &info);
}
