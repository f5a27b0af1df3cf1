/* A program's way from its key to SPIR-V. */
#include "shader/dump.h"
#include "shader/ir/spirv.h"
#include "shader/lower/lower.h"
#include "shader/tuning.h"
#include "shader/uniforms.h"

#include <stdlib.h>

struct whole_program {
    struct program program;
    struct uniform_layout uniforms;
    const struct input_conversions *conversions;
    const struct shader *shader;
    union stage_key key;
};

struct program *program_create(enum shader_stage stage, const struct shader *shader, const struct program_key *key)
{
    return program_create_converting(stage, shader, key, NULL);
}

struct program *program_create_converting(enum shader_stage stage, const struct shader *shader,
                                          const struct program_key *key, const struct input_conversions *conversions)
{
    struct whole_program *whole = calloc(1, sizeof(*whole));
    struct ir ir;
    bool made;

    if (!whole)
        return NULL;
    whole->conversions = conversions;
    whole->shader = shader;
    whole->key.bytes = *key;
    ir_init(&ir, stage);
    ir.conversions = whole->conversions;
    made = lower_program(&ir, shader, &whole->key) && uniform_layout_init(&whole->uniforms, &ir, shader);
    memcpy(whole->program.block_sizes, whole->uniforms.sizes, sizeof(whole->uniforms.sizes));
    made = made && spirv_emit(&ir, &whole->program);
    ir_free(&ir);
    if (!made) {
        program_destroy(&whole->program);
        return NULL;
    }
    dump_program(stage, shader, key, &whole->program);
    return &whole->program;
}

void program_destroy(struct program *program)
{
    struct whole_program *whole;

    if (!program)
        return;
    whole = CONTAINER_OF(program, struct whole_program, program);
    uniform_layout_free(&whole->uniforms);
    free(program->spirv);
    free(whole);
}

/* The IR is not kept, since few programs are trimmed and lowering again takes microseconds. */
static struct trimmed_program trim_stage(const struct whole_program *whole, enum shader_stage stage,
                                         struct guard_facts *facts)
{
    struct uniform_layout uniforms = {0};
    struct program trimmed = {0};
    struct ir ir;

    ir_init(&ir, stage);
    ir.conversions = whole->conversions;
    memcpy(trimmed.block_sizes, whole->program.block_sizes, sizeof(trimmed.block_sizes));
    /* Fixed function has no guards, but a pixel shader needs to know what it passes on. */
    if (lower_program(&ir, whole->shader, &whole->key) && uniform_layout_init(&uniforms, &ir, whole->shader) &&
        guards_trim(&ir, facts) && whole->shader)
        spirv_emit(&ir, &trimmed);
    uniform_layout_free(&uniforms);
    ir_free(&ir);
    return (struct trimmed_program){trimmed.spirv, trimmed.spirv_size};
}

void program_trim(const struct program *const programs[SHADER_STAGE_COUNT],
                  const struct program_tuning tunings[SHADER_STAGE_COUNT],
                  struct trimmed_program trimmed[SHADER_STAGE_COUNT])
{
    struct guard_facts facts = {0};

    for (enum shader_stage stage = SHADER_VERTEX; stage < SHADER_STAGE_COUNT; stage++) {
        trimmed[stage] = (struct trimmed_program){0};
        if (programs[stage] && tuning_get_guard_facts(&tunings[stage], stage, &facts))
            trimmed[stage] =
                trim_stage(CONTAINER_OF(programs[stage], const struct whole_program, program), stage, &facts);
    }
}

void program_write_block(const struct program *program, enum program_block block, const struct shader_state *state,
                         void *destination)
{
    uniform_layout_write(&CONTAINER_OF(program, const struct whole_program, program)->uniforms, block, state,
                         destination);
}
