#include "base/file.h"
#include "base/free_ranges.h"
#include "base/hash_map.h"

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmocka.h>

static void a_hash_map_agrees_with_an_array_under_random_changes(void **state)
{
    enum {
        KEYS = 300
    };
    struct hash_map map = {0};
    uint32_t keys[KEYS], count = 0;
    bool present[KEYS] = {0};
    unsigned seed = 1;

    for (uint32_t i = 0; i < KEYS; i++)
        keys[i] = i;
    for (int step = 0; step < 20000; step++) {
        uint32_t changed = rand_r(&seed) % KEYS;

        if (present[changed])
            hash_map_remove(&map, &changed, sizeof(changed));
        else
            assert_true(hash_map_insert(&map, &keys[changed], sizeof(changed), &keys[changed]));
        count += present[changed] ? -1 : 1;
        present[changed] = !present[changed];
        assert_int_equal(map.count, count);
        for (uint32_t key = step % 16; key < KEYS; key += 16)
            assert_ptr_equal(hash_map_find(&map, &key, sizeof(key)), present[key] ? &keys[key] : NULL);
    }
    hash_map_clear(&map, NULL, NULL);
}

static void copy_words_copies_its_size_and_no_more(void **state)
{
    uint8_t source[64], destination[64];

    for (size_t i = 0; i < sizeof(source); i++)
        source[i] = (uint8_t)(i + 1);
    for (size_t size = 0; size < sizeof(source); size += 4) {
        memset(destination, 0, sizeof(destination));
        copy_words(destination, source, size);
        for (size_t i = 0; i < sizeof(source); i++)
            assert_int_equal(destination[i], i < size ? source[i] : 0);
    }
}

static void free_ranges_hand_out_each_byte_once_and_join_again(void **state)
{
    enum {
        SIZE = 4096,
        PIECES = 64
    };
    uint64_t offsets[PIECES], sizes[PIECES] = {0};
    uint8_t taken[SIZE] = {0};
    struct free_ranges ranges;
    unsigned seed = 1;

    assert_true(free_ranges_init(&ranges, SIZE));
    for (int step = 0; step < 20000 + PIECES; step++) {
        int i = step < 20000 ? rand_r(&seed) % PIECES : step - 20000;
        uint64_t size = 1 + rand_r(&seed) % 300, alignment = UINT64_C(1) << rand_r(&seed) % 7;

        if (sizes[i]) {
            memset(taken + offsets[i], 0, sizes[i]);
            free_ranges_give_back(&ranges, offsets[i], sizes[i]);
            sizes[i] = 0;
        } else if (step < 20000 && free_ranges_take(&ranges, size, alignment, &offsets[i])) {
            assert_true(offsets[i] % alignment == 0 && offsets[i] + size <= SIZE);
            assert_null(memchr(taken + offsets[i], 1, size));
            memset(taken + offsets[i], 1, size);
            sizes[i] = size;
        }
    }
    assert_true(free_ranges_take(&ranges, SIZE, 1, &offsets[0]));
    free_ranges_destroy(&ranges);
}

static void a_file_stays_as_it_was_when_there_is_no_room_for_its_replacement(void **state)
{
    static const char longer[100];
    char folder[] = "/tmp/flip9-test-XXXXXX", path[64], read[8] = "";
    struct rlimit usual;
    FILE *file;
    bool written;

    assert_non_null(mkdtemp(folder));
    snprintf(path, sizeof(path), "%s/file", folder);
    assert_true(file_write_whole(path, "good", 4));

    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, usual.rlim_max});
    written = file_write_whole(path, longer, sizeof(longer));
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(written);

    file = file_open(path, "rb");
    assert_int_equal(fread(read, 1, sizeof(read), file), 4);
    assert_string_equal(read, "good");
    fclose(file);
    /* No draft is left either. */
    assert_true(file_remove(path));
    assert_int_equal(rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hash_map_agrees_with_an_array_under_random_changes),
        cmocka_unit_test(copy_words_copies_its_size_and_no_more),
        cmocka_unit_test(free_ranges_hand_out_each_byte_once_and_join_again),
        cmocka_unit_test(a_file_stays_as_it_was_when_there_is_no_room_for_its_replacement),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
