#include "swapchain/window/dpi.h"

#include "base/log.h"
#include "swapchain/window/monitors.h"

/* They are newer than the oldest Windows that flip9 loads on. Each is NULL where it is missing. */
struct dpi_functions {
    BOOL(WINAPI *set_process_context)(DPI_AWARENESS_CONTEXT);
    DPI_AWARENESS_CONTEXT(WINAPI *get_window_context)(HWND);
    DPI_AWARENESS(WINAPI *awareness_of)(DPI_AWARENESS_CONTEXT);
};

static struct dpi_functions find_functions(void)
{
    HMODULE user32 = GetModuleHandleW(L"user32.dll");

    return (struct dpi_functions){(void *)GetProcAddress(user32, "SetProcessDpiAwarenessContext"),
                                  (void *)GetProcAddress(user32, "GetWindowDpiAwarenessContext"),
                                  (void *)GetProcAddress(user32, "GetAwarenessFromDpiAwarenessContext")};
}

static bool is_told_of_another_size(uint32_t display_number)
{
    struct display display;
    struct display_mode mode;

    return display_find(display_number, &display) && display_current_mode(&display, &mode) &&
           !display_seems_to_have_size(&display, &mode);
}

static bool is_unaware(const struct dpi_functions *functions, HWND window)
{
    return functions->get_window_context && functions->awareness_of &&
           functions->awareness_of(functions->get_window_context(window)) == DPI_AWARENESS_UNAWARE;
}

bool dpi_scales_window(HWND window)
{
    struct dpi_functions functions = find_functions();

    return is_unaware(&functions, window) && is_told_of_another_size(0);
}

/* Under Wine a window keeps the awareness that it was made with, unless it gets a parent, whose awareness it takes. */
static void pass_awareness_to(HWND window)
{
    HWND parent = CreateWindowW(L"static", NULL, WS_POPUP, 0, 0, 1, 1, NULL, NULL, NULL, NULL);
    bool was_active = GetActiveWindow() == window;

    if (parent && SetParent(window, parent))
        SetParent(window, NULL);
    DestroyWindow(parent);
    if (was_active)
        SetForegroundWindow(window);
}

static bool make_process_aware(const struct dpi_functions *functions)
{
    if (!functions->set_process_context)
        return SetProcessDPIAware();
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return functions->set_process_context(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
}

void dpi_use_real_pixels(HWND window, uint32_t display_number)
{
    static atomic_bool has_made_process_aware;
    struct dpi_functions functions = find_functions();

    if (is_told_of_another_size(display_number)) {
        if (make_process_aware(&functions)) {
            atomic_store(&has_made_process_aware, true);
            log_info("the monitor is scaled: the program is made aware of DPI, so that fullscreen is in real pixels");
        } else {
            log_warn("the program has fixed its DPI awareness, so fullscreen has fewer pixels than the screen");
        }
    }
    if (atomic_load(&has_made_process_aware) && system_is_wine() && GetAncestor(window, GA_ROOT) == window &&
        is_unaware(&functions, window))
        pass_awareness_to(window);
}
