/* Batches: the command buffers of one submission, and what must wait for the GPU to finish them.
 *
 * The render thread records one batch at a time. The finisher thread waits for each submitted batch, publishes its
 * queries, releases its garbage and makes it ready for use again. */
#pragma once

#include "render/draw/query.h"
#include "vk/device.h"

struct render;

/* A node inside whatever is to be released later. */
struct garbage {
    struct garbage *next;
    void (*release)(struct render *render, struct garbage *garbage);
};

enum {
    MAX_PENDING_BARRIERS = 32,
};

/* A command buffer, with the barriers that it needs before its next command. */
struct recorder {
    VkCommandBuffer commands;
    uint32_t barrier_count;
    VkImageMemoryBarrier2 barriers[MAX_PENDING_BARRIERS];
    bool used;
    bool wrote_buffers; /* Since the last barrier that made such writes visible to draws. */
};

struct batch {
    struct batch *next;
    uint64_t number; /* The timeline's value once it is finished. */
    VkCommandPool pool;
    /* `early` runs first. Work on what `main` has not touched yet goes there, and so interrupts no pass. */
    struct recorder early, main;
    bool read_by_host;
    uint32_t draw_count;
    struct garbage *garbage;
    struct batch_queries queries;
};

struct batches {
    /* The render thread's. */
    struct batch *current;
    bool recording; /* False if Vulkan failed to begin `current`, which loses the device: record nothing. */
    uint32_t count;

    /* Under `lock`. */
    struct mutex lock;
    struct condition submitted, finished;
    struct batch *first_submitted, *last_submitted, *spare;
    uint64_t submitted_number, finished_number;
    bool stopping;

    struct thread *finisher;
};

bool batches_start(struct render *render);

/* Once the render thread has ended. Harmless if they did not start. */
void batches_stop(struct render *render);

/* Any thread: waits for the batches that were submitted before the call. */
void batches_wait(struct render *render);

/* The rest is for the render thread. */

/* Ends the pass, submits the batch and begins another. Check `recording` before the next Vulkan command. */
void batch_submit(struct render *render);

/* The finisher calls `release` once the GPU has finished all that is recorded so far. */
void batch_defer(struct render *render, struct garbage *garbage, void (*release)(struct render *, struct garbage *));

/* Records the pending barriers, and returns the command buffer. For `main`, no pass may be open. */
VkCommandBuffer recorder_commands(struct render *render, struct recorder *recorder);

/* Orders buffer copies after earlier draws and copies. Returns the command buffer, as recorder_commands does. */
VkCommandBuffer recorder_begin_buffer_write(struct render *render, struct recorder *recorder, bool overwrites);

/* Makes the buffer copies so far visible to draws. */
void recorder_end_buffer_writes(struct render *render, struct recorder *recorder);
