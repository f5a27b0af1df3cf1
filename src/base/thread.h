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

/* Waits for `run` to return, and frees `thread`. It does not wait for the system's own clean-up, which needs the
 * loader lock that a caller inside DllMain holds. */
void thread_join(struct thread *thread);

/* Frees `thread` without waiting for it. What it uses must stay valid. */
void thread_abandon(struct thread *thread);

/* Whether the calling thread was started by thread_start, and so is not the application's. */
bool thread_is_ours(void);

uint32_t processor_count(void);

/* Lets other threads run, for a caller that spins. */
void thread_yield(void);

/* True while the process exits. Every other thread is dead by then, perhaps holding a lock: wait for nothing. */
bool process_is_exiting(void);
