/* The command stream and the compilers, with a renderer that only counts. */
#include "render/pipeline/compiler.h"
#include "render/frontend/command_stream.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

struct backend {
    uint32_t next_number, faults;
    struct doorbell doorbell;
    atomic_uint requests, answers;
};

static void answer_requests(struct backend *backend)
{
    atomic_store(&backend->answers, atomic_load(&backend->requests));
}

static void check_command(struct backend *backend, const struct command *command)
{
    const uint8_t *payload = command_payload(command);

    backend->faults += command->value != backend->next_number++;
    for (uint32_t i = 0; i < command->index; i += 61)
        backend->faults += payload[i] != (uint8_t)command->value;
}

static void commands_of_any_size_run_once_in_order_and_whole(void **state)
{
    enum {
        COMMANDS = 30000
    };
    struct backend backend = {0};
    struct command_stream stream = {0};
    unsigned seed = 1;

    assert_true(command_stream_start(&stream, &backend, &backend.doorbell, answer_requests));
    for (uint32_t number = 0; number < COMMANDS; number++) {
        uint32_t size = rand_r(&seed) % 8 ? rand_r(&seed) % 80 : rand_r(&seed) % (COMMAND_MAX_PAYLOAD + 1);

        memset(command_append(&stream, check_command, size, number, size), (uint8_t)number, size);
        if (rand_r(&seed) % 200 == 0)
            command_stream_send(&stream);
        if (rand_r(&seed) % 2000 == 0) {
            command_stream_drain(&stream);
            assert_int_equal(backend.next_number, number + 1);
        }
    }
    command_stream_stop(&stream);
    assert_int_equal(backend.next_number, COMMANDS);
    assert_int_equal(backend.faults, 0);
}

enum {
    REQUESTS = 200,
};

static void request_often(void *argument)
{
    struct backend *backend = argument;

    for (uint32_t i = 0; i < REQUESTS; i++) {
        atomic_fetch_add(&backend->requests, 1);
        doorbell_ring(&backend->doorbell);
        while (atomic_load(&backend->answers) != atomic_load(&backend->requests))
            thread_yield();
    }
}

static void requests_are_answered_whether_the_stream_is_busy_or_idle(void **state)
{
    struct backend backend = {0};
    struct command_stream stream = {0};
    struct thread *thread;
    uint32_t number = 0;

    assert_true(command_stream_start(&stream, &backend, &backend.doorbell, answer_requests));
    thread = thread_start("requester", THREAD_NORMAL, request_often, &backend);
    assert_non_null(thread);
    for (; atomic_load(&backend.answers) < REQUESTS / 2; number++) {
        command_append(&stream, check_command, 0, number, 0);
        command_stream_send(&stream);
    }
    thread_join(thread);
    command_stream_stop(&stream);
    assert_int_equal(backend.answers, REQUESTS);
    assert_int_equal(backend.next_number, number);
    assert_int_equal(backend.faults, 0);
}

struct counted_job {
    struct job job;
    atomic_int runs, releases;
};

static void count_run(struct job *job)
{
    struct counted_job *counted = CONTAINER_OF(job, struct counted_job, job);

    /* A run after the release would count twice. */
    counted->runs += 1 + counted->releases;
}

static void count_release(struct job *job)
{
    CONTAINER_OF(job, struct counted_job, job)->releases++;
}

static void a_job_is_released_once_whether_it_ran_was_cancelled_or_was_left_over(void **state)
{
    enum {
        JOBS = 2000,
        LAG = 50
    };
    static struct counted_job jobs[JOBS];
    struct compiler compiler = {0};
    int runs_when_idle[JOBS];

    compiler_init(&compiler, THREAD_NORMAL);
    for (size_t i = 0; i < JOBS; i++) {
        compiler_queue(&compiler, &jobs[i].job, count_run, count_release);
        while (!job_is_idle(&jobs[0].job))
            thread_yield();
        if (i >= LAG && i % 2) {
            compiler_cancel(&compiler, &jobs[i - LAG].job);
        } else if (i >= LAG) {
            compiler_cancel_or_wait(&compiler, &jobs[i - LAG].job);
            runs_when_idle[i - LAG] = jobs[i - LAG].runs;
        }
    }
    compiler_stop(&compiler);
    assert_int_equal(jobs[0].runs, 1);
    for (size_t i = 0; i < JOBS; i++) {
        assert_in_range(jobs[i].runs, 0, 1);
        assert_int_equal(jobs[i].releases, 1);
        if (i < JOBS - LAG && i % 2 == 0)
            assert_int_equal(jobs[i].runs, runs_when_idle[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_of_any_size_run_once_in_order_and_whole),
        cmocka_unit_test(requests_are_answered_whether_the_stream_is_busy_or_idle),
        cmocka_unit_test(a_job_is_released_once_whether_it_ran_was_cancelled_or_was_left_over),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
