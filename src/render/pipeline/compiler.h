/* Background threads for shaders and pipelines. They start at the first job, and sleep when there is none. */
#pragma once

#include "base/list.h"
#include "base/thread.h"

#include <stdatomic.h>

struct render;

enum job_state {
    JOB_IDLE, /* Never queued, finished, or withdrawn. */
    JOB_QUEUED,
    JOB_RUNNING,
};

/* Lies inside what it works on. Zeroed, it is idle. */
struct job {
    struct list link;
    void (*run)(struct render *render, struct job *job);
    _Atomic enum job_state state;
};

enum job_urgency {
    JOB_NEEDED,   /* A draw will wait for it. */
    JOB_OPTIONAL, /* Runs when nothing is needed. */
    JOB_URGENCY_COUNT,
};

enum {
    MAX_COMPILER_THREADS = 4,
};

struct compiler {
    struct render *render;
    struct mutex lock;
    struct condition queued, finished;
    struct list queues[JOB_URGENCY_COUNT];
    struct thread *threads[MAX_COMPILER_THREADS];
    uint32_t thread_count, max_threads, idle_threads;
    bool stopping;
};

void compiler_init(struct compiler *compiler, struct render *render);

/* No job may be queued any more. */
void compiler_stop(struct compiler *compiler);

/* The rest is for any thread. Without a thread the job stays queued, until it is withdrawn. */
void compiler_queue(struct compiler *compiler, struct job *job, enum job_urgency urgency,
                    void (*run)(struct render *, struct job *));

/* Makes the job idle: takes it off the queue, or waits for it to finish. True if it was queued, and has not run. */
bool compiler_withdraw(struct compiler *compiler, struct job *job);

/* Once it is, what the job wrote can be read. */
static inline bool job_is_idle(const struct job *job)
{
    return atomic_load_explicit(&job->state, memory_order_acquire) == JOB_IDLE;
}
