#include "d3d9/present/timer_resolution.h"

#include <stdatomic.h>
#include <windows.h>

enum {
    FINE_TICK_MS = 1,
};

/* winmm counts the requests, so the application's own are safe. It is loaded only when it is needed, since it brings
 * several DLLs with it. */
static bool call_winmm(const char *name)
{
    static _Atomic(HMODULE) winmm;
    UINT(WINAPI * function)(UINT);

    if (!atomic_load(&winmm))
        atomic_store(&winmm, LoadLibraryExW(L"winmm.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32));
    function = atomic_load(&winmm) ? (void *)GetProcAddress(atomic_load(&winmm), name) : NULL;
    return function && function(FINE_TICK_MS) == 0;
}

void timer_resolution_set(bool *is_raised, bool raises)
{
    if (raises && !*is_raised) {
        *is_raised = call_winmm("timeBeginPeriod");
    } else if (!raises && *is_raised) {
        call_winmm("timeEndPeriod");
        *is_raised = false;
    }
}
