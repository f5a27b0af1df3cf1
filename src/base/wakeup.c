#include "base/wakeup.h"

#include "base/clock.h"
#include "base/thread.h"

#include <stdlib.h>

#ifdef _WIN32
#ifndef CREATE_WAITABLE_TIMER_HIGH_RESOLUTION
#define CREATE_WAITABLE_TIMER_HIGH_RESOLUTION 0x2
#endif

#define NS_PER_TIMER_UNIT 100

struct wakeup {
    HANDLE event, timer;
};

/* Before Windows 10 1803 a timer is as coarse as the system's tick, which Direct3D 9 itself shortens like this. */
static HANDLE create_coarse_timer(void)
{
    typedef UINT(WINAPI * begin_period_fn)(UINT);
    HMODULE winmm = LoadLibraryW(L"winmm.dll");
    begin_period_fn begin_period = winmm ? (begin_period_fn)(void *)GetProcAddress(winmm, "timeBeginPeriod") : NULL;

    if (begin_period)
        begin_period(1);
    return CreateWaitableTimerW(NULL, FALSE, NULL);
}

struct wakeup *wakeup_create(void)
{
    struct wakeup *wakeup = malloc(sizeof(*wakeup));

    if (!wakeup)
        return NULL;
    wakeup->event = CreateEventW(NULL, FALSE, FALSE, NULL);
    wakeup->timer = CreateWaitableTimerExW(NULL, NULL, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_ALL_ACCESS);
    if (!wakeup->timer)
        wakeup->timer = create_coarse_timer();
    if (!wakeup->event || !wakeup->timer) {
        wakeup_destroy(wakeup);
        return NULL;
    }
    return wakeup;
}

void wakeup_destroy(struct wakeup *wakeup)
{
    if (!wakeup)
        return;
    if (wakeup->event)
        CloseHandle(wakeup->event);
    if (wakeup->timer)
        CloseHandle(wakeup->timer);
    free(wakeup);
}

void wakeup_signal(struct wakeup *wakeup)
{
    SetEvent(wakeup->event);
}

bool wakeup_sleep(struct wakeup *wakeup, int64_t deadline_ns, bool watch_messages)
{
    HANDLE handles[] = {wakeup->event, wakeup->timer};
    int64_t left_ns = deadline_ns - clock_now_ns();
    LARGE_INTEGER due = {.QuadPart = -(left_ns / NS_PER_TIMER_UNIT + 1)};
    DWORD count = deadline_ns == INT64_MAX ? 1 : 2;

    if (left_ns <= 0 || (count == 2 && !SetWaitableTimer(wakeup->timer, &due, 0, NULL, NULL, FALSE)))
        return false;
    if (watch_messages)
        return MsgWaitForMultipleObjects(count, handles, FALSE, INFINITE, QS_SENDMESSAGE) == WAIT_OBJECT_0 + count;
    WaitForMultipleObjects(count, handles, FALSE, INFINITE);
    return false;
}

void handle_sent_messages(void)
{
    MSG message;

    PeekMessageW(&message, NULL, 0, 0, PM_NOREMOVE | PM_QS_SENDMESSAGE);
}
#else
struct wakeup {
    struct mutex lock;
    struct condition changed;
    bool signalled;
};

struct wakeup *wakeup_create(void)
{
    return calloc(1, sizeof(struct wakeup));
}

void wakeup_destroy(struct wakeup *wakeup)
{
    free(wakeup);
}

void wakeup_signal(struct wakeup *wakeup)
{
    mutex_lock(&wakeup->lock);
    wakeup->signalled = true;
    condition_wake_all(&wakeup->changed);
    mutex_unlock(&wakeup->lock);
}

bool wakeup_sleep(struct wakeup *wakeup, int64_t deadline_ns, bool watch_messages)
{
    mutex_lock(&wakeup->lock);
    while (!wakeup->signalled && condition_wait_until(&wakeup->changed, &wakeup->lock, deadline_ns))
        continue;
    wakeup->signalled = false;
    mutex_unlock(&wakeup->lock);
    return false;
}

void handle_sent_messages(void)
{
}
#endif
