/* Finds the guards that a program can do without.
 *
 * In Direct3D 9, 0 times anything is 0, infinity and NaN included. An IR_GUARD on each factor gives that answer. Some
 * GPUs multiply so by themselves, and their drivers drop the guards. On the others each costs an instruction, so there
 * a guard stays only if its factor can be infinite or NaN while the other can be 0.
 *
 * Two things are taken on trust, since nothing short of running the program can tell: that vertex data is finite, and
 * that sums and products of ordinary numbers neither overflow nor underflow. */
#pragma once

#include "shader/ir/ir.h"
#include "shader/linkage.h"

/* What is known of a program's inputs. */
struct guard_facts {
    bool ordinary_constants;                 /* No float constant that it reads is NaN or beyond ORDINARY_LIMIT. */
    uint32_t float_samplers;                 /* By sampler. The others give numbers from -1 to 1. */
    uint8_t finite_varyings[LOCATION_COUNT]; /* A mask of components. A vertex program's are results. */
};

/* Rewrites the guards of a finished program whose uniforms are placed. The same nodes stay live. False when out of
 * memory, and then the program is as it was. */
bool guards_trim(struct ir *ir, struct guard_facts *facts);
