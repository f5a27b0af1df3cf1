#include "render/frontend/command_stream.h"

#include "base/wait.h"

#include <stdlib.h>

enum {
    CHUNK_BYTES = 32 * 1024, /* Some hundreds of draws: it takes far longer to run than to wake the thread for. */
    MAX_CHUNKS = 128,
};

struct stream_chunk {
    struct stream_chunk *next;
    const char *end;
    alignas(8) char bytes[CHUNK_BYTES];
};

static void run_chunk(struct backend *backend, const struct stream_chunk *chunk)
{
    for (const char *at = chunk->bytes; at < chunk->end;) {
        const struct command *command = (const struct command *)at;

        at += command->size;
        /* The producer's core wrote these lines last. */
        __builtin_prefetch(at + 256);
        command->run(backend, command);
    }
}

/* Takes back the chunk that has run, if any, and returns the next, if any. */
static struct stream_chunk *exchange_chunk(struct command_stream *stream, struct stream_chunk *done, bool *is_over)
{
    struct stream_chunk *next;

    mutex_lock(&stream->lock);
    if (done) {
        done->next = stream->spare;
        stream->spare = done;
        stream->chunks_done++;
        condition_wake_all(&stream->chunk_done);
    }
    next = stream->first_sent;
    if (next)
        stream->first_sent = next->next;
    *is_over = !next && stream->stopping;
    mutex_unlock(&stream->lock);
    return next;
}

static void stream_main(void *argument)
{
    struct command_stream *stream = argument;
    struct stream_chunk *chunk = NULL;

    for (bool is_over = false; !is_over;) {
        uint32_t rings = doorbell_count(stream->doorbell);

        stream->between_chunks(stream->backend);
        chunk = exchange_chunk(stream, chunk, &is_over);
        if (chunk)
            run_chunk(stream->backend, chunk);
        else if (!is_over)
            doorbell_wait(stream->doorbell, rings);
    }
}

/* What the producer does for a thread that cannot start. */
static void run_sent_chunks(void *argument)
{
    struct command_stream *stream = argument;
    bool is_over;

    stream->between_chunks(stream->backend);
    for (struct stream_chunk *chunk = NULL; (chunk = exchange_chunk(stream, chunk, &is_over));)
        run_chunk(stream->backend, chunk);
}

/* Under the lock. A window procedure may append and send commands meanwhile. False if the process is exiting. */
static bool wait_for_chunk(struct command_stream *stream)
{
    return wait_step(
        &(struct wait){&stream->lock, &stream->chunk_done, .thread = stream->thread, .stand_in = run_sent_chunks});
}

static void start_filling(struct command_stream *stream, struct stream_chunk *chunk)
{
    chunk->next = NULL;
    stream->filling = chunk;
    stream->cursor = chunk->bytes;
    stream->limit = chunk->bytes + CHUNK_BYTES;
}

bool command_stream_start(struct command_stream *stream, struct backend *backend, struct doorbell *doorbell,
                          void (*between_chunks)(struct backend *))
{
    struct stream_chunk *chunk = malloc(sizeof(*chunk));

    /* With a second chunk, one can always be sent. */
    stream->spare = chunk ? calloc(1, sizeof(*chunk)) : NULL;
    if (!stream->spare) {
        free(chunk);
        return false;
    }
    stream->backend = backend;
    stream->doorbell = doorbell;
    stream->between_chunks = between_chunks;
    stream->chunk_count = 2;
    start_filling(stream, chunk);
    stream->thread = thread_start("flip9 render", THREAD_NORMAL, stream_main, stream);
    return stream->thread != NULL;
}

/* Under the lock. False if the process is exiting. Without memory for another chunk, one that was sent comes back. */
static bool make_chunk_spare(struct command_stream *stream)
{
    struct stream_chunk *chunk = !stream->spare && stream->chunk_count < MAX_CHUNKS ? malloc(sizeof(*chunk)) : NULL;

    if (chunk) {
        chunk->next = NULL;
        stream->spare = chunk;
        stream->chunk_count++;
    }
    while (!stream->spare && wait_for_chunk(stream))
        continue;
    return stream->spare != NULL;
}

void command_stream_send(struct command_stream *stream)
{
    struct stream_chunk *chunk, *next;

    if (stream->cursor == stream->filling->bytes)
        return;
    mutex_lock(&stream->lock);
    /* First, so that the stream is whole during the wait. At exit nobody would run the commands, so they are dropped.
     */
    if (!make_chunk_spare(stream)) {
        start_filling(stream, stream->filling);
        mutex_unlock(&stream->lock);
        return;
    }
    chunk = stream->filling;
    chunk->end = stream->cursor;
    stream->chunks_sent++;
    *(stream->first_sent ? &stream->last_sent->next : &stream->first_sent) = chunk;
    stream->last_sent = chunk;
    next = stream->spare;
    stream->spare = next->next;
    start_filling(stream, next);
    mutex_unlock(&stream->lock);
    doorbell_ring(stream->doorbell);
}

void command_stream_drain(struct command_stream *stream)
{
    command_stream_send(stream);
    mutex_lock(&stream->lock);
    while (stream->chunks_done != stream->chunks_sent && wait_for_chunk(stream))
        continue;
    mutex_unlock(&stream->lock);
}

void command_stream_stop(struct command_stream *stream)
{
    if (stream->thread) {
        command_stream_send(stream);
        mutex_lock(&stream->lock);
        stream->stopping = true;
        doorbell_ring(stream->doorbell);
        mutex_unlock(&stream->lock);
        thread_join(stream->thread);
    }
    free(stream->filling);
    while (stream->spare) {
        struct stream_chunk *chunk = stream->spare;

        stream->spare = chunk->next;
        free(chunk);
    }
}
