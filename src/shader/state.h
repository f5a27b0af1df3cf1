/* The Direct3D 9 state that shaders depend on, as plain data. */
#pragma once

#include "base/d3d_types.h"
#include "base/util.h"

enum {
    MAX_RENDER_STATES = 256,
    MAX_TEXTURE_STAGES = 8,
    MAX_STAGE_STATES = D3DTSS_CONSTANT + 1,
    MAX_PIXEL_SAMPLERS = 16,
    MAX_VERTEX_SAMPLERS = 4,
    MAX_SAMPLERS = MAX_PIXEL_SAMPLERS + MAX_VERTEX_SAMPLERS, /* The pixel samplers come first. */
    MAX_SAMPLER_STATES = D3DSAMP_DMAPOFFSET + 1,
    MAX_ACTIVE_LIGHTS = 8,
    MAX_CLIP_PLANES = 6,
    MAX_STREAMS = 16,
    MAX_RENDER_TARGETS = 4,
    MAX_WORLD_MATRICES = 256,
    MAX_HARDWARE_INDEXED_MATRICES = 9,
    MAX_VERTEX_FLOAT_CONSTANTS = 256,
    MAX_PIXEL_FLOAT_CONSTANTS = 224,
    MAX_OTHER_CONSTANTS = 16, /* Integer, and boolean. */
    MAX_SOFTWARE_FLOAT_CONSTANTS = 8192,
    MAX_SOFTWARE_OTHER_CONSTANTS = 2048,
};

enum shader_stage {
    SHADER_VERTEX,
    SHADER_PIXEL,
    SHADER_STAGE_COUNT,
};

/* Indices into shader_state.transforms. */
enum {
    TRANSFORM_VIEW,
    TRANSFORM_PROJECTION,
    TRANSFORM_TEXTURE,
    TRANSFORM_WORLD = TRANSFORM_TEXTURE + MAX_TEXTURE_STAGES,
    TRANSFORM_COUNT = TRANSFORM_WORLD + MAX_WORLD_MATRICES,
};

/* A vertex declaration, without its end marker. */
struct vertex_layout {
    uint32_t count;
    D3DVERTEXELEMENT9 elements[MAXD3DDECLLENGTH];
};

enum texture_type {
    TEXTURE_NONE,
    TEXTURE_2D,
    TEXTURE_CUBE,
    TEXTURE_VOLUME,
};

/* What a shader must know of the texture at a sampler. */
struct texture_traits {
    uint8_t type; /* enum texture_type */
    bool shadow;  /* Its sampler compares depths. */
    bool floats;  /* Its texels can be infinite or NaN. */
    bool fetch4;  /* Fetch4 is on, and applies. */
    bool srgb;    /* The shader decodes it from sRGB. */
};

/* A shader constant is ordinary if it is no NaN and no larger than this. Its products are then far from overflowing. */
#define ORDINARY_LIMIT 0x1p40f

/* Floats' bits, less the sign, are in the order of their sizes, with NaN last. This form is vectorised. */
static inline bool floats_are_ordinary(const void *floats, size_t count)
{
    const int32_t limit = (int32_t)bits_from_float(ORDINARY_LIMIT);
    int32_t below_limit = 0;

    for (size_t i = 0; i < count; i++) {
        int32_t bits;

        memcpy(&bits, (const char *)floats + i * sizeof(bits), sizeof(bits));
        below_limit |= limit - (bits & INT32_MAX);
    }
    return below_limit >= 0;
}

/* A bit for each float constant of hardware vertex processing, or of pixel shaders. */
struct constant_mask {
    uint64_t words[MAX_VERTEX_FLOAT_CONSTANTS / 64];
};

struct shader;

struct shader_state {
    const struct shader *shaders[SHADER_STAGE_COUNT]; /* NULL for fixed function. */
    const struct vertex_layout *layout;
    bool software_vertex_processing;
    bool software_constants; /* Some vertex constant beyond MAX_VERTEX_FLOAT_CONSTANTS has been other than 0. */
    bool multisampled;       /* The render targets are. */
    bool shades_samples;     /* Where they are, alpha tests run for each sample. */
    bool points;             /* The draw rasterises points. */
    struct texture_traits textures[MAX_SAMPLERS];
    bool trims_guards; /* The GPU pays for each guard against 0 times infinity: see ir/guards.h. */
    struct constant_mask unusual_constants[SHADER_STAGE_COUNT]; /* Those that are not ordinary, if it does. */

    uint32_t render_states[MAX_RENDER_STATES];
    uint32_t stage_states[MAX_TEXTURE_STAGES][MAX_STAGE_STATES];
    D3DVIEWPORT9 viewport;
    float clip_planes[MAX_CLIP_PLANES][4];
    D3DMATERIAL9 material;
    uint32_t light_mask; /* The slots of `lights` that shine. */
    D3DLIGHT9 lights[MAX_ACTIVE_LIGHTS];
    D3DMATRIX transforms[TRANSFORM_COUNT];

    float pixel_floats[MAX_PIXEL_FLOAT_CONSTANTS][4];
    int32_t pixel_ints[MAX_OTHER_CONSTANTS][4];
    int32_t pixel_bools[MAX_OTHER_CONSTANTS];
    float vertex_floats[MAX_SOFTWARE_FLOAT_CONSTANTS][4];
    int32_t vertex_ints[MAX_SOFTWARE_OTHER_CONSTANTS][4];
    int32_t vertex_bools[MAX_SOFTWARE_OTHER_CONSTANTS];
};
