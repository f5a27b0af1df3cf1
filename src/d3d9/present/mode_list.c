#include "d3d9/present/mode_list.h"

#include <stdlib.h>

enum {
    ASPECT_TOLERANCE_PERCENT = 2, /* 1360x768 counts as 16:9, and 3440x1440 as 21:9. */
};

/* The order in which modes get a place in a list that is cut. */
enum rank {
    RANK_DESKTOP,
    RANK_CLASSIC, /* A size that games start in. */
    RANK_OTHER_SIZE,
    RANK_OTHER_RATE,
    RANK_COUNT,
};

static bool has_aspect(const struct display_mode *mode, uint32_t thousandths)
{
    const int64_t wanted_width = (int64_t)mode->height * thousandths;

    return llabs((int64_t)mode->width * 1000 - wanted_width) * 100 <= wanted_width * ASPECT_TOLERANCE_PERCENT;
}

/* 59 and 60 are two names for 59.94 Hz. */
static bool has_rate(const struct display_mode *mode, uint32_t hertz)
{
    return llabs((int64_t)mode->hertz - hertz) <= 1;
}

/* A game cannot start with no mode, so if none passes they all stay. */
static uint32_t keep_matching(struct display_mode *modes, uint32_t count,
                              bool (*matches)(const struct display_mode *, uint32_t), uint32_t value)
{
    uint32_t kept = 0;

    for (uint32_t i = 0; i < count; i++) {
        if (matches(&modes[i], value))
            modes[kept++] = modes[i];
    }
    return kept ? kept : count;
}

static bool has_size(const struct display_mode *mode, uint32_t width, uint32_t height)
{
    return mode->width == width && mode->height == height;
}

/* Each size is represented by its highest rate, which comes last. */
static enum rank rank_of(const struct display_mode *mode, const struct display_mode *end,
                         const struct display_mode *desktop)
{
    if (mode + 1 < end && has_size(mode + 1, mode->width, mode->height))
        return RANK_OTHER_RATE;
    if (has_size(mode, desktop->width, desktop->height))
        return RANK_DESKTOP;
    if (has_size(mode, 640, 480) || has_size(mode, 800, 600) || has_size(mode, 1024, 768))
        return RANK_CLASSIC;
    return RANK_OTHER_SIZE;
}

static uint32_t keep_best(struct display_mode *modes, uint32_t count, const struct display_mode *desktop, uint32_t room)
{
    bool chosen[DISPLAY_MAX_MODES] = {0};
    uint32_t kept = 0;

    for (enum rank rank = 0; rank < RANK_COUNT; rank++) {
        for (uint32_t i = count; room && i--;) {
            if (rank_of(&modes[i], modes + count, desktop) == rank) {
                chosen[i] = true;
                room--;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        if (chosen[i])
            modes[kept++] = modes[i];
    }
    return kept;
}

uint32_t mode_list_apply_settings(struct display_mode modes[DISPLAY_MAX_MODES], uint32_t count,
                                  const struct display_mode *desktop, const struct settings *settings)
{
    if (settings->mode_aspect)
        count = keep_matching(modes, count, has_aspect, settings->mode_aspect);
    if (settings->mode_rate)
        count = keep_matching(modes, count, has_rate, settings->mode_rate);
    if (settings->max_modes)
        count = keep_best(modes, count, desktop, settings->max_modes);
    for (uint32_t i = 0; settings->mode_order == MODES_DESCENDING && i < count / 2; i++) {
        const struct display_mode smaller = modes[i];

        modes[i] = modes[count - 1 - i];
        modes[count - 1 - i] = smaller;
    }
    return count;
}
