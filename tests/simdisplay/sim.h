/* What the files of the simulated display share. One lock guards all of it. */
#pragma once

#include "simdisplay.h"

#include "base/clock.h"
#include "base/list.h"

#define VK_USE_PLATFORM_WIN32_KHR
#include <vulkan/vulkan.h>

#include "entries.h"
#include "vulkan_timing.h"

#include <stdatomic.h>

/* ---- loader.c ---- */

struct sim {
    struct simdisplay_config config;
    atomic_uint_fast64_t commands, draws, copies, submits, presents, second_queue_presents, swapchains, blocked_calls,
        video_memory;
    atomic_int_fast64_t live_objects;
};
extern struct sim sim;

/* The driver's functions, and those that the generated entries go on to: the driver's, or ours in their place. */
extern struct sim_functions sim_real, sim_next;

struct sim_entry {
    const char *name;
    PFN_vkVoidFunction function;
    size_t offset; /* In struct sim_functions. */
};
extern const struct sim_entry sim_entries[];

/* Gives each function that `functions` lacks the driver's. */
void sim_fill_in_functions(struct sim_functions *functions);

/* Reports a breach of Vulkan's rules unless `valid`, which it returns. */
bool sim_require(bool valid, const char *format, ...) PRINTF_LIKE(2);

/* Zeroed memory. The process ends if there is none. */
void *sim_allocate(size_t size);

void *sim_find_struct(const void *chain, VkStructureType type);

/* Vulkan's idiom for lists: the count alone, or as many items as fit. */
VkResult sim_enumerate(const void *items, uint32_t count, size_t item_size, uint32_t *room, void *out);

/* ---- table.c. Zeroed, a table is empty, and a key that it lacks has the value 0. ---- */

struct sim_table {
    struct sim_table_row {
        uint64_t key, value;
    } * rows;
    size_t count, capacity;
};

uint64_t sim_table_get(const struct sim_table *table, uint64_t key);
uint64_t sim_table_take(struct sim_table *table, uint64_t key);
void sim_table_put(struct sim_table *table, uint64_t key, uint64_t value);
void sim_table_clear(struct sim_table *table);

/* ---- scheduler.c: the lock, the clock and waiting. All but the first two need the lock. ---- */

void sim_lock(void);
void sim_unlock(void);

void scheduler_reset(void);
int64_t sim_now(void);

/* A duration from now. It saturates at SIMDISPLAY_FOREVER. */
int64_t sim_deadline(uint64_t duration_ns);

/* From 0 to `most`, the same series after each reset. */
int64_t sim_random(int64_t most);

/* Gives up the lock until one of `keys` is woken or the deadline comes. It may return early for no reason. */
void sim_wait_for_any(const void *const *keys, size_t count, int64_t deadline_ns);
void sim_wake(const void *key);

/* Waits for anything in the simulated driver to change, which is announced by sim_wake(&sim). */
void sim_wait(int64_t deadline_ns);

/* An actor is a thread that virtual time waits for. These two need no lock. */
struct actor;
bool actor_is_current(void);
void actor_become(struct actor *actor);

struct actor *actor_create(void);
void actor_destroy(struct actor *actor);
void actor_end_current(void);

/* A call that may wait ends with this, to count one wake-up if it did. */
void actor_count_wake_up(void);
void actor_wait_for_lock(const void *contended);

/* For a thread that reads the clock or yields. One that spins would hold virtual time still for ever. */
void actor_poll(bool yield);

/* ---- win32.c ---- */

/* Leads the module's clock, threads and waits through the scheduler. */
void win32_hook(HMODULE module);

/* ---- compositor_clock.c ---- */

void compositor_clock_hook(HMODULE d3d9);

/* ---- faults.c ---- */

void faults_reset(void);

/* The error that this call is to fail with, or VK_SUCCESS. `losable` is its device or queue if it can report loss. */
VkResult faults_check(const char *name, VkResult memory_error, const void *losable);

/* ---- device.c ---- */

enum sim_feature {
    FEATURE_PRESENT_ID = 1 << 0,
    FEATURE_PRESENT_WAIT = 1 << 1,
    FEATURE_PRESENT_ID2 = 1 << 2,
    FEATURE_PRESENT_WAIT2 = 1 << 3,
    FEATURE_DISPLAY_TIMING = 1 << 4,
    FEATURE_PRESENT_TIMING = 1 << 5,
    FEATURE_CALIBRATION = 1 << 6,
    FEATURE_ABSOLUTE_TIME = 1 << 7,
    FEATURE_RELATIVE_TIME = 1 << 8,
    FEATURE_EXCLUSIVE_CONTROL = 1 << 9,
    FEATURE_HDR_METADATA = 1 << 10,
};

struct sim_device {
    struct list node;
    VkDevice handle;
    VkPhysicalDevice physical;
    VkQueue queue;    /* lavapipe has one. */
    uint32_t enabled; /* enum sim_feature */
    bool lost;
};

void device_install(struct sim_functions *next);
uint32_t device_offered_features(void);

/* By the handle of the device or of its queue. These two need the lock. */
struct sim_device *device_find(const void *handle);
void device_lose_all(void);

/* ---- gpu.c ---- */

void gpu_install(struct sim_functions *next);
void gpu_reset(void);

/* When the work submitted so far is complete. Needs the lock. */
int64_t gpu_stalled_until(void);

/* Submits, and waits for the real GPU. */
VkResult gpu_submit_and_finish(VkQueue queue, const VkSubmitInfo *submit, VkFence fence);

/* ---- gpu_time.c. All but the first need the lock. ---- */

void gpu_time_install(struct sim_functions *next);
void gpu_time_reset(void);
void gpu_time_submit(VkQueue queue, const VkSubmitInfo2 *submit, VkFence fence);

/* When a semaphore reaches `value`, or a fence or binary semaphore with the value 0 is signalled; and when a queue has
 * finished. Each may be in the past. */
int64_t gpu_time_signal_ns(uint64_t handle, uint64_t value);
int64_t gpu_time_idle_ns(VkQueue queue);

/* What the program may know of a timeline whose real value is `value`. */
uint64_t gpu_time_limit_timeline(uint64_t handle, uint64_t value);

/* When more work is next finished, or SIMDISPLAY_FOREVER. */
int64_t gpu_time_next_signal_ns(void);

/* ---- queues.c ---- */

void queues_install(struct sim_functions *next);
void queues_check_submit(VkQueue queue, const VkSubmitInfo2 *submit);

/* The second queue's handle is that of the real one, plus 1. */
static inline bool queue_is_second(VkQueue queue)
{
    return (uintptr_t)queue & 1;
}

static inline VkQueue real_queue(VkQueue queue)
{
    return (VkQueue)((char *)queue - queue_is_second(queue));
}

/* ---- discrete.c and discrete_memory.c ---- */

void discrete_install(struct sim_functions *next);
void discrete_memory_install(struct sim_functions *next);

/* ---- The display: see display.h ---- */

void display_reset(const char *record_path);
void surface_install(struct sim_functions *next);
void swapchain_install(struct sim_functions *next);

/* A function of the timing extensions that the driver offers, or NULL. */
PFN_vkVoidFunction timing_function(const char *name);
