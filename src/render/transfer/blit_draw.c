#include "render/transfer/blit_draw.h"

#include "vk/barrier.h"

#include "blit.vert.h"
#include "blit_color.frag.h"
#include "blit_depth.frag.h"
#include "blit_depth_samples.frag.h"
#include "blit_three_planes.frag.h"
#include "blit_two_planes.frag.h"

#include <stdlib.h>

#define BOTH_STAGES (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)
#define PLANE_SET (KIND_PIXEL_SAMPLERS + sampler_set_size((1 << MAX_PLANES) - 1))

struct spirv {
    const uint32_t *words;
    size_t size;
};

static const struct spirv pixel_shaders[BLIT_SHADER_COUNT] = {
    [BLIT_COLOR] = {blit_color_frag, sizeof(blit_color_frag)},
    [BLIT_DEPTH] = {blit_depth_frag, sizeof(blit_depth_frag)},
    [BLIT_DEPTH_SAMPLES] = {blit_depth_samples_frag, sizeof(blit_depth_samples_frag)},
    [BLIT_TWO_PLANES] = {blit_two_planes_frag, sizeof(blit_two_planes_frag)},
    [BLIT_THREE_PLANES] = {blit_three_planes_frag, sizeof(blit_three_planes_frag)},
};

struct blit_pipeline {
    struct blit_key {
        enum blit_shader shader;
        VkBool32 converts_color, dithers; /* The pixel shader's specialisation constants. */
        VkFormat format;
        VkImageAspectFlags aspects;
        uint32_t samples;
    } key;
    VkPipeline handle;
    struct retry retry;
};

static bool ensure_module(struct shader_blitter *blitter, VkShaderModule *module, struct spirv code)
{
    VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, code.size, code.words};

    return *module || VK_CREATE(blitter->device, vkCreateShaderModule, &info, module);
}

static bool ensure_shaders(struct shader_blitter *blitter, enum blit_shader shader)
{
    VkPushConstantRange constants = {BOTH_STAGES, 0, sizeof(struct blit_constants)};
    VkPipelineLayoutCreateInfo layout = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,  NULL, 0,         1,
                                         &blitter->descriptors->layouts.sets[PLANE_SET], 1,    &constants};

    return (blitter->layout || VK_CREATE(blitter->device, vkCreatePipelineLayout, &layout, &blitter->layout)) &&
           ensure_module(blitter, &blitter->vertex_shader, (struct spirv){blit_vert, sizeof(blit_vert)}) &&
           ensure_module(blitter, &blitter->pixel_shaders[shader], pixel_shaders[shader]);
}

static VkPipeline compile(struct shader_blitter *blitter, const struct blit_key *key)
{
    static const VkDynamicState dynamic_states[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    static const VkPipelineColorBlendAttachmentState overwrite = {.colorWriteMask = 0xf};
    bool color = key->aspects & VK_IMAGE_ASPECT_COLOR_BIT;
    static const VkSpecializationMapEntry switches[] = {
        {0, offsetof(struct blit_key, converts_color), sizeof(VkBool32)},
        {1, offsetof(struct blit_key, dithers), sizeof(VkBool32)}};
    VkSpecializationInfo specialization = {ARRAY_COUNT(switches), switches, sizeof(*key), key};
    VkPipelineShaderStageCreateInfo stages[] = {
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, NULL, 0, VK_SHADER_STAGE_VERTEX_BIT,
         blitter->vertex_shader, "main"},
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, NULL, 0, VK_SHADER_STAGE_FRAGMENT_BIT,
         blitter->pixel_shaders[key->shader], "main", &specialization},
    };
    VkPipelineRenderingCreateInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = color,
        .pColorAttachmentFormats = &key->format,
        .depthAttachmentFormat = color ? VK_FORMAT_UNDEFINED : key->format,
        .stencilAttachmentFormat = key->aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? key->format : VK_FORMAT_UNDEFINED,
    };
    VkPipelineVertexInputStateCreateInfo input = {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    VkPipelineInputAssemblyStateCreateInfo assembly = {VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                       .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    VkPipelineViewportStateCreateInfo viewport = {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                  .viewportCount = 1, .scissorCount = 1};
    VkPipelineRasterizationStateCreateInfo raster = {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                     .lineWidth = 1.0f};
    VkPipelineMultisampleStateCreateInfo multisample = {VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                        .rasterizationSamples = key->samples};
    VkPipelineDepthStencilStateCreateInfo depth = {
        VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO, NULL, 0, !color, !color, VK_COMPARE_OP_ALWAYS};
    VkPipelineColorBlendStateCreateInfo blend = {VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                 .attachmentCount = color, .pAttachments = &overwrite};
    VkPipelineDynamicStateCreateInfo dynamic = {VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, NULL, 0,
                                                ARRAY_COUNT(dynamic_states), dynamic_states};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &rendering,
        .stageCount = ARRAY_COUNT(stages),
        .pStages = stages,
        .pVertexInputState = &input,
        .pInputAssemblyState = &assembly,
        .pViewportState = &viewport,
        .pRasterizationState = &raster,
        .pMultisampleState = &multisample,
        .pDepthStencilState = &depth,
        .pColorBlendState = &blend,
        .pDynamicState = &dynamic,
        .layout = blitter->layout,
        .basePipelineIndex = -1,
    };

    return pipeline_create(blitter->builder, &info);
}

static VkPipeline get_pipeline(struct shader_blitter *blitter, const struct blit_draw *draw)
{
    const struct gpu_image *destination = draw->destination.image;
    struct blit_key key = {draw->shader,
                           draw->converts_color,
                           draw->constants.color.dither_step != 0,
                           destination->desc.format,
                           destination->aspects,
                           destination->desc.samples};
    struct blit_pipeline *pipeline = hash_map_intern(&blitter->pipelines, &key, sizeof(key), sizeof(*pipeline));

    if (!pipeline)
        return VK_NULL_HANDLE;
    if (!pipeline->handle && retry_is_due(&pipeline->retry, blitter->batches->number)) {
        pipeline->handle = ensure_shaders(blitter, draw->shader) ? compile(blitter, &key) : VK_NULL_HANDLE;
        if (!pipeline->handle)
            retry_note_failure(&pipeline->retry, blitter->batches->number);
    }
    return pipeline->handle;
}

static void destroy_pipeline(void *value, void *context)
{
    struct shader_blitter *blitter = context;

    VK_DESTROY(blitter->device, vkDestroyPipeline, ((struct blit_pipeline *)value)->handle);
    free(value);
}

void shader_blitter_destroy(struct shader_blitter *blitter)
{
    hash_map_clear(&blitter->pipelines, destroy_pipeline, blitter);
    for (size_t i = 0; i < BLIT_SHADER_COUNT; i++)
        VK_DESTROY(blitter->device, vkDestroyShaderModule, blitter->pixel_shaders[i]);
    VK_DESTROY(blitter->device, vkDestroyShaderModule, blitter->vertex_shader);
    VK_DESTROY(blitter->device, vkDestroyPipelineLayout, blitter->layout);
}

static VkDescriptorSet prepare_sources(struct shader_blitter *blitter, const struct blit_draw *draw)
{
    struct gpu_image *planes[MAX_PLANES] = {draw->source.image, draw->chroma[0], draw->chroma[1]};
    struct view_key view = {VIEW_SURFACE, (uint8_t)draw->source.level, (uint8_t)draw->source.layer};
    struct sampler_key key = {
        .mag_filter = draw->linear,
        .min_filter = draw->linear,
        .address_modes = {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                          VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
    };
    VkSampler sampler = samplers_get(&blitter->descriptors->samplers, &key);
    struct sampled_image images[MAX_PLANES];
    uint32_t count = 0;

    for (; count < MAX_PLANES && planes[count]; count++) {
        images[count] = (struct sampled_image){gpu_image_view(blitter->device, planes[count], view), sampler,
                                               access_layout(ACCESS_SAMPLE)};
        if (!images[count].view || !sampler)
            return VK_NULL_HANDLE;
        gpu_image_prepare(blitter->batches, vk_batch_main_recorder(blitter->batches), planes[count], ACCESS_SAMPLE);
    }
    return descriptors_get_images(blitter->descriptors, PLANE_SET, (1u << count) - 1, images);
}

static void describe_source(const struct blit_surface *source, struct blit_constants *constants)
{
    VkExtent3D extent = gpu_image_extent(source->image, source->level);
    const float start[] = {(float)source->rect.left, (float)source->rect.top},
                end[] = {(float)source->rect.right, (float)source->rect.bottom};
    const float whole[] = {(float)extent.width, (float)extent.height};

    for (size_t axis = 0; axis < 2; axis++) {
        constants->corner[axis] = start[axis] / whole[axis];
        constants->size[axis] = (end[axis] - start[axis]) / whole[axis];
        constants->low[axis] = (start[axis] + 0.5f) / whole[axis];
        constants->high[axis] = (end[axis] - 0.5f) / whole[axis];
    }
}

void blit_draw(struct shader_blitter *blitter, struct blit_draw *draw)
{
    const struct VolkDeviceTable *fn = &blitter->device->fn;
    const struct blit_surface *destination = &draw->destination;
    VkRect2D area = vk_rect_from(&destination->rect);
    struct single_pass pass = {
        .image = destination->image,
        .view = {VIEW_ATTACHMENT, (uint8_t)destination->level, (uint8_t)destination->layer},
        .area = area,
        .overwrites = true,
    };
    VkViewport viewport = {
        (float)area.offset.x, (float)area.offset.y, (float)area.extent.width, (float)area.extent.height, 0.0f, 1.0f};
    VkPipeline pipeline = get_pipeline(blitter, draw);
    VkDescriptorSet set = pipeline ? prepare_sources(blitter, draw) : VK_NULL_HANDLE;
    VkCommandBuffer commands =
        set ? single_pass_begin(blitter->batches, vk_batch_main_recorder(blitter->batches), &pass) : NULL;

    if (!commands)
        return;
    describe_source(&draw->source, &draw->constants);
    fn->vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    fn->vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, blitter->layout, 0, 1, &set, 0, NULL);
    fn->vkCmdPushConstants(commands, blitter->layout, BOTH_STAGES, 0, sizeof(draw->constants), &draw->constants);
    fn->vkCmdSetViewport(commands, 0, 1, &viewport);
    fn->vkCmdSetScissor(commands, 0, 1, &area);
    fn->vkCmdDraw(commands, 3, 1, 0, 0);
    fn->vkCmdEndRendering(commands);
    blitter->batches->invalidated |= INVALID_BINDINGS;
}
