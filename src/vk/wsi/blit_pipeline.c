/* The pipeline of window.vert and window.frag, or on a compute queue that of window.comp. */
#include "vk/wsi/blit.h"

#include "vk/wsi/surface_color.h"

#include "window.comp.h"
#include "window.frag.h"
#include "window.vert.h"

enum {
    RAMP_SIZE = 256,
    GROUP_SIZE = 8, /* window.comp's, in each direction. */
};

struct blit_tables {
    float ramp[RAMP_SIZE][4];
    uint32_t overlay[WSI_OVERLAY_MAX_PIXELS];
};

struct blit_constants {
    float origin[2], size[2], sharpness[2];
    VkExtent2D overlay_size;
    VkBool32 has_ramp;
    struct color_conversion color;
};

/* The specialisation constant `converts_color`. A CPU's driver would run both sides of a branch. */
static const VkSpecializationMapEntry first_constant = {0, 0, sizeof(VkBool32)};
static const VkSpecializationInfo conversions[] = {{1, &first_constant, sizeof(VkBool32), &(const VkBool32){VK_FALSE}},
                                                   {1, &first_constant, sizeof(VkBool32), &(const VkBool32){VK_TRUE}}};

bool blit_converts_color(const struct wsi_picture *picture, const struct blit_target *target)
{
    const struct color_conversion conversion = surface_color_conversion(picture->space, target->transfer);

    return color_conversion_is_needed(&conversion);
}

static VkShaderStageFlags stage_of(const struct blitter *blitter)
{
    return blitter->queue->has_graphics ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_COMPUTE_BIT;
}

static VkResult create_layouts(const struct vk_device *device, struct blit_pipeline *pipeline, VkShaderStageFlags stage)
{
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, stage},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, stage},
        {2, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, VK_SHADER_STAGE_COMPUTE_BIT},
    };
    static const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, BLITTER_SLOTS},
        {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, BLITTER_SLOTS},
        {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, BLITTER_SLOTS},
    };
    const VkPushConstantRange constants = {stage, 0, sizeof(struct blit_constants)};
    VkSamplerCreateInfo sampler = {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                   .magFilter = VK_FILTER_LINEAR,
                                   .minFilter = VK_FILTER_LINEAR,
                                   .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    VkDescriptorSetLayoutCreateInfo set = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0,
                                           stage == VK_SHADER_STAGE_COMPUTE_BIT ? 3 : 2, bindings};
    VkDescriptorPoolCreateInfo pool = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, NULL, 0, BLITTER_SLOTS, ARRAY_COUNT(sizes), sizes};
    VkPipelineLayoutCreateInfo layout = {
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, 1, &pipeline->set_layout, 1, &constants};
    VkResult result = device->fn.vkCreateSampler(device->handle, &sampler, NULL, &pipeline->sampler);

    if (result == VK_SUCCESS)
        result = device->fn.vkCreateDescriptorSetLayout(device->handle, &set, NULL, &pipeline->set_layout);
    if (result == VK_SUCCESS)
        result = device->fn.vkCreateDescriptorPool(device->handle, &pool, NULL, &pipeline->pool);
    if (result == VK_SUCCESS)
        result = device->fn.vkCreatePipelineLayout(device->handle, &layout, NULL, &pipeline->layout);
    return result;
}

static VkResult link_stages(const struct vk_device *device, struct blit_pipeline *pipeline,
                            const VkPipelineShaderStageCreateInfo stages[2], bool converts)
{
    static const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    static const VkPipelineColorBlendAttachmentState opaque = {.colorWriteMask = 0xf};
    VkPipelineRenderingCreateInfo rendering = {VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, NULL, 0, 1,
                                               &pipeline->format};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &rendering,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState = &(VkPipelineViewportStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                               .viewportCount = 1, .scissorCount = 1},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                      .lineWidth = 1.0f},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                    .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                   .attachmentCount = 1, .pAttachments = &opaque},
        .pDynamicState = &(VkPipelineDynamicStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL,
                                                             0, ARRAY_COUNT(dynamic), dynamic},
        .layout = pipeline->layout,
    };

    return device->fn.vkCreateGraphicsPipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL,
                                                &pipeline->handles[converts]);
}

static VkResult create_stage(const struct vk_device *device, VkShaderStageFlagBits kind, const uint32_t *code,
                             size_t size, VkPipelineShaderStageCreateInfo *stage)
{
    VkShaderModuleCreateInfo module = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, size, code};

    *stage = (VkPipelineShaderStageCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = kind,
                                               .pName = "main"};
    return device->fn.vkCreateShaderModule(device->handle, &module, NULL, &stage->module);
}

static VkResult create_compute_pipeline(const struct vk_device *device, struct blit_pipeline *pipeline, bool converts)
{
    VkComputePipelineCreateInfo info = {VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .layout = pipeline->layout};
    VkResult result = create_stage(device, VK_SHADER_STAGE_COMPUTE_BIT, window_comp, sizeof(window_comp), &info.stage);

    info.stage.pSpecializationInfo = &conversions[converts];
    if (result == VK_SUCCESS)
        result = device->fn.vkCreateComputePipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL,
                                                     &pipeline->handles[converts]);
    device->fn.vkDestroyShaderModule(device->handle, info.stage.module, NULL);
    return result;
}

static VkResult create_graphics_pipeline(const struct vk_device *device, struct blit_pipeline *pipeline, bool converts)
{
    VkPipelineShaderStageCreateInfo stages[2] = {0};
    VkResult result = create_stage(device, VK_SHADER_STAGE_VERTEX_BIT, window_vert, sizeof(window_vert), &stages[0]);

    if (result == VK_SUCCESS)
        result = create_stage(device, VK_SHADER_STAGE_FRAGMENT_BIT, window_frag, sizeof(window_frag), &stages[1]);
    stages[1].pSpecializationInfo = &conversions[converts];
    if (result == VK_SUCCESS)
        result = link_stages(device, pipeline, stages, converts);
    for (size_t i = 0; i < ARRAY_COUNT(stages); i++)
        device->fn.vkDestroyShaderModule(device->handle, stages[i].module, NULL);
    return result;
}

void blit_pipeline_finish(struct blitter *blitter)
{
    struct vk_device *device = blitter->device;
    struct blit_pipeline *pipeline = &blitter->pipeline;

    for (uint32_t i = 0; i < BLITTER_SLOTS; i++) {
        vk_memory_free(device, &blitter->slots[i].tables);
        blitter->slots[i].tables = (struct vk_memory){0};
        blitter->slots[i].descriptors = VK_NULL_HANDLE;
    }
    for (size_t i = 0; i < ARRAY_COUNT(pipeline->handles); i++)
        device->fn.vkDestroyPipeline(device->handle, pipeline->handles[i], NULL);
    device->fn.vkDestroyPipelineLayout(device->handle, pipeline->layout, NULL);
    device->fn.vkDestroyDescriptorPool(device->handle, pipeline->pool, NULL);
    device->fn.vkDestroyDescriptorSetLayout(device->handle, pipeline->set_layout, NULL);
    device->fn.vkDestroySampler(device->handle, pipeline->sampler, NULL);
    *pipeline = (struct blit_pipeline){0};
}

VkResult blit_pipeline_prepare(struct blitter *blitter, struct blit_slot *slot, const struct wsi_picture *picture,
                               const struct blit_target *target)
{
    const bool converts = blit_converts_color(picture, target);
    struct vk_device *device = blitter->device;
    struct blit_pipeline *pipeline = &blitter->pipeline;
    VkResult result = VK_SUCCESS;

    if ((!pipeline->handles[0] && !pipeline->handles[1]) || pipeline->format != target->format) {
        blit_pipeline_finish(blitter);
        pipeline->format = target->format;
        result = create_layouts(device, pipeline, stage_of(blitter));
    }
    if (result == VK_SUCCESS && !pipeline->handles[converts])
        result = (blitter->queue->has_graphics ? create_graphics_pipeline : create_compute_pipeline)(device, pipeline,
                                                                                                     converts);
    if (result == VK_SUCCESS && !slot->tables.block)
        result = vk_memory_allocate_buffer(device, sizeof(struct blit_tables), VK_MEMORY_STREAMING, &slot->tables);
    if (result == VK_SUCCESS && !slot->descriptors) {
        VkDescriptorSetAllocateInfo set = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pipeline->pool, 1,
                                           &pipeline->set_layout};

        result = device->fn.vkAllocateDescriptorSets(device->handle, &set, &slot->descriptors);
    }
    return result;
}

static void write_descriptors(const struct blitter *blitter, const struct blit_slot *slot, const struct vk_frame *frame,
                              const struct blit_target *target)
{
    VkDescriptorImageInfo written = {VK_NULL_HANDLE, target->view, VK_IMAGE_LAYOUT_GENERAL};
    VkDescriptorImageInfo image = {blitter->pipeline.sampler, frame->picture->view,
                                   VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    VkDescriptorBufferInfo tables = {slot->tables.buffer, slot->tables.offset, sizeof(struct blit_tables)};
    VkWriteDescriptorSet writes[] = {
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, slot->descriptors, 0, 0, 1,
         VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .pImageInfo = &image},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, slot->descriptors, 1, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
         .pBufferInfo = &tables},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, slot->descriptors, 2, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
         .pImageInfo = &written},
    };

    blitter->device->fn.vkUpdateDescriptorSets(blitter->device->handle, blitter->queue->has_graphics ? 2 : 3, writes, 0,
                                               NULL);
}

static void write_tables(struct blit_tables *tables, const struct wsi_picture *picture)
{
    for (uint32_t i = 0; picture->ramp && i < 3 * RAMP_SIZE; i++)
        tables->ramp[i % RAMP_SIZE][i / RAMP_SIZE] = (float)picture->ramp[i] / UINT16_MAX;
    if (picture->overlay) {
        memcpy(tables->overlay, picture->overlay,
               sizeof(uint32_t) * picture->overlay_size.width * picture->overlay_size.height);
    }
}

static float sharpness(const struct wsi_picture *picture, uint32_t pixels, uint32_t texels)
{
    return picture->sharp && pixels > texels ? (float)pixels / (float)texels : 1.0f;
}

void blit_pipeline_run(const struct blitter *blitter, const struct blit_slot *slot, const struct wsi_picture *picture,
                       const struct blit_target *target)
{
    VkPipelineBindPoint bind_point =
        blitter->queue->has_graphics ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
    VkExtent2D extent = target->extent;
    const struct VolkDeviceTable *fn = &blitter->device->fn;
    const VkRect2D *place = &picture->place;
    const bool converts = blit_converts_color(picture, target);
    struct blit_constants constants = {
        .origin = {(float)place->offset.x, (float)place->offset.y},
        .size = {(float)place->extent.width, (float)place->extent.height},
        .sharpness = {sharpness(picture, place->extent.width, picture->frame->extent.width),
                      sharpness(picture, place->extent.height, picture->frame->extent.height)},
        .overlay_size = picture->overlay ? picture->overlay_size : (VkExtent2D){0},
        .has_ramp = picture->ramp && target->transfer == TRANSFER_SDR,
        .color = surface_color_conversion(picture->space, target->transfer),
    };
    VkViewport viewport = {0.0f, 0.0f, (float)extent.width, (float)extent.height, 0.0f, 1.0f};

    if (converts || constants.has_ramp ||
        surface_color_bits(picture->frame->format) > surface_color_bits(target->format))
        constants.color.dither_step = color_dither_step(surface_color_bits(target->format));
    write_tables(slot->tables.mapped, picture);
    write_descriptors(blitter, slot, picture->frame, target);
    fn->vkCmdBindPipeline(slot->commands, bind_point, blitter->pipeline.handles[converts]);
    fn->vkCmdBindDescriptorSets(slot->commands, bind_point, blitter->pipeline.layout, 0, 1, &slot->descriptors, 0,
                                NULL);
    fn->vkCmdPushConstants(slot->commands, blitter->pipeline.layout, stage_of(blitter), 0, sizeof(constants),
                           &constants);
    if (!blitter->queue->has_graphics) {
        fn->vkCmdDispatch(slot->commands, divide_up(extent.width, GROUP_SIZE), divide_up(extent.height, GROUP_SIZE), 1);
        return;
    }
    fn->vkCmdSetViewport(slot->commands, 0, 1, &viewport);
    fn->vkCmdSetScissor(slot->commands, 0, 1, &(VkRect2D){.extent = extent});
    fn->vkCmdDraw(slot->commands, 3, 1, 0, 0);
}
