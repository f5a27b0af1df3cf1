#include "swapchain/window/fullscreen_focus.h"

#include "base/list.h"
#include "base/log.h"
#include "base/thread.h"
#include "base/unwind.h"
#include "swapchain/window/dpi.h"
#include "swapchain/window/scaled_window.h"
#include "swapchain/window/subclass.h"

#include <stdlib.h>

#define FRAME_STYLES WS_OVERLAPPEDWINDOW
#define FRAME_EX_STYLES WS_EX_OVERLAPPEDWINDOW

enum {
    MAX_SHARERS = 8, /* Devices with one focus window: one for each monitor. */

    /* How long a window manager gets to catch up with a change, and to give back a focus that it took meanwhile. */
    SETTLING_MS = 1000,
};

struct focus {
    struct list node; /* In `holders`, from the first focus_take on. */
    uint32_t references;
    struct focus_request request;
    atomic_int state;
    atomic_uint changes; /* Ours that are under way. The focus window does not hear of them. */
    HWND scaled_window;  /* The device window, while its picture is scaled. */

    /* An X11 window manager takes the focus from a window that is being mapped again, and then gives it back. So for
     * a while after a change, a loss that comes from outside is only noted, and counts if it lasts. */
    atomic_bool is_settling;
    atomic_bool is_doubting_loss;
    bool follows_cancel_mode; /* WM_CANCELMODE has come since the last WM_ACTIVATEAPP. */

    /* What the device window had before it covered the screen. */
    LONG frame_styles, frame_ex_styles;
    bool was_visible, was_topmost, is_known;
};

/* Guards the list, and each focus's references and request. No window procedure runs under it. */
static struct mutex lock = MUTEX_INITIALIZER;
static struct list holders = {&holders, &holders};

static bool filter_message(struct window_message *message);

static void release(struct focus *focus)
{
    bool is_last;

    mutex_lock(&lock);
    is_last = --focus->references == 0;
    mutex_unlock(&lock);
    if (is_last)
        free(focus);
}

static void end_change(void *context)
{
    struct focus *focus = context;

    atomic_fetch_sub(&focus->changes, 1);
}

/* Calls `change` with the focus. It runs the application's window procedures, which may throw. */
static void make_change(struct focus *focus, void (*change)(void *context))
{
    atomic_fetch_add(&focus->changes, 1);
    call_guarded(change, end_change, focus);
    end_change(focus);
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

/* After the window has been placed. Without a change of mode, or after one that failed, it has another size than the
 * picture. */
static void begin_scaling(struct focus *focus)
{
    const struct focus_request *request = &focus->request;
    struct display display;

    if (focus->scaled_window || request->keeps_windows || !display_find(request->display_number, &display) ||
        display_seems_to_have_size(&display, &request->mode))
        return;
    focus->scaled_window = request->device_window;
    subclass_add(focus->scaled_window, filter_message);
    scaled_window_begin(focus->scaled_window, request->mode.width, request->mode.height);
}

static void end_scaling(struct focus *focus)
{
    if (!focus->scaled_window)
        return;
    scaled_window_end(focus->scaled_window);
    subclass_remove(focus->scaled_window);
    focus->scaled_window = NULL;
}

/* ---- Losing the screen, and regaining it ---- */

/* WM_TIMER comes only when no other message waits, so a program that is slow to look at its messages still gets all
 * that the window manager has sent before the time is up. */
static void start_settling(struct focus *focus)
{
    if (!focus->request.borderless)
        focus->is_settling = SetTimer(focus->request.focus_window, (UINT_PTR)focus, SETTLING_MS, NULL) != 0;
}

static void stop_settling(struct focus *focus)
{
    if (atomic_exchange(&focus->is_settling, false))
        KillTimer(focus->request.focus_window, (UINT_PTR)focus);
    focus->is_doubting_loss = false;
}

static bool program_is_in_foreground(void)
{
    DWORD process = 0;

    GetWindowThreadProcessId(GetForegroundWindow(), &process);
    return process == GetCurrentProcessId();
}

static void deactivate(void *context)
{
    struct focus *focus = context;
    HWND window = focus->request.device_window;

    restore_mode(&focus->request);
    if (!focus->request.keeps_windows && IsWindowVisible(window)) {
        restore_frame(focus);
        SetWindowPos(window, HWND_TOPMOST, 0, 0, 0, 0, SWP_NOACTIVATE | SWP_NOMOVE | SWP_NOSIZE);
        ShowWindow(window, SW_MINIMIZE);
    }
    stop_settling(focus);
    atomic_store(&focus->state, FOCUS_LOST);
}

static void activate(void *context)
{
    struct focus *focus = context;

    if (focus->request.extended)
        set_mode(&focus->request);
    if (focus->request.extended && !focus->request.keeps_windows && IsIconic(focus->request.device_window))
        ShowWindow(focus->request.device_window, SW_SHOWNOACTIVATE);
    cover_screen(focus);
    if (focus->request.extended)
        begin_scaling(focus);
    start_settling(focus);
    atomic_store(&focus->state, focus->request.extended ? FOCUS_HELD : FOCUS_REGAINED);
}

/* A program that itself hands the foreground to the desktop means it. Wine does the same for a window manager, but
 * sends WM_CANCELMODE first. */
static bool loss_may_be_passing(const struct focus *focus)
{
    HWND foreground = GetForegroundWindow();

    return focus->is_settling && (focus->follows_cancel_mode || (foreground && foreground != GetDesktopWindow()));
}

static void follow_activation(struct focus *focus, bool is_active)
{
    bool is_lost = focus_state(focus) == FOCUS_LOST;

    focus->is_doubting_loss = false;
    if (is_active && is_lost) {
        make_change(focus, activate);
    } else if (!is_active && !is_lost && loss_may_be_passing(focus)) {
        focus->is_doubting_loss = true;
        start_settling(focus);
    } else if (!is_active && !is_lost) {
        make_change(focus, deactivate);
    }
}

static void finish_settling(struct focus *focus)
{
    bool was_doubting = focus->is_doubting_loss;

    stop_settling(focus);
    if (was_doubting && focus_state(focus) != FOCUS_LOST && !program_is_in_foreground())
        make_change(focus, deactivate);
}

/* ---- Messages ---- */

/* False if the application is not to get the message. */
static bool follow_message(struct focus *focus, const struct window_message *message)
{
    UINT id = message->id;

    if (atomic_load(&focus->changes)) {
        if (id == WM_ACTIVATEAPP)
            focus->is_doubting_loss = !message->wparam;
        return id == WM_DISPLAYCHANGE;
    }
    if (focus->request.borderless)
        return true;
    if (id == WM_TIMER && message->wparam == (WPARAM)focus) {
        finish_settling(focus);
        return false;
    }
    if (id == WM_ACTIVATEAPP)
        follow_activation(focus, message->wparam != 0);
    else if (id == WM_DISPLAYCHANGE && focus_state(focus) == FOCUS_HELD && !has_its_mode(&focus->request))
        atomic_store(&focus->state, FOCUS_MODE_CHANGED);
    if (id == WM_CANCELMODE || id == WM_ACTIVATEAPP)
        focus->follows_cancel_mode = id == WM_CANCELMODE;
    return true;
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

static bool filter_message(struct window_message *message)
{
    struct focus *found[MAX_SHARERS];
    bool passes = true;
    uint32_t count;

    mutex_lock(&lock);
    count = find_holders(message->window, found);
    mutex_unlock(&lock);

    for (uint32_t i = 0; i < count; i++) {
        passes &= follow_message(found[i], message);
        release(found[i]);
    }
    if (!passes)
        return false;
    /* Windows restores the window before the application can object. */
    if (count && message->id == WM_SYSCOMMAND && (message->wparam & 0xfff0) == SC_RESTORE)
        DefWindowProcW(message->window, message->id, message->wparam, message->lparam);
    scaled_window_translate(message);
    return true;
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

    stop_settling(focus);
    mutex_lock(&lock);
    list_remove(&focus->node);
    if (request) {
        focus->request = *request;
        list_append(&holders, &focus->node);
    }
    mutex_unlock(&lock);
    if (request)
        subclass_add(request->focus_window, filter_message);
    subclass_remove(before);
}

static void leave_device_window(void *context)
{
    end_scaling(context);
    uncover_screen(context);
}

static void take_screen(void *context)
{
    struct focus *focus = context;
    const struct focus_request *request = &focus->request;

    end_scaling(focus);
    set_mode(request);
    dpi_use_real_pixels(request->device_window, request->display_number);
    if (!request->keeps_windows && IsIconic(request->device_window))
        ShowWindow(request->device_window, SW_SHOWNOACTIVATE);
    cover_screen(focus);
    begin_scaling(focus);
    start_settling(focus);
    atomic_store(&focus->state, FOCUS_HELD);
}

void focus_take(struct focus *focus, const struct focus_request *request)
{
    HWND top = GetAncestor(request->focus_window, GA_ROOT);
    bool is_first = list_is_empty(&focus->node), was_doubting = focus->is_doubting_loss;

    /* A game that answers the loss of its device with a new one must not pull its user back from another program. */
    if (is_first && !request->borderless && IsIconic(top) && !program_is_in_foreground()) {
        set_request(focus, request);
        atomic_store(&focus->state, FOCUS_LOST);
        return;
    }
    if (is_first && GetActiveWindow() != top) {
        SetWindowPos(top, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE);
        SetForegroundWindow(top);
    }
    if (focus->request.device_window != request->device_window)
        make_change(focus, leave_device_window);
    set_request(focus, request);
    focus->is_doubting_loss = was_doubting;
    make_change(focus, take_screen);
}

static void give_screen_back(void *context)
{
    struct focus *focus = context;

    end_scaling(focus);
    restore_mode(&focus->request);
    uncover_screen(focus);
}

static void finish_destroying(void *context)
{
    set_request(context, NULL);
    release(context);
}

void focus_destroy(struct focus *focus)
{
    if (!list_is_empty(&focus->node)) {
        atomic_fetch_add(&focus->changes, 1);
        call_guarded(give_screen_back, finish_destroying, focus);
    }
    finish_destroying(focus);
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
