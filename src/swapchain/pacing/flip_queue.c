#include "swapchain/pacing/flip_queue.h"

void flip_retire(struct flip *flip, struct flip_record record, struct flip_log *log, const struct display_clock *clock)
{
    record.id = flip->id;
    record.queued_ns = flip->queued_ns;
    record.sequence = clock->sequence;
    record.parted = interlock_has_parted(flip->interlock, record.shown_ns, display_clock_period_ns(clock) / 2);
    flip_log_write(log, &record);
    interlock_release(flip->interlock);
    picture_release(flip->picture);
}

static void take_out(struct flip_queue *queue, uint32_t index)
{
    queue->count--;
    memmove(&queue->flips[index], &queue->flips[index + 1], (queue->count - index) * sizeof(queue->flips[0]));
}

static void drop(struct flip_queue *queue, uint32_t index)
{
    flip_retire(&queue->flips[index], (struct flip_record){.fate = FATE_CANCELLED}, queue->log, queue->clock);
    take_out(queue, index);
}

static bool try_drop(struct flip_queue *queue, uint32_t index)
{
    if (queue->flips[index].pinned || !interlock_cancel(queue->flips[index].interlock))
        return false;
    drop(queue, index);
    return true;
}

bool flip_queue_would_grow(const struct flip_queue *queue, const struct flip *flip, uint32_t due)
{
    if (flip_is_skip(flip))
        return false;
    if (!(flip->flags & (FLIP_REPLACE | FLIP_RESTART)) || queue->count <= due)
        return true;
    /* An interlocked flip may refuse to be dropped. */
    return queue->flips[queue->count - 1].pinned || queue->flips[queue->count - 1].interlock;
}

bool flip_queue_allows_target(const struct flip_queue *queue, const struct flip *flip)
{
    if (flip->target_ns == 0 || (flip->flags & FLIP_RESTART))
        return true;
    for (uint32_t i = 0; i < queue->count; i++) {
        if (queue->flips[i].target_ns > flip->target_ns)
            return false;
    }
    return true;
}

/* `flip` takes the slot of the last one: from here on it is timed as that one was. */
static void replace_last(struct flip_queue *queue, struct flip *flip)
{
    struct flip last = queue->flips[queue->count - 1];

    if (!try_drop(queue, queue->count - 1))
        return;
    flip->flags = last.flags & (FLIP_REPLACE | FLIP_RESTART);
    flip->interval = last.interval;
    flip->waiting_since_ns = last.waiting_since_ns;
    if (flip->target_ns == 0)
        flip->target_ns = last.target_ns;
}

uint64_t flip_queue_push(struct flip_queue *queue, const struct flip *flip, uint32_t due, int64_t now_ns)
{
    struct flip added = *flip;
    bool skip = flip_is_skip(flip);

    added.id = ++queue->last_id;
    added.queued_ns = added.waiting_since_ns = now_ns;
    added.picture = NULL;
    interlock_hold(added.interlock);

    if (flip->flags & FLIP_RESTART) {
        while (queue->count > due && try_drop(queue, queue->count - 1))
            continue;
    } else if ((flip->flags & FLIP_REPLACE) && !skip && queue->count > due) {
        replace_last(queue, &added);
    }

    if (skip)
        flip_retire(&added, (struct flip_record){.fate = FATE_CANCELLED}, queue->log, queue->clock);
    else
        queue->flips[queue->count++] = added;
    return added.id;
}

void flip_queue_deliver(struct flip_queue *queue, uint64_t id, struct picture *picture)
{
    for (uint32_t i = 0; i < queue->count; i++) {
        if (queue->flips[i].id != id)
            continue;
        queue->flips[i].picture = picture;
        if (!picture)
            drop(queue, i);
        return;
    }
    picture_release(picture);
}

uint64_t flip_queue_cancel(struct flip_queue *queue, uint64_t id)
{
    uint64_t first_id = 0;

    while (queue->count) {
        uint64_t last_id = queue->flips[queue->count - 1].id;

        if (last_id < id || !try_drop(queue, queue->count - 1))
            break;
        first_id = last_id;
    }
    return first_id;
}

void flip_queue_clear(struct flip_queue *queue)
{
    while (queue->count) {
        interlock_cancel(queue->flips[queue->count - 1].interlock);
        drop(queue, queue->count - 1);
    }
}

/* The flip that makes an immediate one needless, or NULL. Only a complete picture takes another's place. The newest
 * one seldom is, and waiting for it would starve the screen. */
static struct flip *successor_of(struct flip_queue *queue, uint32_t index, uint64_t rendered)
{
    const struct flip *flip = &queue->flips[index];

    if (!flip_is_immediate(flip) || flip->duration_ns || flip->pinned || flip->was_slow)
        return NULL;
    for (struct flip *newer = &queue->flips[index + 1]; newer < queue->flips + queue->count; newer++) {
        if (newer->window == flip->window)
            return flip_is_immediate(newer) && flip_is_rendered(newer, rendered) ? newer : NULL;
    }
    return NULL;
}

void flip_queue_prune(struct flip_queue *queue, uint64_t rendered)
{
    for (uint32_t i = 0; i < queue->count;) {
        struct flip *successor = successor_of(queue, i, rendered);

        if (successor)
            successor->waiting_since_ns = queue->flips[i].waiting_since_ns;
        if (successor || interlock_is_cancelled(queue->flips[i].interlock))
            drop(queue, i);
        else
            i++;
    }
}

void flip_queue_expire(struct flip_queue *queue, int64_t screen_ns, uint64_t rendered)
{
    const struct flip *first = &queue->flips[0], *next = &queue->flips[1];

    while (queue->count >= 2 && first->target_ns && next->target_ns && next->target_ns <= screen_ns && first->picture &&
           flip_is_rendered(next, rendered) && try_drop(queue, 0))
        continue;
}

bool flip_queue_pop(struct flip_queue *queue, struct flip *flip)
{
    if (!interlock_commit(queue->flips[0].interlock)) {
        drop(queue, 0);
        return false;
    }
    *flip = queue->flips[0];
    take_out(queue, 0);
    return true;
}
