#include "swapchain/window/scaled_window.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "swapchain/window/import_hooks.h"
#include "swapchain/window/scaling.h"

#include <windowsx.h>

/* A game that steers with the mouse puts it back in the middle at least this often. */
#define RECENTRING_NS (500 * NS_PER_MS)

/* Where the application last put the pointer. It must read back the same, which rounding alone would not give. */
struct placed_pointer {
    bool is_known;
    POINT asked, on_screen;
    POINT shift; /* Added to what the application reads, until `shift_ends_ns`. */
    int64_t shift_ends_ns;
};

struct scaled_window {
    HWND window; /* NULL if there is none. */
    uint32_t picture_width, picture_height;
    HHOOK message_hook;
    struct placed_pointer pointer;
    RECT asked_clip, screen_clip; /* The application's last ClipCursor, and what it became. */
};

/* The scaled window at one moment. */
struct view {
    struct scaled_window state;
    RECT client; /* On the screen. */
    struct scaled_picture picture;
};

static struct mutex lock = MUTEX_INITIALIZER;
static struct scaled_window scaled;

/* ---- Coordinates ---- */

/* False if the application is to be told the truth: nothing is scaled, the window is minimised, or the application has
 * given it a frame again, on its way out of fullscreen. */
static bool look(struct view *view)
{
    HWND window;

    mutex_lock(&lock);
    view->state = scaled;
    mutex_unlock(&lock);
    window = view->state.window;
    if (!window || (GetWindowLongW(window, GWL_STYLE) & (WS_MINIMIZE | WS_CAPTION)) ||
        !GetClientRect(window, &view->client) || IsRectEmpty(&view->client))
        return false;
    view->picture = scaling_place(view->state.picture_width, view->state.picture_height, (uint32_t)view->client.right,
                                  (uint32_t)view->client.bottom, settings_get()->scaling);
    MapWindowPoints(window, NULL, (POINT *)&view->client, 2);
    return true;
}

/* Where the application believes the window to be. */
static RECT believed_rect(const struct view *view)
{
    return (RECT){view->client.left, view->client.top, view->client.left + view->picture.x.picture_length,
                  view->client.top + view->picture.y.picture_length};
}

static bool points_equal(POINT a, POINT b)
{
    return a.x == b.x && a.y == b.y;
}

/* A point on another monitor stays as it is, unless it would then seem to be in the picture. */
static POINT to_application(const struct view *view, POINT point)
{
    const struct placed_pointer *pointer = &view->state.pointer;
    RECT believed = believed_rect(view);
    bool is_shifted = clock_now_ns() < pointer->shift_ends_ns;

    if (pointer->is_known && points_equal(point, pointer->on_screen) && (is_shifted || !pointer->shift_ends_ns))
        return pointer->asked;
    if (!PtInRect(&view->client, point) && !PtInRect(&believed, point))
        return point;
    point.x = believed.left + scaling_to_picture(&view->picture.x, point.x - believed.left);
    point.y = believed.top + scaling_to_picture(&view->picture.y, point.y - believed.top);
    return is_shifted ? (POINT){point.x + pointer->shift.x, point.y + pointer->shift.y} : point;
}

static POINT to_screen(const struct view *view, POINT point)
{
    return (POINT){view->client.left + scaling_to_window(&view->picture.x, point.x - view->client.left),
                   view->client.top + scaling_to_window(&view->picture.y, point.y - view->client.top)};
}

static RECT rect_to_screen(const struct view *view, RECT rect)
{
    LONG left = view->client.left, top = view->client.top;

    return (RECT){left + scaling_edge_to_window(&view->picture.x, rect.left - left),
                  top + scaling_edge_to_window(&view->picture.y, rect.top - top),
                  left + scaling_edge_to_window(&view->picture.x, rect.right - left),
                  top + scaling_edge_to_window(&view->picture.y, rect.bottom - top)};
}

static POINT middle_of(RECT rect)
{
    return (POINT){(rect.left + rect.right) / 2, (rect.top + rect.bottom) / 2};
}

SIZE scaled_window_size_on_screen(HWND window, SIZE size)
{
    struct view view;

    if (!look(&view) || view.state.window != window)
        return size;
    return (SIZE){MulDiv(size.cx, view.picture.x.length, view.picture.x.picture_length),
                  MulDiv(size.cy, view.picture.y.length, view.picture.y.picture_length)};
}

/* ---- The functions of user32 ---- */

static void adapt_point(POINT *point)
{
    struct view view;

    if (look(&view))
        *point = to_application(&view, *point);
}

BOOL WINAPI scaled_window_GetCursorPos(POINT *point)
{
    if (!GetCursorPos(point))
        return FALSE;
    adapt_point(point);
    return TRUE;
}

static BOOL WINAPI hooked_GetCursorInfo(CURSORINFO *info)
{
    if (!GetCursorInfo(info))
        return FALSE;
    adapt_point(&info->ptScreenPos);
    return TRUE;
}

static DWORD WINAPI hooked_GetMessagePos(void)
{
    DWORD packed = GetMessagePos();
    POINT point = {GET_X_LPARAM(packed), GET_Y_LPARAM(packed)};

    adapt_point(&point);
    return (DWORD)MAKELONG(point.x, point.y);
}

BOOL WINAPI scaled_window_SetCursorPos(int x, int y)
{
    struct placed_pointer pointer = {.asked = {x, y}};
    struct view view;
    RECT believed;

    if (!look(&view))
        return SetCursorPos(x, y);
    believed = believed_rect(&view);
    pointer.is_known = PtInRect(&believed, pointer.asked);
    pointer.on_screen = to_screen(&view, pointer.asked);
    /* A game may steer from the middle of the real screen, having asked the system for its size. If that point lies
     * beyond the picture and were clamped, the view would spin for ever. */
    if (!pointer.is_known && points_equal(pointer.asked, middle_of(view.client))) {
        POINT middle = middle_of(believed);

        pointer.is_known = true;
        pointer.on_screen = to_screen(&view, middle);
        pointer.shift = (POINT){x - middle.x, y - middle.y};
        pointer.shift_ends_ns = clock_now_ns() + RECENTRING_NS;
    }
    mutex_lock(&lock);
    scaled.pointer = pointer;
    mutex_unlock(&lock);
    return SetCursorPos(pointer.on_screen.x, pointer.on_screen.y);
}

static BOOL WINAPI hooked_ClipCursor(const RECT *rect)
{
    struct view view;
    RECT on_screen, believed;

    if (!rect || !look(&view))
        return ClipCursor(rect);
    on_screen = rect_to_screen(&view, *rect);
    believed = believed_rect(&view);
    mutex_lock(&lock);
    scaled.screen_clip = on_screen;
    if (!IntersectRect(&scaled.asked_clip, rect, &believed))
        scaled.asked_clip = *rect;
    mutex_unlock(&lock);
    return ClipCursor(&on_screen);
}

static BOOL WINAPI hooked_GetClipCursor(RECT *rect)
{
    struct view view;

    if (!GetClipCursor(rect))
        return FALSE;
    if (!look(&view))
        return TRUE;
    if (EqualRect(rect, &view.state.screen_clip))
        *rect = view.state.asked_clip;
    else if (EqualRect(rect, &view.client))
        *rect = believed_rect(&view);
    return TRUE;
}

static BOOL WINAPI hooked_GetClientRect(HWND window, RECT *rect)
{
    struct view view;

    if (!GetClientRect(window, rect))
        return FALSE;
    if (look(&view) && view.state.window == window)
        *rect = (RECT){0, 0, view.picture.x.picture_length, view.picture.y.picture_length};
    return TRUE;
}

static BOOL WINAPI hooked_GetWindowRect(HWND window, RECT *rect)
{
    struct view view;

    if (!GetWindowRect(window, rect))
        return FALSE;
    if (look(&view) && view.state.window == window)
        *rect = believed_rect(&view);
    return TRUE;
}

static BOOL WINAPI hooked_GetWindowInfo(HWND window, WINDOWINFO *info)
{
    struct view view;

    if (!GetWindowInfo(window, info))
        return FALSE;
    if (look(&view) && view.state.window == window)
        info->rcWindow = info->rcClient = believed_rect(&view);
    return TRUE;
}

static const struct import_hook hooks[] = {
    {L"user32.dll", "GetCursorPos", (void *)scaled_window_GetCursorPos},
    {L"user32.dll", "SetCursorPos", (void *)scaled_window_SetCursorPos},
    {L"user32.dll", "GetCursorInfo", (void *)hooked_GetCursorInfo},
    {L"user32.dll", "GetMessagePos", (void *)hooked_GetMessagePos},
    {L"user32.dll", "ClipCursor", (void *)hooked_ClipCursor},
    {L"user32.dll", "GetClipCursor", (void *)hooked_GetClipCursor},
    {L"user32.dll", "GetClientRect", (void *)hooked_GetClientRect},
    {L"user32.dll", "GetWindowRect", (void *)hooked_GetWindowRect},
    {L"user32.dll", "GetWindowInfo", (void *)hooked_GetWindowInfo},
};

/* ---- Messages ---- */

static void translate_posted(const struct view *view, MSG *message)
{
    bool is_wheel = message->message == WM_MOUSEWHEEL || message->message == WM_MOUSEHWHEEL;
    bool is_mouse =
        (message->message >= WM_MOUSEFIRST && message->message <= WM_MOUSELAST) || message->message == WM_MOUSEHOVER;
    HWND origin = is_wheel ? NULL : message->hwnd; /* The wheel's position is on the screen. */
    POINT point = {GET_X_LPARAM(message->lParam), GET_Y_LPARAM(message->lParam)};

    /* Dialogs and controls are drawn by GDI, at their real size. */
    if (message->hwnd != view->state.window && !IsChild(message->hwnd, view->state.window))
        return;
    message->pt = to_application(view, message->pt);
    if (!is_mouse)
        return;
    MapWindowPoints(origin, NULL, &point, 1);
    point = to_application(view, point);
    MapWindowPoints(NULL, origin, &point, 1);
    message->lParam = MAKELPARAM(point.x, point.y);
}

/* Many games read the mouse straight from their message loop, where a window procedure would be too late. */
static LRESULT CALLBACK on_posted_message(int code, WPARAM wparam, LPARAM lparam)
{
    struct view view;

    if (code == HC_ACTION && look(&view)) {
        import_hooks_catch_up();
        translate_posted(&view, (MSG *)lparam); /* NOLINT(performance-no-int-to-ptr) */
    }
    return CallNextHookEx(NULL, code, wparam, lparam);
}

void scaled_window_translate(struct window_message *message)
{
    WINDOWPOS *position = (WINDOWPOS *)message->lparam; /* NOLINT(performance-no-int-to-ptr) */
    struct view view;

    if ((message->id != WM_SIZE && message->id != WM_WINDOWPOSCHANGING) || !look(&view) ||
        view.state.window != message->window)
        return;
    if (message->id == WM_SIZE) {
        message->lparam = MAKELPARAM(view.picture.x.picture_length, view.picture.y.picture_length);
    } else if (position->cx == view.picture.x.picture_length && position->cy == view.picture.y.picture_length) {
        /* By the size of its mode, the application means the whole screen. */
        position->cx = view.client.right - view.client.left;
        position->cy = view.client.bottom - view.client.top;
    }
}

/* ---- Beginning and ending ---- */

static void drop(const struct scaled_window *old)
{
    RECT clip;

    if (old->message_hook)
        UnhookWindowsHookEx(old->message_hook);
    /* A change of mode frees the pointer. */
    if (GetClipCursor(&clip) && EqualRect(&clip, &old->screen_clip))
        ClipCursor(NULL);
}

void scaled_window_begin(HWND window, uint32_t picture_width, uint32_t picture_height)
{
    struct scaled_window old, new = {window, picture_width, picture_height};

    new.message_hook =
        SetWindowsHookExW(WH_GETMESSAGE, on_posted_message, NULL, GetWindowThreadProcessId(window, NULL));
    if (!new.message_hook)
        log_error("cannot hook the window's messages (error %lu): they give the mouse in the screen's pixels",
                  GetLastError());
    mutex_lock(&lock);
    old = scaled;
    scaled = new;
    mutex_unlock(&lock);
    drop(&old);
    import_hooks_install(hooks, ARRAY_COUNT(hooks));
    log_info("the picture is scaled, so the program is told of the mouse in a window of %ux%u", picture_width,
             picture_height);
}

void scaled_window_end(HWND window)
{
    struct scaled_window old = {0};

    mutex_lock(&lock);
    if (scaled.window == window) {
        old = scaled;
        scaled = (struct scaled_window){0};
    }
    mutex_unlock(&lock);
    if (!old.window)
        return;
    drop(&old);
    import_hooks_remove();
}
