#include "schedule.h"

#include "base/util.h"

/* Over less time, an error of a millisecond in one sample outweighs the difference between 59.94 and 60 Hz. */
#define MIN_MEASURING_SECONDS 2.0
#define MIN_DISPLAY_HZ 10.0
#define MAX_DISPLAY_HZ 1000.0

/* Ids, slots and refresh counts all wrap at 32 bits. */
static int32_t distance(uint32_t from, uint32_t to)
{
    return (int32_t)(to - from);
}

static struct schedule_present *pending_at(struct schedule *schedule, uint32_t index)
{
    return &schedule->pending[(schedule->first_pending + index) % SCHEDULE_MAX_PENDING];
}

/* Counts the oldest pending present. One that no sample named is taken to have gone as planned. */
static void count_oldest(struct schedule *schedule, bool seen)
{
    const struct schedule_present *present = pending_at(schedule, 0);

    if (!seen && present->step.catch_up && schedule->lateness)
        schedule->lateness--;
    if (!present->step.repeat && present->replaced && !seen) {
        schedule->counts.dropped++;
    } else if (!present->step.repeat) {
        schedule->counts.shown++;
        schedule->counts.late += schedule->lateness > 0;
    }
    schedule->first_pending++;
    schedule->pending_count--;
}

void schedule_init(struct schedule *schedule, double clip_hz, double display_hz)
{
    *schedule = (struct schedule){.clip_hz = clip_hz, .display_hz = display_hz, .phase = SCHEDULE_PHASE};
}

void schedule_begin_frame(struct schedule *schedule)
{
    schedule->phase += schedule->display_hz / schedule->clip_hz;

    uint32_t slots = (uint32_t)schedule->phase, jumped = MIN(slots, schedule->slots_to_jump);

    schedule->phase -= slots;
    schedule->slots_to_jump -= jumped;
    schedule->next_slot += jumped;
    schedule->slots_left = slots - jumped;
    schedule->frame_presented = false;
    schedule->counts.dropped += !schedule->slots_left;
}

void schedule_begin_timed_frame(struct schedule *schedule, uint32_t slots, uint32_t lateness)
{
    schedule_restart(schedule);
    schedule->lateness = lateness;
    schedule->slots_left = slots;
    schedule->frame_presented = false;
    schedule->counts.dropped += !slots;
}

bool schedule_next_step(const struct schedule *schedule, struct schedule_step *step)
{
    *step = (struct schedule_step){.repeat = schedule->frame_presented, .catch_up = schedule->catch_ups_left > 0};
    return schedule->slots_left > 0;
}

/* A frame that catches up takes the place of the newest present that has one. */
static void mark_replaced(struct schedule *schedule)
{
    for (uint32_t i = schedule->pending_count; i--;) {
        struct schedule_present *present = pending_at(schedule, i);

        if (!present->step.repeat || !present->step.catch_up) {
            present->replaced = true;
            return;
        }
    }
}

void schedule_presented(struct schedule *schedule, struct schedule_step step, uint32_t id)
{
    if (step.catch_up && !step.repeat)
        mark_replaced(schedule);
    if (schedule->pending_count == SCHEDULE_MAX_PENDING)
        count_oldest(schedule, false);
    *pending_at(schedule, schedule->pending_count++) =
        (struct schedule_present){.id = id, .slot = schedule->next_slot++, .step = step};
    schedule->catch_ups_left -= step.catch_up;
    schedule->slots_left--;
    schedule->frame_presented = true;
}

static void measure_display(struct schedule *schedule, const struct schedule_sample *sample)
{
    double seconds = sample->sync_seconds - schedule->first_sample.sync_seconds;

    if (seconds < MIN_MEASURING_SECONDS)
        return;

    double hz = (sample->sync_refresh - schedule->first_sample.sync_refresh) / seconds;
    if (hz >= MIN_DISPLAY_HZ && hz <= MAX_DISPLAY_HZ)
        schedule->display_hz = hz;
}

static void recover(struct schedule *schedule, int32_t lateness)
{
    if (lateness < 0) {
        schedule->refresh_of_slot_0 += lateness;
        return;
    }
    if (lateness > SCHEDULE_MAX_RECOVERY)
        schedule->slots_to_jump = lateness;
    else
        schedule->catch_ups_left = lateness;

    /* A jump starts with the next frame, so what is left of this one is still late. */
    schedule->first_slot_to_judge =
        schedule->next_slot + lateness + (schedule->slots_to_jump ? schedule->slots_left : 0);
}

void schedule_observe(struct schedule *schedule, const struct schedule_sample *sample)
{
    while (schedule->pending_count && distance(pending_at(schedule, 0)->id, sample->id) > 0)
        count_oldest(schedule, false);
    if (!schedule->pending_count || pending_at(schedule, 0)->id != sample->id)
        return;

    uint32_t slot = pending_at(schedule, 0)->slot;
    if (!schedule->anchored) {
        schedule->anchored = true;
        schedule->refresh_of_slot_0 = sample->refresh - slot;
        schedule->first_sample = *sample;
        schedule->first_slot_to_judge = slot;
    }

    int32_t lateness = distance(schedule->refresh_of_slot_0 + slot, sample->refresh);
    schedule->lateness = MAX(lateness, 0);
    count_oldest(schedule, true);
    measure_display(schedule, sample);
    if (distance(schedule->first_slot_to_judge, slot) < 0)
        return;
    schedule->first_slot_to_judge = slot;
    if (lateness)
        recover(schedule, lateness);
}

void schedule_restart(struct schedule *schedule)
{
    while (schedule->pending_count)
        count_oldest(schedule, false);
    schedule->anchored = false;
    schedule->lateness = schedule->catch_ups_left = schedule->slots_to_jump = 0;
}
