#include "render/draw/state.h"

#include "base/log.h"

#define RESZ_CODE 0x7fa05000u

/* Beside what a render state outdates in programs. */
static const uint32_t render_state_dirty[MAX_RENDER_STATES] = {
    [D3DRS_ZENABLE] = DIRTY_DYNAMIC | DIRTY_PIPELINE,
    [D3DRS_FILLMODE] = DIRTY_PIPELINE,
    [D3DRS_ZWRITEENABLE] = DIRTY_DYNAMIC,
    [D3DRS_ALPHATESTENABLE] = DIRTY_OUTPUT,
    [D3DRS_SRCBLEND] = DIRTY_OUTPUT,
    [D3DRS_DESTBLEND] = DIRTY_OUTPUT,
    [D3DRS_CULLMODE] = DIRTY_DYNAMIC,
    [D3DRS_ZFUNC] = DIRTY_DYNAMIC,
    [D3DRS_ALPHABLENDENABLE] = DIRTY_OUTPUT,
    [D3DRS_STENCILENABLE] = DIRTY_DYNAMIC,
    [D3DRS_STENCILFAIL] = DIRTY_DYNAMIC,
    [D3DRS_STENCILZFAIL] = DIRTY_DYNAMIC,
    [D3DRS_STENCILPASS] = DIRTY_DYNAMIC,
    [D3DRS_STENCILFUNC] = DIRTY_DYNAMIC,
    [D3DRS_STENCILREF] = DIRTY_DYNAMIC,
    [D3DRS_STENCILMASK] = DIRTY_DYNAMIC,
    [D3DRS_STENCILWRITEMASK] = DIRTY_DYNAMIC,
    [D3DRS_POINTSIZE] = DIRTY_OUTPUT,
    [D3DRS_MULTISAMPLEMASK] = DIRTY_OUTPUT,
    [D3DRS_COLORWRITEENABLE] = DIRTY_OUTPUT,
    [D3DRS_BLENDOP] = DIRTY_OUTPUT,
    [D3DRS_SCISSORTESTENABLE] = DIRTY_DYNAMIC,
    [D3DRS_SLOPESCALEDEPTHBIAS] = DIRTY_DYNAMIC,
    [D3DRS_ADAPTIVETESS_X] = DIRTY_DYNAMIC,
    [D3DRS_ADAPTIVETESS_Y] = DIRTY_OUTPUT,
    [D3DRS_ADAPTIVETESS_Z] = DIRTY_DYNAMIC,
    [D3DRS_ADAPTIVETESS_W] = DIRTY_DYNAMIC,
    [D3DRS_TWOSIDEDSTENCILMODE] = DIRTY_DYNAMIC,
    [D3DRS_CCW_STENCILFAIL] = DIRTY_DYNAMIC,
    [D3DRS_CCW_STENCILZFAIL] = DIRTY_DYNAMIC,
    [D3DRS_CCW_STENCILPASS] = DIRTY_DYNAMIC,
    [D3DRS_CCW_STENCILFUNC] = DIRTY_DYNAMIC,
    [D3DRS_COLORWRITEENABLE1] = DIRTY_OUTPUT,
    [D3DRS_COLORWRITEENABLE2] = DIRTY_OUTPUT,
    [D3DRS_COLORWRITEENABLE3] = DIRTY_OUTPUT,
    [D3DRS_BLENDFACTOR] = DIRTY_DYNAMIC,
    [D3DRS_SRGBWRITEENABLE] = DIRTY_ATTACHMENTS,
    [D3DRS_DEPTHBIAS] = DIRTY_DYNAMIC,
    [D3DRS_SEPARATEALPHABLENDENABLE] = DIRTY_OUTPUT,
    [D3DRS_SRCBLENDALPHA] = DIRTY_OUTPUT,
    [D3DRS_DESTBLENDALPHA] = DIRTY_OUTPUT,
    [D3DRS_BLENDOPALPHA] = DIRTY_OUTPUT,
};

static void outdate(struct draw_state *state, enum state_part part, uint32_t index, uint32_t also)
{
    state->dirty |= program_dirty_for(&state->shader, part, index) | also;
}

/* ---- Numbered states ---- */

/* RESZ: resolves the depth buffer into the texture at sampler 0. */
static void resolve_depth_to_texture(struct draw_context *draw)
{
    struct render_surface depth = draw->state.depth_stencil;
    struct render_image *texture = draw->textures.slots[0].image;
    RECT rect;

    if (!depth.image || !texture || texture == depth.image || texture->desc.type != TEXTURE_2D ||
        !(texture->desc.format->flags & FORMAT_DEPTH)) {
        log_warn("RESZ needs a depth buffer, and another depth texture at sampler 0");
        return;
    }
    rect = rect_from_size(MIN(texture->desc.width, mip_size(depth.image->desc.width, depth.level)),
                          MIN(texture->desc.height, mip_size(depth.image->desc.height, depth.level)));
    transfer_blit(draw->transfer,
                  &(struct render_blit){
                      .source = depth, .destination = {texture}, .source_rect = rect, .destination_rect = rect});
}

/* AMD's switches arrive as point sizes, and leave the real one alone. */
static bool run_point_size_switch(struct draw_context *draw, uint32_t value)
{
    switch (value) {
    case MAKEFOURCC('A', '2', 'M', '1'):
    case MAKEFOURCC('A', '2', 'M', '0'):
        draw->state.amd_alpha_to_coverage = value == MAKEFOURCC('A', '2', 'M', '1');
        draw->state.dirty |= DIRTY_OUTPUT;
        return true;
    case RESZ_CODE:
        resolve_depth_to_texture(draw);
        return true;
    case MAKEFOURCC('I', 'N', 'S', 'T'):
        return true;
    default:
        return false;
    }
}

void draw_set_render_state(struct draw_context *draw, uint32_t state, uint32_t value)
{
    if (state == D3DRS_POINTSIZE && run_point_size_switch(draw, value))
        return;
    draw->state.shader.render_states[state] = value;
    outdate(&draw->state, STATE_RENDER_STATE, state, render_state_dirty[state]);
    if (draw->pass.depth_is_small && (state == D3DRS_ZENABLE || state == D3DRS_STENCILENABLE))
        draw->state.dirty |= DIRTY_ATTACHMENTS;
    if (draw->pass.target_is_small && state == D3DRS_COLORWRITEENABLE)
        draw->state.dirty |= DIRTY_ATTACHMENTS;
}

void draw_set_stage_state(struct draw_context *draw, uint32_t stage, uint32_t state, uint32_t value)
{
    draw->state.shader.stage_states[stage][state] = value;
    outdate(&draw->state, STATE_STAGE_STATE, state, 0);
}

/* ---- Textures ---- */

static void slot_changed(struct draw_context *draw, uint32_t index)
{
    const struct texture_slot *slot = &draw->textures.slots[index];
    struct texture_traits *current = &draw->state.shader.textures[index], traits = {TEXTURE_NONE};

    if (slot->image && slot->image->gpu) {
        uint32_t flags = slot->image->desc.format->flags;

        traits.type = (uint8_t)slot->image->desc.type;
        traits.shadow = flags & FORMAT_SHADOW;
        traits.floats = flags & FORMAT_FLOAT;
        traits.fetch4 = slot->fetch4 && (flags & FORMAT_FETCH4) && traits.type == TEXTURE_2D &&
                        slot->states[D3DSAMP_MAGFILTER] == D3DTEXF_POINT;
        traits.srgb = (flags & FORMAT_SHADER_SRGB) && (slot->states[D3DSAMP_SRGBTEXTURE] & 1);
    }
    draw->textures.stale_slots |= 1u << index;
    draw->state.dirty |= DIRTY_TEXTURES;
    if (memcmp(&traits, current, sizeof(traits)) != 0) {
        *current = traits;
        outdate(&draw->state, STATE_BINDINGS, 0, 0);
    }
}

void draw_set_texture(struct draw_context *draw, uint32_t sampler, struct render_image *image)
{
    draw->textures.slots[sampler].image = image;
    slot_changed(draw, sampler);
}

void draw_set_sampler_state(struct draw_context *draw, uint32_t sampler, uint32_t state, uint32_t value)
{
    struct texture_slot *slot = &draw->textures.slots[sampler];

    if (state == D3DSAMP_MIPMAPLODBIAS &&
        (value == MAKEFOURCC('G', 'E', 'T', '4') || value == MAKEFOURCC('G', 'E', 'T', '1')))
        slot->fetch4 = value == MAKEFOURCC('G', 'E', 'T', '4');
    else
        slot->states[state] = value;
    slot_changed(draw, sampler);
}

void draw_set_lod(struct draw_context *draw, struct render_image *image, uint32_t lod)
{
    image->lod = MIN(lod, image->desc.levels - 1);
    textures_outdate(draw);
}

/* ---- Fixed function's data ---- */

void draw_set_transform(struct draw_context *draw, uint32_t index, const D3DMATRIX *matrix)
{
    draw->state.shader.transforms[index] = *matrix;
    outdate(&draw->state, STATE_TRANSFORM, index, 0);
}

void draw_set_material(struct draw_context *draw, const D3DMATERIAL9 *material)
{
    draw->state.shader.material = *material;
    outdate(&draw->state, STATE_MATERIAL, 0, 0);
}

void draw_set_light(struct draw_context *draw, uint32_t slot, const D3DLIGHT9 *light)
{
    struct shader_state *state = &draw->state.shader;

    state->light_mask = (state->light_mask & ~(1u << slot)) | (uint32_t)(light != NULL) << slot;
    if (light)
        state->lights[slot] = *light;
    outdate(&draw->state, STATE_LIGHT, slot, 0);
}

void draw_set_clip_plane(struct draw_context *draw, uint32_t index, const float plane[4])
{
    memcpy(draw->state.shader.clip_planes[index], plane, sizeof(float[4]));
    outdate(&draw->state, STATE_CLIP_PLANE, index, 0);
}

/* ---- Where draws go ---- */

void draw_set_viewport(struct draw_context *draw, const D3DVIEWPORT9 *viewport)
{
    draw->state.shader.viewport = *viewport;
    outdate(&draw->state, STATE_VIEWPORT, 0, DIRTY_DYNAMIC | (draw->pass.target_is_small ? DIRTY_ATTACHMENTS : 0));
}

void draw_set_scissor(struct draw_context *draw, const RECT *rect)
{
    draw->state.scissor = *rect;
    draw->state.dirty |= DIRTY_DYNAMIC;
}

void draw_set_attachment(struct draw_context *draw, uint32_t index, const struct render_surface *surface)
{
    struct draw_state *state = &draw->state;

    *(index == DEPTH_ATTACHMENT ? &state->depth_stencil : &state->targets[index]) = *surface;
    state->dirty |= DIRTY_ATTACHMENTS;
}

/* ---- Vertex input ---- */

void draw_set_layout(struct draw_context *draw, struct render_layout *layout)
{
    struct draw_state *state = &draw->state;

    if (!layout || !state->layout || layout->pretransformed != state->layout->pretransformed)
        state->dirty |= DIRTY_DYNAMIC;
    state->layout = layout;
    state->shader.layout = layout ? &layout->layout : NULL;
    outdate(state, STATE_BINDINGS, 0, DIRTY_INPUT | DIRTY_PIPELINE);
}

void draw_set_vertex_stream(struct draw_context *draw, uint32_t index, const struct vertex_stream *source)
{
    struct vertex_stream *stream = &draw->state.streams[index];

    if (source->stride != stream->stride || !source->buffer != !stream->buffer || source->offset % 4)
        draw->state.dirty |= DIRTY_INPUT;
    *stream = *source;
    draw->state.dirty |= DIRTY_VERTEX_BUFFERS;
}

void draw_set_stream_frequency(struct draw_context *draw, uint32_t index, uint32_t setting)
{
    draw->state.stream_frequencies[index] = setting;
    draw->state.dirty |= DIRTY_INPUT;
}

void draw_set_indices(struct draw_context *draw, struct gpu_buffer *buffer, bool wide)
{
    draw->state.indices = buffer;
    draw->state.wide_indices = wide;
    draw->state.dirty |= DIRTY_INDEX_BUFFER;
}

void draw_set_user_buffers(struct draw_context *draw, const struct user_buffers *user)
{
    struct draw_state *state = &draw->state;

    if (user->stride != state->user.stride)
        state->dirty |= DIRTY_INPUT;
    state->user = *user;
    state->dirty |= DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER;
}

void draw_replace_slice(struct draw_context *draw, struct gpu_buffer *buffer, struct vk_slice *slice)
{
    buffer->slice = slice;
    buffer->drawn_batch = 0;
    draw->state.dirty |= DIRTY_VERTEX_BUFFERS | DIRTY_INDEX_BUFFER;
}

/* ---- Shaders ---- */

void draw_set_software_vertex_processing(struct draw_context *draw, bool software)
{
    draw->state.shader.software_vertex_processing = software;
    outdate(&draw->state, STATE_BINDINGS, 0, 0);
}

void draw_use_software_constants(struct draw_context *draw)
{
    draw->state.shader.software_constants = true;
    outdate(&draw->state, STATE_BINDINGS, 0, 0);
}

void draw_set_shader(struct draw_context *draw, enum shader_stage stage, struct render_shader *shader)
{
    draw->state.shaders[stage] = shader;
    draw->state.shader.shaders[stage] = shader ? shader->shader : NULL;
    outdate(&draw->state, STATE_BINDINGS, 0, 0);
}
