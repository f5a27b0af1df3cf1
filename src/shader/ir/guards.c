/* Works out the range of each component of each value, in one pass over the program and a few more over each loop. */
#include "shader/ir/guards.h"

#include "shader/uniforms.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_LOOP_PASSES = 4,
    MAX_ORIGIN_STEPS = 16,
};

struct range {
    float low, high; /* Either may be infinite. */
    bool may_be_nan;
};

static const struct range any_value = {-INFINITY, INFINITY, true};
static const struct range any_finite = {-FLT_MAX, FLT_MAX};
static const struct range zero_to_one = {0, 1};
static const struct range minus_one_to_one = {-1, 1};

struct analysis {
    const struct ir *ir;
    const struct guard_facts *facts;
    struct range variables[IR_MAX_VARIABLES][4];
    uint32_t depth;         /* Of open branches and loops. */
    bool variables_widened; /* Since the outermost loop last began. */
    struct range values[][4];
};

/* ---- Ranges ---- */

static bool is_finite(struct range range)
{
    return !range.may_be_nan && isfinite(range.low) && isfinite(range.high);
}

static bool may_be_zero(struct range range)
{
    /* A GPU may take a denormal number for 0. */
    return range.low < FLT_MIN && range.high > -FLT_MIN;
}

static struct range unite(struct range a, struct range b)
{
    return (struct range){MIN(a.low, b.low), MAX(a.high, b.high), a.may_be_nan || b.may_be_nan};
}

/* A number so large that a product may well overflow counts as infinite. */
static struct range distrust_large(struct range range)
{
    if (range.low < -ORDINARY_LIMIT)
        range.low = -INFINITY;
    if (range.high > ORDINARY_LIMIT)
        range.high = INFINITY;
    return range;
}

static struct range without_overflow(struct range range)
{
    return (struct range){CLAMP(range.low, -FLT_MAX, FLT_MAX), CLAMP(range.high, -FLT_MAX, FLT_MAX)};
}

static struct range negated(struct range a)
{
    return (struct range){-a.high, -a.low, a.may_be_nan};
}

static struct range magnitude(struct range a)
{
    return (struct range){MAX(0, MAX(a.low, -a.high)), MAX(a.high, -a.low), a.may_be_nan};
}

static struct range sum(struct range a, struct range b)
{
    struct range result = {a.low + b.low, a.high + b.high, a.may_be_nan || b.may_be_nan};

    if ((a.high == INFINITY && b.low == -INFINITY) || (a.low == -INFINITY && b.high == INFINITY))
        return any_value;
    return is_finite(a) && is_finite(b) ? without_overflow(result) : result;
}

static float guarded_product(float a, float b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static struct range product(struct range a, struct range b, bool guarded)
{
    const float corners[] = {guarded_product(a.low, b.low), guarded_product(a.low, b.high),
                             guarded_product(a.high, b.low), guarded_product(a.high, b.high)};
    struct range result = {corners[0], corners[0], a.may_be_nan || b.may_be_nan};

    for (size_t i = 1; i < ARRAY_COUNT(corners); i++)
        result = unite(result, (struct range){corners[i], corners[i]});
    if (!guarded && ((may_be_zero(a) && !is_finite(b)) || (may_be_zero(b) && !is_finite(a))))
        result.may_be_nan = true;
    /* A guard makes 0 of NaN times 0, whatever else the range of the NaN holds. */
    if (may_be_zero(a) || may_be_zero(b))
        result = unite(result, (struct range){0});
    return is_finite(a) && is_finite(b) ? without_overflow(result) : result;
}

static struct range reciprocal(struct range a)
{
    /* Even a range that begins at 0 may hold -0, whose reciprocal is negative. */
    if (may_be_zero(a))
        return (struct range){-INFINITY, INFINITY, a.may_be_nan};
    return distrust_large((struct range){1 / a.high, 1 / a.low, a.may_be_nan});
}

static struct range square_root(struct range a)
{
    return (struct range){sqrtf(MAX(a.low, 0)), sqrtf(MAX(a.high, 0)), a.may_be_nan || a.low < 0};
}

/* The minimum of a number and NaN is the number. */
static struct range minimum(struct range a, struct range b)
{
    float high = MIN(a.high, b.high);

    if (a.may_be_nan)
        high = MAX(high, b.high);
    if (b.may_be_nan)
        high = MAX(high, a.high);
    return (struct range){MIN(a.low, b.low), high, a.may_be_nan && b.may_be_nan};
}

static struct range logarithm(struct range a)
{
    return (struct range){a.low < FLT_MIN ? -INFINITY : log2f(a.low), log2f(MAX(a.high, FLT_MIN)),
                          a.may_be_nan || a.low < 0};
}

/* ---- Where a component comes from ---- */

struct component {
    ir_value value;
    uint32_t index;
};

static bool same_component(struct component a, struct component b)
{
    return a.value == b.value && a.index == b.index;
}

/* Looks through the nodes that only move components, and through guards. */
static struct component origin_of(const struct ir *ir, ir_value value, uint32_t index)
{
    for (int steps = 0; steps < MAX_ORIGIN_STEPS; steps++) {
        const struct ir_node *node = &ir->nodes[value];

        if (node->op == IR_SWIZZLE)
            index = node->detail >> 2 * index & 3;
        else if (node->op != IR_MERGE && node->op != IR_GUARD)
            break;
        value = node->arguments[node->op == IR_MERGE && (node->detail >> index & 1)];
    }
    return (struct component){value, ir->nodes[value].flags & IR_SCALAR ? 0 : index};
}

/* Whether `scale` is 1 over the length of a finite vector that `other` is a component of. Then it is infinite only
 * where `other` is 0, and their product lies between -1 and 1. */
static bool normalises(const struct analysis *analysis, struct component scale, struct component other)
{
    const struct ir *ir = analysis->ir;
    const struct ir_node *node = &ir->nodes[scale.value];
    bool found = false;

    if (node->op != IR_RSQRT)
        return false;
    do {
        scale = origin_of(ir, node->arguments[0], scale.index);
        node = &ir->nodes[scale.value];
    } while (node->op == IR_ABS);
    for (uint32_t i = 0; node->op == IR_DOT && i < node->detail; i++) {
        struct component term = origin_of(ir, node->arguments[0], i);

        if (!same_component(term, origin_of(ir, node->arguments[1], i)) ||
            !is_finite(analysis->values[term.value][term.index]))
            return false;
        found |= same_component(term, other);
    }
    return found;
}

/* ---- The range of each node ---- */

/* Of one component of the first two arguments. */
static struct range product_of_arguments(const struct analysis *analysis, const struct ir_node *node, uint32_t index)
{
    const struct ir *ir = analysis->ir;
    ir_value a = node->arguments[0], b = node->arguments[1];
    struct component a_origin = origin_of(ir, a, index), b_origin = origin_of(ir, b, index);
    bool guarded = ir->nodes[a].op == IR_GUARD || ir->nodes[b].op == IR_GUARD;

    if (same_component(a_origin, b_origin)) {
        struct range size = magnitude(analysis->values[a][index]);

        return product(size, size, true);
    }
    /* The bounds allow for rounding. */
    if (guarded && (normalises(analysis, a_origin, b_origin) || normalises(analysis, b_origin, a_origin)))
        return (struct range){-1.001f, 1.001f};
    return product(analysis->values[a][index], analysis->values[b][index], guarded);
}

static struct range uniform_range(const struct analysis *analysis, enum uniform_kind kind)
{
    switch (kind) {
    case UNIFORM_VERTEX_FLOAT:
    case UNIFORM_PIXEL_FLOAT:
        return analysis->facts->ordinary_constants ? any_finite : any_value;
    case UNIFORM_VERTEX_INT:
    case UNIFORM_VERTEX_BOOL:
    case UNIFORM_PIXEL_INT:
    case UNIFORM_PIXEL_BOOL:
        return any_finite;
    default:
        return any_value;
    }
}

static struct range leaf_range(const struct analysis *analysis, const struct ir_node *node, uint32_t index)
{
    float constant = node->constant[index];

    switch (node->op) {
    case IR_CONSTANT:
        return isnan(constant) ? any_value : distrust_large((struct range){constant, constant});
    case IR_VARYING:
        /* Interpolation can leave the range of the vertices, at the edges of a multisampled triangle. */
        return analysis->facts->finite_varyings[node->index] >> index & 1 ? any_finite : any_value;
    case IR_UNIFORM:
    case IR_UNIFORM_AT:
        return uniform_range(analysis, node->detail);
    case IR_LOAD:
        return analysis->variables[node->index][index];
    default:
        return any_finite;
    }
}

static struct range texture_range(const struct analysis *analysis, const struct ir_node *node)
{
    if (node->op == IR_TEXTURE_SIZE)
        return any_finite;
    if (analysis->ir->samplers[node->index].shadow)
        return zero_to_one;
    return analysis->facts->float_samplers >> node->index & 1 ? any_value : minus_one_to_one;
}

static struct range dot_range(const struct analysis *analysis, const struct ir_node *node)
{
    struct range total = {0};

    for (uint32_t i = 0; i < node->detail; i++)
        total = sum(total, product_of_arguments(analysis, node, i));
    return total;
}

static struct range range_of(const struct analysis *analysis, const struct ir_node *node, uint32_t index)
{
    const struct range *first = analysis->values[node->arguments[0]];
    struct range a = first[index], b = analysis->values[node->arguments[1]][index];
    struct range c = analysis->values[node->arguments[2]][index];

    switch (node->op) {
    case IR_SWIZZLE:
        return first[node->detail >> 2 * index & 3];
    case IR_MERGE:
        return node->detail >> index & 1 ? b : a;
    case IR_GUARD:
        return a;
    case IR_NEGATE:
        return negated(a);
    case IR_ABS:
        return magnitude(a);
    case IR_SATURATE:
        return (struct range){a.may_be_nan ? 0 : CLAMP(a.low, 0, 1), CLAMP(a.high, 0, 1)};
    case IR_FLOOR:
        return (struct range){floorf(a.low), floorf(a.high), a.may_be_nan};
    case IR_FRACT:
        return is_finite(a) ? zero_to_one : any_value;
    case IR_SQRT:
        return square_root(a);
    case IR_RSQRT:
        /* The lowering takes the magnitude first, so there is no -0. */
        a = square_root(a);
        return distrust_large((struct range){1 / MAX(a.high, FLT_MIN), 1 / MAX(a.low, FLT_MIN), a.may_be_nan});
    case IR_EXP2:
        return distrust_large((struct range){exp2f(MIN(a.low, 0)), exp2f(a.high), a.may_be_nan});
    case IR_LOG2:
        return logarithm(a);
    case IR_DDX:
    case IR_DDY:
        return is_finite(a) ? any_finite : any_value;
    case IR_ADD:
        return sum(a, b);
    case IR_SUBTRACT:
        return sum(a, negated(b));
    case IR_MULTIPLY:
        return product_of_arguments(analysis, node, index);
    case IR_MULTIPLY_ADD:
        return sum(product_of_arguments(analysis, node, index), c);
    case IR_DIVIDE:
        return product(a, reciprocal(b), false);
    case IR_MIN:
        return minimum(a, b);
    case IR_MAX:
        return negated(minimum(negated(a), negated(b)));
    case IR_DOT:
        return dot_range(analysis, node);
    case IR_SELECT:
        return unite(b, c);
    default:
        if (node->op < IR_SWIZZLE)
            return leaf_range(analysis, node, index);
        return node->op >= IR_SAMPLE ? texture_range(analysis, node) : zero_to_one;
    }
}

/* ---- Variables and flow control ---- */

static void forget_variables(struct analysis *analysis)
{
    for (size_t variable = 0; variable < IR_MAX_VARIABLES; variable++) {
        for (size_t i = 0; i < 4; i++)
            analysis->variables[variable][i] = any_value;
    }
}

/* A store inside a branch or a loop may not happen, so what the variable held before stays possible. A bound that moves
 * goes all the way, or a counter would take a pass for each round. */
static void store(struct analysis *analysis, struct range *variable, struct range value)
{
    struct range both = unite(*variable, value);

    if (!analysis->depth) {
        *variable = value;
    } else if (both.low < variable->low || both.high > variable->high || both.may_be_nan != variable->may_be_nan) {
        if (both.low < variable->low)
            both.low = MIN(both.low, -FLT_MAX);
        if (both.high > variable->high)
            both.high = MAX(both.high, FLT_MAX);
        *variable = both;
        analysis->variables_widened = true;
    }
}

static void visit(struct analysis *analysis, ir_value at)
{
    const struct ir_node *node = &analysis->ir->nodes[at];

    for (uint32_t i = 0; i < 4; i++) {
        if (node->op < IR_STORE)
            analysis->values[at][i] = range_of(analysis, node, i);
        else if (node->op == IR_STORE)
            store(analysis, &analysis->variables[node->index][i], analysis->values[node->arguments[0]][i]);
        else if (node->op == IR_LOOP)
            analysis->values[at][i] = (struct range){0, FLT_MAX};
    }
    if (node->op == IR_IF || node->op == IR_LOOP)
        analysis->depth++;
    else if (node->op == IR_END_IF || node->op == IR_END_LOOP)
        analysis->depth--;
    else if (node->op == IR_CALL || node->op == IR_FUNCTION)
        forget_variables(analysis); /* Games seldom have subroutines: compilers inline them. */
}

static void visit_all(struct analysis *analysis, ir_value first, ir_value last)
{
    for (ir_value at = first; at <= last; at++) {
        if (analysis->ir->nodes[at].flags & IR_LIVE)
            visit(analysis, at);
    }
}

/* Goes through a loop, with the loops inside it, until its variables' ranges hold for every round. */
static void visit_loop(struct analysis *analysis, ir_value loop)
{
    ir_value end = analysis->ir->nodes[loop].index;

    for (int pass = 0; pass < MAX_LOOP_PASSES; pass++) {
        analysis->variables_widened = false;
        visit_all(analysis, loop, end);
        if (!analysis->variables_widened)
            return;
    }
    forget_variables(analysis);
    visit_all(analysis, loop, end);
}

/* ---- The result ---- */

static uint16_t needed_guards(const struct analysis *analysis, const struct ir_node *guard)
{
    ir_value factor = guard->arguments[0], other = guard->arguments[1];
    uint16_t detail = 0;

    for (uint32_t i = 0; i < 4; i++) {
        struct component factor_origin = origin_of(analysis->ir, factor, i),
                         other_origin = origin_of(analysis->ir, other, i);

        if (is_finite(analysis->values[factor][i]) || !may_be_zero(analysis->values[other][i]) ||
            same_component(factor_origin, other_origin))
            continue;
        detail |= 1u << (normalises(analysis, factor_origin, other_origin) ? GUARD_CLAMP_SHIFT + i : i);
    }
    return detail;
}

static uint8_t finite_components(const struct range ranges[4])
{
    uint8_t mask = 0;

    for (uint32_t i = 0; i < 4; i++)
        mask |= is_finite(ranges[i]) << i;
    return mask;
}

bool guards_trim(struct ir *ir, struct guard_facts *facts)
{
    /* Variables start as 0, and so does the range of a zeroed one. */
    struct analysis *analysis = calloc(1, sizeof(*analysis) + ir->count * sizeof(analysis->values[0]));

    if (!analysis)
        return false;
    analysis->ir = ir;
    analysis->facts = facts;
    for (ir_value at = 0; at < ir->count; at++) {
        if (ir->nodes[at].op == IR_LOOP) {
            visit_loop(analysis, at);
            at = ir->nodes[at].index;
        } else {
            visit_all(analysis, at, at);
        }
    }
    for (struct ir_node *node = ir->nodes; node < ir->nodes + ir->count; node++) {
        if (node->op == IR_GUARD && (node->flags & IR_LIVE))
            node->detail = needed_guards(analysis, node);
        else if (node->op == IR_OUTPUT && ir->stage == SHADER_VERTEX && node->index < LOCATION_COUNT)
            facts->finite_varyings[node->index] = finite_components(analysis->values[node->arguments[0]]);
    }
    free(analysis);
    return true;
}
