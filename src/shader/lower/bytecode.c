/* Walks a shader's instructions: flow control, and what happens before the first and after the last. */
#include "shader/lower/notation.h"
#include "shader/lower/translation.h"

enum {
    MAX_LOOP_ROUNDS = 255,
};

_Static_assert((int)BYTECODE_MAX_NESTING < (int)IR_MAX_NESTING, "callnz adds a level");
_Static_assert((int)BYTECODE_MAX_LABELS <= (int)IR_MAX_FUNCTIONS, "each label is a function");

/* ---- The ends of the main function ---- */

/* The components that a shader before vs_3_0 leaves unwritten. */
static void start_vertex_shader(struct translation *translation)
{
    struct ir *ir = translation->ir;

    register_set(translation, D3DSPR_ATTROUT, 0, ONE);
    for (uint32_t i = 0; i < translation->shader->profile->registers[D3DSPR_TEXCRDOUT]; i++)
        register_set(translation, D3DSPR_TEXCRDOUT, i, VECTOR(0, 0, 0, 1));
}

static const struct declaration *find_output(const struct translation *translation, uint8_t semantic)
{
    const struct signature *outputs = &translation->shader->outputs;

    for (uint32_t i = 0; i < outputs->count; i++) {
        if (outputs->entries[i].semantic == semantic)
            return &outputs->entries[i];
    }
    return NULL;
}

static ir_value output_or_default(struct translation *translation, uint8_t semantic)
{
    const struct declaration *output = find_output(translation, semantic);
    struct ir *ir = translation->ir;
    ir_value value;

    if (!output)
        return lower_default_varying(ir, semantic);
    value = register_get(translation, output->file, output->index);
    return output->file == D3DSPR_ATTROUT ? SATURATE(value) : value;
}

static ir_value scalar_output(struct translation *translation, D3DDECLUSAGE usage, ir_value otherwise)
{
    const struct declaration *output = find_output(translation, SEMANTIC(usage, 0));
    struct ir *ir = translation->ir;

    if (!output || !output->mask)
        return otherwise;
    return PICK(register_get(translation, output->file, output->index), __builtin_ctz(output->mask));
}

static void finish_vertex_shader(struct translation *translation)
{
    const struct vertex_key *key = &translation->key->vertex;
    uint32_t locations = translation->shader->varyings.mask | key->varyings.mask;
    struct ir *ir = translation->ir;
    struct vertex_results results = {0};
    ir_value specular = output_or_default(translation, SEMANTIC(D3DDECLUSAGE_COLOR, 1));

    FOR_EACH_BIT (location, locations) {
        uint8_t semantic = linkage_semantic_at(&key->varyings, location);

        if (semantic != SEMANTIC_FIXED_FOG)
            lower_write_varying(ir, location, semantic, output_or_default(translation, linkage_source_of(semantic)));
    }
    results.position = results.clipped_position = output_or_default(translation, SEMANTIC(D3DDECLUSAGE_POSITION, 0));
    results.fog_factor = scalar_output(translation, D3DDECLUSAGE_FOG, PICK(specular, W));
    results.point_size = scalar_output(translation, D3DDECLUSAGE_PSIZE, PICK(UNIFORM(POINT_SIZE, 0, 0), X));
    lower_finish_vertex(ir, key, locations & ~key->varyings.rare_mask, &results);
}

static void finish_pixel_shader(struct translation *translation)
{
    struct ir *ir = translation->ir;
    bool writes_color = translates(translation, PS_1) || find_output(translation, SEMANTIC(D3DDECLUSAGE_COLOR, 0));
    ir_value color = register_get(translation, translates(translation, PS_1) ? D3DSPR_TEMP : D3DSPR_COLOROUT, 0);

    for (uint32_t i = 1; i < MAX_RENDER_TARGETS; i++) {
        if (find_output(translation, SEMANTIC(D3DDECLUSAGE_COLOR, i)))
            OUTPUT(i, register_get(translation, D3DSPR_COLOROUT, i));
    }
    if (translation->writes_depth || find_output(translation, SEMANTIC(D3DDECLUSAGE_DEPTH, 0)))
        OUTPUT(IR_OUTPUT_DEPTH, SATURATE(scalar_output(translation, D3DDECLUSAGE_DEPTH, translation->depth)));
    if (!writes_color)
        return;
    lower_alpha_test(ir, color);
    OUTPUT(0, translates(translation, PS_3) ? color : lower_pixel_fog(ir, color));
}

static void end_function(struct translation *translation)
{
    if (!translation->main_has_ended && translates(translation, VS_ALL))
        finish_vertex_shader(translation);
    else if (!translation->main_has_ended)
        finish_pixel_shader(translation);
    translation->main_has_ended = true;
    ir_op(translation->ir, IR_RETURN, ZERO);
}

/* ---- Flow control ---- */

/* `control` holds the count, and for `loop` the counter's start and step. */
static void start_loop(struct translation *translation, ir_value control, bool has_counter)
{
    struct ir *ir = translation->ir;
    ir_value round;

    if (has_counter)
        translation->outer_counters[translation->loop_depth++] = register_get(translation, D3DSPR_LOOP, 0);
    round = ir_op(ir, IR_LOOP, MINIMUM(PICK(control, X), NUMBER(MAX_LOOP_ROUNDS)));
    if (has_counter)
        register_set(translation, D3DSPR_LOOP, 0, MAD(round, PICK(control, Z), PICK(control, Y)));
}

static ir_value condition_of(struct ir *ir, const struct instruction *instruction, const ir_value *sources)
{
    ir_value first;

    if (!instruction->source_count)
        return EQUAL(ZERO, ZERO);
    if (!instruction->info->compares)
        return NOT_EQUAL(PICK(sources[instruction->source_count - 1], X), ZERO);
    first = PICK(sources[0], X);
    return lower_comparison(ir, instruction->control, first, PICK(sources[1], X));
}

/* The instructions without a destination. */
static void lower_flow(struct translation *translation, const struct instruction *instruction, const ir_value *sources)
{
    uint32_t label = instruction->sources[0].index;
    struct ir *ir = translation->ir;

    gradients_before_flow(translation, instruction);
    switch (instruction->opcode) {
    case D3DSIO_IF:
    case D3DSIO_IFC:
        ir_op(ir, IR_IF, condition_of(ir, instruction, sources));
        break;
    case D3DSIO_ELSE:
        ir_op(ir, IR_ELSE, ZERO);
        break;
    case D3DSIO_ENDIF:
        ir_op(ir, IR_END_IF, ZERO);
        break;
    case D3DSIO_REP:
    case D3DSIO_LOOP:
        start_loop(translation, sources[instruction->source_count - 1], instruction->opcode == D3DSIO_LOOP);
        break;
    case D3DSIO_ENDREP:
    case D3DSIO_ENDLOOP:
        ir_op(ir, IR_END_LOOP, ZERO);
        if (instruction->opcode == D3DSIO_ENDLOOP)
            register_set(translation, D3DSPR_LOOP, 0, translation->outer_counters[--translation->loop_depth]);
        break;
    case D3DSIO_BREAK:
    case D3DSIO_BREAKC:
    case D3DSIO_BREAKP:
        ir_op(ir, IR_BREAK, condition_of(ir, instruction, sources));
        break;
    case D3DSIO_CALL:
        ir_node(ir, IR_CALL, 0, label, ZERO);
        break;
    case D3DSIO_CALLNZ:
        ir_op(ir, IR_IF, condition_of(ir, instruction, sources));
        ir_node(ir, IR_CALL, 0, label, ZERO);
        ir_op(ir, IR_END_IF, ZERO);
        break;
    case D3DSIO_LABEL:
        ir_node(ir, IR_FUNCTION, 0, label, ZERO);
        break;
    case D3DSIO_RET:
        end_function(translation);
        break;
    default: /* nop and phase */
        break;
    }
    gradients_after_flow(translation);
}

/* ---- The walk ---- */

static void read_sources(struct translation *translation, const struct instruction *instruction, ir_value *sources)
{
    for (uint32_t i = 0; i < BYTECODE_MAX_SOURCES; i++)
        sources[i] = i < instruction->source_count ? register_read(translation, &instruction->sources[i]) : ZERO;
}

static void lower_instruction(struct translation *translation, const struct instruction *instruction,
                              const ir_value *sources)
{
    if (!instruction->has_destination)
        lower_flow(translation, instruction, sources);
    else if (instruction->opcode == D3DSIO_TEXKILL)
        lower_texkill(translation, instruction);
    else if (is_texture_instruction(instruction->opcode))
        register_write(translation, instruction, lower_texture_instruction(translation, instruction, sources));
    else if (instruction->info->operands[0] == 'd')
        register_write(translation, instruction, lower_arithmetic(translation, instruction, sources));
}

void lower_bytecode(struct ir *ir, const struct shader *shader, const union stage_key *key)
{
    struct translation translation = {.ir = ir, .shader = shader, .key = key};
    ir_value sources[BYTECODE_MAX_SOURCES], paired_sources[BYTECODE_MAX_SOURCES];
    struct instruction instruction, next;
    struct shader_error error;
    struct reader reader;
    bool more;

    if (translates(&translation, VS_ALL & ~VS_3))
        start_vertex_shader(&translation);
    more = reader_open(&reader, shader->tokens, shader->size, true, &error) && reader_next(&reader, &next);
    while (more) {
        instruction = next;
        more = reader_next(&reader, &next);
        read_sources(&translation, &instruction, sources);
        if (more && next.coissue) {
            /* Both of a pair read before either writes. */
            read_sources(&translation, &next, paired_sources);
            lower_instruction(&translation, &instruction, sources);
            lower_instruction(&translation, &next, paired_sources);
            more = reader_next(&reader, &next);
        } else {
            lower_instruction(&translation, &instruction, sources);
        }
    }
    if (!translation.main_has_ended)
        end_function(&translation);
}
