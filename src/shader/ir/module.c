#include "shader/ir/module.h"

#include <stdlib.h>

enum {
    SPIRV_1_5 = 0x10500,
    MAX_ID_BOUND = 4194303, /* The specification's universal limit. */
    HEADER_WORDS = 5,
};

/* Room for `count` more words, or NULL. */
static uint32_t *extend(struct module *module, enum section section, size_t count)
{
    struct word_list *list = &module->sections[section];

    if (list->count + count > list->capacity) {
        size_t capacity = 2 * list->capacity + count + (section == SECTION_CODE ? 4096 : 256);
        uint32_t *words = module->failed ? NULL : realloc(list->words, capacity * sizeof(*words));

        if (!words) {
            module->failed = true;
            return NULL;
        }
        list->words = words;
        list->capacity = capacity;
    }
    list->count += count;
    return list->words + list->count - count;
}

static uint32_t first_word(SpvOp op, size_t operand_count)
{
    return (uint32_t)(operand_count + 1) << SpvWordCountShift | op;
}

/* Writes the id of the result after `position` of the words. */
static uint32_t write_with_id(struct module *module, enum section section, SpvOp op, const uint32_t *words,
                              size_t count, size_t position)
{
    uint32_t *to = extend(module, section, count + 2);
    uint32_t id = module_new_id(module);

    if (!to)
        return id;
    to[0] = first_word(op, count + 1);
    to[1 + position] = id;
    for (size_t i = 0; i < count; i++)
        to[1 + i + (i >= position)] = words[i];
    return id;
}

void module_write(struct module *module, enum section section, SpvOp op, const uint32_t *words, size_t count)
{
    uint32_t *to = extend(module, section, count + 1);

    if (!to)
        return;
    to[0] = first_word(op, count);
    for (size_t i = 0; i < count; i++)
        to[1 + i] = words[i];
}

uint32_t module_result(struct module *module, enum section section, SpvOp op, const uint32_t *words, size_t count)
{
    return write_with_id(module, section, op, words, count, 1);
}

/* A module has a few dozen types at most, so a search through them is quick. */
uint32_t module_type(struct module *module, SpvOp op, const uint32_t *words, size_t count)
{
    const struct word_list *types = &module->sections[SECTION_TYPES];

    for (size_t at = 0; at < types->count; at += types->words[at] >> SpvWordCountShift) {
        const uint32_t *type = &types->words[at];

        if (type[0] == first_word(op, count + 1) && (!count || memcmp(type + 2, words, count * sizeof(*words)) == 0))
            return type[1];
    }
    return write_with_id(module, SECTION_TYPES, op, words, count, 0);
}

uint32_t module_variable(struct module *module, SpvStorageClass storage, uint32_t type, uint32_t initializer)
{
    uint32_t pointer = module_new_id(module), variable, *variables;

    module_write(module, SECTION_GLOBALS, SpvOpTypePointer, WORDS(pointer, storage, type));
    variable = module_result(module, SECTION_GLOBALS, SpvOpVariable, (const uint32_t[]){pointer, storage, initializer},
                             initializer ? 3 : 2);
    variables = extend(module, SECTION_INTERFACE, 1);
    if (variables)
        *variables = variable;
    return variable;
}

void module_require(struct module *module, SpvCapability capability)
{
    const struct word_list *list = &module->sections[SECTION_CAPABILITIES];

    for (size_t at = 1; at < list->count; at += 2) {
        if (list->words[at] == (uint32_t)capability)
            return;
    }
    module_write(module, SECTION_CAPABILITIES, SpvOpCapability, WORDS(capability));
}

static uint32_t *append(uint32_t *to, const uint32_t *words, size_t count)
{
    if (count)
        memcpy(to, words, count * sizeof(*words));
    return to + count;
}

/* Four characters of a literal string. */
#define FOUR_LETTERS(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)

uint32_t *module_finish(struct module *module, SpvExecutionModel model, size_t *size)
{
    const uint32_t header[HEADER_WORDS] = {SpvMagicNumber, SPIRV_1_5, 0, ID_FIRST_FREE + module->id_count, 0};
    const uint32_t preamble[] = {
        first_word(SpvOpExtension, 9),
        FOUR_LETTERS('S', 'P', 'V', '_'),
        FOUR_LETTERS('E', 'X', 'T', '_'),
        FOUR_LETTERS('d', 'e', 'm', 'o'),
        FOUR_LETTERS('t', 'e', '_', 't'),
        FOUR_LETTERS('o', '_', 'h', 'e'),
        FOUR_LETTERS('l', 'p', 'e', 'r'),
        FOUR_LETTERS('_', 'i', 'n', 'v'),
        FOUR_LETTERS('o', 'c', 'a', 't'),
        FOUR_LETTERS('i', 'o', 'n', 0),
        first_word(SpvOpExtInstImport, 5),
        ID_GLSL,
        FOUR_LETTERS('G', 'L', 'S', 'L'),
        FOUR_LETTERS('.', 's', 't', 'd'),
        FOUR_LETTERS('.', '4', '5', '0'),
        0,
        first_word(SpvOpMemoryModel, 2),
        SpvAddressingModelLogical,
        SpvMemoryModelGLSL450,
        first_word(SpvOpEntryPoint, 4 + module->sections[SECTION_INTERFACE].count),
        model,
        ID_MAIN,
        FOUR_LETTERS('m', 'a', 'i', 'n'),
        0,
    };
    uint32_t *words = NULL, *to;

    *size = sizeof(header) + sizeof(preamble);
    for (int section = 0; section < SECTION_COUNT; section++)
        *size += module->sections[section].count * sizeof(uint32_t);
    if (!module->failed && ID_FIRST_FREE + module->id_count <= MAX_ID_BOUND)
        words = malloc(*size);
    to = words ? append(words, header, HEADER_WORDS) : NULL;
    for (int section = 0; section < SECTION_COUNT; section++) {
        if (to && section == SECTION_INTERFACE)
            to = append(to, preamble, ARRAY_COUNT(preamble));
        if (to)
            to = append(to, module->sections[section].words, module->sections[section].count);
        free(module->sections[section].words);
    }
    return words;
}
