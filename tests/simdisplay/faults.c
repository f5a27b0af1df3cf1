/* Calls that fail, are slow, send messages or never return. Every Vulkan function that has a result asks here first. */
#include "hostile.h"
#include "sim.h"

enum {
    MAX_HABITS = 16,
};

static enum simdisplay_fault fault;
static uint64_t calls_to_fault; /* 0 for none. */
static const char *failed_call, *blocked_name;
static uint64_t calls_to_block;
static struct simdisplay_habit habits[MAX_HABITS];
static size_t habit_count;
static void (*at_exit)(void);

void faults_reset(void)
{
    calls_to_fault = habit_count = 0;
    failed_call = blocked_name = NULL;
    sim_wake(&sim);
}

static bool is_blocked(const char *name)
{
    return blocked_name && !strcmp(name, blocked_name);
}

static void CALLBACK note_answer(HWND window, UINT message, ULONG_PTR answered, LRESULT result)
{
    *(bool *)answered = true; /* NOLINT(performance-no-int-to-ptr) */
}

/* Without the lock. In virtual time a plain SendMessage would hold the clock still. */
static void send_message(HWND window)
{
    bool answered = false;

    if (!actor_is_current()) {
        SendMessageA(window, WM_USER, 0, 0);
        return;
    }
    if (!SendMessageCallbackA(window, WM_USER, 0, 0, note_answer, (ULONG_PTR)&answered))
        return;
    for (int64_t pause_ns = NS_PER_MS; !answered; pause_ns = MIN(2 * pause_ns, 100 * NS_PER_MS)) {
        sim_lock();
        sim_wake(NULL);
        sim_unlock();
        simdisplay_sleep_until(simdisplay_now_ns() + pause_ns);
        PeekMessageA(&(MSG){0}, NULL, 0, 0, PM_NOREMOVE);
    }
}

/* With the lock, which it lets go of meanwhile. */
static void follow_habits(const char *name)
{
    for (size_t i = 0; i < habit_count; i++) {
        struct simdisplay_habit habit = habits[i];

        if (strcmp(name, habit.call) != 0 || (habit.one_in && sim_random(habit.one_in - 1)))
            continue;
        sim_unlock();
        simdisplay_sleep_until(simdisplay_now_ns() + habit.delay_ns);
        if (habit.sends_to)
            send_message(habit.sends_to);
        sim_lock();
    }
}

static VkResult next_result(const char *name, VkResult memory_error, const struct sim_device *device)
{
    bool can_fail = fault == SIMDISPLAY_DEVICE_LOST ? device != NULL : memory_error != VK_SUCCESS;

    if (can_fail && calls_to_fault && !--calls_to_fault) {
        failed_call = name;
        if (fault == SIMDISPLAY_OUT_OF_MEMORY)
            return memory_error;
        device_lose_all();
    }
    return device && device->lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult faults_check(const char *name, VkResult memory_error, const void *losable)
{
    sim_lock();
    follow_habits(name);
    if (is_blocked(name) && calls_to_block) {
        calls_to_block--;
        sim.blocked_calls++;
        while (is_blocked(name))
            sim_wait(SIMDISPLAY_FOREVER);
    }

    VkResult result = next_result(name, memory_error, losable ? device_find(losable) : NULL);
    sim_unlock();
    return result;
}

void simdisplay_fail_call(enum simdisplay_fault kind, uint64_t n)
{
    sim_lock();
    fault = kind;
    calls_to_fault = n;
    failed_call = NULL;
    sim_unlock();
}

const char *simdisplay_failed_call(void)
{
    sim_lock();
    const char *name = failed_call;
    sim_unlock();
    return name;
}

static void block_calls(const char *name, uint64_t count)
{
    sim_lock();
    blocked_name = name;
    calls_to_block = count;
    sim_wake(&sim);
    sim_unlock();
}

void simdisplay_block_calls(const char *name)
{
    block_calls(name, UINT64_MAX);
}

void simdisplay_block_next_call(const char *name)
{
    block_calls(name, 1);
}

void simdisplay_set_habits(const struct simdisplay_habit *new_habits, size_t count)
{
    sim_lock();
    habit_count = MIN(count, MAX_HABITS);
    for (size_t i = 0; i < habit_count; i++)
        habits[i] = new_habits[i];
    sim_unlock();
}

void simdisplay_call_at_exit(void (*function)(void))
{
    at_exit = function;
}

__attribute__((destructor)) static void call_at_exit(void)
{
    if (at_exit)
        at_exit();
}

void simdisplay_lose_devices(void)
{
    sim_lock();
    device_lose_all();
    sim_unlock();
}
