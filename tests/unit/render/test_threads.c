/* The command stream and the compilers, with a renderer that only counts. */
#include "render/pipeline/compiler.h"
#include "render/frontend/command_stream.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

struct render {
    uint32_t next_number, faults;
    struct doorbell doorbell;
    atomic_uint requests, answers;
};

static void answer_requests(struct render *render)
{
    atomic_store(&render->answers, atomic_load(&render->requests));
}

static void check_command(struct render *render, const struct command *command)
{
    const uint8_t *payload = command_payload(command);

    render->faults += command->value != render->next_number++;
    for (uint32_t i = 0; i < command->index; i += 61)
        render->faults += payload[i] != (uint8_t)command->value;
}

static void commands_of_any_size_run_once_in_order_and_whole(void **state)
{
    enum {
        COMMANDS = 30000
    };
    struct render render = {0};
    struct stream stream = {0};
    unsigned seed = 1;

    assert_true(stream_start(&stream, &render, &render.doorbell, answer_requests));
    for (uint32_t number = 0; number < COMMANDS; number++) {
        uint32_t size = rand_r(&seed) % 8 ? rand_r(&seed) % 80 : rand_r(&seed) % (STREAM_MAX_PAYLOAD + 1);

        memset(stream_append(&stream, check_command, size, number, size), (uint8_t)number, size);
        if (rand_r(&seed) % 200 == 0)
            stream_send(&stream);
        if (rand_r(&seed) % 2000 == 0) {
            stream_drain(&stream);
            assert_int_equal(render.next_number, number + 1);
        }
    }
    stream_stop(&stream);
    assert_int_equal(render.next_number, COMMANDS);
    assert_int_equal(render.faults, 0);
}

enum {
    REQUESTS = 200,
};

static void request_often(void *argument)
{
    struct render *render = argument;

    for (uint32_t i = 0; i < REQUESTS; i++) {
        atomic_fetch_add(&render->requests, 1);
        doorbell_ring(&render->doorbell);
        while (atomic_load(&render->answers) != atomic_load(&render->requests))
            thread_yield();
    }
}

static void requests_are_answered_whether_the_stream_is_busy_or_idle(void **state)
{
    struct render render = {0};
    struct stream stream = {0};
    struct thread *thread;
    uint32_t number = 0;

    assert_true(stream_start(&stream, &render, &render.doorbell, answer_requests));
    thread = thread_start("requester", THREAD_NORMAL, request_often, &render);
    assert_non_null(thread);
    for (; atomic_load(&render.answers) < REQUESTS / 2; number++) {
        stream_append(&stream, check_command, 0, number, 0);
        stream_send(&stream);
    }
    thread_join(thread);
    stream_stop(&stream);
    assert_int_equal(render.answers, REQUESTS);
    assert_int_equal(render.next_number, number);
    assert_int_equal(render.faults, 0);
}

struct counted_job {
    struct job job;
    int runs;
};

static void count_run(struct render *render, struct job *job)
{
    CONTAINER_OF(job, struct counted_job, job)->runs++;
}

static void a_withdrawn_job_has_run_once_or_never_runs(void **state)
{
    enum {
        JOBS = 2000,
        LAG = 50
    };
    static struct counted_job jobs[JOBS];
    struct compiler compiler = {0};
    bool withdrawn[JOBS];

    compiler_init(&compiler, NULL);
    for (size_t i = 0; i < JOBS + LAG; i++) {
        if (i < JOBS)
            compiler_queue(&compiler, &jobs[i].job, i % JOB_URGENCY_COUNT, count_run);
        if (i == 0) {
            while (!job_is_idle(&jobs[0].job))
                thread_yield();
        }
        if (i >= LAG) {
            withdrawn[i - LAG] = compiler_withdraw(&compiler, &jobs[i - LAG].job);
            assert_int_equal(jobs[i - LAG].runs, !withdrawn[i - LAG]);
        }
    }
    compiler_stop(&compiler);
    assert_int_equal(jobs[0].runs, 1);
    for (size_t i = 0; i < JOBS; i++)
        assert_int_equal(jobs[i].runs, !withdrawn[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_of_any_size_run_once_in_order_and_whole),
        cmocka_unit_test(requests_are_answered_whether_the_stream_is_busy_or_idle),
        cmocka_unit_test(a_withdrawn_job_has_run_once_or_never_runs),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
