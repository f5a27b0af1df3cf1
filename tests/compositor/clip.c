/* Plays a clip of plain colours through a FLIPEX chain, as a video player would, for judge.py.
 *
 *     clip.exe targets|intervals FRAMES_A_SECOND SECONDS
 *
 * Frame n is filled with the colour n, from 1. When it is over the program prints what it asked for, and what it was
 * told, in lines of these kinds:
 *
 *     source NUMBER                  flip9's timing source
 *     frame N WISH                   its target in nanoseconds, or its refresh counted from the first frame's
 *     sample N REFRESH NANOSECONDS   the present statistics that named frame N */
#include <flip9.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = 320,
    HEIGHT = 180,
    BUFFERS = 4,
    PREROLL_REFRESHES = 8,
    LONGEST_RECOVERY = 60,
    MAX_PRESENTS = 1 << 16,
};

/* The quarter keeps 3:2 pulldown off the boundaries of refreshes. */
#define PHASE 0.25

static IDirect3DDevice9Ex *device;
static IDirect3DSwapChain9Ex *chain;
static IFlip9SwapChain *timed;
static double qpc_per_ns;

static struct {
    UINT id;
    int64_t wish;
    D3DPRESENTSTATS sample;
} frames[MAX_PRESENTS];
static UINT frame_of_id[MAX_PRESENTS];

static void require(HRESULT result, const char *what)
{
    if (FAILED(result)) {
        fprintf(stderr, "clip: %s failed with %#lx\n", what, (unsigned long)result);
        exit(1);
    }
}

static void open_chain(void)
{
    HWND window = CreateWindowA("static", "clip", WS_POPUP | WS_VISIBLE, 0, 0, WIDTH, HEIGHT, NULL, NULL, NULL, NULL);
    D3DPRESENT_PARAMETERS parameters = {WIDTH,
                                        HEIGHT,
                                        D3DFMT_X8R8G8B8,
                                        BUFFERS,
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

static FLIP9_TIMING read_timing(void)
{
    FLIP9_TIMING timing = {.Size = sizeof(timing)};

    require(IFlip9SwapChain_GetTiming(timed, &timing), "GetTiming");
    return timing;
}

/* The newest statistics, or zeros. */
static D3DPRESENTSTATS take_sample(void)
{
    D3DPRESENTSTATS sample = {0};

    if (FAILED(IDirect3DSwapChain9Ex_GetPresentStats(chain, &sample)) || sample.PresentCount >= MAX_PRESENTS)
        return (D3DPRESENTSTATS){0};
    frames[frame_of_id[sample.PresentCount]].sample = sample;
    return sample;
}

/* Frame 0 is black, and is no part of the clip. */
static UINT present(UINT frame, DWORD flags, INT64 target_qpc)
{
    const FLIP9_PRESENT request = {sizeof(request), flags, target_qpc};
    UINT64 id;

    for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);)
        DispatchMessageA(&message);
    if (!(flags & D3DPRESENT_DONOTFLIP))
        require(IDirect3DDevice9Ex_Clear(device, 0, NULL, D3DCLEAR_TARGET, frame, 0, 0), "Clear");
    require(IFlip9SwapChain_Present(timed, &request, &id), "Present");
    if (!(flags & D3DPRESENT_DONOTFLIP)) {
        frames[frame].id = (UINT)id;
        frame_of_id[id % MAX_PRESENTS] = frame;
    }
    return (UINT)id;
}

/* Each frame aims at the middle of the refresh before the one that its time falls in. */
static void play_by_targets(double rate, UINT count)
{
    FLIP9_TIMING timing = read_timing();
    double period_qpc = (double)timing.RefreshPeriodPs / 1000 * qpc_per_ns;
    double start_qpc = (double)timing.RefreshQPCTime + (PREROLL_REFRESHES + PHASE) * period_qpc;
    INT64 target_qpc = 0;

    for (UINT frame = 1; frame <= count; frame++) {
        double due_qpc = start_qpc + (frame - 1) / rate * 1e9 * qpc_per_ns, refreshes;

        if (frame > BUFFERS + 1)
            IFlip9SwapChain_WaitForPresent(timed, frames[frame - BUFFERS - 1].id, INFINITE);
        take_sample();
        timing = read_timing();
        period_qpc = (double)timing.RefreshPeriodPs / 1000 * qpc_per_ns;
        refreshes = floor((due_qpc - (double)timing.RefreshQPCTime) / period_qpc) - 0.5;
        target_qpc = max(target_qpc, timing.RefreshQPCTime + llround(refreshes * period_qpc));
        frames[frame].wish = llround((double)target_qpc / qpc_per_ns);
        present(frame, 0, target_qpc);
    }
}

/* One present for each refresh, with the recovery that Microsoft describes. */
static void play_by_intervals(double rate, UINT count)
{
    double refreshes_per_frame = 1e12 / (double)read_timing().RefreshPeriodPs / rate;
    UINT offset = 0, to_force = 0, judge_from = 0;

    for (UINT frame = 1, slot = 0; frame <= count; frame++) {
        frames[frame].wish = slot;
        for (bool repeats = false; slot < floor(frame * refreshes_per_frame + PHASE); slot++, repeats = true) {
            UINT id =
                present(frame, (repeats ? D3DPRESENT_DONOTFLIP : 0) | (to_force ? D3DPRESENT_FORCEIMMEDIATE : 0), 0);
            D3DPRESENTSTATS sample = take_sample();
            int late = (int)(sample.PresentRefreshCount - sample.PresentCount - offset);

            to_force -= to_force > 0;
            if (sample.PresentCount < max(judge_from, frames[1].id) || !late)
                continue;
            if (!judge_from || late < 0 || late > LONGEST_RECOVERY)
                offset += late;
            else
                to_force = late;
            judge_from = id + to_force + 1;
        }
    }
}

int main(int argc, char **argv)
{
    double rate = argc == 4 ? strtod(argv[2], NULL) : 0, seconds = argc == 4 ? strtod(argv[3], NULL) : 0;
    UINT count = (UINT)(rate * seconds);

    if (rate < 1 || seconds < 1 || seconds * 240 > MAX_PRESENTS) {
        fprintf(stderr, "Usage: clip.exe targets|intervals FRAMES_A_SECOND SECONDS\n");
        return 2;
    }
    open_chain();
    /* As a player shows its first picture, and only then starts its clock. */
    IFlip9SwapChain_WaitForPresent(timed, present(0, 0, 0), INFINITE);
    (strcmp(argv[1], "targets") ? play_by_intervals : play_by_targets)(rate, count);
    IFlip9SwapChain_WaitForPresent(timed, read_timing().LastPresentId, INFINITE);
    take_sample();

    printf("source %u\n", read_timing().Source);
    for (UINT frame = 1; frame <= count; frame++) {
        const D3DPRESENTSTATS *sample = &frames[frame].sample;

        if (frames[frame].id)
            printf("frame %u %lld\n", frame, frames[frame].wish);
        if (sample->PresentCount) {
            printf("sample %u %u %lld\n", frame, sample->PresentRefreshCount,
                   llround((double)sample->SyncQPCTime.QuadPart / qpc_per_ns));
        }
    }
    return 0;
}
