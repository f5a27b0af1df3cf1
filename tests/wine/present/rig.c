#include "rig.h"

#include <math.h>

enum {
    SETTLING_FRAMES = 40,
    WINDOW_SIZE = 32,
    LONGEST_WAIT_MS = 60000,
};

/* How far into a refresh "just after its start" is. */
#define EARLY_IN_REFRESH 0.1

static const struct {
    const char *name;
    struct simdisplay_config config;
} drivers[] = {
    [DRIVER_PRESENT_TIMING] = {"present_timing", {.source = SIMDISPLAY_PRESENT_TIMING}},
    [DRIVER_DISPLAY_TIMING] = {"display_timing", {.source = SIMDISPLAY_DISPLAY_TIMING, .min_images = 3}},
    [DRIVER_PRESENT_WAIT] = {"present_wait", {.source = SIMDISPLAY_PRESENT_WAIT, .wake_jitter_ns = 2 * NS_PER_MS}},
    [DRIVER_PRESENT_WAIT2] = {"present_wait2", {.source = SIMDISPLAY_PRESENT_WAIT2, .wake_jitter_ns = 2 * NS_PER_MS}},
    [DRIVER_FIFO_ONLY] = {"estimate, FIFO blocks", {.fifo_only = true}},
    [DRIVER_UNTHROTTLED] = {"estimate, unthrottled", {.unthrottled = true}},
};

const char *driver_name(enum driver driver)
{
    return drivers[driver].name;
}

bool driver_reports_times(enum driver driver)
{
    return drivers[driver].config.source != SIMDISPLAY_NO_TIMING;
}

struct simdisplay_config driver_config(enum driver driver, double hz)
{
    struct simdisplay_config config = drivers[driver].config;

    config.display = config.virtual_time = true;
    config.hz = hz;
    config.latency_ns = 500 * NS_PER_US;
    config.sleep_jitter_ns = 200 * NS_PER_US;
    return config;
}

bool is_full(void)
{
    return test_parameter("PACING_FULL", 0);
}

static uint32_t random_state;

uint32_t random_below(uint32_t limit)
{
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % limit;
}

struct simdisplay_config slow_config(enum driver driver, double hz, enum simdisplay_queues queues)
{
    struct simdisplay_config config = driver_config(driver, hz);

    config.vertex_ns = VERTEX_NS;
    config.queues = queues;
    return config;
}

void burden_gpu(IDirect3DDevice9Ex *device, int64_t duration_ns)
{
    static const float nowhere[3 * 2048][4];
    UINT triangles = (UINT)(duration_ns / VERTEX_NS / 3);

    REQUIRE(triangles <= ARRAY_COUNT(nowhere) / 3);
    CHECK_OK(IDirect3DDevice9Ex_SetFVF(device, D3DFVF_XYZRHW));
    CHECK_OK(IDirect3DDevice9Ex_BeginScene(device));
    CHECK_OK(IDirect3DDevice9Ex_DrawPrimitiveUP(device, D3DPT_TRIANGLELIST, triangles, nowhere, sizeof(nowhere[0])));
    CHECK_OK(IDirect3DDevice9Ex_EndScene(device));
}

static int64_t objects_before;

static int64_t live_objects(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.live_objects;
}

static void leave_display(void *unused)
{
    CHECK_EQ(simdisplay_take_violations(), 0);
    CHECK_EQ(live_objects(), objects_before);
    simdisplay_configure(&(struct simdisplay_config){0});
}

/* flip9 shuns present_timing in a 32-bit program under Wine, but the simulated display answers that extension itself,
 * in front of Wine's thunks. A child has the settings that its parent gives it. */
__attribute__((constructor)) static void trust_the_simulated_display(void)
{
    if (sizeof(void *) == 4 && !strstr(GetCommandLineA(), "--child"))
        SetEnvironmentVariableA("FLIP9_TRUST_EXTENSIONS", "VK_EXT_present_timing");
}

void use_display(struct simdisplay_config config)
{
    random_state = test_parameter("SEED", 1);
    objects_before = live_objects();
    simdisplay_configure(&config);
    test_defer(leave_display, NULL);
}

void on_each_driver(void (*scenario)(enum driver))
{
    for (enum driver driver = 0; driver < DRIVER_COUNT; driver++) {
        test_context("%s", driver_name(driver));
        use_display(driver_config(driver, 60));
        scenario(driver);
        test_clean_up();
    }
}

D3DPRESENT_PARAMETERS flip_parameters(UINT buffers)
{
    return (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = WINDOW_SIZE,
        .BackBufferHeight = WINDOW_SIZE,
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .BackBufferCount = buffers,
        .SwapEffect = D3DSWAPEFFECT_FLIPEX,
        .hDeviceWindow = create_window(0, 0, WINDOW_SIZE, WINDOW_SIZE),
        .Windowed = TRUE,
        .PresentationInterval = D3DPRESENT_INTERVAL_ONE,
    };
}

D3DPRESENT_PARAMETERS fullscreen_parameters(UINT width, UINT height)
{
    D3DPRESENT_PARAMETERS parameters = flip_parameters(1);

    parameters.BackBufferWidth = width;
    parameters.BackBufferHeight = height;
    parameters.SwapEffect = D3DSWAPEFFECT_DISCARD;
    parameters.Windowed = FALSE;
    SetForegroundWindow(parameters.hDeviceWindow);
    pump_messages();
    return parameters;
}

static struct rig rig_of_chain(IDirect3DDevice9Ex *device, IDirect3DSwapChain9 *chain)
{
    struct rig rig = {.device = device};
    D3DPRESENT_PARAMETERS parameters;

    release_later(chain);
    REQUIRE_OK(IDirect3DSwapChain9_QueryInterface(chain, &IID_IDirect3DSwapChain9Ex, (void **)&rig.chain));
    release_later(rig.chain);
    REQUIRE_OK(IDirect3DSwapChain9_QueryInterface(chain, &IID_IFlip9SwapChain, (void **)&rig.timed));
    release_later(rig.timed);
    REQUIRE_OK(IDirect3DSwapChain9_GetPresentParameters(chain, &parameters));
    rig.window = parameters.hDeviceWindow;
    return rig;
}

struct rig rig_of_device(IDirect3DDevice9Ex *device)
{
    IDirect3DSwapChain9 *chain;

    REQUIRE_OK(IDirect3DDevice9Ex_GetSwapChain(device, 0, &chain));
    return rig_of_chain(device, chain);
}

struct rig open_rig(D3DPRESENT_PARAMETERS parameters)
{
    return rig_of_device(create_device_ex(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE |
                                                           D3DCREATE_ENABLE_PRESENTSTATS));
}

struct rig add_chain(const struct rig *rig, D3DPRESENT_PARAMETERS parameters)
{
    IDirect3DSwapChain9 *chain;

    REQUIRE_OK(IDirect3DDevice9Ex_CreateAdditionalSwapChain(rig->device, &parameters, &chain));
    return rig_of_chain(rig->device, chain);
}

struct rig open_exact_rig(UINT buffers)
{
    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    struct rig rig = open_rig(flip_parameters(buffers));
    settle(&rig);
    return rig;
}

void settle(const struct rig *rig)
{
    for (int i = 0; i < SETTLING_FRAMES; i++)
        show(rig, 0);
    drain(rig);
}

void drain(const struct rig *rig)
{
    HRESULT result = IFlip9SwapChain_WaitForPresent(rig->timed, last_id(rig), LONGEST_WAIT_MS);

    REQUIRE(result == S_OK || result == FLIP9_S_CANCELLED);
    sleep_refreshes(rig, 4);
}

int64_t time_in_refreshes(const struct rig *rig, double count)
{
    FLIP9_TIMING timing = timing_of(rig);

    return clock_ns_from_qpc(timing.RefreshQPCTime) + llround(count * (double)timing.RefreshPeriodPs / 1000);
}

void sleep_refreshes(const struct rig *rig, UINT count)
{
    simdisplay_sleep_until(time_in_refreshes(rig, count + EARLY_IN_REFRESH));
}

void sleep_ms(int64_t duration_ms)
{
    simdisplay_sleep_until(simdisplay_now_ns() + duration_ms * NS_PER_MS);
}

void fill(const struct rig *rig, D3DCOLOR color)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(IDirect3DSwapChain9Ex_GetBackBuffer(rig->chain, 0, D3DBACKBUFFER_TYPE_MONO, &surface));
    CHECK_OK(IDirect3DDevice9Ex_ColorFill(rig->device, surface, NULL, color));
    IDirect3DSurface9_Release(surface);
}

UINT last_id(const struct rig *rig)
{
    UINT id = 0;

    CHECK_OK(IDirect3DSwapChain9Ex_GetLastPresentCount(rig->chain, &id));
    return id;
}

HRESULT try_show(const struct rig *rig, DWORD flags)
{
    fill(rig, last_id(rig) + 1);
    return IDirect3DSwapChain9Ex_Present(rig->chain, NULL, NULL, NULL, NULL, flags);
}

UINT show(const struct rig *rig, DWORD flags)
{
    REQUIRE_OK(try_show(rig, flags));
    return last_id(rig);
}

UINT show_at(const struct rig *rig, int64_t target_ns, int64_t duration_ns)
{
    const FLIP9_PRESENT present = {sizeof(present), 0, clock_qpc_from_ns(target_ns), clock_qpc_from_ns(duration_ns)};
    UINT64 id;

    fill(rig, last_id(rig) + 1);
    REQUIRE_OK(IFlip9SwapChain_Present(rig->timed, &present, &id));
    return (UINT)id;
}

void show_color(const struct rig *rig, D3DCOLOR color)
{
    fill(rig, color);
    CHECK_OK(IDirect3DSwapChain9Ex_Present(rig->chain, NULL, NULL, NULL, NULL, 0));
}

/* The record only grows between two resets, and most look-ups are for recent pictures. */
static size_t record_length(void)
{
    struct simdisplay_flip flip;
    size_t length = 0;

    for (size_t step = (size_t)1 << 24; step; step /= 2)
        length += simdisplay_flip(length + step - 1, &flip) ? step : 0;
    return length;
}

/* A picture may be presented again to repeat it. It appeared with the first flip of that run. */
struct simdisplay_flip flip_of(const struct rig *rig, uint32_t picture)
{
    struct simdisplay_flip flip, found = {0};

    for (size_t i = record_length(); i-- && simdisplay_flip(i, &flip);) {
        if (flip.window == rig->window && flip.picture == picture)
            found = flip;
        else if (flip.window == rig->window && found.refresh)
            break;
    }
    return found;
}

bool was_shown(const struct rig *rig, uint32_t picture)
{
    return flip_of(rig, picture).refresh != 0;
}

int64_t refresh_of(const struct rig *rig, UINT id)
{
    if (timing_of(rig).Source == FLIP9_SOURCE_ESTIMATE && was_shown(rig, id))
        return (int64_t)log_entry(rig, id).RefreshCount;
    return (int64_t)flip_of(rig, id).refresh;
}

FLIP9_TIMING timing_of(const struct rig *rig)
{
    FLIP9_TIMING timing = {.Size = sizeof(timing)};

    REQUIRE_OK(IFlip9SwapChain_GetTiming(rig->timed, &timing));
    return timing;
}

FLIP9_FLIP log_entry(const struct rig *rig, UINT64 id)
{
    FLIP9_FLIP flip = {.Size = sizeof(flip)};
    UINT64 next_id = id;
    UINT count = 1;

    CHECK_OK(IFlip9SwapChain_ReadLog(rig->timed, &next_id, &flip, &count));
    CHECK_EQ(count ? flip.PresentId : 0, id);
    return flip;
}

D3DPRESENTSTATS statistics_of(const struct rig *rig)
{
    D3DPRESENTSTATS statistics = {0};
    HRESULT result = IDirect3DSwapChain9Ex_GetPresentStats(rig->chain, &statistics);

    if (result == D3DERR_PRESENT_STATISTICS_DISJOINT)
        result = IDirect3DSwapChain9Ex_GetPresentStats(rig->chain, &statistics);
    CHECK_OK(result);
    return statistics;
}
