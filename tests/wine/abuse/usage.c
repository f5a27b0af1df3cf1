#include "usage.h"

#include "harness/harness.h"

#include <psapi.h>
#include <tlhelp32.h>

enum {
    KIB = 1024,
    HANDLES_PROBED = 4096,

    /* Rings and caches settle within these. A leak of 8 bytes a frame passes the first in a full run. */
    HEAP_SLACK_KIB = 1024,
    RESIDENT_SLACK_KIB = 32 * 1024,
    HANDLE_SLACK = 4, /* Workers end a moment after their device, */
    THREAD_SLACK = 4, /* and compilers start on demand. */
};

static long heap_kib(void)
{
    HANDLE heaps[64];
    DWORD count = GetProcessHeaps(ARRAY_SIZE(heaps), heaps);
    size_t bytes = 0;

    for (DWORD i = 0; i < count && i < ARRAY_SIZE(heaps); i++) {
        PROCESS_HEAP_ENTRY entry = {0};

        HeapLock(heaps[i]);
        while (HeapWalk(heaps[i], &entry))
            bytes += entry.wFlags & PROCESS_HEAP_ENTRY_BUSY ? entry.cbData : 0;
        HeapUnlock(heaps[i]);
    }
    return (long)(bytes / KIB);
}

/* Wine's GetProcessHandleCount always gives 0. */
static long handle_count(void)
{
    long count = 0;
    DWORD flags;

    for (uintptr_t i = 1; i <= HANDLES_PROBED; i++)
        count += GetHandleInformation((HANDLE)(4 * i), &flags);
    return count;
}

static long thread_count(void)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 entry = {.dwSize = sizeof(entry)};
    long count = 0;

    for (BOOL more = Thread32First(snapshot, &entry); more; more = Thread32Next(snapshot, &entry))
        count += entry.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    return count;
}

struct process_usage usage_measure(unsigned long steps)
{
    PROCESS_MEMORY_COUNTERS memory = {0};

    CHECK(GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory)));

    struct process_usage usage = {heap_kib(), (long)(memory.WorkingSetSize / KIB), handle_count(), thread_count()};

    test_note("after %lu: heap %ld KiB, resident %ld KiB, %ld handles, %ld threads", steps, usage.heap_kib,
              usage.resident_kib, usage.handles, usage.threads);
    CHECK(usage.heap_kib && usage.resident_kib && usage.handles && usage.threads);
    return usage;
}

void usage_check_flat(const struct process_usage *early, const struct process_usage *late)
{
    CHECK(late->heap_kib <= early->heap_kib + HEAP_SLACK_KIB);
    CHECK(late->resident_kib <= early->resident_kib + RESIDENT_SLACK_KIB);
    CHECK(late->handles <= early->handles + HANDLE_SLACK);
    CHECK(late->threads <= early->threads + THREAD_SLACK);
}
