#include "render/frontend/frontend.h"

enum {
    MAX_BATCHES = 16,
};

#define BUFFER_READ_STAGES (VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT | VK_PIPELINE_STAGE_2_TRANSFER_BIT)
#define BUFFER_READS \
    (VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT | VK_ACCESS_2_INDEX_READ_BIT | VK_ACCESS_2_TRANSFER_READ_BIT)

/* ---- Recorders ---- */

VkCommandBuffer recorder_commands(struct render *render, struct recorder *recorder)
{
    if (recorder->barrier_count) {
        VkDependencyInfo dependency = {
            .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .imageMemoryBarrierCount = recorder->barrier_count,
            .pImageMemoryBarriers = recorder->barriers,
        };

        render->fn->vkCmdPipelineBarrier2(recorder->commands, &dependency);
        recorder->barrier_count = 0;
    }
    recorder->used = true;
    return recorder->commands;
}

/* A barrier from the transfers so far, and the other `stages`, to the given use. */
static void transfer_barrier(struct render *render, struct recorder *recorder, VkPipelineStageFlags2 stages,
                             VkPipelineStageFlags2 next_stages, VkAccessFlags2 next_access)
{
    VkMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
        .srcStageMask = stages | VK_PIPELINE_STAGE_2_TRANSFER_BIT,
        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = next_stages,
        .dstAccessMask = next_access,
    };
    VkDependencyInfo dependency = {VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .memoryBarrierCount = 1,
                                   .pMemoryBarriers = &barrier};

    render->fn->vkCmdPipelineBarrier2(recorder_commands(render, recorder), &dependency);
}

VkCommandBuffer recorder_begin_buffer_write(struct render *render, struct recorder *recorder, bool overwrites)
{
    if (!recorder->wrote_buffers || overwrites)
        transfer_barrier(render, recorder, BUFFER_READ_STAGES, VK_PIPELINE_STAGE_2_TRANSFER_BIT,
                         VK_ACCESS_2_TRANSFER_WRITE_BIT);
    recorder->wrote_buffers = true;
    return recorder_commands(render, recorder);
}

void recorder_end_buffer_writes(struct render *render, struct recorder *recorder)
{
    if (recorder->wrote_buffers)
        transfer_barrier(render, recorder, 0, BUFFER_READ_STAGES, BUFFER_READS);
    recorder->wrote_buffers = false;
}

/* ---- The finisher ---- */

static void batch_retire(struct render *render, struct batch *batch)
{
    queries_publish(render, &batch->queries);
    while (batch->garbage) {
        struct garbage *garbage = batch->garbage;

        batch->garbage = garbage->next;
        garbage->release(render, garbage);
    }
}

static void finisher_main(void *argument)
{
    struct render *render = argument;
    struct batches *batches = &render->batches;

    mutex_lock(&batches->lock);
    while (batches->first_submitted || !batches->stopping) {
        struct batch *batch = batches->first_submitted;

        if (!batch) {
            condition_wait(&batches->submitted, &batches->lock);
            continue;
        }
        batches->first_submitted = batch->next;
        mutex_unlock(&batches->lock);

        if (!render_is_lost(render))
            vk_device_wait(render->device, batch->number);
        batch_retire(render, batch);
        render_require(render, render->fn->vkResetCommandPool(render->handle, batch->pool, 0), "vkResetCommandPool");

        mutex_lock(&batches->lock);
        batches->finished_number = batch->number;
        batch->next = batches->spare;
        batches->spare = batch;
        condition_wake_all(&batches->finished);
    }
    mutex_unlock(&batches->lock);
}

void batches_wait(struct render *render)
{
    struct batches *batches = &render->batches;

    mutex_lock(&batches->lock);
    for (uint64_t number = batches->submitted_number; batches->finished_number < number;)
        condition_wait(&batches->finished, &batches->lock);
    mutex_unlock(&batches->lock);
}

/* ---- Recording and submitting ---- */

static void batch_destroy(struct render *render, struct batch *batch)
{
    batch_queries_destroy(render, &batch->queries);
    render->fn->vkDestroyCommandPool(render->handle, batch->pool, NULL);
    free(batch);
}

static struct batch *batch_create(struct render *render)
{
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                    VK_COMMAND_POOL_CREATE_TRANSIENT_BIT, render->device->adapter->queue_family};
    VkCommandBufferAllocateInfo buffers = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 2};
    struct batch *batch = calloc(1, sizeof(*batch));
    VkCommandBuffer commands[2];

    if (!batch || !RENDER_CREATE(render, vkCreateCommandPool, &pool, &batch->pool)) {
        free(batch);
        return NULL;
    }
    buffers.commandPool = batch->pool;
    if (!render_check(render, render->fn->vkAllocateCommandBuffers(render->handle, &buffers, commands),
                      "vkAllocateCommandBuffers")) {
        batch_destroy(render, batch);
        return NULL;
    }
    batch->early.commands = commands[0];
    batch->main.commands = commands[1];
    render->batches.count++;
    return batch;
}

static bool recorder_begin(struct render *render, struct recorder *recorder)
{
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                      VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};

    recorder->barrier_count = 0;
    recorder->used = recorder->wrote_buffers = false;
    return !render_is_lost(render) &&
           render_require(render, render->fn->vkBeginCommandBuffer(recorder->commands, &begin), "vkBeginCommandBuffer");
}

static void batch_begin(struct render *render, struct batch *batch, uint64_t number)
{
    batch->next = NULL;
    batch->number = number;
    batch->draw_count = 0;
    batch->read_by_host = false;
    render->batches.current = batch;
    render->batches.recording = recorder_begin(render, &batch->early) && recorder_begin(render, &batch->main);
    draw_forget_bindings(render);
}

static bool recorder_end(struct render *render, struct recorder *recorder, VkSubmitInfo2 *submit,
                         VkCommandBufferSubmitInfo *buffers)
{
    recorder_end_buffer_writes(render, recorder);
    if (recorder->barrier_count)
        recorder_commands(render, recorder);
    if (recorder->used)
        buffers[submit->commandBufferInfoCount++] =
            (VkCommandBufferSubmitInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, recorder->commands};
    return render_require(render, render->fn->vkEndCommandBuffer(recorder->commands), "vkEndCommandBuffer");
}

static void submit_to_queue(struct render *render, struct batch *batch)
{
    VkCommandBufferSubmitInfo buffers[2];
    VkSemaphoreSubmitInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, render->device->timeline,
                                    batch->number, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    VkSubmitInfo2 submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
        .pCommandBufferInfos = buffers,
        .signalSemaphoreInfoCount = 1,
        .pSignalSemaphoreInfos = &signal,
    };

    if (batch->read_by_host)
        transfer_barrier(render, &batch->main, 0, VK_PIPELINE_STAGE_2_HOST_BIT, VK_ACCESS_2_HOST_READ_BIT);
    if (!recorder_end(render, &batch->early, &submit, buffers) ||
        !recorder_end(render, &batch->main, &submit, buffers) || render_is_lost(render))
        return;
    render_require(render, vk_queue_submit(render->device->render_queue, &submit, VK_NULL_HANDLE), "vkQueueSubmit2");
}

/* Gives `batch` to the finisher, and takes one to record next. */
static struct batch *exchange_batch(struct render *render, struct batch *batch)
{
    struct batches *batches = &render->batches;
    struct batch *next = NULL;

    mutex_lock(&batches->lock);
    *(batches->first_submitted ? &batches->last_submitted->next : &batches->first_submitted) = batch;
    batches->last_submitted = batch;
    batches->submitted_number = batch->number;
    condition_wake_all(&batches->submitted);
    if (!batches->spare && batches->count < MAX_BATCHES)
        next = batch_create(render);
    while (!next && !batches->spare)
        condition_wait(&batches->finished, &batches->lock);
    if (!next) {
        next = batches->spare;
        batches->spare = next->next;
    }
    mutex_unlock(&batches->lock);
    return next;
}

void batch_submit(struct render *render)
{
    struct batch *batch = render->batches.current;
    uint64_t number = batch->number;

    if (render->batches.recording) {
        pass_end(render);
        submit_to_queue(render, batch);
    }
    descriptors_trim(render);
    batch_begin(render, exchange_batch(render, batch), number + 1);
}

void batch_defer(struct render *render, struct garbage *garbage, void (*release)(struct render *, struct garbage *))
{
    struct batch *batch = render->batches.current;

    *garbage = (struct garbage){batch->garbage, release};
    batch->garbage = garbage;
}

bool batches_start(struct render *render)
{
    struct batch *batch = batch_create(render);

    if (!batch)
        return false;
    batch_begin(render, batch, 1);
    render->batches.finisher = thread_start("flip9 finisher", THREAD_NORMAL, finisher_main, render);
    return render->batches.finisher && render->batches.recording;
}

void batches_stop(struct render *render)
{
    struct batches *batches = &render->batches;

    if (batches->finisher) {
        mutex_lock(&batches->lock);
        batches->stopping = true;
        condition_wake_all(&batches->submitted);
        mutex_unlock(&batches->lock);
        thread_join(batches->finisher);
    }
    if (batches->current) {
        batch_retire(render, batches->current);
        batch_destroy(render, batches->current);
    }
    while (batches->spare) {
        struct batch *batch = batches->spare;

        batches->spare = batch->next;
        batch_destroy(render, batch);
    }
}
