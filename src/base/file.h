/* Files and the environment, with UTF-8 names on every system. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

FILE *file_open(const char *path, const char *mode);

/* Replaces `to` in one step, so that a reader never finds half a file. */
bool file_replace(const char *from, const char *to);

/* Writes a file so that it is either whole or as it was before: through a draft beside it, which is on the disk before
 * it takes the file's place. False on any failure, such as a full disk. */
bool file_write_whole(const char *path, const void *bytes, size_t size);

bool file_remove(const char *path);

/* Makes a folder and those above it. True if it is there afterwards. */
bool folder_create(const char *path);

/* These return a string for the caller to free, or NULL if there is none. */
char *environment_get(const char *name);
char *program_path(void);
