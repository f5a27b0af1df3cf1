/* What the bits of program_tuning.guard_facts mean. */
#pragma once

#include "shader/ir/guards.h"

/* Fills all of `facts` but its varyings. False if the tuning asks for no trimming. */
bool tuning_get_guard_facts(const struct program_tuning *tuning, enum shader_stage stage, struct guard_facts *facts);
