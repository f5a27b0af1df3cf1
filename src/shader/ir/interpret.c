#include "shader/ir/interpret.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_STEPS = 1 << 24, /* Nested loops can ask for years. */
    MAX_CALL_DEPTH = 64,
};

struct interpreter *interpreter_create(const struct ir *ir, const struct uniform_layout *layout,
                                       const struct shader_state *state)
{
    struct interpreter *interpreter = calloc(1, sizeof(*interpreter) + ir->count * sizeof(interpreter->values[0]));

    if (!interpreter)
        return NULL;
    interpreter->ir = ir;
    for (int block = 0; block < BLOCK_COUNT; block++) {
        if (!layout->sizes[block])
            continue;
        interpreter->blocks[block] = malloc(layout->sizes[block]);
        if (!interpreter->blocks[block]) {
            interpreter_destroy(interpreter);
            return NULL;
        }
        uniform_layout_write(layout, block, state, interpreter->blocks[block]);
    }
    /* A constant serves code that its own node does not precede. */
    for (uint32_t i = 0; i < ir->count; i++) {
        if (ir->nodes[i].op == IR_CONSTANT)
            memcpy(interpreter->values[i], ir->nodes[i].constant, sizeof(interpreter->values[i]));
        else if (ir->nodes[i].op == IR_FUNCTION)
            interpreter->functions[ir->nodes[i].index] = i;
    }
    return interpreter;
}

void interpreter_destroy(struct interpreter *interpreter)
{
    if (!interpreter)
        return;
    for (int block = 0; block < BLOCK_COUNT; block++)
        free(interpreter->blocks[block]);
    free(interpreter);
}

/* Conditions are 0 or 1. */
static float compute_component(enum ir_op op, float a, float b, float c)
{
    switch (op) {
    case IR_NEGATE:
        return -a;
    case IR_ABS:
        return fabsf(a);
    case IR_SATURATE:
        return a > 0 ? MIN(a, 1) : 0;
    case IR_FLOOR:
        return floorf(a);
    case IR_FRACT:
        return a - floorf(a);
    case IR_SQRT:
        return sqrtf(a);
    case IR_RSQRT:
        return 1 / sqrtf(a);
    case IR_EXP2:
        return exp2f(a);
    case IR_LOG2:
        return log2f(a);
    case IR_ADD:
        return a + b;
    case IR_SUBTRACT:
        return a - b;
    case IR_MULTIPLY:
        return a * b;
    case IR_MULTIPLY_ADD:
        return a * b + c;
    case IR_DIVIDE:
        return a / b;
    case IR_MIN:
        return a < b || isnan(b) ? a : b;
    case IR_MAX:
        return a > b || isnan(b) ? a : b;
    case IR_LESS:
        return (float)(a < b);
    case IR_GREATER_EQUAL:
        return (float)(a >= b);
    case IR_EQUAL:
        return (float)(a == b);
    case IR_NOT_EQUAL:
        return (float)(a != b);
    case IR_SELECT:
        return a != 0 ? b : c;
    default:
        return 0;
    }
}

static float guard_component(uint32_t detail, int component, float factor, float other)
{
    if (detail >> (GUARD_CLAMP_SHIFT + component) & 1)
        return MIN(factor, FLT_MAX);
    return (detail >> component & 1) && other == 0 ? 0 : factor;
}

/* Where the value of a leaf or a texture lies; NULL for other nodes. */
static const float *find_value(const struct interpreter *interpreter, const struct ir_node *node)
{
    static const float no_texture[4] = {0, 0, 0, 1};
    size_t row = node->index;

    switch (node->op) {
    case IR_CONSTANT:
        return node->constant;
    case IR_ATTRIBUTE:
        return interpreter->attributes[node->index];
    case IR_LOAD:
        return interpreter->variables[node->index];
    case IR_UNIFORM_AT:
        row += (size_t)interpreter->values[node->arguments[0]][0] * uniform_infos[node->detail].rows;
        /* fall through */
    case IR_UNIFORM:
        return interpreter->blocks[uniform_infos[node->detail].block][row];
    default:
        return node->op >= IR_SAMPLE ? no_texture : NULL;
    }
}

static void compute(const struct interpreter *interpreter, const struct ir_node *node, float result[4])
{
    const float *found = find_value(interpreter, node);
    const float *a = interpreter->values[node->arguments[0]], *b = interpreter->values[node->arguments[1]];
    const float *c = interpreter->values[node->arguments[2]];
    float sum = 0;

    for (int i = 0; node->op == IR_DOT && i < node->detail; i++)
        sum += a[i] * b[i];
    for (int i = 0; i < 4; i++) {
        if (found)
            result[i] = found[i];
        else if (node->op == IR_SWIZZLE)
            result[i] = a[node->detail >> 2 * i & 3];
        else if (node->op == IR_MERGE)
            result[i] = node->detail >> i & 1 ? b[i] : a[i];
        else if (node->op == IR_GUARD)
            result[i] = guard_component(node->detail, i, a[i], b[i]);
        else
            result[i] = node->op == IR_DOT ? sum : compute_component(node->op, a[i], b[i], c[i]);
    }
}

static bool holds(const float condition[4])
{
    return condition[0] != 0 || condition[1] != 0 || condition[2] != 0 || condition[3] != 0;
}

/* Returns the node after which to go on: the loop's own to run that round, else its end. */
static ir_value begin_round(struct interpreter *interpreter, ir_value loop, float round)
{
    const struct ir_node *node = &interpreter->ir->nodes[loop];

    for (int i = 0; i < 4; i++)
        interpreter->values[loop][i] = round;
    return round < interpreter->values[node->arguments[0]][0] ? loop : node->index;
}

/* Carries out an effect other than a call or a return. Returns the node after which to go on. */
static ir_value perform(struct interpreter *interpreter, ir_value at)
{
    const struct ir_node *nodes = interpreter->ir->nodes, *node = &nodes[at];
    const float *argument = interpreter->values[node->arguments[0]];

    switch (node->op) {
    case IR_STORE:
        memcpy(interpreter->variables[node->index], argument, sizeof(float[4]));
        return at;
    case IR_OUTPUT:
        memcpy(interpreter->outputs[node->index], argument, sizeof(float[4]));
        return at;
    case IR_IF:
        return holds(argument) ? at : node->index;
    case IR_ELSE:
        return node->index;
    case IR_LOOP:
        return begin_round(interpreter, at, 0);
    case IR_END_LOOP:
        return begin_round(interpreter, node->index, interpreter->values[node->index][0] + 1);
    case IR_BREAK:
        return holds(argument) ? nodes[node->index].index : at;
    default:
        return at;
    }
}

bool interpreter_run(struct interpreter *interpreter)
{
    ir_value callers[MAX_CALL_DEPTH], at = 0;
    uint32_t depth = 0;

    memset(interpreter->variables, 0, sizeof(interpreter->variables));
    for (uint32_t steps = 0; steps < MAX_STEPS; steps++) {
        const struct ir_node *node = &interpreter->ir->nodes[++at];

        if (!(node->flags & IR_LIVE))
            continue;
        if (node->op < IR_STORE) {
            compute(interpreter, node, interpreter->values[at]);
        } else if (node->op == IR_CALL) {
            if (depth == MAX_CALL_DEPTH)
                return false;
            callers[depth++] = at;
            at = interpreter->functions[node->index];
        } else if (node->op == IR_RETURN) {
            if (!depth)
                return true;
            at = callers[--depth];
        } else {
            at = perform(interpreter, at);
        }
    }
    return false;
}
