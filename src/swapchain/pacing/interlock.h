/* Ties presents of several chains together. Their queues have a lock each, so they meet here. Any thread. */
#pragma once

#include "base/util.h"

struct interlock;

/* With one reference. NULL when out of memory. */
struct interlock *interlock_create(void);

/* NULL stands for a present that is on its own, here and below. */
struct interlock *interlock_hold(struct interlock *interlock);
void interlock_release(struct interlock *interlock);

/* The first of these two calls decides for all the presents. Each says whether its wish holds. */
bool interlock_commit(struct interlock *interlock);
bool interlock_cancel(struct interlock *interlock);

bool interlock_is_cancelled(const struct interlock *interlock);

/* Takes the time at which one of the presents appeared, or 0 if it did not. True if the first to say so differed. */
bool interlock_has_parted(struct interlock *interlock, int64_t shown_ns, int64_t tolerance_ns);
