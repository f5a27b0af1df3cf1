/* What the numbers of a picture mean as light. vk/color.glsl converts between these. Every function is pure. */
#pragma once

#include "base/util.h"

/* Both are numbered as in flip9.h. */
enum transfer_function {
    TRANSFER_SDR, /* sRGB's curve. */
    TRANSFER_PQ,
    TRANSFER_HLG,    /* It can be converted from, and not to. */
    TRANSFER_LINEAR, /* scRGB's: 1 is 80 nits. */
};

enum primaries {
    PRIMARIES_BT709,
    PRIMARIES_BT2020,
    PRIMARIES_P3,
};

#define COLOR_MAX_NITS 10000.0f

/* All zero, it is sRGB. */
struct color_space {
    enum transfer_function transfer;
    enum primaries primaries;
    float peak_nits; /* The brightest that the picture gets, or 0 for the transfer function's default. */
};

/* A shader's constants. Its peaks are not 0. */
struct color_conversion {
    struct color_space from, to;
    float dither_step; /* The distance between the target's values, or 0. */
};

/* The display that a picture was mastered on, and the light that it holds, as SMPTE ST 2086 and CTA-861 have them.
 * Colours are CIE x and y. */
struct hdr_metadata {
    float red[2], green[2], blue[2], white[2];
    float max_nits, min_nits;
    float max_content_nits, max_frame_average_nits;
};

/* What a swap chain's frames are like. */
struct picture_color {
    struct color_space space;
    uint32_t bits;                /* In each channel. Floating point counts as 16. */
    struct hdr_metadata metadata; /* All zero, there is none. */
};

/* What a window's display can take, and what it is given. All zero, it is not known yet. */
struct display_color {
    bool offers_hdr10, offers_scrgb;
    enum transfer_function transfer;
    uint32_t bits;
};

/* SDR's white is BT.2408's, and HLG's display is BT.2100's reference one. */
static inline struct color_space color_space_with_peak(struct color_space space)
{
    if (!space.peak_nits)
        space.peak_nits = space.transfer == TRANSFER_SDR ? 203 : space.transfer == TRANSFER_HLG ? 1000 : COLOR_MAX_NITS;
    return space;
}

static inline struct color_conversion color_conversion_between(struct color_space from, struct color_space to)
{
    return (struct color_conversion){color_space_with_peak(from), color_space_with_peak(to)};
}

/* Whether any value changes. A peak scales SDR and HLG. For PQ and scRGB it matters only if it must be lowered. */
static inline bool color_conversion_is_needed(const struct color_conversion *conversion)
{
    const struct color_space *from = &conversion->from, *to = &conversion->to;

    return from->transfer != to->transfer || from->primaries != to->primaries || from->peak_nits > to->peak_nits ||
           (from->transfer == TRANSFER_SDR && from->peak_nits != to->peak_nits);
}

/* For a target with `bits` in each channel. Floating point, which counts as 16 or more, needs no dither. */
static inline float color_dither_step(uint32_t bits)
{
    return bits < 16 ? 1.0f / (float)((1u << bits) - 1) : 0;
}
