#include "swapchain/pacing/interlock.h"

#include <stdatomic.h>
#include <stdlib.h>

#define NOT_YET_NS INT64_MIN

enum decision {
    UNDECIDED,
    COMMITTED,
    CANCELLED,
};

struct interlock {
    _Atomic int64_t first_shown_ns;
    atomic_uint references;
    atomic_int decision;
};

struct interlock *interlock_create(void)
{
    struct interlock *interlock = malloc(sizeof(*interlock));

    if (!interlock)
        return NULL;
    atomic_init(&interlock->first_shown_ns, NOT_YET_NS);
    atomic_init(&interlock->references, 1);
    atomic_init(&interlock->decision, UNDECIDED);
    return interlock;
}

struct interlock *interlock_hold(struct interlock *interlock)
{
    if (interlock)
        atomic_fetch_add(&interlock->references, 1);
    return interlock;
}

void interlock_release(struct interlock *interlock)
{
    if (interlock && atomic_fetch_sub(&interlock->references, 1) == 1)
        free(interlock);
}

static bool decide(struct interlock *interlock, int wish)
{
    int decision = UNDECIDED;

    return !interlock || atomic_compare_exchange_strong(&interlock->decision, &decision, wish) || decision == wish;
}

bool interlock_commit(struct interlock *interlock)
{
    return decide(interlock, COMMITTED);
}

bool interlock_cancel(struct interlock *interlock)
{
    return decide(interlock, CANCELLED);
}

bool interlock_is_cancelled(const struct interlock *interlock)
{
    return interlock && atomic_load(&interlock->decision) == CANCELLED;
}

bool interlock_has_parted(struct interlock *interlock, int64_t shown_ns, int64_t tolerance_ns)
{
    int64_t first_ns = NOT_YET_NS;

    return interlock && !atomic_compare_exchange_strong(&interlock->first_shown_ns, &first_ns, shown_ns) &&
           llabs(shown_ns - first_ns) > tolerance_ns;
}
