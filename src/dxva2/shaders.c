/* No HLSL compiler is at hand when flip9 is built, and these are short, so they are written as tokens. */
#include "dxva2/shaders.h"

#define REGISTER(type, index) (0x80000000u | ((type)&7) << D3DSP_REGTYPE_SHIFT | ((type)&24) << 8 | (index))

#define TO(index) (REGISTER(D3DSPR_TEMP, index) | D3DSP_WRITEMASK_ALL)
#define TO_Y(index) (REGISTER(D3DSPR_TEMP, index) | D3DSP_WRITEMASK_1)
#define SATURATED(index) (TO(index) | D3DSPDM_SATURATE)
#define OUTPUT (REGISTER(D3DSPR_COLOROUT, 0) | D3DSP_WRITEMASK_ALL)

#define R(index) (REGISTER(D3DSPR_TEMP, index) | D3DSP_NOSWIZZLE)
#define Y_OF(index) (REGISTER(D3DSPR_TEMP, index) | D3DVS_X_Y | D3DVS_Y_Y | D3DVS_Z_Y | D3DVS_W_Y)
#define MINUS(source) ((source) | D3DSPSM_NEG)
#define POSITION (REGISTER(D3DSPR_TEXTURE, 0) | D3DSP_NOSWIZZLE)
#define SAMPLER(index) (REGISTER(D3DSPR_SAMPLER, index) | D3DSP_NOSWIZZLE)
#define CONSTANT(type, field) (REGISTER(D3DSPR_CONST, offsetof(struct type, field) / 16) | D3DSP_NOSWIZZLE)

#define OP(name, ...) \
    D3DSIO_##name | sizeof((DWORD[]){__VA_ARGS__}) / sizeof(DWORD) << D3DSI_INSTLENGTH_SHIFT, __VA_ARGS__
#define DECLARE_POSITION OP(DCL, 0x80000000u, REGISTER(D3DSPR_TEXTURE, 0) | D3DSP_WRITEMASK_ALL)
#define DECLARE_SAMPLER(index) OP(DCL, 0x80000000u | D3DSTT_2D, REGISTER(D3DSPR_SAMPLER, index) | D3DSP_WRITEMASK_ALL)

#define C(field) CONSTANT(compose_constants, field)

const DWORD compose_shader[] = {
    D3DPS_VERSION(2, 0),
    DECLARE_POSITION,
    DECLARE_SAMPLER(0),
    DECLARE_SAMPLER(1),
    DECLARE_SAMPLER(2),

    /* r0 is the position in the first plane, and r1 that in the others. */
    OP(MAX, TO(0), POSITION, C(luma_low)),
    OP(MIN, TO(0), R(0), C(luma_high)),
    OP(MUL, TO(1), R(0), C(chroma_scale)),
    OP(ADD, TO(1), R(1), C(chroma_offset)),
    OP(MAX, TO(1), R(1), C(chroma_low)),
    OP(MIN, TO(1), R(1), C(chroma_high)),

    OP(TEX, TO(2), R(0), SAMPLER(0)),
    OP(TEX, TO(3), R(1), SAMPLER(1)),
    OP(TEX, TO(4), R(1), SAMPLER(2)),
    OP(M4x4, TO(5), R(2), C(from_plane[0])),
    OP(M4x4, TO(6), R(3), C(from_plane[1])),
    OP(M4x4, TO(7), R(4), C(from_plane[2])),
    OP(ADD, TO(5), R(5), R(6)),
    OP(ADD, TO(5), R(5), R(7)),
    OP(ADD, SATURATED(5), R(5), C(offset)),
    OP(MOV, OUTPUT, R(5)),
    D3DPS_END(),
};

#undef C
#define C(field) CONSTANT(deinterlace_constants, field)

/* A missing pixel is the mean of those above and below it, but may differ from the other field's pixel only by as
 * much as the picture has changed there since the frame before. So what stands still keeps all its rows. */
const DWORD deinterlace_shader[] = {
    D3DPS_VERSION(2, 0),
    DECLARE_POSITION,
    DECLARE_SAMPLER(0),
    DECLARE_SAMPLER(1),

    /* r0 is the position above and r1 that below, each mirrored at the outermost row so that it stays in the field. */
    OP(ADD, TO(0), POSITION, MINUS(C(row_step))),
    OP(ADD, TO_Y(0), R(0), MINUS(C(first_row))),
    OP(ABS, TO_Y(0), R(0)),
    OP(ADD, TO_Y(0), R(0), C(first_row)),
    OP(ADD, TO(1), POSITION, C(row_step)),
    OP(ADD, TO_Y(1), R(1), MINUS(C(last_row))),
    OP(ABS, TO_Y(1), R(1)),
    OP(ADD, TO_Y(1), MINUS(R(1)), C(last_row)),

    /* Here, above and below: r2 to r4 in this frame, and r5 to r7 in the one before. */
    OP(TEX, TO(2), POSITION, SAMPLER(0)),
    OP(TEX, TO(3), R(0), SAMPLER(0)),
    OP(TEX, TO(4), R(1), SAMPLER(0)),
    OP(TEX, TO(5), POSITION, SAMPLER(1)),
    OP(TEX, TO(6), R(0), SAMPLER(1)),
    OP(TEX, TO(7), R(1), SAMPLER(1)),

    /* r5 becomes the largest change of the three. */
    OP(ADD, TO(5), R(5), MINUS(R(2))),
    OP(ADD, TO(6), R(6), MINUS(R(3))),
    OP(ADD, TO(7), R(7), MINUS(R(4))),
    OP(ABS, TO(5), R(5)),
    OP(ABS, TO(6), R(6)),
    OP(ABS, TO(7), R(7)),
    OP(MAX, TO(5), R(5), R(6)),
    OP(MAX, TO(5), R(5), R(7)),
    OP(MAX, TO(5), R(5), C(least_motion)),

    /* r3 becomes the missing pixel. */
    OP(ADD, TO(3), R(3), R(4)),
    OP(MAD, TO(3), R(3), C(half), MINUS(R(2))),
    OP(MAX, TO(3), R(3), MINUS(R(5))),
    OP(MIN, TO(3), R(3), R(5)),
    OP(ADD, TO(3), R(3), R(2)),

    /* The field's own rows stay as they are. */
    OP(MUL, TO(0), POSITION, C(parity_scale)),
    OP(ADD, TO(0), R(0), C(parity_offset)),
    OP(FRC, TO(0), R(0)),
    OP(ADD, TO(0), R(0), MINUS(C(half))),
    OP(CMP, TO(0), Y_OF(0), R(3), R(2)),
    OP(MOV, OUTPUT, R(0)),
    D3DPS_END(),
};
