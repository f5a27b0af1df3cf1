/* A window procedure that runs inside a method throws, and the program catches that around the method. longjmp unwinds
 * the stack through the same handlers as a C++ exception of Microsoft's compiler does. */
#include "program.h"

#include <setjmp.h>

static const struct simdisplay_config driver = {
    .virtual_time = true, .display = true, .source = SIMDISPLAY_PRESENT_WAIT};

static jmp_buf catcher;
static UINT fatal_message;

static void throw_once(UINT message)
{
    if (message != fatal_message)
        return;
    program.on_message = NULL;
    longjmp(catcher, 1);
}

static void check_it_throws(UINT message, HRESULT (*call)(void))
{
    fatal_message = message;
    program.on_message = throw_once;
    if (!setjmp(catcher)) {
        call();
        FAIL("the window procedure did not run");
    }
    program.on_message = NULL;
    if (program.copy)
        IDirect3DSurface9_Release(program.copy);
    program.copy = NULL;
}

static bool lock_was_taken;

static DWORD WINAPI take_devices_lock(void *unused)
{
    IDirect3DDevice9_SetRenderState(program.device, D3DRS_LIGHTING, FALSE);
    lock_was_taken = true;
    return 0;
}

static void check_nothing_is_held(int64_t objects)
{
    lock_was_taken = false;
    CloseHandle(CreateThread(NULL, 0, take_devices_lock, NULL, 0, NULL));
    Sleep(100);
    REQUIRE(lock_was_taken);
    program_check_it_shows(7);
    CHECK_EQ(program_release_device(), 0);
    CHECK_EQ(live_vulkan_objects(), objects);
}

static DWORD WINAPI send_message(void *window)
{
    return SendNotifyMessageA(window, WM_USER, 0, 0);
}

/* Leaves WM_USER waiting for this thread. Nobody waits for its answer, which an exception would keep from coming. */
static void send_later(HWND window)
{
    CloseHandle(CreateThread(NULL, 0, send_message, window, 0, NULL));
    Sleep(1);
}

static HRESULT wait_for_vblanks(void)
{
    for (int i = 0; i < 10; i++)
        IDirect3DDevice9Ex_WaitForVBlank((IDirect3DDevice9Ex *)program.device, 0);
    return D3D_OK;
}

TEST(an_exception_out_of_a_wait_leaves_no_reference_and_no_lock)
{
    const struct waiting_call calls[] = {
        {"a read-back", program_read_back}, {"Present", program_present_many}, {"WaitForVBlank", wait_for_vblanks}};

    for (size_t i = 0; i < ARRAY_COUNT(calls); i++) {
        int64_t objects = live_vulkan_objects();

        test_context("%s", calls[i].name);
        program_start(&driver, PROGRAM_FLIPEX | PROGRAM_MULTITHREADED);
        simdisplay_set_habits(&(struct simdisplay_habit){"vkQueuePresentKHR", .delay_ns = 200 * NS_PER_MS}, 1);
        CHECK_OK(program_present(0));
        Sleep(50);
        send_later(program.window);
        check_it_throws(WM_USER, calls[i].run);
        simdisplay_set_habits(NULL, 0);
        check_nothing_is_held(objects);
        test_clean_up();
    }
}

static void go_fullscreen(void)
{
    program.parameters.Windowed = FALSE;
    program.parameters.BackBufferWidth = GetSystemMetrics(SM_CXSCREEN);
    program.parameters.BackBufferHeight = GetSystemMetrics(SM_CYSCREEN);
}

static HRESULT reset(void)
{
    return IDirect3DDevice9_Reset(program.device, &program.parameters);
}

/* Fullscreen brings the window to the front, so a second window is put there first. */
static void lose_the_front(void)
{
    SetForegroundWindow(create_window(100, 100, 8, 8));
}

TEST(an_exception_out_of_reset_is_a_reset_that_failed)
{
    int64_t objects = live_vulkan_objects();

    program_start(&driver, PROGRAM_MULTITHREADED);

    D3DPRESENT_PARAMETERS windowed = program.parameters;
    lose_the_front();
    go_fullscreen();
    check_it_throws(WM_WINDOWPOSCHANGING, reset);
    CHECK_HR(IDirect3DDevice9_TestCooperativeLevel(program.device), D3DERR_DEVICENOTRESET);
    program.parameters = windowed;
    CHECK_OK(reset());
    check_nothing_is_held(objects);
}

static IDirect3D9 *d3d;

static HRESULT create(void)
{
    return IDirect3D9_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, program.window,
                                   D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE, &program.parameters,
                                   &program.device);
}

TEST(an_exception_out_of_createdevice_leaves_no_device)
{
    int64_t objects = live_vulkan_objects();

    program_open_window(&driver);
    REQUIRE((d3d = Direct3DCreate9(D3D_SDK_VERSION)));
    lose_the_front();
    go_fullscreen();
    check_it_throws(WM_WINDOWPOSCHANGING, create);
    CHECK_EQ(IDirect3D9_Release(d3d), 0);
    CHECK_EQ(live_vulkan_objects(), objects);
}
