/* bench.exe SECONDS DRAWS RESOURCES PICTURE_FOLDER WORKLOAD...
 *
 * Runs each workload on a device of its own and prints a line of JSON for it, with times in microseconds a frame.
 * One frame's pixels go to PICTURE_FOLDER/WORKLOAD.bgrx. tools/bench runs this on each layer, and compares. */
#include "bench.h"

#include "simdisplay/simdisplay.h"

#include <psapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TARGET_SIZE = 320,
    WARM_UP_BATCH = 4,
    LOADING_SCREEN_MS = 2000,
    PACED_FRAME_US = 41667,
};

struct options {
    double seconds;
    const char *picture_folder;
};

struct sample {
    double wall_us, thread_us, process_us;
    uint64_t commands;
};

/* Warming up counts too, since the census layer cannot tell it apart. */
static unsigned present_calls;

static double now_us(void)
{
    LARGE_INTEGER count, frequency;

    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart * 1e6 / (double)frequency.QuadPart;
}

/* The CPU time of this thread or process. Wine's GetThreadTimes counts in ticks of 10 ms, so there Linux is asked. */
static double cpu_us(bool of_thread)
{
    enum {
        LINUX_CLOCK_GETTIME = 228,
        LINUX_PROCESS_CLOCK = 2,
        LINUX_THREAD_CLOCK = 3,
    };
    void (*get_host)(const char **, const char **) =
        (void *)GetProcAddress(GetModuleHandleA("ntdll"), "wine_get_host_version");
    const char *host = "";
    int64_t time[2] = {0}, number = LINUX_CLOCK_GETTIME;
    FILETIME times[4];

    if (get_host && sizeof(void *) == 8)
        get_host(&host, NULL);
    if (!strcmp(host, "Linux")) {
#ifdef _WIN64
        __asm__ volatile("syscall"
                         : "+a"(number)
                         : "D"((int64_t)(of_thread ? LINUX_THREAD_CLOCK : LINUX_PROCESS_CLOCK)), "S"(time)
                         : "rcx", "r11", "memory");
#endif
        MUST(number ? E_FAIL : S_OK);
        return (double)time[0] * 1e6 + (double)time[1] / 1e3;
    }
    if (of_thread)
        GetThreadTimes(GetCurrentThread(), &times[0], &times[1], &times[2], &times[3]);
    else
        GetProcessTimes(GetCurrentProcess(), &times[0], &times[1], &times[2], &times[3]);
    return ((double)times[2].dwLowDateTime + (double)times[3].dwLowDateTime +
            ((double)times[2].dwHighDateTime + (double)times[3].dwHighDateTime) * 0x1p32) /
           10;
}

/* NULL unless the simulated display's driver is in use. */
static void *simdisplay_function(const char *name)
{
    return getenv("SIMDISPLAY") ? (void *)GetProcAddress(LoadLibraryA("vulkan-1.dll"), name) : NULL;
}

static struct sample take_sample(void)
{
    void (*read_counts)(struct simdisplay_counts *) = simdisplay_function("simdisplay_counts");
    struct simdisplay_counts counts = {0};

    if (read_counts)
        read_counts(&counts);
    return (struct sample){now_us(), cpu_us(true), cpu_us(false), counts.commands};
}

static void create_device(struct bench *bench, HWND window, bool video)
{
    HMODULE module = LoadLibraryA("d3d9.dll");
    HRESULT(WINAPI * create)(UINT, IDirect3D9Ex **) = (void *)GetProcAddress(module, "Direct3DCreate9Ex");
    void (*adopt)(HMODULE) = simdisplay_function("simdisplay_adopt");
    D3DPRESENT_PARAMETERS parameters = {
        .BackBufferWidth = bench->width,
        .BackBufferHeight = bench->height,
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .BackBufferCount = video ? 2 : 1,
        .SwapEffect = video ? D3DSWAPEFFECT_FLIPEX : D3DSWAPEFFECT_DISCARD,
        .hDeviceWindow = window,
        .Windowed = TRUE,
        .EnableAutoDepthStencil = !video,
        .AutoDepthStencilFormat = D3DFMT_D24S8,
        .PresentationInterval = D3DPRESENT_INTERVAL_IMMEDIATE,
    };
    IDirect3D9Ex *direct3d = NULL;

    if (adopt)
        adopt(module);
    if (!create || FAILED(create(D3D_SDK_VERSION, &direct3d))) {
        fputs("bench: there is no Direct3D 9Ex\n", stderr);
        exit(1);
    }
    keep(direct3d);
    MUST(IDirect3D9Ex_CreateDeviceEx(direct3d, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                     &parameters, NULL, &bench->device));
    keep(bench->device);
    set_state(bench, D3DRS_LIGHTING, FALSE);
    set_state(bench, D3DRS_CULLMODE, D3DCULL_NONE);
}

static bool is_video(const struct workload *workload)
{
    return workload->kind == WORKLOAD_VIDEO || workload->kind == WORKLOAD_PACED_VIDEO;
}

static bool is_full_screen(const struct workload *workload)
{
    return is_video(workload) || workload->kind == WORKLOAD_GAME;
}

static unsigned draw_frame(const struct bench *bench, const struct workload *workload, unsigned frame)
{
    unsigned draws;

    if (!is_full_screen(workload))
        MUST(IDirect3DDevice9Ex_Clear(bench->device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL,
                                      0xff102030, 1, 0));
    MUST(IDirect3DDevice9Ex_BeginScene(bench->device));
    draws = workload->frame(bench, frame);
    MUST(IDirect3DDevice9Ex_EndScene(bench->device));
    return draws;
}

static void present(const struct bench *bench)
{
    MUST(IDirect3DDevice9Ex_PresentEx(bench->device, NULL, NULL, NULL, NULL, 0));
    present_calls++;
}

static unsigned show_frame(const struct bench *bench, const struct workload *workload, unsigned frame)
{
    unsigned draws = draw_frame(bench, workload, frame);

    present(bench);
    return draws;
}

static void wait_for_gpu(const struct bench *bench)
{
    IDirect3DQuery9 *query;

    MUST(IDirect3DDevice9Ex_CreateQuery(bench->device, D3DQUERYTYPE_EVENT, &query));
    MUST(IDirect3DQuery9_Issue(query, D3DISSUE_END));
    /* Asleep, so that the wait is not counted as the calling thread's work. */
    while (IDirect3DQuery9_GetData(query, NULL, 0, D3DGETDATA_FLUSH) == S_FALSE)
        Sleep(1);
    IDirect3DQuery9_Release(query);
}

static void save_picture(const struct bench *bench, const struct workload *workload, const char *folder)
{
    IDirect3DSurface9 *target, *copy;
    D3DLOCKED_RECT locked;
    char path[MAX_PATH];
    FILE *file;

    draw_frame(bench, workload, FIRST_USE_FRAMES - 1);
    MUST(IDirect3DDevice9Ex_GetRenderTarget(bench->device, 0, &target));
    MUST(IDirect3DDevice9Ex_CreateOffscreenPlainSurface(bench->device, bench->width, bench->height, D3DFMT_X8R8G8B8,
                                                        D3DPOOL_SYSTEMMEM, &copy, NULL));
    MUST(IDirect3DDevice9Ex_GetRenderTargetData(bench->device, keep(target), keep(copy)));
    MUST(IDirect3DSurface9_LockRect(copy, &locked, NULL, D3DLOCK_READONLY));
    snprintf(path, sizeof(path), "%s/%s.bgrx", folder, workload->name);
    file = fopen(path, "wb");
    MUST(file ? S_OK : E_ACCESSDENIED);
    for (ptrdiff_t y = 0; y < (ptrdiff_t)bench->height; y++)
        fwrite((char *)locked.pBits + y * locked.Pitch, 4, bench->width, file);
    fclose(file);
    MUST(IDirect3DSurface9_UnlockRect(copy));
}

static void warm_up(const struct bench *bench, const struct workload *workload, double seconds)
{
    unsigned frame = 0;

    if (workload->kind == WORKLOAD_FIRST_USE) {
        /* The swap chain's start is not what is measured. */
        present(bench);
        Sleep(LOADING_SCREEN_MS);
        return;
    }
    for (double end_us = 0; frame < 2 || now_us() < end_us; frame++) {
        show_frame(bench, workload, frame);
        /* The first frame compiles. */
        if (frame % WARM_UP_BATCH == 0)
            wait_for_gpu(bench);
        if (frame == 0)
            end_us = now_us() + seconds * 0.4e6;
    }
    wait_for_gpu(bench);
}

static bool has_more(const struct workload *workload, unsigned frames, double left_us)
{
    if (workload->kind == WORKLOAD_START || workload->kind == WORKLOAD_FIRST_USE)
        return frames < (workload->kind == WORKLOAD_START ? 1u : FIRST_USE_FRAMES);
    return frames < 2 || left_us > 0;
}

static void measure(const struct bench *bench, const struct workload *workload, double seconds, struct sample start)
{
    PROCESS_MEMORY_COUNTERS memory = {sizeof(memory)};
    double worst_us = 0, draws = 0;
    unsigned frames = 0;
    struct sample end;

    while (has_more(workload, frames, start.wall_us + seconds * 1e6 - now_us())) {
        double begin_us = now_us();

        draws += show_frame(bench, workload, frames++);
        if (workload->kind == WORKLOAD_FIRST_USE)
            wait_for_gpu(bench);
        worst_us = max(worst_us, now_us() - begin_us);
        if (workload->kind == WORKLOAD_PACED_VIDEO)
            Sleep((DWORD)max((start.wall_us + (double)frames * PACED_FRAME_US - now_us()) / 1000, 0));
    }
    wait_for_gpu(bench);
    end = take_sample();
    GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory));
    printf("{\"workload\": \"%s\", \"wall\": %.1f, \"thread\": %.1f, \"process\": %.1f, \"worst\": %.1f, \"commands\": "
           "%.3f, \"memory\": %.1f, \"present_calls\": %u}\n",
           workload->name, (end.wall_us - start.wall_us) / frames, (end.thread_us - start.thread_us) / frames,
           (end.process_us - start.process_us) / frames, worst_us, (double)(end.commands - start.commands) / draws,
           (double)memory.PeakWorkingSetSize / 0x1p20, present_calls);
    fflush(stdout);
}

static void run(struct bench bench, const struct workload *workload, const struct options *options)
{
    struct sample start;
    HWND window;

    bench.width = is_full_screen(workload) ? 1920 : TARGET_SIZE;
    bench.height = is_full_screen(workload) ? 1080 : TARGET_SIZE;
    window = CreateWindowA("static", "bench", WS_POPUP | WS_VISIBLE, 0, 0, (int)bench.width, (int)bench.height, NULL,
                           NULL, NULL, NULL);
    start = take_sample();
    create_device(&bench, window, is_video(workload));
    workload->prepare(&bench);
    if (workload->kind != WORKLOAD_START) {
        warm_up(&bench, workload, options->seconds);
        start = take_sample();
    }
    measure(&bench, workload, options->seconds, start);
    save_picture(&bench, workload, options->picture_folder);
    release_kept();
    DestroyWindow(window);
}

static const struct workload *find_workload(const char *name)
{
    const struct workload *const tables[] = {draw_workloads, streaming_workloads, game_workloads};

    for (size_t i = 0; i < ARRAYSIZE(tables); i++) {
        for (const struct workload *workload = tables[i]; workload->name; workload++) {
            if (!strcmp(workload->name, name))
                return workload;
        }
    }
    return NULL;
}

int main(int argc, char **argv)
{
    struct bench bench = {0};
    struct options options;

    if (argc > 5) {
        options = (struct options){strtod(argv[1], NULL), argv[4]};
        bench.draws = strtoul(argv[2], NULL, 10);
        bench.resources = strtoul(argv[3], NULL, 10);
    }
    if (!bench.draws || !bench.resources || bench.resources > MAX_RESOURCES) {
        fprintf(stderr, "usage: bench.exe SECONDS DRAWS RESOURCES(1 to %d) PICTURE_FOLDER WORKLOAD...\n",
                MAX_RESOURCES);
        return 2;
    }
    for (int i = 5; i < argc; i++) {
        const struct workload *workload = find_workload(argv[i]);

        if (!workload) {
            fprintf(stderr, "bench: there is no workload %s\n", argv[i]);
            return 2;
        }
        run(bench, workload, &options);
    }
    return 0;
}
