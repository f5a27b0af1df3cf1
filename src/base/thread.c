#include "base/thread.h"

#include "base/clock.h"
#include "base/list.h"

#include <stdatomic.h>
#include <stdlib.h>

struct thread {
    void (*run)(void *);
    void *argument;
    atomic_int references; /* The thread's own, and its starter's. */
    struct mutex lock;
    struct condition changed;
    bool finished;
#ifdef _WIN32
    HMODULE module;
#endif
};

static void thread_release(struct thread *thread)
{
    if (atomic_fetch_sub(&thread->references, 1) == 1)
        free(thread);
}

static void thread_run(struct thread *thread)
{
    thread->run(thread->argument);
    mutex_lock(&thread->lock);
    thread->finished = true;
    condition_wake_all(&thread->changed);
    mutex_unlock(&thread->lock);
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

/* The threads that are running. mingw's thread-local variables allocate memory, and abort if there is none. */
static struct mutex running_lock = MUTEX_INITIALIZER;
static struct list running = {&running, &running};

struct running_thread {
    struct list node;
    DWORD id;
};

bool thread_is_ours(void)
{
    bool found = false;

    mutex_lock(&running_lock);
    LIST_FOR_EACH (node, &running)
        found |= CONTAINER_OF(node, struct running_thread, node)->id == GetCurrentThreadId();
    mutex_unlock(&running_lock);
    return found;
}

static DWORD WINAPI thread_main(void *argument)
{
    struct thread *thread = argument;
    struct running_thread self = {.id = GetCurrentThreadId()};
    HMODULE module = thread->module;

    mutex_lock(&running_lock);
    list_append(&running, &self.node);
    mutex_unlock(&running_lock);
    thread_run(thread);
    mutex_lock(&running_lock);
    list_remove(&self.node);
    mutex_unlock(&running_lock);
    FreeLibraryAndExitThread(module, 0);
}

static void set_name(HANDLE handle, const char *name)
{
    typedef HRESULT(WINAPI * describe_fn)(HANDLE, const WCHAR *);
    describe_fn describe = (describe_fn)(void *)GetProcAddress(GetModuleHandleA("kernel32"), "SetThreadDescription");
    WCHAR wide[64];

    if (describe && MultiByteToWideChar(CP_UTF8, 0, name, -1, wide, ARRAY_COUNT(wide)))
        describe(handle, wide);
}

static bool thread_launch(struct thread *thread, const char *name, enum thread_priority priority)
{
    static const int priorities[] = {THREAD_PRIORITY_LOWEST, THREAD_PRIORITY_NORMAL, THREAD_PRIORITY_HIGHEST};
    HANDLE handle;

    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const WCHAR *)priorities, &thread->module))
        return false;
    handle = CreateThread(NULL, 0, thread_main, thread, 0, NULL);
    if (!handle) {
        FreeLibrary(thread->module);
        return false;
    }
    SetThreadPriority(handle, priorities[priority]);
    set_name(handle, name);
    CloseHandle(handle);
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

static BOOLEAN(WINAPI *shutdown_is_in_progress)(void);

/* At load, since looking a function up takes the loader lock, which a waiting thread may hold later. */
__attribute__((constructor)) static void look_up_shutdown(void)
{
    shutdown_is_in_progress = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "RtlDllShutdownInProgress");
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

static _Thread_local bool is_ours;

bool thread_is_ours(void)
{
    return is_ours;
}

static void *thread_main(void *argument)
{
    is_ours = true;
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
    struct thread *thread = calloc(1, sizeof(*thread));

    if (!thread)
        return NULL;
    thread->run = run;
    thread->argument = argument;
    atomic_init(&thread->references, 2);
    if (!thread_launch(thread, name, priority)) {
        free(thread);
        return NULL;
    }
    return thread;
}

void thread_join(struct thread *thread)
{
    if (process_is_exiting())
        return;
    mutex_lock(&thread->lock);
    while (!thread->finished)
        condition_wait(&thread->changed, &thread->lock);
    mutex_unlock(&thread->lock);
    thread_release(thread);
}

void thread_abandon(struct thread *thread)
{
    thread_release(thread);
}
