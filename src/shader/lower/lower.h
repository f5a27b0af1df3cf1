/* From Direct3D's meaning to the IR: four front ends, and what they share.
 *
 * Give a function at most one argument that builds nodes, since compilers differ in the order of arguments. The
 * macros of notation.h have no such limit. */
#pragma once

#include "shader/ir/ir.h"
#include "shader/key.h"

/* Builds and finishes the whole program in an initialised `ir`. `shader` is NULL for fixed function. False when out
 * of memory. */
bool lower_program(struct ir *ir, const struct shader *shader, const union stage_key *key);

void lower_bytecode(struct ir *ir, const struct shader *shader, const union stage_key *key);
void lower_fixed_vertex(struct ir *ir, const struct vertex_key *key);
void lower_fixed_pixel(struct ir *ir, const struct pixel_key *key);

/* ---- Arithmetic ---- */

/* Direct3D's products, in which 0 times anything is 0, infinity and NaN included. */
ir_value lower_multiply(struct ir *ir, ir_value a, ir_value b);
ir_value lower_multiply_add(struct ir *ir, ir_value a, ir_value b, ir_value addend);
ir_value lower_dot(struct ir *ir, uint32_t components, ir_value a, ir_value b);

ir_value lower_cross(struct ir *ir, ir_value a, ir_value b);
ir_value lower_mix(struct ir *ir, ir_value from, ir_value to, ir_value amount);

/* How much of a colour is left at `distance`. `parameters` are those of UNIFORM_VERTEX_FOG. */
ir_value lower_fog_factor(struct ir *ir, D3DFOGMODE mode, ir_value distance, ir_value parameters);

/* ---- Textures ---- */

struct sample {
    uint32_t sampler; /* Into shader_state.textures. */
    struct sampler_key key;
    enum ir_op op;
    ir_value coordinates;
    ir_value level[2]; /* The bias, the level or the gradients, as `op` asks. */
};

ir_value lower_sample(struct ir *ir, const struct sample *sample);

/* A vertex attribute, converted if `ir->conversions` asks for that. */
ir_value lower_attribute(struct ir *ir, uint8_t semantic);

/* Divides by w. */
ir_value lower_project(struct ir *ir, ir_value coordinates);

/* Moves x and y by the bump matrix of `stage` times the x and y of `bump`. */
ir_value lower_bump(struct ir *ir, uint32_t stage, ir_value coordinates, ir_value bump);

/* The brightness that the z of `bump` gives under the scale and offset of `stage`. */
ir_value lower_bump_luminance(struct ir *ir, uint32_t stage, ir_value bump);

/* ---- The end of a vertex program ---- */

/* What a pixel program reads where the vertex stage has written nothing. */
ir_value lower_default_varying(struct ir *ir, uint8_t semantic);

/* Writes a varying from the `value` of linkage_source_of(semantic). */
void lower_write_varying(struct ir *ir, uint32_t location, uint8_t semantic, ir_value value);

struct vertex_results {
    ir_value position;
    ir_value clipped_position; /* In the space of the clip planes. */
    bool planes_in_eye_space;
    ir_value point_size;
    ir_value fog_factor;
};

/* Writes the built-in outputs, and the varying of fixed fog if `locations` has it. */
void lower_finish_vertex(struct ir *ir, const struct vertex_key *key, uint32_t locations,
                         const struct vertex_results *results);

/* ---- The ends of a pixel program ---- */

ir_value lower_varying(struct ir *ir, const struct pixel_key *key, uint32_t location, uint8_t semantic, bool centroid);

/* Both branch, so values from variables must be fetched first. Fog uses the last variable. */
void lower_alpha_test(struct ir *ir, ir_value color);
ir_value lower_pixel_fog(struct ir *ir, ir_value color);
