#include "bench.h"

#include <stdlib.h>

/* What the calls cost, and how long before its refresh the display must have a frame. */
#define CALL_NS (20 * NS_PER_US)
#define LATCH_NS NS_PER_MS

/* No wait of a test is longer. */
#define HANG_NS (60 * NS_PER_SECOND)

uint64_t bench_random(struct bench *bench, uint64_t limit)
{
    bench->random = bench->random * 6364136223846793005u + 1442695040888963407u;
    return (bench->random >> 24) % limit;
}

/* ---- The display ---- */

int64_t bench_time_of(const struct bench *bench, int64_t refresh)
{
    return edge_line_time(&bench->line, refresh);
}

int64_t bench_period_ns(const struct bench *bench)
{
    return bench->line.period_ps / 1000;
}

int64_t bench_refresh_at(const struct bench *bench, int64_t time_ns)
{
    int64_t refresh =
        bench->line.through.refresh +
        (int64_t)((double)(time_ns - bench->line.through.time_ns) * 1000 / (double)bench->line.period_ps) + 1;

    while (bench_time_of(bench, refresh) > time_ns)
        refresh--;
    return refresh;
}

static struct scanout *scanout_of(struct bench *bench, uint64_t serial)
{
    return &bench->scanouts[serial % BENCH_HISTORY];
}

void bench_set_rate(struct bench *bench, double hertz)
{
    int64_t refresh = MAX(bench_refresh_at(bench, bench->now_ns), scanout_of(bench, bench->serial)->refresh);

    bench->line = (struct edge_line){{refresh, bench_time_of(bench, refresh)}, (int64_t)(PS_PER_SECOND / hertz)};
}

void bench_shift_phase(struct bench *bench, int64_t shift_ns)
{
    bench->line.through.time_ns += shift_ns;
}

static bool is_exact(const struct bench *bench)
{
    return bench->setup.source > SOURCE_PRESENT_WAIT;
}

static struct display_facts facts_of(const struct bench *bench)
{
    const struct bench_setup *setup = &bench->setup;
    struct display_facts facts = {
        .display_id = bench->display_id,
        .traits = {.source = setup->source,
                   .image_count = bench->image_count,
                   .takes_targets = is_exact(bench) && !setup->ignores_targets,
                   .takes_every_frame = setup->mode == FLIP_MODE_TEARING},
    };

    if (is_exact(bench)) {
        facts.period_ps = bench_period_ns(bench) * 1000;
        facts.period_origin = setup->variable && !setup->undeclared ? PERIOD_VARIABLE : PERIOD_OF_DRIVER;
    } else if (setup->composed) {
        facts.period_ps = bench->line.period_ps;
        facts.period_origin = PERIOD_OF_DRIVER;
        facts.vblank_ns = bench_time_of(bench, bench_refresh_at(bench, bench->now_ns));
        facts.is_composed = true;
    } else if (setup->mode_hertz) {
        facts.period_ps = display_period_of_rate_ps(setup->mode_hertz);
        facts.period_origin = PERIOD_OF_MODE;
    }
    return facts;
}

static struct scanout schedule(struct bench *bench, const struct flip_step *step)
{
    const struct bench_setup *setup = &bench->setup;
    const struct scanout *previous = scanout_of(bench, bench->serial);
    int64_t ready_ns = MAX(bench->now_ns, step->picture && setup->gpu_ns ? (int64_t)step->picture->ready : 0);
    int64_t refresh = bench_refresh_at(bench, ready_ns + LATCH_NS + setup->latency_ns) + 1;

    if (setup->unthrottled || setup->mode == FLIP_MODE_TEARING)
        return (struct scanout){bench_refresh_at(bench, ready_ns), ready_ns};
    if (setup->variable) {
        int64_t time_ns = MAX(ready_ns + setup->latency_ns, step->target_ns);

        time_ns = MAX(time_ns, previous->time_ns + bench_period_ns(bench)) + bench->stall * bench_period_ns(bench);
        return (struct scanout){previous->refresh + (time_ns - previous->time_ns) / bench_period_ns(bench), time_ns};
    }
    refresh = MAX(refresh, bench_refresh_at(bench, previous->time_ns + bench_period_ns(bench) / 2) + 1);
    refresh = MAX(refresh, bench_refresh_at(bench, step->target_ns - 1) + 1) + bench->stall;
    return (struct scanout){refresh, bench_time_of(bench, refresh)};
}

static void take_present(struct bench *bench, const struct flip_step *step)
{
    const struct bench_setup *setup = &bench->setup;
    struct bench_picture *picture = (struct bench_picture *)step->picture;
    struct scanout scanout = schedule(bench, step);
    int64_t batch = MAX(setup->report_batch, 1);

    scanout.report_ns = scanout.time_ns + (int64_t)bench_random(bench, (uint64_t)setup->wake_delay_ns + 1);
    if (setup->report_lag || batch > 1)
        scanout.report_ns = bench_time_of(bench, (scanout.refresh + setup->report_lag + batch - 1) / batch * batch);
    scanout.omitted = bench->omits_next || bench->hidden || bench->minimised;
    bench->stall = 0;
    bench->omits_next = false;
    bench->serial = step->serial;
    /* Nobody asks for reports while the window is hidden. */
    bench->reported_serial = MAX(bench->reported_serial + BENCH_HISTORY / 2, step->serial) - BENCH_HISTORY / 2;
    *scanout_of(bench, step->serial) = scanout;

    assert_true(!picture || picture->held);
    if (picture && !picture->refresh && !scanout.omitted) {
        picture->handed_ns = bench->now_ns;
        picture->refresh = scanout.refresh;
        picture->time_ns = scanout.time_ns;
    }
}

/* An image comes free when the present after its own appears. */
static int64_t image_free_ns(struct bench *bench)
{
    const struct scanout *successor = scanout_of(bench, bench->serial + 2 - bench->image_count);

    if (bench->serial < bench->image_count || bench->minimised)
        return 0;
    if (bench->hidden)
        return NEVER_NS;
    return bench->setup.source == SOURCE_ESTIMATE ? successor->report_ns : successor->time_ns;
}

static int64_t wait_ends_ns(struct bench *bench, uint64_t serial)
{
    for (; serial <= bench->serial; serial++) {
        if (!scanout_of(bench, serial)->omitted)
            return scanout_of(bench, serial)->report_ns;
    }
    return NEVER_NS;
}

static void collect(struct bench *bench, struct flip_reports *reports)
{
    if (!is_exact(bench)) {
        int64_t end_ns = wait_ends_ns(bench, bench->step.serial);
        enum report_kind kind = end_ns > bench->step_start_ns - 500 * NS_PER_US ? REPORT_WAKE_UP : REPORT_UNTIMED;

        if (end_ns <= bench->now_ns)
            *reports = (struct flip_reports){1, {{bench->step.serial, kind, bench->now_ns}}};
        return;
    }
    while (reports->count < FLIP_MAX_REPORTS && bench->reported_serial < bench->serial &&
           scanout_of(bench, bench->reported_serial + 1)->report_ns <= bench->now_ns) {
        const struct scanout *scanout = scanout_of(bench, ++bench->reported_serial);

        if (!scanout->omitted)
            reports->items[reports->count++] =
                (struct flip_report){bench->reported_serial, REPORT_EXACT, scanout->time_ns};
    }
}

/* ---- The presenter ---- */

static int64_t step_end_ns(struct bench *bench)
{
    const struct flip_step *step = &bench->step;
    int64_t end_ns = 0, until_ns = step->until_ns == NEVER_NS ? NEVER_NS : step->until_ns + bench->oversleep_ns;

    if (step->action == FLIP_SLEEP)
        end_ns = until_ns;
    else if (step->action == FLIP_ACQUIRE)
        end_ns = MIN(step->until_ns, image_free_ns(bench));
    else if (step->action == FLIP_COLLECT && !is_exact(bench))
        end_ns = MIN(until_ns, wait_ends_ns(bench, step->serial));
    return MAX(end_ns, bench->step_start_ns + CALL_NS);
}

static void finish_step(struct bench *bench)
{
    const struct flip_step *step = &bench->step;
    struct flip_outcome outcome = {.facts = facts_of(bench)};

    bench->has_step = false;
    bench->steps++;
    bench->image_count = MAX(bench->image_count, step->image_count);
    if (step->action == FLIP_SLEEP)
        return;
    if (step->action == FLIP_COLLECT) {
        collect(bench, &outcome.reports);
    } else {
        outcome.status = bench->minimised ? FLIP_UNSEEN : image_free_ns(bench) > bench->now_ns ? FLIP_BUSY : FLIP_DONE;
        if (step->action == FLIP_PRESENT)
            take_present(bench, step);
        else
            outcome.held_back = image_free_ns(bench) > bench->step_start_ns && step->until_ns > bench->step_start_ns;
    }
    pacer_finish_step(&bench->pacer, step, &outcome, bench->now_ns);
}

/* ---- The judge ---- */

static void judge_shown(struct bench *bench, const struct flip_record *record)
{
    const struct bench_picture *picture = &bench->pictures[record->id % BENCH_HISTORY];
    int64_t error_ns = llabs(record->shown_ns - picture->time_ns);

    assert_true(record->shown_ns <= bench->now_ns);
    if (bench->setup.source == SOURCE_ESTIMATE && !picture->refresh)
        return;
    assert_true(picture->refresh != 0);
    if (bench->offset_sequence != record->sequence) {
        bench->offset_sequence = record->sequence;
        bench->refresh_offset = record->refresh - picture->refresh;
    }
    bench->samples++;
    bench->wrong_refreshes += record->refresh - picture->refresh != bench->refresh_offset;
    bench->errors_over_50us += error_ns > 50 * NS_PER_US;
    bench->errors_over_500us += error_ns > 500 * NS_PER_US;
}

static void judge(struct bench *bench)
{
    const struct flip_record *newest = &bench->pacer.log.newest_shown;

    for (; bench->next_id <= pacer_settled_id(&bench->pacer); bench->next_id++) {
        struct flip_record record = bench_record(bench, bench->next_id);

        if (record.fate == FATE_SHOWN)
            judge_shown(bench, &record);
    }
    assert_true(newest->id >= bench->last_shown.id);
    if (newest->sequence == bench->last_shown.sequence)
        assert_true(newest->refresh >= bench->last_shown.refresh && newest->shown_ns >= bench->last_shown.shown_ns);
    bench->last_shown = *newest;
}

/* ---- Time ---- */

static void look_at_gpu(struct bench *bench)
{
    pacer_prune(&bench->pacer, bench->setup.gpu_ns ? (uint64_t)bench->now_ns : 0, bench->now_ns);
}

/* Lets the presenter go on to its next event. False if that lies after `limit_ns`, where time then stands. */
static bool advance(struct bench *bench, int64_t limit_ns)
{
    if (bench->has_step) {
        int64_t end_ns = step_end_ns(bench);

        bench->now_ns = MAX(bench->now_ns, MIN(end_ns, limit_ns));
        if (end_ns > limit_ns)
            return false;
        finish_step(bench);
    }
    look_at_gpu(bench);
    bench->oversleep_ns =
        bench->setup.sleep_delay_ns ? (int64_t)bench_random(bench, (uint64_t)bench->setup.sleep_delay_ns) : 0;
    bench->step = pacer_next_step(&bench->pacer, bench->now_ns);
    bench->step_start_ns = bench->now_ns;
    bench->has_step = true;
    judge(bench);
    return true;
}

/* As the presenter is woken: only if it would sleep too long. */
static void notify(struct bench *bench)
{
    if (bench->step.action == FLIP_SLEEP && pacer_handover_ns(&bench->pacer, bench->now_ns) < bench->step.until_ns)
        bench->step.until_ns = bench->now_ns;
}

void bench_sleep(struct bench *bench, int64_t duration_ns)
{
    int64_t until_ns = bench->now_ns + MAX(duration_ns, 0);

    while (advance(bench, until_ns))
        continue;
}

void bench_wait(struct bench *bench, uint64_t id)
{
    int64_t limit_ns = bench->now_ns + HANG_NS;

    while (pacer_settled_id(&bench->pacer) < id)
        assert_true(advance(bench, limit_ns));
    judge(bench);
}

void bench_drain(struct bench *bench)
{
    bench_wait(bench, bench->pacer.queue.last_id);
}

/* ---- The application ---- */

static void release_picture(struct picture *picture)
{
    assert_true(((struct bench_picture *)picture)->held);
    ((struct bench_picture *)picture)->held = false;
}

bool bench_has_room(struct bench *bench, uint32_t flags)
{
    return pacer_has_room(&bench->pacer, &(struct flip){.flags = flags, .interval = bench->interval}, bench->now_ns);
}

uint64_t bench_push(struct bench *bench, struct flip flip)
{
    int64_t limit_ns = bench->now_ns + HANG_NS;
    struct bench_picture *picture;

    flip.interval = flip.interval ? flip.interval : bench->interval;
    while (!pacer_has_room(&bench->pacer, &flip, bench->now_ns)) {
        frame_start_note_refusal(&bench->pacer, bench->now_ns);
        assert_true(advance(bench, limit_ns));
    }
    while (bench->setup.gpu_ns && pacer_awaits_gpu(&bench->pacer, &flip)) {
        bench_sleep(bench, (int64_t)gpu_progress_next_ready(&bench->pacer.gpu) - bench->now_ns);
        look_at_gpu(bench);
    }
    flip.id = pacer_push(&bench->pacer, &flip, bench->now_ns);
    picture = &bench->pictures[flip.id % BENCH_HISTORY];
    assert_false(picture->held);
    *picture = (struct bench_picture){.picture = {1, release_picture}, .id = flip.id};
    notify(bench);
    return flip.id;
}

void bench_deliver(struct bench *bench, uint64_t id)
{
    struct bench_picture *picture = &bench->pictures[id % BENCH_HISTORY];

    picture->held = true;
    if (bench->setup.gpu_ns) {
        bench->gpu_busy_until_ns = MAX(bench->gpu_busy_until_ns, bench->now_ns) + bench->setup.gpu_ns;
        picture->picture.ready = (uint64_t)bench->gpu_busy_until_ns;
    }
    pacer_deliver(&bench->pacer, id, &picture->picture, bench->now_ns);
    look_at_gpu(bench);
    if (bench->setup.low_latency && bench->step.action == FLIP_SLEEP)
        bench->step.until_ns = bench->now_ns;
    notify(bench);
}

uint64_t bench_queue(struct bench *bench, struct flip flip)
{
    uint64_t id = bench_push(bench, flip);

    if (!(flip.flags & FLIP_REPEAT))
        bench_deliver(bench, id);
    return id;
}

uint64_t bench_present(struct bench *bench, uint32_t flags)
{
    return bench_queue(bench, (struct flip){.flags = flags});
}

uint64_t bench_present_at(struct bench *bench, int64_t target_ns)
{
    return bench_queue(bench, (struct flip){.target_ns = target_ns});
}

void bench_wait_to_begin_frame(struct bench *bench)
{
    int64_t limit_ns = bench->now_ns + HANG_NS;
    struct frame_plan plan;

    while ((plan = frame_start_plan(&bench->pacer, bench->interval)).start_ns > bench->now_ns) {
        advance(bench, MIN(plan.start_ns, limit_ns));
        assert_true(bench->now_ns < limit_ns);
    }
    frame_start_begin(&bench->pacer, plan, bench->now_ns);
}

uint64_t bench_cancel(struct bench *bench, uint64_t id)
{
    id = flip_queue_cancel(&bench->pacer.queue, id);
    if (id && bench->step.action == FLIP_SLEEP)
        bench->step.until_ns = bench->now_ns;
    return id;
}

void bench_change_mode(struct bench *bench, double hertz)
{
    struct display_facts facts;

    flip_queue_clear(&bench->pacer.queue);
    bench_sleep(bench, 100 * NS_PER_MS);
    bench_set_rate(bench, hertz);
    bench->setup.mode_hertz = bench->setup.mode_hertz ? (uint32_t)hertz : 0;
    facts = facts_of(bench);
    pacer_restart(&bench->pacer, &facts, bench->now_ns);
}

int64_t bench_seen_at(const struct bench *bench, uint64_t id)
{
    return bench->pictures[id % BENCH_HISTORY].refresh;
}

struct flip_record bench_record(struct bench *bench, uint64_t id)
{
    const struct flip_record *record = flip_log_find(&bench->pacer.log, id);

    assert_non_null(record);
    return record ? *record : (struct flip_record){0};
}

int64_t bench_shown_at(struct bench *bench, uint64_t id)
{
    struct flip_record record = bench_record(bench, id);

    assert_int_equal(record.fate, FATE_SHOWN);
    return bench->setup.source == SOURCE_ESTIMATE ? record.refresh : bench_seen_at(bench, id);
}

struct present_statistics bench_statistics(struct bench *bench, bool fullscreen)
{
    return flip_log_statistics(&bench->pacer.log, bench->pacer.clock.sequence, fullscreen);
}

struct bench *bench_start(struct bench_setup setup)
{
    static struct bench bench;
    struct pacer_policy policy = {setup.capacity ? setup.capacity : 5, setup.mode, !setup.eager,
                                  .low_latency = setup.low_latency};
    struct display_facts facts;

    bench = (struct bench){
        .setup = setup, .random = setup.seed + 1, .image_count = BENCH_IMAGES, .interval = 1, .next_id = 1};
    bench.now_ns = setup.start_ns ? setup.start_ns : 1000 * NS_PER_SECOND;
    bench.line = (struct edge_line){{1000000, bench.now_ns - (int64_t)bench_random(&bench, 16 * NS_PER_MS)},
                                    (int64_t)(PS_PER_SECOND / (setup.hertz > 0 ? setup.hertz : 60))};
    bench.scanouts[0] = (struct scanout){bench.line.through.refresh, bench.line.through.time_ns};
    facts = facts_of(&bench);
    pacer_init(&bench.pacer, &policy, &facts, bench.now_ns);
    return &bench;
}

struct bench *bench_start_warm(struct bench_setup setup)
{
    struct bench *bench = bench_start(setup);
    const struct display_clock *clock = &bench->pacer.clock;

    for (int i = 0; i < 100; i++)
        bench_present(bench, 0);
    bench_drain(bench);
    bench_sleep(bench, display_clock_time_of(clock, display_clock_refresh_at(clock, bench->now_ns) + 10) +
                           500 * NS_PER_US - bench->now_ns);
    bench->samples = bench->wrong_refreshes = bench->errors_over_50us = bench->errors_over_500us = 0;
    bench->offset_sequence = 0;
    return bench;
}
