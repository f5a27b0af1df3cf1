#include "render/pipeline/cache_file.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

/* Format version 1 with no data. The hash is XXH3's published value for the empty input. */
static const uint8_t empty_version_1[] = {'f', 'l', 'i', 'p', '9',  'p',  'c',  '\n', 1,    0,    0,    0,
                                          0,   0,   0,   0,   0xc2, 0x94, 0xd3, 0x38, 0x05, 0x80, 0x06, 0x2d};

static void a_file_of_version_1_opens(void **state)
{
    assert_null(cache_file_check(empty_version_1, sizeof(empty_version_1)));
}

static void a_file_that_is_cut_or_changed_anywhere_is_refused(void **state)
{
    uint8_t file[CACHE_FILE_HEADER_BYTES + 100];

    memset(file, 0x5a, sizeof(file));
    cache_file_write_header(file, 100);
    assert_null(cache_file_check(file, sizeof(file)));
    for (size_t i = 0; i < sizeof(file); i++) {
        assert_string_equal(cache_file_check(file, i), "it is cut short");
        file[i] ^= 0x10;
        assert_non_null(cache_file_check(file, sizeof(file)));
        file[i] ^= 0x10;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_of_version_1_opens),
        cmocka_unit_test(a_file_that_is_cut_or_changed_anywhere_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
