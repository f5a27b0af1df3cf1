/* describe-settings markdown|ini|profiles: prints the reference of the settings, a flip9.ini that sets nothing, or the
 * table of profiles. */
#include "base/settings/profile.h"
#include "base/settings/value.h"

#include <stdio.h>

enum {
    COMMENT_WIDTH = 100,
};

static void print_markdown(const struct setting *setting, const char *values, const char *usual)
{
    const char *quote = *usual ? "`" : "";

    if (setting->group)
        printf("\n### %s\n\n| Name | Values | Default | Meaning |\n|---|---|---|---|\n", setting->group);
    printf("| `%s` | %s | %s%s%s | %s |\n", setting->name, values, quote, usual, quote, setting->description);
}

static void print_comment(const char *text)
{
    while (*text) {
        int length = (int)strlen(text);

        while (length > COMMENT_WIDTH || (text[length] && text[length] != ' '))
            length--;
        printf("; %.*s\n", length, text);
        text += length + (text[length] == ' ');
    }
}

static void print_ini(const struct setting *setting, const char *values, const char *usual)
{
    if (setting == setting_table)
        print_comment("flip9's settings. Put this file beside the game's .exe, and take the ; from the lines that you "
                      "change. What follows a line such as [game.exe] is for that program alone.");
    if (setting->group)
        printf("\n; ---- %s ----\n", setting->group);
    printf("\n");
    print_comment(setting->description);
    printf("; Values: %s.\n;%s =%s%s\n", values, setting->name, *usual ? " " : "", usual);
}

/* Prints `text` as code, with a comma in place of each `separator`. */
static void print_list(const char *text, char separator)
{
    putchar('`');
    for (; *text; text++) {
        if (*text == separator)
            fputs("`, `", stdout);
        else
            putchar(*text);
    }
    putchar('`');
}

static void print_profiles(void)
{
    printf("\n| Game | Path | Settings | Without them |\n|---|---|---|---|\n");
    for (const struct profile *profile = profile_table; profile->game; profile++) {
        printf("| %s | ", profile->game);
        print_list(profile->paths, '|');
        printf(" | ");
        print_list(profile->settings, '\n');
        printf(" | [%s](%s) |\n", profile->symptom, profile->report);
    }
}

int main(int count, char **arguments)
{
    bool ini = count == 2 && !strcmp(arguments[1], "ini");

    if (count == 2 && !strcmp(arguments[1], "profiles")) {
        print_profiles();
        return 0;
    }
    if (!ini && (count != 2 || strcmp(arguments[1], "markdown") != 0)) {
        fputs("Usage: describe-settings markdown|ini|profiles\n", stderr);
        return 2;
    }
    for (const struct setting *setting = setting_table; setting->name; setting++) {
        char values[SETTINGS_MAX_TEXT], usual[SETTINGS_MAX_TEXT];

        setting_describe_values(setting, values);
        setting_format(setting, &settings_defaults, usual);
        (ini ? print_ini : print_markdown)(setting, values, usual);
    }
    return 0;
}
