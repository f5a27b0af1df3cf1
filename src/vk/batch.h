/* Batches: the command buffers of one submission, and what must wait for the GPU to finish them.
 *
 * The render thread records one batch at a time. The finisher thread waits for each submitted batch, publishes its
 * queries, releases its garbage and makes it ready for use again. Render thread only, except where noted. */
#pragma once

#include "base/thread_owner.h"
#include "vk/query.h"
#include "vk/recorder.h"

struct vk_garbage;

typedef void vk_release_fn(struct vk_device *device, struct vk_garbage *garbage);

/* A node inside whatever is to be released later. */
struct vk_garbage {
    struct vk_garbage *next;
    vk_release_fn *release;
};

/* What copies, blits and submissions can undo of the state that draws have set up. */
enum invalidation {
    INVALID_RENDERING = 1 << 0, /* vk_batch_begin_rendering's pass has ended. */
    INVALID_COUNTING = 1 << 1,  /* No occlusion query is active. */
    INVALID_BINDINGS = 1 << 2,  /* The main command buffer is new, or has bound something else. */
    INVALID_TEXTURES = 1 << 3,  /* An image that could be sampled may no longer be ready for that. */
};

enum {
    MAX_TRANSFERS_PER_BATCH = 2048,
    MAX_GARBAGE_BYTES_PER_BATCH = 64 << 20,
};

struct vk_batch;

struct vk_batches {
    struct vk_device *device;

    /* The batch that is being recorded. */
    struct thread_owner owner;
    uint64_t number;      /* The timeline's value once it is finished. */
    uint32_t invalidated; /* Bits of enum invalidation. They are only set here, and the next draw takes them. */
    uint32_t draw_count;
    uint32_t transfer_count; /* Whoever records other work than draws counts it here. */
    uint64_t garbage_bytes;
    bool is_recording; /* False once the device is lost: record nothing. */
    bool is_rendering, is_counting;
    bool is_read_by_host;
    /* `upload` runs first. Work on what `main` has not touched yet goes there, and so interrupts no pass. */
    struct vk_recorder main, upload;
    struct batch_queries *queries;
    struct vk_batch *current;
    uint32_t batch_count;

    /* Any thread: the memory that is released and not yet freed. Others may add what is on its way here. */
    _Atomic uint64_t released_bytes;

    /* Under `lock`. */
    struct mutex lock;
    struct condition submitted, finished;
    struct vk_batch *first_submitted, *last_submitted, *spare;
    uint64_t submitted_number, finished_number;
    uint64_t submitted_garbage_bytes;
    bool is_stopping;

    struct thread *finisher;
};

/* `batches` is zeroed. The calling thread owns it, until another claims `owner`. vk_batches_stop must follow, whatever
 * the result. */
bool vk_batches_start(struct vk_batches *batches, struct vk_device *device);

/* Waits for the submitted batches, drops the current one, and releases all garbage. */
void vk_batches_stop(struct vk_batches *batches);

/* Any thread: waits until the batches that were submitted before the call are finished, and their garbage released. */
void vk_batches_wait(struct vk_batches *batches);

/* Submits the batch and begins another. Check `is_recording` before the next Vulkan command. */
void vk_batch_submit(struct vk_batches *batches);

/* The finisher calls `release` once the GPU has finished all that is recorded so far. */
void vk_batch_defer(struct vk_batches *batches, struct vk_garbage *garbage, vk_release_fn *release);

/* The same for garbage that holds `bytes` of the driver's memory. */
void vk_batch_defer_memory(struct vk_batches *batches, struct vk_garbage *garbage, vk_release_fn *release,
                           uint64_t bytes);

/* Whether the batch should be submitted although nobody has asked for that, since it holds too much. */
static inline bool vk_batch_is_full(const struct vk_batches *batches)
{
    return batches->transfer_count >= MAX_TRANSFERS_PER_BATCH ||
           batches->garbage_bytes >= MAX_GARBAGE_BYTES_PER_BATCH || batch_queries_are_full(batches->queries);
}

/* Begins the pass that draws go to. It stays open until something needs the main recorder outside a pass. */
void vk_batch_begin_rendering(struct vk_batches *batches, const VkRenderingInfo *info);

/* Ends that pass, if it is open. */
void vk_batch_end_rendering(struct vk_batches *batches);

/* The main recorder, outside any pass. */
static inline struct vk_recorder *vk_batch_main_recorder(struct vk_batches *batches)
{
    vk_batch_end_rendering(batches);
    return &batches->main;
}

/* Inside the pass: begins a Vulkan occlusion query, in the last slot that is used. False when out of memory. */
bool vk_batch_begin_counting(struct vk_batches *batches);

/* Ends it, if it is active. The end of the pass does so too. */
void vk_batch_end_counting(struct vk_batches *batches);

/* Gives `query` the time at which the GPU has finished the commands so far. It may submit the batch. */
void vk_batch_write_timestamp(struct vk_batches *batches, struct vk_query *query);
