#include "base/settings/reader.h"

#include "base/file.h"
#include "base/settings/value.h"
#include "base/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

enum {
    MAX_PLACE = 64,
    MAX_PROBLEM = 512,
};

enum section {
    SECTION_ALL,
    SECTION_THIS_PROGRAM,
    SECTION_OTHER,
};

static void PRINTF_LIKE(2) report(const struct settings_reader *reader, const char *format, ...)
{
    char problem[MAX_PROBLEM];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(problem, sizeof(problem), format, arguments);
    va_end(arguments);
    reader->report(reader->context, problem);
}

static const char *file_name_of(const char *path)
{
    for (const char *slash; (slash = strpbrk(path, "/\\"));)
        path = slash + 1;
    return path;
}

/* The path of `name` in the program's folder, for the caller to free. NULL without memory. */
static char *beside_program(const struct settings_reader *reader, const char *name)
{
    int folder_length = (int)(file_name_of(reader->program_path) - reader->program_path);
    size_t size = folder_length + strlen(name) + 1;
    char *path = malloc(size);

    if (path)
        snprintf(path, size, "%.*s%s", folder_length, reader->program_path, name);
    return path;
}

static void apply(const struct settings_reader *reader, const char *place, const struct setting *setting,
                  const char *value)
{
    char nearest[SETTINGS_MAX_TEXT], values[SETTINGS_MAX_TEXT];

    if (setting_parse(setting, value, reader->settings, nearest))
        return;
    setting_describe_values(setting, values);
    report(reader, "%s: ignored '%.60s', since %s takes %s%s%s", place, value, setting->name, values,
           *nearest ? "; the nearest is " : "", nearest);
}

static char *trim(char *text)
{
    size_t length = strlen(text);

    while (length && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    text[length] = '\0';
    return text + strspn(text, " \t");
}

/* They come with text that was copied from a web page. */
static void replace_no_break_spaces(char *text)
{
    char *end = text;

    for (; *text; text++) {
        bool no_break = !strncmp(text, "\u00a0", 2);

        text += no_break;
        *end++ = no_break ? ' ' : *text;
    }
    *end = '\0';
}

/* What stands in quotes, or else before a comment. A comment's mark must follow a space: paths hold both marks. */
static char *bare_value(char *text)
{
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}};
    char *value = trim(text);

    for (size_t i = 0; i < ARRAY_COUNT(quotes); i++) {
        size_t length = strlen(quotes[i][0]);
        char *end = strncmp(value, quotes[i][0], length) ? NULL : strstr(value + length, quotes[i][1]);

        if (end) {
            *end = '\0';
            return value + length;
        }
    }
    for (char *mark = value; (mark = strpbrk(mark, ";#")); mark++) {
        if (mark == value || mark[-1] == ' ' || mark[-1] == '\t') {
            *mark = '\0';
            break;
        }
    }
    return trim(value);
}

static bool is_relative_path(const char *value)
{
    return *value && *value != '/' && *value != '\\' && value[1] != ':' && !text_same_name(value, "none");
}

static void read_assignment(const struct settings_reader *reader, const char *place, char *line)
{
    char *equals = strchr(line, '='), *value, *path = NULL;
    const struct setting *setting;
    unsigned distance;

    if (!equals) {
        report(reader, "%s: ignored '%.60s', which is not of the form name = value", place, line);
        return;
    }
    *equals = '\0';
    setting = setting_nearest(trim(line), &distance);
    if (distance) {
        report(reader, "%s: ignored the unknown setting '%.60s'; the nearest is %s", place, line, setting->name);
        return;
    }
    value = bare_value(equals + 1);
    /* Games change their current folder as they please. */
    if (setting->type == SETTING_PATH && is_relative_path(value))
        path = beside_program(reader, value);
    apply(reader, place, setting, path ? path : value);
    free(path);
}

/* Whom the section `name` is for. A program's name may be written without its ".exe". */
static enum section section_named(const struct settings_reader *reader, const char *name)
{
    const char *program = file_name_of(reader->program_path);
    char with_ending[SETTINGS_MAX_TEXT];

    snprintf(with_ending, sizeof(with_ending), "%s.exe", name);
    if (text_same_name(name, program) || text_same_name(with_ending, program))
        return SECTION_THIS_PROGRAM;
    return !strcmp(name, "*") || text_same_name(name, "flip9") ? SECTION_ALL : SECTION_OTHER;
}

/* Ends the line at `*text`, moves on to the next, and returns it trimmed. */
static char *take_line(char **text)
{
    char *line = *text, *end = line + strcspn(line, "\r\n");

    *text = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
    return trim(line);
}

/* Applies the lines in the sections of one kind. It cuts `text` up. */
static void read_sections(const struct settings_reader *reader, char *text, enum section wanted)
{
    enum section section = SECTION_ALL;

    for (unsigned number = 1; *text; number++) {
        char *line = take_line(&text), place[MAX_PLACE];

        if (!*line || *line == ';' || *line == '#')
            continue;
        snprintf(place, sizeof(place), "flip9.ini, line %u", number);
        if (*line == '[') {
            char *end = strrchr(bare_value(line), ']');

            if (end)
                *end = '\0';
            else if (wanted == SECTION_ALL)
                report(reader, "%s: ignored the section '%.60s', which lacks its ]", place, line);
            section = end ? section_named(reader, trim(line + 1)) : SECTION_OTHER;
            /* Such as [Settings], which is hardly meant as the name of another program. */
            if (end && section == SECTION_OTHER && wanted == SECTION_ALL && !strchr(line, '.'))
                report(reader, "%s: ignored the section '%.60s', which names another program; [*] is for all", place,
                       trim(line + 1));
        } else if (section == wanted) {
            read_assignment(reader, place, line);
        }
    }
}

void settings_read_ini(const struct settings_reader *reader, const uint8_t *bytes, size_t size)
{
    if (size > SETTINGS_MAX_FILE_SIZE) {
        report(reader, "flip9.ini: ignored, since it is larger than %d bytes", SETTINGS_MAX_FILE_SIZE);
        return;
    }
    /* The program's own section wins, wherever it stands. */
    for (enum section wanted = SECTION_ALL; wanted <= SECTION_THIS_PROGRAM; wanted++) {
        char *text = text_from_file(bytes, size);

        if (!text) {
            report(reader, "flip9.ini: out of memory");
            return;
        }
        replace_no_break_spaces(text);
        read_sections(reader, text, wanted);
        free(text);
    }
}

static FILE *open_beside_program(const struct settings_reader *reader, const char *name)
{
    char *path = beside_program(reader, name);
    FILE *file = path ? file_open(path, "rb") : NULL;

    if (!file && errno != ENOENT)
        report(reader, "%s: cannot be opened: %s", name, strerror(errno));
    free(path);
    return file;
}

static void read_file(const struct settings_reader *reader)
{
    FILE *file = open_beside_program(reader, "flip9.ini");
    uint8_t *bytes;
    size_t size;

    if (!file) {
        /* Notepad adds the ending, and Explorer hides it. */
        file = open_beside_program(reader, "flip9.ini.txt");
        if (file) {
            report(reader, "flip9.ini.txt: ignored; rename it to flip9.ini");
            fclose(file);
        }
        return;
    }
    bytes = malloc(SETTINGS_MAX_FILE_SIZE + 1);
    size = bytes ? fread(bytes, 1, SETTINGS_MAX_FILE_SIZE + 1, file) : 0;
    if (!bytes || ferror(file))
        report(reader, "flip9.ini: cannot be read: %s", strerror(errno));
    else
        settings_read_ini(reader, bytes, size);
    free(bytes);
    fclose(file);
}

static void read_environment(const struct settings_reader *reader)
{
    for (const struct setting *setting = setting_table; setting->name; setting++) {
        char variable[MAX_PLACE], *value;

        snprintf(variable, sizeof(variable), "FLIP9_%s", setting->name);
        for (char *letter = variable; *letter; letter++) {
            if (*letter >= 'a' && *letter <= 'z')
                *letter += 'A' - 'a';
        }
        value = environment_get(variable);
        if (value)
            apply(reader, variable, setting, trim(value));
        free(value);
    }
}

static void ignore_problem(void *context, const char *problem)
{
}

/* The profile must come first, so the user's settings are read once before it, only to answer this. */
static bool wants_profiles(const struct settings_reader *reader)
{
    struct settings settings = *reader->settings;
    const struct settings_reader trial = {&settings, reader->program_path, ignore_problem};

    read_file(&trial);
    read_environment(&trial);
    return settings.profiles;
}

const struct profile *settings_read_all(const struct settings_reader *reader)
{
    const struct profile *profile = profile_for_program(reader->program_path);

    if (profile && !wants_profiles(reader))
        profile = NULL;
    if (profile)
        settings_read_ini(reader, (const uint8_t *)profile->settings, strlen(profile->settings));
    read_file(reader);
    read_environment(reader);
    return profile;
}
