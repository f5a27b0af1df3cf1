/* The arithmetic instructions of bytecode. One that takes a scalar reads w, which any replicating swizzle fills. */
#include "shader/lower/notation.h"
#include "shader/lower/translation.h"

/* ps_1_x has no way to make an infinity, so it is spared the guards. */
static ir_value multiply(const struct translation *translation, ir_value a, ir_value b)
{
    struct ir *ir = translation->ir;

    return translates(translation, PS_1) ? MUL(a, b) : lower_multiply(ir, a, b);
}

static ir_value multiply_add(const struct translation *translation, ir_value a, ir_value b, ir_value addend)
{
    struct ir *ir = translation->ir;

    return translates(translation, PS_1) ? MAD(a, b, addend) : lower_multiply_add(ir, a, b, addend);
}

static ir_value dot(const struct translation *translation, uint32_t components, ir_value a, ir_value b)
{
    struct ir *ir = translation->ir;

    return translates(translation, PS_1) ? ir_node(ir, IR_DOT, components, 0, a, b) : lower_dot(ir, components, a, b);
}

ir_value lower_comparison(struct ir *ir, uint32_t comparison, ir_value a, ir_value b)
{
    switch (comparison) {
    case COMPARE_GREATER:
        return LESS(b, a);
    case COMPARE_EQUAL:
        return EQUAL(a, b);
    case COMPARE_GREATER_EQUAL:
        return AT_LEAST(a, b);
    case COMPARE_LESS:
        return LESS(a, b);
    case COMPARE_NOT_EQUAL:
        return NOT_EQUAL(a, b);
    default:
        return AT_LEAST(b, a);
    }
}

static ir_value power(struct ir *ir, ir_value base, ir_value exponent)
{
    return EXP2(lower_multiply(ir, LOG2(ABS(base)), exponent));
}

static ir_value lighting_terms(struct ir *ir, ir_value source)
{
    static const float greatest_power = 127.9961f;
    ir_value diffuse = PICK(source, X), specular = PICK(source, Y);
    ir_value exponent = MINIMUM(MAXIMUM(PICK(source, W), NUMBER(-greatest_power)), NUMBER(greatest_power));
    ir_value highlight = SELECT(LESS(ZERO, MINIMUM(diffuse, specular)), power(ir, specular, exponent), ZERO);

    return MERGE(MERGE(ONE, MASK_Y, MAXIMUM(diffuse, ZERO)), MASK_Z, highlight);
}

static ir_value distance_terms(struct ir *ir, ir_value a, ir_value b)
{
    return MERGE(MERGE(MERGE(ONE, MASK_Y, lower_multiply(ir, a, b)), MASK_Z, a), MASK_W, b);
}

/* vs_1_1's expp gives the parts from which a shader can refine the result. */
static ir_value exponential_terms(struct ir *ir, ir_value exponent)
{
    ir_value terms = MERGE(ONE, MASK_X, EXP2(FLOOR(exponent)));

    return MERGE(MERGE(terms, MASK_Y, ir_op(ir, IR_FRACT, exponent)), MASK_Z, EXP2(exponent));
}

/* Vulkan allows its own sine an error of 2^-11, and Intel's is coarse enough to show in games. This takes the Taylor
 * series of half the angle, as Direct3D's own macro does, with enough terms for an error of about 2^-20. */
static ir_value cosine_and_sine(struct ir *ir, ir_value angle)
{
    static const float pi = 3.14159265f;
    /* Of the cosine and of the sine over its argument, from the tenth power down. */
    static const float terms[][2] = {
        {-1.0f / 3628800, -1.0f / 39916800},
        {1.0f / 40320, 1.0f / 362880},
        {-1.0f / 720, -1.0f / 5040},
        {1.0f / 24, 1.0f / 120},
        {-1.0f / 2, -1.0f / 6},
        {1, 1},
    };
    const ir_value turns = FLOOR(MAD(angle, NUMBER(0.5f / pi), NUMBER(0.5f)));
    const ir_value half = MAD(turns, NUMBER(-pi), MUL(angle, NUMBER(0.5f)));
    const ir_value square = MUL(half, half);
    ir_value series = VECTOR(terms[0][0], terms[0][1], 0, 0);

    for (size_t i = 1; i < ARRAY_COUNT(terms); i++)
        series = MAD(series, square, VECTOR(terms[i][0], terms[i][1], 0, 0));

    /* With c and s of half the angle, the cosine is 1 - 2ss and the sine 2sc. */
    const ir_value sine = MUL(PICK(series, Y), half);
    const ir_value factors = MERGE(NEGATE(sine), MASK_Y, PICK(series, X));

    return MAD(ADD(sine, sine), factors, VECTOR(1, 0, 0, 0));
}

static ir_value derivative(struct translation *translation, const struct instruction *instruction, ir_value value)
{
    const bool across = instruction->opcode == D3DSIO_DSX;
    struct gradients gradients;

    if (gradients_of_input(translation, &instruction->sources[0], &gradients))
        return across ? gradients.across : gradients.down;
    return ir_op(translation->ir, across ? IR_DDX : IR_DDY, value);
}

static ir_value cross(struct ir *ir, ir_value a, ir_value b)
{
    ir_value a_next = SWIZZLE(a, Y, Z, X, W), a_last = SWIZZLE(a, Z, X, Y, W);
    ir_value b_next = SWIZZLE(b, Y, Z, X, W), b_last = SWIZZLE(b, Z, X, Y, W);

    return SUB(lower_multiply(ir, a_next, b_last), lower_multiply(ir, a_last, b_next));
}

static ir_value matrix_product(struct translation *translation, const struct instruction *instruction, ir_value vector)
{
    uint32_t components = instruction->opcode == D3DSIO_M4x4 || instruction->opcode == D3DSIO_M4x3 ? 4 : 3;
    struct operand row = instruction->sources[1];
    struct ir *ir = translation->ir;
    ir_value result = ZERO;

    for (uint32_t i = 0; i < instruction->info->rows; i++, row.index++)
        result = MERGE(result, 1u << i, lower_dot(ir, components, vector, register_read(translation, &row)));
    return result;
}

static ir_value conditional(const struct translation *translation, const struct instruction *instruction,
                            const ir_value *sources)
{
    struct ir *ir = translation->ir;

    /* On Windows, a paired cnd for the colour channels always takes its first choice. */
    if (translates(translation, PS_1_1_TO_3) && instruction->coissue && instruction->destination.mask != MASK_W)
        return sources[1];
    return SELECT(LESS(NUMBER(0.5f), sources[0]), sources[1], sources[2]);
}

/* Shaders have no square root, so compilers write rsq and then rcp, and divide by a length with a second rcp. */
static ir_value reciprocal(struct ir *ir, ir_value a)
{
    const struct ir_node *node = ir->failed ? NULL : &ir->nodes[a];

    if (node && node->op == IR_RSQRT)
        return SQRT(node->arguments[0]);
    if (node && node->op == IR_SQRT)
        return RSQRT(node->arguments[0]);
    return DIV(ONE, a);
}

/* The instructions that take one scalar. */
static ir_value scalar_function(const struct translation *translation, uint32_t opcode, ir_value a)
{
    struct ir *ir = translation->ir;

    switch (opcode) {
    case D3DSIO_RCP:
        return reciprocal(ir, a);
    case D3DSIO_RSQ:
        return RSQRT(ABS(a));
    case D3DSIO_EXP:
        return EXP2(a);
    case D3DSIO_EXPP:
        return translates(translation, VS_1) ? exponential_terms(ir, a) : EXP2(a);
    case D3DSIO_SINCOS:
        return cosine_and_sine(ir, a);
    default: /* log and logp */
        return LOG2(ABS(a));
    }
}

/* The instructions that multiply their sources. */
static ir_value product(struct translation *translation, const struct instruction *instruction, const ir_value *sources)
{
    struct ir *ir = translation->ir;
    ir_value a = sources[0], b = sources[1], c = sources[2];

    switch (instruction->opcode) {
    case D3DSIO_MUL:
        return multiply(translation, a, b);
    case D3DSIO_MAD:
        return multiply_add(translation, a, b, c);
    case D3DSIO_LRP:
        return multiply_add(translation, a, SUB(b, c), c);
    case D3DSIO_DP2ADD:
        return ADD(dot(translation, 2, a, b), PICK(c, W));
    case D3DSIO_DP3:
        return dot(translation, 3, a, b);
    case D3DSIO_DP4:
        return dot(translation, 4, a, b);
    case D3DSIO_CRS:
        return cross(ir, a, b);
    case D3DSIO_NRM:
        return lower_multiply(ir, a, RSQRT(DOT3(a, a)));
    case D3DSIO_POW:
        a = PICK(a, W);
        return power(ir, a, PICK(b, W));
    case D3DSIO_LIT:
        return lighting_terms(ir, a);
    case D3DSIO_DST:
        return distance_terms(ir, a, b);
    case D3DSIO_BEM:
        return lower_bump(ir, instruction->destination.index, a, b);
    default:
        if (instruction->info->rows)
            return matrix_product(translation, instruction, a);
        return scalar_function(translation, instruction->opcode, PICK(a, W));
    }
}

ir_value lower_arithmetic(struct translation *translation, const struct instruction *instruction,
                          const ir_value *sources)
{
    struct ir *ir = translation->ir;
    ir_value a = sources[0], b = sources[1];

    switch (instruction->opcode) {
    case D3DSIO_MOV:
        return instruction->destination.file == D3DSPR_ADDR && translates(translation, VS_1) ? FLOOR(a) : a;
    case D3DSIO_MOVA:
        return FLOOR(ADD(a, NUMBER(0.5f)));
    case D3DSIO_ADD:
        return ADD(a, b);
    case D3DSIO_SUB:
        return SUB(a, b);
    case D3DSIO_MIN:
        return MINIMUM(a, b);
    case D3DSIO_MAX:
        return MAXIMUM(a, b);
    case D3DSIO_ABS:
        return ABS(a);
    case D3DSIO_FRC:
        return ir_op(ir, IR_FRACT, a);
    case D3DSIO_DSX:
    case D3DSIO_DSY:
        return derivative(translation, instruction, a);
    case D3DSIO_SLT:
        return SELECT(LESS(a, b), ONE, ZERO);
    case D3DSIO_SGE:
        return SELECT(AT_LEAST(a, b), ONE, ZERO);
    case D3DSIO_SETP:
        return SELECT(lower_comparison(ir, instruction->control, a, b), ONE, ZERO);
    case D3DSIO_SGN:
        return SELECT(LESS(a, ZERO), NUMBER(-1), SELECT(LESS(ZERO, a), ONE, ZERO));
    case D3DSIO_CMP:
        return SELECT(AT_LEAST(a, ZERO), b, sources[2]);
    case D3DSIO_CND:
        return conditional(translation, instruction, sources);
    default:
        return product(translation, instruction, sources);
    }
}
