#include "vk/batch.h"

#include "base/wait.h"

#include <stdlib.h>

enum {
    MAX_BATCHES = 16,
    /* With more garbage than this on the GPU, recording waits, however few batches hold it. */
    MAX_SUBMITTED_GARBAGE_BYTES = 256 << 20,
};

struct vk_batch {
    struct vk_batch *next;
    uint64_t number;
    VkCommandPool pool;
    VkCommandBuffer upload_commands, main_commands;
    struct vk_garbage *garbage;
    uint64_t garbage_bytes;
    struct batch_queries queries;
};

/* ---- The finisher ---- */

static void batch_retire(struct vk_device *device, struct vk_batch *batch)
{
    batch_queries_publish(device, &batch->queries);
    while (batch->garbage) {
        struct vk_garbage *garbage = batch->garbage;

        batch->garbage = garbage->next;
        garbage->release(device, garbage);
    }
}

/* Under the lock, which it lets go of meanwhile. */
static void finish_oldest(struct vk_batches *batches)
{
    struct vk_device *device = batches->device;
    struct vk_batch *batch = batches->first_submitted;

    batches->first_submitted = batch->next;
    mutex_unlock(&batches->lock);

    vk_device_wait(device, batch->number);
    batch_retire(device, batch);
    vk_require(device, device->fn.vkResetCommandPool(device->handle, batch->pool, 0), "vkResetCommandPool");

    mutex_lock(&batches->lock);
    batches->finished_number = batch->number;
    batches->submitted_garbage_bytes -= batch->garbage_bytes;
    atomic_fetch_sub(&batches->released_bytes, batch->garbage_bytes);
    batch->next = batches->spare;
    batches->spare = batch;
    condition_wake_all(&batches->finished);
}

static void finisher_main(void *argument)
{
    struct vk_batches *batches = argument;

    mutex_lock(&batches->lock);
    while (batches->first_submitted || !batches->is_stopping) {
        if (batches->first_submitted)
            finish_oldest(batches);
        else
            condition_wait(&batches->submitted, &batches->lock);
    }
    mutex_unlock(&batches->lock);
}

/* What a waiter does for a finisher that cannot start. */
static void finish_submitted(void *argument)
{
    struct vk_batches *batches = argument;

    mutex_lock(&batches->lock);
    while (batches->first_submitted)
        finish_oldest(batches);
    mutex_unlock(&batches->lock);
}

/* One step, under the lock. False if the process is exiting. */
static bool wait_for_finisher(struct vk_batches *batches)
{
    return wait_step(
        &(struct wait){&batches->lock, &batches->finished, .thread = batches->finisher, .stand_in = finish_submitted});
}

void vk_batches_wait(struct vk_batches *batches)
{
    mutex_lock(&batches->lock);
    for (uint64_t number = batches->submitted_number; batches->finished_number < number;) {
        if (!wait_for_finisher(batches))
            break;
    }
    mutex_unlock(&batches->lock);
}

/* ---- Recording ---- */

void vk_batch_defer(struct vk_batches *batches, struct vk_garbage *garbage, vk_release_fn *release)
{
    ASSERT_OWNER(&batches->owner);
    *garbage = (struct vk_garbage){batches->current->garbage, release};
    batches->current->garbage = garbage;
}

void vk_batch_defer_memory(struct vk_batches *batches, struct vk_garbage *garbage, vk_release_fn *release,
                           uint64_t bytes)
{
    vk_batch_defer(batches, garbage, release);
    batches->garbage_bytes += bytes;
    atomic_fetch_add(&batches->released_bytes, bytes);
}

void vk_batch_begin_rendering(struct vk_batches *batches, const VkRenderingInfo *info)
{
    ASSERT_OWNER(&batches->owner);
    assert(batches->is_recording && !batches->is_rendering);
    vk_recorder_end_buffer_writes(&batches->main);
    batches->device->fn.vkCmdBeginRendering(vk_recorder_commands(&batches->main), info);
    batches->is_rendering = true;
}

void vk_batch_end_rendering(struct vk_batches *batches)
{
    ASSERT_OWNER(&batches->owner);
    if (!batches->is_rendering)
        return;
    assert(!batches->main.barrier_count);
    vk_batch_end_counting(batches);
    batches->device->fn.vkCmdEndRendering(batches->main.commands);
    batches->is_rendering = false;
    batches->invalidated |= INVALID_RENDERING;
}

bool vk_batch_begin_counting(struct vk_batches *batches)
{
    struct vk_device *device = batches->device;
    struct query_slots *slots = &batches->queries->occlusion;

    assert(batches->is_rendering && !batches->is_counting);
    batches->is_counting = query_slots_take(device, slots, VK_QUERY_TYPE_OCCLUSION);
    if (batches->is_counting)
        device->fn.vkCmdBeginQuery(batches->main.commands, slots->pool, slots->used - 1,
                                   device->adapter->features.occlusionQueryPrecise ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
    return batches->is_counting;
}

void vk_batch_end_counting(struct vk_batches *batches)
{
    const struct query_slots *slots = &batches->queries->occlusion;

    if (batches->is_counting)
        batches->device->fn.vkCmdEndQuery(batches->main.commands, slots->pool, slots->used - 1);
    batches->is_counting = false;
    batches->invalidated |= INVALID_COUNTING;
}

void vk_batch_write_timestamp(struct vk_batches *batches, struct vk_query *query)
{
    struct vk_device *device = batches->device;
    struct query_slots *slots;

    if (batch_queries_are_full(batches->queries))
        vk_batch_submit(batches);
    slots = &batches->queries->timestamps;
    if (!batches->is_recording || !query_slots_take(device, slots, VK_QUERY_TYPE_TIMESTAMP))
        return;
    batch_queries_add_step(device, batches->queries, (struct query_step){query, QUERY_SET_TIME, slots->used - 1});
    device->fn.vkCmdWriteTimestamp2(batches->main.commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, slots->pool,
                                    slots->used - 1);
    batches->main.is_used = true;
}

/* ---- Beginning and submitting ---- */

static void batch_destroy(struct vk_device *device, struct vk_batch *batch)
{
    batch_queries_destroy(device, &batch->queries);
    VK_DESTROY(device, vkDestroyCommandPool, batch->pool);
    free(batch);
}

static struct vk_batch *batch_create(struct vk_batches *batches)
{
    struct vk_device *device = batches->device;
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                    VK_COMMAND_POOL_CREATE_TRANSIENT_BIT, device->adapter->queue_family};
    VkCommandBufferAllocateInfo buffers = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 2};
    struct vk_batch *batch = calloc(1, sizeof(*batch));
    VkCommandBuffer commands[2];

    if (!batch || !VK_CREATE(device, vkCreateCommandPool, &pool, &batch->pool)) {
        free(batch);
        return NULL;
    }
    buffers.commandPool = batch->pool;
    if (!vk_succeeded(device, device->fn.vkAllocateCommandBuffers(device->handle, &buffers, commands),
                      "vkAllocateCommandBuffers")) {
        batch_destroy(device, batch);
        return NULL;
    }
    batch->upload_commands = commands[0];
    batch->main_commands = commands[1];
    batches->batch_count++;
    return batch;
}

static bool recorder_begin(struct vk_device *device, struct vk_recorder *recorder, VkCommandBuffer commands)
{
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                      VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};

    recorder->commands = commands;
    recorder->fn = &device->fn;
    recorder->barrier_count = 0;
    recorder->is_used = recorder->wrote_buffers = false;
    return !vk_device_is_lost(device) &&
           vk_require(device, device->fn.vkBeginCommandBuffer(commands, &begin), "vkBeginCommandBuffer");
}

static void batch_begin(struct vk_batches *batches, struct vk_batch *batch)
{
    batch->next = NULL;
    batch->number = ++batches->number;
    batches->current = batch;
    batches->queries = &batch->queries;
    batches->draw_count = batches->transfer_count = 0;
    batches->garbage_bytes = 0;
    batches->is_read_by_host = false;
    batches->invalidated |= INVALID_BINDINGS;
    batches->is_recording = recorder_begin(batches->device, &batches->upload, batch->upload_commands) &&
                            recorder_begin(batches->device, &batches->main, batch->main_commands);
}

/* Adds the recorder's command buffer to `submit`, unless it is empty. */
static bool recorder_end(struct vk_device *device, struct vk_recorder *recorder, VkSubmitInfo2 *submit,
                         VkCommandBufferSubmitInfo *buffers)
{
    vk_recorder_end_buffer_writes(recorder);
    if (recorder->barrier_count)
        vk_recorder_commands(recorder);
    if (recorder->is_used)
        buffers[submit->commandBufferInfoCount++] =
            (VkCommandBufferSubmitInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, recorder->commands};
    return vk_require(device, device->fn.vkEndCommandBuffer(recorder->commands), "vkEndCommandBuffer");
}

static void submit_to_queue(struct vk_batches *batches)
{
    struct vk_device *device = batches->device;
    VkCommandBufferSubmitInfo buffers[2];
    VkSemaphoreSubmitInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, device->timeline, batches->number,
                                    VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    VkSubmitInfo2 submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
        .pCommandBufferInfos = buffers,
        .signalSemaphoreInfoCount = 1,
        .pSignalSemaphoreInfos = &signal,
    };

    if (batches->is_read_by_host)
        vk_recorder_publish_to_host(&batches->main);
    if (recorder_end(device, &batches->upload, &submit, buffers) &&
        recorder_end(device, &batches->main, &submit, buffers) && !vk_device_is_lost(device))
        vk_require(device, vk_queue_submit(device->render_queue, &submit, VK_NULL_HANDLE), "vkQueueSubmit2");
}

/* Gives the current batch to the finisher, and takes one to record next. */
static struct vk_batch *exchange_batch(struct vk_batches *batches)
{
    struct vk_batch *batch = batches->current, *next = NULL;

    mutex_lock(&batches->lock);
    *(batches->first_submitted ? &batches->last_submitted->next : &batches->first_submitted) = batch;
    batches->last_submitted = batch;
    batches->submitted_number = batch->number;
    batch->garbage_bytes = batches->garbage_bytes;
    batches->submitted_garbage_bytes += batch->garbage_bytes;
    condition_wake_all(&batches->submitted);
    while (batches->submitted_garbage_bytes > MAX_SUBMITTED_GARBAGE_BYTES)
        wait_for_finisher(batches);
    if (!batches->spare && batches->batch_count < MAX_BATCHES)
        next = batch_create(batches);
    while (!next && !batches->spare)
        wait_for_finisher(batches);
    if (!next) {
        next = batches->spare;
        batches->spare = next->next;
    }
    mutex_unlock(&batches->lock);
    return next;
}

void vk_batch_submit(struct vk_batches *batches)
{
    vk_batch_end_rendering(batches);
    if (batches->is_recording)
        submit_to_queue(batches);
    batch_begin(batches, exchange_batch(batches));
}

bool vk_batches_start(struct vk_batches *batches, struct vk_device *device)
{
    struct vk_batch *batch;

    batches->device = device;
    thread_owner_claim(&batches->owner);
    batch = batch_create(batches);
    if (!batch)
        return false;
    batch_begin(batches, batch);
    batches->finisher = thread_start("flip9 finisher", THREAD_NORMAL, finisher_main, batches);
    return batches->finisher && batches->is_recording;
}

void vk_batches_stop(struct vk_batches *batches)
{
    if (batches->finisher) {
        mutex_lock(&batches->lock);
        batches->is_stopping = true;
        condition_wake_all(&batches->submitted);
        mutex_unlock(&batches->lock);
        thread_join(batches->finisher);
    }
    if (batches->current) {
        batch_retire(batches->device, batches->current);
        batch_destroy(batches->device, batches->current);
    }
    while (batches->spare) {
        struct vk_batch *batch = batches->spare;

        batches->spare = batch->next;
        batch_destroy(batches->device, batch);
    }
}
