/* The command stream: one producer appends commands, and the stream's own thread runs them in order.
 *
 * Commands lie in chunks, and the two threads meet only when a chunk changes hands. A command names the function
 * that runs it, so each pair of "append" and "run" functions can stand side by side in the file of its topic. */
#pragma once

#include "base/doorbell.h"
#include "base/util.h"

#include <assert.h>
#include <stdalign.h>

struct backend;
struct command;

typedef void command_fn(struct backend *backend, const struct command *command);

/* `index` and `value` are enough for most commands; a payload follows for the rest. */
struct command {
    alignas(8) command_fn *run;
    uint16_t size; /* With its payload. */
    uint16_t index;
    uint32_t value;
};

enum {
    COMMAND_MAX_PAYLOAD = 4352,
    COMMAND_PREFETCH_BYTES = 1024,
};

struct stream_chunk;

struct command_stream {
    /* The producer's. */
    char *cursor, *limit;
    struct stream_chunk *filling;
    uint64_t chunks_sent;
    uint32_t chunk_count;

    /* Under `lock`. */
    struct mutex lock;
    struct condition chunk_done;
    struct stream_chunk *first_sent, *last_sent, *spare;
    uint64_t chunks_done;
    bool stopping;

    /* Constant. */
    struct backend *backend;
    struct doorbell *doorbell;
    void (*between_chunks)(struct backend *backend);
    struct thread *thread;
};

/* `stream` is zeroed. `backend` is passed to each command. The thread sleeps on `doorbell`, and calls `between_chunks`
 * after each chunk and each ring, for work that other threads ask of it. False when out of memory or threads. */
bool command_stream_start(struct command_stream *stream, struct backend *backend, struct doorbell *doorbell,
                          void (*between_chunks)(struct backend *));

/* Runs what is left, and ends the thread. Harmless on a stream that did not start. */
void command_stream_stop(struct command_stream *stream);

/* Hands the commands so far to the thread. It waits only if the thread is megabytes behind. */
void command_stream_send(struct command_stream *stream);

/* Also waits until they have run. */
void command_stream_drain(struct command_stream *stream);

/* Never fails. Returns the place of the payload, which the caller fills before its next call. */
static inline void *command_append(struct command_stream *stream, command_fn *run, uint32_t index, uint32_t value,
                                   size_t payload_size)
{
    size_t size = sizeof(struct command) + ((payload_size + 7) & ~(size_t)7);
    struct command *command;

    assert(payload_size <= COMMAND_MAX_PAYLOAD);
    if (UNLIKELY((size_t)(stream->limit - stream->cursor) < size))
        command_stream_send(stream);
    command = (struct command *)stream->cursor;
    stream->cursor += size;
    for (size_t ahead = 0; ahead < size; ahead += CACHE_LINE_BYTES)
        prefetch_for_writing((char *)command + COMMAND_PREFETCH_BYTES + ahead);
    *command = (struct command){run, (uint16_t)size, (uint16_t)index, value};
    return command + 1;
}

/* Appends a command whose payload is a copy of the expression after `value`. */
#define COMMAND_APPEND(stream, run, index, value, ...)                                                        \
    (*(__typeof__(__VA_ARGS__) *)command_append(stream, run, index, value, sizeof(__typeof__(__VA_ARGS__))) = \
         (__VA_ARGS__))

static inline void command_append_copy(struct command_stream *stream, command_fn *run, uint32_t index,
                                       const void *payload, size_t size)
{
    memcpy(command_append(stream, run, index, 0, size), payload, size);
}

static inline const void *command_payload(const struct command *command)
{
    return command + 1;
}

/* The payload of a command that was appended with one pointer. */
static inline void *command_pointer(const struct command *command)
{
    void *pointer;

    memcpy(&pointer, command + 1, sizeof(pointer));
    return pointer;
}

static inline void command_append_pointer(struct command_stream *stream, command_fn *run, uint32_t index,
                                          uint32_t value, void *pointer)
{
    memcpy(command_append(stream, run, index, value, sizeof(pointer)), &pointer, sizeof(pointer));
}
