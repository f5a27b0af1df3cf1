/* The rules that span instructions: declarations, nesting and calls.
 *
 * Windows has more, which protect old hardware (slot counts, read ports, dependent reads). A shader that breaks
 * only those has a clear meaning, so it is accepted. */
#include "shader/bytecode/validate.h"

#include <stdlib.h>

enum {
    MAIN_ROUTINE = BYTECODE_MAX_LABELS,
};

/* Calls only go forward, so all of a subroutine's callers are known when its label is reached. */
struct routine {
    uint32_t copies; /* How often a driver that inlines every call repeats it. */
    uint8_t depth;
    bool called, defined;
};

struct validation {
    struct shader *shader;
    struct reader *reader;
    uint32_t instruction_count, inlined_count;
    uint32_t depth, loop_depth;
    uint32_t blocks[BYTECODE_MAX_NESTING]; /* The opcode that opened each. */
    struct routine *routine;               /* NULL between a ret and the next label. */
    struct routine routines[BYTECODE_MAX_LABELS + 1];
    uint32_t undefined_labels;
    uint32_t previous_opcode;
};

/* The ps_1_x instructions that work at the stage of their destination's number. */
static const struct stage_opcode {
    uint8_t texture;      /* enum texture_type: the likeliest, if it samples. */
    uint8_t earlier_rows; /* How many stages before it hold rows of its matrix. */
    bool reads_coordinates;
} stage_opcodes[] = {
    [D3DSIO_TEXCOORD] = {TEXTURE_NONE, 0, true},
    [D3DSIO_TEXKILL] = {TEXTURE_NONE, 0, true},
    [D3DSIO_TEX] = {TEXTURE_2D, 0, true},
    [D3DSIO_TEXBEM] = {TEXTURE_2D, 0, true},
    [D3DSIO_TEXBEML] = {TEXTURE_2D, 0, true},
    [D3DSIO_TEXREG2AR] = {TEXTURE_2D, 0, false},
    [D3DSIO_TEXREG2GB] = {TEXTURE_2D, 0, false},
    [D3DSIO_TEXREG2RGB] = {TEXTURE_VOLUME, 0, false},
    [D3DSIO_TEXDP3] = {TEXTURE_NONE, 0, true},
    [D3DSIO_TEXDP3TEX] = {TEXTURE_2D, 0, true},
    [D3DSIO_TEXM3x2PAD] = {TEXTURE_NONE, 0, true},
    [D3DSIO_TEXM3x2TEX] = {TEXTURE_2D, 1, true},
    [D3DSIO_TEXM3x2DEPTH] = {TEXTURE_NONE, 1, true},
    [D3DSIO_TEXM3x3PAD] = {TEXTURE_NONE, 0, true},
    [D3DSIO_TEXM3x3] = {TEXTURE_NONE, 2, true},
    [D3DSIO_TEXM3x3TEX] = {TEXTURE_CUBE, 2, true},
    [D3DSIO_TEXM3x3SPEC] = {TEXTURE_CUBE, 2, true},
    [D3DSIO_TEXM3x3VSPEC] = {TEXTURE_CUBE, 2, true},
};

static bool is_version(const struct validation *validation, uint32_t versions)
{
    return validation->reader->profile->version & versions;
}

const struct declaration *signature_find(const struct signature *signature, uint32_t file, uint32_t index)
{
    for (uint32_t i = 0; i < signature->count; i++) {
        if (signature->entries[i].file == file && signature->entries[i].index == index)
            return &signature->entries[i];
    }
    return NULL;
}

const uint32_t *shader_definition(const struct shader *shader, enum constant_file file, uint32_t index)
{
    const struct definitions *definitions = &shader->definitions[file];

    if (index >= definitions->count || !definitions->positions[index])
        return NULL;
    return shader->tokens + definitions->positions[index];
}

/* ---- Declarations ---- */

/* What a register means in the versions that fix it. */
static uint8_t implied_semantic(uint32_t file, uint32_t index)
{
    static const uint8_t raster_usages[] = {
        [D3DSRO_POSITION] = D3DDECLUSAGE_POSITION,
        [D3DSRO_FOG] = D3DDECLUSAGE_FOG,
        [D3DSRO_POINT_SIZE] = D3DDECLUSAGE_PSIZE,
    };

    switch (file) {
    case D3DSPR_RASTOUT:
        return SEMANTIC(raster_usages[index], 0);
    case D3DSPR_DEPTHOUT:
        return SEMANTIC(D3DDECLUSAGE_DEPTH, 0);
    case D3DSPR_TEXTURE:
    case D3DSPR_TEXCRDOUT:
        return SEMANTIC(D3DDECLUSAGE_TEXCOORD, index);
    default:
        return SEMANTIC(D3DDECLUSAGE_COLOR, index);
    }
}

/* No version has enough such registers to fill a signature. */
static void imply_declaration(struct signature *signature, uint32_t file, uint32_t index)
{
    if (!signature_find(signature, file, index))
        signature->entries[signature->count++] = (struct declaration){file, index, 0xf, implied_semantic(file, index)};
}

static bool declare_sampler(struct validation *validation, uint32_t index, uint32_t usage_token)
{
    uint8_t type;

    switch (usage_token & D3DSP_TEXTURETYPE_MASK) {
    case D3DSTT_UNKNOWN:
    case D3DSTT_2D:
        type = TEXTURE_2D;
        break;
    case D3DSTT_CUBE:
        type = TEXTURE_CUBE;
        break;
    case D3DSTT_VOLUME:
        type = TEXTURE_VOLUME;
        break;
    default:
        return reader_fail(validation->reader, "s%u is declared with an unknown texture type", index);
    }
    if (validation->shader->sampler_types[index])
        return reader_fail(validation->reader, "s%u is declared twice", index);
    validation->shader->sampler_types[index] = type;
    return true;
}

static bool declare(struct validation *validation, const struct instruction *instruction)
{
    const struct operand *operand = &instruction->destination;
    struct shader *shader = validation->shader;
    struct signature *signature = operand->file == D3DSPR_OUTPUT ? &shader->outputs : &shader->inputs;
    uint32_t usage = instruction->usage & D3DSP_DCL_USAGE_MASK;
    uint8_t semantic = SEMANTIC(usage, instruction->usage >> D3DSP_DCL_USAGEINDEX_SHIFT & 0xf);

    if (operand->file == D3DSPR_SAMPLER)
        return declare_sampler(validation, operand->index, instruction->usage);
    if (operand->file == D3DSPR_MISCTYPE)
        return true;
    if (is_version(validation, PS_2_0 | PS_2_X))
        semantic = implied_semantic(operand->file, operand->index);
    else if (usage > D3DDECLUSAGE_SAMPLE)
        return reader_fail(validation->reader, "dcl has the unknown usage %u", usage);
    else if (is_version(validation, PS_3) && semantic == SEMANTIC(D3DDECLUSAGE_POSITION, 0))
        return reader_fail(validation->reader, "a pixel shader cannot read position 0: it has vPos");

    for (uint32_t i = 0; i < signature->count; i++) {
        const struct declaration *other = &signature->entries[i];

        if (other->file == operand->file && other->index == operand->index && (other->mask & operand->mask))
            return reader_fail(validation->reader, "%s%u is declared twice",
                               register_prefix(shader->profile, operand->file), operand->index);
    }
    if (signature->count == ARRAY_COUNT(signature->entries))
        return reader_fail(validation->reader, "more than %d inputs or outputs are declared", LOCATION_COUNT);
    if (is_version(validation, VS_ALL) && signature == &shader->inputs &&
        signature_find(signature, operand->file, operand->index))
        return reader_fail(validation->reader, "v%u is declared twice", operand->index);
    signature->entries[signature->count++] = (struct declaration){
        operand->file, operand->index, operand->mask, semantic, operand->modifier & D3DSPDM_MSAMPCENTROID,
    };
    return true;
}

static bool define(struct validation *validation, enum constant_file file, const struct instruction *instruction)
{
    struct definitions *definitions = &validation->shader->definitions[file];
    uint32_t index = instruction->destination.index;

    if (index >= definitions->count) {
        uint32_t count = MAX(index + 1, 2 * definitions->count);
        uint32_t *positions = realloc(definitions->positions, count * sizeof(*positions));

        if (!positions) {
            validation->reader->error->out_of_memory = true;
            return reader_fail(validation->reader, "out of memory");
        }
        memset(positions + definitions->count, 0, (count - definitions->count) * sizeof(*positions));
        *definitions = (struct definitions){count, positions};
    }
    definitions->positions[index] = instruction->literal;
    if (file == CONSTANT_FLOAT &&
        !floats_are_ordinary(validation->reader->bytes + instruction->literal * sizeof(uint32_t), 4))
        validation->shader->defines_unusual_constant = true;
    return true;
}

/* ---- Uses ---- */

static bool require_declared(struct validation *validation, bool declared, const struct operand *operand)
{
    return declared || reader_fail(validation->reader, "%s%u is used, but not declared",
                                   register_prefix(validation->shader->profile, operand->file), operand->index);
}

static bool use_register(struct validation *validation, const struct operand *operand)
{
    struct shader *shader = validation->shader;

    switch (operand->file) {
    case D3DSPR_CONST:
        shader->indexes_constants |= operand->address_file != 0;
        return true;
    case D3DSPR_SAMPLER:
        shader->sampler_mask |= 1u << operand->index;
        return require_declared(validation, shader->sampler_types[operand->index], operand);
    case D3DSPR_TEXTURE:
    case D3DSPR_INPUT:
        if (operand->file == D3DSPR_TEXTURE && is_version(validation, VS_ALL | PS_1_1_TO_3))
            return true; /* There it is a0, or holds a result. */
        if (is_version(validation, PS_1))
            imply_declaration(&shader->inputs, operand->file, operand->index);
        return operand->address_file || is_version(validation, VS_1) ||
               require_declared(validation, signature_find(&shader->inputs, operand->file, operand->index), operand);
    case D3DSPR_OUTPUT:
    case D3DSPR_RASTOUT:
    case D3DSPR_ATTROUT:
    case D3DSPR_COLOROUT:
    case D3DSPR_DEPTHOUT:
        if (!is_version(validation, VS_3))
            imply_declaration(&shader->outputs, operand->file, operand->index);
        return operand->address_file ||
               require_declared(validation, signature_find(&shader->outputs, operand->file, operand->index), operand);
    default:
        return true;
    }
}

static bool use_stage(struct validation *validation, const struct instruction *instruction)
{
    struct shader *shader = validation->shader;
    uint32_t stage = instruction->destination.index;
    const struct stage_opcode *facts = &stage_opcodes[instruction->opcode];
    uint32_t pad = facts->earlier_rows == 1 ? D3DSIO_TEXM3x2PAD : D3DSIO_TEXM3x3PAD;

    if (facts->earlier_rows && (stage < facts->earlier_rows || validation->previous_opcode != pad))
        return reader_fail(validation->reader, "%s does not follow its pad instructions", instruction->info->name);
    if (facts->texture) {
        shader->sampler_mask |= 1u << stage;
        shader->sampler_types[stage] = facts->texture;
    }
    if (facts->reads_coordinates && is_version(validation, PS_1_1_TO_3)) {
        for (uint32_t row = stage - facts->earlier_rows; row <= stage; row++)
            imply_declaration(&shader->inputs, D3DSPR_TEXTURE, row);
    }
    return true;
}

static void use_constants(struct shader *shader, uint32_t first, uint32_t count)
{
    for (uint32_t i = first; i < MIN(first + count, MAX_VERTEX_FLOAT_CONSTANTS); i++)
        shader->float_constants.words[i / 64] |= UINT64_C(1) << i % 64;
}

static bool use_operands(struct validation *validation, const struct instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->source_count; i++) {
        if (!use_register(validation, &instruction->sources[i]))
            return false;
        if (instruction->sources[i].file == D3DSPR_CONST)
            use_constants(validation->shader, instruction->sources[i].index,
                          i == 1 ? MAX(instruction->info->rows, 1) : 1);
    }
    if (instruction->has_destination && !use_register(validation, &instruction->destination))
        return false;
    if (is_version(validation, PS_1) && instruction->opcode < ARRAY_COUNT(stage_opcodes))
        return use_stage(validation, instruction);
    return true;
}

/* ---- Flow control ---- */

static bool is_loop(uint32_t opcode)
{
    return opcode == D3DSIO_LOOP || opcode == D3DSIO_REP;
}

static bool open_block(struct validation *validation, uint32_t opcode)
{
    if (validation->depth == BYTECODE_MAX_NESTING)
        return reader_fail(validation->reader, "flow control nests deeper than %d", BYTECODE_MAX_NESTING);
    validation->blocks[validation->depth++] = opcode;
    validation->loop_depth += is_loop(opcode);
    return true;
}

static bool close_block(struct validation *validation, const struct instruction *instruction, uint32_t opener)
{
    uint32_t open = validation->depth ? validation->blocks[validation->depth - 1] : D3DSIO_NOP;

    if (open != opener && (instruction->opcode != D3DSIO_ENDIF || open != D3DSIO_ELSE))
        return reader_fail(validation->reader, "%s does not match the open block", instruction->info->name);
    validation->depth--;
    validation->loop_depth -= is_loop(opener);
    return true;
}

static bool call(struct validation *validation, uint32_t label)
{
    const struct routine *caller = validation->routine;
    struct routine *callee = &validation->routines[label];

    if (callee->defined)
        return reader_fail(validation->reader, "l%u lies before its call; calls only go forward", label);
    if (caller->depth == BYTECODE_MAX_CALL_DEPTH)
        return reader_fail(validation->reader, "calls nest deeper than %d", BYTECODE_MAX_CALL_DEPTH);
    validation->undefined_labels += !callee->called;
    callee->called = true;
    callee->copies += caller->copies;
    callee->depth = MAX(callee->depth, caller->depth + 1);
    return true;
}

static bool start_routine(struct validation *validation, uint32_t label)
{
    struct routine *routine = &validation->routines[label];

    if (validation->routine)
        return reader_fail(validation->reader, "label does not follow a ret");
    if (routine->defined)
        return reader_fail(validation->reader, "l%u is defined twice", label);
    validation->undefined_labels -= routine->called;
    routine->defined = true;
    validation->routine = routine;
    return true;
}

static bool check_flow(struct validation *validation, const struct instruction *instruction)
{
    switch (instruction->opcode) {
    case D3DSIO_IF:
    case D3DSIO_IFC:
        return open_block(validation, D3DSIO_IF);
    case D3DSIO_LOOP:
    case D3DSIO_REP:
        return open_block(validation, instruction->opcode);
    case D3DSIO_ELSE:
        return close_block(validation, instruction, D3DSIO_IF) && open_block(validation, D3DSIO_ELSE);
    case D3DSIO_ENDIF:
        return close_block(validation, instruction, D3DSIO_IF);
    case D3DSIO_ENDLOOP:
        return close_block(validation, instruction, D3DSIO_LOOP);
    case D3DSIO_ENDREP:
        return close_block(validation, instruction, D3DSIO_REP);
    case D3DSIO_BREAK:
    case D3DSIO_BREAKC:
    case D3DSIO_BREAKP:
        return validation->loop_depth || reader_fail(validation->reader, "break lies outside any loop");
    case D3DSIO_CALL:
    case D3DSIO_CALLNZ:
        return call(validation, instruction->sources[0].index);
    case D3DSIO_RET:
        validation->routine = NULL;
        return !validation->depth || reader_fail(validation->reader, "ret lies inside a block");
    default:
        return true;
    }
}

/* ---- The whole shader ---- */

static bool check_instruction(struct validation *validation, const struct instruction *instruction)
{
    if (++validation->instruction_count > BYTECODE_MAX_INSTRUCTIONS)
        return reader_fail(validation->reader, "more than %d instructions", BYTECODE_MAX_INSTRUCTIONS);
    if (instruction->opcode == D3DSIO_LABEL)
        return start_routine(validation, instruction->sources[0].index);
    if (!validation->routine)
        return reader_fail(validation->reader, "%s follows a ret, where only a label can", instruction->info->name);
    validation->inlined_count += validation->routine->copies;
    if (validation->inlined_count > BYTECODE_MAX_INLINED_INSTRUCTIONS)
        return reader_fail(validation->reader, "more than %d instructions once calls are expanded",
                           BYTECODE_MAX_INLINED_INSTRUCTIONS);

    switch (instruction->opcode) {
    case D3DSIO_DCL:
        return declare(validation, instruction);
    case D3DSIO_DEF:
        return define(validation, CONSTANT_FLOAT, instruction);
    case D3DSIO_DEFI:
        return define(validation, CONSTANT_INT, instruction);
    case D3DSIO_DEFB:
        return define(validation, CONSTANT_BOOL, instruction);
    default:
        return use_operands(validation, instruction) && check_flow(validation, instruction);
    }
}

static bool check_end(struct validation *validation)
{
    if (validation->depth)
        return reader_fail(validation->reader, "the shader ends inside a block");
    if (validation->routine && validation->routine != &validation->routines[MAIN_ROUTINE])
        return reader_fail(validation->reader, "the last subroutine has no ret");
    if (validation->undefined_labels)
        return reader_fail(validation->reader, "a label is called, but never defined");
    return true;
}

static void link_varyings(struct shader *shader)
{
    uint32_t version = shader->profile->version;
    const struct signature *signature = version & VS_ALL ? &shader->outputs : &shader->inputs;
    uint8_t semantics[LOCATION_COUNT];
    uint32_t count = 0;

    for (uint32_t i = 0; i < signature->count; i++) {
        const struct declaration *entry = &signature->entries[i];
        bool is_builtin = entry->file == D3DSPR_RASTOUT || entry->semantic == SEMANTIC(D3DDECLUSAGE_POSITION, 0);
        bool has_location = !is_builtin && linkage_fixed_location(entry->semantic) != LOCATION_NONE;

        if (has_location || (version & PS_ALL))
            semantics[count++] = entry->semantic;
    }
    linkage_assign(&shader->varyings, semantics, count);
    if (!(version & (VS_3 | PS_3)))
        shader->varyings.mask |= 1u << LOCATION_FIXED_FOG;
}

bool shader_validate(struct shader *shader, struct reader *reader)
{
    struct validation validation = {.shader = shader, .reader = reader, .routines[MAIN_ROUTINE].copies = 1};
    struct instruction instruction;

    shader->profile = reader->profile;
    validation.routine = &validation.routines[MAIN_ROUTINE];
    while (reader_next(reader, &instruction) && check_instruction(&validation, &instruction))
        validation.previous_opcode = instruction.opcode;
    if (reader->failed || !check_end(&validation))
        return false;
    shader->needs_software = reader->needs_software;
    link_varyings(shader);
    return true;
}
