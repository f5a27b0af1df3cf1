/* The texture instructions of bytecode. In ps_1_x, the number of the destination is also the texture stage. */
#include "shader/lower/notation.h"
#include "shader/lower/translation.h"

bool is_texture_instruction(uint32_t opcode)
{
    return (opcode >= D3DSIO_TEXCOORD && opcode <= D3DSIO_TEXM3x3VSPEC) ||
           (opcode >= D3DSIO_TEXREG2RGB && opcode <= D3DSIO_TEXDEPTH) || opcode == D3DSIO_TEXLDD ||
           opcode == D3DSIO_TEXLDL;
}

/* ---- Shader models 2 and 3 ---- */

/* What `gradient` of the coordinates `given` becomes, once a texld has projected them or added its bias. */
static ir_value adjust_gradient(struct ir *ir, uint32_t control, ir_value given, ir_value gradient)
{
    if (control == TEXLD_BIAS)
        return MUL(gradient, EXP2(PICK(given, W)));
    if (control != TEXLD_PROJECT)
        return gradient;

    const ir_value change_of_w = PICK(gradient, W);
    const ir_value numerator = SUB(gradient, MUL(lower_project(ir, given), change_of_w));

    return DIV(numerator, PICK(given, W));
}

static ir_value load_texture(struct translation *translation, const struct instruction *instruction,
                             const ir_value *sources)
{
    const struct operand *sampler = &instruction->sources[1];
    struct sample sample = {.sampler = sampler->index, .op = IR_SAMPLE, .coordinates = sources[0]};
    struct ir *ir = translation->ir;
    struct gradients gradients;

    if (translates(translation, VS_ALL)) {
        sample.sampler += MAX_PIXEL_SAMPLERS;
        sample.key = translation->key->vertex.samplers[sampler->index];
    } else {
        sample.key = translation->key->pixel.samplers[sampler->index];
    }
    if (instruction->opcode == D3DSIO_TEXLDD) {
        sample.op = IR_SAMPLE_GRADIENT;
        sample.level[0] = sources[2];
        sample.level[1] = sources[3];
    } else if (instruction->opcode == D3DSIO_TEXLDL || instruction->control == TEXLD_BIAS) {
        sample.op = instruction->opcode == D3DSIO_TEXLDL ? IR_SAMPLE_LOD : IR_SAMPLE_BIAS;
        sample.level[0] = PICK(sources[0], W);
    } else if (instruction->control == TEXLD_PROJECT) {
        sample.coordinates = lower_project(ir, sources[0]);
    }
    if (instruction->opcode == D3DSIO_TEX && gradients_of_input(translation, &instruction->sources[0], &gradients)) {
        sample.op = IR_SAMPLE_GRADIENT;
        sample.level[0] = adjust_gradient(ir, instruction->control, sources[0], gradients.across);
        sample.level[1] = adjust_gradient(ir, instruction->control, sources[0], gradients.down);
    }
    return ir_node(ir, IR_SWIZZLE, sampler->swizzle, 0, lower_sample(ir, &sample));
}

/* ---- ps_1_x ---- */

static ir_value sample_stage(struct translation *translation, uint32_t stage, ir_value coordinates)
{
    return lower_sample(translation->ir,
                        &(struct sample){stage, translation->key->pixel.samplers[stage], IR_SAMPLE, coordinates});
}

static ir_value coordinates_of(struct translation *translation, uint32_t stage)
{
    return register_read_input(translation, D3DSPR_TEXTURE, stage);
}

static ir_value projected_coordinates_of(struct translation *translation, uint32_t stage)
{
    ir_value coordinates = coordinates_of(translation, stage);

    return translation->key->pixel.samplers[stage].projected ? lower_project(translation->ir, coordinates)
                                                             : coordinates;
}

static ir_value sample_bumped(struct translation *translation, uint32_t stage, ir_value bump)
{
    return sample_stage(translation, stage,
                        lower_bump(translation->ir, stage, projected_coordinates_of(translation, stage), bump));
}

/* The product of a matrix whose last row is the coordinates of `stage`. The pad instructions before have left the
 * other components in their own registers. The rest is (0, 0, 0, 1). */
static ir_value matrix_product(struct translation *translation, uint32_t stage, uint32_t rows, ir_value vector)
{
    struct ir *ir = translation->ir;
    ir_value product = VECTOR(0, 0, 0, 1);

    for (uint32_t row = 0; row + 1 < rows; row++)
        product = MERGE(product, 1u << row, register_get(translation, D3DSPR_TEXTURE, stage + 1 - rows + row));
    return MERGE(product, 1u << (rows - 1), DOT3(coordinates_of(translation, stage), vector));
}

static ir_value sample_reflection(struct translation *translation, uint32_t stage, ir_value vector, ir_value eye)
{
    struct ir *ir = translation->ir;
    ir_value normal = matrix_product(translation, stage, 3, vector);
    ir_value scale = DIV(MUL(DOT3(normal, eye), NUMBER(2)), DOT3(normal, normal));

    return sample_stage(translation, stage, SUB(MUL(normal, scale), eye));
}

static ir_value eye_from_coordinates(struct translation *translation, uint32_t stage)
{
    struct ir *ir = translation->ir;
    ir_value eye = ZERO;

    for (uint32_t row = 0; row < 3; row++)
        eye = MERGE(eye, 1u << row, PICK(coordinates_of(translation, stage - 2 + row), W));
    return eye;
}

/* Depth is x / y. Returns `fraction`. */
static ir_value replace_depth(struct translation *translation, ir_value fraction)
{
    struct ir *ir = translation->ir;

    translation->writes_depth = true;
    translation->depth = PICK(lower_ps1_divide(ir, fraction, Y), X);
    return fraction;
}

static ir_value address_ps_1_1(struct translation *translation, uint32_t opcode, uint32_t stage,
                               const ir_value *sources)
{
    struct ir *ir = translation->ir;
    ir_value source = sources[0];

    switch (opcode) {
    case D3DSIO_TEX:
        return sample_stage(translation, stage, projected_coordinates_of(translation, stage));
    case D3DSIO_TEXCOORD:
        return MERGE(SATURATE(coordinates_of(translation, stage)), MASK_W, ONE);
    case D3DSIO_TEXBEM:
        return sample_bumped(translation, stage, source);
    case D3DSIO_TEXBEML:
        return MUL(sample_bumped(translation, stage, source), lower_bump_luminance(ir, stage, source));
    case D3DSIO_TEXREG2AR:
        return sample_stage(translation, stage, SWIZZLE(source, W, X, X, X));
    case D3DSIO_TEXREG2GB:
        return sample_stage(translation, stage, SWIZZLE(source, Y, Z, Z, Z));
    case D3DSIO_TEXREG2RGB:
        return sample_stage(translation, stage, source);
    case D3DSIO_TEXDP3TEX:
        return sample_stage(translation, stage, matrix_product(translation, stage, 1, source));
    case D3DSIO_TEXM3x2TEX:
        return sample_stage(translation, stage, matrix_product(translation, stage, 2, source));
    case D3DSIO_TEXM3x2DEPTH:
        return replace_depth(translation, matrix_product(translation, stage, 2, source));
    case D3DSIO_TEXM3x3:
        return matrix_product(translation, stage, 3, source);
    case D3DSIO_TEXM3x3TEX:
        return sample_stage(translation, stage, matrix_product(translation, stage, 3, source));
    case D3DSIO_TEXM3x3SPEC:
        return sample_reflection(translation, stage, source, sources[1]);
    case D3DSIO_TEXM3x3VSPEC:
        return sample_reflection(translation, stage, source, eye_from_coordinates(translation, stage));
    default: /* texdp3, and the two pad instructions */
        return DOT3(coordinates_of(translation, stage), source);
    }
}

/* ---- Every version ---- */

ir_value lower_texture_instruction(struct translation *translation, const struct instruction *instruction,
                                   const ir_value *sources)
{
    const struct operand *destination = &instruction->destination;

    if (translates(translation, PS_1_1_TO_3))
        return address_ps_1_1(translation, instruction->opcode, destination->index, sources);
    if (!translates(translation, PS_1_4))
        return load_texture(translation, instruction, sources);
    if (instruction->opcode == D3DSIO_TEXDEPTH)
        return replace_depth(translation, register_get(translation, destination->file, destination->index));
    return instruction->opcode == D3DSIO_TEX ? sample_stage(translation, destination->index, sources[0]) : sources[0];
}

void lower_texkill(struct translation *translation, const struct instruction *instruction)
{
    const struct operand *operand = &instruction->destination;
    struct ir *ir = translation->ir;
    ir_value value = operand->file == D3DSPR_TEMP ? register_get(translation, operand->file, operand->index)
                                                  : register_read_input(translation, operand->file, operand->index);

    if (instruction->predicated)
        value = SELECT(NOT_EQUAL(register_read(translation, &instruction->predicate), ZERO), value, ZERO);
    ir_op(ir, IR_KILL, LESS(MERGE(ZERO, translates(translation, PS_1) ? MASK_XYZ : operand->mask, value), ZERO));
}
