#include "swapchain/pacing/frame_start.h"

#include "base/clock.h"
#include "swapchain/pacing/pacer.h"

#include <stdlib.h>

/* What the looks at the GPU and the game's own sleep can be late by. */
#define SLACK_NS (700 * NS_PER_US)

enum {
    LONGEST_MARGIN_PERIODS = 4,
    HITS_TO_SHRINK_MARGIN = 8,
    HITS_TO_TRY_LESS = 4096,
};

static int64_t period_ns(const struct pacer *pacer)
{
    return display_clock_period_ns(&pacer->clock);
}

/* ---- The frame limit ---- */

/* 30 counts as half of 59.94. */
uint32_t frame_limit_refreshes(const struct pacer *pacer)
{
    int64_t frame_ns = pacer->policy.shortest_frame_ns, period = period_ns(pacer);
    int64_t refreshes = (frame_ns + period / 2) / period;

    return !pacer->clock.variable && llabs(refreshes * period - frame_ns) < frame_ns / 200 ? (uint32_t)refreshes : 0;
}

/* A late frame earns the next no head start. At a divisor of the refresh rate, frames begin with a refresh, so that no
 * drift between two clocks can make one last longer. */
static void advance_limit(struct pacer *pacer, int64_t now_ns)
{
    const struct display_clock *clock = &pacer->clock;
    int64_t *limit_ns = &pacer->frame_start.limit_ns, refreshes = frame_limit_refreshes(pacer);

    if (refreshes)
        *limit_ns = display_clock_time_of(clock, display_clock_nearest(clock, *limit_ns) + refreshes);
    else
        *limit_ns += pacer->policy.shortest_frame_ns;
    *limit_ns = MAX(*limit_ns, now_ns);
}

/* ---- Low latency ---- */

static void learn_margin(struct pacer *pacer, const struct picture_times *times, int64_t shown_ns)
{
    struct frame_start *start = &pacer->frame_start;
    int64_t period = period_ns(pacer);
    bool stood_in_line = shown_ns - start->judged_shown_ns < period * 3 / 2;

    if (shown_ns < times->aim_ns + period / 2) {
        start->least_margin_ns -= ++start->hits % HITS_TO_TRY_LESS ? 0 : period / 8;
        start->margin_ns -= start->hits % HITS_TO_SHRINK_MARGIN ? 0 : period / 32;
    } else if (!stood_in_line && shown_ns < times->aim_ns + period * 3 / 2) {
        /* A frame that took too long was finished too near its refresh to raise this. */
        start->least_margin_ns = MAX(start->least_margin_ns, times->aim_ns - times->finished_ns + period / 8);
        start->hits = 0;
    }
    start->least_margin_ns = CLAMP(start->least_margin_ns, SLACK_NS, LONGEST_MARGIN_PERIODS * period);
    start->margin_ns = MAX(start->margin_ns, start->least_margin_ns);
}

static void judge_shown_pictures(struct pacer *pacer)
{
    struct frame_start *start = &pacer->frame_start;
    const struct gpu_progress *gpu = &pacer->gpu;

    start->judged = MAX(start->judged + GPU_PROGRESS_SIZE, gpu->pushed) - GPU_PROGRESS_SIZE;
    for (; start->judged < gpu->finished; start->judged++) {
        const struct picture_times *times = &gpu->pictures[start->judged % GPU_PROGRESS_SIZE];
        const struct flip_record *record = flip_log_find(&pacer->log, times->id);

        if (!record)
            return;
        if (record->fate == FATE_SHOWN && times->aim_ns)
            learn_margin(pacer, times, record->shown_ns);
        start->judged_shown_ns = record->fate == FATE_SHOWN ? record->shown_ns : 0;
    }
}

/* The refresh for the next frame, if none is missed from the last one that is known to have been shown. The forecast
 * would not do, since it may give up on a frame that is handed over this late. */
static int64_t next_in_line_ns(const struct pacer *pacer, uint32_t interval)
{
    const struct frame_start *start = &pacer->frame_start;

    return forecast_after_ns(&pacer->forecast, start->judged_shown_ns,
                             (int64_t)(pacer->gpu.pushed - start->judged + 1) * interval);
}

/* The moment that lets the next frame reach the GPU just before that has finished the last one. */
static int64_t start_to_keep_gpu_busy(const struct gpu_progress *gpu, const struct frame_costs *costs)
{
    if (!gpu_progress_unfinished(gpu))
        return 0;
    if (gpu_progress_unfinished(gpu) > 1)
        return NEVER_NS;
    /* A game that is bound by its CPU must not wait for the render thread. */
    if (gpu->delivered < gpu->pushed)
        return costs->most_gpu_ns > costs->most_cpu_ns ? NEVER_NS : 0;
    return gpu_progress_started_ns(gpu) + costs->least_gpu_ns - costs->most_cpu_ns - SLACK_NS;
}

static struct frame_plan plan_low_latency(struct pacer *pacer, uint32_t interval)
{
    struct frame_start *start = &pacer->frame_start;
    struct frame_costs costs = gpu_progress_costs(&pacer->gpu);
    int64_t frame_ns = period_ns(pacer) * MAX(interval, 1), start_ns;

    if (!start->margin_ns)
        start->margin_ns = forecast_lead_ns(&pacer->forecast);
    judge_shown_pictures(pacer);
    if (!pacer->gpu.finished)
        return (struct frame_plan){0};
    start_ns = start_to_keep_gpu_busy(&pacer->gpu, &costs);
    /* Only a full queue tells the clock the period. */
    if (interval && forecast_is_on_grid(&pacer->forecast) && !pacer->clock.measuring && start->judged_shown_ns) {
        int64_t need_ns = start->margin_ns + costs.most_total_ns, aim_ns = next_in_line_ns(pacer, interval);

        /* A game that cannot keep up with the display aims at no refresh, but it builds up no queue either. */
        if (MAX(costs.most_cpu_ns, costs.most_gpu_ns) >= frame_ns)
            return (struct frame_plan){MAX(start_ns, aim_ns - need_ns - frame_ns)};
        aim_ns = MAX(aim_ns, forecast_after_ns(&pacer->forecast, start->aim_ns, interval));
        return (struct frame_plan){aim_ns - need_ns, aim_ns};
    }
    /* Just under a variable display's highest rate, no frame waits for the one before it. */
    if (pacer->clock.variable)
        start_ns = MAX(start_ns, start->began_ns + frame_ns * 103 / 100);
    return (struct frame_plan){start_ns};
}

/* ---- A frame's course ---- */

void frame_start_note_refusal(struct pacer *pacer, int64_t now_ns)
{
    if (!pacer->frame_start.refused_ns)
        pacer->frame_start.refused_ns = now_ns;
}

void frame_start_note_present(struct pacer *pacer, uint64_t id, int64_t now_ns)
{
    struct frame_start *start = &pacer->frame_start;
    /* The wait for a place is no part of what the frame costs. */
    int64_t cpu_ns = start->began_ns ? (start->refused_ns ? start->refused_ns : now_ns) - start->began_ns : 0;

    gpu_progress_push(&pacer->gpu, (struct picture_times){id, now_ns - cpu_ns, start->aim_ns});
    start->refused_ns = 0;
    advance_limit(pacer, now_ns);
}

struct frame_plan frame_start_plan(struct pacer *pacer, uint32_t interval)
{
    uint32_t limited = frame_limit_refreshes(pacer);
    struct frame_plan plan = {0};

    if (pacer->policy.low_latency)
        plan = plan_low_latency(pacer, interval ? MAX(interval, limited) : 0);
    /* Frames that aim at every so many refreshes keep the limit by that. */
    if (pacer->policy.shortest_frame_ns && !(limited && plan.aim_ns) && pacer->frame_start.limit_ns > plan.start_ns)
        plan = (struct frame_plan){pacer->frame_start.limit_ns};
    return plan;
}

void frame_start_begin(struct pacer *pacer, struct frame_plan plan, int64_t now_ns)
{
    struct frame_start *start = &pacer->frame_start;

    start->began_ns = now_ns;
    /* After a hitch, the aim is found afresh. */
    start->aim_ns = now_ns - plan.start_ns < period_ns(pacer) / 2 ? plan.aim_ns : 0;
}
