#include "swapchain/window/vblank.h"

#include "base/clock.h"
#include "swapchain/window/monitors.h"

#include <dwmapi.h>
#include <stdlib.h>

/* A monitor's vertical blank lasts about one line for this many that are visible. */
#define LINES_PER_BLANK_LINE 24

/* D3DKMT_OPENADAPTERFROMHDC and D3DKMT_GETSCANLINE, which mingw-w64's headers lack. */
struct kmt_open_adapter {
    HDC context;
    UINT adapter;
    LUID luid;
    UINT source;
};

struct kmt_scan_line {
    UINT adapter, source;
    BOOLEAN is_in_blank;
    UINT line;
};

static void *compositor_function(const char *name)
{
    static _Atomic(HMODULE) module;

    if (!atomic_load(&module))
        atomic_store(&module, LoadLibraryExW(L"dwmapi.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32));
    return atomic_load(&module) ? (void *)GetProcAddress(atomic_load(&module), name) : NULL;
}

static bool is_composited(void)
{
    HRESULT(WINAPI * ask)(BOOL *) = compositor_function("DwmIsCompositionEnabled");
    BOOL enabled = FALSE;

    return ask && SUCCEEDED(ask(&enabled)) && enabled;
}

/* False under Wine, which makes this clock up and counts no refreshes on it. */
static bool read_compositor_clock(int64_t *vblank_ns, int64_t *period_ps)
{
    HRESULT(WINAPI * ask)(HWND, DWM_TIMING_INFO *) = compositor_function("DwmGetCompositionTimingInfo");
    DWM_TIMING_INFO info = {.cbSize = sizeof(info)};

    if (!ask || FAILED(ask(NULL, &info)) || !info.cRefresh || !info.rateRefresh.uiNumerator)
        return false;
    *vblank_ns = clock_ns_from_qpc((int64_t)info.qpcVBlank);
    *period_ps = (int64_t)((double)PS_PER_SECOND * info.rateRefresh.uiDenominator / info.rateRefresh.uiNumerator);
    return true;
}

static LONG call_kernel(const char *name, void *request)
{
    LONG(WINAPI * function)(void *) = (void *)GetProcAddress(GetModuleHandleW(L"gdi32.dll"), name);

    return function ? function(request) : -1;
}

/* When the monitor's last vertical blank began, by the line that it is showing; 0 if it does not say. Asking for the
 * line does not block, as waiting for the blank would. Only for Windows: Wine's stubs end the process. */
static int64_t read_scan_line(const struct display *display, uint32_t height, int64_t period_ps)
{
    struct kmt_open_adapter open = {CreateDCW(NULL, display->name, NULL, NULL)};
    int64_t blank = height / LINES_PER_BLANK_LINE, vblank_ns = 0;

    if (open.context && call_kernel("D3DKMTOpenAdapterFromHdc", &open) >= 0) {
        struct kmt_scan_line scan = {open.adapter, open.source};

        if (call_kernel("D3DKMTGetScanLine", &scan) >= 0) {
            int64_t lines = scan.is_in_blank ? blank / 2 : blank + MIN(scan.line, height);

            vblank_ns = clock_now_ns() - period_ps / 1000 * lines / (blank + height);
        }
        call_kernel("D3DKMTCloseAdapter", &open.adapter);
    }
    if (open.context)
        DeleteDC(open.context);
    return vblank_ns;
}

void vblank_describe(HWND window, struct display_facts *facts)
{
    HMONITOR monitor = MonitorFromWindow(window, MONITOR_DEFAULTTOPRIMARY);
    int64_t vblank_ns, period_ps;
    struct display display;
    struct display_mode mode;
    bool primary = false;

    *facts = (struct display_facts){.is_composed = is_composited(), .traits = facts->traits};
    facts->display_id = (uint64_t)(uintptr_t)monitor << 1 | facts->is_composed;
    if (!display_of_monitor(monitor, &display, &primary) || !display_current_mode(&display, &mode) || !mode.hertz)
        return;
    facts->period_ps = display_period_of_rate_ps(mode.hertz);
    facts->period_origin = PERIOD_OF_MODE;
    if (!read_compositor_clock(&vblank_ns, &period_ps))
        return;

    /* The compositor has one clock, which is usually the primary monitor's. */
    if (primary && llabs(clock_now_ns() - vblank_ns) < NS_PER_SECOND &&
        llabs(period_ps - facts->period_ps) < facts->period_ps / 25) {
        facts->vblank_ns = vblank_ns;
        facts->period_ps = period_ps;
        facts->period_origin = PERIOD_OF_DRIVER;
    } else if (mode.height) {
        facts->vblank_ns =
            read_scan_line(&display, mode.quarter_turns % 2 ? mode.width : mode.height, facts->period_ps);
    }
}
