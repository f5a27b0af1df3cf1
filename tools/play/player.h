/* A clip that is being played, and what the two ways to pace it share. */
#pragma once

#include "clip_clock.h"
#include "schedule.h"
#include "screen.h"
#include "soundtrack.h"

#define PLAYER_PREROLL_SECONDS 0.1  /* The first frame stays so much longer, while the queue fills. */
#define PLAYER_PATIENCE_SECONDS 1.0 /* For a frame that is due and not reported: its window may be hidden. */

enum {
    PLAYER_MAX_STALLS = 16,
    /* The longest sleep, so that the window answers and the sound is fed. It is no multiple of a sound device's
     * period, or every reading of the position would be off by the same amount. */
    PLAYER_ATTENTION_MS = 97,
};

struct stall {
    uint64_t frame;
    uint32_t duration_ms;
};

struct player {
    struct source source;
    struct screen screen;
    struct soundtrack soundtrack;
    struct clip_clock clock;
    uint64_t frames_read;
    struct stall stalls[PLAYER_MAX_STALLS];
    uint32_t stall_count;
    struct play_counts counts;
};

/* Reads the next frame, and stalls where asked to. False at the end, and on bad input. */
bool player_read_frame(struct player *player);

enum seek_result {
    SEEK_DONE, /* The source holds the frame of that time, and the sound waits for it. */
    SEEK_REFUSED,
    SEEK_PAST_END,
};

enum seek_result player_seek(struct player *player, double seconds);

/* Takes the user's wish to seek, counted from `shown_seconds`. Without one the result is SEEK_REFUSED too. */
enum seek_result player_seek_as_asked(struct player *player, double shown_seconds);

/* Starts the sound, and sets the clock by it. False without sound: then the caller sets the clock. */
bool player_start_sound(struct player *player);

/* Feeds the sound, follows its clock, and handles the window's messages, for which it waits `timeout_ms` at most. */
void player_attend(struct player *player, DWORD timeout_ms);

/* Whether the user has asked for something that the flow of frames must stop for. */
bool player_is_interrupted(const struct player *player);

/* Sleeps for as long as the user asks for nothing but a pause. */
void player_wait_while_paused(struct player *player);

/* Both start at the frame that is already read, play to the end and fill in the counts. False if Direct3D failed. */
bool play_by_intervals(struct player *player);
bool play_by_target_times(struct player *player);
