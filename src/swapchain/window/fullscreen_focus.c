#include "swapchain/window/fullscreen_focus.h"

#include "base/list.h"
#include "base/log.h"
#include "base/thread.h"

#include <stdlib.h>

#define FRAME_STYLES WS_OVERLAPPEDWINDOW
#define FRAME_EX_STYLES WS_EX_OVERLAPPEDWINDOW

enum {
    MAX_SHARERS = 8, /* Devices with one focus window: one for each monitor. */
};

struct focus {
    struct list node; /* In `holders`, from the first focus_take on. */
    uint32_t references;
    struct focus_request request;
    atomic_int state;
    atomic_uint changes; /* Ours that are under way. The focus window does not hear of them. */

    /* What the device window had before it covered the screen. */
    LONG frame_styles, frame_ex_styles;
    bool was_visible, was_topmost, is_known;
};

/* A window whose procedure we have replaced. */
struct hook {
    struct list node;
    HWND window;
    WNDPROC previous;
    bool unicode;
};

/* Guards both lists, and each focus's references and request. No window procedure runs under it. */
static struct mutex lock = MUTEX_INITIALIZER;
static struct list holders = {&holders, &holders};
static struct list hooks = {&hooks, &hooks};

static void release(struct focus *focus)
{
    bool is_last;

    mutex_lock(&lock);
    is_last = --focus->references == 0;
    mutex_unlock(&lock);
    if (is_last)
        free(focus);
}

/* ---- The device window ---- */

static void toggle_frame(HWND window, LONG styles, LONG ex_styles)
{
    if (styles)
        SetWindowLongW(window, GWL_STYLE, GetWindowLongW(window, GWL_STYLE) ^ styles);
    if (ex_styles)
        SetWindowLongW(window, GWL_EXSTYLE, GetWindowLongW(window, GWL_EXSTYLE) ^ ex_styles);
}

/* Windows draws over the frame. Vulkan reaches only the client area, so the frame has to go. */
static void remove_frame(struct focus *focus)
{
    HWND window = focus->request.device_window;
    LONG styles = GetWindowLongW(window, GWL_STYLE) & (LONG)FRAME_STYLES;
    LONG ex_styles = GetWindowLongW(window, GWL_EXSTYLE) & (LONG)FRAME_EX_STYLES;

    focus->frame_styles |= styles;
    focus->frame_ex_styles |= ex_styles;
    toggle_frame(window, styles, ex_styles);
}

/* Not if the application has dressed the window itself meanwhile. */
static void restore_frame(struct focus *focus)
{
    HWND window = focus->request.device_window;

    if (!(GetWindowLongW(window, GWL_STYLE) & FRAME_STYLES))
        toggle_frame(window, focus->frame_styles, focus->frame_ex_styles & ~GetWindowLongW(window, GWL_EXSTYLE));
    focus->frame_styles = focus->frame_ex_styles = 0;
}

static void cover_screen(struct focus *focus)
{
    const struct focus_request *request = &focus->request;
    HWND window = request->device_window;
    struct display display;
    bool on_top;

    if (request->keeps_windows || !display_find(request->display_number, &display))
        return;
    if (!focus->is_known) {
        focus->was_visible = IsWindowVisible(window);
        focus->was_topmost = GetWindowLongW(window, GWL_EXSTYLE) & WS_EX_TOPMOST;
        focus->is_known = true;
    }
    /* Windows leaves a window that was visible where it is, until the screen is lost. */
    on_top = !request->borderless && (request->extended || !focus->was_visible);
    remove_frame(focus);
    SetWindowPos(window, on_top ? HWND_TOPMOST : HWND_TOP, display.rect.left, display.rect.top,
                 display.rect.right - display.rect.left, display.rect.bottom - display.rect.top,
                 SWP_FRAMECHANGED | SWP_NOACTIVATE);
    if (!IsWindowVisible(window))
        ShowWindow(window, SW_SHOW);
}

/* The window keeps the screen's size, as on Windows. */
static void uncover_screen(struct focus *focus)
{
    HWND window = focus->request.device_window;
    UINT flags = SWP_FRAMECHANGED | SWP_NOACTIVATE | SWP_NOMOVE | SWP_NOSIZE;

    if (!focus->is_known)
        return;
    focus->is_known = false;
    restore_frame(focus);
    if (focus->request.extended && !focus->was_visible)
        flags |= SWP_HIDEWINDOW;
    if (focus->was_topmost || (!focus->request.extended && !focus->was_visible))
        flags |= SWP_NOZORDER;
    SetWindowPos(window, HWND_NOTOPMOST, 0, 0, 0, 0, flags);
}

/* ---- The mode ---- */

static void set_mode(const struct focus_request *request)
{
    struct display display;

    if (!request->borderless && display_find(request->display_number, &display) &&
        !display_set_mode(&display, &request->mode))
        log_warn("the display refuses %ux%u at %u Hz: the picture is scaled to the mode that it has",
                 request->mode.width, request->mode.height, request->mode.hertz);
}

static void restore_mode(const struct focus_request *request)
{
    if (!request->borderless)
        display_restore_modes();
}

static bool has_its_mode(const struct focus_request *request)
{
    struct display display;
    struct display_mode mode;

    return display_find(request->display_number, &display) && display_current_mode(&display, &mode) &&
           mode.width == request->mode.width && mode.height == request->mode.height;
}

/* ---- Messages ---- */

static void deactivate(struct focus *focus)
{
    HWND window = focus->request.device_window;

    restore_mode(&focus->request);
    if (!focus->request.keeps_windows && IsWindowVisible(window)) {
        restore_frame(focus);
        SetWindowPos(window, HWND_TOPMOST, 0, 0, 0, 0, SWP_NOACTIVATE | SWP_NOMOVE | SWP_NOSIZE);
        ShowWindow(window, SW_MINIMIZE);
    }
    atomic_store(&focus->state, FOCUS_LOST);
}

static void activate(struct focus *focus)
{
    if (focus->request.extended)
        set_mode(&focus->request);
    if (focus->request.extended && !focus->request.keeps_windows && IsIconic(focus->request.device_window))
        ShowWindow(focus->request.device_window, SW_SHOWNOACTIVATE);
    cover_screen(focus);
    atomic_store(&focus->state, focus->request.extended ? FOCUS_HELD : FOCUS_REGAINED);
}

static void follow_message(struct focus *focus, UINT message, WPARAM wparam)
{
    enum focus_state state = focus_state(focus);

    if (focus->request.borderless)
        return;
    if (message == WM_ACTIVATEAPP && (state == FOCUS_LOST) == (wparam != 0)) {
        atomic_fetch_add(&focus->changes, 1);
        if (wparam)
            activate(focus);
        else
            deactivate(focus);
        atomic_fetch_sub(&focus->changes, 1);
    } else if (message == WM_DISPLAYCHANGE && state == FOCUS_HELD && !has_its_mode(&focus->request)) {
        atomic_store(&focus->state, FOCUS_MODE_CHANGED);
    }
}

static struct hook *find_hook(HWND window)
{
    LIST_FOR_EACH (node, &hooks) {
        struct hook *hook = CONTAINER_OF(node, struct hook, node);

        if (hook->window == window)
            return hook;
    }
    return NULL;
}

/* Takes a reference on each focus of `window`. */
static uint32_t find_holders(HWND window, struct focus *found[MAX_SHARERS])
{
    uint32_t count = 0;

    LIST_FOR_EACH (node, &holders) {
        struct focus *focus = CONTAINER_OF(node, struct focus, node);

        if (focus->request.focus_window == window && count < MAX_SHARERS) {
            focus->references++;
            found[count++] = focus;
        }
    }
    return count;
}

static void forget_hook(struct hook *hook)
{
    list_remove(&hook->node);
    free(hook);
}

static LRESULT CALLBACK window_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    struct focus *found[MAX_SHARERS];
    struct hook *listed, hook = {0};
    bool is_ours = false;
    uint32_t count;

    mutex_lock(&lock);
    listed = find_hook(window);
    if (listed)
        hook = *listed;
    if (listed && message == WM_NCDESTROY)
        forget_hook(listed);
    count = find_holders(window, found);
    mutex_unlock(&lock);

    for (uint32_t i = 0; i < count; i++) {
        if (atomic_load(&found[i]->changes))
            is_ours = true;
        else
            follow_message(found[i], message, wparam);
        release(found[i]);
    }
    if (!hook.previous || (is_ours && message != WM_DISPLAYCHANGE))
        return (hook.unicode ? DefWindowProcW : DefWindowProcA)(window, message, wparam, lparam);
    /* Windows restores the window before the application can object. */
    if (count && message == WM_SYSCOMMAND && (wparam & 0xfff0) == SC_RESTORE)
        DefWindowProcW(window, message, wparam, lparam);
    return (hook.unicode ? CallWindowProcW : CallWindowProcA)(hook.previous, window, message, wparam, lparam);
}

static WNDPROC swap_procedure(const struct hook *hook, WNDPROC procedure)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (WNDPROC)(hook->unicode ? SetWindowLongPtrW(hook->window, GWLP_WNDPROC, (LONG_PTR)procedure)
                                   : SetWindowLongPtrA(hook->window, GWLP_WNDPROC, (LONG_PTR)procedure));
}

static void add_hook(HWND window)
{
    struct hook *hook = find_hook(window) ? NULL : calloc(1, sizeof(*hook));

    if (!hook)
        return;
    hook->window = window;
    hook->unicode = IsWindowUnicode(window);
    hook->previous = swap_procedure(hook, window_procedure);
    list_append(&hooks, &hook->node);
    if (!hook->previous)
        forget_hook(hook);
}

static void remove_hook(HWND window)
{
    struct hook *hook = find_hook(window);
    HMODULE module;

    LIST_FOR_EACH (node, &holders) {
        if (CONTAINER_OF(node, struct focus, node)->request.focus_window == window)
            return;
    }
    if (!hook)
        return;
    if ((hook->unicode ? GetWindowLongPtrW(window, GWLP_WNDPROC) : GetWindowLongPtrA(window, GWLP_WNDPROC)) ==
        (LONG_PTR)window_procedure) {
        swap_procedure(hook, hook->previous);
        forget_hook(hook);
        return;
    }
    /* Whoever came after us may call our procedure for as long as the window lives. */
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, (const WCHAR *)&lock,
                       &module);
}

/* ---- Taking the screen and giving it back ---- */

struct focus *focus_create(void)
{
    struct focus *focus = calloc(1, sizeof(*focus));

    if (focus) {
        list_init(&focus->node);
        focus->references = 1;
    }
    return focus;
}

static void set_request(struct focus *focus, const struct focus_request *request)
{
    HWND before = focus->request.focus_window;

    mutex_lock(&lock);
    list_remove(&focus->node);
    if (request) {
        focus->request = *request;
        list_append(&holders, &focus->node);
        add_hook(request->focus_window);
    }
    remove_hook(before);
    mutex_unlock(&lock);
}

void focus_take(struct focus *focus, const struct focus_request *request)
{
    HWND top = GetAncestor(request->focus_window, GA_ROOT);

    if (list_is_empty(&focus->node) && GetActiveWindow() != top) {
        SetWindowPos(top, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE);
        SetForegroundWindow(top);
    }
    atomic_fetch_add(&focus->changes, 1);
    if (focus->request.device_window != request->device_window)
        uncover_screen(focus);
    set_request(focus, request);
    set_mode(request);
    if (!request->keeps_windows && IsIconic(request->device_window))
        ShowWindow(request->device_window, SW_SHOWNOACTIVATE);
    cover_screen(focus);
    atomic_store(&focus->state, FOCUS_HELD);
    atomic_fetch_sub(&focus->changes, 1);
}

void focus_destroy(struct focus *focus)
{
    if (!list_is_empty(&focus->node)) {
        atomic_fetch_add(&focus->changes, 1);
        restore_mode(&focus->request);
        uncover_screen(focus);
        set_request(focus, NULL);
    }
    release(focus);
}

enum focus_state focus_state(const struct focus *focus)
{
    return atomic_load(&focus->state);
}

bool focus_hides(HWND window)
{
    HWND coverers[MAX_SHARERS];
    uint32_t count = 0;

    mutex_lock(&lock);
    LIST_FOR_EACH (node, &holders) {
        const struct focus *focus = CONTAINER_OF(node, struct focus, node);

        if (!focus->request.borderless && focus_state(focus) <= FOCUS_MODE_CHANGED && count < MAX_SHARERS)
            coverers[count++] = focus->request.device_window;
    }
    mutex_unlock(&lock);

    for (uint32_t i = 0; i < count; i++) {
        if (coverers[i] != window && MonitorFromWindow(coverers[i], MONITOR_DEFAULTTOPRIMARY) ==
                                         MonitorFromWindow(window, MONITOR_DEFAULTTOPRIMARY))
            return true;
    }
    return false;
}
