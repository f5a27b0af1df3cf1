#include "base/file.h"
#include "base/settings/reader.h"
#include "base/settings/value.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <uchar.h>
#include <unistd.h>

#include <cmocka.h>

static struct settings settings;
static char problems[4096];

static void keep_problem(void *context, const char *problem)
{
    snprintf(problems + strlen(problems), sizeof(problems) - strlen(problems), "%s\n", problem);
}

static struct settings_reader fresh_reader(const char *program)
{
    settings = settings_defaults;
    problems[0] = '\0';
    return (struct settings_reader){&settings, program, keep_problem};
}

static void read_bytes(const void *bytes, size_t size)
{
    struct settings_reader reader = fresh_reader("C:\\Games\\Game.exe");

    settings_read_ini(&reader, bytes, size);
}

static void read_text(const char *text)
{
    read_bytes(text, strlen(text));
}

static void assert_problem(const char *part)
{
    if (!strstr(problems, part))
        fail_msg("'%s' is not in '%s'", part, problems);
}

static void every_kind_of_value_is_read(void **state)
{
    read_text("frame_limit = 59.94\nvsync = off\nhud = on\nanisotropy = 8\nvendor_id = 0x10DE\ndevice_id = 73bf\n"
              "adapter = Radeon RX\nlog_file = D:\\logs\\a.txt\nscaling = integer");
    assert_string_equal(problems, "");
    assert_true(settings.frame_limit == 59.94);
    assert_int_equal(settings.vsync, VSYNC_OFF);
    assert_true(settings.hud);
    assert_int_equal(settings.anisotropy, 8);
    assert_int_equal(settings.vendor_id, 0x10de);
    assert_int_equal(settings.device_id, 0x73bf);
    assert_string_equal(settings.adapter, "Radeon RX");
    assert_string_equal(settings.log_file, "D:\\logs\\a.txt");
    assert_int_equal(settings.scaling, SCALING_INTEGER);
}

static void an_offset_has_a_sign_and_a_limit_on_both_sides(void **state)
{
    read_text("lod_bias = -1,5");
    assert_string_equal(problems, "");
    assert_true(settings.lod_bias == -1.5);
    read_text("lod_bias = -9");
    assert_non_null(strstr(problems, "-4"));
}

static void a_line_reads_the_same_however_it_is_typed(void **state)
{
    static const char *const spellings[] = {
        "FRAME_LIMIT=72.5",         "\tFrame-Limit\t=\t72,5  ",       "frame limit = \"72.5\" ; why",
        "frame_limit = 72.50 # x",  "\r\r\nframe_limit = '72.5'\r",   "frame_limit\u00a0=\u00a072.5\u00a0;",
        "[*]\nframe_limit = +72.5", "frame_limit = \u201c72.5\u201d", "frame_limit = 1\nframe_limit = 72.5",
    };

    for (size_t i = 0; i < ARRAY_COUNT(spellings); i++) {
        read_text(spellings[i]);
        assert_string_equal(problems, "");
        assert_true(settings.frame_limit == 72.5);
    }
}

static void on_and_off_have_synonyms(void **state)
{
    read_text("hud = TRUE\nborderless = 1\nflip_model = Yes\nvsync = 0\nframe_limit = 9\nframe_limit = off\nlog = off");
    assert_string_equal(problems, "");
    assert_true(settings.hud && settings.borderless && settings.flip_model);
    assert_int_equal(settings.vsync, VSYNC_OFF);
    assert_int_equal(settings.log, LOG_NONE);
    assert_true(settings.frame_limit == 0);
}

static void every_encoding_of_notepad_reads_the_same(void **state)
{
    static const char16_t wide[] = u"\ufeffadapter = \u00e9\u65e5\U0001f600\r\nhud = on\r\n";
    static const char narrow[] = "\ufeffadapter = \u00e9\u65e5\U0001f600\r\nhud = on\r\n";
    char swapped[sizeof(wide)];
    const struct {
        const char *bytes;
        size_t size, mark;
    } files[] = {{narrow, sizeof(narrow) - 1, 3}, {(char *)wide, sizeof(wide) - 2, 2}, {swapped, sizeof(wide) - 2, 2}};

    swab(wide, swapped, sizeof(wide));
    for (size_t i = 0; i < 2 * ARRAY_COUNT(files); i++) {
        size_t skipped = i % 2 * files[i / 2].mark;

        read_bytes(files[i / 2].bytes + skipped, files[i / 2].size - skipped);
        assert_string_equal(problems, "");
        assert_string_equal(settings.adapter, "\u00e9\u65e5\U0001f600");
        assert_true(settings.hud);
    }
    read_text("adapter = caf\xe9\r\n");
    assert_string_equal(settings.adapter, "caf\u00e9");
}

static void the_programs_section_wins_wherever_it_stands(void **state)
{
    read_text("[GAME.EXE] ; ours\nanisotropy = 2\n[ game ]\nhud = on\n[other.exe]\nborderless = on\nnonsense\n"
              "[*]\nanisotropy = 4\nframe_latency = 1");
    assert_string_equal(problems, "");
    assert_int_equal(settings.anisotropy, 2);
    assert_int_equal(settings.frame_latency, 1);
    assert_true(settings.hud);
    assert_false(settings.borderless);
}

static void an_empty_value_is_the_default(void **state)
{
    read_text("log = trace\nadapter = a\n[game]\nlog =\nadapter = ; none");
    assert_int_equal(settings.log, LOG_WARN);
    assert_string_equal(settings.adapter, "");
}

static void a_relative_path_starts_beside_the_program(void **state)
{
    read_text("flip_log = logs\\#1;a.csv\nlog_file = /tmp/a\ncache_dir = none\ndump_shaders = \"\\a ; b\"");
    assert_string_equal(settings.flip_log, "C:\\Games\\logs\\#1;a.csv");
    assert_string_equal(settings.log_file, "/tmp/a");
    assert_string_equal(settings.cache_dir, "none");
    assert_string_equal(settings.dump_shaders, "\\a ; b");
}

static void a_mistake_is_reported_with_its_line_and_the_nearest_and_the_rest_applies(void **state)
{
    static const char *const mistakes[][2] = {
        {"framelimit = 60", "the nearest is frame_limit\n"},
        {"anisotrpy = 2", "the nearest is anisotropy\n"},
        {"anisotropy = 32", "from 1 to 16; the nearest is 16\n"},
        {"anisotropy = 8x", "the nearest is 8\n"},
        {"anisotropy = 2.5", "the nearest is 2\n"},
        {"frame_limit = -5", "the nearest is 0\n"},
        {"frame_limit = 99999999999999999999999", "the nearest is 1000\n"},
        {"frame_limit = fast", "from 1 to 1000\n"},
        {"video_memory_mb = 1,024", "ignored '1,024'"},
        {"video_memory_mb = 2,000", "ignored '2,000'"},
        {"scaling = interger", "aspect, integer, sharp or stretch; the nearest is integer\n"},
        {"vendor_id = nvidea", "the nearest is nvidia\n"},
        {"borderless", "not of the form name = value"},
        {"[game", "lacks its ]"},
        {"[Settings]", "[*] is for all"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(mistakes); i++) {
        char text[128];

        snprintf(text, sizeof(text), "; first\r\n\r\n%s\r\n[*]\r\nhud = on", mistakes[i][0]);
        read_text(text);
        assert_problem("flip9.ini, line 3: ");
        assert_problem(mistakes[i][1]);
        assert_true(settings.hud);
        settings.hud = false;
        for (const struct setting *setting = setting_table; setting->name; setting++)
            assert_true(setting_is_default(setting, &settings));
    }
}

static void what_is_too_long_is_refused_and_not_cut(void **state)
{
    static char text[SETTINGS_MAX_FILE_SIZE + 1] = "adapter=";

    memset(text + 8, 'a', sizeof(text) - 8);
    read_bytes(text, 8 + SETTINGS_MAX_TEXT - 1);
    assert_int_equal(strlen(settings.adapter), SETTINGS_MAX_TEXT - 1);
    read_bytes(text, SETTINGS_MAX_FILE_SIZE);
    assert_problem("up to 1023 bytes");
    assert_string_equal(settings.adapter, "");
    read_bytes(text, SETTINGS_MAX_FILE_SIZE + 1);
    assert_problem("larger than 1048576 bytes");
}

static void variables_override_the_file_beside_the_program(void **state)
{
    char folder[] = "/tmp/flip9 \u00e9 XXXXXX", program[64], ini[64], misnamed[64];
    struct settings_reader reader = fresh_reader(program);
    FILE *file;

    assert_non_null(mkdtemp(folder));
    unsetenv("FLIP9_HUD");
    snprintf(program, sizeof(program), "%s/game.exe", folder);
    snprintf(ini, sizeof(ini), "%s/flip9.ini", folder);
    snprintf(misnamed, sizeof(misnamed), "%s/flip9.ini.txt", folder);
    file = file_open(misnamed, "w");
    fputs("[game]\nanisotropy = 2\nframe_latency = 3\nhud = on", file);
    fclose(file);
    settings_read_all(&reader);
    assert_problem("rename it to flip9.ini");

    assert_true(file_replace(misnamed, ini));
    setenv("FLIP9_ANISOTROPY", "16", true);
    setenv("FLIP9_FRAME_LATENCY", "17", true);
    settings_read_all(&reader);
    assert_int_equal(settings.anisotropy, 16);
    assert_int_equal(settings.frame_latency, 3);
    assert_problem("FLIP9_FRAME_LATENCY: ignored '17'");
    assert_true(settings.hud);
    assert_true(file_remove(ini) && !rmdir(folder));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_value_is_read),
        cmocka_unit_test(an_offset_has_a_sign_and_a_limit_on_both_sides),
        cmocka_unit_test(a_line_reads_the_same_however_it_is_typed),
        cmocka_unit_test(on_and_off_have_synonyms),
        cmocka_unit_test(every_encoding_of_notepad_reads_the_same),
        cmocka_unit_test(the_programs_section_wins_wherever_it_stands),
        cmocka_unit_test(an_empty_value_is_the_default),
        cmocka_unit_test(a_relative_path_starts_beside_the_program),
        cmocka_unit_test(a_mistake_is_reported_with_its_line_and_the_nearest_and_the_rest_applies),
        cmocka_unit_test(what_is_too_long_is_refused_and_not_cut),
        cmocka_unit_test(variables_override_the_file_beside_the_program),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
