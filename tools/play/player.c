#include "player.h"

/* The sound starts so long before the first frame's time, which covers the device's start and the queue's filling. */
#define SOUND_LEAD_SECONDS (2 * PLAYER_PREROLL_SECONDS)

/* A device that has not moved after this long is taken to have started, and the clock corrects that later. */
#define SOUND_START_PATIENCE_SECONDS 0.5

enum {
    SOUND_START_POLL_MS = 2,
};

bool player_read_frame(struct player *player)
{
    if (!player->source.methods->read_frame(&player->source))
        return false;
    for (uint32_t i = 0; i < player->stall_count; i++) {
        if (player->stalls[i].frame == player->frames_read)
            Sleep(player->stalls[i].duration_ms);
    }
    player->frames_read++;
    return true;
}

enum seek_result player_seek(struct player *player, double seconds)
{
    struct source *source = &player->source;

    /* The frame that is already read may be the one, which spares a clip that starts at 0 its first seek. */
    const bool is_here = player->frames_read == 1 && !player->soundtrack.written && seconds <= source->frame_seconds;

    if (!is_here && !source->methods->seek(source, seconds)) {
        fprintf(stderr, "flip9-play: this input cannot seek to %.1f seconds\n", seconds);
        return SEEK_REFUSED;
    }

    /* A decoder starts at the key frame before. Timestamps are rounded, so a frame's last hundredth does not count. */
    for (bool arrived = is_here; !arrived;) {
        if (!source->methods->read_frame(source)) {
            soundtrack_close(&player->soundtrack);
            return SEEK_PAST_END;
        }
        arrived = source->frame_seconds + 0.99 * source_frame_duration(source) > seconds;
    }
    soundtrack_move(&player->soundtrack, MIN(source->frame_seconds, seconds) - SOUND_LEAD_SECONDS);
    return SEEK_DONE;
}

enum seek_result player_seek_as_asked(struct player *player, double shown_seconds)
{
    const double distance = player->screen.window.seek_seconds;

    player->screen.window.seek_seconds = 0;
    return distance ? player_seek(player, MAX(shown_seconds + distance, 0)) : SEEK_REFUSED;
}

/* Only a position that has begun to move says how long the device takes to be heard. */
bool player_start_sound(struct player *player)
{
    struct soundtrack *track = &player->soundtrack;
    double stopped_at, clip_seconds, system_seconds;

    if (!soundtrack_position(track, &stopped_at, &system_seconds))
        return false;
    soundtrack_set_running(track, true);

    const double deadline = seconds_now() + SOUND_START_PATIENCE_SECONDS;

    do {
        Sleep(SOUND_START_POLL_MS);
        if (!soundtrack_position(track, &clip_seconds, &system_seconds))
            return false;
    } while (clip_seconds <= stopped_at && seconds_now() < deadline);
    clip_clock_set(&player->clock, clip_seconds, system_seconds);
    return true;
}

void player_attend(struct player *player, DWORD timeout_ms)
{
    double clip_seconds, system_seconds;

    window_handle_messages(timeout_ms);
    if (!player->soundtrack.running)
        return;
    if (soundtrack_position(&player->soundtrack, &clip_seconds, &system_seconds))
        clip_clock_observe(&player->clock, clip_seconds, system_seconds);
    soundtrack_feed(&player->soundtrack);
}

static bool wants_more_than_a_pause(const struct screen *screen)
{
    return screen->window.closed || screen->window.seek_seconds ||
           screen->window.wants_fullscreen != screen->fullscreen;
}

bool player_is_interrupted(const struct player *player)
{
    return player->screen.window.paused || wants_more_than_a_pause(&player->screen);
}

void player_wait_while_paused(struct player *player)
{
    while (player->screen.window.paused && !wants_more_than_a_pause(&player->screen))
        window_handle_messages(INFINITE);
}
