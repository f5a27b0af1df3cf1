/* What one thread sleeps on, more precisely than on a condition variable, and any thread ends its sleep with.
 * A signal is kept until a sleep takes it. */
#pragma once

#include "base/util.h"

struct wakeup;

/* NULL when out of memory. */
struct wakeup *wakeup_create(void);

/* Harmless on NULL. */
void wakeup_destroy(struct wakeup *wakeup);

void wakeup_signal(struct wakeup *wakeup);

/* Sleeps until a signal or `deadline_ns`, which may be INT64_MAX. With `watch_messages` it also ends, and returns true,
 * when another thread sends a message to one of this thread's windows. */
bool wakeup_sleep(struct wakeup *wakeup, int64_t deadline_ns, bool watch_messages);

/* Runs the window procedures for the messages that were sent to this thread. Posted ones stay where they are. */
void handle_sent_messages(void);
