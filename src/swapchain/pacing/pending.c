#include "swapchain/pacing/pending.h"

#include "base/clock.h"

static struct display_clock *clock_of(const struct pending_list *list)
{
    return list->forecast->clock;
}

static int64_t period_ns(const struct pending_list *list)
{
    return display_clock_period_ns(clock_of(list));
}

int64_t flip_earliest_ns(const struct flip *flip, struct flip_slot previous, const struct forecast *forecast)
{
    int64_t period = display_clock_period_ns(forecast->clock), gap = 1;

    if (!(flip->flags & (FLIP_REPLACE | FLIP_RESTART))) {
        gap = MAX(gap, (previous.duration_ns + period / 2) / period);
        if (flip->target_ns == 0)
            gap = MAX(gap, (int64_t)flip->interval);
    }
    return MAX(forecast_after_ns(forecast, previous.screen_ns, gap), forecast_next_flip_ns(forecast, flip->target_ns));
}

/* ---- Leaving the list ---- */

/* Gives a present that nobody saw appear the clock's refresh and time. */
static struct edge_point refresh_of(const struct pending_list *list, const struct pending_present *present)
{
    const struct display_clock *clock = clock_of(list);
    int64_t refresh;

    if (present->state == PENDING_SHOWN)
        return present->sighting;
    refresh = forecast_is_on_grid(list->forecast) ? display_clock_nearest(clock, present->screen_ns)
                                                  : display_clock_refresh_at(clock, present->screen_ns);
    return (struct edge_point){refresh, display_clock_time_of(clock, refresh)};
}

static struct flip_record record_of(const struct pending_list *list, const struct pending_present *present)
{
    const struct flip *flip = &present->flip;
    bool has_deadline = flip->target_ns || (flip->interval && list->logged.screen_ns);
    int64_t late_ns = present->screen_ns - flip_earliest_ns(flip, list->logged, list->forecast);
    struct edge_point shown = refresh_of(list, present);

    if (present->state == PENDING_LOST)
        return (struct flip_record){.fate = FATE_CANCELLED};
    return (struct flip_record){
        .fate = flip->flags & FLIP_REPEAT ? FATE_REPEATED : FATE_SHOWN,
        .late = has_deadline && late_ns > period_ns(list) / (forecast_is_on_grid(list->forecast) ? 2 : 1),
        .refresh = shown.refresh,
        .shown_ns = shown.time_ns,
    };
}

static void log_first(struct pending_list *list)
{
    struct pending_present *present = pending_at(list, 0);

    if (present->flip.id) {
        flip_retire(&present->flip, record_of(list, present), list->log, clock_of(list));
        list->logged = (struct flip_slot){present->screen_ns, present->flip.duration_ns};
    }
    if (present->serial)
        list->last_present_ns = MAX(list->last_present_ns, present->screen_ns);
    list->first = (list->first + 1) % PENDING_SIZE;
    list->count--;
}

static void abandon_first(struct pending_list *list)
{
    struct pending_present *present = pending_at(list, 0);

    if (present->state != PENDING_SHOWN)
        present->state = PENDING_LOST;
    log_first(list);
}

/* ---- Expectations ---- */

void pending_add(struct pending_list *list, const struct pending_present *present)
{
    if (list->count == PENDING_SIZE)
        abandon_first(list);
    *pending_at(list, list->count++) = *present;
}

struct flip_slot pending_last_flip(struct pending_list *list)
{
    for (uint32_t i = list->count; i-- > 0;) {
        const struct pending_present *present = pending_at(list, i);

        if (present->flip.id)
            return (struct flip_slot){present->screen_ns, present->flip.duration_ns};
    }
    return list->logged;
}

int64_t pending_last_present_ns(struct pending_list *list)
{
    for (uint32_t i = list->count; i-- > 0;) {
        if (pending_at(list, i)->serial)
            return pending_at(list, i)->screen_ns;
    }
    return MAX(list->last_present_ns, list->sighted.screen_ns);
}

int64_t pending_free_ns(struct pending_list *list)
{
    return forecast_after_ns(list->forecast, pending_last_present_ns(list), 1);
}

struct pending_present *pending_first_unreported(struct pending_list *list)
{
    for (uint32_t i = 0; i < list->count; i++) {
        if (pending_at(list, i)->state == PENDING_UNREPORTED)
            return pending_at(list, i);
    }
    return NULL;
}

static uint32_t index_of(struct pending_list *list, uint64_t serial)
{
    uint32_t index = 0;

    while (index < list->count && pending_at(list, index)->serial != serial)
        index++;
    return index;
}

/* Works out again when the presents after `index` appear. FIFO shows one at each refresh, and knows nothing of repeats,
 * which follow the flip before them. */
static void expect_after(struct pending_list *list, uint32_t index)
{
    const struct forecast *forecast = list->forecast;
    int64_t in_line_ns = pending_at(list, index)->screen_ns;

    while (++index < list->count) {
        struct pending_present *present = pending_at(list, index);
        struct flip_slot before = {pending_at(list, index - 1)->screen_ns,
                                   pending_at(list, index - 1)->flip.duration_ns};

        if (present->serial) {
            int64_t own_ns = MAX(forecast_arrival_ns(forecast, present->handed_ns),
                                 forecast_next_flip_ns(forecast, present->target_ns));

            present->screen_ns = in_line_ns = MAX(own_ns, forecast_after_ns(forecast, in_line_ns, 1));
        } else {
            present->screen_ns = MAX(flip_earliest_ns(&present->flip, before, forecast),
                                     forecast_next_flip_ns(forecast, present->flip.queued_ns));
        }
    }
}

/* ---- Reports ---- */

static void learn(struct pending_list *list, const struct pending_present *present, int64_t shown_ns,
                  const struct sighting *sighting)
{
    forecast_learn(list->forecast, &(struct journey){.handed_ns = present->handed_ns,
                                                     .overslept_ns = present->overslept_ns,
                                                     .shown_ns = shown_ns,
                                                     .reported_ns = sighting->time_ns,
                                                     .target_ns = present->target_ns,
                                                     .previous_handed_ns = list->sighted.handed_ns,
                                                     .previous_shown_ns = list->sighted.screen_ns,
                                                     .is_exact = sighting->exact,
                                                     .was_rendered = !present->ready});
}

/* Takes note that the present at `index` appeared at its `screen_ns`. */
static void note_arrival(struct pending_list *list, uint32_t index)
{
    const struct pending_present *present = pending_at(list, index);

    list->sighted.serial = present->serial;
    list->sighted.handed_ns = present->handed_ns;
    list->sighted.screen_ns = present->screen_ns;
    expect_after(list, index);

    /* Whatever was expected of the presents before this one, they are over. */
    for (uint32_t i = 0; i < index; i++) {
        struct pending_present *earlier = pending_at(list, i);

        if (earlier->state != PENDING_SHOWN)
            earlier->screen_ns = MIN(earlier->screen_ns, present->screen_ns - period_ns(list));
    }
}

/* `index` is past the end for a present that has left the list already. */
static void sight(struct pending_list *list, uint32_t index, const struct flip_report *report)
{
    struct display_clock *clock = clock_of(list);
    struct pending_present *present = index < list->count ? pending_at(list, index) : NULL;
    struct sighting sighting = {.time_ns = report->time_ns, .exact = report->kind == REPORT_EXACT};
    bool had_phase = clock->has_phase;
    int64_t refresh, screen_ns;

    if (present) {
        int64_t in_line_ns = present->handed_ns + (clock->measuring ? 0 : list->forecast->latency_ns);

        sighting.expected = display_clock_nearest(clock, present->screen_ns);
        sighting.back_to_back = !present->ready && report->serial == list->sighted.serial + 1 &&
                                in_line_ns <= clock->recent[0].time_ns + period_ns(list) / 8;
    }
    refresh = display_clock_observe(clock, &sighting);
    screen_ns = sighting.exact ? report->time_ns : MIN(report->time_ns, display_clock_time_of(clock, refresh));
    if (present) {
        int64_t slack_ns = sighting.exact || !clock->variable ? 0 : period_ns(list) / 2;

        present->state = PENDING_SHOWN;
        present->sighting = (struct edge_point){refresh, screen_ns};
        /* Off the grid, nothing takes a wake-up's delay out of its time. Frames that are timed from this one would add
         * their delays up, so a wake-up that fits the expectation leaves it as it is. */
        present->screen_ns = CLAMP(present->screen_ns, screen_ns - slack_ns, screen_ns);
        if (had_phase)
            learn(list, present, screen_ns, &sighting);
        note_arrival(list, index);
    } else {
        list->sighted.serial = report->serial;
        list->sighted.screen_ns = screen_ns;
    }
}

/* The present appeared between two looks at it. That moves it if it was expected at another time. */
static void bracket(struct pending_list *list, uint32_t index, int64_t after_ns, int64_t before_ns)
{
    const struct forecast *forecast = list->forecast;
    struct pending_present *present = pending_at(list, index);
    int64_t first_ns = forecast_next_flip_ns(forecast, after_ns - display_clock_usual_delay_ns(clock_of(list)));
    int64_t last_ns = before_ns;

    if (forecast_is_on_grid(forecast))
        last_ns = forecast_next_flip_ns(forecast, before_ns - period_ns(list) * 7 / 8);
    present->screen_ns = MIN(MAX(present->screen_ns, first_ns), last_ns);
    if (forecast_is_on_grid(forecast))
        learn(list, present, present->screen_ns, &(struct sighting){.time_ns = present->screen_ns});
    note_arrival(list, index);
}

void pending_report(struct pending_list *list, const struct flip_report *report, int64_t asked_ns)
{
    uint32_t index = index_of(list, report->serial);

    for (uint32_t i = 0; i < list->count; i++) {
        struct pending_present *present = pending_at(list, i);
        bool appeared = present->serial == report->serial && report->kind != REPORT_LOST;

        if (present->state == PENDING_UNREPORTED && present->serial <= report->serial)
            present->state = appeared ? PENDING_ESTIMATED : PENDING_LOST;
    }
    if (report->kind == REPORT_EXACT || report->kind == REPORT_WAKE_UP)
        sight(list, index, report);
    else if (report->kind == REPORT_UNTIMED && index < list->count)
        bracket(list, index, asked_ns, report->time_ns);
}

void pending_note_pressure(struct pending_list *list, uint64_t serial, uint64_t last_serial, int64_t now_ns)
{
    const struct forecast *forecast = list->forecast;
    uint32_t index = index_of(list, serial);

    if (serial <= list->sighted.serial)
        return;
    sight(list, index, &(struct flip_report){serial, REPORT_WAKE_UP, now_ns});
    if (index < list->count)
        return;

    /* The driver holds more than the list tells. */
    for (uint32_t i = 0; i < list->count; i++) {
        struct pending_present *present = pending_at(list, i);

        if (present->serial > serial) {
            int64_t in_line_ns =
                forecast_after_ns(forecast, list->sighted.screen_ns, (int64_t)(present->serial - serial));

            present->screen_ns = MAX(present->screen_ns, in_line_ns);
        }
    }
    list->sighted.screen_ns = forecast_after_ns(forecast, list->sighted.screen_ns, (int64_t)(last_serial - serial));
}

int64_t pending_settle(struct pending_list *list, uint64_t rendered, int64_t now_ns)
{
    while (list->count && pending_at(list, 0)->state != PENDING_UNREPORTED) {
        struct pending_present *present = pending_at(list, 0);
        int64_t due_ns = MAX(refresh_of(list, present).time_ns, present->screen_ns - period_ns(list) / 2);

        if (due_ns > now_ns)
            return due_ns;
        /* No estimate puts a picture on the screen before the GPU has finished it. */
        if (present->state == PENDING_ESTIMATED && present->ready > rendered && forecast_is_on_grid(list->forecast)) {
            present->screen_ns = forecast_arrival_ns(list->forecast, now_ns);
            expect_after(list, 0);
            return present->screen_ns;
        }
        log_first(list);
    }
    return NEVER_NS;
}

void pending_clear(struct pending_list *list)
{
    while (list->count)
        abandon_first(list);
    list->logged = (struct flip_slot){0};
    list->last_present_ns = list->sighted.screen_ns = 0;
}
