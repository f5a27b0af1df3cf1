/* Reads settings from flip9.ini and the environment. A line that is wrong is reported, and the rest still applies. */
#pragma once

#include "base/settings/profile.h"
#include "base/settings/settings.h"

enum {
    SETTINGS_MAX_FILE_SIZE = 1 << 20,
};

struct settings_reader {
    struct settings *settings; /* Holds the defaults, or what was read before. */
    const char *program_path;  /* Its name selects a section, and relative paths start from its folder. */
    void (*report)(void *context, const char *problem);
    void *context;
};

/* Applies the contents of a flip9.ini. */
void settings_read_ini(const struct settings_reader *reader, const uint8_t *bytes, size_t size);

/* Applies the program's profile, the flip9.ini beside it, and the FLIP9_* variables, in that order. Returns the
 * profile; NULL if there is none, or if the file or a variable turns profiles off. */
const struct profile *settings_read_all(const struct settings_reader *reader);
