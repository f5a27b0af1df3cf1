#include "base/file.h"
#include "base/settings/reader.h"
#include "base/settings/table.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

static struct settings settings;

static void fail_on_problem(void *context, const char *problem)
{
    fail_msg("%s", problem);
}

static const struct profile *read_for(const char *program)
{
    settings = settings_defaults;
    return settings_read_all(&(struct settings_reader){&settings, program, fail_on_problem});
}

static void a_path_matches_by_whole_names_from_its_end(void **state)
{
    static const char *const rows[][2] = {
        {"C:\\Games\\HALO2.EXE", "Halo 2"},
        {"halo2.exe", "Halo 2"},
        {"/games/iw3mp.exe", "Call of Duty 4: Modern Warfare"},
        {"D:\\NFS Most Wanted 1.3\\speed.exe", "Need for Speed: Most Wanted"},
        {"D:\\EP9\\TSBin\\Sims2EP9.exe", "The Sims 2"},
        {"D:\\Dark Void\\bin\\any.exe", "Dark Void"},
        {"C:\\Games\\myhalo2.exe", ""},
        {"C:\\Games\\halo2.exe.bak", ""},
        {"C:\\halo2.exe\\editor.exe", ""},
        {"D:\\Underground\\speed.exe", ""},
        {"D:\\Most Wanted\\Underground\\speed.exe", ""},
        {"D:\\TSBin\\Sims2 tools\\editor.exe", ""},
        {"D:\\Dark Void Zero\\any.exe", ""},
        {"", ""},
    };

    for (size_t i = 0; i < ARRAY_COUNT(rows); i++) {
        const struct profile *profile = profile_for_program(rows[i][0]);

        assert_string_equal(profile ? profile->game : "", rows[i][1]);
    }
}

/* Reading a row's settings fails the test if they hold a mistake. */
static void every_row_can_be_reached_sets_something_and_cites_a_report(void **state)
{
    for (const struct profile *profile = profile_table; profile->game; profile++) {
        for (const char *pattern = profile->paths; *pattern;) {
            const int length = (int)strcspn(pattern, "|");
            char path[256];

            assert_true(length > 0);
            snprintf(path, sizeof(path), "/none/%.*s%s", length, pattern, pattern[length - 1] == '/' ? "a.exe" : "");
            assert_ptr_equal(read_for(path), profile);
            pattern += length + (pattern[length] == '|');
        }
        assert_memory_not_equal(&settings, &settings_defaults, sizeof(settings));
        assert_true(*profile->symptom && !strncmp(profile->report, "https://", strlen("https://")));
    }
}

static void write_file(const char *path, const char *text)
{
    FILE *file = file_open(path, "w");

    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void the_file_and_variables_win_over_a_profile_or_turn_it_off(void **state)
{
    char folder[] = "/tmp/flip9-profiles-XXXXXX", program[64], ini[64];

    assert_non_null(mkdtemp(folder));
    snprintf(program, sizeof(program), "%s/deadspace2.exe", folder);
    snprintf(ini, sizeof(ini), "%s/flip9.ini", folder);
    assert_non_null(read_for(program));
    assert_true(settings.frame_limit == 60 && settings.vsync == VSYNC_ON);

    write_file(ini, "frame_limit = 0");
    assert_non_null(read_for(program));
    assert_true(settings.frame_limit == 0 && settings.vsync == VSYNC_ON);

    write_file(ini, "profiles = off");
    assert_null(read_for(program));
    assert_true(settings.frame_limit == 0 && settings.vsync == VSYNC_PROGRAM);

    setenv("FLIP9_PROFILES", "on", true);
    setenv("FLIP9_VSYNC", "off", true);
    assert_non_null(read_for(program));
    assert_true(settings.frame_limit == 60 && settings.vsync == VSYNC_OFF);
    assert_true(file_remove(ini) && !rmdir(folder));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_path_matches_by_whole_names_from_its_end),
        cmocka_unit_test(every_row_can_be_reached_sets_something_and_cites_a_report),
        cmocka_unit_test(the_file_and_variables_win_over_a_profile_or_turn_it_off),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
