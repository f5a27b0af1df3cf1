/* Images and semaphores that pass between the renderer and a guest on its Vulkan device. */
#include "render/interop.h"

#include "vk/layout_change.h"
#include "render/backend.h"
#include "render/frontend/submission.h"
#include "vk/barrier.h"

/* ---- Handles and queues ---- */

struct render_handles render_get_handles(const struct render_adapter *adapter, struct render *render)
{
    const struct vk_adapter *vulkan = adapter->vulkan;
    const struct vk_device *device = render ? frontend_of(render)->device : NULL;

    return (struct render_handles){
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = vulkan->instance->handle,
        .physical_device = vulkan->handle,
        .device = device ? device->handle : NULL,
        .queue = device ? vk_queue_guest_handle(device->render_queue) : NULL,
        .queue_family = vulkan->queue_family,
    };
}

bool render_lock_queue(struct render *render, uint32_t family)
{
    struct vk_queue *queue = vk_queues_find(frontend_of(render)->device, family);

    return queue && vk_queue_lend(queue);
}

bool render_unlock_queue(struct render *render, uint32_t family)
{
    struct vk_queue *queue = vk_queues_find(frontend_of(render)->device, family);

    return queue && vk_queue_take_back(queue);
}

/* ---- Images. While the guest has one, the renderer goes on thinking of it as ready for sampling. ---- */

struct render_vulkan_image render_get_vulkan_image(struct render *render, struct render_image *image)
{
    command_stream_drain(&frontend_of(render)->stream);

    const struct gpu_image *gpu = image->gpu;

    return (struct render_vulkan_image){gpu->handle, gpu->desc.format, gpu_image_usage(gpu),
                                        gpu->desc.srgb_format ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0};
}

/* Nothing is known of the guest's work, so the barrier covers all. */
static void change_layout(struct vk_batches *batches, struct render_image *image, VkImageLayout from, VkImageLayout to)
{
    struct gpu_image *planes[] = {image->gpu, image->chroma[0]};
    struct vk_recorder *recorder = vk_batch_main_recorder(batches);

    /* Two planes may be one Vulkan image. */
    for (size_t i = 0; i < ARRAY_COUNT(planes) && planes[i] && (!i || planes[i]->handle != planes[0]->handle); i++) {
        const VkImageMemoryBarrier2 barrier = vk_layout_change(planes[i]->handle, from, to);

        gpu_image_prepare(batches, recorder, planes[i], ACCESS_SAMPLE);
        vk_recorder_commands(recorder);
        vk_recorder_add_barrier(recorder, &barrier);
        vk_recorder_commands(recorder);
    }
}

static void run_handover(struct backend *backend, const struct command *command)
{
    const VkImageLayout own = access_layout(ACCESS_SAMPLE), guests = (VkImageLayout)command->value;
    const bool acquires = command->index;

    if (backend->batches.is_recording)
        change_layout(&backend->batches, command_pointer(command), acquires ? guests : own, acquires ? own : guests);
    backend_note_transfer(backend);
}

static void append_handover(struct frontend *frontend, struct render_image *image, bool acquires, VkImageLayout layout)
{
    frontend_note_image(frontend, image);
    command_append_pointer(&frontend->stream, run_handover, acquires, layout, image);
}

void render_acquire_image(struct render *render, struct render_image *image, VkImageLayout layout)
{
    append_handover(frontend_of(render), image, true, layout);
}

void render_release_image(struct render *render, struct render_image *image, VkImageLayout layout)
{
    append_handover(frontend_of(render), image, false, layout);
}

/* ---- Semaphores. A wait holds back all that is submitted after it, and a signal follows all that was submitted before
 * it, so each can be a submission of its own. ---- */

static void run_semaphore(struct backend *backend, const struct command *command)
{
    const bool signals = command->index;
    const VkSubmitInfo2 submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
        .waitSemaphoreInfoCount = !signals,
        .pWaitSemaphoreInfos = command_payload(command),
        .signalSemaphoreInfoCount = signals,
        .pSignalSemaphoreInfos = command_payload(command),
    };
    struct vk_device *device = backend->batches.device;

    if (!vk_device_is_lost(device))
        vk_require(device, vk_queue_submit(device->render_queue, &submit, VK_NULL_HANDLE), "vkQueueSubmit2");
}

static void append_semaphore(struct frontend *frontend, bool signals, VkSemaphore semaphore, uint64_t value)
{
    COMMAND_APPEND(&frontend->stream, run_semaphore, signals, 0,
                   (VkSemaphoreSubmitInfo){VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, semaphore, value,
                                           VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT});
}

void render_wait_semaphore(struct render *render, VkSemaphore semaphore, uint64_t value)
{
    append_semaphore(frontend_of(render), false, semaphore, value);
}

void render_signal_semaphore(struct render *render, VkSemaphore semaphore, uint64_t value)
{
    struct frontend *frontend = frontend_of(render);

    frontend_flush(frontend);
    append_semaphore(frontend, true, semaphore, value);
    command_stream_drain(&frontend->stream);
}
