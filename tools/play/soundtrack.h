/* Feeds a source's sound to the device, so that the device's position is a time of the clip. Gaps, and all that comes
 * after the sound's end, are filled with silence. If the device fails, that is said once, and the sound is over. */
#pragma once

#include "sound_device.h"
#include "source.h"

struct soundtrack {
    struct source *source;
    struct sound_device *device; /* NULL without sound: then the functions do nothing. */
    bool running;

    double start_seconds;     /* The clip's time at the device's position 0. */
    uint64_t written;         /* Samples. */
    uint32_t gap;             /* Samples of silence that go before the block. */
    struct sound_block block; /* What is left of the one that was read last. */
    bool source_ended;
    double end_seconds; /* Of the last block so far. */
};

void soundtrack_open(struct soundtrack *track, struct source *source);
void soundtrack_close(struct soundtrack *track);

/* At the start, and after the source has moved: the device is stopped, and will go on from `seconds`. */
void soundtrack_move(struct soundtrack *track, double seconds);

void soundtrack_set_running(struct soundtrack *track, bool running);

/* Fills the device's buffer. Call it several times a second. */
void soundtrack_feed(struct soundtrack *track);

/* The clip's time that was heard at a time of the system. False without sound. */
bool soundtrack_position(struct soundtrack *track, double *clip_seconds, double *system_seconds);

/* Whether some of the clip's sound has yet to be heard. */
bool soundtrack_has_more(struct soundtrack *track);
