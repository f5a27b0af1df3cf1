/* The clocks that Windows has and Wine lacks: the compositor's, and each monitor's scan line. d3d9.dll finds them with
 * GetProcAddress. */
#include "display.h"

#include <dwmapi.h>
#include <math.h>

/* A real monitor's vertical blank is about this part of its refresh. */
#define BLANK_SHARE 0.04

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

static FARPROC(WINAPI *real_get_proc_address)(HMODULE, const char *);

static HRESULT WINAPI is_composition_enabled(BOOL *enabled)
{
    *enabled = TRUE;
    return S_OK;
}

static HRESULT WINAPI get_timing_info(HWND window, DWM_TIMING_INFO *info)
{
    int64_t now_ns = simdisplay_now_ns();
    double hz = sim.config.compositor_hz;

    info->cRefresh = simdisplay_refresh_at(now_ns);
    /* At another rate, it is another monitor's. */
    info->qpcVBlank = clock_qpc_from_ns(hz == sim.config.hz ? simdisplay_refresh_time(info->cRefresh) : now_ns);
    info->rateRefresh = (UNSIGNED_RATIO){(UINT32)lround(hz * 100000), 100000};
    return S_OK;
}

static LONG WINAPI open_adapter(struct kmt_open_adapter *request)
{
    request->adapter = request->source = 1;
    return 0;
}

static LONG WINAPI close_adapter(const UINT *adapter)
{
    return 0;
}

static LONG WINAPI get_scan_line(struct kmt_scan_line *request)
{
    int64_t now_ns = simdisplay_now_ns();
    double phase = (double)(now_ns - simdisplay_refresh_time(simdisplay_refresh_at(now_ns))) * sim.config.hz / 1e9;

    request->is_in_blank = phase < BLANK_SHARE;
    request->line =
        request->is_in_blank ? 0 : (UINT)((phase - BLANK_SHARE) / (1 - BLANK_SHARE) * GetSystemMetrics(SM_CYSCREEN));
    return 0;
}

static FARPROC WINAPI get_proc_address(HMODULE module, const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } functions[] = {
        {"DwmIsCompositionEnabled", is_composition_enabled},
        {"DwmGetCompositionTimingInfo", get_timing_info},
        {"D3DKMTOpenAdapterFromHdc", open_adapter},
        {"D3DKMTCloseAdapter", close_adapter},
        {"D3DKMTGetScanLine", get_scan_line},
    };

    for (size_t i = 0; sim.config.compositor_hz > 0 && !IS_INTRESOURCE(name) && i < ARRAY_COUNT(functions); i++) {
        if (!strcmp(name, functions[i].name))
            return (FARPROC)functions[i].function;
    }
    return real_get_proc_address(module, name);
}

void compositor_clock_hook(HMODULE d3d9)
{
    void *former = d3d9 ? simdisplay_patch_import(d3d9, "GetProcAddress", get_proc_address) : NULL;

    if (former && former != (void *)get_proc_address)
        real_get_proc_address = former;
}
