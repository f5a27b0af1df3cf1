/* The resolution of the system's timer. Wine's is always fine, so these watch the calls to winmm. */
#include "harness/harness.h"

static int requests;

static UINT WINAPI spy_on_begin(UINT period_ms)
{
    requests += period_ms == 1;
    return 0;
}

static UINT WINAPI spy_on_end(UINT period_ms)
{
    requests -= period_ms == 1;
    return 0;
}

static void replace_function(const char *name, void *spy)
{
#pragma pack(push, 1)
    struct {
        uint8_t move_to_accumulator[sizeof(void *) / 4];
        void *target;
        uint8_t jump_to_accumulator[2];
    } code = {{0x48}, spy, {0xff, 0xe0}};
#pragma pack(pop)
    void *function = (void *)GetProcAddress(LoadLibraryA("winmm.dll"), name);

    code.move_to_accumulator[sizeof(code.move_to_accumulator) - 1] = 0xb8;
    REQUIRE(WriteProcessMemory(GetCurrentProcess(), function, &code, sizeof(code), NULL));
}

CHILD_TEST(timer_follows_the_interval)
{
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, 64, 64));

    replace_function("timeBeginPeriod", (void *)spy_on_begin);
    replace_function("timeEndPeriod", (void *)spy_on_end);
    parameters.PresentationInterval = D3DPRESENT_INTERVAL_ONE;

    IDirect3DDevice9 *device = create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING);
    CHECK_EQ(requests, 1);
    REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
    CHECK_EQ(requests, 1);
    parameters.PresentationInterval = D3DPRESENT_INTERVAL_DEFAULT;
    REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
    CHECK_EQ(requests, 0);
    parameters.PresentationInterval = D3DPRESENT_INTERVAL_ONE;
    REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
    CHECK_EQ(requests, 1);
    test_clean_up();
    CHECK_EQ(requests, 0);
}

TEST(interval_one_raises_the_timers_resolution_and_the_default_interval_does_not)
{
    CHECK_EQ(test_run_child("timer_follows_the_interval", NULL), 0);
}
