/* What the unit tests and the fuzzer share. */
#pragma once

#include "shader/program.h"

/* Runs spirv-val's checks for Vulkan 1.2, and prints what fails. */
bool spirv_is_valid(const uint32_t *words, size_t size);

/* Steps a generator, which any number seeds, and gives a number below `limit`. */
uint32_t random_below(uint64_t *seed, uint32_t limit);

/* A value that a state might be given: usually small, as enumerations are, and now and then anything. */
uint32_t random_state_value(uint64_t *seed);

/* Sets everything but the shaders and their constants, and points the state at `layout`. */
void randomize_state(struct shader_state *state, struct vertex_layout *layout, uint64_t *seed);

/* The program that a draw would run. Aborts if there is none. */
struct program *program_for_draw(const struct shader_state *state, enum shader_stage stage);

/* A block in memory of exactly its size, for the caller to free. */
void *block_for_draw(const struct program *program, enum program_block block, const struct shader_state *state);

/* Runs one vertex of zeros through ProcessVertices, into a vertex of the same layout. */
bool process_one_vertex(const struct shader_state *state);
