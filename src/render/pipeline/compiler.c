#include "render/pipeline/compiler.h"

#include <assert.h>

void compiler_init(struct compiler *compiler, enum thread_priority priority)
{
    uint32_t processors = processor_count();

    compiler->priority = priority;
    /* The program's thread and the render thread come first. */
    compiler->max_threads = CLAMP(processors, 3u, MAX_COMPILER_THREADS + 2u) - 2;
    list_init(&compiler->queue);
}

/* Under the lock, which it lets go of while the job is released. */
static void end_job(struct compiler *compiler, struct job *job)
{
    job_fn *release = job->release;

    atomic_store(&job->state, JOB_IDLE);
    condition_wake_all(&compiler->finished);
    if (!release)
        return;
    mutex_unlock(&compiler->lock);
    release(job);
    mutex_lock(&compiler->lock);
}

static struct job *take_job(struct compiler *compiler)
{
    struct list *first = compiler->queue.next;

    if (first == &compiler->queue)
        return NULL;
    list_remove(first);
    return CONTAINER_OF(first, struct job, link);
}

static void compiler_main(void *argument)
{
    struct compiler *compiler = argument;

    mutex_lock(&compiler->lock);
    while (!compiler->is_stopping) {
        struct job *job = take_job(compiler);

        if (!job) {
            compiler->idle_threads++;
            condition_wait(&compiler->queued, &compiler->lock);
            compiler->idle_threads--;
            continue;
        }
        atomic_store(&job->state, JOB_RUNNING);
        mutex_unlock(&compiler->lock);
        job->run(job);
        mutex_lock(&compiler->lock);
        end_job(compiler, job);
    }
    mutex_unlock(&compiler->lock);
}

void compiler_queue(struct compiler *compiler, struct job *job, job_fn *run, job_fn *release)
{
    mutex_lock(&compiler->lock);
    assert(job_is_idle(job) && !compiler->is_stopping);
    job->run = run;
    job->release = release;
    atomic_store(&job->state, JOB_QUEUED);
    list_append(&compiler->queue, &job->link);
    if (!compiler->idle_threads && compiler->thread_count < compiler->max_threads) {
        struct thread *thread = thread_start("flip9 compiler", compiler->priority, compiler_main, compiler);

        if (thread)
            compiler->threads[compiler->thread_count++] = thread;
    }
    condition_wake_all(&compiler->queued);
    mutex_unlock(&compiler->lock);
}

void compiler_cancel(struct compiler *compiler, struct job *job)
{
    if (job_is_idle(job))
        return;
    mutex_lock(&compiler->lock);
    if (atomic_load(&job->state) == JOB_QUEUED) {
        list_remove(&job->link);
        end_job(compiler, job);
    }
    mutex_unlock(&compiler->lock);
}

void compiler_cancel_or_wait(struct compiler *compiler, struct job *job)
{
    assert(compiler->priority != THREAD_BACKGROUND);
    compiler_cancel(compiler, job);
    if (job_is_idle(job))
        return;
    mutex_lock(&compiler->lock);
    while (!job_is_idle(job))
        condition_wait(&compiler->finished, &compiler->lock);
    mutex_unlock(&compiler->lock);
}

void compiler_stop(struct compiler *compiler)
{
    mutex_lock(&compiler->lock);
    compiler->is_stopping = true;
    condition_wake_all(&compiler->queued);
    for (struct job *job; (job = take_job(compiler));)
        end_job(compiler, job);
    mutex_unlock(&compiler->lock);
    for (uint32_t i = 0; i < compiler->thread_count; i++)
        thread_join(compiler->threads[i]);
}
