#include "base/settings/profile.h"

/* Not tolower(): the host owns the locale. The table's paths are ASCII. */
static int fold(char letter)
{
    if (letter == '\\')
        return '/';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Whether the pattern from `pattern` to `end` matches the start of `path`, and unless it names a folder all of it. */
static bool matches_here(const char *pattern, const char *end, const char *path)
{
    const char *after_star = NULL, *starred = NULL;

    while (pattern < end || (*path && end[-1] != '/')) {
        if (pattern < end && *pattern == '*') {
            after_star = ++pattern;
            starred = path;
        } else if (pattern < end && fold(*pattern) == fold(*path)) {
            pattern++;
            path++;
        } else if (starred && *starred && fold(*starred) != '/') {
            /* The last star takes one more letter. */
            pattern = after_star;
            path = ++starred;
        } else {
            return false;
        }
    }
    return true;
}

static bool matches(const char *pattern, const char *end, const char *path)
{
    for (const char *name = path; *name; name++) {
        if ((name == path || fold(name[-1]) == '/') && matches_here(pattern, end, name))
            return true;
    }
    return false;
}

const struct profile *profile_for_program(const char *program_path)
{
    for (const struct profile *profile = profile_table; profile->game; profile++) {
        for (const char *pattern = profile->paths; *pattern;) {
            const char *end = pattern + strcspn(pattern, "|");

            if (matches(pattern, end, program_path))
                return profile;
            pattern = end + (*end == '|');
        }
    }
    return NULL;
}
