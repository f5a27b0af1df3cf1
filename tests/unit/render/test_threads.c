/* The command stream and the compilers, with a renderer that only counts. */
#include "render/pipeline/compiler.h"
#include "render/frontend/command_stream.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

struct render {
    uint32_t next_number, faults;
};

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

    assert_true(stream_start(&stream, &render));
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

struct pauser {
    struct stream *stream;
    struct render *render;
    atomic_uint pauses;
    atomic_bool is_over;
};

static void pause_often(void *argument)
{
    struct pauser *pauser = argument;

    for (; !pauser->is_over; pauser->pauses++) {
        uint32_t number;

        stream_pause(pauser->stream);
        number = pauser->render->next_number;
        thread_yield();
        pauser->render->faults += number != pauser->render->next_number;
        stream_resume(pauser->stream);
        thread_yield();
    }
}

static void no_command_runs_during_a_pause(void **state)
{
    struct render render = {0};
    struct stream stream = {0};
    struct pauser pauser = {&stream, &render};
    struct thread *thread;
    uint32_t number = 0;

    assert_true(stream_start(&stream, &render));
    thread = thread_start("pauser", THREAD_NORMAL, pause_often, &pauser);
    assert_non_null(thread);
    for (; number < 1000 || pauser.pauses < 100; number++) {
        stream_append(&stream, check_command, 0, number, 0);
        stream_send(&stream);
    }
    pauser.is_over = true;
    thread_join(thread);
    stream_stop(&stream);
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
        cmocka_unit_test(no_command_runs_during_a_pause),
        cmocka_unit_test(a_withdrawn_job_has_run_once_or_never_runs),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
