/* Reads YUV4MPEG2 video: a line of tags, then a FRAME line and raw planes for each picture. The input is untrusted. */
#pragma once

#include "frame_format.h"

#include <stdio.h>

enum {
    Y4M_MAX_LINE = 4096, /* Bytes in the header or in a FRAME line. */
    Y4M_MAX_RATE = 1000, /* Frames a second. */
    Y4M_MAX_FRAME_SECONDS = 60,
};

struct y4m_reader {
    FILE *file;
    struct frame_format format;
    int64_t first_frame_offset; /* -1 in a pipe. */
    uint64_t frames_read;
    char error[200]; /* The cause, after a failure. */
};

enum y4m_result {
    Y4M_FRAME,
    Y4M_END,
    Y4M_ERROR,
};

/* Reads the header. `file` stays the caller's, and need not be seekable. */
bool y4m_open(struct y4m_reader *reader, FILE *file);

/* `planes` holds frame_bytes() bytes. */
enum y4m_result y4m_read_frame(struct y4m_reader *reader, uint8_t *planes);

/* Moves to `frame`, or where its place is not known to one before it: `frames_read` says which. False if it lies behind
 * in a pipe. */
bool y4m_seek(struct y4m_reader *reader, uint64_t frame);
