#include "vk/queue.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/wait.h"
#include "vk/device.h"

#include <stdlib.h>

/* The system resets a GPU that hangs within seconds, so the first limit is for a driver that fails to report that. On a
 * CPU nothing limits a frame, and freeing what is still being drawn to would crash the program. */
#define GPU_HANG_NS (20 * NS_PER_SECOND)
#define CPU_HANG_NS (600 * NS_PER_SECOND)
#define GPU_STEP_NS (20 * NS_PER_MS)

/* A call is stuck once the application has waited for this long, and the driver had no reason to keep it waiting. */
#define STUCK_NS (10 * NS_PER_SECOND)

/* A window's thread that takes no messages is a reason for this long. After that it is more likely waiting for the
 * thread that waits for the driver, and only a loss gets the program out of that. */
#define SILENT_WINDOW_NS (120 * NS_PER_SECOND)

/* No call is judged before the application has waited for this long. */
#define HELD_NS (2 * NS_PER_SECOND)

#define TURN_STEP_NS (20 * NS_PER_MS)

enum {
    MAX_FAMILIES = 16,
};

/* ---- Choosing the queues ---- */

static bool find_compute_family(const struct vk_adapter *adapter, uint32_t *family)
{
    VkQueueFamilyProperties families[MAX_FAMILIES];
    uint32_t count = ARRAY_COUNT(families);

    vkGetPhysicalDeviceQueueFamilyProperties(adapter->handle, &count, families);
    for (*family = 0; *family < count; ++*family) {
        if (*family != adapter->queue_family && (families[*family].queueFlags & VK_QUEUE_COMPUTE_BIT))
            return true;
    }
    return false;
}

uint32_t vk_queues_choose(struct vk_device *device, VkDeviceQueueCreateInfo infos[2])
{
    /* A frame that is due must not wait for the one that is being drawn. */
    static const float priorities[] = {0.5f, 1.0f};
    const struct vk_adapter *adapter = device->adapter;
    struct vk_queues *queues = &device->queues;
    struct vk_queue *first = &queues->all[0], *second = &queues->all[1];

    list_init(&queues->calls);
#ifdef _WIN32
    queues->any_window_may_be_hidden = GetModuleHandleW(L"winewayland.drv") != NULL;
#endif
    *first = (struct vk_queue){.device = device, .family = adapter->queue_family, .has_graphics = true};
    *second = *first;
    device->render_queue = device->present_queue = first;
    infos[0] = (VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueFamilyIndex = first->family,
                                         .queueCount = 1, .pQueuePriorities = priorities};
    if (adapter->queue_properties.queueCount > 1) {
        device->present_queue = second;
        infos[0].queueCount = 2;
    } else if (find_compute_family(adapter, &second->family)) {
        device->compute_queue = second;
        second->has_graphics = false;
        infos[1] = infos[0];
        infos[1].queueFamilyIndex = second->family;
        infos[1].pQueuePriorities = &priorities[1];
    }
    queues->families[0] = first->family;
    queues->families[1] = second->family;
    queues->family_count = device->compute_queue ? 2 : 1;
    return queues->family_count;
}

struct vk_queue *vk_queues_find(struct vk_device *device, uint32_t family)
{
    struct vk_queues *queues = &device->queues;

    for (uint32_t i = 0; i < queues->family_count; i++) {
        if (queues->all[i].family == family)
            return &queues->all[i];
    }
    for (uint32_t i = 0; i < queues->guest_count; i++) {
        if (queues->guests[i].family == family)
            return &queues->guests[i];
    }
    return NULL;
}

bool vk_queues_add_guest(struct vk_device *device, uint32_t family)
{
    if (vk_queues_find(device, family))
        return false;
    device->queues.guests[device->queues.guest_count++] = (struct vk_queue){.device = device, .family = family};
    return true;
}

void vk_queues_fetch(struct vk_device *device)
{
    struct vk_queue *render = device->render_queue, *present = device->present_queue, *compute = device->compute_queue;

    device->fn.vkGetDeviceQueue(device->handle, render->family, 0, &render->handle);
    if (present != render)
        device->fn.vkGetDeviceQueue(device->handle, present->family, 1, &present->handle);
    if (compute)
        device->fn.vkGetDeviceQueue(device->handle, compute->family, 0, &compute->handle);
    for (struct vk_queue *guest = device->queues.guests; guest < device->queues.guests + device->queues.guest_count;
         guest++)
        device->fn.vkGetDeviceQueue(device->handle, guest->family, 0, &guest->handle);
}

struct vk_sharing vk_presentable_sharing(const struct vk_device *device)
{
    if (!device->compute_queue)
        return (struct vk_sharing){VK_SHARING_MODE_EXCLUSIVE};
    return (struct vk_sharing){VK_SHARING_MODE_CONCURRENT, device->queues.family_count, device->queues.families};
}

/* ---- Calls that may not return ---- */

enum window_state {
    WINDOW_READY,
    WINDOW_HIDDEN,
    WINDOW_SILENT, /* Its thread takes no messages, as in a loading screen. */
};

static enum window_state state_of_window(const struct vk_call *call)
{
#ifdef _WIN32
    HWND window = call->window;

    if (!window || !IsWindow(window))
        return WINDOW_READY;
    if (call->device->queues.any_window_may_be_hidden || !IsWindowVisible(window) ||
        IsIconic(GetAncestor(window, GA_ROOT)))
        return WINDOW_HIDDEN;
    /* A thread that waits in flip9 takes sent messages, though it does not run its message loop. */
    if (GetWindowThreadProcessId(window, NULL) != wait_last_thread() && IsHungAppWindow(GetAncestor(window, GA_ROOT)))
        return WINDOW_SILENT;
#endif
    return WINDOW_READY;
}

void vk_call_begin(struct vk_call *call, struct vk_device *device, void *window)
{
    *call = (struct vk_call){.device = device,
                             .window = window,
                             .earlier_work = atomic_load(&device->queues.submitted),
                             .judged_until_ns = wait_total_ns()};
    mutex_lock(&device->queues.calls_lock);
    list_append(&device->queues.calls, &call->node);
    mutex_unlock(&device->queues.calls_lock);
}

void vk_call_end(struct vk_call *call)
{
    mutex_lock(&call->device->queues.calls_lock);
    list_remove(&call->node);
    mutex_unlock(&call->device->queues.calls_lock);
}

static enum driver_state judge_call(struct vk_call *call)
{
    int64_t step_ns = wait_total_ns() - call->judged_until_ns;
    enum window_state window;

    call->judged_until_ns += step_ns;
    call->waited_ns += step_ns;
    if (call->unexcused_ns >= STUCK_NS)
        return DRIVER_STUCK;
    /* A slow frame is no fault of the call. If that work never ends, vk_device_wait finds out. */
    if (call->waited_ns < HELD_NS || vk_device_completed(call->device) < call->earlier_work)
        return DRIVER_WORKING;
    window = state_of_window(call);
    if ((window == WINDOW_HIDDEN && !call->is_abandoned) ||
        (window == WINDOW_SILENT && call->waited_ns < SILENT_WINDOW_NS))
        return DRIVER_HELD;
    call->unexcused_ns += MIN(step_ns, HELD_NS);
    return DRIVER_WORKING;
}

enum driver_state vk_device_judge(struct vk_device *device)
{
    enum driver_state worst = DRIVER_WORKING;

    mutex_lock(&device->queues.calls_lock);
    LIST_FOR_EACH (node, &device->queues.calls) {
        enum driver_state state = judge_call(CONTAINER_OF(node, struct vk_call, node));

        worst = MAX(worst, state);
    }
    mutex_unlock(&device->queues.calls_lock);
    if (worst == DRIVER_STUCK && !atomic_exchange(&device->lost, true))
        log_error("the Vulkan driver has not returned from a call for %d s: the device counts as lost",
                  (int)(STUCK_NS / NS_PER_SECOND));
    return worst;
}

void vk_device_abandon_calls(struct vk_device *device)
{
    mutex_lock(&device->queues.calls_lock);
    LIST_FOR_EACH (node, &device->queues.calls)
        CONTAINER_OF(node, struct vk_call, node)->is_abandoned = true;
    mutex_unlock(&device->queues.calls_lock);
}

/* ---- Using a queue ---- */

/* Under the queue's lock. False if the turn may never come. */
static bool wait_for_turn(struct vk_queue *queue)
{
    /* The driver may be waiting for the window's thread, which may be waiting for this one. */
    bool asks_for_messages = queue->user->window != NULL, may_come = true;

    if (asks_for_messages)
        wait_ask_for_messages(true);
    condition_wait_until(&queue->given_back, &queue->lock, clock_now_ns() + TURN_STEP_NS);
    if (queue->user) {
        mutex_unlock(&queue->lock);
        may_come = wait_poll() && vk_device_judge(queue->device) != DRIVER_STUCK && !atomic_load(&queue->device->lost);
        mutex_lock(&queue->lock);
    }
    if (asks_for_messages)
        wait_ask_for_messages(false);
    return may_come;
}

static bool take_turn(struct vk_queue *queue, struct vk_call *call, void *window)
{
    bool is_free;

    mutex_lock(&queue->lock);
    while (queue->user && wait_for_turn(queue))
        continue;
    is_free = !queue->user;
    if (is_free) {
        vk_call_begin(call, queue->device, window);
        queue->user = call;
    }
    mutex_unlock(&queue->lock);
    return is_free;
}

static void end_turn(struct vk_queue *queue, struct vk_call *call)
{
    vk_call_end(call);
    mutex_lock(&queue->lock);
    queue->user = NULL;
    condition_wake_all(&queue->given_back);
    mutex_unlock(&queue->lock);
}

VkResult vk_queue_submit(struct vk_queue *queue, const VkSubmitInfo2 *info, VkFence fence)
{
    struct vk_device *device = queue->device;
    struct vk_call call;
    VkResult result;

    if (!take_turn(queue, &call, NULL))
        return VK_ERROR_DEVICE_LOST;
    result = device->fn.vkQueueSubmit2(queue->handle, 1, info, fence);
    for (uint32_t i = 0; i < info->signalSemaphoreInfoCount && result == VK_SUCCESS; i++) {
        if (info->pSignalSemaphoreInfos[i].semaphore == device->timeline)
            atomic_store(&device->queues.submitted, info->pSignalSemaphoreInfos[i].value);
    }
    end_turn(queue, &call);
    return result;
}

VkResult vk_queue_present(struct vk_queue *queue, const VkPresentInfoKHR *info, void *window, int64_t *duration_ns)
{
    struct vk_call call;
    int64_t start_ns;
    VkResult result;

    *duration_ns = 0;
    if (!take_turn(queue, &call, window))
        return VK_ERROR_DEVICE_LOST;
    start_ns = clock_now_ns();
    result = queue->device->fn.vkQueuePresentKHR(queue->handle, info);
    *duration_ns = clock_now_ns() - start_ns;
    end_turn(queue, &call);
    return result;
}

VkResult vk_queue_wait_idle(struct vk_queue *queue)
{
    struct vk_call call;
    VkResult result;

    if (!take_turn(queue, &call, NULL))
        return VK_ERROR_DEVICE_LOST;
    result = queue->device->fn.vkQueueWaitIdle(queue->handle);
    end_turn(queue, &call);
    return result;
}

/* ---- A guest's turn ---- */

VkQueue vk_queue_guest_handle(const struct vk_queue *queue)
{
    return queue->handle;
}

bool vk_queue_lend(struct vk_queue *queue)
{
    struct vk_call *call = atomic_load(&queue->guest_thread) == thread_id() ? NULL : malloc(sizeof(*call));

    if (!call || !take_turn(queue, call, NULL)) {
        free(call);
        return false;
    }
    atomic_store(&queue->guest_thread, thread_id());
    return true;
}

bool vk_queue_take_back(struct vk_queue *queue)
{
    if (atomic_load(&queue->guest_thread) != thread_id())
        return false;

    struct vk_call *call = (struct vk_call *)queue->user;

    atomic_store(&queue->guest_thread, 0);
    end_turn(queue, call);
    free(call);
    return true;
}

/* ---- The GPU's progress ---- */

VkResult vk_device_check(struct vk_device *device, VkResult result, const char *call)
{
    if (result == VK_ERROR_DEVICE_LOST)
        atomic_store(&device->lost, true);
    return vk_check(result, call);
}

/* Unlike `lost`, which flip9 also sets by itself, this says that what was submitted will never be finished. */
static void give_up_on_gpu(struct vk_device *device)
{
    atomic_store(&device->queues.gpu_has_stopped, true);
    atomic_store(&device->lost, true);
}

/* UINT64_MAX once the GPU has stopped. */
static uint64_t read_timeline(struct vk_device *device)
{
    uint64_t value = 0;

    if (!atomic_load(&device->queues.gpu_has_stopped) &&
        vk_check(device->fn.vkGetSemaphoreCounterValue(device->handle, device->timeline, &value),
                 "vkGetSemaphoreCounterValue") == VK_ERROR_DEVICE_LOST)
        give_up_on_gpu(device);
    return atomic_load(&device->queues.gpu_has_stopped) ? UINT64_MAX : value;
}

uint64_t vk_device_completed(struct vk_device *device)
{
    uint64_t value = read_timeline(device);

    return atomic_load(&device->lost) && value >= atomic_load(&device->queues.submitted) ? UINT64_MAX : value;
}

bool vk_device_wait(struct vk_device *device, uint64_t value)
{
    bool is_cpu = device->adapter->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    int64_t limit_ns = is_cpu ? CPU_HANG_NS : GPU_HANG_NS;
    VkSemaphoreWaitInfo wait = {VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, NULL, 0, 1, &device->timeline, &value};
    uint64_t progress = 0;

    /* A lost device submits no more. */
    if (atomic_load(&device->lost))
        value = MIN(value, atomic_load(&device->queues.submitted));

    /* Steps are counted, not timed, so that a debugger's pause or a sleeping machine is no hang. */
    for (int64_t hung_ns = 0; hung_ns < limit_ns; hung_ns += GPU_STEP_NS) {
        VkResult result = VK_ERROR_DEVICE_LOST;
        uint64_t completed;

        if (!atomic_load(&device->queues.gpu_has_stopped))
            result = vk_check(device->fn.vkWaitSemaphores(device->handle, &wait, GPU_STEP_NS), "vkWaitSemaphores");
        if (result == VK_ERROR_DEVICE_LOST)
            give_up_on_gpu(device);
        if (result == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST)
            return !atomic_load(&device->lost);
        if (!wait_poll())
            return false;
        /* The work may stand behind a present that waits for its window. */
        completed = read_timeline(device);
        if (completed != progress || vk_device_judge(device) == DRIVER_HELD)
            hung_ns = 0;
        progress = completed;
    }
    log_error("the GPU has made no progress for %d s: the device counts as lost", (int)(limit_ns / NS_PER_SECOND));
    give_up_on_gpu(device);
    return false;
}
