/* The pipeline's output state: formats, blending, write masks and coverage. */
#include "render/draw/steps.h"

enum {
    ALL_CHANNELS = 0xf,
    COLOR_CHANNELS = 0x7,
};

static uint8_t blend_factor(uint32_t blend, bool target_has_alpha)
{
    switch (blend) {
    case D3DBLEND_ONE:
        return VK_BLEND_FACTOR_ONE;
    case D3DBLEND_SRCCOLOR:
        return VK_BLEND_FACTOR_SRC_COLOR;
    case D3DBLEND_INVSRCCOLOR:
        return VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR;
    case D3DBLEND_SRCALPHA:
    case D3DBLEND_BOTHSRCALPHA:
        return VK_BLEND_FACTOR_SRC_ALPHA;
    case D3DBLEND_INVSRCALPHA:
    case D3DBLEND_BOTHINVSRCALPHA:
        return VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
    case D3DBLEND_DESTALPHA:
        return target_has_alpha ? VK_BLEND_FACTOR_DST_ALPHA : VK_BLEND_FACTOR_ONE;
    case D3DBLEND_INVDESTALPHA:
        return target_has_alpha ? VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA : VK_BLEND_FACTOR_ZERO;
    case D3DBLEND_DESTCOLOR:
        return VK_BLEND_FACTOR_DST_COLOR;
    case D3DBLEND_INVDESTCOLOR:
        return VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR;
    case D3DBLEND_SRCALPHASAT:
        return target_has_alpha ? VK_BLEND_FACTOR_SRC_ALPHA_SATURATE : VK_BLEND_FACTOR_ZERO;
    case D3DBLEND_BLENDFACTOR:
        return VK_BLEND_FACTOR_CONSTANT_COLOR;
    case D3DBLEND_INVBLENDFACTOR:
        return VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR;
    default:
        return VK_BLEND_FACTOR_ZERO;
    }
}

static struct blend_equation blend_equation(uint32_t source, uint32_t destination, uint32_t operation,
                                            bool target_has_alpha)
{
    /* Vulkan's five operations are Direct3D's, in the same order. */
    bool known = operation >= D3DBLENDOP_ADD && operation <= D3DBLENDOP_MAX;

    if (source == D3DBLEND_BOTHSRCALPHA)
        destination = D3DBLEND_INVSRCALPHA;
    if (source == D3DBLEND_BOTHINVSRCALPHA)
        destination = D3DBLEND_SRCALPHA;
    return (struct blend_equation){blend_factor(source, target_has_alpha), blend_factor(destination, target_has_alpha),
                                   known ? (uint8_t)(operation - D3DBLENDOP_ADD) : VK_BLEND_OP_ADD};
}

/* What has no effect stays zero, so that it makes no new pipeline. */
static void describe_blending(const uint32_t *states, const struct render_image *image, uint32_t channels,
                              struct output_target *target)
{
    bool has_alpha = image->desc.format->flags & FORMAT_ALPHA;

    /* A write of every channel needs no read, so an alpha that nobody sees is written too. */
    if (!has_alpha)
        channels = (channels & COLOR_CHANNELS) == COLOR_CHANNELS ? ALL_CHANNELS : channels & COLOR_CHANNELS;
    target->channels = channels & ALL_CHANNELS;
    if (!target->channels || !states[D3DRS_ALPHABLENDENABLE] || !(image->support.abilities & RENDER_CAN_BLEND))
        return;
    target->blend = true;
    target->color = target->alpha =
        blend_equation(states[D3DRS_SRCBLEND], states[D3DRS_DESTBLEND], states[D3DRS_BLENDOP], has_alpha);
    if (states[D3DRS_SEPARATEALPHABLENDENABLE] && has_alpha)
        target->alpha =
            blend_equation(states[D3DRS_SRCBLENDALPHA], states[D3DRS_DESTBLENDALPHA], states[D3DRS_BLENDOPALPHA], true);
}

static bool alpha_to_coverage(const struct draw_state *state)
{
    const uint32_t *states = state->shader.render_states;

    return state->amd_alpha_to_coverage ||
           (states[D3DRS_ADAPTIVETESS_Y] == MAKEFOURCC('A', 'T', 'O', 'C') && states[D3DRS_ALPHATESTENABLE]);
}

static VkPipelineCreateFlags feedback_flags(const struct draw_context *draw)
{
    uint32_t sampled = draw->device->has_feedback_loop_layout ? draw->textures.sampled_attachments : 0;

    return (sampled & ~(1u << DEPTH_ATTACHMENT) ? VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT : 0) |
           (sampled & 1u << DEPTH_ATTACHMENT ? VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT : 0);
}

bool blend_state_choose(struct draw_context *draw)
{
    static const uint8_t write_states[] = {D3DRS_COLORWRITEENABLE, D3DRS_COLORWRITEENABLE1, D3DRS_COLORWRITEENABLE2,
                                           D3DRS_COLORWRITEENABLE3};
    const struct attachments *attachments = &draw->pass.attachments;
    const struct render_image *depth = attachments->surfaces[DEPTH_ATTACHMENT].image;
    const uint32_t *states = draw->state.shader.render_states;
    struct draw_setup *setup = &draw->setup;
    uint32_t written = setup->key.variants[SHADER_PIXEL]->program->color_mask;
    uint32_t all_samples = (uint32_t)((UINT64_C(1) << attachments->samples) - 1);
    struct output_state output = {
        .depth_format = depth ? depth->gpu->desc.format : VK_FORMAT_UNDEFINED,
        .has_stencil = depth && (depth->gpu->aspects & VK_IMAGE_ASPECT_STENCIL_BIT),
        .feedback_flags = feedback_flags(draw),
        .target_count = (uint8_t)attachments->color_count,
        .samples = (uint8_t)attachments->samples,
        .sample_mask = attachments->samples > 1 ? states[D3DRS_MULTISAMPLEMASK] & all_samples : 1,
        .alpha_to_coverage = attachments->samples > 1 && (written & 1) && alpha_to_coverage(&draw->state),
    };

    for (uint32_t i = 0; i < attachments->color_count; i++) {
        const struct render_image *image = attachments->surfaces[i].image;

        if (!image)
            continue;
        output.targets[i].format =
            attachments->srgb_mask & 1u << i ? image->gpu->desc.srgb_format : image->gpu->desc.format;
        describe_blending(states, image, written & 1u << i ? states[write_states[i]] : 0, &output.targets[i]);
    }
    if (!setup->key.output || !bytes_equal(&setup->key.output->state, &output, sizeof(output))) {
        setup->key.output = pipelines_get_output(draw->pipelines, &output);
        draw->state.dirty |= DIRTY_PIPELINE;
    }
    return setup->key.output != NULL;
}
