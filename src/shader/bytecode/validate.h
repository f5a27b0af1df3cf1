/* A shader that has passed validation, and what validation learnt of it. */
#pragma once

#include "shader/bytecode/bytecode.h"
#include "shader/linkage.h"

enum constant_file {
    CONSTANT_FLOAT,
    CONSTANT_INT,
    CONSTANT_BOOL,
    CONSTANT_FILE_COUNT,
};

/* Some components of a register, and what they mean. Versions without dcl get theirs from what they use. */
struct declaration {
    uint8_t file, index, mask;
    uint8_t semantic;
    bool centroid;
};

struct signature {
    uint32_t count;
    struct declaration entries[LOCATION_COUNT];
};

/* For each register that a def sets, where its value starts in `tokens`; 0 for the others. */
struct definitions {
    uint32_t count;
    uint32_t *positions;
};

struct shader {
    /* What draws look at comes first. */
    const struct profile *profile;
    uint16_t sampler_mask;
    uint8_t sampler_types[MAX_PIXEL_SAMPLERS]; /* enum texture_type: as declared, or for ps_1_x the likeliest. */
    bool needs_software;
    bool indexes_constants;
    bool defines_unusual_constant;        /* See ORDINARY_LIMIT. */
    struct constant_mask float_constants; /* Those that it names, and for matrices the rows that follow. */
    struct linkage varyings;              /* What a vertex shader writes at fixed locations, or a pixel shader reads. */

    struct signature inputs, outputs;
    struct definitions definitions[CONSTANT_FILE_COUNT];
    uint32_t *tokens;
    size_t size;
    uint64_t hash;
};

/* Reads to the end token, and fills a zeroed `shader` except for its last three fields. On failure the reader's
 * error says why, and the caller still frees the definitions. */
bool shader_validate(struct shader *shader, struct reader *reader);

/* The value that a def gives a constant, or NULL. */
const uint32_t *shader_definition(const struct shader *shader, enum constant_file file, uint32_t index);

/* The first declaration of a register, or NULL. */
const struct declaration *signature_find(const struct signature *signature, uint32_t file, uint32_t index);
