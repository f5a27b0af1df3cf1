#include "vk/buffer.h"

#include <stdlib.h>

struct vk_slice *vk_slice_claim(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use,
                                enum vk_memory_claim claim)
{
    struct vk_slice *slice = malloc(sizeof(*slice));

    if (!slice || vk_memory_claim_buffer(device, size, use, claim, &slice->memory) != VK_SUCCESS) {
        free(slice);
        return NULL;
    }
    return slice;
}

struct vk_slice *vk_slice_create(struct vk_device *device, VkDeviceSize size, enum vk_memory_use use)
{
    return vk_slice_claim(device, size, use, VK_CLAIM_WORK);
}

void vk_slice_destroy(struct vk_device *device, struct vk_slice *slice)
{
    if (!slice)
        return;
    vk_memory_free(device, &slice->memory);
    free(slice);
}

static void release_slice(struct vk_device *device, struct vk_garbage *garbage)
{
    vk_slice_destroy(device, CONTAINER_OF(garbage, struct vk_slice, garbage));
}

void vk_slice_defer(struct vk_batches *batches, struct vk_slice *slice)
{
    vk_batch_defer_memory(batches, &slice->garbage, release_slice, slice->memory.size);
}

void gpu_buffer_upload(struct vk_batches *batches, struct gpu_buffer *buffer, const struct buffer_upload *upload)
{
    const struct vk_memory *memory = &buffer->slice->memory;
    VkBufferCopy region = {upload->source_offset, memory->offset + upload->offset, upload->size};
    struct vk_recorder *recorder = &batches->upload;
    uint64_t batch = batches->number;

    assert((uint64_t)upload->offset + upload->size <= memory->size);
    if (!batches->is_recording)
        return;
    if ((upload->changes_drawn_bytes && buffer->drawn_batch == batch) || buffer->main_batch == batch) {
        recorder = vk_batch_main_recorder(batches);
        buffer->main_batch = batch;
    }
    recorder->fn->vkCmdCopyBuffer(vk_recorder_begin_buffer_write(recorder, buffer->written_batch == batch),
                                  upload->source, memory->buffer, 1, &region);
    buffer->written_batch = batch;
    buffer->change_count++;
}
