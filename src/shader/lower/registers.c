/* Reads and writes the registers of bytecode. Those that can be written are variables of the IR. */
#include "shader/lower/notation.h"
#include "shader/lower/translation.h"

#include <math.h>

/* Files that no one version has together share their variables. */
static const uint8_t first_variables[REGISTER_FILE_COUNT] = {
    [D3DSPR_TEMP] = 0,     [D3DSPR_OUTPUT] = 32,    [D3DSPR_COLOROUT] = 32, [D3DSPR_DEPTHOUT] = 36,
    [D3DSPR_RASTOUT] = 40, [D3DSPR_ATTROUT] = 43,   [D3DSPR_ADDR] = 48, /* Also t0 to t3 of ps_1_1 to ps_1_3. */
    [D3DSPR_LOOP] = 52,    [D3DSPR_PREDICATE] = 53,
};

ir_value register_get(struct translation *translation, uint32_t file, uint32_t index)
{
    return ir_get(translation->ir, first_variables[file] + index);
}

void register_set(struct translation *translation, uint32_t file, uint32_t index, ir_value value)
{
    ir_set(translation->ir, first_variables[file] + index, value);
}

/* The number of the register that a relative operand names. */
static ir_value address_of(struct translation *translation, const struct operand *operand)
{
    struct ir *ir = translation->ir;
    ir_value offset = PICK(register_get(translation, operand->address_file, 0), operand->address_component);

    return operand->index ? ADD(offset, NUMBER(operand->index)) : offset;
}

/* ---- Inputs ---- */

static ir_value read_declaration(struct translation *translation, const struct declaration *declaration)
{
    struct ir *ir = translation->ir;
    ir_value value;

    if (translates(translation, PS_ALL)) {
        uint32_t location = linkage_find(&translation->shader->varyings, declaration->semantic);

        return lower_varying(ir, &translation->key->pixel, location, declaration->semantic, declaration->centroid);
    }
    value = lower_attribute(ir, declaration->semantic);
    return translation->key->vertex.inputs_without_w >> declaration->index & 1 ? MERGE(value, MASK_W, ONE) : value;
}

ir_value register_read_input(struct translation *translation, uint32_t file, uint32_t index)
{
    const struct signature *inputs = &translation->shader->inputs;
    struct ir *ir = translation->ir;
    ir_value value = ZERO;
    bool first = true;

    for (const struct declaration *entry = inputs->entries; entry < inputs->entries + inputs->count; entry++) {
        if (entry->file == file && entry->index == index) {
            value = MERGE(value, first ? MASK_ALL : entry->mask, read_declaration(translation, entry));
            first = false;
        }
    }
    return value;
}

static ir_value read_input_at(struct translation *translation, ir_value address)
{
    struct ir *ir = translation->ir;
    ir_value value = ZERO;

    for (uint32_t i = 0; i < translation->shader->profile->registers[D3DSPR_INPUT]; i++) {
        if (signature_find(&translation->shader->inputs, D3DSPR_INPUT, i))
            value = SELECT(EQUAL(address, NUMBER((float)i)), register_read_input(translation, D3DSPR_INPUT, i), value);
    }
    return value;
}

/* ---- Constants ---- */

static ir_value read_float(struct translation *translation, uint32_t index)
{
    const uint32_t *definition = shader_definition(translation->shader, CONSTANT_FLOAT, index);
    struct ir *ir = translation->ir;
    float literal[4];

    if (!definition && translates(translation, VS_ALL))
        return UNIFORM(VERTEX_FLOAT, index, 0);
    if (!definition)
        return translates(translation, PS_1) ? UNIFORM(PIXEL_FLOAT_CLAMPED, index, 0) : UNIFORM(PIXEL_FLOAT, index, 0);
    memcpy(literal, definition, sizeof(literal));
    for (size_t i = 0; i < 4 && translates(translation, PS_1); i++)
        literal[i] = ps_1_constant(literal[i]);
    return VECTOR(literal[X], literal[Y], literal[Z], literal[W]);
}

/* Constants out of range read 0, which the block holds in a margin at either end. Registers that are neighbours, as the
 * rows of a bone's matrix are, share one clamped address. */
static ir_value read_float_at(struct translation *translation, const struct operand *source)
{
    uint32_t count = translation->key->vertex.software ? MAX_SOFTWARE_FLOAT_CONSTANTS : MAX_VERTEX_FLOAT_CONSTANTS;
    uint32_t row = source->index % UNIFORM_MARGIN_ROWS;
    struct operand first_neighbour = *source;
    struct ir *ir = translation->ir;

    first_neighbour.index += UNIFORM_MARGIN_ROWS - row;
    ir_value address = address_of(translation, &first_neighbour);
    address = MINIMUM(MAXIMUM(address, ZERO), NUMBER((float)(UNIFORM_MARGIN_ROWS + count)));
    return uniform_read_at(ir, UNIFORM_VERTEX_FLOAT, count, address, row);
}

static ir_value read_int(struct translation *translation, uint32_t index)
{
    const int32_t *definition = (const int32_t *)shader_definition(translation->shader, CONSTANT_INT, index);
    struct ir *ir = translation->ir;

    if (definition)
        return VECTOR((float)definition[X], (float)definition[Y], (float)definition[Z], 0);
    return translates(translation, VS_ALL) ? UNIFORM(VERTEX_INT, index, 0) : UNIFORM(PIXEL_INT, index, 0);
}

static ir_value read_bool(struct translation *translation, uint32_t index)
{
    const uint32_t *definition = shader_definition(translation->shader, CONSTANT_BOOL, index);
    struct ir *ir = translation->ir;

    if (definition)
        return *definition ? ONE : ZERO;
    return PICK(translates(translation, VS_ALL) ? UNIFORM(VERTEX_BOOL, index, 0) : UNIFORM(PIXEL_BOOL, index, 0), X);
}

/* ---- Sources ---- */

static ir_value read_plain(struct translation *translation, const struct operand *source)
{
    struct ir *ir = translation->ir;

    switch (source->file) {
    case D3DSPR_INPUT:
        if (source->address_file)
            return read_input_at(translation, address_of(translation, source));
        return register_read_input(translation, source->file, source->index);
    case D3DSPR_TEXTURE:
        if (translates(translation, PS_1_1_TO_3))
            return register_get(translation, source->file, source->index);
        return register_read_input(translation, source->file, source->index);
    case D3DSPR_CONST:
        if (source->address_file)
            return read_float_at(translation, source);
        return read_float(translation, source->index);
    case D3DSPR_CONSTINT:
        return read_int(translation, source->index);
    case D3DSPR_CONSTBOOL:
        return read_bool(translation, source->index);
    case D3DSPR_MISCTYPE:
        if (source->index == D3DSMO_FACE)
            return SELECT(BUILTIN(FRONT_FACING), ONE, NUMBER(-1));
        return MERGE(ZERO, MASK_XY, FLOOR(BUILTIN(FRAGMENT_POSITION)));
    case D3DSPR_SAMPLER:
    case D3DSPR_LABEL:
        return ZERO;
    default:
        return register_get(translation, source->file, source->index);
    }
}

ir_value lower_ps1_divide(struct ir *ir, ir_value value, uint32_t component)
{
    ir_value divisor = PICK(value, component);

    return SELECT(EQUAL(divisor, ZERO), ONE, DIV(value, divisor));
}

static ir_value modify(struct ir *ir, ir_value value, uint32_t modifier)
{
    switch (modifier) {
    case D3DSPSM_NEG:
        return NEGATE(value);
    case D3DSPSM_BIAS:
        return SUB(value, NUMBER(0.5f));
    case D3DSPSM_BIASNEG:
        return SUB(NUMBER(0.5f), value);
    case D3DSPSM_SIGN:
        return MAD(value, NUMBER(2), NUMBER(-1));
    case D3DSPSM_SIGNNEG:
        return MAD(value, NUMBER(-2), ONE);
    case D3DSPSM_COMP:
    case D3DSPSM_NOT:
        return SUB(ONE, value);
    case D3DSPSM_X2:
        return MUL(value, NUMBER(2));
    case D3DSPSM_X2NEG:
        return MUL(value, NUMBER(-2));
    case D3DSPSM_DZ:
        return lower_ps1_divide(ir, value, Z);
    case D3DSPSM_DW:
        return lower_ps1_divide(ir, value, W);
    case D3DSPSM_ABS:
        return ABS(value);
    case D3DSPSM_ABSNEG:
        return NEGATE(ABS(value));
    default:
        return value;
    }
}

ir_value register_read(struct translation *translation, const struct operand *source)
{
    struct ir *ir = translation->ir;

    return modify(ir, ir_node(ir, IR_SWIZZLE, source->swizzle, 0, read_plain(translation, source)), source->modifier);
}

/* ---- Destinations ---- */

/* What the register holds once the instruction has written to it. */
static ir_value overwrite(struct translation *translation, const struct instruction *instruction, uint32_t index,
                          ir_value value)
{
    const struct operand *destination = &instruction->destination;
    struct ir *ir = translation->ir;
    ir_value old;

    if (destination->mask == MASK_ALL && !instruction->predicated)
        return value;
    old = register_get(translation, destination->file, index);
    if (instruction->predicated)
        value = SELECT(NOT_EQUAL(register_read(translation, &instruction->predicate), ZERO), value, old);
    return MERGE(old, destination->mask, value);
}

void register_write(struct translation *translation, const struct instruction *instruction, ir_value value)
{
    const struct operand *destination = &instruction->destination;
    struct ir *ir = translation->ir;
    ir_value address;

    if (destination->shift)
        value = MUL(value, NUMBER(ldexpf(1, destination->shift)));
    if (destination->modifier & D3DSPDM_SATURATE)
        value = SATURATE(value);
    if (!destination->address_file) {
        register_set(translation, destination->file, destination->index,
                     overwrite(translation, instruction, destination->index, value));
        return;
    }
    address = address_of(translation, destination);
    for (uint32_t i = 0; i < translation->shader->profile->registers[D3DSPR_OUTPUT]; i++) {
        if (signature_find(&translation->shader->outputs, D3DSPR_OUTPUT, i))
            register_set(translation, D3DSPR_OUTPUT, i,
                         SELECT(EQUAL(address, NUMBER((float)i)), overwrite(translation, instruction, i, value),
                                register_get(translation, D3DSPR_OUTPUT, i)));
    }
}
