/* A command buffer that is being recorded, with the barriers that it needs before its next command. Barriers are
 * collected so that one command records several. For the render thread, and never while the buffer is rendering. */
#pragma once

#include "vk/adapter.h"

enum {
    MAX_PENDING_BARRIERS = 32,
};

struct vk_recorder {
    VkCommandBuffer commands;
    const struct VolkDeviceTable *fn;
    bool is_used;
    bool wrote_buffers; /* Since the last barrier that made such writes visible to draws. */
    uint32_t barrier_count;
    VkImageMemoryBarrier2 barriers[MAX_PENDING_BARRIERS];
};

/* Records the pending barriers, and returns the command buffer for one more command. */
VkCommandBuffer vk_recorder_commands(struct vk_recorder *recorder);

void vk_recorder_add_barrier(struct vk_recorder *recorder, const VkImageMemoryBarrier2 *barrier);

/* Orders a copy to a buffer after earlier draws, and with `overwrites` after earlier copies too. Returns the command
 * buffer, as vk_recorder_commands does. */
VkCommandBuffer vk_recorder_begin_buffer_write(struct vk_recorder *recorder, bool overwrites);

/* Makes the copies to buffers so far visible to draws. */
void vk_recorder_end_buffer_writes(struct vk_recorder *recorder);

/* Makes all copies so far visible to the CPU. */
void vk_recorder_publish_to_host(struct vk_recorder *recorder);
