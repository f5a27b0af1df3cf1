#include "render/backend.h"

#include "render/transfer/direct_images.h"

bool backend_start(struct backend *backend, const struct render_adapter *adapter, struct vk_device *device)
{
    bool started = vk_batches_start(&backend->batches, device);

    started = descriptors_init(&backend->descriptors, &backend->batches) && started;
    pipelines_init(&backend->pipelines, &backend->batches, &backend->descriptors.layouts);
    transfer_init(&backend->transfer, &backend->descriptors, &backend->pipelines.builder);
    return draw_context_init(&backend->draw, adapter, &backend->pipelines, &backend->transfer) && started;
}

void backend_stop(struct backend *backend)
{
    thread_owner_claim(&backend->batches.owner);
    pipelines_retire_fixed_function(&backend->pipelines);
    descriptors_retire(&backend->descriptors);
    vk_batches_stop(&backend->batches);

    draw_context_destroy(&backend->draw);
    transfer_destroy(&backend->transfer);
    pipelines_destroy(&backend->pipelines);
    descriptors_destroy(&backend->descriptors);
}

void backend_between_chunks(struct backend *backend)
{
    thread_owner_claim(&backend->batches.owner);
    direct_images_answer_requests(&backend->transfer);
}

void backend_note_transfer(struct backend *backend)
{
    backend->batches.transfer_count++;
    if (descriptors_are_full(&backend->descriptors))
        descriptors_trim(&backend->descriptors);
    else if (vk_batch_is_full(&backend->batches))
        vk_batch_submit(&backend->batches);
}
