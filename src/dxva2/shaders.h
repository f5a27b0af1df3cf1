/* The video processor's two pixel shaders, as ps_2_0 bytecode. Each struct is a shader's constants, from c0 on. */
#pragma once

#include "dxva2/dxva2.h"

enum {
    MAX_PLANES = 3, /* They are bound to the first samplers. */
};

/* Positions are texture coordinates, of which the first two numbers count. */
struct compose_constants {
    float from_plane[MAX_PLANES][4][4]; /* What each plane's texel adds to red, green, blue and alpha. */
    float offset[4];
    float luma_low[4], luma_high[4]; /* Sampling stays between these, so that nothing bleeds into the rectangle. */
    float chroma_scale[4], chroma_offset[4]; /* From a position in the first plane to one in the others. */
    float chroma_low[4], chroma_high[4];
};

/* Scales a picture, and converts its colours. */
extern const DWORD compose_shader[];

struct deinterlace_constants {
    float row_step[4];                       /* From a row to the next. */
    float first_row[4], last_row[4];         /* The centres of the outermost rows. */
    float parity_scale[4], parity_offset[4]; /* From a position to a fraction that is 0.25 in the field's own rows. */
    float half[4];
    float least_motion[4]; /* 1 for bob, which takes everything to move. */
};

/* Fills in the rows that one field lacks, in one plane. Sampler 0 has the frame, and sampler 1 the frame before. */
extern const DWORD deinterlace_shader[];
