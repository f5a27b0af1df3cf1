#include "window.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

#define WINDOW_STYLE (WS_OVERLAPPEDWINDOW & ~WS_MAXIMIZEBOX)

enum {
    SHORT_SEEK_SECONDS = 10,
    LONG_SEEK_SECONDS = 60,
};

/* What the window's frame adds to its client area. */
static SIZE frame_size(void)
{
    RECT frame = {0};

    AdjustWindowRect(&frame, WINDOW_STYLE, FALSE);
    return (SIZE){frame.right - frame.left, frame.bottom - frame.top};
}

/* Present stretches the back buffer over the window, so the window keeps the picture's shape. */
static void keep_shape(SIZE size, WPARAM edge, RECT *window)
{
    SIZE frame = frame_size();

    if (edge == WMSZ_TOP || edge == WMSZ_BOTTOM)
        window->right = window->left + frame.cx + MulDiv(window->bottom - window->top - frame.cy, size.cx, size.cy);
    else
        window->bottom = window->top + frame.cy + MulDiv(window->right - window->left - frame.cx, size.cy, size.cx);
}

static void handle_key(struct window *window, WPARAM key)
{
    switch (key) {
    case VK_SPACE:
        window->paused = !window->paused;
        break;
    case VK_LEFT:
    case VK_RIGHT:
        window->seek_seconds += key == VK_LEFT ? -SHORT_SEEK_SECONDS : SHORT_SEEK_SECONDS;
        break;
    case VK_DOWN:
    case VK_UP:
        window->seek_seconds += key == VK_DOWN ? -LONG_SEEK_SECONDS : LONG_SEEK_SECONDS;
        break;
    case VK_HOME:
        window->seek_seconds = -INFINITY;
        break;
    case 'F':
    case VK_F11:
        window->wants_fullscreen = !window->wants_fullscreen;
        break;
    case VK_ESCAPE:
        window->closed |= !window->wants_fullscreen;
        window->wants_fullscreen = false;
        break;
    case 'Q':
        window->closed = true;
        break;
    default:
        break;
    }
}

static LRESULT CALLBACK window_procedure(HWND handle, UINT message, WPARAM word, LPARAM data)
{
    struct window *window = GetPropA(handle, "window");

    if (window && message == WM_CLOSE)
        window->closed = true;
    else if (window && message == WM_KEYDOWN)
        handle_key(window, word);
    else if (window && message == WM_LBUTTONDBLCLK)
        handle_key(window, 'F');
    else if (window && message == WM_SIZING)
        keep_shape(window->picture_size, word, (RECT *)data);
    else if (window && message == WM_SETCURSOR && window->wants_fullscreen)
        SetCursor(NULL);
    else
        return DefWindowProcA(handle, message, word, data);
    return 0;
}

static SIZE size_on_desktop(const struct frame_format *format)
{
    double width = (double)format->width * format->pixel_aspect.numerator / format->pixel_aspect.denominator;
    double height = format->height;
    SIZE frame = frame_size();
    RECT desktop = {0, 0, 640, 480};

    SystemParametersInfoA(SPI_GETWORKAREA, 0, &desktop, 0);

    double fit_width = (desktop.right - desktop.left - frame.cx) / width;
    double fit_height = (desktop.bottom - desktop.top - frame.cy) / height;
    double scale = MIN(1.0, MIN(fit_width, fit_height));
    return (SIZE){(LONG)MAX(width * scale + 0.5, 1.0), (LONG)MAX(height * scale + 0.5, 1.0)};
}

bool window_open(struct window *window, const struct frame_format *format)
{
    const WNDCLASSA class = {.style = CS_DBLCLKS,
                             .lpfnWndProc = window_procedure,
                             .hCursor = LoadCursor(NULL, IDC_ARROW),
                             .lpszClassName = "flip9-play"};

    SetProcessDPIAware();
    RegisterClassA(&class);

    const SIZE frame = frame_size(), size = size_on_desktop(format);

    window->picture_size = size;
    window->handle = CreateWindowA(class.lpszClassName, "flip9-play", WINDOW_STYLE | WS_VISIBLE, CW_USEDEFAULT,
                                   CW_USEDEFAULT, size.cx + frame.cx, size.cy + frame.cy, NULL, NULL, NULL, NULL);
    if (window->handle && SetPropA(window->handle, "window", window))
        return true;
    fprintf(stderr, "flip9-play: cannot open a window; is there a display?\n");
    return false;
}

void window_close(struct window *window)
{
    if (window->handle)
        DestroyWindow(window->handle);
}

SIZE window_set_fullscreen(struct window *window, bool fullscreen)
{
    MONITORINFO monitor = {.cbSize = sizeof(monitor)};
    RECT rect = window->windowed_rect;

    if (fullscreen) {
        GetWindowRect(window->handle, &window->windowed_rect);
        GetMonitorInfoA(MonitorFromWindow(window->handle, MONITOR_DEFAULTTONEAREST), &monitor);
        rect = monitor.rcMonitor;
    }

    const SIZE size = {rect.right - rect.left, rect.bottom - rect.top};

    SetWindowLongA(window->handle, GWL_STYLE, (LONG)((fullscreen ? WS_POPUP : WINDOW_STYLE) | WS_VISIBLE));
    SetWindowPos(window->handle, HWND_TOP, rect.left, rect.top, size.cx, size.cy, SWP_FRAMECHANGED);
    return fullscreen ? size : window->picture_size;
}

void window_handle_messages(DWORD timeout_ms)
{
    MSG message;

    if (timeout_ms)
        MsgWaitForMultipleObjectsEx(0, NULL, timeout_ms, QS_ALLINPUT, MWMO_INPUTAVAILABLE);
    while (PeekMessageA(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageA(&message);
}
