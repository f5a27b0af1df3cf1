/* Gathers the state that a pipeline may bake in. This runs on the render thread whenever a tuning may have changed. */
#include "shader/tuning.h"

#include "shader/bytecode/validate.h"
#include "shader/uniforms.h"

enum {
    FACT_FLOAT_SAMPLERS = (1 << MAX_PIXEL_SAMPLERS) - 1, /* A bit for each of the stage's samplers. */
    FACT_ORDINARY_CONSTANTS = 1 << MAX_PIXEL_SAMPLERS,
    FACT_TRIMS_GUARDS = 2 << MAX_PIXEL_SAMPLERS,
};

static uint32_t first_sampler_of(enum shader_stage stage)
{
    return stage == SHADER_VERTEX ? MAX_PIXEL_SAMPLERS : 0;
}

/* ---- Constants ---- */

static bool masks_meet(const struct constant_mask *a, const struct constant_mask *b)
{
    uint64_t common = 0;

    for (size_t i = 0; i < ARRAY_COUNT(a->words); i++)
        common |= a->words[i] & b->words[i];
    return common;
}

static uint32_t note_floats(struct shader_state *state, enum shader_stage stage, uint32_t first, uint32_t count)
{
    float(*constants)[4] = stage == SHADER_VERTEX ? state->vertex_floats : state->pixel_floats;
    struct constant_mask *unusual = &state->unusual_constants[stage];
    uint32_t dirty = 0;

    if (!masks_meet(unusual, unusual) && floats_are_ordinary(constants + first, 4 * (size_t)count))
        return 0;
    for (uint32_t i = first; i < MIN(first + count, MAX_VERTEX_FLOAT_CONSTANTS); i++) {
        if (floats_are_ordinary(constants[i], 4) == (unusual->words[i / 64] >> i % 64 & 1)) {
            unusual->words[i / 64] ^= UINT64_C(1) << i % 64;
            dirty = DIRTY_TUNING;
        }
    }
    return dirty;
}

uint32_t program_note_constants(struct shader_state *state, size_t offset, size_t size)
{
    const size_t row = sizeof(float[4]);
    size_t in_vertex = offset - offsetof(struct shader_state, vertex_floats);
    size_t in_pixel = offset - offsetof(struct shader_state, pixel_floats);

    if (in_vertex < sizeof(state->vertex_floats))
        return note_floats(state, SHADER_VERTEX, in_vertex / row, size / row);
    return in_pixel < sizeof(state->pixel_floats) ? note_floats(state, SHADER_PIXEL, in_pixel / row, size / row) : 0;
}

static bool reads_ordinary_constants(const struct shader_state *state, enum shader_stage stage,
                                     const struct shader *shader)
{
    const struct constant_mask *unusual = &state->unusual_constants[stage];

    /* The constants of software vertex processing are not watched. */
    if (shader->needs_software || (shader->indexes_constants && state->software_vertex_processing))
        return false;
    if (shader->indexes_constants)
        return !masks_meet(unusual, unusual) && !shader->defines_unusual_constant;
    return !masks_meet(unusual, &shader->float_constants);
}

/* ---- Tunings ---- */

static uint32_t guard_facts_of(const struct shader_state *state, enum shader_stage stage)
{
    const struct shader *shader = state->shaders[stage];
    uint32_t facts = FACT_TRIMS_GUARDS;

    if (!state->trims_guards)
        return 0;
    if (!shader)
        return facts;
    FOR_EACH_BIT (sampler, shader->sampler_mask)
        facts |= (uint32_t)state->textures[first_sampler_of(stage) + sampler].floats << sampler;
    return facts | (reads_ordinary_constants(state, stage, shader) ? FACT_ORDINARY_CONSTANTS : 0);
}

void program_get_tuning(const struct shader_state *state, enum shader_stage stage, struct program_tuning *tuning)
{
    const struct shader *shader = state->shaders[SHADER_PIXEL];

    *tuning = (struct program_tuning){.guard_facts = guard_facts_of(state, stage)};
    if (stage == SHADER_VERTEX)
        return;
    uniforms_get_pixel_tuning(state, tuning);
    if (shader && shader->profile->version == PS_3)
        tuning->words[TUNING_FOG] = D3DFOG_NONE;
}

bool tuning_get_guard_facts(const struct program_tuning *tuning, enum shader_stage stage, struct guard_facts *facts)
{
    facts->ordinary_constants = tuning->guard_facts & FACT_ORDINARY_CONSTANTS;
    facts->float_samplers = (tuning->guard_facts & FACT_FLOAT_SAMPLERS) << first_sampler_of(stage);
    return tuning->guard_facts & FACT_TRIMS_GUARDS;
}
