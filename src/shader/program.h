/* Programs: SPIR-V for one stage under some state, and what feeds it. No function keeps state of its own.
 *
 * A shader, or fixed function, and a key give a program. The key holds only the state that changes the program's
 * form. Other state (the alpha test's function, the fog mode) is read from a uniform block, unless the pipeline
 * bakes it in through the specialisation constants of `struct program_tuning`. So one program, compiled when its
 * shader is created, serves nearly every draw.
 *
 * The caller flips y and moves pixel centres through the viewport; programs write Direct3D's clip space.
 * For pretransformed vertices its depth range is 0 to 1. */
#pragma once

#include "shader/shader.h"

enum program_block {
    BLOCK_VERTEX_CONSTANTS, /* Shader constants; for fixed function, what changes from draw to draw. */
    BLOCK_VERTEX_STATE,
    BLOCK_PIXEL_CONSTANTS,
    BLOCK_PIXEL_STATE,
    BLOCK_COUNT,
};

/* The descriptor sets, with those that change together side by side. A stage's blocks are at bindings 0 and 1, and its
 * samplers count from 0. Vertex constants larger than PROGRAM_MAX_UNIFORM_BYTES are a storage buffer at binding 2. */
enum program_set {
    SET_VERTEX_BLOCKS,
    SET_PIXEL_SAMPLERS,
    SET_PIXEL_BLOCKS,
    SET_VERTEX_SAMPLERS,
    SET_COUNT,
};

static inline enum program_set program_set_of(enum program_block block)
{
    return block < BLOCK_PIXEL_CONSTANTS ? SET_VERTEX_BLOCKS : SET_PIXEL_BLOCKS;
}

enum {
    PROGRAM_MAX_UNIFORM_BYTES = 16384,
    PROGRAM_STAGE_BLOCKS = 2,
    PROGRAM_LARGE_CONSTANTS_BINDING = 2,
    PROGRAM_MAX_INPUTS = 16,
    PROGRAM_TUNING_WORDS = 2,
};

/* What a change of state outdates. After a change of program, the caller writes both of its blocks anyway. */
enum program_dirty {
    DIRTY_VERTEX_CONSTANTS = 1 << BLOCK_VERTEX_CONSTANTS,
    DIRTY_VERTEX_STATE = 1 << BLOCK_VERTEX_STATE,
    DIRTY_PIXEL_CONSTANTS = 1 << BLOCK_PIXEL_CONSTANTS,
    DIRTY_PIXEL_STATE = 1 << BLOCK_PIXEL_STATE,
    DIRTY_VERTEX_KEY = 1 << 4,
    DIRTY_PIXEL_KEY = 1 << 5,
    DIRTY_TUNING = 1 << 6,
};

/* The parts of shader_state. A change of shader, layout, texture traits, `points` or either software flag
 * is STATE_BINDINGS, and outdates both keys and the tuning at least. Shader constants outdate their block. */
enum state_part {
    STATE_RENDER_STATE, /* `index` is the D3DRENDERSTATETYPE. */
    STATE_STAGE_STATE,  /* `index` is the D3DTEXTURESTAGESTATETYPE. */
    STATE_TRANSFORM,    /* `index` is into shader_state.transforms. */
    STATE_MATERIAL,
    STATE_LIGHT,
    STATE_CLIP_PLANE,
    STATE_VIEWPORT,
    STATE_MULTISAMPLED,
    STATE_BINDINGS,
};

/* The bits of enum program_dirty for a change that was just made to `state`. */
uint32_t program_dirty_for(const struct shader_state *state, enum state_part part, uint32_t index);

/* Plain bytes, for comparing and hashing. Only this module knows their meaning. */
struct program_key {
    uint32_t words[24];
};

/* State that a pipeline may bake in. A program that is compiled without it gives the same results. */
struct program_tuning {
    uint32_t words[PROGRAM_TUNING_WORDS]; /* Specialisation constants 0 and up. */
    uint32_t guard_facts;                 /* For program_trim(). */
};

/* The shader that a draw runs at `stage`, or NULL for fixed function: pretransformed vertices bypass one. */
const struct shader *program_select(const struct shader_state *state, enum shader_stage stage, struct program_key *key);

/* The key that draws with `shader` most likely have. */
void program_guess_key(const struct shader *shader, struct program_key *key);

void program_get_tuning(const struct shader_state *state, enum shader_stage stage, struct program_tuning *tuning);

/* Whether its specialisation constants are all 0, as they are for most draws. */
static inline bool program_tuning_is_plain(const struct program_tuning *tuning)
{
    return !tuning->words[0] && !tuning->words[1];
}

/* Where `trims_guards` is set, call this after writing `size` bytes of whole constants, of any kind, at `offset` in the
 * state. Returns DIRTY_TUNING or 0. */
uint32_t program_note_constants(struct shader_state *state, size_t offset, size_t size);

/* A vertex attribute, always four floats, at the location of its index in program.inputs. Where the layout has
 * no such element, the caller feeds (0, 0, 0, 0). */
struct program_input {
    uint8_t usage, usage_index;
};

/* The view and sampler that a program needs at a binding. Where the bound texture is not of this kind, the
 * caller binds one that reads (0, 0, 0, 1). */
struct program_sampler {
    uint8_t type; /* enum texture_type */
    bool shadow;
};

struct program {
    uint32_t *spirv; /* Its entry point is "main". */
    size_t spirv_size;
    uint32_t block_sizes[BLOCK_COUNT]; /* In bytes; 0 for a block that it does not read. */
    uint32_t sampler_mask;             /* By index into shader_state.textures. */
    struct program_sampler samplers[MAX_SAMPLERS];
    uint32_t input_count; /* Vertex programs only. */
    struct program_input inputs[PROGRAM_MAX_INPUTS];
    uint32_t color_mask; /* Pixel programs only: the render targets that it writes. */
};

/* The attributes whose type the driver cannot read. The caller has those fetched as UNORM components of the same
 * widths, and the program works out their true values. Unused items are 0. */
struct input_conversions {
    uint8_t count;
    struct input_conversion {
        uint8_t usage, usage_index;
        uint8_t type; /* D3DDECLTYPE, of integers. */
    } items[MAXD3DDECLLENGTH];
};

/* `shader` is NULL for fixed function, and outlives the program. NULL when out of memory. */
struct program *program_create(enum shader_stage stage, const struct shader *shader, const struct program_key *key);

/* The same for a vertex program that converts some inputs. `conversions` may be NULL, and else outlives the program. */
struct program *program_create_converting(enum shader_stage stage, const struct shader *shader,
                                          const struct program_key *key, const struct input_conversions *conversions);
void program_destroy(struct program *program);

/* Makes leaner SPIR-V for a pair of programs, which is right only for draws with these tunings. It has the same inputs
 * and bindings, and the caller frees it. A stage gets NULL, and its program's own serves, if there is nothing to gain
 * or no memory. */
struct trimmed_program {
    uint32_t *spirv;
    size_t spirv_size;
};
void program_trim(const struct program *const programs[SHADER_STAGE_COUNT],
                  const struct program_tuning tunings[SHADER_STAGE_COUNT],
                  struct trimmed_program trimmed[SHADER_STAGE_COUNT]);

/* Writes block_sizes[block] bytes, in order and without reading them back: `destination` is GPU memory. */
void program_write_block(const struct program *program, enum program_block block, const struct shader_state *state,
                         void *destination);
