#include "render/frontend/frontend.h"

#define BLANK_SWIZZLE                                                                                             \
    {                                                                                                             \
        VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ONE \
    }

void textures_outdate(struct render *render)
{
    render->textures.stale_slots = UINT32_MAX;
    render->state.dirty |= DIRTY_TEXTURES;
}

void textures_forget_samplers(struct render *render)
{
    for (size_t i = 0; i < MAX_SAMPLERS; i++)
        render->textures.resolved[i].sampler = VK_NULL_HANDLE;
    textures_outdate(render);
}

void textures_destroy(struct render *render)
{
    for (size_t i = 0; i < ARRAY_COUNT(render->textures.blanks); i++)
        backing_destroy(render, render->textures.blanks[i]);
}

/* ---- Commands ---- */

static void slot_changed(struct render *render, uint32_t index)
{
    const struct texture_slot *slot = &render->textures.slots[index];
    struct texture_traits *current = &render->state.shader.textures[index], traits = {TEXTURE_NONE};

    if (slot->image && slot->image->backing) {
        uint32_t flags = slot->image->desc.format->flags;

        traits.type = (uint8_t)slot->image->desc.type;
        traits.shadow = flags & FORMAT_SHADOW;
        traits.fetch4 = slot->fetch4 && (flags & FORMAT_FETCH4) && traits.type == TEXTURE_2D &&
                        slot->states[D3DSAMP_MAGFILTER] == D3DTEXF_POINT;
    }
    render->textures.stale_slots |= 1u << index;
    render->state.dirty |= DIRTY_TEXTURES;
    if (traits.type != current->type || traits.shadow != current->shadow || traits.fetch4 != current->fetch4) {
        *current = traits;
        render->state.dirty |= program_dirty_for(&render->state.shader, STATE_BINDINGS, 0);
    }
}

static void run_texture(struct render *render, const struct command *command)
{
    render->textures.slots[command->index].image = command_pointer(command);
    slot_changed(render, command->index);
}

void render_set_texture(struct render *render, uint32_t sampler, struct render_image *image)
{
    stream_append_pointer(&render->stream, run_texture, sampler, 0, image);
}

static void run_sampler_state(struct render *render, const struct command *command)
{
    uint32_t index = command->index >> 8, state = command->index & 0xff;
    struct texture_slot *slot = &render->textures.slots[index];

    if (state == D3DSAMP_MIPMAPLODBIAS &&
        (command->value == MAKEFOURCC('G', 'E', 'T', '4') || command->value == MAKEFOURCC('G', 'E', 'T', '1')))
        slot->fetch4 = command->value == MAKEFOURCC('G', 'E', 'T', '4');
    else
        slot->states[state] = command->value;
    slot_changed(render, index);
}

void render_set_sampler_state(struct render *render, uint32_t sampler, uint32_t state, uint32_t value)
{
    stream_append(&render->stream, run_sampler_state, sampler << 8 | state, value, 0);
}

/* ---- Sampler states ---- */

static uint8_t address_mode(const struct render *render, uint32_t mode)
{
    switch (mode) {
    case D3DTADDRESS_MIRROR:
        return VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    case D3DTADDRESS_CLAMP:
        return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    case D3DTADDRESS_BORDER:
        return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    case D3DTADDRESS_MIRRORONCE:
        return render->device->has_mirror_clamp ? VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE
                                                : VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    default:
        return VK_SAMPLER_ADDRESS_MODE_REPEAT;
    }
}

static uint8_t anisotropy_of(const struct render *render, const uint32_t *states, const struct sampler_key *key)
{
    uint32_t wanted = states[D3DSAMP_MINFILTER] == D3DTEXF_ANISOTROPIC ? states[D3DSAMP_MAXANISOTROPY] : 1;

    /* The setting leaves alone what has no mipmaps: interfaces and post-processing. */
    if (render->forced_anisotropy && key->mipmapped)
        wanted = render->forced_anisotropy;
    wanted = MIN(wanted, render->adapter->max_anisotropy);
    return key->min_filter == VK_FILTER_LINEAR && wanted > 1 ? (uint8_t)wanted : 0;
}

/* What has no effect stays zero, so that it makes no new sampler. */
static struct sampler_key describe_sampler(const struct render *render, const struct texture_slot *slot)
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
        key.address_modes[axis] = address_mode(render, states[D3DSAMP_ADDRESSU + axis]);
        if (states[D3DSAMP_ADDRESSU + axis] == D3DTADDRESS_BORDER)
            key.border = states[D3DSAMP_BORDERCOLOR];
    }
    if (key.mipmapped) {
        uint32_t largest = MIN(states[D3DSAMP_MAXMIPLEVEL], image->desc.levels - 1);
        float bias = float_from_bits(states[D3DSAMP_MIPMAPLODBIAS]);

        key.mip_filter = filters && states[D3DSAMP_MIPFILTER] > D3DTEXF_POINT;
        key.min_lod = (uint8_t)(largest > image->lod ? largest - image->lod : 0);
        key.lod_bias = bias > -16.0f && bias < 16.0f ? (int32_t)(bias * 64.0f)
                       : bias > 0.0f                 ? 1024
                       : bias < 0.0f                 ? -1024
                                                     : 0;
    }
    key.anisotropy = anisotropy_of(render, states, &key);
    return key;
}

/* ---- Before a draw ---- */

static struct backing *blank_for(struct render *render, struct program_sampler wanted)
{
    static const struct format_storage color = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_UNDEFINED, BLANK_SWIZZLE, 1, 4};
    static const struct format_storage depth = {VK_FORMAT_D16_UNORM, VK_FORMAT_UNDEFINED, {0}, 1, 2};
    struct render_image_desc desc = {
        .type = wanted.type, .width = 1, .height = 1, .depth = 1, .levels = 1, .samples = 1};
    struct backing **blank = &render->textures.blanks[wanted.shadow ? 0 : wanted.type];

    if (!*blank)
        *blank = backing_create(render, &desc, wanted.shadow ? &depth : &color);
    return *blank;
}

static void prepare_for_sampling(struct render *render, struct backing *backing)
{
    if (backing->access != ACCESS_SAMPLE)
        backing_prepare(render, backing_recorder(render, backing), backing, ACCESS_SAMPLE);
    backing->main_batch = render->batches.current->number;
}

static bool resolve_slot(struct render *render, uint32_t index, struct program_sampler wanted)
{
    struct texture_slot *slot = &render->textures.slots[index];
    struct sampled_image *resolved = &render->textures.resolved[index];
    const struct texture_traits *traits = &render->state.shader.textures[index];
    const struct render_image *image = slot->image;
    struct sampler_key sampler = {.compare = wanted.shadow};
    struct view_key view = {VIEW_SAMPLED};
    struct backing *backing;

    slot->wanted = wanted;
    slot->attachments = 0;
    if (traits->type == wanted.type && (traits->shadow || !wanted.shadow)) {
        backing = image->backing;
        sampler = describe_sampler(render, slot);
        view.level = (uint8_t)image->lod;
        view.srgb = (slot->states[D3DSAMP_SRGBTEXTURE] & 1) && (image->support.abilities & RENDER_CAN_SRGB);
        if (image->desc.use & IMAGE_TARGET)
            slot->attachments = pass_attachments_of(&render->pass, image);
    } else {
        backing = blank_for(render, wanted);
        if (!backing)
            return false;
    }

    /* The pass prepares its own attachments. */
    if (!slot->attachments)
        prepare_for_sampling(render, backing);
    resolved->layout = access_layout(slot->attachments ? ACCESS_COLOR_FEEDBACK : ACCESS_SAMPLE);
    resolved->view = backing_view(render, backing, view);
    if (!resolved->sampler || !bytes_equal(&sampler, &slot->sampler_key, sizeof(sampler))) {
        slot->sampler_key = sampler;
        resolved->sampler = samplers_get(render, &sampler);
    }
    return resolved->view && resolved->sampler;
}

static bool prepare_stage(struct render *render, enum shader_stage stage, uint32_t set, uint32_t first_slot)
{
    const struct program *program = render->setup.key.variants[stage]->program;
    enum set_kind kind =
        stage == SHADER_VERTEX ? KIND_VERTEX_SAMPLERS : KIND_PIXEL_SAMPLERS + sampler_set_size(program->sampler_mask);
    struct textures *textures = &render->textures;

    render->setup.sets[set] = VK_NULL_HANDLE;
    if (!program->sampler_mask)
        return true;
    FOR_EACH_BIT (index, program->sampler_mask) {
        const struct texture_slot *slot = &textures->slots[index];
        struct program_sampler wanted = program->samplers[index];

        if ((textures->stale_slots & 1u << index) || wanted.type != slot->wanted.type ||
            wanted.shadow != slot->wanted.shadow) {
            textures->stale_slots |= 1u << index;
            if (!resolve_slot(render, index, wanted))
                return false;
            textures->stale_slots &= ~(1u << index);
        }
        textures->sampled_attachments |= slot->attachments;
    }
    render->setup.sets[set] =
        descriptors_get_images(render, kind, program->sampler_mask >> first_slot, &textures->resolved[first_slot]);
    return render->setup.sets[set] != VK_NULL_HANDLE;
}

bool textures_prepare(struct render *render)
{
    render->textures.sampled_attachments = 0;
    if (!prepare_stage(render, SHADER_PIXEL, SET_PIXEL_SAMPLERS, 0) ||
        !prepare_stage(render, SHADER_VERTEX, SET_VERTEX_SAMPLERS, MAX_PIXEL_SAMPLERS))
        return false;
    render->state.dirty |= DIRTY_SETS | (render->textures.sampled_attachments ? DIRTY_PASS : 0);
    return true;
}
