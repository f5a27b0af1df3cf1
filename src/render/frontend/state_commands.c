/* The state commands: what the caller appends, and what each outdates on the render thread. */
#include "render/frontend/frontend.h"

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

static void outdate(struct render *render, enum state_part part, uint32_t index, uint32_t also)
{
    render->state.dirty |= program_dirty_for(&render->state.shader, part, index) | also;
}

/* ---- Numbered states ---- */

/* AMD's switches arrive as point sizes, and leave the real one alone. */
static bool run_point_size_switch(struct render *render, uint32_t value)
{
    switch (value) {
    case MAKEFOURCC('A', '2', 'M', '1'):
    case MAKEFOURCC('A', '2', 'M', '0'):
        render->state.amd_alpha_to_coverage = value == MAKEFOURCC('A', '2', 'M', '1');
        render->state.dirty |= DIRTY_OUTPUT;
        return true;
    case RESZ_CODE:
        blit_depth_to_texture(render);
        return true;
    case MAKEFOURCC('I', 'N', 'S', 'T'):
        return true;
    default:
        return false;
    }
}

static void run_render_state(struct render *render, const struct command *command)
{
    uint32_t state = command->index;

    if (state == D3DRS_POINTSIZE && run_point_size_switch(render, command->value))
        return;
    render->state.shader.render_states[state] = command->value;
    outdate(render, STATE_RENDER_STATE, state, render_state_dirty[state]);
    if (render->pass.depth_is_small && (state == D3DRS_ZENABLE || state == D3DRS_STENCILENABLE))
        render->state.dirty |= DIRTY_ATTACHMENTS;
}

void render_set_render_state(struct render *render, uint32_t state, uint32_t value)
{
    stream_append(&render->stream, run_render_state, state, value, 0);
}

void render_reset_switches(struct render *render)
{
    render_set_render_state(render, D3DRS_POINTSIZE, MAKEFOURCC('A', '2', 'M', '0'));
    for (uint32_t sampler = 0; sampler < MAX_SAMPLERS; sampler++)
        render_set_sampler_state(render, sampler, D3DSAMP_MIPMAPLODBIAS, MAKEFOURCC('G', 'E', 'T', '1'));
}

static void run_stage_state(struct render *render, const struct command *command)
{
    uint32_t stage = command->index >> 8, state = command->index & 0xff;

    render->state.shader.stage_states[stage][state] = command->value;
    outdate(render, STATE_STAGE_STATE, state, 0);
}

void render_set_stage_state(struct render *render, uint32_t stage, uint32_t state, uint32_t value)
{
    stream_append(&render->stream, run_stage_state, stage << 8 | state, value, 0);
}

/* ---- Fixed function's data ---- */

static void run_transform(struct render *render, const struct command *command)
{
    memcpy(&render->state.shader.transforms[command->index], command_payload(command), sizeof(D3DMATRIX));
    outdate(render, STATE_TRANSFORM, command->index, 0);
}

void render_set_transform(struct render *render, uint32_t index, const D3DMATRIX *matrix)
{
    memcpy(stream_append(&render->stream, run_transform, index, 0, sizeof(*matrix)), matrix, sizeof(*matrix));
}

static void run_material(struct render *render, const struct command *command)
{
    memcpy(&render->state.shader.material, command_payload(command), sizeof(D3DMATERIAL9));
    outdate(render, STATE_MATERIAL, 0, 0);
}

void render_set_material(struct render *render, const D3DMATERIAL9 *material)
{
    memcpy(stream_append(&render->stream, run_material, 0, 0, sizeof(*material)), material, sizeof(*material));
}

static void run_light(struct render *render, const struct command *command)
{
    struct shader_state *state = &render->state.shader;
    uint32_t slot = command->index, shines = command->value;

    state->light_mask = (state->light_mask & ~(1u << slot)) | shines << slot;
    if (shines)
        memcpy(&state->lights[slot], command_payload(command), sizeof(D3DLIGHT9));
    outdate(render, STATE_LIGHT, slot, 0);
}

void render_set_light(struct render *render, uint32_t slot, const D3DLIGHT9 *light)
{
    void *payload = stream_append(&render->stream, run_light, slot, light != NULL, light ? sizeof(*light) : 0);

    if (light)
        memcpy(payload, light, sizeof(*light));
}

static void run_clip_plane(struct render *render, const struct command *command)
{
    memcpy(render->state.shader.clip_planes[command->index], command_payload(command), sizeof(float[4]));
    outdate(render, STATE_CLIP_PLANE, command->index, 0);
}

void render_set_clip_plane(struct render *render, uint32_t index, const float plane[4])
{
    memcpy(stream_append(&render->stream, run_clip_plane, index, 0, sizeof(float[4])), plane, sizeof(float[4]));
}

/* ---- Where draws go ---- */

static void run_viewport(struct render *render, const struct command *command)
{
    memcpy(&render->state.shader.viewport, command_payload(command), sizeof(D3DVIEWPORT9));
    outdate(render, STATE_VIEWPORT, 0, DIRTY_DYNAMIC);
}

void render_set_viewport(struct render *render, const D3DVIEWPORT9 *viewport)
{
    memcpy(stream_append(&render->stream, run_viewport, 0, 0, sizeof(*viewport)), viewport, sizeof(*viewport));
}

static void run_scissor(struct render *render, const struct command *command)
{
    memcpy(&render->state.scissor, command_payload(command), sizeof(RECT));
    render->state.dirty |= DIRTY_DYNAMIC;
}

void render_set_scissor(struct render *render, const RECT *rect)
{
    memcpy(stream_append(&render->stream, run_scissor, 0, 0, sizeof(*rect)), rect, sizeof(*rect));
}

static void run_attachment(struct render *render, const struct command *command)
{
    struct draw_state *state = &render->state;

    *(command->index < MAX_RENDER_TARGETS ? &state->targets[command->index] : &state->depth_stencil) =
        *(const struct render_surface *)command_payload(command);
    state->dirty |= DIRTY_ATTACHMENTS;
}

void render_set_target(struct render *render, uint32_t index, struct render_surface surface)
{
    STREAM_APPEND(&render->stream, run_attachment, index, 0, surface);
}

void render_set_depth_stencil(struct render *render, struct render_surface surface)
{
    STREAM_APPEND(&render->stream, run_attachment, MAX_RENDER_TARGETS, 0, surface);
}

/* ---- Vertex input ---- */

static void run_layout(struct render *render, const struct command *command)
{
    struct render_layout *layout = command_pointer(command);

    if (!layout || !render->state.layout || layout->pretransformed != render->state.layout->pretransformed)
        render->state.dirty |= DIRTY_DYNAMIC;
    render->state.layout = layout;
    render->state.shader.layout = layout ? &layout->layout : NULL;
    outdate(render, STATE_BINDINGS, 0, DIRTY_INPUT | DIRTY_PIPELINE);
}

void render_set_layout(struct render *render, struct render_layout *layout)
{
    stream_append_pointer(&render->stream, run_layout, 0, 0, layout);
}

static void note_binding(struct render *render, struct render_buffer *buffer)
{
    if (buffer && UNLIKELY(!buffer->ever_bound))
        buffer_note_first_binding(render, buffer);
}

static void run_stream(struct render *render, const struct command *command)
{
    const struct stream_source *source = command_payload(command);
    struct stream_source *stream = &render->state.streams[command->index];

    if (source->stride != stream->stride || !source->buffer != !stream->buffer || source->offset % 4)
        render->state.dirty |= DIRTY_INPUT;
    *stream = *source;
    render->state.dirty |= DIRTY_VERTEX_BUFFERS;
}

void render_set_stream(struct render *render, uint32_t stream, struct render_buffer *buffer, uint32_t offset,
                       uint32_t stride)
{
    note_binding(render, buffer);
    render->front.streams[stream] = buffer;
    STREAM_APPEND(&render->stream, run_stream, stream, 0, (struct stream_source){buffer, offset, stride});
}

static void run_stream_frequency(struct render *render, const struct command *command)
{
    render->state.stream_frequencies[command->index] = command->value;
    render->state.dirty |= DIRTY_INPUT;
}

void render_set_stream_frequency(struct render *render, uint32_t stream, uint32_t setting)
{
    if (stream == 0)
        render->front.instanced = setting & D3DSTREAMSOURCE_INDEXEDDATA;
    stream_append(&render->stream, run_stream_frequency, stream, setting, 0);
}

static void run_indices(struct render *render, const struct command *command)
{
    render->state.indices = command_pointer(command);
    render->state.wide_indices = command->value;
    render->state.dirty |= DIRTY_INDEX_BUFFER;
}

void render_set_indices(struct render *render, struct render_buffer *buffer, bool wide)
{
    note_binding(render, buffer);
    render->front.indices = buffer;
    stream_append_pointer(&render->stream, run_indices, 0, wide, buffer);
}

/* ---- Shaders ---- */

static void run_software_vertex_processing(struct render *render, const struct command *command)
{
    render->state.shader.software_vertex_processing = command->value;
    outdate(render, STATE_BINDINGS, 0, 0);
}

void render_set_software_vertex_processing(struct render *render, bool software)
{
    stream_append(&render->stream, run_software_vertex_processing, 0, software, 0);
}

static void run_shader(struct render *render, const struct command *command)
{
    struct render_shader *shader = command_pointer(command);

    render->state.shaders[command->index] = shader;
    render->state.shader.shaders[command->index] = shader ? shader->shader : NULL;
    outdate(render, STATE_BINDINGS, 0, 0);
}

void render_set_shader(struct render *render, enum shader_stage stage, struct render_shader *shader)
{
    stream_append_pointer(&render->stream, run_shader, stage, 0, shader);
}

static const struct {
    uint32_t offset, register_size, dirty;
} constant_files[] = {
    [CONSTANTS_VERTEX_FLOAT] = {offsetof(struct shader_state, vertex_floats), 16, DIRTY_VERTEX_CONSTANTS},
    [CONSTANTS_VERTEX_INT] = {offsetof(struct shader_state, vertex_ints), 16, DIRTY_VERTEX_CONSTANTS},
    [CONSTANTS_VERTEX_BOOL] = {offsetof(struct shader_state, vertex_bools), 4, DIRTY_VERTEX_CONSTANTS},
    [CONSTANTS_PIXEL_FLOAT] = {offsetof(struct shader_state, pixel_floats), 16, DIRTY_PIXEL_CONSTANTS},
    [CONSTANTS_PIXEL_INT] = {offsetof(struct shader_state, pixel_ints), 16, DIRTY_PIXEL_CONSTANTS},
    [CONSTANTS_PIXEL_BOOL] = {offsetof(struct shader_state, pixel_bools), 4, DIRTY_PIXEL_CONSTANTS},
};

/* `index` holds the file and the size, and `value` the place in shader_state. */
enum {
    CONSTANTS_SIZE_SHIFT = 3,
    CONSTANTS_MAX_BYTES = 4096,
};

static void run_constants(struct render *render, const struct command *command)
{
    copy_words((char *)&render->state.shader + command->value, command_payload(command),
               command->index >> CONSTANTS_SIZE_SHIFT);
    render->state.dirty |= constant_files[command->index & ((1 << CONSTANTS_SIZE_SHIFT) - 1)].dirty;
}

static void run_software_constants(struct render *render, const struct command *command)
{
    render->state.shader.software_constants = true;
    outdate(render, STATE_BINDINGS, 0, 0);
}

/* Until a program uses the registers that only software has, relative addressing need not upload them. */
static void note_software_constants(struct render *render, uint32_t first, uint32_t count, const uint32_t *words)
{
    for (uint32_t i = (MAX(first, (uint32_t)MAX_VERTEX_FLOAT_CONSTANTS) - first) * 4; i < count * 4; i++) {
        if (words[i]) {
            render->front.software_constants = true;
            stream_append(&render->stream, run_software_constants, 0, 0, 0);
            return;
        }
    }
}

void render_set_constants(struct render *render, enum render_constants file, uint32_t first, uint32_t count,
                          const void *values)
{
    uint32_t offset = constant_files[file].offset + first * constant_files[file].register_size;
    uint32_t total = count * constant_files[file].register_size;

    if (UNLIKELY(first + count > MAX_VERTEX_FLOAT_CONSTANTS) && file == CONSTANTS_VERTEX_FLOAT &&
        !render->front.software_constants)
        note_software_constants(render, first, count, values);
    for (uint32_t done = 0; done < total; done += CONSTANTS_MAX_BYTES) {
        uint32_t size = MIN(total - done, (uint32_t)CONSTANTS_MAX_BYTES);

        copy_words(
            stream_append(&render->stream, run_constants, size << CONSTANTS_SIZE_SHIFT | file, offset + done, size),
            (const char *)values + done, size);
    }
}
