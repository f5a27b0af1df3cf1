#include "screen.h"

#include <flip9.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static IDirect3DDevice9Ex *device;
static IDirect3DSwapChain9Ex *chain;
static IFlip9SwapChain *timed;
static double qpc_per_ns;

static void require(HRESULT result, const char *what)
{
    if (FAILED(result)) {
        fprintf(stderr, "clip: %s failed with %#lx\n", what, (unsigned long)result);
        exit(1);
    }
}

void screen_open(void)
{
    HWND window = CreateWindowA("static", "clip", WS_POPUP | WS_VISIBLE, 0, 0, SCREEN_WIDTH, SCREEN_HEIGHT, NULL, NULL,
                                NULL, NULL);
    D3DPRESENT_PARAMETERS parameters = {SCREEN_WIDTH,
                                        SCREEN_HEIGHT,
                                        D3DFMT_X8R8G8B8,
                                        SCREEN_BUFFERS,
                                        .SwapEffect = D3DSWAPEFFECT_FLIPEX,
                                        window,
                                        TRUE,
                                        .PresentationInterval = D3DPRESENT_INTERVAL_ONE};
    IDirect3DSwapChain9 *plain;
    IDirect3D9Ex *direct3d;
    LARGE_INTEGER frequency;

    QueryPerformanceFrequency(&frequency);
    qpc_per_ns = (double)frequency.QuadPart / 1e9;
    require(Direct3DCreate9Ex(D3D_SDK_VERSION, &direct3d), "Direct3DCreate9Ex");
    require(IDirect3D9Ex_CreateDeviceEx(direct3d, 0, D3DDEVTYPE_HAL, window,
                                        D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE |
                                            D3DCREATE_ENABLE_PRESENTSTATS,
                                        &parameters, NULL, &device),
            "CreateDeviceEx");
    require(IDirect3DDevice9Ex_GetSwapChain(device, 0, &plain), "GetSwapChain");
    require(IDirect3DSwapChain9_QueryInterface(plain, &IID_IDirect3DSwapChain9Ex, (void **)&chain), "9Ex's chain");
    require(IDirect3DSwapChain9_QueryInterface(plain, &IID_IFlip9SwapChain, (void **)&timed), "flip9's chain");
}

void screen_close(void)
{
}

struct screen_timing screen_timing(void)
{
    FLIP9_TIMING timing = {.Size = sizeof(timing)};

    require(IFlip9SwapChain_GetTiming(timed, &timing), "GetTiming");
    return (struct screen_timing){timing.Source, llround((double)timing.RefreshQPCTime / qpc_per_ns),
                                  (double)timing.RefreshPeriodPs / 1000};
}

struct screen_sample screen_sample(void)
{
    D3DPRESENTSTATS sample = {0};

    if (FAILED(IDirect3DSwapChain9Ex_GetPresentStats(chain, &sample)))
        return (struct screen_sample){0};
    return (struct screen_sample){sample.PresentCount, sample.PresentRefreshCount,
                                  llround((double)sample.SyncQPCTime.QuadPart / qpc_per_ns)};
}

uint32_t screen_present(struct screen_present present)
{
    DWORD flags = (present.repeats ? D3DPRESENT_DONOTFLIP : 0) | (present.catches_up ? D3DPRESENT_FORCEIMMEDIATE : 0);
    const FLIP9_PRESENT request = {sizeof(request), flags, llround((double)present.target_ns * qpc_per_ns)};
    UINT64 id;

    for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);)
        DispatchMessageA(&message);
    if (!present.repeats)
        require(IDirect3DDevice9Ex_Clear(device, 0, NULL, D3DCLEAR_TARGET, present.color, 0, 0), "Clear");
    require(IFlip9SwapChain_Present(timed, &request, &id), "Present");
    return (uint32_t)id;
}

void screen_wait(uint32_t id)
{
    require(IFlip9SwapChain_WaitForPresent(timed, id, INFINITE), "WaitForPresent");
}
