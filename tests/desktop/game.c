/* A game with the habits of old ones, for tests that drive its window from outside.
 *
 *     game.exe [HABIT...]
 *
 *   ex            It uses Direct3D 9Ex.
 *   windowed      It starts in a window. Otherwise it starts in fullscreen, at 640x480.
 *   popup         Its window is born without a frame.
 *   paused-player It draws in a child window, and only one frame for each new colour. It needs `windowed`.
 *   overrides     With paused-player: the child window is no device window, and each Present names it.
 *   far           Its window lies beyond the fullscreen mode's edge.
 *   keeps-style   It leaves the window's frame to Direct3D.
 *   hides         It hides its window on the way into fullscreen, and while it makes a new device.
 *   reset-fails   It forgets a resource before each Reset, which fails, and then makes a new device.
 *   impatient     It calls Reset as soon as the device is lost, and makes a new device when that fails.
 *
 * Alt+Enter changes between the two. Each line of its input is a command, which it answers with one line. */
#include <d3d9.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <windowsx.h>

#define WINDOWED_STYLE WS_OVERLAPPEDWINDOW
#define WM_GAME_COMMAND WM_APP

enum {
    FULLSCREEN_WIDTH = 640,
    FULLSCREEN_HEIGHT = 480,
    WINDOWED_WIDTH = 320,
    WINDOWED_HEIGHT = 240,
    FRAME_MS = 30,
};

static struct {
    HWND window, child;
    IDirect3D9 *direct3d;
    IDirect3DDevice9 *device;
    bool is_extended, is_popup, is_far, keeps_style, hides, reset_fails, is_impatient, overrides;
    bool is_fullscreen, wants_toggle;
    D3DCOLOR color, drawn_color;
    unsigned losses; /* How often the device was lost or occluded. */
    bool is_lost;
    POINT loop_click, procedure_click, wheel;
    SIZE last_size;
} game;

/* ---- The device ---- */

static D3DPRESENT_PARAMETERS parameters_now(void)
{
    return (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = game.is_fullscreen ? FULLSCREEN_WIDTH : WINDOWED_WIDTH,
        .BackBufferHeight = game.is_fullscreen ? FULLSCREEN_HEIGHT : WINDOWED_HEIGHT,
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .SwapEffect = D3DSWAPEFFECT_DISCARD,
        .hDeviceWindow = game.child && !game.overrides ? game.child : game.window,
        .Windowed = !game.is_fullscreen,
    };
}

static void make_new_device(void)
{
    D3DPRESENT_PARAMETERS parameters = parameters_now();
    bool hides = game.hides && GetForegroundWindow() == game.window;
    HRESULT result;

    if (game.device)
        IDirect3DDevice9_Release(game.device);
    game.device = NULL;
    if (hides)
        ShowWindow(game.window, SW_HIDE);
    result = IDirect3D9_CreateDevice(game.direct3d, 0, D3DDEVTYPE_HAL, game.window, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                     &parameters, &game.device);
    if (hides)
        ShowWindow(game.window, SW_SHOW);
    if (FAILED(result) && result != D3DERR_DEVICELOST) {
        fprintf(stderr, "CreateDevice failed with %#lx\n", result);
        ExitProcess(1);
    }
}

static void reset_device(void)
{
    D3DPRESENT_PARAMETERS parameters = parameters_now();
    IDirect3DSurface9 *forgotten = NULL;
    HRESULT result;

    if (game.reset_fails)
        IDirect3DDevice9_GetBackBuffer(game.device, 0, 0, D3DBACKBUFFER_TYPE_MONO, &forgotten);
    result = IDirect3DDevice9_Reset(game.device, &parameters);
    if (forgotten)
        IDirect3DSurface9_Release(forgotten);
    if (FAILED(result) && (result != D3DERR_DEVICELOST || game.is_impatient))
        make_new_device();
}

static void place_window(void)
{
    RECT rect = {0, 0, WINDOWED_WIDTH, WINDOWED_HEIGHT};
    int offset = game.is_far ? 700 : 100;

    AdjustWindowRect(&rect, WINDOWED_STYLE, FALSE);
    SetWindowPos(game.window, HWND_NOTOPMOST, offset, offset, rect.right - rect.left, rect.bottom - rect.top,
                 SWP_FRAMECHANGED | SWP_SHOWWINDOW);
}

/* As Microsoft's samples do it: the style, then Reset, then the window's place. */
static void toggle_fullscreen(void)
{
    game.is_fullscreen = !game.is_fullscreen;
    if (!game.keeps_style)
        SetWindowLongW(game.window, GWL_STYLE, (LONG)((game.is_fullscreen ? WS_POPUP : WINDOWED_STYLE) | WS_VISIBLE));
    if (game.hides && game.is_fullscreen)
        ShowWindow(game.window, SW_HIDE);
    reset_device();
    if (!game.is_fullscreen)
        place_window();
    if (game.hides)
        ShowWindow(game.window, SW_SHOW);
}

static void draw_frame(void)
{
    HRESULT result = game.device ? IDirect3DDevice9_TestCooperativeLevel(game.device) : D3DERR_DEVICELOST;

    if (!game.device)
        make_new_device();
    else if (result == D3DERR_DEVICENOTRESET || (result == D3DERR_DEVICELOST && game.is_impatient))
        reset_device();
    if (result == D3D_OK) {
        IDirect3DDevice9_Clear(game.device, 0, NULL, D3DCLEAR_TARGET, game.color, 1, 0);
        /* A line of one pixel shows whether the picture keeps its detail. */
        IDirect3DDevice9_Clear(game.device, 1, (&(D3DRECT){101, 0, 102, 20}), D3DCLEAR_TARGET, 0xffffff, 1, 0);
        result = IDirect3DDevice9_Present(game.device, NULL, NULL, game.overrides ? game.child : NULL, NULL);
    }
    game.losses += result != D3D_OK && !game.is_lost;
    game.is_lost = result != D3D_OK;
}

/* ---- Commands ---- */

static void print_cursor_size(void)
{
    IDirect3DSurface9 *surface;
    ICONINFO icon = {0};
    BITMAP bitmap = {0};

    IDirect3DDevice9_CreateOffscreenPlainSurface(game.device, 32, 32, D3DFMT_A8R8G8B8, D3DPOOL_SCRATCH, &surface, NULL);
    IDirect3DDevice9_SetCursorProperties(game.device, 8, 16, surface);
    IDirect3DSurface9_Release(surface);
    IDirect3DDevice9_ShowCursor(game.device, TRUE);
    GetIconInfo(GetCursor(), &icon);
    GetObjectW(icon.hbmColor, sizeof(bitmap), &bitmap);
    printf("%ld %ld %lu %lu", bitmap.bmWidth, bitmap.bmHeight, icon.xHotspot, icon.yHotspot);
}

/* The address that a program gets for a function lies in user32, unless the function is hooked. */
static bool is_hooked(void *function)
{
    HMODULE module = NULL;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, function, &module);
    return module != GetModuleHandleW(L"user32.dll");
}

static void answer_question(const char *name)
{
    HMODULE user32 = GetModuleHandleW(L"user32.dll");
    POINT point = {0};
    RECT rect = {0};

    if (!strcmp(name, "state")) {
        printf("%d %u", game.is_fullscreen, game.losses);
    } else if (!strcmp(name, "click")) {
        printf("%ld %ld %ld %ld", game.loop_click.x, game.loop_click.y, game.procedure_click.x, game.procedure_click.y);
    } else if (!strcmp(name, "wheel")) {
        printf("%ld %ld", game.wheel.x, game.wheel.y);
    } else if (!strcmp(name, "pointer") && GetCursorPos(&point) && ScreenToClient(game.window, &point)) {
        printf("%ld %ld", point.x, point.y);
    } else if (!strcmp(name, "pointer-by-address")) {
        ((__typeof__(GetCursorPos) *)(void *)GetProcAddress(user32, "GetCursorPos"))(&point);
        printf("%ld %ld", point.x, point.y);
    } else if (!strcmp(name, "pointer-in-plugin")) {
        ((void (*)(POINT *))(void *)GetProcAddress(GetModuleHandleW(L"plugin.dll"), "find_pointer"))(&point);
        printf("%ld %ld", point.x, point.y);
    } else if (!strcmp(name, "client") && GetClientRect(game.window, &rect)) {
        printf("%ld %ld", rect.right, rect.bottom);
    } else if (!strcmp(name, "last-size")) {
        printf("%ld %ld", game.last_size.cx, game.last_size.cy);
    } else if (!strcmp(name, "clip") && GetClipCursor(&rect)) {
        printf("%ld %ld %ld %ld", rect.left, rect.top, rect.right, rect.bottom);
    } else if (!strcmp(name, "hooked")) {
        printf("%d %d", is_hooked((void *)GetCursorPos), is_hooked((void *)GetProcAddress(user32, "GetCursorPos")));
    } else if (!strcmp(name, "cursor")) {
        print_cursor_size();
    }
}

static void obey(char *line)
{
    const char *name = strtok(line, " \r\n"), *word;
    long values[4] = {0};

    for (size_t i = 0; i < ARRAYSIZE(values) && (word = strtok(NULL, " \r\n")); i++)
        values[i] = strtol(word, NULL, 10);
    if (!strcmp(name, "paint"))
        game.color = (D3DCOLOR)values[0];
    else if (!strcmp(name, "new-device"))
        make_new_device();
    else if (!strcmp(name, "reset-fails"))
        game.reset_fails = values[0];
    else if (!strcmp(name, "hides"))
        game.hides = values[0];
    else if (!strcmp(name, "move-pointer"))
        SetCursorPos(values[0], values[1]);
    else if (!strcmp(name, "move-cursor"))
        IDirect3DDevice9_SetCursorPosition(game.device, values[0], values[1], D3DCURSOR_IMMEDIATE_UPDATE);
    else if (!strcmp(name, "set-clip"))
        ClipCursor(&(RECT){values[0], values[1], values[2], values[3]});
    else if (!strcmp(name, "resize"))
        SetWindowPos(game.window, NULL, 0, 0, values[0], values[1], SWP_NOZORDER);
    else if (!strcmp(name, "minimise"))
        ShowWindow(game.window, SW_MINIMIZE);
    else if (!strcmp(name, "load-plugin"))
        LoadLibraryW(L"plugin.dll");
    else if (!strcmp(name, "leak-device"))
        IDirect3DDevice9_AddRef(game.device);
    else
        answer_question(name);
    printf("\n");
    fflush(stdout);
}

static DWORD WINAPI read_commands(void *unused)
{
    static char line[256]; /* The next command comes only after the answer to this one. */

    while (fgets(line, sizeof(line), stdin))
        PostMessageW(game.window, WM_GAME_COMMAND, 0, (LPARAM)line);
    PostMessageW(game.window, WM_CLOSE, 0, 0);
    return 0;
}

/* ---- The window ---- */

static POINT point_in(LPARAM lparam)
{
    return (POINT){GET_X_LPARAM(lparam), GET_Y_LPARAM(lparam)};
}

static LRESULT CALLBACK window_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    if (message == WM_SYSKEYDOWN && wparam == VK_RETURN && !(HIWORD(lparam) & KF_REPEAT))
        game.wants_toggle = true;
    else if (message == WM_LBUTTONDOWN)
        game.procedure_click = point_in(lparam);
    else if (message == WM_MOUSEWHEEL)
        game.wheel = point_in(lparam);
    else if (message == WM_SIZE && wparam != SIZE_MINIMIZED)
        game.last_size = (SIZE){LOWORD(lparam), HIWORD(lparam)};
    else if (message == WM_CLOSE)
        PostQuitMessage(0);
    else if (message != WM_SYSCOMMAND || wparam != SC_KEYMENU)
        return DefWindowProcW(window, message, wparam, lparam);
    return 0;
}

/* False when it is time to end. */
static bool handle_messages(void)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE)) {
        if (message.message == WM_QUIT)
            return false;
        if (message.message == WM_LBUTTONDOWN)
            game.loop_click = point_in(message.lParam);
        if (message.message == WM_GAME_COMMAND)
            obey((char *)message.lParam); /* NOLINT(performance-no-int-to-ptr) */
        else
            DispatchMessageW(&message);
    }
    return true;
}

static bool has_habit(char **arguments, const char *habit)
{
    while (*++arguments && strcmp(*arguments, habit) != 0)
        continue;
    return *arguments != NULL;
}

int main(int count, char **arguments)
{
    WNDCLASSW class = {.lpfnWndProc = window_procedure, .lpszClassName = L"game"};

    game.is_fullscreen = !has_habit(arguments, "windowed");
    game.is_extended = has_habit(arguments, "ex");
    game.is_popup = has_habit(arguments, "popup");
    game.is_far = has_habit(arguments, "far");
    game.keeps_style = has_habit(arguments, "keeps-style");
    game.overrides = has_habit(arguments, "overrides");
    game.hides = has_habit(arguments, "hides");
    game.reset_fails = has_habit(arguments, "reset-fails");
    game.is_impatient = has_habit(arguments, "impatient");

    /* The first line says that the screen is ready. */
    if (!fgets((char[16]){0}, 16, stdin))
        return 1;
    printf("\n");
    fflush(stdout);

    RegisterClassW(&class);
    game.window = CreateWindowW(L"game", L"game under test", game.is_popup ? WS_POPUP | WS_VISIBLE : WINDOWED_STYLE, 0,
                                0, FULLSCREEN_WIDTH, FULLSCREEN_HEIGHT, NULL, NULL, NULL, NULL);
    if (!game.is_popup)
        place_window();
    if (has_habit(arguments, "paused-player")) {
        game.child = CreateWindowW(L"game", NULL, WS_CHILD | WS_VISIBLE, 0, 0, WINDOWED_WIDTH, WINDOWED_HEIGHT,
                                   game.window, NULL, NULL, NULL);
    }
    if (game.is_extended)
        Direct3DCreate9Ex(D3D_SDK_VERSION, (IDirect3D9Ex **)&game.direct3d);
    else
        game.direct3d = Direct3DCreate9(D3D_SDK_VERSION);
    make_new_device();
    CloseHandle(CreateThread(NULL, 0, read_commands, NULL, 0, NULL));

    while (handle_messages()) {
        if (game.wants_toggle)
            toggle_fullscreen();
        game.wants_toggle = false;
        if (!game.child || game.color != game.drawn_color)
            draw_frame();
        game.drawn_color = game.color;
        Sleep(FRAME_MS);
    }
    if (game.device)
        IDirect3DDevice9_Release(game.device);
    IDirect3D9_Release(game.direct3d);
    return 0;
}
