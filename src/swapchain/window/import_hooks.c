#include "swapchain/window/import_hooks.h"

#include "base/thread.h"
#include "base/util.h"

#include <assert.h>
#include <psapi.h>
#include <stdatomic.h>
#include <wchar.h>

enum {
    MAX_REDIRECTS = 16,
    MAX_MODULES = 1024,
};

struct redirect {
    void *real, *replacement;
};

/* Guards these, and the protection of the page that is being written to. */
static struct mutex lock = MUTEX_INITIALIZER;
static struct redirect redirects[MAX_REDIRECTS];
static size_t redirect_count;
static bool is_installed;

static atomic_bool has_new_modules;
static _Atomic(void *) notification;

/* What the application should have in place of `function`, which may be a real one or a replacement. */
static void *wanted_function(void *function)
{
    for (size_t i = 0; i < redirect_count; i++) {
        if (function == redirects[i].real || function == redirects[i].replacement)
            return is_installed ? redirects[i].replacement : redirects[i].real;
    }
    return function;
}

static FARPROC WINAPI hooked_GetProcAddress(HMODULE module, const char *name)
{
    void *function = (void *)GetProcAddress(module, name);

    mutex_lock(&lock);
    function = wanted_function(function);
    mutex_unlock(&lock);
    return (FARPROC)function;
}

/* ---- Import tables ---- */

/* `slots` ends with NULL. An entry that an overlay has redirected matches no function of ours, and stays. */
static void rewrite_slots(void **slots)
{
    mutex_lock(&lock);
    for (; *slots; slots++) {
        void *wanted = wanted_function(*slots);
        DWORD protection;

        /* Some linkers put the table in a page of code, which other threads may be running. */
        if (wanted != *slots && VirtualProtect(slots, sizeof(*slots), PAGE_EXECUTE_READWRITE, &protection)) {
            InterlockedExchangePointer(slots, wanted);
            VirtualProtect(slots, sizeof(*slots), protection, &protection);
        }
    }
    mutex_unlock(&lock);
}

/* NULL if the module has no such table. */
static const void *find_directory(HMODULE module, unsigned index)
{
    const char *base = (const char *)module;
    const IMAGE_NT_HEADERS *headers = (const void *)(base + ((const IMAGE_DOS_HEADER *)module)->e_lfanew);
    const IMAGE_OPTIONAL_HEADER *header = &headers->OptionalHeader;

    /* Copy protection may wipe the headers, and a .NET assembly may have those of the other bitness. */
    if (headers->Signature != IMAGE_NT_SIGNATURE || header->Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC ||
        index >= header->NumberOfRvaAndSizes || !header->DataDirectory[index].VirtualAddress)
        return NULL;
    return base + header->DataDirectory[index].VirtualAddress;
}

static void rewrite_module(HMODULE module)
{
    const IMAGE_IMPORT_DESCRIPTOR *import = find_directory(module, IMAGE_DIRECTORY_ENTRY_IMPORT);
    const IMAGE_DELAYLOAD_DESCRIPTOR *delayed = find_directory(module, IMAGE_DIRECTORY_ENTRY_DELAY_IMPORT);

    for (; import && import->Name && import->FirstThunk; import++)
        rewrite_slots((void **)((char *)module + import->FirstThunk));
    for (; delayed && delayed->DllNameRVA && delayed->Attributes.RvaBased; delayed++)
        rewrite_slots((void **)((char *)module + delayed->ImportAddressTableRVA));
}

static bool belongs_to_application(HMODULE module, HMODULE flip9)
{
    static const char *const vulkan_exports[] = {"vkGetInstanceProcAddr", "vk_icdGetInstanceProcAddr",
                                                 "vkNegotiateLoaderLayerInterfaceVersion"};
    WCHAR path[MAX_PATH + 1] = {0}, windows[MAX_PATH];
    UINT length = GetSystemWindowsDirectoryW(windows, MAX_PATH);

    if (module == GetModuleHandleW(NULL))
        return true;
    for (size_t i = 0; i < ARRAY_COUNT(vulkan_exports); i++) {
        if (GetProcAddress(module, vulkan_exports[i]))
            return false;
    }
    return module != flip9 && length < MAX_PATH && GetModuleFileNameW(module, path, MAX_PATH) &&
           (_wcsnicmp(path, windows, length) != 0 || path[length] != L'\\');
}

static void rewrite_modules(void)
{
    HMODULE modules[MAX_MODULES], flip9, module;
    DWORD size = 0;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, (const WCHAR *)&lock,
                       &flip9);
    EnumProcessModules(GetCurrentProcess(), modules, sizeof(modules), &size);
    for (size_t i = 0; i < MIN(size, sizeof(modules)) / sizeof(HMODULE); i++) {
        /* The reference keeps another thread from unloading the module meanwhile. */
        if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const WCHAR *)modules[i], &module))
            continue;
        if (belongs_to_application(module, flip9))
            rewrite_module(module);
        FreeLibrary(module);
    }
}

/* ---- Modules that come later ---- */

/* The loader calls this before the module's imports are certain to be filled in, so it only takes note. */
static void CALLBACK note_new_module(ULONG reason, const void *module, void *context)
{
    atomic_store(&has_new_modules, true);
}

typedef LONG WINAPI subscribe_fn(ULONG flags, __typeof__(note_new_module) *callback, void *context, void **cookie);

/* For good, since flip9 stays loaded. */
static void watch_for_modules(void)
{
    subscribe_fn *subscribe = (void *)GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "LdrRegisterDllNotification");
    void *cookie;

    if (subscribe && !atomic_load(&notification) && subscribe(0, note_new_module, NULL, &cookie) == 0)
        atomic_store(&notification, cookie);
}

void import_hooks_catch_up(void)
{
    if (atomic_exchange(&has_new_modules, false))
        rewrite_modules();
}

/* ---- Installing ---- */

static size_t resolve(const struct import_hook *hooks, size_t count, struct redirect *resolved)
{
    size_t found = 0;

    for (size_t i = 0; i < count; i++) {
        HMODULE module = GetModuleHandleW(hooks[i].module);
        void *real = module ? (void *)GetProcAddress(module, hooks[i].name) : NULL;

        if (real)
            resolved[found++] = (struct redirect){real, hooks[i].replacement};
    }
    return found;
}

void import_hooks_install(const struct import_hook *hooks, size_t count)
{
    static const struct import_hook own_hooks[] = {
        {L"kernel32.dll", "GetProcAddress", (void *)hooked_GetProcAddress},
        {L"kernelbase.dll", "GetProcAddress", (void *)hooked_GetProcAddress},
    };
    struct redirect resolved[MAX_REDIRECTS] = {0};

    assert(count + ARRAY_COUNT(own_hooks) <= MAX_REDIRECTS);
    count = resolve(hooks, count, resolved);
    count += resolve(own_hooks, ARRAY_COUNT(own_hooks), resolved + count);
    mutex_lock(&lock);
    memcpy(redirects, resolved, sizeof(redirects));
    redirect_count = count;
    is_installed = true;
    mutex_unlock(&lock);
    watch_for_modules();
    rewrite_modules();
}

void import_hooks_remove(void)
{
    mutex_lock(&lock);
    is_installed = false;
    mutex_unlock(&lock);
    rewrite_modules();
}
