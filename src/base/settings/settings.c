#include "base/settings/settings.h"

#include "base/file.h"
#include "base/settings/reader.h"
#include "base/settings/value.h"
#include "base/thread.h"

#include <stdlib.h>

/* The log needs the settings, so what is wrong with them waits here until they are read. */
struct problems {
    char lines[4096]; /* Strings one after another, up to an empty one. */
    size_t used;
    unsigned left_out;
};

static void keep_problem(void *context, const char *problem)
{
    struct problems *problems = context;
    size_t size = strlen(problem) + 1;

    if (problems->used + size >= sizeof(problems->lines)) {
        problems->left_out++;
        return;
    }
    memcpy(problems->lines + problems->used, problem, size);
    problems->used += size;
}

static void log_outcome(const struct settings *settings, const struct profile *profile, const struct problems *problems)
{
    for (const char *line = problems->lines; *line; line += strlen(line) + 1) {
        atomic_uint repeats = 0; /* Each is a new mistake, so none falls silent. */

        log_write(LOG_WARN, &repeats, "%s", line);
    }
    if (problems->left_out)
        log_warn("flip9.ini has %u more mistakes", problems->left_out);
    if (profile)
        log_info("profile for %s: %s (%s)", profile->game, profile->symptom, profile->report);

    for (const struct setting *setting = setting_table; setting->name; setting++) {
        char value[SETTINGS_MAX_TEXT];

        setting_format(setting, settings, value);
        if (!setting_is_default(setting, settings))
            log_info("setting %s = %s", setting->name, value);
    }
}

const struct settings *settings_get(void)
{
    static struct mutex lock = MUTEX_INITIALIZER;
    static struct settings settings;
    static struct problems problems;
    static atomic_bool loaded;
    const struct profile *profile = NULL;
    bool first;

    if (atomic_load_explicit(&loaded, memory_order_acquire))
        return &settings;

    mutex_lock(&lock);
    first = !atomic_load(&loaded);
    if (first) {
        char *program = program_path();

        settings = settings_defaults;
        profile =
            settings_read_all(&(struct settings_reader){&settings, program ? program : "", keep_problem, &problems});
        free(program);
        atomic_store(&loaded, true);
    }
    mutex_unlock(&lock);
    if (first)
        log_outcome(&settings, profile, &problems);
    return &settings;
}
