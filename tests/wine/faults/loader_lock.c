/* Calls from DllMain. Under the loader lock no thread can start or end, and at exit all the others are dead. */
#include "program.h"

enum {
    HANG_SECONDS = 60,
};

static const struct simdisplay_config driver = {0};
static ULONG_PTR loader_cookie;

/* What the loader does around every DllMain. */
static void lock_loader(void)
{
    LONG(WINAPI * lock)
    (ULONG, ULONG *, ULONG_PTR *) = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "LdrLockLoaderLock");

    test_set_timeout(HANG_SECONDS);
    REQUIRE(lock(0, NULL, &loader_cookie) == 0);
}

static void unlock_loader(void)
{
    LONG(WINAPI * unlock)(ULONG, ULONG_PTR) = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "LdrUnlockLoaderLock");

    unlock(0, loader_cookie);
}

static void make_every_waiting_call(void)
{
    for (size_t i = 0; i < WAITING_CALL_COUNT; i++) {
        test_context("%s", waiting_calls[i].name);
        CHECK(SUCCEEDED(waiting_calls[i].run()));
    }
    test_context("afterwards");
}

/* What was released under the lock is destroyed once threads can run again. */
static void check_objects_come_back_to(int64_t objects)
{
    while (live_vulkan_objects() != objects) {
        pump_messages();
        Sleep(10);
    }
}

TEST(a_device_made_in_dllmain_only_for_its_vtable_can_be_released_there)
{
    int64_t objects = live_vulkan_objects();

    program_open_window(&driver);
    lock_loader();
    if (CHECK_OK(program_create_device(PROGRAM_PLAIN)))
        CHECK_EQ(program_release_device(), 0);
    unlock_loader();
    check_objects_come_back_to(objects);
}

TEST(a_device_made_in_dllmain_draws_and_reads_back_there_and_presents_afterwards)
{
    program_open_window(&driver);
    lock_loader();
    if (CHECK_OK(program_create_device(PROGRAM_PLAIN)))
        make_every_waiting_call();
    unlock_loader();
    REQUIRE(program.device);
    CHECK_OK(program_present(0x123456));
    CHECK_SCREEN(program.window, 5, 5, 0x123456, 0);
}

TEST(a_running_device_can_be_used_and_released_in_dllmain)
{
    int64_t objects = live_vulkan_objects();

    program_start(&driver, PROGRAM_FLIPEX);
    lock_loader();
    make_every_waiting_call();
    CHECK_EQ(program_release_device(), 0);
    unlock_loader();
    check_objects_come_back_to(objects);
}

enum {
    EXIT_CALLS_RETURNED = 42,
};

static void use_device_at_exit(void)
{
    for (size_t i = 0; i < WAITING_CALL_COUNT; i++)
        waiting_calls[i].run();
    program_release_device();
    if (SUCCEEDED(program_create_device(PROGRAM_PLAIN)))
        program_release_device();
    TerminateProcess(GetCurrentProcess(), EXIT_CALLS_RETURNED);
}

static DWORD WINAPI read_back_on_thread(void *unused)
{
    return program_read_back();
}

CHILD_TEST(calls_at_exit)
{
    struct simdisplay_counts counts = {0};

    /* A thread dies with the device's lock, as it waits for a renderer that dies with the queue. */
    program_start(&driver, PROGRAM_MULTITHREADED);
    simdisplay_block_calls("vkQueueSubmit2");
    CreateThread(NULL, 0, read_back_on_thread, NULL, 0, NULL);
    for (; !counts.blocked_calls; Sleep(10))
        simdisplay_counts(&counts);
    simdisplay_call_at_exit(use_device_at_exit);
    ExitProcess(0);
}

TEST(at_exit_every_call_returns)
{
    simdisplay_configure(&driver);
    test_set_timeout(HANG_SECONDS);
    CHECK_EQ(test_run_child("calls_at_exit", NULL), EXIT_CALLS_RETURNED);
}
