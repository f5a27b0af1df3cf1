/* Chooses the program for a draw. This runs on the render thread whenever a key may have changed. */
#include "shader/key.h"

#include "shader/bytecode/validate.h"

static void select_shader_inputs(const struct shader *shader, const D3DVERTEXELEMENT9 *element, struct vertex_key *key)
{
    for (uint32_t i = 0; i < shader->inputs.count; i++) {
        if (shader->inputs.entries[i].semantic == SEMANTIC(element->Usage, element->UsageIndex))
            key->inputs_without_w |= 1u << shader->inputs.entries[i].index;
    }
}

static void select_vertex_shader(const struct shader_state *state, const struct shader *shader, struct vertex_key *key)
{
    const struct vertex_layout *layout = state->layout;

    key->varyings.mask &= ~shader->varyings.mask | key->varyings.rare_mask;
    FOR_EACH_BIT (sampler, shader->sampler_mask)
        key->samplers[sampler] = key_for_sampler(state, MAX_PIXEL_SAMPLERS + sampler, shader->sampler_types[sampler]);
    for (uint32_t i = 0; i < layout->count; i++) {
        if (layout->elements[i].Type == D3DDECLTYPE_UDEC3 || layout->elements[i].Type == D3DDECLTYPE_DEC3N)
            select_shader_inputs(shader, &layout->elements[i], key);
    }
}

static bool is_pretransformed(const struct vertex_layout *layout)
{
    for (uint32_t i = 0; i < layout->count; i++) {
        if (layout->elements[i].Usage == D3DDECLUSAGE_POSITIONT && layout->elements[i].UsageIndex == 0)
            return true;
    }
    return false;
}

const struct shader *key_select_vertex(const struct shader_state *state, const struct linkage *readers, bool on_cpu,
                                       struct vertex_key *key)
{
    const struct shader *shader = state->shaders[SHADER_VERTEX];
    uint32_t planes = state->render_states[D3DRS_CLIPPLANEENABLE] & ((1u << MAX_CLIP_PLANES) - 1);
    bool pretransformed = is_pretransformed(state->layout), software = on_cpu || state->software_vertex_processing;

    key->varyings = *readers;
    if (planes && state->render_states[D3DRS_CLIPPING] && !pretransformed)
        key->clip_plane_count = __builtin_popcount(planes);

    if (shader && !pretransformed) {
        /* Constants out of range read 0, so the small block serves until the others are used. */
        key->software = shader->indexes_constants &&
                        (shader->needs_software || (software && (on_cpu || state->software_constants)));
        select_vertex_shader(state, shader, key);
        return shader;
    }
    key->fixed.pretransformed = pretransformed;
    key_select_fixed_vertex(state, software, key);
    return NULL;
}

static uint32_t wrapped_components(const struct shader_state *state, uint32_t index)
{
    if (index >= MAX_TEXTURE_STAGES)
        return state->render_states[D3DRS_WRAP8 + index - MAX_TEXTURE_STAGES] & 0xf;
    if (!state->shaders[SHADER_VERTEX])
        index = state->stage_states[index][D3DTSS_TEXCOORDINDEX] % MAX_TEXTURE_STAGES;
    return state->render_states[D3DRS_WRAP0 + index] & 0xf;
}

/* Fills a zeroed `wrapping` for a pixel stage that reads `readers`. Returns whether anything wraps. */
static bool select_wrapping(const struct shader_state *state, const struct linkage *readers, struct wrapping *wrapping)
{
    if (state->points)
        return false;
    FOR_EACH_BIT (location, readers->mask) {
        uint8_t semantic = linkage_semantic_at(readers, location);
        uint32_t index = SEMANTIC_INDEX(semantic);
        uint32_t components = SEMANTIC_USAGE(semantic) == D3DDECLUSAGE_TEXCOORD ? wrapped_components(state, index) : 0;

        if (components) {
            wrapping->halves[0] |= (components & 3) << 2 * index;
            wrapping->halves[1] |= components >> 2 << 2 * index;
            wrapping->taken = readers->mask;
        }
    }
    return wrapping->taken;
}

static const struct shader *select_vertex(const struct shader_state *state, struct vertex_key *key)
{
    const struct shader *pixel_shader = state->shaders[SHADER_PIXEL];
    struct linkage readers = {0};
    struct wrapping wrapping = {0};

    if (pixel_shader)
        readers = pixel_shader->varyings;
    else
        readers.mask = key_select_fixed_pixel(state, &(struct pixel_key){0});
    if (select_wrapping(state, &readers, &wrapping))
        linkage_add_wrap_helpers(&readers, &wrapping);
    key->points = state->points;
    return key_select_vertex(state, &readers, false, key);
}

static const struct shader *select_pixel(const struct shader_state *state, struct pixel_key *key)
{
    const struct shader *shader = state->shaders[SHADER_PIXEL];

    key->flat = state->render_states[D3DRS_SHADEMODE] == D3DSHADE_FLAT;
    key->per_sample = state->shades_samples && state->multisampled && state->render_states[D3DRS_ALPHATESTENABLE] &&
                      state->render_states[D3DRS_ALPHAFUNC] != D3DCMP_ALWAYS;
    key->sprite = state->points && state->render_states[D3DRS_POINTSPRITEENABLE];
    if (!shader) {
        select_wrapping(state, &(struct linkage){.mask = key_select_fixed_pixel(state, key)}, &key->wrapping);
        return NULL;
    }
    select_wrapping(state, &shader->varyings, &key->wrapping);
    FOR_EACH_BIT (sampler, shader->sampler_mask) {
        key->samplers[sampler] = key_for_sampler(state, sampler, shader->sampler_types[sampler]);
        if (shader->profile->version & PS_1_1_TO_3)
            key->samplers[sampler].projected = stage_is_projected(state, sampler);
    }
    return shader;
}

const struct shader *program_select(const struct shader_state *state, enum shader_stage stage, struct program_key *key)
{
    union stage_key chosen = {0};
    const struct shader *shader =
        stage == SHADER_VERTEX ? select_vertex(state, &chosen.vertex) : select_pixel(state, &chosen.pixel);

    *key = chosen.bytes;
    return shader;
}

void program_guess_key(const struct shader *shader, struct program_key *key)
{
    union stage_key guess = {0};
    bool vertex = shader_stage_of(shader) == SHADER_VERTEX;
    struct sampler_key *samplers = vertex ? guess.vertex.samplers : guess.pixel.samplers;

    FOR_EACH_BIT (sampler, shader->sampler_mask)
        samplers[sampler].type = shader->sampler_types[sampler];
    if (vertex)
        guess.vertex.software = shader->indexes_constants && shader->needs_software;
    *key = guess.bytes;
}
