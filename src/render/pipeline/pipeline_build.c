#include "render/pipeline/pipeline_build.h"

#include "base/log.h"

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

/* For the formats above that Vulkan does not require, those of the same layout that it does. */
static const VkFormat unorm_formats[ARRAY_COUNT(attribute_formats)] = {
    [D3DDECLTYPE_UBYTE4] = VK_FORMAT_R8G8B8A8_UNORM,          [D3DDECLTYPE_SHORT2] = VK_FORMAT_R16G16_UNORM,
    [D3DDECLTYPE_SHORT4] = VK_FORMAT_R16G16B16A16_UNORM,      [D3DDECLTYPE_UDEC3] = VK_FORMAT_A2B10G10R10_UNORM_PACK32,
    [D3DDECLTYPE_DEC3N] = VK_FORMAT_A2B10G10R10_UNORM_PACK32,
};

enum {
    PART_INPUT = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
    PART_VERTEX = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT,
    PART_PIXEL = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
    PART_OUTPUT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT,
    ALL_PARTS = PART_INPUT | PART_VERTEX | PART_PIXEL | PART_OUTPUT,
};

/* What draw/dynamic_state.c sets. */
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
struct create_infos {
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

uint32_t pipeline_find_converted_types(const struct vk_adapter *adapter)
{
    uint32_t types = 0;

    for (uint32_t type = 0; type < ARRAY_COUNT(unorm_formats); type++) {
        VkFormatProperties format;

        if (!unorm_formats[type])
            continue;
        vkGetPhysicalDeviceFormatProperties(adapter->handle, attribute_formats[type], &format);
        if (!(format.bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT))
            types |= 1u << type;
    }
    return types;
}

static bool input_is_supported(const struct vk_adapter *adapter, const struct input_state *state)
{
    const VkPhysicalDeviceLimits *limits = &adapter->properties.limits;

    for (uint32_t i = 0; i < state->attribute_count; i++) {
        const struct input_attribute *attribute = &state->attributes[i];
        uint32_t stride = state->bindings[attribute->binding].stride;

        if (attribute->offset > limits->maxVertexInputAttributeOffset || stride > limits->maxVertexInputBindingStride) {
            log_warn("dropping a draw: the driver cannot read a vertex element of type %u at offset %u with stride %u",
                     attribute->type, attribute->offset, stride);
            return false;
        }
    }
    return true;
}

static void add_input(struct create_infos *infos, const struct input_state *state, uint32_t converted_types)
{
    uint32_t divisor_count = 0;

    for (uint32_t i = 0; i < state->attribute_count; i++) {
        const struct input_attribute *attribute = &state->attributes[i];
        const VkFormat *formats = converted_types & 1u << attribute->type ? unorm_formats : attribute_formats;

        infos->attributes[i] =
            (VkVertexInputAttributeDescription){i, attribute->binding, formats[attribute->type], attribute->offset};
    }
    for (uint32_t i = 0; i < state->binding_count; i++) {
        const struct input_binding *binding = &state->bindings[i];

        infos->bindings[i] = (VkVertexInputBindingDescription){
            i, binding->stride, binding->divisor ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX};
        if (binding->divisor > 1)
            infos->divisors[divisor_count++] = (VkVertexInputBindingDivisorDescriptionEXT){i, binding->divisor};
    }
    infos->divisor_state = (VkPipelineVertexInputDivisorStateCreateInfoEXT){
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT, NULL, divisor_count, infos->divisors};
    infos->input = (VkPipelineVertexInputStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .pNext = divisor_count ? &infos->divisor_state : NULL,
        .vertexBindingDescriptionCount = state->binding_count,
        .pVertexBindingDescriptions = infos->bindings,
        .vertexAttributeDescriptionCount = state->attribute_count,
        .pVertexAttributeDescriptions = infos->attributes,
    };
    infos->assembly.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO;
    infos->assembly.topology = topology_of(state->primitive_type);
    infos->info.pVertexInputState = &infos->input;
    infos->info.pInputAssemblyState = &infos->assembly;
    infos->library.flags |= PART_INPUT;
}

static void add_program(struct create_infos *infos, const struct pipeline_parts *parts, enum shader_stage stage)
{
    const struct program_tuning *tunings = parts->tunings;
    VkSpecializationInfo *specialization = &infos->specializations[stage];

    for (uint32_t i = 0; i < PROGRAM_TUNING_WORDS; i++)
        infos->constants[i] = (VkSpecializationMapEntry){i, i * sizeof(uint32_t), sizeof(uint32_t)};
    if (tunings)
        *specialization =
            (VkSpecializationInfo){PROGRAM_TUNING_WORDS, infos->constants, sizeof(*tunings), &tunings[stage]};
    infos->stages[infos->info.stageCount++] = (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = stage == SHADER_VERTEX ? VK_SHADER_STAGE_VERTEX_BIT : VK_SHADER_STAGE_FRAGMENT_BIT,
        .module = parts->stages[stage].module,
        .pName = "main",
        .pSpecializationInfo = tunings ? specialization : NULL,
    };
    infos->info.pStages = infos->stages;
    infos->library.flags |= stage == SHADER_VERTEX ? PART_VERTEX : PART_PIXEL;
}

static void add_rasterizer(struct create_infos *infos, uint32_t mode)
{
    static const VkPipelineViewportStateCreateInfo viewport = {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                               .viewportCount = 1, .scissorCount = 1};

    infos->raster = (VkPipelineRasterizationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = (mode & RASTER_DEPTH_CLAMP) != 0,
        .polygonMode = mode & RASTER_LINES    ? VK_POLYGON_MODE_LINE
                       : mode & RASTER_POINTS ? VK_POLYGON_MODE_POINT
                                              : VK_POLYGON_MODE_FILL,
        .frontFace = VK_FRONT_FACE_CLOCKWISE,
        .lineWidth = 1.0f,
    };
    infos->info.pViewportState = &viewport;
    infos->info.pRasterizationState = &infos->raster;
}

static void add_output(struct create_infos *infos, const struct output_state *state)
{
    for (uint32_t i = 0; i < state->target_count; i++) {
        const struct output_target *target = &state->targets[i];

        infos->formats[i] = target->format;
        infos->targets[i] = (VkPipelineColorBlendAttachmentState){
            target->blend,        target->color.source,      target->color.destination, target->color.operation,
            target->alpha.source, target->alpha.destination, target->alpha.operation,   target->channels,
        };
    }
    infos->rendering.colorAttachmentCount = state->target_count;
    infos->rendering.pColorAttachmentFormats = infos->formats;
    infos->rendering.depthAttachmentFormat = state->depth_format;
    infos->rendering.stencilAttachmentFormat = state->has_stencil ? state->depth_format : VK_FORMAT_UNDEFINED;
    infos->multisample = (VkPipelineMultisampleStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = state->samples,
        .pSampleMask = &state->sample_mask,
        .alphaToCoverageEnable = state->alpha_to_coverage,
    };
    infos->blend =
        (VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                              .attachmentCount = state->target_count, .pAttachments = infos->targets};
    infos->info.pMultisampleState = &infos->multisample;
    infos->info.pColorBlendState = &infos->blend;
    infos->info.flags |= state->feedback_flags;
    infos->library.flags |= PART_OUTPUT;
}

static void add_dynamic_states(struct create_infos *infos, bool has_depth_bounds)
{
    for (size_t i = 0; i < ARRAY_COUNT(dynamic_states); i++) {
        VkDynamicState state = dynamic_states[i].state;
        bool bounds = state == VK_DYNAMIC_STATE_DEPTH_BOUNDS || state == VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE;

        if ((infos->library.flags & dynamic_states[i].part) && (has_depth_bounds || !bounds))
            infos->dynamic_states[infos->dynamic.dynamicStateCount++] = state;
    }
    infos->dynamic.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO;
    infos->dynamic.pDynamicStates = infos->dynamic_states;
    infos->info.pDynamicState = &infos->dynamic;
}

VkPipeline pipeline_create(const struct pipeline_builder *builder, const VkGraphicsPipelineCreateInfo *info)
{
    struct vk_device *device = builder->device;
    VkPipeline pipeline;
    VkResult result =
        device->fn.vkCreateGraphicsPipelines(device->handle, builder->cache.handle, 1, info, NULL, &pipeline);

    return vk_succeeded(device, result, "vkCreateGraphicsPipelines") ? pipeline : VK_NULL_HANDLE;
}

VkPipeline pipeline_compile(const struct pipeline_builder *builder, const struct pipeline_parts *parts)
{
    const struct vk_adapter *adapter = builder->device->adapter;
    static const VkPipelineDepthStencilStateCreateInfo depth_stencil = {
        VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO};
    struct create_infos infos = {
        .info = {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO, &infos.rendering, .basePipelineIndex = -1},
        .library.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
        .rendering.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
    };

    if (parts->input && !input_is_supported(adapter, parts->input))
        return VK_NULL_HANDLE;
    if (parts->input)
        add_input(&infos, parts->input, builder->converted_types);
    if (parts->stages[SHADER_VERTEX].program) {
        add_program(&infos, parts, SHADER_VERTEX);
        add_rasterizer(&infos, parts->raster_mode);
        infos.info.layout = builder->layouts->vertex_library;
    }
    if (parts->stages[SHADER_PIXEL].program) {
        add_program(&infos, parts, SHADER_PIXEL);
        infos.info.pDepthStencilState = &depth_stencil;
        infos.info.layout = descriptor_layouts_for(builder->layouts, parts->stages[SHADER_PIXEL].program);
    }
    if (parts->output)
        add_output(&infos, parts->output);
    add_dynamic_states(&infos, adapter->features.depthBounds);
    if (infos.library.flags != ALL_PARTS) {
        infos.info.flags |= VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
        infos.rendering.pNext = &infos.library;
    }
    return pipeline_create(builder, &infos.info);
}

VkPipeline pipeline_link(const struct pipeline_builder *builder, const VkPipeline libraries[4], VkPipelineLayout layout,
                         VkPipelineCreateFlags flags)
{
    VkPipelineLibraryCreateInfoKHR parts = {VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, NULL, 4, libraries};
    VkGraphicsPipelineCreateInfo info = {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO, &parts, flags,
                                         .layout = layout, .basePipelineIndex = -1};

    return pipeline_create(builder, &info);
}
