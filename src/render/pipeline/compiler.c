#include "render/pipeline/compiler.h"

void compiler_init(struct compiler *compiler, struct render *render)
{
    uint32_t processors = processor_count();

    compiler->render = render;
    /* The program's thread and the render thread come first. */
    compiler->max_threads = CLAMP(processors, 3u, MAX_COMPILER_THREADS + 2u) - 2;
    for (size_t i = 0; i < JOB_URGENCY_COUNT; i++)
        list_init(&compiler->queues[i]);
}

static struct job *take_job(struct compiler *compiler)
{
    for (size_t i = 0; i < JOB_URGENCY_COUNT; i++) {
        struct list *first = compiler->queues[i].next;

        if (first != &compiler->queues[i]) {
            list_remove(first);
            return CONTAINER_OF(first, struct job, link);
        }
    }
    return NULL;
}

static void compiler_main(void *argument)
{
    struct compiler *compiler = argument;

    mutex_lock(&compiler->lock);
    while (!compiler->stopping) {
        struct job *job = take_job(compiler);

        if (!job) {
            compiler->idle_threads++;
            condition_wait(&compiler->queued, &compiler->lock);
            compiler->idle_threads--;
            continue;
        }
        atomic_store(&job->state, JOB_RUNNING);
        mutex_unlock(&compiler->lock);
        job->run(compiler->render, job);
        mutex_lock(&compiler->lock);
        atomic_store(&job->state, JOB_IDLE);
        condition_wake_all(&compiler->finished);
    }
    mutex_unlock(&compiler->lock);
}

void compiler_queue(struct compiler *compiler, struct job *job, enum job_urgency urgency,
                    void (*run)(struct render *, struct job *))
{
    mutex_lock(&compiler->lock);
    job->run = run;
    atomic_store(&job->state, JOB_QUEUED);
    list_append(&compiler->queues[urgency], &job->link);
    if (!compiler->idle_threads && compiler->thread_count < compiler->max_threads) {
        struct thread *thread = thread_start("flip9 compiler", THREAD_BACKGROUND, compiler_main, compiler);

        if (thread)
            compiler->threads[compiler->thread_count++] = thread;
    }
    condition_wake_all(&compiler->queued);
    mutex_unlock(&compiler->lock);
}

bool compiler_withdraw(struct compiler *compiler, struct job *job)
{
    bool queued;

    if (job_is_idle(job))
        return false;
    mutex_lock(&compiler->lock);
    queued = atomic_load(&job->state) == JOB_QUEUED;
    if (queued) {
        list_remove(&job->link);
        atomic_store(&job->state, JOB_IDLE);
    }
    while (!job_is_idle(job))
        condition_wait(&compiler->finished, &compiler->lock);
    mutex_unlock(&compiler->lock);
    return queued;
}

void compiler_stop(struct compiler *compiler)
{
    mutex_lock(&compiler->lock);
    compiler->stopping = true;
    condition_wake_all(&compiler->queued);
    mutex_unlock(&compiler->lock);
    for (uint32_t i = 0; i < compiler->thread_count; i++)
        thread_join(compiler->threads[i]);
}
