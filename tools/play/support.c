#include "support.h"

#include <math.h>
#include <stdio.h>

static double qpc_per_second(void)
{
    LARGE_INTEGER frequency;

    QueryPerformanceFrequency(&frequency);
    return (double)frequency.QuadPart;
}

double seconds_now(void)
{
    LARGE_INTEGER now;

    QueryPerformanceCounter(&now);
    return seconds_from_qpc(now.QuadPart);
}

double seconds_from_qpc(int64_t time_qpc)
{
    return (double)time_qpc / qpc_per_second();
}

int64_t qpc_from_seconds(double seconds)
{
    return llround(seconds * qpc_per_second());
}

bool succeeded(HRESULT result, const char *what)
{
    if (FAILED(result))
        fprintf(stderr, "flip9-play: cannot %s (error 0x%08lx); with flip9, FLIP9_LOG=warn says why\n", what, result);
    return SUCCEEDED(result);
}

void release(void *object)
{
    if (object)
        IUnknown_Release((IUnknown *)object);
}
