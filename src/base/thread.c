#include "base/thread.h"

#include "base/clock.h"
#include "base/util.h"
#include "base/wait.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A thread that is merely slow to start may be taken for held up, which costs nothing but the waiter's time. */
#define START_LIMIT_NS (50 * NS_PER_MS)

enum thread_state {
    THREAD_STARTING,
    THREAD_STOOD_IN_FOR,
    THREAD_RUNNING,
    THREAD_FINISHED,
};

struct thread {
    void (*run)(void *);
    void *argument;
    enum thread_priority priority;
    int64_t created_ns;
    atomic_int references; /* The thread's own, and its starter's. */
#ifdef _WIN32
    HANDLE handle;
    HMODULE module;
#endif

    /* Changed under the lock. */
    struct mutex lock;
    struct condition changed;
    _Atomic enum thread_state state;
    uint32_t hurrying_waiters;
};

static void thread_release(struct thread *thread)
{
    if (atomic_fetch_sub(&thread->references, 1) != 1)
        return;
#ifdef _WIN32
    CloseHandle(thread->handle);
#endif
    free(thread);
}

/* Runs `work` as the thread, whose state the caller has claimed. */
static void act_as(struct thread *thread, void (*work)(void *), enum thread_state state_after)
{
    void *self = thread_value(THREAD_SELF);

    thread_set_value(THREAD_SELF, thread);
    work(thread->argument);
    thread_set_value(THREAD_SELF, self);
    mutex_lock(&thread->lock);
    thread->state = state_after;
    condition_wake_all(&thread->changed);
    mutex_unlock(&thread->lock);
}

static void thread_run(struct thread *thread)
{
    bool has_work;

    mutex_lock(&thread->lock);
    while (thread->state == THREAD_STOOD_IN_FOR)
        condition_wait(&thread->changed, &thread->lock);
    has_work = thread->state == THREAD_STARTING;
    if (has_work)
        thread->state = THREAD_RUNNING;
    mutex_unlock(&thread->lock);
    if (has_work)
        act_as(thread, thread->run, THREAD_FINISHED);
    thread_release(thread);
}

#ifdef _WIN32
void mutex_lock(struct mutex *mutex)
{
    /* At exit its holder is dead, and the caller is the only thread. */
    if (!TryAcquireSRWLockExclusive(&mutex->handle) && !process_is_exiting())
        AcquireSRWLockExclusive(&mutex->handle);
}

void mutex_unlock(struct mutex *mutex)
{
    ReleaseSRWLockExclusive(&mutex->handle);
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    SleepConditionVariableSRW(&condition->handle, &mutex->handle, INFINITE, 0);
}

bool condition_wait_until(struct condition *condition, struct mutex *mutex, int64_t deadline_ns)
{
    int64_t left_ns = deadline_ns - clock_now_ns();

    if (left_ns <= 0)
        return false;
    SleepConditionVariableSRW(&condition->handle, &mutex->handle, (DWORD)MIN(left_ns / NS_PER_MS + 1, INT32_MAX), 0);
    return true;
}

void condition_wake_all(struct condition *condition)
{
    WakeAllConditionVariable(&condition->handle);
}

static DWORD value_slots[THREAD_VALUE_COUNT];
static BOOLEAN(WINAPI *shutdown_is_in_progress)(void);
static HRESULT(WINAPI *describe_thread)(HANDLE, const WCHAR *);

/* At load, since looking a function up takes the loader lock, which a waiting thread may hold later. */
__attribute__((constructor)) static void set_up(void)
{
    shutdown_is_in_progress = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "RtlDllShutdownInProgress");
    describe_thread = (void *)GetProcAddress(GetModuleHandleA("kernel32"), "SetThreadDescription");
    for (size_t i = 0; i < THREAD_VALUE_COUNT; i++)
        value_slots[i] = TlsAlloc();
}

/* At exit the slots stay, since another DLL's DllMain may yet call in. */
__attribute__((destructor)) static void tear_down(void)
{
    for (size_t i = 0; i < THREAD_VALUE_COUNT && !process_is_exiting(); i++)
        TlsFree(value_slots[i]);
}

void *thread_value(enum thread_value which)
{
    return TlsGetValue(value_slots[which]);
}

void thread_set_value(enum thread_value which, void *value)
{
    TlsSetValue(value_slots[which], value);
}

bool thread_holds_loader_lock(void)
{
    /* winternl.h leaves the field unnamed. Its place has been the same since Windows NT 4, and is the same in Wine. */
    const size_t offset = sizeof(void *) == 8 ? 0x110 : 0xa0;
    const char *process_block;

#ifdef _WIN64
    __asm__("movq %%gs:0x60, %0" : "=r"(process_block));
#else
    __asm__("movl %%fs:0x30, %0" : "=r"(process_block));
#endif
    const CRITICAL_SECTION *lock = *(const CRITICAL_SECTION *const *)(process_block + offset);

    return (uintptr_t)lock->OwningThread == thread_id();
}

static DWORD WINAPI thread_main(void *argument)
{
    struct thread *thread = argument;
    HMODULE module = thread->module;

    thread_run(thread);
    FreeLibraryAndExitThread(module, 0);
}

static void set_priority(const struct thread *thread, enum thread_priority priority)
{
    static const int priorities[] = {THREAD_PRIORITY_LOWEST, THREAD_PRIORITY_NORMAL, THREAD_PRIORITY_HIGHEST};

    SetThreadPriority(thread->handle, priorities[priority]);
}

static bool thread_launch(struct thread *thread, const char *name, enum thread_priority priority)
{
    WCHAR wide_name[64];

    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const WCHAR *)value_slots, &thread->module))
        return false;
    thread->handle = CreateThread(NULL, 0, thread_main, thread, 0, NULL);
    if (!thread->handle) {
        FreeLibrary(thread->module);
        return false;
    }
    set_priority(thread, priority);
    if (describe_thread && MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, ARRAY_COUNT(wide_name)))
        describe_thread(thread->handle, wide_name);
    return true;
}

uint32_t processor_count(void)
{
    SYSTEM_INFO system;

    GetSystemInfo(&system);
    return system.dwNumberOfProcessors;
}

void thread_yield(void)
{
    SwitchToThread();
}

bool process_is_exiting(void)
{
    return shutdown_is_in_progress && shutdown_is_in_progress();
}
#else
#include <sched.h>
#include <time.h>
#include <unistd.h>

void mutex_lock(struct mutex *mutex)
{
    pthread_mutex_lock(&mutex->handle);
}

void mutex_unlock(struct mutex *mutex)
{
    pthread_mutex_unlock(&mutex->handle);
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    pthread_cond_wait(&condition->handle, &mutex->handle);
}

bool condition_wait_until(struct condition *condition, struct mutex *mutex, int64_t deadline_ns)
{
    struct timespec deadline = {deadline_ns / NS_PER_SECOND, deadline_ns % NS_PER_SECOND};

    if (deadline_ns <= clock_now_ns())
        return false;
    pthread_cond_clockwait(&condition->handle, &mutex->handle, CLOCK_MONOTONIC, &deadline);
    return true;
}

void condition_wake_all(struct condition *condition)
{
    pthread_cond_broadcast(&condition->handle);
}

static _Thread_local void *values[THREAD_VALUE_COUNT];

void *thread_value(enum thread_value which)
{
    return values[which];
}

void thread_set_value(enum thread_value which, void *value)
{
    values[which] = value;
}

bool thread_holds_loader_lock(void)
{
    return false;
}

/* Linux lets no ordinary thread raise a priority that was lowered, so all keep the normal one. */
static void set_priority(const struct thread *thread, enum thread_priority priority)
{
}

static void *thread_main(void *argument)
{
    thread_run(argument);
    return NULL;
}

static bool thread_launch(struct thread *thread, const char *name, enum thread_priority priority)
{
    pthread_t handle;

    if (pthread_create(&handle, NULL, thread_main, thread))
        return false;
    pthread_setname_np(handle, name);
    pthread_detach(handle);
    return true;
}

uint32_t processor_count(void)
{
    return (uint32_t)sysconf(_SC_NPROCESSORS_ONLN);
}

void thread_yield(void)
{
    sched_yield();
}

bool process_is_exiting(void)
{
    return false;
}
#endif

struct thread *thread_start(const char *name, enum thread_priority priority, void (*run)(void *), void *argument)
{
    struct thread *thread = process_is_exiting() ? NULL : calloc(1, sizeof(*thread));

    if (!thread)
        return NULL;
    thread->run = run;
    thread->argument = argument;
    thread->priority = priority;
    thread->created_ns = clock_now_ns();
    atomic_init(&thread->references, 2);
    if (!thread_launch(thread, name, priority)) {
        free(thread);
        return NULL;
    }
    return thread;
}

void thread_join(struct thread *thread)
{
    struct wait wait = {.lock = &thread->lock, .condition = &thread->changed, .thread = thread};

    thread_hurry(thread, true);
    mutex_lock(&thread->lock);
    while (thread->state != THREAD_FINISHED && wait_step(&wait))
        continue;
    mutex_unlock(&thread->lock);
    thread_release(thread);
}

void thread_abandon(struct thread *thread)
{
    thread_release(thread);
}

bool thread_is_held_up(const struct thread *thread)
{
    return thread->state == THREAD_STARTING &&
           (thread_holds_loader_lock() || clock_now_ns() - thread->created_ns >= START_LIMIT_NS);
}

bool thread_stand_in(struct thread *thread, void (*work)(void *))
{
    bool is_free;

    mutex_lock(&thread->lock);
    is_free = thread->state == THREAD_STARTING;
    if (is_free)
        thread->state = THREAD_STOOD_IN_FOR;
    mutex_unlock(&thread->lock);
    if (is_free)
        act_as(thread, work ? work : thread->run, work ? THREAD_STARTING : THREAD_FINISHED);
    return is_free;
}

bool thread_is_current(const struct thread *thread)
{
    return thread_value(THREAD_SELF) == thread;
}

bool thread_is_ours(void)
{
    return thread_value(THREAD_SELF) != NULL;
}

void thread_hurry(struct thread *thread, bool hurries)
{
    if (thread->priority != THREAD_BACKGROUND)
        return;
    mutex_lock(&thread->lock);
    thread->hurrying_waiters += hurries ? 1 : -1;
    set_priority(thread, thread->hurrying_waiters ? THREAD_NORMAL : THREAD_BACKGROUND);
    mutex_unlock(&thread->lock);
}
