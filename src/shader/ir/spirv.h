/* The IR as SPIR-V 1.5 for Vulkan 1.2. */
#pragma once

#include "shader/ir/ir.h"

/* `ir` is finished and its uniforms are placed, in blocks of program->block_sizes. Fills the rest of `program`.
 * False when out of memory. */
bool spirv_emit(const struct ir *ir, struct program *program);
