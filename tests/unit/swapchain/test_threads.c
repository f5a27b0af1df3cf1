/* The presenter's hand-off, on real threads: an application presents and cancels, a renderer delivers, and a third
 * thread reads. Only order and counts are judged, never time. */
#include "base/clock.h"
#include "base/thread.h"
#include "swapchain/presenter.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    PRESENTS = 1500,
};

static const struct display_facts facts = {
    .period_ps = PS_PER_SECOND / 600,
    .period_origin = PERIOD_OF_DRIVER,
    .traits = {.source = SOURCE_ESTIMATE, .image_count = 2},
};

struct numbered_picture {
    struct picture picture;
    uint64_t id;
};

static struct {
    struct presenter *presenter;
    atomic_uint_fast64_t ids[PRESENTS], id_count; /* Of the presents that await a picture. */
    atomic_int live_pictures, faults;
    atomic_bool is_over;
    uint64_t last_presented; /* The presenter's thread's. */
} scene;

static void perform(void *context, const struct flip_step *step, struct flip_outcome *outcome)
{
    if (step->action == FLIP_PRESENT && step->picture) {
        uint64_t id = CONTAINER_OF(step->picture, struct numbered_picture, picture)->id;

        scene.faults += id < scene.last_presented;
        scene.last_presented = id;
        outcome->was_direct = step->is_final;
    }
    outcome->facts = facts;
}

static void close_nothing(void *context)
{
}

static uint64_t all_is_rendered(void *context)
{
    return UINT64_MAX;
}

static void wait_for_nothing(void *context, uint64_t ready)
{
}

static bool never_blocked(void *context)
{
    return false;
}

static void destroy_picture(struct picture *picture)
{
    scene.live_pictures--;
    free(picture);
}

static void deliver_pictures(void *unused)
{
    for (uint64_t done = 0; !scene.is_over || done < scene.id_count; thread_yield()) {
        struct numbered_picture *picture = done < scene.id_count ? malloc(sizeof(*picture)) : NULL;

        if (!picture)
            continue;
        *picture = (struct numbered_picture){{1, destroy_picture, done + 1}, scene.ids[done]};
        done++;
        scene.live_pictures++;
        presenter_deliver(scene.presenter, picture->id, &picture->picture);
    }
}

static void read_everything(void *unused)
{
    uint64_t next_id = 1, expected_id = 1;
    uint32_t last_count = 0;

    while (!scene.is_over) {
        struct flip_record records[16];
        struct present_statistics statistics;
        uint32_t count = ARRAY_COUNT(records);

        if (!presenter_read_log(scene.presenter, &next_id, records, &count))
            expected_id = next_id - count;
        for (uint32_t i = 0; i < count; i++)
            scene.faults += records[i].id != expected_id++;
        presenter_statistics(scene.presenter, false, &statistics);
        scene.faults += statistics.present_count && statistics.present_count < last_count;
        last_count = MAX(last_count, statistics.present_count);
        presenter_acquire(scene.presenter);
        presenter_wait_for_id(scene.presenter, next_id, clock_now_ns() + NS_PER_MS);
    }
}

static void present(unsigned *seed)
{
    static const uint32_t flags[8] = {FLIP_REPEAT, FLIP_REPLACE, FLIP_RESTART, FLIP_REPEAT | FLIP_REPLACE};
    struct flip flip = {.flags = flags[rand_r(seed) % 8], .interval = rand_r(seed) % 3 != 0};
    enum admission admission;
    uint64_t id;

    while ((admission = presenter_admit(scene.presenter, &flip)) == ADMIT_FULL)
        presenter_wait_for_room(scene.presenter, &flip);
    assert_int_equal(admission, ADMIT_YES);
    id = presenter_push(scene.presenter, &flip);
    if (!(flip.flags & FLIP_REPEAT)) {
        scene.ids[scene.id_count] = id;
        scene.id_count++;
    }
    if (rand_r(seed) % 20 == 0)
        presenter_cancel(scene.presenter, id - MIN(id - 1, 2u));
    if (rand_r(seed) % 300 == 0) {
        presenter_flush(scene.presenter);
        presenter_restart(scene.presenter, &facts);
    }
    if (rand_r(seed) % 400 == 0)
        assert_true(presenter_stop(scene.presenter));
}

static void every_present_settles_in_order_and_every_picture_is_released(void **state)
{
    static const struct presenter_driver driver = {perform,          NULL,         close_nothing, all_is_rendered,
                                                   wait_for_nothing, never_blocked};
    struct thread *renderer, *reader;
    unsigned seed = 1;

    scene.presenter = presenter_create(&driver, NULL, &(struct pacer_policy){4, FLIP_MODE_FIFO, true}, &facts);
    assert_non_null(scene.presenter);
    renderer = thread_start("renderer", THREAD_NORMAL, deliver_pictures, NULL);
    reader = thread_start("reader", THREAD_NORMAL, read_everything, NULL);
    assert_true(renderer && reader);
    for (int i = 0; i < PRESENTS; i++)
        present(&seed);
    assert_true(presenter_wait_for_id(scene.presenter, PRESENTS, NEVER_NS));
    assert_true(presenter_stop(scene.presenter));
    scene.is_over = true;
    thread_join(renderer);
    thread_join(reader);
    presenter_destroy(scene.presenter);
    assert_true(scene.last_presented > PRESENTS / 2);
    assert_int_equal(scene.faults, 0);
    assert_int_equal(scene.live_pictures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_present_settles_in_order_and_every_picture_is_released),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
