/* Pacing with flip9's timed queue: each frame carries its time, and the queue drops those whose time has passed.
 * A pause or a seek takes the queued frames back with Cancel, so that it acts at once. */
#include "player.h"

#include <math.h>

/* The sound's clock drifts from the system's, so a frame's target is not fixed longer before its time than this. */
#define MAX_LEAD_SECONDS 1.0

struct frame {
    double seconds; /* In the clip. */
    UINT64 id;      /* Of its present. */
};

struct pacing {
    struct player *player;
    UINT64 last_id, next_log_id;
    double last_target; /* In the system's seconds. */
    double half_period;
    uint64_t presents; /* Less those that were taken back. */

    /* Frames are numbered as they are uploaded. Those from `next_frame` on have yet to be presented. */
    struct frame frames[SCREEN_MAX_KEPT_FRAMES];
    uint64_t uploaded, next_frame;
    bool at_end;
};

static IFlip9SwapChain *chain_of(const struct pacing *pacing)
{
    return pacing->player->screen.timed_chain;
}

static struct frame *frame_at(struct pacing *pacing, uint64_t number)
{
    return &pacing->frames[number % screen_kept_frames(&pacing->player->screen)];
}

static void count_flips(struct pacing *pacing)
{
    struct play_counts *counts = &pacing->player->counts;
    FLIP9_FLIP flip = {.Size = sizeof(flip)};
    UINT count = 1;

    while (SUCCEEDED(IFlip9SwapChain_ReadLog(chain_of(pacing), &pacing->next_log_id, &flip, &count)) && count) {
        if (flip.Status != FLIP9_FLIP_CANCELLED) {
            counts->shown++;
            counts->late += (flip.Flags & FLIP9_FLIP_LATE) != 0;
        }
    }
}

/* With `interruptible`, the user's wishes end the wait. */
static void wait_for_present(struct pacing *pacing, UINT64 id, bool interruptible)
{
    const double deadline = MAX(pacing->last_target, seconds_now()) + PLAYER_PATIENCE_SECONDS;

    while (!(interruptible && player_is_interrupted(pacing->player)) &&
           IFlip9SwapChain_WaitForPresent(chain_of(pacing), id, PLAYER_ATTENTION_MS) == FLIP9_S_TIMEOUT &&
           seconds_now() < deadline)
        player_attend(pacing->player, 0);
}

/* Takes the frame that the source holds. */
static bool upload(struct pacing *pacing)
{
    struct player *player = pacing->player;

    *frame_at(pacing, pacing->uploaded) = (struct frame){.seconds = player->source.frame_seconds};
    return screen_upload(&player->screen, pacing->uploaded++, player->source.planes);
}

/* With a `target` of 0, the next frame is shown as soon as it can be. */
static bool present_next(struct pacing *pacing, double target)
{
    const FLIP9_PRESENT present = {.Size = sizeof(present), .TargetQPCTime = qpc_from_seconds(target)};

    if (!screen_draw(&pacing->player->screen, pacing->next_frame) ||
        !succeeded(IFlip9SwapChain_Present(chain_of(pacing), &present, &pacing->last_id), "present"))
        return false;
    frame_at(pacing, pacing->next_frame++)->id = pacing->last_id;
    pacing->last_target = target;
    pacing->presents++;
    count_flips(pacing);
    return true;
}

/* At the start, after a seek, and after a change of size. */
static bool show_still(struct pacing *pacing, uint64_t frame)
{
    pacing->next_frame = frame;
    if (!present_next(pacing, 0))
        return false;
    wait_for_present(pacing, pacing->last_id, false);
    return true;
}

/* Goes on from the frame that is on the screen, which also has told flip9 the display's phase. */
static bool start_clock(struct pacing *pacing)
{
    FLIP9_TIMING timing = {.Size = sizeof(timing)};

    if (!succeeded(IFlip9SwapChain_GetTiming(chain_of(pacing), &timing), "read the display's timing"))
        return false;

    const double period = (double)timing.RefreshPeriodPs * 1e-12;

    pacing->half_period = period / 2;
    if (!player_start_sound(pacing->player)) {
        /* Without sound the clip's time is ours to choose, so it is put where no frame is torn between refreshes. */
        const double refreshes = ceil(PLAYER_PREROLL_SECONDS / period) + SCHEDULE_PHASE;

        clip_clock_set(&pacing->player->clock, frame_at(pacing, pacing->next_frame - 1)->seconds,
                       seconds_from_qpc(timing.RefreshQPCTime) + refreshes * period + pacing->half_period);
    }
    return true;
}

/* A frame is shown at the first refresh after its target, so this gives the refresh that is nearest to its time. */
static double target_of_next(struct pacing *pacing)
{
    const double due = clip_clock_due(&pacing->player->clock, frame_at(pacing, pacing->next_frame)->seconds);

    return MAX(due - pacing->half_period, pacing->last_target);
}

/* Queues frames until the clip ends or the user interrupts. */
static bool play_frames(struct pacing *pacing)
{
    struct player *player = pacing->player;

    while (!player_is_interrupted(player)) {
        if (pacing->next_frame == pacing->uploaded) {
            pacing->at_end = pacing->at_end || !player_read_frame(player);
            if (pacing->at_end)
                break;
            if (!upload(pacing))
                return false;
        }
        if (pacing->last_id > player->screen.buffers)
            wait_for_present(pacing, pacing->last_id - player->screen.buffers, true);
        player_attend(player, 0);
        while (player->soundtrack.device && target_of_next(pacing) > seconds_now() + MAX_LEAD_SECONDS &&
               !player_is_interrupted(player))
            player_attend(player, PLAYER_ATTENTION_MS);
        if (!player_is_interrupted(player) && !present_next(pacing, target_of_next(pacing)))
            return false;
    }
    wait_for_present(pacing, pacing->last_id, true);
    while (!player_is_interrupted(player) && soundtrack_has_more(&player->soundtrack))
        player_attend(player, PLAYER_ATTENTION_MS);
    return true;
}

/* Stops sound and picture together. The frames that the driver does not have yet will be presented again. */
static void stop(struct pacing *pacing)
{
    UINT64 first_cancelled = 0;

    soundtrack_set_running(&pacing->player->soundtrack, false);
    count_flips(pacing);
    if (pacing->next_log_id <= pacing->last_id)
        IFlip9SwapChain_Cancel(chain_of(pacing), pacing->next_log_id, &first_cancelled);
    /* One frame that is still kept stays counted as presented, so that there is always one to go on from. */
    while (first_cancelled && pacing->next_frame > 1 &&
           pacing->uploaded - pacing->next_frame + 1 < screen_kept_frames(&pacing->player->screen) &&
           frame_at(pacing, pacing->next_frame - 1)->id >= first_cancelled) {
        pacing->next_frame--;
        pacing->presents--;
    }
    pacing->last_target = 0;
    wait_for_present(pacing, pacing->last_id, false);
    count_flips(pacing);
}

static bool toggle_fullscreen(struct pacing *pacing)
{
    FLIP9_TIMING timing = {.Size = sizeof(timing)};

    count_flips(pacing);
    if (!screen_toggle_fullscreen(&pacing->player->screen) ||
        !succeeded(IFlip9SwapChain_GetTiming(chain_of(pacing), &timing), "read the display's timing"))
        return false;
    pacing->next_log_id = timing.LastPresentId + 1;

    /* The frame that was on the screen is drawn again, and is not counted again. */
    const struct play_counts counts = pacing->player->counts;
    const bool shown = show_still(pacing, pacing->next_frame - 1);

    count_flips(pacing);
    pacing->player->counts = counts;
    pacing->presents--;
    return shown;
}

static bool seek(struct pacing *pacing)
{
    const enum seek_result result =
        player_seek_as_asked(pacing->player, frame_at(pacing, pacing->next_frame - 1)->seconds);

    if (result == SEEK_PAST_END)
        pacing->player->screen.window.closed = true;
    if (result != SEEK_DONE)
        return true;
    pacing->at_end = false;
    return upload(pacing) && show_still(pacing, pacing->uploaded - 1);
}

/* Does what the user asks for, until that is to play on or to quit. */
static bool obey(struct pacing *pacing)
{
    struct screen *screen = &pacing->player->screen;

    stop(pacing);
    while (player_is_interrupted(pacing->player) && !screen->window.closed) {
        if ((screen->window.wants_fullscreen != screen->fullscreen && !toggle_fullscreen(pacing)) || !seek(pacing))
            return false;
        player_wait_while_paused(pacing->player);
    }
    return true;
}

bool play_by_target_times(struct player *player)
{
    struct pacing pacing = {.player = player, .next_log_id = 1};
    bool working = upload(&pacing) && show_still(&pacing, 0);

    while (working && !player->screen.window.closed) {
        working = start_clock(&pacing) && play_frames(&pacing);
        if (!working || !player_is_interrupted(player))
            break;
        working = obey(&pacing);
    }
    if (chain_of(&pacing))
        count_flips(&pacing);
    player->counts.dropped = pacing.presents - player->counts.shown;
    return working;
}
