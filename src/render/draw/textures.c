/* The textures and samplers that a draw's programs read. */
#include "render/draw/steps.h"

#include "base/settings/settings.h"
#include "render/draw/pass.h"
#include "vk/barrier.h"

#include <math.h>

/* ---- Sampler states ---- */

static uint8_t address_mode(const struct draw_context *draw, uint32_t mode)
{
    switch (mode) {
    case D3DTADDRESS_MIRROR:
        return VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    case D3DTADDRESS_CLAMP:
        return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    case D3DTADDRESS_BORDER:
        return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    case D3DTADDRESS_MIRRORONCE:
        return draw->device->has_mirror_clamp ? VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE
                                              : VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    default:
        return VK_SAMPLER_ADDRESS_MODE_REPEAT;
    }
}

static uint8_t anisotropy_of(const struct draw_context *draw, const uint32_t *states, const struct sampler_key *key)
{
    uint32_t wanted = states[D3DSAMP_MINFILTER] == D3DTEXF_ANISOTROPIC ? states[D3DSAMP_MAXANISOTROPY] : 1;

    /* It would smear lookup tables, and Intel's driver would filter what is to be magnified as points. */
    if (!key->mipmapped || key->min_filter != VK_FILTER_LINEAR || key->mag_filter != VK_FILTER_LINEAR)
        return 0;
    wanted = MIN(draw->settings->anisotropy ? draw->settings->anisotropy : wanted, draw->adapter->max_anisotropy);
    return wanted > 1 ? (uint8_t)wanted : 0;
}

static int32_t lod_bias_of(const struct settings *settings, const uint32_t *states)
{
    float bias = float_from_bits(states[D3DSAMP_MIPMAPLODBIAS]) + (float)settings->lod_bias;

    return isnan(bias) ? 0 : (int32_t)(CLAMP(bias, settings->clamp_lod_bias ? 0.0f : -16.0f, 16.0f) * 64.0f);
}

/* What has no effect stays zero, so that it makes no new sampler. */
static struct sampler_key describe_sampler(const struct draw_context *draw, const struct texture_slot *slot)
{
    const struct render_image *image = slot->image;
    const uint32_t *states = slot->states;
    bool filters = (image->support.abilities & RENDER_CAN_FILTER) || slot->wanted.shadow;
    uint32_t axes = image->desc.type == TEXTURE_VOLUME ? 3 : image->desc.type == TEXTURE_2D ? 2 : 0;
    struct sampler_key key = {
        .mag_filter = filters && states[D3DSAMP_MAGFILTER] > D3DTEXF_POINT,
        .min_filter = filters && states[D3DSAMP_MINFILTER] > D3DTEXF_POINT,
        .mipmapped = states[D3DSAMP_MIPFILTER] != D3DTEXF_NONE && image->desc.levels > 1,
        .address_modes = {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                          VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
        .compare = slot->wanted.shadow,
        .cube = image->desc.type == TEXTURE_CUBE,
    };

    for (uint32_t axis = 0; axis < axes; axis++) {
        key.address_modes[axis] = address_mode(draw, states[D3DSAMP_ADDRESSU + axis]);
        if (states[D3DSAMP_ADDRESSU + axis] == D3DTADDRESS_BORDER)
            sampler_key_set_border(&key, states[D3DSAMP_BORDERCOLOR], image->gpu->desc.swizzle);
    }
    if (key.mipmapped) {
        uint32_t largest = MIN(states[D3DSAMP_MAXMIPLEVEL], image->desc.levels - 1);

        key.mip_filter = filters && states[D3DSAMP_MIPFILTER] > D3DTEXF_POINT;
        key.min_lod = (uint8_t)(largest > image->lod ? largest - image->lod : 0);
        key.lod_bias = lod_bias_of(draw->settings, states);
    }
    key.anisotropy = anisotropy_of(draw, states, &key);
    return key;
}

/* ---- Before a draw ---- */

/* An image of one texel that reads (0, 0, 0, 1), or a depth of 0. */
static struct gpu_image *blank_for(struct draw_context *draw, struct program_sampler wanted)
{
    static const struct format_storage color = {
        VK_FORMAT_R8G8B8A8_UNORM,
        VK_FORMAT_UNDEFINED,
        {VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ONE},
        1,
        4};
    static const struct format_storage depth = {VK_FORMAT_D16_UNORM, VK_FORMAT_UNDEFINED, {0}, 1, 2};
    struct gpu_image **blank = &draw->textures.blanks[wanted.shadow ? 0 : wanted.type];

    if (!*blank) {
        struct render_image_desc desc = {
            .type = wanted.type, .width = 1, .height = 1, .depth = 1, .levels = 1, .samples = 1};

        *blank = image_create_plane(draw->device, &desc, wanted.shadow ? &depth : &color, VK_CLAIM_WORK);
    }
    return *blank;
}

static bool resolve_slot(struct draw_context *draw, uint32_t index, struct program_sampler wanted)
{
    struct texture_slot *slot = &draw->textures.slots[index];
    struct sampled_image *resolved = &draw->textures.resolved[index];
    const struct texture_traits *traits = &draw->state.shader.textures[index];
    const struct render_image *image = slot->image;
    struct sampler_key sampler = {.compare = wanted.shadow};
    struct view_key view = {VIEW_SAMPLED};
    struct gpu_image *gpu;

    slot->wanted = wanted;
    slot->attachments = 0;
    if (traits->type == wanted.type && (traits->shadow || !wanted.shadow)) {
        gpu = image->gpu;
        sampler = describe_sampler(draw, slot);
        view.level = (uint8_t)image->lod;
        view.srgb = (slot->states[D3DSAMP_SRGBTEXTURE] & 1) && (image->support.abilities & RENDER_CAN_SRGB);
        if (image->desc.use & IMAGE_TARGET)
            slot->attachments = pass_attachments_of(&draw->pass, image);
    } else {
        gpu = blank_for(draw, wanted);
        if (!gpu)
            return false;
    }

    /* The pass prepares its own attachments. */
    if (!slot->attachments)
        gpu_image_prepare_sampling(draw->batches, gpu);
    resolved->layout = gpu_image_layout(gpu, slot->attachments ? ACCESS_COLOR_FEEDBACK : ACCESS_SAMPLE);
    resolved->view = gpu_image_view(draw->device, gpu, view);
    if (!resolved->sampler || !bytes_equal(&sampler, &slot->sampler_key, sizeof(sampler))) {
        slot->sampler_key = sampler;
        resolved->sampler = samplers_get(&draw->descriptors->samplers, &sampler);
    }
    return resolved->view && resolved->sampler;
}

static bool prepare_stage(struct draw_context *draw, enum shader_stage stage, uint32_t set, uint32_t first_slot)
{
    const struct program *program = draw->setup.key.variants[stage]->program;
    enum set_kind kind =
        stage == SHADER_VERTEX ? KIND_VERTEX_SAMPLERS : KIND_PIXEL_SAMPLERS + sampler_set_size(program->sampler_mask);
    struct textures *textures = &draw->textures;

    draw->setup.sets[set] = VK_NULL_HANDLE;
    if (!program->sampler_mask)
        return true;
    FOR_EACH_BIT (index, program->sampler_mask) {
        const struct texture_slot *slot = &textures->slots[index];
        struct program_sampler wanted = program->samplers[index];

        if ((textures->stale_slots & 1u << index) || wanted.type != slot->wanted.type ||
            wanted.shadow != slot->wanted.shadow) {
            textures->stale_slots |= 1u << index;
            if (!resolve_slot(draw, index, wanted))
                return false;
            textures->stale_slots &= ~(1u << index);
        }
        textures->sampled_attachments |= slot->attachments;
    }
    draw->setup.sets[set] = descriptors_get_images(draw->descriptors, kind, program->sampler_mask >> first_slot,
                                                   &textures->resolved[first_slot]);
    return draw->setup.sets[set] != VK_NULL_HANDLE;
}

bool textures_prepare(struct draw_context *draw)
{
    uint32_t sampled_before = draw->textures.sampled_attachments;

    draw->textures.sampled_attachments = 0;
    if (!prepare_stage(draw, SHADER_PIXEL, SET_PIXEL_SAMPLERS, 0) ||
        !prepare_stage(draw, SHADER_VERTEX, SET_VERTEX_SAMPLERS, MAX_PIXEL_SAMPLERS))
        return false;
    draw->state.dirty |= DIRTY_SETS | (draw->textures.sampled_attachments ? DIRTY_PASS : 0);
    if (UNLIKELY(draw->textures.sampled_attachments | sampled_before))
        draw->state.dirty |= DIRTY_OUTPUT;
    return true;
}
