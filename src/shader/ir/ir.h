/* The intermediate representation. Bytecode and fixed function both lower to it; spirv.c turns it into SPIR-V,
 * and interpret.c runs it on the CPU.
 *
 * A program is a list of nodes in static single assignment form, with structured flow control. Every value is four
 * floats or four conditions, and arithmetic is IEEE's, component by component: Direct3D's own rules are spelt out
 * by the lowering. Values cross the ends of branches and loops through variables.
 *
 * Building cannot fail halfway: when memory runs out `failed` is set and every later value is IR_ZERO. */
#pragma once

#include "shader/program.h"

/* The number of a node. */
typedef uint32_t ir_value;

enum {
    IR_ZERO = 0, /* The constant 0, and what unused arguments hold. */
    IR_MAX_ARGUMENTS = 3,
    IR_MAX_VARIABLES = 64,
    IR_MAX_NESTING = 72,
    IR_MAX_FUNCTIONS = 2048,
};

enum ir_op {
    /* Leaves. */
    IR_CONSTANT,
    IR_ATTRIBUTE,  /* `index` is a semantic. */
    IR_VARYING,    /* `index` is a location, and `detail` an ir_interpolation. */
    IR_BUILTIN,    /* `index` is an ir_builtin. */
    IR_TUNING,     /* Specialisation constant `index`, or -1 where the pipeline leaves it open. */
    IR_UNIFORM,    /* See uniforms.h. */
    IR_UNIFORM_AT, /* The same, for the element whose number is the argument. It must be in range. */
    IR_LOAD,       /* `index` is a variable. */

    /* Arithmetic. */
    IR_SWIZZLE, /* `detail` has two bits for each component. */
    IR_MERGE,   /* The second argument in the components of the mask `detail`, else the first. */
    IR_NEGATE,
    IR_ABS,
    IR_SATURATE, /* NaN gives 0. */
    IR_FLOOR,
    IR_FRACT,
    IR_SQRT,
    IR_RSQRT,
    IR_EXP2,
    IR_LOG2,
    IR_DDX,
    IR_DDY,
    IR_ADD,
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_MULTIPLY_ADD, /* With one rounding or two, as suits the GPU. */
    IR_GUARD,        /* The first argument, fit to be multiplied by the second: see enum ir_guard_detail. */
    IR_DIVIDE,
    IR_MIN, /* These two prefer a number to NaN. */
    IR_MAX,
    IR_DOT, /* Of the first `detail` components. */

    /* Conditions. */
    IR_LESS,
    IR_GREATER_EQUAL,
    IR_EQUAL,
    IR_NOT_EQUAL,
    IR_SELECT, /* Condition, value if true, value if false. */

    /* Textures: `index` is the sampler, and the first argument the coordinates, with a shadow sampler's depth next
     * after them. */
    IR_SAMPLE,
    IR_SAMPLE_BIAS,
    IR_SAMPLE_LOD,
    IR_SAMPLE_GRADIENT,
    IR_GATHER,
    IR_TEXTURE_SIZE, /* Of a 2D texture, in x and y. */

    /* Effects. Their conditions hold if any component does. */
    IR_STORE,
    IR_OUTPUT, /* `index` is a location or an ir_output. */
    IR_KILL,

    /* Flow control. In IF, ELSE and LOOP, `index` is the node that ends the block; in END_LOOP and BREAK, the LOOP. */
    IR_IF,
    IR_ELSE,
    IR_END_IF,
    IR_LOOP, /* Runs as often as its argument says. Its value counts the rounds from 0. */
    IR_BREAK,
    IR_END_LOOP,
    IR_CALL,     /* `index` is the function's number. */
    IR_FUNCTION, /* Likewise. The nodes before the first are the main function. */
    IR_RETURN,   /* Ends every function. */
};

/* The `detail` of IR_GUARD holds two masks of components. In the others, the first argument is left as it is. */
enum ir_guard_detail {
    GUARD_ZERO_MASK = 0xf, /* It becomes 0 where the second is 0. */
    GUARD_CLAMP_SHIFT = 4, /* It becomes the largest float where it is infinite. */
};

enum ir_interpolation {
    IR_SMOOTH,
    IR_CENTROID,
    IR_FLAT,
    IR_PER_SAMPLE,
};

enum ir_builtin {
    IR_FRAGMENT_POSITION,
    IR_POINT_COORDINATES,
    IR_FRONT_FACING, /* A condition. */
    IR_BUILTIN_COUNT,
};

/* The outputs that follow the locations. */
enum ir_output {
    IR_OUTPUT_POSITION = 32,
    IR_OUTPUT_POINT_SIZE,
    IR_OUTPUT_DEPTH,
    IR_OUTPUT_CLIP_DISTANCE,
    IR_OUTPUT_COUNT = IR_OUTPUT_CLIP_DISTANCE + MAX_CLIP_PLANES,
};

enum ir_flags {
    IR_SCALAR = 1 << 0, /* All four components are the same. */
    IR_FINITE = 1 << 1, /* No component is infinite or NaN. */
    IR_LIVE = 1 << 2,   /* An effect depends on it. Set by ir_finish(). */
};

struct ir_node {
    uint8_t op, flags;
    uint16_t detail;
    uint32_t index;
    ir_value arguments[IR_MAX_ARGUMENTS];
    float constant[4];
};

struct ir {
    enum shader_stage stage;
    struct ir_node *nodes;
    uint32_t count, capacity;
    bool failed;
    struct program_sampler samplers[MAX_SAMPLERS];
    uint32_t clip_distance_count;
    const struct input_conversions *conversions; /* For the lowering. It may be NULL. */

    /* The rest is the builder's own. */
    ir_value variables[IR_MAX_VARIABLES];
    uint64_t known_variables, changed_variables, loaded_variables;
    ir_value block_start; /* Nodes from here on are sure to have run. */
    ir_value recent[256]; /* By hash, to find a node that repeats. */
    ir_value open_blocks[IR_MAX_NESTING];
    uint32_t depth;
};

/* Variables start as 0. */
void ir_init(struct ir *ir, enum shader_stage stage);
void ir_free(struct ir *ir);

/* Marks the live nodes. False if memory ran out at any time. */
bool ir_finish(struct ir *ir);

/* Appends any node but a constant, a load or a store. It may give an earlier node that has the same value. */
ir_value ir_append(struct ir *ir, enum ir_op op, uint32_t detail, uint32_t index,
                   const ir_value arguments[IR_MAX_ARGUMENTS]);

/* Compilers evaluate a list in order, but not a call's arguments: this way each of them builds the same program. */
#define ir_node(ir, op, detail, index, ...) \
    ir_append(ir, op, detail, index, (const ir_value[IR_MAX_ARGUMENTS]){__VA_ARGS__})
#define ir_op(ir, op, ...) ir_node(ir, op, 0, 0, __VA_ARGS__)

ir_value ir_constant(struct ir *ir, float x, float y, float z, float w);

ir_value ir_get(struct ir *ir, uint32_t variable);
void ir_set(struct ir *ir, uint32_t variable, ir_value value);
