/* Vertex streams that Vulkan cannot read as they lie: those that are not aligned to 4 bytes, and instance data that
 * repeats, on a driver without divisors. Both are rare, so the GPU copies them element by element. */
#include "render/frontend/frontend.h"

enum {
    REGIONS_AT_ONCE = 256,
    MAX_REPACKED_BYTES = 64 << 20,
};

static void copy_elements(struct render *render, const struct repack_key *key, const struct slice *destination)
{
    struct recorder *recorder = &render->batches.current->main;
    const struct vk_memory *from = &key->slice->memory, *to = &destination->memory;
    VkBufferCopy regions[REGIONS_AT_ONCE];
    VkCommandBuffer commands;

    pass_interrupt(render, NULL);
    recorder_end_buffer_writes(render, recorder);
    commands = recorder_begin_buffer_write(render, recorder, false);
    for (uint32_t done = 0, count; done < key->count; done += count) {
        count = MIN(key->count - done, (uint32_t)REGIONS_AT_ONCE);
        for (uint32_t i = 0; i < count; i++) {
            VkDeviceSize start = key->offset + (VkDeviceSize)((done + i) / key->repeats) * key->stride;

            regions[i] = (VkBufferCopy){from->offset + start, to->offset + (VkDeviceSize)(done + i) * key->element_size,
                                        MIN(key->element_size, key->size - start)};
        }
        render->fn->vkCmdCopyBuffer(commands, from->buffer, to->buffer, count, regions);
    }
}

bool stream_repack(struct render *render, uint32_t stream, uint32_t element_size, uint32_t repeats)
{
    const struct stream_source *source = &render->state.streams[stream];
    struct repacked_stream *repacked = &render->setup.repacked[stream];
    struct render_buffer *buffer = source->buffer;
    uint64_t count = source->stride ? divide_up(buffer->size - source->offset, source->stride) : 1;
    struct repack_key key = {
        .slice = buffer->slice,
        .batch = render->batches.current->number,
        .changes = buffer->change_count,
        .size = buffer->size,
        .offset = source->offset,
        .stride = source->stride,
        .element_size = element_size,
        .repeats = repeats,
        .count = (uint32_t)MIN(repeats > 1 ? MIN(count * repeats, state_instance_count(&render->state)) : count,
                               MAX_REPACKED_BYTES / element_size),
    };

    if (repacked->slice && !memcmp((const char *)&key, (const char *)&repacked->key, sizeof(key)))
        return true;
    repacked->slice = slice_create(render, (VkDeviceSize)key.count * element_size, VK_MEMORY_GPU);
    if (!repacked->slice)
        return false;
    memcpy(&repacked->key, &key, sizeof(key));
    slice_defer(render, repacked->slice);
    buffer->drawn_batch = key.batch;
    copy_elements(render, &key, repacked->slice);
    return true;
}
