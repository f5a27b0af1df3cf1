/* What programs read from their uniform blocks, where it lies, and how it is made from the state.
 *
 * A block is an array of rows of four floats. It holds only the elements that its program reads. */
#pragma once

#include "shader/ir/ir.h"

/* Each kind is an array of elements, often of one. Comments give the rows of an element. */
enum uniform_kind {
    UNIFORM_VERTEX_INT,
    UNIFORM_VERTEX_BOOL,
    UNIFORM_LOW_MARGIN, /* Zeros on either side of the float constants, where a program indexes them. */
    UNIFORM_VERTEX_FLOAT,
    UNIFORM_HIGH_MARGIN,
    UNIFORM_MODEL_TO_CLIP,  /* The four columns of world, view and projection in one. */
    UNIFORM_WORLD_VIEW,     /* Four rows. */
    UNIFORM_NORMAL_MATRIX,  /* Three rows. */
    UNIFORM_MATERIAL,       /* enum material_row */
    UNIFORM_TEXTURE_MATRIX, /* Four rows. */
    UNIFORM_TWEEN_FACTOR,
    UNIFORM_PALETTE, /* The first three columns of a world-view matrix. */

    UNIFORM_PROJECTION, /* Four rows. */
    UNIFORM_LIGHT,      /* enum light_row. The lights that shine, in the order of their D3DLIGHTTYPE. */
    UNIFORM_AMBIENT,
    UNIFORM_VERTEX_FOG,     /* End, 1 / (end - start), density. */
    UNIFORM_POINT_SIZE,     /* Size, least, greatest. */
    UNIFORM_POINT_SCALE,    /* A, B, C, the viewport's height. */
    UNIFORM_SCREEN_TO_CLIP, /* Scale; offset. */
    UNIFORM_CLIP_PLANE,     /* The enabled planes, as they were set. */
    UNIFORM_EYE_CLIP_PLANE, /* The same, taken from world space to camera space. */

    UNIFORM_PIXEL_INT,
    UNIFORM_PIXEL_BOOL,
    UNIFORM_PIXEL_FLOAT,
    UNIFORM_PIXEL_FLOAT_CLAMPED, /* As ps_1_x reads them. */
    UNIFORM_TEXTURE_FACTOR,
    UNIFORM_STAGE_CONSTANT,

    UNIFORM_ALPHA_TEST, /* Alpha from 0 to 255 fails if |alpha - x| * y > z; w is TUNING_ALPHA_TEST. */
    UNIFORM_PIXEL_FOG,  /* As for vertices, with w = 1 for fog by w; the colour, with w = TUNING_FOG; the depth bias. */
    UNIFORM_BUMP,       /* The matrix as 00, 01, 10, 11; the luminance's scale and offset. */
    UNIFORM_KIND_COUNT,
};

enum {
    UNIFORM_MARGIN_ROWS = 4,
};

/* From -1 to 1, and NaN gives -1. */
static inline float ps_1_constant(float value)
{
    return value > -1 ? MIN(value, 1) : -1;
}

enum material_row {
    MATERIAL_DIFFUSE,
    MATERIAL_AMBIENT,
    MATERIAL_SPECULAR,
    MATERIAL_EMISSIVE,
    MATERIAL_POWER,
    MATERIAL_ROWS,
};

/* Positions and directions are in camera space. */
enum light_row {
    LIGHT_DIFFUSE,
    LIGHT_SPECULAR,
    LIGHT_AMBIENT,
    LIGHT_POSITION,  /* w is the range. */
    LIGHT_DIRECTION, /* Of unit length, and towards the light. */
    LIGHT_ATTENUATION,
    LIGHT_CONE, /* cos(phi / 2), 1 / (cos(theta / 2) - cos(phi / 2)), falloff. */
    LIGHT_ROWS,
};

/* The words of a pixel program's tuning. */
enum {
    TUNING_ALPHA_TEST, /* 1 if it is on. */
    TUNING_FOG,        /* A D3DFOGMODE for table fog, or: */
    FOG_FROM_VERTICES = D3DFOG_LINEAR + 1,
};

void uniforms_get_pixel_tuning(const struct shader_state *state, struct program_tuning *tuning);

/* A row of an element. */
ir_value uniform_read(struct ir *ir, enum uniform_kind kind, uint32_t element, uint32_t row);

/* A row of the element that `element` picks among the first `count`. Float constants are counted from the start of
 * their low margin, and `row` reaches the constants that follow. */
ir_value uniform_read_at(struct ir *ir, enum uniform_kind kind, uint32_t count, ir_value element, uint32_t row);

/* Consecutive elements of one kind. */
struct uniform_run {
    uint16_t kind, first, count;
};

struct uniform_layout {
    struct uniform_run *runs;
    uint32_t first_run[BLOCK_COUNT + 1];
    uint32_t sizes[BLOCK_COUNT];  /* In bytes. */
    const struct shader *definer; /* A shader that can reach its own def constants through an address, or NULL. */
};

/* Places what the live nodes read, and rewrites them: `index` becomes the row in the block (for IR_UNIFORM_AT, that
 * of element 0), and `detail` the kind. `shader` may be NULL. False when out of memory. */
bool uniform_layout_init(struct uniform_layout *layout, struct ir *ir, const struct shader *shader);
void uniform_layout_free(struct uniform_layout *layout);

void uniform_layout_write(const struct uniform_layout *layout, enum program_block block,
                          const struct shader_state *state, float (*rows)[4]);

/* What one kind is like. */
struct uniform_info {
    uint8_t block; /* enum program_block */
    uint8_t rows;
    /* NULL for float constants, which are copied. */
    void (*write)(const struct shader_state *state, uint32_t element, float (*rows)[4]);
};

extern const struct uniform_info uniform_infos[UNIFORM_KIND_COUNT];
