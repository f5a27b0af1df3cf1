#include "soundtrack.h"

#include <math.h>

/* Containers round timestamps, so a block that is off by less than this simply follows the one before. */
#define TOLERANCE_SECONDS 0.003

static bool works(struct soundtrack *track, HRESULT result, const char *complaint)
{
    if (FAILED(result)) {
        fprintf(stderr, "flip9-play: playing without sound, since %s (error 0x%08lx)\n", complaint, result);
        soundtrack_close(track);
    }
    return SUCCEEDED(result);
}

static bool still_works(struct soundtrack *track, HRESULT result)
{
    return works(track, result, "the sound device failed or was removed");
}

void soundtrack_open(struct soundtrack *track, struct source *source)
{
    *track = (struct soundtrack){.source = source};
    if (source->sound_format)
        works(track, sound_device_open(&track->device, source->sound_format), "no sound device could be opened");
}

void soundtrack_close(struct soundtrack *track)
{
    sound_device_close(track->device);
    track->device = NULL;
}

void soundtrack_move(struct soundtrack *track, double seconds)
{
    soundtrack_set_running(track, false);
    if (track->device && still_works(track, sound_device_clear(track->device)))
        *track = (struct soundtrack){.source = track->source, .device = track->device, .start_seconds = seconds};
}

void soundtrack_set_running(struct soundtrack *track, bool running)
{
    if (running)
        soundtrack_feed(track);
    if (track->device && running != track->running)
        still_works(track, sound_device_set_running(track->device, running));
    track->running = running;
}

static void consume(struct soundtrack *track, uint32_t count)
{
    track->block.samples += (size_t)count * track->source->sound_format->nBlockAlign;
    track->block.count -= count;
}

/* Puts the next block at its time: after a gap if it is early, and without its start if that has passed. */
static void read_block(struct soundtrack *track)
{
    const double rate = track->source->sound_format->nSamplesPerSec;

    track->source_ended = !track->source->methods->read_sound(track->source, &track->block);
    if (track->source_ended)
        return;

    const double ahead = (track->block.seconds - track->start_seconds) * rate - (double)track->written;

    track->end_seconds = track->block.seconds + track->block.count / rate;
    if (ahead > TOLERANCE_SECONDS * rate)
        track->gap = (uint32_t)fmin(ahead, UINT32_MAX);
    else if (ahead < -TOLERANCE_SECONDS * rate)
        consume(track, (uint32_t)fmin(-ahead, track->block.count));
}

void soundtrack_feed(struct soundtrack *track)
{
    uint32_t room;

    if (!track->device || !still_works(track, sound_device_room(track->device, &room)))
        return;
    while (room) {
        while (!track->source_ended && !track->block.count)
            read_block(track);

        const bool silent = track->source_ended || track->gap;
        const uint32_t count = track->source_ended ? room : MIN(room, silent ? track->gap : track->block.count);

        if (!still_works(track, sound_device_write(track->device, silent ? NULL : track->block.samples, count)))
            return;
        if (silent)
            track->gap -= MIN(track->gap, count);
        else
            consume(track, count);
        track->written += count;
        room -= count;
    }
}

bool soundtrack_position(struct soundtrack *track, double *clip_seconds, double *system_seconds)
{
    if (!track->device || !still_works(track, sound_device_position(track->device, clip_seconds, system_seconds)))
        return false;
    *clip_seconds += track->start_seconds;
    return true;
}

bool soundtrack_has_more(struct soundtrack *track)
{
    double clip_seconds, system_seconds;

    return soundtrack_position(track, &clip_seconds, &system_seconds) &&
           (!track->source_ended || clip_seconds < track->end_seconds);
}
