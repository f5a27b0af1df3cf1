/* Ranges, matrices and ProcAmp are all affine, so one matrix takes a sample's codes to the target's RGB. */
#pragma once

#include "dxva2/dxva2.h"

/* Three results from three values and a 1. */
struct color_matrix {
    float rows[3][4];
};

/* How a surface codes its colours. */
struct color_coding {
    DXVA2_ExtendedFormat format;
    bool is_ycbcr;
    uint32_t bits;  /* 8, or 10 for P010. */
    uint32_t lines; /* Decides the matrix where the format does not. */
};

/* From Y, Cb and Cr, or from R, G and B, each with 1 for its largest code, to the RGB of a target with the format
 * `target`. `procamp` may be NULL. */
struct color_matrix color_matrix_for(const struct color_coding *source, const DXVA2_ProcAmpValues *procamp,
                                     DXVA2_ExtendedFormat target);

/* The background colour as the target's RGB. It is stated as Y'CbCr in the studio range, whatever the target is. */
void color_of_background(const DXVA2_VideoProcessBltParams *parameters, uint32_t lines, float rgb[3]);
