/* A queue of jobs for background threads. The threads start at the first job, and sleep when there is none. */
#pragma once

#include "base/list.h"
#include "base/thread.h"

#include <stdatomic.h>

struct job;

typedef void job_fn(struct job *job);

enum job_state {
    JOB_IDLE, /* Never queued, finished, or cancelled. */
    JOB_QUEUED,
    JOB_RUNNING,
};

/* It lies inside what it works on. Zeroed, it is idle. */
struct job {
    struct list link;
    job_fn *run, *release;
    _Atomic enum job_state state;
};

enum {
    MAX_COMPILER_THREADS = 4,
};

struct compiler {
    enum thread_priority priority;
    struct mutex lock;
    struct condition queued, finished;
    struct list queue;
    struct thread *threads[MAX_COMPILER_THREADS];
    uint32_t thread_count, max_threads, idle_threads;
    bool is_stopping;
};

/* `compiler` is zeroed. */
void compiler_init(struct compiler *compiler, enum thread_priority priority);

/* Waits for the jobs that are running, and cancels the others. Nothing may be queued afterwards. */
void compiler_stop(struct compiler *compiler);

/* The rest is for any thread. */

/* The job keeps a reference to all that `run` reads. `release`, which may be NULL, gives it up: it is called once the
 * job has run or was cancelled, and may free the job. If no thread can be started, the job stays queued. */
void compiler_queue(struct compiler *compiler, struct job *job, job_fn *run, job_fn *release);

/* Takes the job off the queue, if it is there. One that is running goes on. */
void compiler_cancel(struct compiler *compiler, struct job *job);

/* As compiler_cancel, but waits for a job that is running. Not for THREAD_BACKGROUND, where that could take for ever.
 */
void compiler_cancel_or_wait(struct compiler *compiler, struct job *job);

/* Once it is, what the job wrote can be read. */
static inline bool job_is_idle(const struct job *job)
{
    return atomic_load_explicit(&job->state, memory_order_acquire) == JOB_IDLE;
}
