/* Every wait comes to an end, and none loses the device without cause. All in virtual time, so a long wait is free. */
#include "program.h"

#include <stdatomic.h>

#define PRESENT "vkQueuePresentKHR"

/* The longest that a stuck driver may hold up one call: docs/reliability.md gives 10 s, once the call is 2 s old. */
#define PATIENCE_NS (15 * NS_PER_SECOND)

static const struct simdisplay_config driver = {
    .virtual_time = true, .display = true, .source = SIMDISPLAY_PRESENT_WAIT};

/* Leaves one present inside the driver. */
static void get_stuck(void)
{
    struct simdisplay_counts before, after;

    simdisplay_counts(&before);
    simdisplay_block_next_call(PRESENT);
    CHECK_OK(program_present(0));
    Sleep(100);
    simdisplay_counts(&after);
    CHECK_EQ(after.blocked_calls - before.blocked_calls, 1);
}

static void let_present_return(void)
{
    simdisplay_block_calls(NULL);
    Sleep(1000);
}

static void restore_import(void *original)
{
    simdisplay_patch_import(GetModuleHandleA("d3d9.dll"), "IsHungAppWindow", original);
}

/* ---- A driver that sends the window a message from inside a present ---- */

static void send_from_presents(void)
{
    simdisplay_set_habits(&(struct simdisplay_habit){PRESENT, .sends_to = program.window}, 1);
    CHECK_OK(program_present(0));
    Sleep(100);
}

TEST(a_message_from_inside_a_present_holds_up_no_call)
{
    for (size_t i = 0; i < WAITING_CALL_COUNT; i++) {
        test_context("%s", waiting_calls[i].name);
        program_start(&driver, i % 2 ? PROGRAM_FLIPEX : PROGRAM_PLAIN);
        send_from_presents();

        int64_t start_ns = simdisplay_now_ns();
        CHECK_OK(waiting_calls[i].run());
        send_from_presents();
        CHECK_EQ(program_release_device(), 0);
        CHECK(simdisplay_now_ns() - start_ns < 2 * NS_PER_SECOND);
        test_clean_up();
    }
}

static atomic_bool thread_is_done;

static DWORD WINAPI read_back_on_thread(void *unused)
{
    CHECK_OK(program_read_back());
    thread_is_done = true;
    return 0;
}

TEST(nor_does_it_hold_up_the_windows_thread_as_that_waits_for_the_devices_lock)
{
    program_start(&driver, PROGRAM_MULTITHREADED);
    send_from_presents();
    thread_is_done = false;
    CloseHandle(CreateThread(NULL, 0, read_back_on_thread, NULL, 0, NULL));
    Sleep(100);
    CHECK_OK(IDirect3DDevice9_SetRenderState(program.device, D3DRS_LIGHTING, FALSE));
    Sleep(100);
    CHECK(thread_is_done);
    CHECK_OK(IDirect3DDevice9_TestCooperativeLevel(program.device));
}

static IDirect3DTexture9 *bound_texture;
static int interruptions;

static void misuse_device(UINT message)
{
    if (message != WM_USER || interruptions++)
        return;
    CHECK_HR(IDirect3DDevice9_Reset(program.device, &program.parameters), D3DERR_DEVICELOST);
    CHECK_OK(IDirect3DDevice9_Present(program.device, NULL, NULL, NULL, NULL));
    CHECK_OK(IDirect3DDevice9_SetTexture(program.device, 0, NULL));
    CHECK_EQ(IDirect3DTexture9_Release(bound_texture), 0);
}

TEST(a_window_procedure_cannot_pull_the_device_from_under_the_call_that_it_interrupts)
{
    int64_t objects = live_vulkan_objects();

    program_start(&driver, PROGRAM_PLAIN);
    REQUIRE_OK(IDirect3DDevice9_CreateTexture(program.device, 4, 4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT,
                                              &bound_texture, 0));
    set_texture(program.device, 0, bound_texture);
    send_from_presents();
    interruptions = 0;
    program.on_message = misuse_device;
    CHECK_OK(program_read_back());
    CHECK(interruptions > 0);
    program_check_it_shows(7);
    CHECK_EQ(program_release_device(), 0);
    CHECK_EQ(live_vulkan_objects(), objects);
}

/* ---- A present that does not return ---- */

TEST(a_stuck_present_ends_every_wait_and_a_reset_or_a_new_device_draws_in_the_same_window)
{
    for (size_t i = 0; i < 2 * ARRAY_COUNT(waiting_calls); i++) {
        const struct waiting_call *call = &waiting_calls[i / 2];
        enum program_kind kind = i % 2 ? PROGRAM_FLIPEX : PROGRAM_PLAIN;

        test_context("%s, kind %d", call->name, kind);
        program_start(&driver, kind);
        get_stuck();

        int64_t start_ns = simdisplay_now_ns();
        call->run();
        CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS);
        CHECK_HR(program_present(0), kind == PROGRAM_PLAIN ? D3DERR_DEVICELOST : D3DERR_DEVICEHUNG);
        if (kind == PROGRAM_PLAIN) {
            CHECK_OK(IDirect3DDevice9_Reset(program.device, &program.parameters));
        } else {
            CHECK_EQ(program_release_device(), 0);
            REQUIRE_OK(program_create_device(kind));
        }
        for (D3DCOLOR frame = 0; frame < 10; frame++)
            CHECK_OK(program_present(frame));
        CHECK_OK(program_read_back());
        CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS + 2 * NS_PER_SECOND);
        let_present_return();
        test_clean_up();
    }
}

TEST(the_vulkan_device_outlives_a_stuck_present_and_is_destroyed_when_that_returns)
{
    int64_t objects = live_vulkan_objects();

    program_start(&driver, PROGRAM_FLIPEX);
    get_stuck();

    int64_t start_ns = simdisplay_now_ns();
    CHECK_EQ(program_release_device(), 0);
    CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS);
    Sleep(60000);
    CHECK(live_vulkan_objects() > objects);
    let_present_return();
    CHECK_EQ(live_vulkan_objects(), objects);
}

TEST(a_device_that_is_released_during_a_slow_compile_waits_for_it_and_leaves_nothing)
{
    int64_t objects = live_vulkan_objects();

    program_start(&driver, PROGRAM_PLAIN);
    simdisplay_set_habits(&(struct simdisplay_habit){"vkCreateGraphicsPipelines", .delay_ns = NS_PER_SECOND}, 1);
    for (DWORD alpha_test = D3DCMP_NEVER; alpha_test <= D3DCMP_EQUAL; alpha_test++) {
        set_state(plain_state(program.device), D3DRS_ALPHATESTENABLE, TRUE);
        set_state(program.device, D3DRS_ALPHAFUNC, alpha_test);
        draw_vertices(program.device, D3DFVF_XYZ, D3DPT_TRIANGLELIST, 1, (float[9]){0, 0, 0, 1, 0, 0, 0, 1}, 12);
    }
    CHECK_OK(program_read_back());
    CHECK_EQ(program_release_device(), 0);
    CHECK_EQ(live_vulkan_objects(), objects);
}

/* ---- Waiting for the right thing ---- */

TEST(with_a_second_queue_a_blocked_present_holds_up_nothing_but_presenting)
{
    for (enum simdisplay_queues queues = SIMDISPLAY_TWO_GRAPHICS_QUEUES; queues <= SIMDISPLAY_GRAPHICS_AND_COMPUTE;
         queues++) {
        struct simdisplay_config config = driver;

        config.queues = queues;
        test_context("queues %d", queues);
        program_start(&config, PROGRAM_FLIPEX);
        get_stuck();

        int64_t start_ns = simdisplay_now_ns();
        for (size_t i = 0; i < RENDERING_CALL_COUNT; i++)
            CHECK_OK(waiting_calls[i].run());
        CHECK(simdisplay_now_ns() - start_ns < 100 * NS_PER_MS);
        let_present_return();
        program_check_it_shows(7);

        get_stuck();
        start_ns = simdisplay_now_ns();
        CHECK_HR(program_present_many(), D3DERR_DEVICEHUNG);
        CHECK_EQ(program_release_device(), 0);
        CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS);
        let_present_return();
        test_clean_up();
    }
}

TEST(discard_and_nooverwrite_do_not_wait_for_the_draws_that_read_the_buffer)
{
    static const float triangle[9] = {0, 0, 0, 1, 0, 0, 0, 1};
    IDirect3DVertexBuffer9 *buffer;

    program_start(&driver, PROGRAM_PLAIN);
    REQUIRE_OK(IDirect3DDevice9_CreateVertexBuffer(program.device, 1 << 16, D3DUSAGE_DYNAMIC | D3DUSAGE_WRITEONLY, 0,
                                                   D3DPOOL_DEFAULT, &buffer, NULL));
    release_later(buffer);
    CHECK_OK(IDirect3DDevice9_SetFVF(program.device, D3DFVF_XYZ));
    CHECK_OK(IDirect3DDevice9_SetStreamSource(program.device, 0, buffer, 0, sizeof(triangle) / 3));
    simdisplay_stall_gpu(5 * NS_PER_SECOND);

    int64_t start_ns = simdisplay_now_ns();
    for (UINT i = 0; i < 400; i++) {
        void *data;

        REQUIRE_OK(IDirect3DVertexBuffer9_Lock(buffer, i % 4 * sizeof(triangle), sizeof(triangle), &data,
                                               i % 4 ? D3DLOCK_NOOVERWRITE : D3DLOCK_DISCARD));
        memcpy(data, triangle, sizeof(triangle));
        CHECK_OK(IDirect3DVertexBuffer9_Unlock(buffer));
        DRAW(program.device, IDirect3DDevice9_DrawPrimitive(program.device, D3DPT_TRIANGLELIST, i % 4 * 3, 1));
    }
    CHECK(simdisplay_now_ns() - start_ns < 100 * NS_PER_MS);
    CHECK_OK(program_read_back());
    CHECK(simdisplay_now_ns() - start_ns > 4 * NS_PER_SECOND);
}

/* ---- No loss without cause ---- */

static DWORD WINAPI let_present_return_in_ten_minutes(void *unused)
{
    Sleep(600 * 1000);
    simdisplay_block_calls(NULL);
    return 0;
}

TEST(a_present_that_blocks_for_ten_minutes_on_a_hidden_window_is_no_loss)
{
    static const struct waiting_call calls[] = {{"a read-back", program_read_back}, {"Present", program_present_many}};

    for (size_t i = 0; i < ARRAY_COUNT(calls); i++) {
        int64_t end_ns;

        test_context("%s", calls[i].name);
        program_start(&driver, PROGRAM_FLIPEX);
        get_stuck();
        ShowWindow(program.window, SW_HIDE);
        end_ns = simdisplay_now_ns() + 600 * NS_PER_SECOND;
        CloseHandle(CreateThread(NULL, 0, let_present_return_in_ten_minutes, NULL, 0, NULL));
        while (simdisplay_now_ns() < end_ns && CHECK(SUCCEEDED(calls[i].run())))
            Sleep(20 * 1000);
        ShowWindow(program.window, SW_SHOW);
        program_check_it_shows(7);
        test_clean_up();
    }
}

TEST(meanwhile_present_returns_so_that_the_program_can_show_its_window_again_or_end)
{
    program_start(&driver, PROGRAM_FLIPEX);
    get_stuck();
    ShowWindow(program.window, SW_HIDE);
    CHECK_HR(program_present_many(), S_PRESENT_OCCLUDED);

    int64_t start_ns = simdisplay_now_ns();
    CHECK_EQ(program_release_device(), 0);
    CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS);
    let_present_return();
}

TEST(a_loading_screen_that_does_not_pump_is_no_loss)
{
    program_start(&driver, PROGRAM_FLIPEX);
    send_from_presents();
    Sleep(60 * 1000);
    program_check_it_shows(7);
}

/* Windows judges by the real clock. */
static BOOL WINAPI is_always_hung(HWND window)
{
    return TRUE;
}

static DWORD WINAPI present_for_a_minute(void *unused)
{
    for (int second = 0; second < 60; second++, Sleep(1000))
        CHECK(SUCCEEDED(program_present(0)));
    thread_is_done = true;
    return 0;
}

TEST(nor_is_one_that_a_second_thread_presents)
{
    program_start(&driver, PROGRAM_FLIPEX | PROGRAM_MULTITHREADED);
    test_defer(restore_import,
               simdisplay_patch_import(GetModuleHandleA("d3d9.dll"), "IsHungAppWindow", is_always_hung));
    send_from_presents();
    thread_is_done = false;
    CloseHandle(CreateThread(NULL, 0, present_for_a_minute, NULL, 0, NULL));
    Sleep(60 * 1000);
    for (; !thread_is_done; Sleep(100))
        pump_messages();
    program_check_it_shows(7);
}

TEST(a_frame_that_compiles_for_a_minute_is_no_loss)
{
    program_start(&driver, PROGRAM_FLIPEX);
    simdisplay_set_habits(&(struct simdisplay_habit){"vkCreateGraphicsPipelines", .delay_ns = 60 * NS_PER_SECOND}, 1);
    draw_vertices(plain_state(program.device), D3DFVF_XYZ, D3DPT_TRIANGLELIST, 1, (float[9]){0, 0, 0, 1, 0, 0, 0, 1},
                  12);

    /* A new size has the presenter wait for the renderer too, for the images of the old swapchain. */
    int64_t start_ns = simdisplay_now_ns();
    CHECK_OK(program_present(0));
    SetWindowPos(program.window, NULL, 0, 0, 40, 40, SWP_NOZORDER);
    CHECK_OK(program_present_many());
    CHECK(simdisplay_now_ns() - start_ns >= 60 * NS_PER_SECOND);
    simdisplay_set_habits(NULL, 0);
    program_check_it_shows(7);
}

TEST(a_frame_that_takes_a_cpu_five_minutes_is_no_loss)
{
    program_start(&driver, PROGRAM_PLAIN);
    simdisplay_stall_gpu(300 * NS_PER_SECOND);
    CHECK_OK(program_read_back());
    program_check_it_shows(7);
}

static BOOL(WINAPI *read_counter)(LARGE_INTEGER *);
static _Atomic int64_t pause_qpc;

static BOOL WINAPI read_counter_after_pause(LARGE_INTEGER *count)
{
    read_counter(count);
    count->QuadPart += pause_qpc;
    return TRUE;
}

static DWORD WINAPI pause_for_an_hour(void *unused)
{
    LARGE_INTEGER frequency;

    QueryPerformanceFrequency(&frequency);
    Sleep(100);
    pause_qpc = 3600 * frequency.QuadPart;
    Sleep(1000);
    simdisplay_block_calls(NULL);
    return 0;
}

/* To a process, a pause is a clock that jumps while nothing runs. In a child, since the clock cannot go back. */
CHILD_TEST(pause_during_a_present)
{
    program_start(&(struct simdisplay_config){.virtual_time = true, .display = true}, PROGRAM_FLIPEX);
    read_counter =
        simdisplay_patch_import(GetModuleHandleA("d3d9.dll"), "QueryPerformanceCounter", read_counter_after_pause);
    get_stuck();
    CloseHandle(CreateThread(NULL, 0, pause_for_an_hour, NULL, 0, NULL));
    CHECK_OK(program_present_many());
    CHECK(pause_qpc != 0);
    program_check_it_shows(7);
}

TEST(a_process_that_is_paused_during_a_present_loses_nothing)
{
    simdisplay_configure(&(struct simdisplay_config){0});
    CHECK_EQ(test_run_child("pause_during_a_present", NULL), 0);
}
