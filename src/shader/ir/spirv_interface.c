/* Declares a program's inputs, outputs and bindings, and records them in `struct program`. */
#include "shader/ir/emitter.h"
#include "shader/uniforms.h"

#define DECORATE(id, ...) module_write(&emitter->module, SECTION_DECORATIONS, SpvOpDecorate, WORDS(id, __VA_ARGS__))

uint32_t emit_int(struct emitter *emitter, uint32_t value)
{
    if (value)
        return DECLARE(Constant, emitter->int_type, value);
    if (!emitter->int_zero)
        emitter->int_zero = DECLARE(Constant, emitter->int_type, 0);
    return emitter->int_zero;
}

static uint32_t declare_array(struct emitter *emitter, uint32_t element_type, uint32_t length)
{
    uint32_t length_id = emit_int(emitter, length), array = module_new_id(&emitter->module);

    module_write(&emitter->module, SECTION_GLOBALS, SpvOpTypeArray, WORDS(array, element_type, length_id));
    return array;
}

static uint32_t declare_located(struct emitter *emitter, SpvStorageClass storage, uint32_t location)
{
    uint32_t variable = module_variable(&emitter->module, storage, emitter->float_types[4], 0);

    DECORATE(variable, SpvDecorationLocation, location);
    return variable;
}

static uint32_t declare_builtin(struct emitter *emitter, SpvStorageClass storage, uint32_t type, SpvBuiltIn builtin)
{
    uint32_t variable = module_variable(&emitter->module, storage, type, 0);

    DECORATE(variable, SpvDecorationBuiltIn, builtin);
    return variable;
}

static uint32_t declare_bound(struct emitter *emitter, SpvStorageClass storage, uint32_t type, enum program_set set,
                              uint32_t binding)
{
    uint32_t variable = module_variable(&emitter->module, storage, type, 0);

    DECORATE(variable, SpvDecorationDescriptorSet, set);
    DECORATE(variable, SpvDecorationBinding, binding);
    return variable;
}

/* ---- Inputs ---- */

uint32_t emit_attribute(struct emitter *emitter, uint8_t semantic)
{
    struct program *program = emitter->program;
    uint32_t location = 0;

    while (location < program->input_count &&
           SEMANTIC(program->inputs[location].usage, program->inputs[location].usage_index) != semantic)
        location++;
    if (location == PROGRAM_MAX_INPUTS)
        return DECLARE(ConstantNull, emitter->float_types[4]);
    if (location == program->input_count) {
        program->inputs[program->input_count++] =
            (struct program_input){SEMANTIC_USAGE(semantic), SEMANTIC_INDEX(semantic)};
        emitter->inputs[location] = declare_located(emitter, SpvStorageClassInput, location);
    }
    return COMPUTE(Load, emitter->float_types[4], emitter->inputs[location]);
}

uint32_t emit_varying(struct emitter *emitter, uint32_t location, enum ir_interpolation interpolation)
{
    static const SpvDecoration decorations[] = {
        [IR_CENTROID] = SpvDecorationCentroid, [IR_FLAT] = SpvDecorationFlat, [IR_PER_SAMPLE] = SpvDecorationSample};
    uint32_t *variable = &emitter->inputs[location];

    if (!*variable) {
        *variable = declare_located(emitter, SpvStorageClassInput, location);
        if (interpolation != IR_SMOOTH)
            DECORATE(*variable, decorations[interpolation]);
        if (interpolation == IR_PER_SAMPLE)
            module_require(&emitter->module, SpvCapabilitySampleRateShading);
    }
    return COMPUTE(Load, emitter->float_types[4], *variable);
}

uint32_t emit_builtin(struct emitter *emitter, enum ir_builtin builtin)
{
    const struct {
        SpvBuiltIn name;
        uint32_t type;
    } builtins[IR_BUILTIN_COUNT] = {
        [IR_FRAGMENT_POSITION] = {SpvBuiltInFragCoord, emitter->float_types[4]},
        [IR_POINT_COORDINATES] = {SpvBuiltInPointCoord, emitter->float_types[2]},
        [IR_FRONT_FACING] = {SpvBuiltInFrontFacing, emitter->bool_types[1]},
    };
    uint32_t type = builtins[builtin].type, value;

    if (!emitter->builtins[builtin])
        emitter->builtins[builtin] = declare_builtin(emitter, SpvStorageClassInput, type, builtins[builtin].name);
    value = COMPUTE(Load, type, emitter->builtins[builtin]);
    return builtin == IR_POINT_COORDINATES ? COMPUTE(CompositeConstruct, emitter->float_types[4], value, value) : value;
}

uint32_t emit_tuning(struct emitter *emitter, uint32_t word)
{
    if (!emitter->tuning[word]) {
        emitter->tuning[word] = DECLARE(SpecConstant, emitter->int_type, UINT32_MAX);
        DECORATE(emitter->tuning[word], SpvDecorationSpecId, word);
    }
    return COMPUTE(ConvertSToF, emitter->float_types[1], emitter->tuning[word]);
}

/* ---- Bindings ---- */

static SpvStorageClass storage_of_block(const struct emitter *emitter, enum program_block block)
{
    return emitter->program->block_sizes[block] > PROGRAM_MAX_UNIFORM_BYTES ? SpvStorageClassStorageBuffer
                                                                            : SpvStorageClassUniform;
}

static uint32_t declare_block(struct emitter *emitter, enum program_block block)
{
    struct module *module = &emitter->module;
    SpvStorageClass storage = storage_of_block(emitter, block);
    uint32_t rows =
        declare_array(emitter, emitter->float_types[4], emitter->program->block_sizes[block] / sizeof(float[4]));
    uint32_t type = module_new_id(module);

    module_write(module, SECTION_GLOBALS, SpvOpTypeStruct, WORDS(type, rows));
    DECORATE(rows, SpvDecorationArrayStride, sizeof(float[4]));
    DECORATE(type, SpvDecorationBlock);
    module_write(module, SECTION_DECORATIONS, SpvOpMemberDecorate, WORDS(type, 0, SpvDecorationOffset, 0));
    if (storage == SpvStorageClassUniform)
        return declare_bound(emitter, storage, type, program_set_of(block), block % PROGRAM_STAGE_BLOCKS);
    module_write(module, SECTION_DECORATIONS, SpvOpMemberDecorate, WORDS(type, 0, SpvDecorationNonWritable));
    return declare_bound(emitter, storage, type, SET_VERTEX_BLOCKS, PROGRAM_LARGE_CONSTANTS_BINDING);
}

uint32_t emit_uniform(struct emitter *emitter, const struct ir_node *node, uint32_t element)
{
    const struct uniform_info *info = &uniform_infos[node->detail];
    uint32_t row = emit_int(emitter, node->index), pointer;

    if (!emitter->blocks[info->block])
        emitter->blocks[info->block] = declare_block(emitter, info->block);
    if (node->op == IR_UNIFORM_AT) {
        uint32_t offset = COMPUTE(ConvertFToS, emitter->int_type, element);

        if (info->rows > 1)
            offset = COMPUTE(IMul, emitter->int_type, offset, emit_int(emitter, info->rows));
        row = COMPUTE(IAdd, emitter->int_type, row, offset);
    }
    pointer = COMPUTE(AccessChain, TYPE(Pointer, storage_of_block(emitter, info->block), emitter->float_types[4]),
                      emitter->blocks[info->block], emit_int(emitter, 0), row);
    return COMPUTE(Load, emitter->float_types[4], pointer);
}

uint32_t emit_sampler(struct emitter *emitter, uint32_t sampler, uint32_t *image_type)
{
    static const SpvDim dimensions[] = {
        [TEXTURE_NONE] = SpvDim2D,
        [TEXTURE_2D] = SpvDim2D,
        [TEXTURE_CUBE] = SpvDimCube,
        [TEXTURE_VOLUME] = SpvDim3D,
    };
    struct program_sampler kind = emitter->ir->samplers[sampler];
    bool vertex = sampler >= MAX_PIXEL_SAMPLERS;
    uint32_t type;

    /* Not an array, not multisampled, used with a sampler. */
    *image_type =
        TYPE(Image, emitter->float_types[1], dimensions[kind.type], kind.shadow, 0, 0, 1, SpvImageFormatUnknown);
    type = TYPE(SampledImage, *image_type);
    if (!emitter->samplers[sampler]) {
        emitter->samplers[sampler] =
            declare_bound(emitter, SpvStorageClassUniformConstant, type,
                          vertex ? SET_VERTEX_SAMPLERS : SET_PIXEL_SAMPLERS, sampler % MAX_PIXEL_SAMPLERS);
        emitter->program->sampler_mask |= 1u << sampler;
        emitter->program->samplers[sampler] = kind;
    }
    return COMPUTE(Load, type, emitter->samplers[sampler]);
}

/* ---- What is written ---- */

uint32_t emit_variable(struct emitter *emitter, uint32_t variable)
{
    uint32_t type = emitter->float_types[4];

    if (!emitter->variables[variable])
        emitter->variables[variable] =
            module_variable(&emitter->module, SpvStorageClassPrivate, type, DECLARE(ConstantNull, type));
    return emitter->variables[variable];
}

static uint32_t declare_output(struct emitter *emitter, uint32_t output)
{
    uint32_t scalar = emitter->float_types[1], variable;

    switch (output) {
    case IR_OUTPUT_POSITION:
        variable = declare_builtin(emitter, SpvStorageClassOutput, emitter->float_types[4], SpvBuiltInPosition);
        DECORATE(variable, SpvDecorationInvariant);
        return variable;
    case IR_OUTPUT_POINT_SIZE:
        return declare_builtin(emitter, SpvStorageClassOutput, scalar, SpvBuiltInPointSize);
    case IR_OUTPUT_DEPTH:
        module_write(&emitter->module, SECTION_MODES, SpvOpExecutionMode,
                     WORDS(ID_MAIN, SpvExecutionModeDepthReplacing));
        return declare_builtin(emitter, SpvStorageClassOutput, scalar, SpvBuiltInFragDepth);
    case IR_OUTPUT_CLIP_DISTANCE:
        module_require(&emitter->module, SpvCapabilityClipDistance);
        return declare_builtin(emitter, SpvStorageClassOutput,
                               declare_array(emitter, scalar, emitter->ir->clip_distance_count),
                               SpvBuiltInClipDistance);
    default:
        if (emitter->ir->stage == SHADER_PIXEL)
            emitter->program->color_mask |= 1u << output;
        return declare_located(emitter, SpvStorageClassOutput, output);
    }
}

uint32_t emit_output(struct emitter *emitter, uint32_t output)
{
    uint32_t declared = MIN(output, IR_OUTPUT_CLIP_DISTANCE);

    if (!emitter->outputs[declared])
        emitter->outputs[declared] = declare_output(emitter, declared);
    if (declared != IR_OUTPUT_CLIP_DISTANCE)
        return emitter->outputs[declared];
    return COMPUTE(AccessChain, TYPE(Pointer, SpvStorageClassOutput, emitter->float_types[1]),
                   emitter->outputs[declared], emit_int(emitter, output - declared));
}
