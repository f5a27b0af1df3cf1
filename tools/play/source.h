/* Where frames and sound come from: a Y4M file, or whatever Media Foundation opens. Times are the clip's, in seconds.
 */
#pragma once

#include "frame_format.h"
#include "support.h"

#include "base/util.h"

#include <mmreg.h>
#include <stdio.h>

/* Samples in the source's sound format. They are good until the next read or seek. */
struct sound_block {
    const uint8_t *samples;
    uint32_t count; /* One sample is a value for each channel. */
    double seconds;
};

struct source;

/* A read is false at the end, and after a failure, which leaves its cause in `error`. */
struct source_methods {
    bool (*read_frame)(struct source *source);
    bool (*read_sound)(struct source *source, struct sound_block *block);
    /* Goes on from `seconds`, or from some time before. False, with nothing changed, if that cannot be done. */
    bool (*seek)(struct source *source, double seconds);
    void (*close)(struct source *source);
};

struct source {
    const struct source_methods *methods; /* NULL if there is nothing to close. */
    void *decoder;                        /* The methods' own. */
    struct frame_format format;           /* It is known once a frame has been read. */
    bool has_timestamps;                  /* Otherwise frames follow each other at the format's rate. */
    const WAVEFORMATEX *sound_format;     /* NULL without sound. */

    /* The frame that was read last. */
    uint8_t *planes;
    double frame_seconds;

    char error[256];
};

/* Both take a zeroed source, which is to be closed whatever they return. The first takes the file over. */
bool source_open_y4m(struct source *source, FILE *file);
bool source_open_media(struct source *source, const wchar_t *path, bool with_sound);

/* Sets `error`, and returns false. */
bool source_fail(struct source *source, const char *format, ...) PRINTF_LIKE(2);

/* Allocates `planes` for the format. */
bool source_allocate_planes(struct source *source);

/* How long a frame lasts by the format's rate. */
double source_frame_duration(const struct source *source);

void source_close(struct source *source);
