/* Writes a program's code: one pass over the live nodes. */
#include "shader/ir/spirv.h"

#include "shader/ir/emitter.h"

#include <float.h>
#include <spirv/unified1/GLSL.std.450.h>
#include <stdlib.h>

/* The operations that work on each component alone. */
static const struct {
    uint16_t op; /* SpvOp */
    uint8_t argument_count;
    uint8_t extended; /* GLSLstd450, for SpvOpExtInst. */
} componentwise[] = {
    [IR_NEGATE] = {SpvOpFNegate, 1},
    [IR_ABS] = {SpvOpExtInst, 1, GLSLstd450FAbs},
    [IR_FLOOR] = {SpvOpExtInst, 1, GLSLstd450Floor},
    [IR_FRACT] = {SpvOpExtInst, 1, GLSLstd450Fract},
    [IR_SQRT] = {SpvOpExtInst, 1, GLSLstd450Sqrt},
    [IR_RSQRT] = {SpvOpExtInst, 1, GLSLstd450InverseSqrt},
    [IR_EXP2] = {SpvOpExtInst, 1, GLSLstd450Exp2},
    [IR_LOG2] = {SpvOpExtInst, 1, GLSLstd450Log2},
    [IR_DDX] = {SpvOpDPdx, 1},
    [IR_DDY] = {SpvOpDPdy, 1},
    [IR_ADD] = {SpvOpFAdd, 2},
    [IR_SUBTRACT] = {SpvOpFSub, 2},
    [IR_MULTIPLY] = {SpvOpFMul, 2},
    [IR_MULTIPLY_ADD] = {SpvOpExtInst, 3, GLSLstd450Fma},
    [IR_DIVIDE] = {SpvOpFDiv, 2},
    [IR_MIN] = {SpvOpExtInst, 2, GLSLstd450NMin},
    [IR_MAX] = {SpvOpExtInst, 2, GLSLstd450NMax},
    [IR_LESS] = {SpvOpFOrdLessThan, 2},
    [IR_GREATER_EQUAL] = {SpvOpFOrdGreaterThanEqual, 2},
    [IR_EQUAL] = {SpvOpFOrdEqual, 2},
    [IR_NOT_EQUAL] = {SpvOpFUnordNotEqual, 2},
};

/* ---- Operands ---- */

static uint32_t width_of(const struct ir_node *node)
{
    return node->flags & IR_SCALAR ? 1 : 4;
}

static uint32_t constant(struct emitter *emitter, const float value[4], uint32_t width)
{
    uint32_t ids[4];

    for (uint32_t i = 0; i < width; i++) {
        uint32_t bits = bits_from_float(value[i]);

        ids[i] =
            i && bits == bits_from_float(value[i - 1]) ? ids[i - 1] : DECLARE(Constant, emitter->float_types[1], bits);
    }
    return width == 1 ? ids[0] : DECLARE(ConstantComposite, emitter->float_types[4], ids[0], ids[1], ids[2], ids[3]);
}

/* A value as one float, which is its x, or as four. */
static uint32_t operand(struct emitter *emitter, ir_value value, uint32_t width)
{
    const struct ir_node *node = &emitter->ir->nodes[value];
    struct emitted *emitted = &emitter->values[value];
    uint32_t id = emitted->id;

    if (node->op == IR_CONSTANT) {
        uint32_t *known = width == 1 ? &emitted->id : &emitted->wide_id;

        if (!*known)
            *known = constant(emitter, node->constant, width);
        return *known;
    }
    if (width == width_of(node))
        return id;
    if (width == 1)
        return COMPUTE(CompositeExtract, emitter->float_types[1], id, 0);
    return COMPUTE(CompositeConstruct, emitter->float_types[4], id, id, id, id);
}

/* The first 2 to 4 components. */
static uint32_t leading(struct emitter *emitter, ir_value value, uint32_t count)
{
    uint32_t vector = operand(emitter, value, 4);

    if (count == 4)
        return vector;
    return module_result(&emitter->module, SECTION_CODE, SpvOpVectorShuffle,
                         (const uint32_t[]){emitter->float_types[count], vector, vector, 0, 1, 2}, 3 + count);
}

static uint32_t any(struct emitter *emitter, ir_value condition)
{
    uint32_t id = emitter->values[condition].id;

    return width_of(&emitter->ir->nodes[condition]) == 1 ? id : COMPUTE(Any, emitter->bool_types[1], id);
}

/* ---- Values ---- */

static uint32_t emit_componentwise(struct emitter *emitter, const struct ir_node *node)
{
    uint32_t width = width_of(node), count = 0, words[6];
    SpvOp op = componentwise[node->op].op;

    words[count++] = node->op >= IR_LESS ? emitter->bool_types[width] : emitter->float_types[width];
    if (op == SpvOpExtInst) {
        words[count++] = ID_GLSL;
        words[count++] = componentwise[node->op].extended;
    }
    for (uint32_t i = 0; i < componentwise[node->op].argument_count; i++)
        words[count++] = operand(emitter, node->arguments[i], width);
    return module_result(&emitter->module, SECTION_CODE, op, words, count);
}

static uint32_t emit_saturate(struct emitter *emitter, const struct ir_node *node)
{
    uint32_t width = width_of(node);
    uint32_t *one = &emitter->ones[width == 4];

    if (!*one)
        *one = constant(emitter, (const float[]){1, 1, 1, 1}, width);
    return COMPUTE(ExtInst, emitter->float_types[width], ID_GLSL, GLSLstd450NClamp,
                   operand(emitter, node->arguments[0], width), operand(emitter, IR_ZERO, width), *one);
}

static uint32_t emit_swizzle(struct emitter *emitter, const struct ir_node *node)
{
    uint32_t vector = operand(emitter, node->arguments[0], 4), swizzle = node->detail;

    if (node->flags & IR_SCALAR)
        return COMPUTE(CompositeExtract, emitter->float_types[1], vector, swizzle & 3);
    return COMPUTE(VectorShuffle, emitter->float_types[4], vector, vector, swizzle & 3, swizzle >> 2 & 3,
                   swizzle >> 4 & 3, swizzle >> 6);
}

/* `changed` in the components of `mask`, and `old` in the others. */
static uint32_t replace_components(struct emitter *emitter, uint32_t old, uint32_t mask, uint32_t changed)
{
    if (mask == 0xf)
        return changed;
    return COMPUTE(VectorShuffle, emitter->float_types[4], old, changed, mask & 1 ? 4 : 0, mask & 2 ? 5 : 1,
                   mask & 4 ? 6 : 2, mask & 8 ? 7 : 3);
}

static uint32_t emit_merge(struct emitter *emitter, const struct ir_node *node)
{
    uint32_t type = emitter->float_types[4], mask = node->detail;
    uint32_t old = operand(emitter, node->arguments[0], 4);

    if (!(mask & (mask - 1)) && width_of(&emitter->ir->nodes[node->arguments[1]]) == 1)
        return COMPUTE(CompositeInsert, type, operand(emitter, node->arguments[1], 1), old, __builtin_ctz(mask));
    return replace_components(emitter, old, mask, operand(emitter, node->arguments[1], 4));
}

/* Mesa knows a product of two guarded factors in just this form, and makes one instruction of it where it can. */
static uint32_t emit_guard(struct emitter *emitter, const struct ir_node *node)
{
    uint32_t width = width_of(node), type = emitter->float_types[width];
    uint32_t zeroed = node->detail & GUARD_ZERO_MASK, clamped = node->detail >> GUARD_CLAMP_SHIFT;
    uint32_t factor = operand(emitter, node->arguments[0], width), result = factor;

    if (clamped) {
        uint32_t largest = constant(emitter, (const float[]){FLT_MAX, FLT_MAX, FLT_MAX, FLT_MAX}, width);

        result = replace_components(emitter, result, clamped,
                                    COMPUTE(ExtInst, type, ID_GLSL, GLSLstd450FMin, factor, largest));
    }
    if (zeroed) {
        uint32_t zero = operand(emitter, IR_ZERO, width);
        uint32_t is_zero =
            COMPUTE(FOrdEqual, emitter->bool_types[width], operand(emitter, node->arguments[1], width), zero);

        result = replace_components(emitter, result, zeroed, COMPUTE(Select, type, is_zero, zero, factor));
    }
    return result;
}

static uint32_t emit_sample(struct emitter *emitter, const struct ir_node *node)
{
    static const SpvOp ops[2][2] = {
        {SpvOpImageSampleImplicitLod, SpvOpImageSampleExplicitLod},
        {SpvOpImageSampleDrefImplicitLod, SpvOpImageSampleDrefExplicitLod},
    };
    struct program_sampler kind = emitter->ir->samplers[node->index];
    uint32_t dimensions = kind.type > TEXTURE_2D ? 3 : 2, count = 0, words[7], image_type;

    words[count++] = emitter->float_types[width_of(node)];
    words[count++] = emit_sampler(emitter, node->index, &image_type);
    words[count++] = leading(emitter, node->arguments[0], dimensions);
    if (node->op == IR_GATHER)
        return COMPUTE(ImageGather, words[0], words[1], words[2], emit_int(emitter, 0));
    if (kind.shadow)
        words[count++] =
            COMPUTE(CompositeExtract, emitter->float_types[1], operand(emitter, node->arguments[0], 4), dimensions);
    if (node->op == IR_SAMPLE_GRADIENT) {
        words[count++] = SpvImageOperandsGradMask;
        words[count++] = leading(emitter, node->arguments[1], dimensions);
        words[count++] = leading(emitter, node->arguments[2], dimensions);
    } else if (node->op != IR_SAMPLE) {
        words[count++] = node->op == IR_SAMPLE_LOD ? SpvImageOperandsLodMask : SpvImageOperandsBiasMask;
        words[count++] = operand(emitter, node->arguments[1], 1);
    }
    return module_result(&emitter->module, SECTION_CODE, ops[kind.shadow][node->op >= IR_SAMPLE_LOD], words, count);
}

static uint32_t emit_texture_size(struct emitter *emitter, uint32_t sampler)
{
    uint32_t image_type, sampled = emit_sampler(emitter, sampler, &image_type);
    uint32_t size = COMPUTE(ImageQuerySizeLod, TYPE(Vector, emitter->int_type, 2), COMPUTE(Image, image_type, sampled),
                            emit_int(emitter, 0));

    module_require(&emitter->module, SpvCapabilityImageQuery);
    size = COMPUTE(ConvertSToF, emitter->float_types[2], size);
    return COMPUTE(CompositeConstruct, emitter->float_types[4], size, size);
}

static uint32_t emit_value(struct emitter *emitter, const struct ir_node *node)
{
    const ir_value *arguments = node->arguments;
    uint32_t width = width_of(node);

    switch (node->op) {
    case IR_CONSTANT:
        return 0; /* Declared at first use, in the width that the use needs. */
    case IR_ATTRIBUTE:
        return emit_attribute(emitter, node->index);
    case IR_VARYING:
        return emit_varying(emitter, node->index, node->detail);
    case IR_BUILTIN:
        return emit_builtin(emitter, node->index);
    case IR_TUNING:
        return emit_tuning(emitter, node->index);
    case IR_UNIFORM:
        return emit_uniform(emitter, node, 0);
    case IR_UNIFORM_AT:
        return emit_uniform(emitter, node, operand(emitter, arguments[0], 1));
    case IR_LOAD:
        return COMPUTE(Load, emitter->float_types[4], emit_variable(emitter, node->index));
    case IR_SWIZZLE:
        return emit_swizzle(emitter, node);
    case IR_MERGE:
        return emit_merge(emitter, node);
    case IR_SATURATE:
        return emit_saturate(emitter, node);
    case IR_GUARD:
        return emit_guard(emitter, node);
    case IR_DOT:
        return COMPUTE(Dot, emitter->float_types[1], leading(emitter, arguments[0], node->detail),
                       leading(emitter, arguments[1], node->detail));
    case IR_SELECT:
        return COMPUTE(Select, emitter->float_types[width], emitter->values[arguments[0]].id,
                       operand(emitter, arguments[1], width), operand(emitter, arguments[2], width));
    case IR_TEXTURE_SIZE:
        return emit_texture_size(emitter, node->index);
    default:
        return node->op >= IR_SAMPLE ? emit_sample(emitter, node) : emit_componentwise(emitter, node);
    }
}

/* ---- Flow control ---- */

static uint32_t new_id(struct emitter *emitter)
{
    return module_new_id(&emitter->module);
}

static void begin_block(struct emitter *emitter, uint32_t label)
{
    EMIT(Label, label);
    emitter->label = label;
}

/* Ends the block with a branch to `target`, and goes on writing at `next`. */
static void branch(struct emitter *emitter, uint32_t target, uint32_t next)
{
    EMIT(Branch, target);
    begin_block(emitter, next);
}

static void begin_if(struct emitter *emitter, ir_value condition)
{
    uint32_t holds = any(emitter, condition), then = new_id(emitter);
    struct construct *construct = &emitter->constructs[emitter->depth++];

    *construct = (struct construct){.merge = new_id(emitter), .otherwise = new_id(emitter)};
    EMIT(SelectionMerge, construct->merge, SpvSelectionControlMaskNone);
    EMIT(BranchConditional, holds, then, construct->otherwise);
    begin_block(emitter, then);
}

static void begin_else(struct emitter *emitter)
{
    struct construct *construct = &emitter->constructs[emitter->depth - 1];

    if (construct->otherwise)
        branch(emitter, construct->merge, construct->otherwise);
    construct->otherwise = 0;
}

static void end_if(struct emitter *emitter)
{
    uint32_t merge = emitter->constructs[emitter->depth - 1].merge;

    begin_else(emitter);
    branch(emitter, merge, merge);
    emitter->depth--;
}

/* Returns the number of the round, as a float. It is counted in an integer, which helps compilers to unroll. */
static uint32_t begin_loop(struct emitter *emitter, ir_value count)
{
    uint32_t limit = COMPUTE(ConvertFToS, emitter->int_type, operand(emitter, count, 1));
    uint32_t entry = emitter->label, body = new_id(emitter), more;
    struct construct *loop = &emitter->constructs[emitter->depth++];

    *loop = (struct construct){
        .merge = new_id(emitter), .header = new_id(emitter), .latch = new_id(emitter), .next_round = new_id(emitter)};
    branch(emitter, loop->header, loop->header);
    loop->round = COMPUTE(Phi, emitter->int_type, emit_int(emitter, 0), entry, loop->next_round, loop->latch);
    more = COMPUTE(SLessThan, emitter->bool_types[1], loop->round, limit);
    EMIT(LoopMerge, loop->merge, loop->latch, SpvLoopControlMaskNone);
    EMIT(BranchConditional, more, body, loop->merge);
    begin_block(emitter, body);
    return COMPUTE(ConvertSToF, emitter->float_types[1], loop->round);
}

static void break_loop(struct emitter *emitter, ir_value condition)
{
    const struct construct *loop = &emitter->constructs[emitter->depth - 1];
    uint32_t rest = new_id(emitter);

    while (!loop->header)
        loop--;
    EMIT(BranchConditional, any(emitter, condition), loop->merge, rest);
    begin_block(emitter, rest);
}

static void end_loop(struct emitter *emitter)
{
    const struct construct *loop = &emitter->constructs[--emitter->depth];

    branch(emitter, loop->latch, loop->latch);
    EMIT(IAdd, emitter->int_type, loop->next_round, loop->round, emit_int(emitter, 1));
    branch(emitter, loop->header, loop->merge);
}

static uint32_t function_id(struct emitter *emitter, uint32_t number)
{
    if (!emitter->functions[number])
        emitter->functions[number] = new_id(emitter);
    return emitter->functions[number];
}

static void begin_function(struct emitter *emitter, uint32_t id)
{
    EMIT(Function, emitter->void_type, id, SpvFunctionControlMaskNone, emitter->function_type);
    begin_block(emitter, new_id(emitter));
}

static void emit_plain(struct emitter *emitter, SpvOp op)
{
    module_write(&emitter->module, SECTION_CODE, op, NULL, 0);
}

/* Returns the id of the node's value, if it has one. */
static uint32_t emit_effect(struct emitter *emitter, const struct ir_node *node)
{
    ir_value argument = node->arguments[0];

    switch (node->op) {
    case IR_STORE:
        EMIT(Store, emit_variable(emitter, node->index), operand(emitter, argument, 4));
        break;
    case IR_OUTPUT:
        EMIT(Store, emit_output(emitter, node->index),
             operand(emitter, argument, node->index > IR_OUTPUT_POSITION ? 1 : 4));
        break;
    case IR_KILL:
        module_require(&emitter->module, SpvCapabilityDemoteToHelperInvocation);
        begin_if(emitter, argument);
        emit_plain(emitter, SpvOpDemoteToHelperInvocation);
        end_if(emitter);
        break;
    case IR_IF:
        begin_if(emitter, argument);
        break;
    case IR_ELSE:
        begin_else(emitter);
        break;
    case IR_END_IF:
        end_if(emitter);
        break;
    case IR_LOOP:
        return begin_loop(emitter, argument);
    case IR_BREAK:
        break_loop(emitter, argument);
        break;
    case IR_END_LOOP:
        end_loop(emitter);
        break;
    case IR_CALL:
        return COMPUTE(FunctionCall, emitter->void_type, function_id(emitter, node->index));
    case IR_FUNCTION:
        begin_function(emitter, function_id(emitter, node->index));
        break;
    default:
        emit_plain(emitter, SpvOpReturn);
        emit_plain(emitter, SpvOpFunctionEnd);
        break;
    }
    return 0;
}

/* ---- The module ---- */

static void declare_types(struct emitter *emitter)
{
    emitter->void_type = module_type(&emitter->module, SpvOpTypeVoid, NULL, 0);
    emitter->function_type = TYPE(Function, emitter->void_type);
    emitter->int_type = TYPE(Int, 32, true);
    emitter->float_types[1] = TYPE(Float, 32);
    for (uint32_t width = 2; width <= 4; width++)
        emitter->float_types[width] = TYPE(Vector, emitter->float_types[1], width);
    emitter->bool_types[1] = module_type(&emitter->module, SpvOpTypeBool, NULL, 0);
    emitter->bool_types[4] = TYPE(Vector, emitter->bool_types[1], 4);
}

bool spirv_emit(const struct ir *ir, struct program *program)
{
    struct emitter *emitter = calloc(1, sizeof(*emitter) + ir->count * sizeof(emitter->values[0]));
    bool pixel = ir->stage == SHADER_PIXEL;

    if (!emitter)
        return false;
    emitter->ir = ir;
    emitter->program = program;
    module_require(&emitter->module, SpvCapabilityShader);
    if (pixel)
        module_write(&emitter->module, SECTION_MODES, SpvOpExecutionMode,
                     WORDS(ID_MAIN, SpvExecutionModeOriginUpperLeft));
    declare_types(emitter);
    begin_function(emitter, ID_MAIN);
    for (uint32_t i = 0; i < ir->count; i++) {
        const struct ir_node *node = &ir->nodes[i];

        if (node->flags & IR_LIVE)
            emitter->values[i].id = node->op >= IR_STORE ? emit_effect(emitter, node) : emit_value(emitter, node);
    }
    program->spirv = module_finish(&emitter->module, pixel ? SpvExecutionModelFragment : SpvExecutionModelVertex,
                                   &program->spirv_size);
    free(emitter);
    return program->spirv;
}
