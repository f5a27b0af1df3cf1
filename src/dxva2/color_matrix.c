#include "dxva2/color_matrix.h"

#include <math.h>

enum {
    MAX_STANDARD_DEFINITION_LINES = 576,
    /* Later Windows SDKs added these to DXVA2_VideoTransferMatrix. */
    MATRIX_BT2020_10 = 4,
    MATRIX_BT2020_12 = 5,
};

/* The shares of red and blue in luma. */
struct luma_weights {
    float red, blue;
};

/* In 8-bit codes. */
struct range {
    float black, luma_span, chroma_span;
};

static const struct range studio_range = {16, 219, 224};

static struct luma_weights weights_of(const struct color_coding *coding)
{
    static const struct luma_weights weights[] = {
        [DXVA2_VideoTransferMatrix_BT709] = {0.2126f, 0.0722f},
        [DXVA2_VideoTransferMatrix_BT601] = {0.299f, 0.114f},
        [DXVA2_VideoTransferMatrix_SMPTE240M] = {0.212f, 0.087f},
        [MATRIX_BT2020_10] = {0.2627f, 0.0593f},
        [MATRIX_BT2020_12] = {0.2627f, 0.0593f},
    };
    UINT matrix = coding->format.VideoTransferMatrix;

    if (matrix == DXVA2_VideoTransferMatrix_Unknown || matrix >= ARRAY_COUNT(weights)) {
        matrix = coding->lines > MAX_STANDARD_DEFINITION_LINES ? DXVA2_VideoTransferMatrix_BT709
                                                               : DXVA2_VideoTransferMatrix_BT601;
    }
    return weights[matrix];
}

/* The largest code, counted in steps of an 8-bit code. */
static float largest_code(const struct color_coding *coding)
{
    return 256.0f - 256.0f / (float)(1u << coding->bits);
}

/* Where nothing is stated, Y'CbCr is in the studio range and RGB in the full one. */
static struct range range_of(const struct color_coding *coding)
{
    const UINT range = coding->format.NominalRange;

    if (range == DXVA2_NominalRange_48_208)
        return (struct range){48, 160, 160};
    if (range == DXVA2_NominalRange_16_235 || (coding->is_ycbcr && range != DXVA2_NominalRange_0_255))
        return studio_range;
    return (struct range){0, largest_code(coding), largest_code(coding)};
}

/* The matrix that applies `first`, and then `second`. */
static struct color_matrix then(struct color_matrix first, struct color_matrix second)
{
    struct color_matrix product = {0};

    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 4; column++) {
            for (size_t i = 0; i < 3; i++)
                product.rows[row][column] += second.rows[row][i] * first.rows[i][column];
        }
        product.rows[row][3] += second.rows[row][3];
    }
    return product;
}

static struct color_matrix scale_and_offset(float scale, float offset)
{
    return (struct color_matrix){{{scale, 0, 0, offset}, {0, scale, 0, offset}, {0, 0, scale, offset}}};
}

/* From codes to luma and RGB of 0 to 1, and chroma of -0.5 to 0.5. */
static struct color_matrix expand_range(const struct color_coding *coding)
{
    const struct range range = range_of(coding);
    struct color_matrix matrix =
        scale_and_offset(largest_code(coding) / range.luma_span, -range.black / range.luma_span);

    for (size_t row = 1; coding->is_ycbcr && row < 3; row++) {
        matrix.rows[row][row] = largest_code(coding) / range.chroma_span;
        matrix.rows[row][3] = -128 / range.chroma_span;
    }
    return matrix;
}

static struct color_matrix rgb_from_ycbcr(struct luma_weights weights)
{
    const float green = 1 - weights.red - weights.blue;
    const float red_from_cr = 2 * (1 - weights.red), blue_from_cb = 2 * (1 - weights.blue);

    return (struct color_matrix){{
        {1, 0, red_from_cr},
        {1, -blue_from_cb * weights.blue / green, -red_from_cr * weights.red / green},
        {1, blue_from_cb, 0},
    }};
}

static struct color_matrix ycbcr_from_rgb(struct luma_weights weights)
{
    const float green = 1 - weights.red - weights.blue;
    const float cb_scale = 0.5f / (1 - weights.blue), cr_scale = 0.5f / (1 - weights.red);

    return (struct color_matrix){{
        {weights.red, green, weights.blue},
        {-weights.red * cb_scale, -green * cb_scale, 0.5f},
        {0.5f, -green * cr_scale, -weights.blue * cr_scale},
    }};
}

/* Microsoft's "Processing in the 8-bit YUV Color Space". Brightness counts in codes of the studio range. */
static struct color_matrix adjust(const DXVA2_ProcAmpValues *procamp)
{
    const float radians_per_degree = 0.017453293f;
    const float contrast = float_from_fixed(procamp->Contrast), gain = contrast * float_from_fixed(procamp->Saturation);
    const float hue = float_from_fixed(procamp->Hue) * radians_per_degree;

    return (struct color_matrix){{
        {contrast, 0, 0, float_from_fixed(procamp->Brightness) / studio_range.luma_span},
        {0, gain * cosf(hue), gain * sinf(hue)},
        {0, -gain * sinf(hue), gain * cosf(hue)},
    }};
}

struct color_matrix color_matrix_for(const struct color_coding *source, const DXVA2_ProcAmpValues *procamp,
                                     DXVA2_ExtendedFormat target)
{
    const struct range target_range = range_of(&(struct color_coding){.format = target, .bits = 8});
    struct color_matrix matrix = expand_range(source);

    if (!source->is_ycbcr)
        matrix = then(matrix, ycbcr_from_rgb(weights_of(source)));
    if (procamp)
        matrix = then(matrix, adjust(procamp));
    matrix = then(matrix, rgb_from_ycbcr(weights_of(source)));
    return then(matrix, scale_and_offset(target_range.luma_span / 255, target_range.black / 255));
}

void color_of_background(const DXVA2_VideoProcessBltParams *parameters, uint32_t lines, float rgb[3])
{
    const struct color_coding coding = {
        .format.VideoTransferMatrix = parameters->DestFormat.VideoTransferMatrix,
        .is_ycbcr = true,
        .bits = 16,
        .lines = lines,
    };
    const struct color_matrix matrix = color_matrix_for(&coding, NULL, parameters->DestFormat);
    const DXVA2_AYUVSample16 *color = &parameters->BackgroundColor;
    const float terms[] = {(float)color->Y / UINT16_MAX, (float)color->Cb / UINT16_MAX, (float)color->Cr / UINT16_MAX};

    for (size_t row = 0; row < 3; row++) {
        rgb[row] = matrix.rows[row][3];
        for (size_t i = 0; i < 3; i++)
            rgb[row] += matrix.rows[row][i] * terms[i];
    }
}
