#include "d3d9/resource/video_color.h"

#include <assert.h>

enum {
    MAX_STANDARD_DEFINITION_LINES = 576,
    MAX_STATED_BYTES = 256, /* Later versions of the structs may be longer. */
};

static_assert(FLIP9_TRANSFER_PQ == TRANSFER_PQ && FLIP9_TRANSFER_LINEAR == TRANSFER_LINEAR &&
                  FLIP9_PRIMARIES_BT2020 == PRIMARIES_BT2020 && FLIP9_PRIMARIES_P3 == PRIMARIES_P3,
              "they are numbered alike");

/* What the object's data lacks of the struct is zero. */
static bool read_stated(struct object *object, const GUID *guid, void *stated, size_t stated_size)
{
    uint8_t bytes[MAX_STATED_BYTES] = {0};
    DWORD size = sizeof(bytes);
    bool found = object->private_data && SUCCEEDED(object_GetPrivateData(object, guid, bytes, &size));

    if (!found && object->owner != object && object->owner->private_data) {
        size = sizeof(bytes);
        found = SUCCEEDED(object_GetPrivateData(object->owner, guid, bytes, &size));
    }
    memcpy(stated, bytes, stated_size);
    return found;
}

struct render_video_space video_space_of(struct object *object, uint32_t height)
{
    static const struct render_video_space matrices[] = {
        [FLIP9_MATRIX_BT601] = {0.299f, 0.114f},
        [FLIP9_MATRIX_BT709] = {0.2126f, 0.0722f},
        [FLIP9_MATRIX_BT2020] = {0.2627f, 0.0593f},
    };
    FLIP9_VIDEO_COLOR stated;

    read_stated(object, &FLIP9_GUID_VIDEO_COLOR, &stated, sizeof(stated));
    if (stated.Matrix == FLIP9_MATRIX_DEFAULT || stated.Matrix >= ARRAY_COUNT(matrices))
        stated.Matrix = height > MAX_STANDARD_DEFINITION_LINES ? FLIP9_MATRIX_BT709 : FLIP9_MATRIX_BT601;

    struct render_video_space space = matrices[stated.Matrix];

    space.full_range = stated.Range == FLIP9_RANGE_FULL;
    return space;
}

bool color_space_from_public(const FLIP9_COLOR_SPACE *stated, struct color_space *space)
{
    const float peak = stated->PeakNits;

    *space = (struct color_space){0};
    if (stated->Transfer > FLIP9_TRANSFER_LINEAR || stated->Primaries > FLIP9_PRIMARIES_P3 ||
        !(peak == 0 || (peak >= 1 && peak <= COLOR_MAX_NITS))) {
        log_warn("transfer function %u with primaries %u and a peak of %g nits is no colour space", stated->Transfer,
                 stated->Primaries, peak);
        return false;
    }
    *space = (struct color_space){stated->Transfer, stated->Primaries, peak};
    return true;
}

bool color_space_of(struct object *object, struct color_space *space)
{
    FLIP9_COLOR_SPACE stated;
    const bool found = read_stated(object, &FLIP9_GUID_COLOR_SPACE, &stated, sizeof(stated));

    return color_space_from_public(&stated, space) && found;
}

/* RGB of which nothing is stated is a game's, and is copied as Direct3D always has. */
HRESULT describe_blit_colors(struct render_blit *blit, struct object *source, const struct image *source_image,
                             struct object *destination, const struct format *destination_format)
{
    const bool is_ycbcr = source_image->gpu_use & IMAGE_PLANES;
    struct color_space from, to;

    if (is_ycbcr)
        blit->video = video_space_of(source, source_image->desc.height);
    if ((!color_space_of(source, &from) && !is_ycbcr) || destination_format->flags & FORMAT_DEPTH)
        return D3D_OK;
    color_space_of(destination, &to);
    blit->color = color_conversion_between(from, to);
    blit->converts_color = color_conversion_is_needed(&blit->color);
    if (blit->converts_color && to.transfer == TRANSFER_HLG)
        return invalid_call_in("StretchRect", "colours cannot be converted to HLG");
    if (blit->converts_color || format_channel_bits(source_image->format) > format_channel_bits(destination_format))
        blit->color.dither_step = color_dither_step(format_channel_bits(destination_format));
    return D3D_OK;
}
