/* Replaces functions of system DLLs for the application alone, by rewriting the import tables of its modules and what
 * GetProcAddress tells them. flip9, the system's DLLs and Vulkan's drivers and layers go on calling the real ones.
 *
 * Any thread. These functions take the loader lock, so the caller holds no lock that a replacement takes. */
#pragma once

#include <stddef.h>
#include <windows.h>

struct import_hook {
    const WCHAR *module; /* It is loaded already. */
    const char *name;
    void *replacement;
};

/* One table is in force at a time, and it is static. The application may keep the address of a replacement for good,
 * so flip9 stays loaded from here on, and a replacement must work after import_hooks_remove too. */
void import_hooks_install(const struct import_hook *hooks, size_t count);
void import_hooks_remove(void);

/* Hooks the modules that were loaded since the last call. It costs nothing if there are none. */
void import_hooks_catch_up(void);
