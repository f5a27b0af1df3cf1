#include "d3d9/present/window_history.h"

#include "base/thread.h"
#include "base/util.h"

enum {
    REMEMBERED_WINDOWS = 32,
};

static struct mutex lock = MUTEX_INITIALIZER;
static struct window_history histories[REMEMBERED_WINDOWS]; /* The one that was set last is first. */

/* The window's entry, or else the oldest. */
static struct window_history *find(HWND window)
{
    struct window_history *history = histories;

    while (history < histories + REMEMBERED_WINDOWS - 1 && history->window != window)
        history++;
    return history;
}

struct window_history window_history_get(HWND window)
{
    struct window_history history;

    mutex_lock(&lock);
    history = *find(window);
    mutex_unlock(&lock);
    return history.window == window ? history : (struct window_history){window};
}

void window_history_set(const struct window_history *history)
{
    mutex_lock(&lock);
    memmove(histories + 1, histories, (size_t)(find(history->window) - histories) * sizeof(*histories));
    histories[0] = *history;
    mutex_unlock(&lock);
}
