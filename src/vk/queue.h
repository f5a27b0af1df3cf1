/* The one owner of a device's queues. Every submission, present and wait for the GPU goes through it, and it alone
 * decides that the driver is stuck. Any thread.
 *
 * Vulkan lets one thread at a time use a queue, and a present may keep it for long. So threads take turns, and one
 * that waits for its turn gives up when the device is lost. */
#pragma once

#include "base/list.h"
#include "base/thread.h"
#include "vk/adapter.h"
#include "vk/guest.h"

#include <stdatomic.h>

struct vk_call;
struct vk_device;

struct vk_queue {
    /* Constant. */
    struct vk_device *device;
    uint32_t family;
    bool has_graphics;

    /* For queue.c alone. */
    VkQueue handle;
    struct mutex lock;
    struct condition given_back;
    const struct vk_call *user;     /* The call whose turn it is, or NULL. */
    _Atomic uintptr_t guest_thread; /* The thread of a guest whose turn it is, or 0. */
};

/* The part of a device that queue.c keeps. */
struct vk_queues {
    struct vk_queue all[2];
    struct vk_queue guests[VK_MAX_GUEST_FAMILIES]; /* Of the families that only a guest uses. */
    uint32_t guest_count;
    uint32_t families[2];
    uint32_t family_count;
    _Atomic uint64_t submitted; /* The timeline's value once all that was submitted is finished. */
    atomic_bool gpu_has_stopped;

    /* Mesa's present on Wayland blocks while the compositor does not show the window, and nothing tells Wine when. */
    bool any_window_may_be_hidden;

    struct mutex calls_lock;
    struct list calls;
};

/* Before vkCreateDevice: chooses the queues, and returns how many of `infos` ask for them. */
uint32_t vk_queues_choose(struct vk_device *device, VkDeviceQueueCreateInfo infos[2]);

/* Then: adds a guest's family. False if the device has a queue of it already. */
bool vk_queues_add_guest(struct vk_device *device, uint32_t family);

/* After it: fetches their handles. */
void vk_queues_fetch(struct vk_device *device);

/* The sharing mode and families for a swapchain, and for an image that may be presented. With a compute queue they
 * are concurrent, so that either family may use the image without a transfer of ownership. */
struct vk_sharing {
    VkSharingMode mode;
    uint32_t family_count;
    const uint32_t *families; /* Valid as long as the device. */
};

struct vk_sharing vk_presentable_sharing(const struct vk_device *device);

/* ---- Using a queue. Each returns the driver's result without logging it, or VK_ERROR_DEVICE_LOST if the device was
 * lost while the caller waited for its turn. ---- */

VkResult vk_queue_submit(struct vk_queue *queue, const VkSubmitInfo2 *info, VkFence fence);

/* `window` is the HWND that is presented to. `*duration_ns` is the time in the driver, without the wait for a turn. */
VkResult vk_queue_present(struct vk_queue *queue, const VkPresentInfoKHR *info, void *window, int64_t *duration_ns);

VkResult vk_queue_wait_idle(struct vk_queue *queue);

/* ---- A guest's turn ---- */

/* A family's queue 0, or NULL. */
struct vk_queue *vk_queues_find(struct vk_device *device, uint32_t family);

/* The guest uses this handle between the other two calls, which it makes on one thread. Lending is false on a lost
 * device and if that thread has the queue already, and taking back if it does not have it. */
VkQueue vk_queue_guest_handle(const struct vk_queue *queue);
bool vk_queue_lend(struct vk_queue *queue);
bool vk_queue_take_back(struct vk_queue *queue);

/* ---- The GPU's progress ---- */

/* As vk_check; VK_ERROR_DEVICE_LOST also sets `lost`. */
VkResult vk_device_check(struct vk_device *device, VkResult result, const char *call);

/* The timeline's value. On a lost device all work counts as finished, once the GPU has finished or stopped. */
uint64_t vk_device_completed(struct vk_device *device);

/* Waits for the timeline to reach `value`, which was submitted unless the device is lost. False if it is, which a GPU
 * that makes no progress for too long brings about. Either way the GPU is then done with that work. */
bool vk_device_wait(struct vk_device *device, uint64_t value);

/* ---- Calls that may not return ---- */

/* A call to the driver that is under way. It lies on the caller's stack, and its fields are queue.c's. */
struct vk_call {
    struct vk_device *device;
    struct list node;
    void *window;
    uint64_t earlier_work;   /* The driver may wait for the timeline to reach this. */
    int64_t judged_until_ns; /* On the scale of wait_total_ns. */
    int64_t waited_ns;       /* How long the application has waited during the call. */
    int64_t unexcused_ns;    /* The part of that for which the driver had no reason. */
    bool is_abandoned;
};

/* Bracket a call that may block on `window`, such as making a swapchain, acquiring its image or destroying it. The
 * functions above do this themselves. */
void vk_call_begin(struct vk_call *call, struct vk_device *device, void *window);
void vk_call_end(struct vk_call *call);

enum driver_state {
    DRIVER_WORKING,
    DRIVER_HELD,  /* A call has lasted for long, and waits for its window to be shown or to answer. That is no loss. */
    DRIVER_STUCK, /* A call will not return. The device is lost from now on. */
};

/* Judges the calls that are under way. Whoever waits for one of them asks after each step. */
enum driver_state vk_device_judge(struct vk_device *device);

/* For when a swap chain is given up while its calls are under way. Its window may stay hidden for good, and other
 * windows need the queue, so that is no longer a reason. */
void vk_device_abandon_calls(struct vk_device *device);
