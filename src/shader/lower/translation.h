/* The state of one shader's translation, shared by the files that lower bytecode. */
#pragma once

#include "shader/bytecode/validate.h"
#include "shader/lower/lower.h"

enum {
    MAX_PIXEL_INPUTS = 10,
};

struct gradients {
    ir_value across, down;
};

struct translation {
    struct ir *ir;
    const struct shader *shader;
    const union stage_key *key;
    ir_value outer_counters[BYTECODE_MAX_NESTING]; /* aL around each open loop. */
    uint32_t loop_depth;
    bool main_has_ended;
    uint32_t divergent_depth; /* The nesting of the outermost block that some pixels may skip, or 0 outside one. */
    struct gradients input_gradients[2][MAX_PIXEL_INPUTS]; /* Of each v# and t#, taken before that block. */
    bool writes_depth;
    ir_value depth; /* Of ps_1_x, which has no register for it. */
};

static inline bool translates(const struct translation *translation, uint32_t versions)
{
    return translation->shader->profile->version & versions;
}

/* ---- gradients.c ---- */

/* Both are for each instruction of flow control, before and after it is lowered. */
void gradients_before_flow(struct translation *translation, const struct instruction *instruction);
void gradients_after_flow(struct translation *translation);

/* False unless `source` is an input, and is read where some pixels of a quad may not run. */
bool gradients_of_input(struct translation *translation, const struct operand *source, struct gradients *gradients);

/* ---- registers.c ---- */

/* A register that can be written, as it stands. */
ir_value register_get(struct translation *translation, uint32_t file, uint32_t index);
void register_set(struct translation *translation, uint32_t file, uint32_t index, ir_value value);

/* A declared v# or t#. */
ir_value register_read_input(struct translation *translation, uint32_t file, uint32_t index);

/* With its swizzle and modifier. Booleans and predicates are 0 or 1. */
ir_value register_read(struct translation *translation, const struct operand *source);

/* Divides by one of its own components, as ps_1_x does: by 0 gives 1. */
ir_value lower_ps1_divide(struct ir *ir, ir_value value, uint32_t component);

/* Applies the instruction's modifiers, mask and predicate. */
void register_write(struct translation *translation, const struct instruction *instruction, ir_value value);

/* ---- The results of instructions ---- */

/* `sources` holds the values of the instruction's sources. */
ir_value lower_arithmetic(struct translation *translation, const struct instruction *instruction,
                          const ir_value *sources);
ir_value lower_comparison(struct ir *ir, uint32_t comparison, ir_value a, ir_value b);

bool is_texture_instruction(uint32_t opcode);
ir_value lower_texture_instruction(struct translation *translation, const struct instruction *instruction,
                                   const ir_value *sources);
void lower_texkill(struct translation *translation, const struct instruction *instruction);
