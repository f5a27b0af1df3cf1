#include "vk/recorder.h"

#define BUFFER_READ_STAGES (VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT | VK_PIPELINE_STAGE_2_TRANSFER_BIT)
#define BUFFER_READS \
    (VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT | VK_ACCESS_2_INDEX_READ_BIT | VK_ACCESS_2_TRANSFER_READ_BIT)

VkCommandBuffer vk_recorder_commands(struct vk_recorder *recorder)
{
    if (recorder->barrier_count) {
        VkDependencyInfo dependency = {
            .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .imageMemoryBarrierCount = recorder->barrier_count,
            .pImageMemoryBarriers = recorder->barriers,
        };

        recorder->fn->vkCmdPipelineBarrier2(recorder->commands, &dependency);
        recorder->barrier_count = 0;
    }
    recorder->is_used = true;
    return recorder->commands;
}

/* The barriers of one command take effect in no order, so an image may have only one among them. */
static bool has_room_for(const struct vk_recorder *recorder, VkImage image)
{
    for (uint32_t i = 0; i < recorder->barrier_count; i++) {
        if (recorder->barriers[i].image == image)
            return false;
    }
    return recorder->barrier_count < MAX_PENDING_BARRIERS;
}

void vk_recorder_add_barrier(struct vk_recorder *recorder, const VkImageMemoryBarrier2 *barrier)
{
    if (!has_room_for(recorder, barrier->image))
        vk_recorder_commands(recorder);
    recorder->barriers[recorder->barrier_count++] = *barrier;
}

/* A barrier from the copies so far, and the other `stages`, to the given use. */
static void transfer_barrier(struct vk_recorder *recorder, VkPipelineStageFlags2 stages,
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

    recorder->fn->vkCmdPipelineBarrier2(vk_recorder_commands(recorder), &dependency);
}

VkCommandBuffer vk_recorder_begin_buffer_write(struct vk_recorder *recorder, bool overwrites)
{
    if (!recorder->wrote_buffers || overwrites)
        transfer_barrier(recorder, BUFFER_READ_STAGES, VK_PIPELINE_STAGE_2_TRANSFER_BIT,
                         VK_ACCESS_2_TRANSFER_WRITE_BIT);
    recorder->wrote_buffers = true;
    return vk_recorder_commands(recorder);
}

void vk_recorder_end_buffer_writes(struct vk_recorder *recorder)
{
    if (recorder->wrote_buffers)
        transfer_barrier(recorder, 0, BUFFER_READ_STAGES, BUFFER_READS);
    recorder->wrote_buffers = false;
}

void vk_recorder_publish_to_host(struct vk_recorder *recorder)
{
    transfer_barrier(recorder, 0, VK_PIPELINE_STAGE_2_HOST_BIT, VK_ACCESS_2_HOST_READ_BIT);
}
