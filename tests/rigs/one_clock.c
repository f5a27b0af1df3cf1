/* Preloaded, this makes CLOCK_MONOTONIC_RAW the same as CLOCK_MONOTONIC.
 *
 * Headless Weston and Wine's QueryPerformanceCounter keep the first, and Mesa works out target times on the second.
 * The two drift apart from the moment that the machine starts, and frames are then held for the difference. A
 * compositor on a real display keeps CLOCK_MONOTONIC. */
#include <dlfcn.h>
#include <time.h>

typedef int clock_function(clockid_t clock, struct timespec *time);

static int read_clock(clockid_t clock, struct timespec *time)
{
    static clock_function *_Atomic in_libc;

    if (!in_libc)
        in_libc = (clock_function *)dlsym(RTLD_NEXT, "clock_gettime");
    return in_libc(clock == CLOCK_MONOTONIC_RAW ? CLOCK_MONOTONIC : clock, time);
}

__attribute__((visibility("default"), alias("read_clock"))) clock_function clock_gettime;
