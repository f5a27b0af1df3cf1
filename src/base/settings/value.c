#include "base/settings/value.h"

#include <limits.h>
#include <stdio.h>

enum {
    MAX_COMPARED = 32, /* Longer than any name, so that no longer text can match one. */
};

/* Letter case makes no difference, nor what stands between words. Not tolower(): the host owns the locale. */
static int fold(char letter)
{
    if (letter == '-' || letter == ' ')
        return '_';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Levenshtein's distance. */
static unsigned slips_between(const char *typed, const char *name)
{
    size_t length = MIN(strlen(typed), MAX_COMPARED);
    unsigned row[MAX_COMPARED + 1];

    for (unsigned i = 0; i <= length; i++)
        row[i] = i;
    for (; *name; name++) {
        unsigned diagonal = row[0]++;

        for (size_t i = 1; i <= length; i++) {
            unsigned replaced = diagonal + (fold(typed[i - 1]) != *name);

            diagonal = row[i];
            row[i] = MIN(replaced, MIN(row[i], row[i - 1]) + 1);
        }
    }
    return row[length];
}

const struct setting *setting_nearest(const char *name, unsigned *distance)
{
    const struct setting *nearest = setting_table;

    *distance = UINT_MAX;
    for (const struct setting *setting = setting_table; setting->name; setting++) {
        unsigned slips = slips_between(name, setting->name);

        if (slips < *distance) {
            *distance = slips;
            nearest = setting;
        }
    }
    return nearest;
}

/* The many ways to say "on" and "off" become those. */
static const char *plain_word(const char *text)
{
    static const char *const synonyms[][2] = {
        {"1", "on"},  {"true", "on"},   {"yes", "on"}, {"enabled", "on"},   {"none", "off"},
        {"0", "off"}, {"false", "off"}, {"no", "off"}, {"disabled", "off"},
    };

    for (size_t i = 0; i < ARRAY_COUNT(synonyms); i++) {
        if (!slips_between(text, synonyms[i][0]))
            return synonyms[i][1];
    }
    return text;
}

static bool parse_word(const struct setting_word *words, const char *text, double *value, char *nearest)
{
    unsigned fewest = UINT_MAX;

    for (const struct setting_word *word = words; word->name; word++) {
        unsigned slips = slips_between(plain_word(text), plain_word(word->name));

        if (slips < fewest) {
            fewest = slips;
            *value = word->value;
            snprintf(nearest, SETTINGS_MAX_TEXT, "%s", word->name);
        }
    }
    return fewest == 0;
}

/* Appends the digits at `*text` to `value`, and returns their count. */
static int read_digits(const char **text, int base, double *value)
{
    static const char digits[] = "0123456789abcdef";
    const char *digit;
    int count = 0;

    for (; (digit = memchr(digits, fold(**text), base)); ++*text, count++)
        *value = *value * base + (double)(digit - digits);
    return count;
}

/* Reads the number that `text` starts with, and returns whether that was all of it. Not strtod(): the host owns the
 * locale. A comma is a decimal mark. */
static bool read_number(const char *text, int base, double *value)
{
    bool negative = *text == '-';
    double divisor = 1;

    text += negative || *text == '+';
    if (text[0] == '0' && fold(text[1]) == 'x') {
        text += 2;
        base = 16;
    }
    *value = 0;
    if (!read_digits(&text, base, value)) {
        *value = -1;
        return false;
    }
    if (base == 10 && (*text == '.' || *text == ',') && strlen(text) < MAX_COMPARED) {
        text++;
        for (int count = read_digits(&text, base, value); count > 0; count--)
            divisor *= 10;
    }
    *value = negative ? 0 : *value / divisor;
    return !*text && !negative;
}

static bool is_decimal(const struct setting *setting)
{
    return setting->type == SETTING_DECIMAL || setting->type == SETTING_OFFSET;
}

static void format_number(const struct setting *setting, double value, char *text)
{
    unsigned thousandths = (unsigned)(MAX(value, -value) * 1000 + 0.5);
    int length;

    if (setting->type == SETTING_PCI_ID && value != 0) {
        snprintf(text, SETTINGS_MAX_TEXT, "0x%04x", (unsigned)value);
        return;
    }
    length =
        snprintf(text, SETTINGS_MAX_TEXT, "%s%u.%03u", value < 0 ? "-" : "", thousandths / 1000, thousandths % 1000);
    while (text[length - 1] == '0')
        length--;
    text[text[length - 1] == '.' ? length - 1 : length] = '\0';
}

static bool parse_number(const struct setting *setting, const char *text, double *value, char *nearest)
{
    bool negative = setting->type == SETTING_OFFSET && *text == '-';
    bool complete = read_number(text + negative, setting->type == SETTING_PCI_ID ? 16 : 10, value);
    double valid = *value == 0 ? 0 : CLAMP(*value, setting->low, setting->high);

    if (!is_decimal(setting)) {
        valid = (uint32_t)valid;
        /* In "2,000" the comma may part thousands. */
        complete &= !strchr(text, ',');
    }
    if (complete && valid == *value) {
        *value = negative ? -valid : valid;
        return true;
    }
    if (!slips_between(plain_word(text), "off")) {
        *value = 0;
        return true;
    }
    if (setting->words && !complete)
        return parse_word(setting->words, text, value, nearest);
    if (*value >= 0)
        format_number(setting, negative ? -valid : valid, nearest);
    return false;
}

static void store_number(const struct setting *setting, double value, void *field)
{
    if (is_decimal(setting))
        *(double *)field = value;
    else if (setting->type == SETTING_SWITCH)
        *(bool *)field = value != 0;
    else
        *(uint32_t *)field = (uint32_t)value;
}

static double load_number(const struct setting *setting, const struct settings *settings)
{
    const void *field = (const char *)settings + setting->offset;

    if (is_decimal(setting))
        return *(const double *)field;
    return setting->type == SETTING_SWITCH ? *(const bool *)field : *(const uint32_t *)field;
}

static bool is_text(const struct setting *setting)
{
    return setting->type == SETTING_TEXT || setting->type == SETTING_PATH;
}

static bool is_word(const struct setting *setting)
{
    return setting->type == SETTING_SWITCH || setting->type == SETTING_CHOICE;
}

bool setting_parse(const struct setting *setting, const char *text, struct settings *settings,
                   char nearest[SETTINGS_MAX_TEXT])
{
    char *field = (char *)settings + setting->offset;
    double value;

    *nearest = '\0';
    if (is_text(setting)) {
        if (strlen(text) >= SETTINGS_MAX_TEXT)
            return false;
        memcpy(field, text, strlen(text) + 1);
        return true;
    }
    value = load_number(setting, &settings_defaults);
    if (*text && !(is_word(setting) ? parse_word(setting->words, text, &value, nearest)
                                    : parse_number(setting, text, &value, nearest)))
        return false;
    store_number(setting, value, field);
    return true;
}

void setting_format(const struct setting *setting, const struct settings *settings, char text[SETTINGS_MAX_TEXT])
{
    if (is_text(setting)) {
        snprintf(text, SETTINGS_MAX_TEXT, "%s", (const char *)settings + setting->offset);
        return;
    }
    format_number(setting, load_number(setting, settings), text);
    for (const struct setting_word *word = setting->words; word && word->name; word++) {
        if (word->value == load_number(setting, settings))
            snprintf(text, SETTINGS_MAX_TEXT, "%s", word->name);
    }
}

bool setting_is_default(const struct setting *setting, const struct settings *settings)
{
    if (is_text(setting))
        return !strcmp((const char *)settings + setting->offset, (const char *)&settings_defaults + setting->offset);
    return load_number(setting, settings) == load_number(setting, &settings_defaults);
}

void setting_describe_values(const struct setting *setting, char text[SETTINGS_MAX_TEXT])
{
    int length = 0;

    for (const struct setting_word *word = setting->words; word && word->name; word++) {
        const char *joint = is_word(setting) && !word[1].name ? " or " : ", ";

        length += snprintf(text + length, SETTINGS_MAX_TEXT - length, "%s%s", length ? joint : "", word->name);
    }
    if (is_text(setting))
        snprintf(text, SETTINGS_MAX_TEXT, "%s of up to %d bytes", setting->type == SETTING_PATH ? "a path" : "text",
                 SETTINGS_MAX_TEXT - 1);
    else if (setting->type == SETTING_PCI_ID)
        snprintf(text + length, SETTINGS_MAX_TEXT - length, "%sup to four hexadecimal digits", length ? " or " : "");
    else if (setting->type == SETTING_OFFSET)
        snprintf(text, SETTINGS_MAX_TEXT, "a number from -%u to %u", setting->high, setting->high);
    else if (!is_word(setting))
        snprintf(text, SETTINGS_MAX_TEXT, "0, or a %snumber from %u to %u",
                 setting->type == SETTING_WHOLE ? "whole " : "", setting->low, setting->high);
}
