/* The refresh clock, the flips and their record. */
#include "display.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Neither is round, so that no count or phase of flip9's agrees with the display's by accident. */
#define FIRST_REFRESH 70001
#define FIRST_PHASE_NS 3141592

struct list display_swapchains = {&display_swapchains, &display_swapchains};

struct display_trouble display_trouble;

static struct {
    int64_t anchor_ns;
    uint64_t anchor_refresh;
    double period_ns;
    int64_t shift_ns; /* By how much the phase has jumped since the last flip. */
    uint64_t rate_changes;
    int64_t stalled_until_ns, throttled_gap_ns;
} display;

static struct {
    struct simdisplay_flip *flips;
    size_t count, capacity;
    FILE *file;
} record;

static int64_t refresh_time(uint64_t refresh)
{
    return display.anchor_ns + llround((double)(int64_t)(refresh - display.anchor_refresh) * display.period_ns);
}

static uint64_t refresh_at(int64_t time_ns)
{
    uint64_t refresh = display.anchor_refresh + llround((double)(time_ns - display.anchor_ns) / display.period_ns);

    return refresh - (refresh_time(refresh) > time_ns);
}

int64_t display_period_ns(void)
{
    return llround(display.period_ns);
}

uint64_t display_rate_changes(void)
{
    return display.rate_changes;
}

void display_reset(const char *record_path)
{
    display.anchor_ns = sim_now() - FIRST_PHASE_NS;
    display.anchor_refresh = FIRST_REFRESH;
    display.period_ns = 1e9 / (sim.config.hz > 0 ? sim.config.hz : 60);
    display.stalled_until_ns = display.throttled_gap_ns = 0;
    display_trouble = (struct display_trouble){0};
    record.count = 0;
    if (record.file)
        fclose(record.file);
    record.file = record_path ? fopen(record_path, "wb") : NULL;
    sim_require(record.file || !record_path, "cannot write the record that SIMDISPLAY names");
}

static struct simdisplay_look newest_look;

void simdisplay_look(struct simdisplay_look *look)
{
    sim_lock();
    display_advance();
    *look = newest_look;
    sim_unlock();
}

static void record_flip(struct simdisplay_flip flip)
{
    if (record.count == record.capacity) {
        record.capacity = 2 * record.capacity + 1024;

        struct simdisplay_flip *larger = sim_allocate(record.capacity * sizeof(*larger));
        if (record.flips)
            memcpy(larger, record.flips, record.count * sizeof(*larger));
        free(record.flips);
        record.flips = larger;
    }
    record.flips[record.count++] = flip;
    if (record.file) {
        fprintf(record.file, "%" PRIu64 " %" PRId64 " %06" PRIx32 "\n", flip.refresh, flip.time_ns, flip.picture);
        fflush(record.file);
    }
}

static bool tears(const struct swapchain *swapchain)
{
    return swapchain->info.presentMode == VK_PRESENT_MODE_IMMEDIATE_KHR || sim.config.unthrottled;
}

/* When the oldest queued present reaches the screen. */
static int64_t flip_time(const struct swapchain *swapchain)
{
    const struct present *present = &swapchain->queue[0];
    int64_t earliest_ns = MAX(MAX(present->ready_ns, present->target_ns), display.stalled_until_ns);

    earliest_ns = MAX(earliest_ns, swapchain->last_flip_ns + MAX(present->after_previous_ns, display.throttled_gap_ns));
    earliest_ns = MAX(earliest_ns, display.anchor_ns);
    if (earliest_ns == SIMDISPLAY_FOREVER || tears(swapchain))
        return earliest_ns;
    if (sim.config.variable_refresh)
        return MAX(earliest_ns, swapchain->last_flip_ns + display_period_ns());
    return refresh_time(refresh_at(MAX(earliest_ns - 1, swapchain->last_flip_ns + display.shift_ns)) + 1);
}

static bool is_replaced(const struct swapchain *swapchain)
{
    return swapchain->info.presentMode == VK_PRESENT_MODE_MAILBOX_KHR && swapchain->queued > 1 &&
           swapchain->queue[1].ready_ns <= flip_time(swapchain);
}

/* A compositor shows a window's presents in order, whichever swapchain they were made to. */
static bool waits_for_retired(const struct swapchain *swapchain)
{
    LIST_FOR_EACH (node, &display_swapchains) {
        const struct swapchain *other = CONTAINER_OF(node, struct swapchain, node);

        if (other == swapchain)
            break;
        if (other->surface == swapchain->surface && other->queued)
            return true;
    }
    return false;
}

int64_t display_next_wake_up(void)
{
    int64_t time_ns = SIMDISPLAY_FOREVER;

    LIST_FOR_EACH (node, &display_swapchains) {
        int64_t event_ns = display_next_event(CONTAINER_OF(node, struct swapchain, node));

        time_ns = MIN(time_ns, event_ns);
    }
    return time_ns;
}

int64_t display_next_event(const struct swapchain *swapchain)
{
    if (!swapchain->queued || waits_for_retired(swapchain))
        return SIMDISPLAY_FOREVER;
    return is_replaced(swapchain) ? swapchain->queue[1].ready_ns : flip_time(swapchain);
}

static void show(struct swapchain *swapchain, struct present *present)
{
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        if (swapchain->images[i].state == IMAGE_ON_SCREEN)
            swapchain->images[i].state = IMAGE_FREE;
    }
    swapchain->images[present->image].state = IMAGE_ON_SCREEN;
    present->shown_ns = present->done_ns;
    display.shift_ns = 0;
    LIST_FOR_EACH (node, &display_swapchains) {
        struct swapchain *other = CONTAINER_OF(node, struct swapchain, node);

        if (other->surface == swapchain->surface)
            other->last_flip_ns = present->shown_ns;
    }
    newest_look = swapchain->images[present->image].look;
    record_flip((struct simdisplay_flip){swapchain->surface->window, present->picture, refresh_at(present->shown_ns),
                                         present->shown_ns, tears(swapchain)});
}

static void finish_oldest(struct swapchain *swapchain)
{
    struct present present = swapchain->queue[0];

    present.done_ns = display_next_event(swapchain);
    if (is_replaced(swapchain))
        swapchain->images[present.image].state = IMAGE_FREE;
    else
        show(swapchain, &present);
    memmove(swapchain->queue, swapchain->queue + 1, --swapchain->queued * sizeof(present));

    present.known_ns = present.done_ns + sim_random(sim.config.wake_jitter_ns);
    if (present.id) {
        swapchain->done_id = present.id;
        swapchain->done_wake_ns = present.known_ns;
    }
    /* VK_GOOGLE_display_timing says nothing of a replaced frame. */
    if (present.wants_report && (present.shown_ns || present.stages) && swapchain->report_count < MAX_REPORTS)
        swapchain->reports[swapchain->report_count++] = present;
}

void display_advance(void)
{
    for (int64_t now_ns = sim_now();;) {
        struct swapchain *first = NULL;

        LIST_FOR_EACH (node, &display_swapchains) {
            struct swapchain *swapchain = CONTAINER_OF(node, struct swapchain, node);

            if (!first || display_next_event(swapchain) < display_next_event(first))
                first = swapchain;
        }
        if (!first || display_next_event(first) > now_ns)
            return;
        finish_oldest(first);
    }
}

bool simdisplay_flip(size_t index, struct simdisplay_flip *flip)
{
    sim_lock();
    display_advance();
    bool exists = index < record.count;
    if (exists)
        *flip = record.flips[index];
    sim_unlock();
    return exists;
}

uint64_t simdisplay_refresh_at(int64_t time_ns)
{
    sim_lock();
    uint64_t refresh = refresh_at(time_ns);
    sim_unlock();
    return refresh;
}

int64_t simdisplay_refresh_time(uint64_t refresh)
{
    sim_lock();
    int64_t time_ns = refresh_time(refresh);
    sim_unlock();
    return time_ns;
}

void simdisplay_set_rate(double hz)
{
    sim_lock();
    display_advance();
    display.anchor_refresh = refresh_at(sim_now()) + 1;
    display.anchor_ns = sim_now();
    display.period_ns = 1e9 / hz;
    display.rate_changes++;
    sim_wake(&sim);
    sim_unlock();
}

void simdisplay_set_latency(int64_t latency_ns)
{
    sim_lock();
    sim.config.latency_ns = latency_ns;
    sim_unlock();
}

void simdisplay_shift_phase(int64_t shift_ns)
{
    sim_lock();
    display_advance();
    display.anchor_ns += shift_ns;
    display.shift_ns += shift_ns;
    sim_wake(&sim);
    sim_unlock();
}

void simdisplay_throttle_display(int64_t gap_ns)
{
    sim_lock();
    display_advance();
    display.throttled_gap_ns = gap_ns;
    /* What was held back is not shown in the past. */
    display.stalled_until_ns = MAX(display.stalled_until_ns, sim_now());
    sim_wake(&sim);
    sim_unlock();
}

void simdisplay_stall_display(int64_t duration_ns)
{
    sim_lock();
    display_advance();
    display.stalled_until_ns = sim_deadline(duration_ns);
    sim_wake(&sim);
    sim_unlock();
}
