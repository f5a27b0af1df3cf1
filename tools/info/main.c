/* flip9-info: prints what a bug report needs. It works on any d3d9.dll, so that it can say when flip9 did not load. */
#include "stand_in.h"

#include "base/file.h"
#include "base/settings/reader.h"
#include "base/settings/value.h"
#include "base/text.h"

#include <flip9.h>

#include <stdlib.h>
#include <wchar.h>

enum {
    MEASURED_FRAMES = 120,
};

static const char usage[] = "Usage: flip9-info [GAME.exe]\n"
                            "Prints which d3d9.dll loads, the adapters, the timing source, the measured refresh rate\n"
                            "and the settings. With GAME.exe, it reports what that game would get.\n";

static bool succeeded(const char *call, HRESULT result)
{
    if (FAILED(result))
        printf("%s failed with 0x%08lx\n", call, result);
    return SUCCEEDED(result);
}

static void print_wide(const char *label, const wchar_t *wide, const char *ending)
{
    char *text = text_from_utf16(wide, wcslen(wide));

    printf("%s%s%s", label, text ? text : "?", ending);
    free(text);
}

/* NULL on Windows. */
static const char *wine_version(void)
{
    const char *(*get_version)(void) = (void *)GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version");

    return get_version ? get_version() : NULL;
}

static void print_system(void)
{
    printf("flip9-info:     %s, %d-bit\n", FLIP9_VERSION, (int)sizeof(void *) * 8);
    printf("system:         %s%s\n", wine_version() ? "Wine " : "Windows", wine_version() ? wine_version() : "");
}

static void print_problem(void *context, const char *problem)
{
    printf("mistake:        %s\n", problem);
}

/* The DLL looks for flip9.ini beside this program, so the game's settings reach it as variables. */
static void pass_on(const struct setting *setting, const char *value)
{
    wchar_t name[64], *wide = text_to_wide(value);

    swprintf(name, ARRAY_COUNT(name), L"FLIP9_%s", setting->name);
    SetEnvironmentVariableW(name, wide);
    free(wide);
}

static void print_settings(const wchar_t *program)
{
    static struct settings settings;
    char *path = text_from_utf16(program, wcslen(program));
    const struct profile *profile;
    bool changed = false;

    settings = settings_defaults;
    profile = settings_read_all(&(struct settings_reader){&settings, path ? path : "", print_problem});
    free(path);
    if (profile)
        printf("profile:        %s: %s (%s)\n", profile->game, profile->symptom, profile->report);
    for (const struct setting *setting = setting_table; setting->name; setting++) {
        char value[SETTINGS_MAX_TEXT];

        if (setting_is_default(setting, &settings))
            continue;
        changed = true;
        setting_format(setting, &settings, value);
        printf("setting:        %s = %s\n", setting->name, value);
        /* Not paths: the game's logs are evidence too, and stay as they are. */
        if (setting->type != SETTING_PATH)
            pass_on(setting, value);
    }
    if (!changed)
        printf("settings:       all at their defaults\n");
    /* Only the log names the Vulkan driver, and the reason when none fits. */
    SetEnvironmentVariableW(L"FLIP9_LOG", L"info");
}

/* Prints a string of the DLL's version resource, in the first language that it has. */
static void print_version_string(const void *resource, const wchar_t *key)
{
    wchar_t query[64], *value;
    WORD *language;
    UINT size;

    if (!VerQueryValueW(resource, L"\\VarFileInfo\\Translation", (void **)&language, &size) || size < 4)
        return;
    swprintf(query, ARRAY_COUNT(query), L"\\StringFileInfo\\%04x%04x\\%ls", language[0], language[1], key);
    if (VerQueryValueW(resource, query, (void **)&value, &size) && size)
        print_wide(" ", value, "");
}

static void print_module(HMODULE module)
{
    static wchar_t path[MAX_WIDE_PATH];
    DWORD size = GetModuleFileNameW(module, path, MAX_WIDE_PATH) ? GetFileVersionInfoSizeW(path, NULL) : 0;
    void *resource = size ? malloc(size) : NULL;

    print_wide("d3d9.dll:       ", path, "\nproduct:       ");
    if (resource && GetFileVersionInfoW(path, 0, size, resource)) {
        print_version_string(resource, L"ProductName");
        print_version_string(resource, L"ProductVersion");
    }
    printf("\n");
    free(resource);
}

/* As the program would: from its own folder, or else from the system's. */
static HMODULE load_direct3d(const wchar_t *program)
{
    static wchar_t path[MAX_WIDE_PATH + 16];
    HMODULE module;

    wcscpy(path, program);
    wcscpy(wcsrchr(path, L'\\') + 1, L"d3d9.dll");
    if (GetFileAttributesW(path) == INVALID_FILE_ATTRIBUTES)
        module = LoadLibraryExW(L"d3d9.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
    else
        module = LoadLibraryW(path);
    if (module)
        print_module(module);
    else
        printf("d3d9.dll:       does not load (error %lu); is it %d-bit too?\n", GetLastError(),
               (int)sizeof(void *) * 8);
    return module;
}

static void print_adapters(IDirect3D9Ex *direct3d)
{
    for (UINT adapter = 0; adapter < IDirect3D9Ex_GetAdapterCount(direct3d); adapter++) {
        D3DADAPTER_IDENTIFIER9 id;
        D3DDISPLAYMODE mode;

        if (!succeeded("GetAdapterIdentifier", IDirect3D9Ex_GetAdapterIdentifier(direct3d, adapter, 0, &id)) ||
            !succeeded("GetAdapterDisplayMode", IDirect3D9Ex_GetAdapterDisplayMode(direct3d, adapter, &mode)))
            continue;
        printf("adapter %u:      %s (%04lx:%04lx)\n", adapter, id.Description, id.VendorId, id.DeviceId);
        printf("  driver:       %s %u.%u.%u.%u\n", id.Driver, HIWORD(id.DriverVersion.HighPart),
               LOWORD(id.DriverVersion.HighPart), HIWORD(id.DriverVersion.LowPart), LOWORD(id.DriverVersion.LowPart));
        printf("  display:      %s, %ux%u at %u Hz\n", id.DeviceName, mode.Width, mode.Height, mode.RefreshRate);
    }
}

static bool print_timing(IDirect3DDevice9Ex *device)
{
    static const char *const sources[] = {
        [FLIP9_SOURCE_ESTIMATE] = "estimate",
        [FLIP9_SOURCE_PRESENT_WAIT] = "VK_KHR_present_wait",
        [FLIP9_SOURCE_DISPLAY_TIMING] = "VK_GOOGLE_display_timing",
        [FLIP9_SOURCE_PRESENT_TIMING] = "VK_EXT_present_timing",
    };
    FLIP9_TIMING timing = {.Size = sizeof(timing)};
    IDirect3DSwapChain9 *chain;
    IFlip9SwapChain *extension;
    HRESULT result;

    if (!succeeded("GetSwapChain", IDirect3DDevice9Ex_GetSwapChain(device, 0, &chain)))
        return false;
    result = IDirect3DSwapChain9_QueryInterface(chain, &IID_IFlip9SwapChain, (void **)&extension);
    IDirect3DSwapChain9_Release(chain);
    if (FAILED(result)) {
        printf("This d3d9.dll is not flip9. Under Wine, `flip9-setup status GAME.exe` says why.\n");
        return false;
    }
    result = IFlip9SwapChain_GetTiming(extension, &timing);
    IFlip9SwapChain_Release(extension);
    if (!succeeded("GetTiming", result))
        return false;
    printf("timing source:  %s\n", timing.Source < ARRAY_COUNT(sources) ? sources[timing.Source] : "unknown");
    printf("refresh rate:   %.3f Hz, %s\n", 1e12 / (double)timing.RefreshPeriodPs,
           timing.Source == FLIP9_SOURCE_ESTIMATE ? "estimated: the driver reports no times" : "measured");
    return true;
}

static bool present_frames(IDirect3DDevice9Ex *device)
{
    for (int frame = 0; frame < MEASURED_FRAMES; frame++) {
        MSG message;

        while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
            DispatchMessageW(&message);
        IDirect3DDevice9Ex_Clear(device, 0, NULL, D3DCLEAR_TARGET, D3DCOLOR_XRGB(0, frame, 2 * frame), 1, 0);
        if (!succeeded("PresentEx", IDirect3DDevice9Ex_PresentEx(device, NULL, NULL, NULL, NULL, 0)))
            return false;
    }
    return true;
}

static bool measure(IDirect3D9Ex *direct3d)
{
    HWND window =
        CreateWindowW(L"static", L"flip9-info", WS_CAPTION | WS_VISIBLE, 100, 100, 320, 200, NULL, NULL, NULL, NULL);
    D3DPRESENT_PARAMETERS parameters = {
        .BackBufferCount = 2,
        .SwapEffect = D3DSWAPEFFECT_FLIPEX,
        .Windowed = TRUE,
        .PresentationInterval = D3DPRESENT_INTERVAL_ONE,
    };
    IDirect3DDevice9Ex *device;
    bool measured = succeeded("CreateDeviceEx", IDirect3D9Ex_CreateDeviceEx(direct3d, 0, D3DDEVTYPE_HAL, window,
                                                                            D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                                                            &parameters, NULL, &device));

    if (measured) {
        measured = present_frames(device) && print_timing(device);
        IDirect3DDevice9Ex_Release(device);
    }
    DestroyWindow(window);
    return measured;
}

static bool examine(HMODULE module)
{
    __typeof__(Direct3DCreate9Ex) *create = (void *)GetProcAddress(module, "Direct3DCreate9Ex");
    IDirect3D9Ex *direct3d;
    bool works;

    if (!succeeded("Direct3DCreate9Ex", create ? create(D3D_SDK_VERSION, &direct3d) : E_NOINTERFACE))
        return false;
    print_adapters(direct3d);
    works = measure(direct3d);
    IDirect3D9Ex_Release(direct3d);
    return works;
}

/* A program can load only the DLLs of its own bitness. */
static bool has_our_bitness(const wchar_t *program)
{
    DWORD type, other = sizeof(void *) == 8 ? SCS_32BIT_BINARY : SCS_64BIT_BINARY;

    if (!GetBinaryTypeW(program, &type) || type != other)
        return true;
    print_wide("flip9-info: ", program,
               other == SCS_32BIT_BINARY ? " is a 32-bit program: use the flip9-info.exe in tools/x32\n"
                                         : " is a 64-bit program: use the flip9-info.exe in tools/x64\n");
    return false;
}

int wmain(int count, wchar_t **arguments);

int wmain(int count, wchar_t **arguments)
{
    static wchar_t program[MAX_WIDE_PATH];
    HMODULE module;
    DWORD status;

    if (count > 2 || (count == 2 && arguments[1][0] == L'-')) {
        fputs(usage, stdout);
        return wcscmp(arguments[1], L"--help") ? 2 : 0;
    }
    setvbuf(stdout, NULL, _IONBF, 0);
    if (count == 2)
        GetFullPathNameW(arguments[1], MAX_WIDE_PATH, program, NULL);
    else
        GetModuleFileNameW(NULL, program, MAX_WIDE_PATH);
    /* The attributes of what does not exist have every bit set. */
    if (GetFileAttributesW(program) & FILE_ATTRIBUTE_DIRECTORY) {
        print_wide("flip9-info: ", program, " is not a program's file\n");
        return 2;
    }
    if (!has_our_bitness(program))
        return 2;
    if (wine_version() && !has_name_of(program)) {
        if (run_under_name_of(program, &status))
            return (int)status;
        printf("note:           cannot run under the game's name (error %lu), so its DLL overrides do not apply\n",
               GetLastError());
    }

    print_system();
    print_settings(program);
    module = load_direct3d(program);
    return module && examine(module) ? 0 : 1;
}
