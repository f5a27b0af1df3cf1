#include "base/file.h"

#include "base/clock.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <io.h>
#include <windows.h>

enum {
    MAX_WIDE = 32768, /* The longest path, and the longest variable. */
};

FILE *file_open(const char *path, const char *mode)
{
    wchar_t *wide_path = text_to_wide(path), *wide_mode = text_to_wide(mode);
    FILE *file = wide_path && wide_mode ? _wfopen(wide_path, wide_mode) : NULL;

    free(wide_path);
    free(wide_mode);
    return file;
}

bool file_replace(const char *from, const char *to)
{
    wchar_t *wide_from = text_to_wide(from), *wide_to = text_to_wide(to);
    bool moved = wide_from && wide_to && MoveFileExW(wide_from, wide_to, MOVEFILE_REPLACE_EXISTING);

    free(wide_from);
    free(wide_to);
    return moved;
}

static bool reach_disk(FILE *file)
{
    return !_commit(_fileno(file));
}

bool file_remove(const char *path)
{
    wchar_t *wide = text_to_wide(path);
    bool removed = wide && DeleteFileW(wide);

    free(wide);
    return removed;
}

static bool create_one_folder(const char *path)
{
    wchar_t *wide = text_to_wide(path);
    bool exists = wide && (CreateDirectoryW(wide, NULL) || GetLastError() == ERROR_ALREADY_EXISTS);

    free(wide);
    return exists;
}

/* Converts and frees a buffer of MAX_WIDE units. */
static char *take_wide(wchar_t *wide, DWORD length)
{
    char *text = length && length < MAX_WIDE ? text_from_utf16(wide, length) : NULL;

    free(wide);
    return text;
}

char *environment_get(const char *name)
{
    wchar_t *wide_name = text_to_wide(name), *value = malloc(MAX_WIDE * sizeof(*value));
    DWORD length = wide_name && value ? GetEnvironmentVariableW(wide_name, value, MAX_WIDE) : 0;

    free(wide_name);
    return take_wide(value, length);
}

char *program_path(void)
{
    wchar_t *path = malloc(MAX_WIDE * sizeof(*path));

    return take_wide(path, path ? GetModuleFileNameW(NULL, path, MAX_WIDE) : 0);
}

#else
#include <sys/stat.h>
#include <unistd.h>

FILE *file_open(const char *path, const char *mode)
{
    return fopen(path, mode);
}

bool file_replace(const char *from, const char *to)
{
    return !rename(from, to);
}

static bool reach_disk(FILE *file)
{
    return !fsync(fileno(file));
}

bool file_remove(const char *path)
{
    return !remove(path);
}

static bool create_one_folder(const char *path)
{
    return !mkdir(path, 0777) || errno == EEXIST;
}

char *environment_get(const char *name)
{
    const char *value = getenv(name);

    return value && *value ? strdup(value) : NULL;
}

char *program_path(void)
{
    return realpath("/proc/self/exe", NULL);
}

#endif

bool folder_create(const char *path)
{
    char *parent = strdup(path);

    if (!parent)
        return false;
    for (char *slash = strpbrk(parent, "/\\"); slash; slash = strpbrk(slash + 1, "/\\")) {
        char kept = *slash;

        *slash = '\0';
        create_one_folder(parent);
        *slash = kept;
    }
    free(parent);
    return create_one_folder(path);
}

/* It uses no buffer, since Wine's fclose says nothing when it cannot write what is left in one. */
static bool write_draft(const char *path, const void *bytes, size_t size)
{
    FILE *file = file_open(path, "wb");
    bool written = file && !setvbuf(file, NULL, _IONBF, 0) && fwrite(bytes, 1, size, file) == size && !fflush(file) &&
                   !ferror(file) && reach_disk(file);

    return file && !fclose(file) && written;
}

bool file_write_whole(const char *path, const void *bytes, size_t size)
{
    size_t draft_size = strlen(path) + 32;
    char *draft = malloc(draft_size);
    bool written;

    if (!draft)
        return false;
    /* Other threads and processes may be writing the same file. */
    snprintf(draft, draft_size, "%s.%" PRIx64, path, (uint64_t)clock_now_ns() ^ (uint64_t)(uintptr_t)draft << 24);
    written = write_draft(draft, bytes, size) && file_replace(draft, path);
    if (!written)
        file_remove(draft);
    free(draft);
    return written;
}
