/* Standing in for a game. Wine chooses a program's DLL overrides by the name of its file, so only a program of the
 * game's name gets the d3d9.dll that the game would. */
#pragma once

#include <stdbool.h>
#include <windows.h>

enum {
    MAX_WIDE_PATH = 32768,
};

/* Whether this program's file has the same name as `game`, which is a full path. */
bool has_name_of(const wchar_t *game);

/* Runs a copy of this program, named as `game` is and with `game` as its argument, and waits for its exit status.
 * After a failure, GetLastError has the cause. */
bool run_under_name_of(const wchar_t *game, DWORD *status);
