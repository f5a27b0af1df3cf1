/* The one monotonic clock. On Windows it is QueryPerformanceCounter, in nanoseconds. */
#pragma once

#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)

int64_t clock_now_ns(void);
int64_t clock_qpc_from_ns(int64_t time_ns);
int64_t clock_ns_from_qpc(int64_t time_qpc);

/* Orders two int64_t for qsort. */
static inline int clock_compare_times(const void *a, const void *b)
{
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;

    return (first > second) - (first < second);
}
