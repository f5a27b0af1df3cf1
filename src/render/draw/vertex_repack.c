/* Vertex streams that Vulkan cannot read as they lie: those that are not aligned to 4 bytes, and instance data that
 * repeats, on a driver without divisors. Both are rare, so the GPU copies them element by element. */
#include "render/draw/steps.h"

enum {
    REGIONS_AT_ONCE = 256,
    MAX_REPACKED_BYTES = 64 << 20,
};

static void copy_elements(struct draw_context *draw, const struct repack_key *key, const struct vk_slice *destination)
{
    struct vk_recorder *recorder = vk_batch_main_recorder(draw->batches);
    const struct vk_memory *from = &key->slice->memory, *to = &destination->memory;
    VkBufferCopy regions[REGIONS_AT_ONCE];
    VkCommandBuffer commands;

    vk_recorder_end_buffer_writes(recorder);
    commands = vk_recorder_begin_buffer_write(recorder, false);
    for (uint32_t done = 0, count; done < key->count; done += count) {
        count = MIN(key->count - done, (uint32_t)REGIONS_AT_ONCE);
        for (uint32_t i = 0; i < count; i++) {
            VkDeviceSize start = key->offset + (VkDeviceSize)((done + i) / key->repeats) * key->stride;

            regions[i] = (VkBufferCopy){from->offset + start, to->offset + (VkDeviceSize)(done + i) * key->element_size,
                                        MIN(key->element_size, key->size - start)};
        }
        draw->fn->vkCmdCopyBuffer(commands, from->buffer, to->buffer, count, regions);
    }
}

bool vertex_stream_repack(struct draw_context *draw, uint32_t stream, uint32_t element_size, uint32_t repeats)
{
    const struct vertex_stream *source = &draw->state.streams[stream];
    struct repacked_stream *repacked = &draw->setup.repacked[stream];
    struct gpu_buffer *buffer = source->buffer;
    uint64_t count = source->stride ? divide_up(buffer->size - source->offset, source->stride) : 1;
    struct repack_key key = {
        .slice = buffer->slice,
        .batch = draw->batches->number,
        .changes = buffer->change_count,
        .size = buffer->size,
        .offset = source->offset,
        .stride = source->stride,
        .element_size = element_size,
        .repeats = repeats,
        .count = (uint32_t)MIN(repeats > 1 ? MIN(count * repeats, state_instance_count(&draw->state)) : count,
                               MAX_REPACKED_BYTES / element_size),
    };

    if (repacked->slice && !memcmp((const char *)&key, (const char *)&repacked->key, sizeof(key)))
        return true;
    repacked->slice = vk_slice_create(draw->device, (VkDeviceSize)key.count * element_size, VK_MEMORY_GPU);
    if (!repacked->slice)
        return false;
    memcpy(&repacked->key, &key, sizeof(key));
    vk_slice_defer(draw->batches, repacked->slice);
    buffer->drawn_batch = key.batch;
    copy_elements(draw, &key, repacked->slice);
    return true;
}
