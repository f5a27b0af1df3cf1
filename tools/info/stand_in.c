#include "stand_in.h"

#include <wchar.h>

static const wchar_t *own_path(void)
{
    static wchar_t path[MAX_WIDE_PATH];

    GetModuleFileNameW(NULL, path, MAX_WIDE_PATH);
    return path;
}

static const wchar_t *file_name_of(const wchar_t *path)
{
    const wchar_t *separator = wcsrchr(path, L'\\');

    return separator ? separator + 1 : path;
}

bool has_name_of(const wchar_t *game)
{
    return CompareStringOrdinal(file_name_of(own_path()), -1, file_name_of(game), -1, TRUE) == CSTR_EQUAL;
}

static bool run(const wchar_t *program, const wchar_t *argument, DWORD *status)
{
    static wchar_t command_line[MAX_WIDE_PATH + 32];
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;

    swprintf(command_line, ARRAYSIZE(command_line), L"flip9-info \"%ls\"", argument);
    if (!CreateProcessW(program, command_line, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &process))
        return false;
    WaitForSingleObject(process.hProcess, INFINITE);
    GetExitCodeProcess(process.hProcess, status);
    CloseHandle(process.hThread);
    CloseHandle(process.hProcess);
    return true;
}

bool run_under_name_of(const wchar_t *game, DWORD *status)
{
    wchar_t temporary[MAX_PATH + 1], folder[2 * MAX_PATH], copy[4 * MAX_PATH];
    DWORD error;
    bool ran;

    if (!GetTempPathW(ARRAYSIZE(temporary), temporary))
        return false;
    swprintf(folder, ARRAYSIZE(folder), L"%lsflip9-info-%lu", temporary, GetCurrentProcessId());
    swprintf(copy, ARRAYSIZE(copy), L"%ls\\%ls", folder, file_name_of(game));
    CreateDirectoryW(folder, NULL);
    ran = CopyFileW(own_path(), copy, FALSE) && run(copy, game, status);
    error = GetLastError();
    SetFileAttributesW(copy, FILE_ATTRIBUTE_NORMAL);
    DeleteFileW(copy);
    RemoveDirectoryW(folder);
    SetLastError(error);
    return ran;
}
