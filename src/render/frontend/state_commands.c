/* The commands that set state. */
#include "render/backend.h"
#include "render/draw/state.h"
#include "render/frontend/buffer_locks.h"
#include "render/frontend/submission.h"

/* ---- Numbered states ---- */

static void run_render_state(struct backend *backend, const struct command *command)
{
    draw_set_render_state(&backend->draw, command->index, command->value);
}

void render_set_render_state(struct render *render, uint32_t state, uint32_t value)
{
    command_append(&frontend_of(render)->stream, run_render_state, state, value, 0);
}

void render_reset_switches(struct render *render)
{
    render_set_render_state(render, D3DRS_POINTSIZE, MAKEFOURCC('A', '2', 'M', '0'));
    for (uint32_t sampler = 0; sampler < MAX_SAMPLERS; sampler++)
        render_set_sampler_state(render, sampler, D3DSAMP_MIPMAPLODBIAS, MAKEFOURCC('G', 'E', 'T', '1'));
}

static void run_stage_state(struct backend *backend, const struct command *command)
{
    draw_set_stage_state(&backend->draw, command->index >> 8, command->index & 0xff, command->value);
}

void render_set_stage_state(struct render *render, uint32_t stage, uint32_t state, uint32_t value)
{
    command_append(&frontend_of(render)->stream, run_stage_state, stage << 8 | state, value, 0);
}

/* ---- Textures ---- */

static void run_texture(struct backend *backend, const struct command *command)
{
    draw_set_texture(&backend->draw, command->index, command_pointer(command));
}

static void note_feedback(struct frontend *frontend, uint32_t sampler)
{
    const struct render_image *image = frontend->textures[sampler];

    frontend->feedback_samplers &= ~(1u << sampler);
    if (LIKELY(!image || !(image->desc.use & IMAGE_TARGET)))
        return;
    for (size_t i = 0; i < ATTACHMENT_COUNT; i++)
        frontend->feedback_samplers |= (uint32_t)(frontend->attachments[i] == image) << sampler;
}

void render_set_texture(struct render *render, uint32_t sampler, struct render_image *image)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, image);
    frontend->textures[sampler] = image;
    note_feedback(frontend, sampler);
    command_append_pointer(&frontend->stream, run_texture, sampler, 0, image);
}

static void run_sampler_state(struct backend *backend, const struct command *command)
{
    draw_set_sampler_state(&backend->draw, command->index >> 8, command->index & 0xff, command->value);
}

void render_set_sampler_state(struct render *render, uint32_t sampler, uint32_t state, uint32_t value)
{
    command_append(&frontend_of(render)->stream, run_sampler_state, sampler << 8 | state, value, 0);
}

static void run_lod(struct backend *backend, const struct command *command)
{
    draw_set_lod(&backend->draw, command_pointer(command), command->value);
}

void render_image_set_lod(struct render *render, struct render_image *image, uint32_t lod)
{
    struct frontend *frontend = frontend_of(render);

    frontend_note_image(frontend, image);
    command_append_pointer(&frontend->stream, run_lod, 0, lod, image);
}

/* ---- Fixed function's data ---- */

static void run_transform(struct backend *backend, const struct command *command)
{
    draw_set_transform(&backend->draw, command->index, command_payload(command));
}

void render_set_transform(struct render *render, uint32_t index, const D3DMATRIX *matrix)
{
    command_append_copy(&frontend_of(render)->stream, run_transform, index, matrix, sizeof(*matrix));
}

static void run_material(struct backend *backend, const struct command *command)
{
    draw_set_material(&backend->draw, command_payload(command));
}

void render_set_material(struct render *render, const D3DMATERIAL9 *material)
{
    command_append_copy(&frontend_of(render)->stream, run_material, 0, material, sizeof(*material));
}

static void run_light(struct backend *backend, const struct command *command)
{
    draw_set_light(&backend->draw, command->index, command->value ? command_payload(command) : NULL);
}

void render_set_light(struct render *render, uint32_t slot, const D3DLIGHT9 *light)
{
    void *payload =
        command_append(&frontend_of(render)->stream, run_light, slot, light != NULL, light ? sizeof(*light) : 0);

    if (light)
        memcpy(payload, light, sizeof(*light));
}

static void run_clip_plane(struct backend *backend, const struct command *command)
{
    draw_set_clip_plane(&backend->draw, command->index, command_payload(command));
}

void render_set_clip_plane(struct render *render, uint32_t index, const float plane[4])
{
    command_append_copy(&frontend_of(render)->stream, run_clip_plane, index, plane, sizeof(float[4]));
}

/* ---- Where draws go ---- */

static void run_viewport(struct backend *backend, const struct command *command)
{
    draw_set_viewport(&backend->draw, command_payload(command));
}

void render_set_viewport(struct render *render, const D3DVIEWPORT9 *viewport)
{
    command_append_copy(&frontend_of(render)->stream, run_viewport, 0, viewport, sizeof(*viewport));
}

static void run_scissor(struct backend *backend, const struct command *command)
{
    draw_set_scissor(&backend->draw, command_payload(command));
}

void render_set_scissor(struct render *render, const RECT *rect)
{
    command_append_copy(&frontend_of(render)->stream, run_scissor, 0, rect, sizeof(*rect));
}

static void run_attachment(struct backend *backend, const struct command *command)
{
    draw_set_attachment(&backend->draw, command->index, command_payload(command));
}

static void set_attachment(struct frontend *frontend, uint32_t index, struct render_surface surface)
{
    frontend_note_image(frontend, surface.image);
    frontend->attachments[index] = surface.image;
    for (uint32_t sampler = 0; sampler < MAX_SAMPLERS; sampler++)
        note_feedback(frontend, sampler);
    COMMAND_APPEND(&frontend->stream, run_attachment, index, 0, surface);
}

void render_set_target(struct render *render, uint32_t index, struct render_surface surface)
{
    set_attachment(frontend_of(render), index, surface);
}

void render_set_depth_stencil(struct render *render, struct render_surface surface)
{
    set_attachment(frontend_of(render), DEPTH_ATTACHMENT, surface);
}

/* ---- Vertex input ---- */

static void run_layout(struct backend *backend, const struct command *command)
{
    draw_set_layout(&backend->draw, command_pointer(command));
}

void render_set_layout(struct render *render, struct render_layout *layout)
{
    struct frontend *frontend = frontend_of(render);

    if (layout)
        frontend_note_use(frontend, &layout->object);
    command_append_pointer(&frontend->stream, run_layout, 0, 0, layout);
}

static void note_binding(struct frontend *frontend, struct render_buffer *buffer)
{
    if (buffer && UNLIKELY(!buffer->object.is_used))
        buffer_note_first_binding(frontend, buffer);
}

static void run_stream(struct backend *backend, const struct command *command)
{
    draw_set_vertex_stream(&backend->draw, command->index, command_payload(command));
}

void render_set_stream(struct render *render, uint32_t stream, struct render_buffer *buffer, uint32_t offset,
                       uint32_t stride)
{
    struct frontend *frontend = frontend_of(render);

    note_binding(frontend, buffer);
    frontend->vertex_streams[stream] = buffer;
    COMMAND_APPEND(&frontend->stream, run_stream, stream, 0,
                   (struct vertex_stream){buffer ? &buffer->gpu : NULL, offset, stride});
}

static void run_stream_frequency(struct backend *backend, const struct command *command)
{
    draw_set_stream_frequency(&backend->draw, command->index, command->value);
}

void render_set_stream_frequency(struct render *render, uint32_t stream, uint32_t setting)
{
    struct frontend *frontend = frontend_of(render);

    if (stream == 0)
        frontend->instanced = setting & D3DSTREAMSOURCE_INDEXEDDATA;
    command_append(&frontend->stream, run_stream_frequency, stream, setting, 0);
}

static void run_indices(struct backend *backend, const struct command *command)
{
    draw_set_indices(&backend->draw, command_pointer(command), command->value);
}

void render_set_indices(struct render *render, struct render_buffer *buffer, bool wide)
{
    struct frontend *frontend = frontend_of(render);

    note_binding(frontend, buffer);
    frontend->indices = buffer;
    command_append_pointer(&frontend->stream, run_indices, 0, wide, buffer ? &buffer->gpu : NULL);
}

/* ---- Shaders ---- */

static void run_software_vertex_processing(struct backend *backend, const struct command *command)
{
    draw_set_software_vertex_processing(&backend->draw, command->value);
}

void render_set_software_vertex_processing(struct render *render, bool software)
{
    command_append(&frontend_of(render)->stream, run_software_vertex_processing, 0, software, 0);
}

static void run_shader(struct backend *backend, const struct command *command)
{
    draw_set_shader(&backend->draw, command->index, command_pointer(command));
}

void render_set_shader(struct render *render, enum shader_stage stage, struct render_shader *shader)
{
    struct frontend *frontend = frontend_of(render);

    if (shader)
        frontend_note_use(frontend, &shader->object);
    command_append_pointer(&frontend->stream, run_shader, stage, 0, shader);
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

static void run_constants(struct backend *backend, const struct command *command)
{
    draw_set_constants(&backend->draw, command->value, command_payload(command), command->index >> CONSTANTS_SIZE_SHIFT,
                       constant_files[command->index & ((1 << CONSTANTS_SIZE_SHIFT) - 1)].dirty);
}

static void run_software_constants(struct backend *backend, const struct command *command)
{
    draw_use_software_constants(&backend->draw);
}

/* Until a program uses the registers that only software has, relative addressing need not upload them. */
static void note_software_constants(struct frontend *frontend, uint32_t first, uint32_t count, const uint32_t *words)
{
    for (uint32_t i = (MAX(first, (uint32_t)MAX_VERTEX_FLOAT_CONSTANTS) - first) * 4; i < count * 4; i++) {
        if (words[i]) {
            frontend->software_constants = true;
            command_append(&frontend->stream, run_software_constants, 0, 0, 0);
            return;
        }
    }
}

void render_set_constants(struct render *render, enum render_constants file, uint32_t first, uint32_t count,
                          const void *values)
{
    struct frontend *frontend = frontend_of(render);
    uint32_t offset = constant_files[file].offset + first * constant_files[file].register_size;
    uint32_t total = count * constant_files[file].register_size;

    if (UNLIKELY(first + count > MAX_VERTEX_FLOAT_CONSTANTS) && file == CONSTANTS_VERTEX_FLOAT &&
        !frontend->software_constants)
        note_software_constants(frontend, first, count, values);
    for (uint32_t done = 0; done < total; done += CONSTANTS_MAX_BYTES) {
        uint32_t size = MIN(total - done, (uint32_t)CONSTANTS_MAX_BYTES);

        copy_words(
            command_append(&frontend->stream, run_constants, size << CONSTANTS_SIZE_SHIFT | file, offset + done, size),
            (const char *)values + done, size);
    }
}
