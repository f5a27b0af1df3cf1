/* Threads, locks and condition variables, on Win32 and on POSIX.
 * A zeroed mutex or condition is ready for use, and neither needs to be destroyed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef _WIN32
#include <windows.h>

struct mutex {
    SRWLOCK handle;
};
struct condition {
    CONDITION_VARIABLE handle;
};
#define MUTEX_INITIALIZER \
    {                     \
        SRWLOCK_INIT      \
    }
#else
#include <pthread.h>

struct mutex {
    pthread_mutex_t handle;
};
struct condition {
    pthread_cond_t handle;
};
#define MUTEX_INITIALIZER         \
    {                             \
        PTHREAD_MUTEX_INITIALIZER \
    }
#endif

/* Not recursive. */
void mutex_lock(struct mutex *mutex);
void mutex_unlock(struct mutex *mutex);

/* Both waits may return early for no reason. The deadline is on clock_now_ns(), and as coarse as the system's
 * tick; the result is false once it has passed. */
void condition_wait(struct condition *condition, struct mutex *mutex);
bool condition_wait_until(struct condition *condition, struct mutex *mutex, int64_t deadline_ns);
void condition_wake_all(struct condition *condition);

struct thread;

enum thread_priority {
    THREAD_BACKGROUND,
    THREAD_NORMAL,
    THREAD_URGENT,
};

/* Starts `run`, or returns NULL. The thread keeps the DLL loaded until it ends. `name` is for debuggers. */
struct thread *thread_start(const char *name, enum thread_priority priority, void (*run)(void *), void *argument);

/* Waits for `run` to return, and frees `thread`. If the thread is held up, the caller calls `run` itself. It does not
 * wait for the system's own clean-up, which needs the loader lock. */
void thread_join(struct thread *thread);

/* Frees `thread` without waiting for it. What it uses must stay valid. */
void thread_abandon(struct thread *thread);

/* Whether the thread should have started by now and has not. None can start while any holds the loader lock. */
bool thread_is_held_up(const struct thread *thread);

/* Calls `work` with the thread's argument, as that thread, which does not start meanwhile. NULL stands for the whole
 * of `run`. False, with nothing done, if it has started or another stands in for it. */
bool thread_stand_in(struct thread *thread, void (*work)(void *));

/* Whether the caller is `thread`, or stands in for it. */
bool thread_is_current(const struct thread *thread);

/* The same for any thread of thread_start's, as against the application's. */
bool thread_is_ours(void);

/* Brackets a wait for a THREAD_BACKGROUND thread, which a busy machine would otherwise keep off the CPU. Meanwhile it
 * has the normal priority. */
void thread_hurry(struct thread *thread, bool hurries);

/* A number for the calling thread, never 0. On Windows it is the system's id. */
static inline uintptr_t thread_id(void)
{
#ifdef _WIN32
    return GetCurrentThreadId();
#else
    return (uintptr_t)pthread_self();
#endif
}

/* Pointers that each thread has for itself, NULL at first. mingw's own abort the process when out of memory. */
enum thread_value {
    THREAD_SELF,
    THREAD_INTERRUPTED_WAIT,
    THREAD_VALUE_COUNT,
};

void *thread_value(enum thread_value which);
void thread_set_value(enum thread_value which, void *value);

/* Whether the caller is inside some DLL's DllMain. Other threads may then block in any call to the system. */
bool thread_holds_loader_lock(void);

uint32_t processor_count(void);

/* Lets other threads run, for a caller that spins. */
void thread_yield(void);

/* True while the process exits. Every other thread is dead by then, perhaps holding a lock: wait for nothing. */
bool process_is_exiting(void);
