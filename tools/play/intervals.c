/* Pacing with Direct3D 9Ex alone: one present for each refresh, checked against the present statistics.
 *
 * A Y4M clip has a fixed rate and no sound, so the schedule counts refreshes for it and recovers from glitches. A clip
 * with timestamps follows the clip's clock: the statistics say when the next present will be shown, and each frame
 * stays until the next is due. */
#include "player.h"

#include <math.h>

struct pacing {
    struct player *player;
    struct schedule schedule;
    bool has_statistics;
    UINT last_id, last_frame_id, last_reported_id;
    double last_reported_seconds; /* When that present was shown. */
    double due_seconds;           /* Without statistics: when the next present is due. */

    uint64_t uploaded;
    double frame_seconds; /* Of the frame that was uploaded last. */
    bool has_frame;       /* The source holds the frame after that. */
};

static void read_statistics(struct pacing *pacing)
{
    IDirect3DSwapChain9Ex *chain = pacing->player->screen.chain;
    D3DPRESENTSTATS statistics = {0};
    HRESULT result = IDirect3DSwapChain9Ex_GetPresentStats(chain, &statistics);

    if (result == D3DERR_PRESENT_STATISTICS_DISJOINT) {
        if (pacing->schedule.anchored)
            schedule_restart(&pacing->schedule);
        pacing->schedule.display_hz = screen_nominal_hz(&pacing->player->screen);
    }
    if (FAILED(result) || !statistics.PresentCount)
        return;

    const struct schedule_sample sample = {
        .id = statistics.PresentCount,
        .refresh = statistics.PresentRefreshCount,
        .sync_refresh = statistics.SyncRefreshCount,
        .sync_seconds = seconds_from_qpc(statistics.SyncQPCTime.QuadPart),
    };

    pacing->has_statistics = true;
    pacing->last_reported_id = sample.id;
    pacing->last_reported_seconds =
        sample.sync_seconds - (int)(sample.sync_refresh - sample.refresh) / pacing->schedule.display_hz;
    if (!pacing->player->source.has_timestamps)
        schedule_observe(&pacing->schedule, &sample);
}

/* A Direct3D without statistics may not wait for the display either. Stay within a queue's length of the clock; with
 * timestamps, keep to it, since nothing else says when a frame is seen. */
static void pace_by_clock(struct pacing *pacing)
{
    const double period = 1 / pacing->schedule.display_hz;
    const uint32_t lead = pacing->player->source.has_timestamps ? 1 : pacing->player->screen.buffers + 2;
    const double ahead = pacing->due_seconds - seconds_now() - lead * period;

    if (ahead > 0)
        Sleep((DWORD)(ahead * 1000));
    pacing->due_seconds += period;
}

static bool present(struct pacing *pacing, struct schedule_step step)
{
    struct screen *screen = &pacing->player->screen;
    DWORD flags = (step.repeat ? D3DPRESENT_DONOTFLIP : 0) | (step.catch_up ? D3DPRESENT_FORCEIMMEDIATE : 0);

    /* A Direct3D without statistics may ignore DONOTFLIP too, and flip to whatever the back buffer holds. */
    if ((!step.repeat || !pacing->has_statistics) && !screen_draw(screen, pacing->uploaded - 1))
        return false;
    if (!pacing->has_statistics)
        pace_by_clock(pacing);
    if (!succeeded(IDirect3DDevice9Ex_PresentEx(screen->device, NULL, NULL, NULL, NULL, flags), "present"))
        return false;

    IDirect3DSwapChain9Ex_GetLastPresentCount(screen->chain, &pacing->last_id);
    if (!step.repeat)
        pacing->last_frame_id = pacing->last_id;
    return true;
}

/* Takes the frame that the source holds. */
static bool upload(struct pacing *pacing)
{
    pacing->frame_seconds = pacing->player->source.frame_seconds;
    return screen_upload(&pacing->player->screen, pacing->uploaded++, pacing->player->source.planes);
}

/* When the next present will be shown: a refresh after the one before it, unless the queue has run empty. */
static double next_slot_seconds(struct pacing *pacing)
{
    const double period = 1 / pacing->schedule.display_hz, now = seconds_now();

    if (!pacing->has_statistics)
        return pacing->due_seconds = MAX(pacing->due_seconds, now);

    const double in_turn = (int)(pacing->last_id + 1 - pacing->last_reported_id);

    return pacing->last_reported_seconds + MAX(in_turn, ceil((now - pacing->last_reported_seconds) / period)) * period;
}

/* Reads the frame after the uploaded one, to learn how long that stays. */
static void begin_timed_frame(struct pacing *pacing)
{
    struct player *player = pacing->player;

    pacing->has_frame = player_read_frame(player);
    read_statistics(pacing);

    const double hz = pacing->schedule.display_hz, start = next_slot_seconds(pacing);
    const double end_seconds = pacing->has_frame ? player->source.frame_seconds
                                                 : pacing->frame_seconds + source_frame_duration(&player->source);
    const double slots = round((clip_clock_due(&player->clock, end_seconds) - start) * hz);
    const double lateness = floor((start - clip_clock_due(&player->clock, pacing->frame_seconds)) * hz);

    schedule_begin_timed_frame(&pacing->schedule, (uint32_t)CLAMP(slots, 0, INT32_MAX),
                               (uint32_t)CLAMP(lateness, 0, INT32_MAX));
}

/* Presents the frame that the source holds, for all its refreshes or until the user interrupts, and reads the next. */
static bool play_frame(struct pacing *pacing)
{
    struct player *player = pacing->player;
    struct schedule_step step;

    if (!upload(pacing))
        return false;
    if (player->source.has_timestamps)
        begin_timed_frame(pacing);
    else
        schedule_begin_frame(&pacing->schedule);
    while (schedule_next_step(&pacing->schedule, &step) && !(step.repeat && player_is_interrupted(player))) {
        if (!present(pacing, step))
            return false;
        schedule_presented(&pacing->schedule, step, pacing->last_id);
        read_statistics(pacing);
        player_attend(player, 0);
    }
    if (!player->source.has_timestamps)
        pacing->has_frame = player_read_frame(player);
    return true;
}

static void wait_for_last_frame(struct pacing *pacing)
{
    double period = 1 / pacing->schedule.display_hz;
    double deadline = seconds_now() + (pacing->player->screen.buffers + 2) * period;

    if (pacing->has_statistics)
        deadline += PLAYER_PATIENCE_SECONDS;
    while (seconds_now() < deadline &&
           (!pacing->has_statistics || (int)(pacing->last_frame_id - pacing->last_reported_id) > 0)) {
        Sleep((DWORD)(period * 500) + 1);
        read_statistics(pacing);
    }
}

/* Goes on with the frame that the source holds. */
static void start_clock(struct pacing *pacing)
{
    struct player *player = pacing->player;

    if (!player_start_sound(player))
        clip_clock_set(&player->clock, player->source.frame_seconds, seconds_now() + PLAYER_PREROLL_SECONDS);
    pacing->due_seconds = seconds_now();
}

/* Does what the user asks for, until that is to play on or to quit. Plain Direct3D cannot take a present back, so the
 * queue runs empty first. */
static bool obey(struct pacing *pacing)
{
    struct player *player = pacing->player;
    struct screen *screen = &player->screen;

    if (!screen->window.closed)
        wait_for_last_frame(pacing);
    soundtrack_set_running(&player->soundtrack, false);
    schedule_restart(&pacing->schedule);
    while (player_is_interrupted(player) && !screen->window.closed) {
        const bool resized = screen->window.wants_fullscreen != screen->fullscreen;
        const enum seek_result sought = player_seek_as_asked(player, pacing->frame_seconds);

        screen->window.closed = sought == SEEK_PAST_END;
        pacing->has_frame |= sought == SEEK_DONE;
        if ((resized && !screen_toggle_fullscreen(screen)) || (sought == SEEK_DONE && !upload(pacing)))
            return false;
        if (resized || sought == SEEK_DONE) {
            if (!present(pacing, (struct schedule_step){0}))
                return false;
            wait_for_last_frame(pacing);
        }
        player_wait_while_paused(player);
    }
    if (!screen->window.closed)
        start_clock(pacing);
    return true;
}

bool play_by_intervals(struct player *player)
{
    struct pacing pacing = {.player = player, .has_frame = true};
    bool working = true;

    schedule_init(&pacing.schedule, 1 / source_frame_duration(&player->source), screen_nominal_hz(&player->screen));
    start_clock(&pacing);
    while (working && !player->screen.window.closed && (pacing.has_frame || soundtrack_has_more(&player->soundtrack))) {
        if (pacing.has_frame)
            working = play_frame(&pacing);
        else
            player_attend(player, PLAYER_ATTENTION_MS);
        if (working && player_is_interrupted(player))
            working = obey(&pacing);
    }

    if (working && !player->screen.window.closed)
        wait_for_last_frame(&pacing);
    if (working && !pacing.has_statistics)
        fprintf(stderr, "flip9-play: this d3d9.dll gave no present statistics, so glitches went unnoticed\n");
    schedule_restart(&pacing.schedule);
    player->counts = pacing.schedule.counts;
    return working;
}
