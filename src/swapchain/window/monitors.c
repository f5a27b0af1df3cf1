#include "swapchain/window/monitors.h"

#include "base/log.h"
#include "base/thread.h"

#include <stdlib.h>

enum {
    MAX_DISPLAYS = 16,
};

struct display_list {
    struct display items[MAX_DISPLAYS];
    uint32_t count;
};

/* A mode that we have set, and that may be in force. */
struct mode_change {
    bool is_made;
    struct display display;
    struct display_mode mode;
    DEVMODEW desktop; /* The mode that the user chose, as the registry had it before. */
};

static struct mutex change_lock = MUTEX_INITIALIZER;
static struct mode_change last_change;

bool system_is_wine(void)
{
    return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") != NULL;
}

bool display_of_monitor(HMONITOR monitor, struct display *display, bool *primary)
{
    MONITORINFOEXW info = {.cbSize = sizeof(info)};

    if (!GetMonitorInfoW(monitor, (MONITORINFO *)&info))
        return false;
    *display = (struct display){.monitor = monitor, .rect = info.rcMonitor};
    memcpy(display->name, info.szDevice, sizeof(display->name));
    *primary = info.dwFlags & MONITORINFOF_PRIMARY;
    return true;
}

static BOOL CALLBACK add_monitor(HMONITOR monitor, HDC context, RECT *rect, LPARAM argument)
{
    struct display_list *list = (struct display_list *)argument; /* NOLINT(performance-no-int-to-ptr) */
    struct display display;
    uint32_t index;
    bool primary;

    if (!display_of_monitor(monitor, &display, &primary))
        return TRUE;
    index = primary ? 0 : list->count;
    memmove(&list->items[index + 1], &list->items[index], (list->count - index) * sizeof(display));
    list->items[index] = display;
    return ++list->count < MAX_DISPLAYS;
}

static void list_displays(struct display_list *list)
{
    list->count = 0;
    EnumDisplayMonitors(NULL, NULL, add_monitor, (LPARAM)list);
}

uint32_t display_count(void)
{
    struct display_list list;

    list_displays(&list);
    return list.count;
}

bool display_find(uint32_t number, struct display *display)
{
    struct display_list list;

    list_displays(&list);
    if (number >= list.count)
        return false;
    *display = list.items[number];
    return true;
}

/* ---- Modes ---- */

static bool read_mode(const struct display *display, DWORD index, struct display_mode *mode)
{
    DEVMODEW settings = {.dmSize = sizeof(settings)};

    if (!EnumDisplaySettingsW(display->name, index, &settings))
        return false;
    *mode = (struct display_mode){
        .width = settings.dmPelsWidth,
        .height = settings.dmPelsHeight,
        .hertz = settings.dmDisplayFrequency > 1 ? settings.dmDisplayFrequency : 0, /* 1 is "the default" too. */
        .bits = settings.dmBitsPerPel,
        .interlaced = (settings.dmFields & DM_DISPLAYFLAGS) && (settings.dmDisplayFlags & DM_INTERLACED),
        .quarter_turns = settings.dmFields & DM_DISPLAYORIENTATION ? settings.dmDisplayOrientation : 0,
    };
    return true;
}

bool display_current_mode(const struct display *display, struct display_mode *mode)
{
    return read_mode(display, ENUM_CURRENT_SETTINGS, mode);
}

bool display_seems_to_have_size(const struct display *display, const struct display_mode *mode)
{
    return display->rect.right - display->rect.left == (LONG)mode->width &&
           display->rect.bottom - display->rect.top == (LONG)mode->height;
}

static int compare_modes(const void *first, const void *second)
{
    const struct display_mode *a = first, *b = second;

    if (a->width != b->width)
        return a->width < b->width ? -1 : 1;
    if (a->height != b->height)
        return a->height < b->height ? -1 : 1;
    if (a->hertz != b->hertz)
        return a->hertz < b->hertz ? -1 : 1;
    return a->interlaced - b->interlaced;
}

uint32_t display_list_modes(const struct display *display, struct display_mode modes[DISPLAY_MAX_MODES])
{
    uint32_t found = 0, count = 0;

    while (found < DISPLAY_MAX_MODES && read_mode(display, found, &modes[found]))
        found++;
    qsort(modes, found, sizeof(*modes), compare_modes);
    for (uint32_t i = 0; i < found; i++) {
        if (count == 0 || compare_modes(&modes[count - 1], &modes[i]))
            modes[count++] = modes[i];
    }
    return count;
}

static void note_change(const struct display *display, const struct display_mode *mode)
{
    struct mode_change change = {true, *display, *mode, {.dmSize = sizeof(DEVMODEW)}};

    if (!EnumDisplaySettingsW(display->name, ENUM_REGISTRY_SETTINGS, &change.desktop))
        EnumDisplaySettingsW(display->name, ENUM_CURRENT_SETTINGS, &change.desktop);
    mutex_lock(&change_lock);
    if (last_change.is_made && last_change.display.monitor == display->monitor)
        change.desktop = last_change.desktop;
    last_change = change;
    mutex_unlock(&change_lock);
}

bool display_set_mode(const struct display *display, const struct display_mode *mode)
{
    DEVMODEW settings = {.dmSize = sizeof(settings),
                         .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT | (mode->hertz ? DM_DISPLAYFREQUENCY : 0),
                         .dmPelsWidth = mode->width,
                         .dmPelsHeight = mode->height,
                         .dmDisplayFrequency = mode->hertz};
    struct display_mode current;

    if (display_current_mode(display, &current) && current.width == mode->width && current.height == mode->height &&
        (!mode->hertz || !current.hertz || current.hertz == mode->hertz))
        return true;
    note_change(display, mode);
    return ChangeDisplaySettingsExW(display->name, &settings, NULL, CDS_FULLSCREEN, NULL) == DISP_CHANGE_SUCCESSFUL;
}

static bool is_size_of(const DEVMODEW *settings, const struct display_mode *mode)
{
    return settings->dmPelsWidth == mode->width && settings->dmPelsHeight == mode->height;
}

/* Under Wine the restoring can leave our mode in force, now and then. Its desktop process takes the current mode for
 * the user's whenever it fails to read that one, as it can while another process is changing modes. */
static void insist_on_desktop_mode(struct mode_change *change)
{
    struct display_mode current;

    if (!change->desktop.dmPelsWidth || is_size_of(&change->desktop, &change->mode) ||
        !display_current_mode(&change->display, &current) || current.width != change->mode.width ||
        current.height != change->mode.height)
        return;
    log_warn("Wine has kept the program's mode: setting the desktop's again");
    ChangeDisplaySettingsExW(change->display.name, &change->desktop, NULL, CDS_UPDATEREGISTRY, NULL);
}

void display_restore_modes(void)
{
    struct mode_change change;

    mutex_lock(&change_lock);
    change = last_change;
    last_change.is_made = false;
    mutex_unlock(&change_lock);
    ChangeDisplaySettingsExW(NULL, NULL, NULL, 0, NULL);
    if (change.is_made && system_is_wine())
        insist_on_desktop_mode(&change);
}

static BOOL CALLBACK silence_window(HWND window, LPARAM unused)
{
    SetWindowLongPtrW(window, GWLP_WNDPROC, (LONG_PTR)DefWindowProcW);
    return TRUE;
}

void display_restore_modes_at_exit(void)
{
    if (!last_change.is_made || !system_is_wine())
        return;
    /* The change sends messages, and the application is past handling any. */
    EnumThreadWindows(GetCurrentThreadId(), silence_window, 0);
    display_restore_modes();
}
