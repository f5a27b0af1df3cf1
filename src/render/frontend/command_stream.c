#include "render/frontend/command_stream.h"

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

static void run_chunk(struct render *render, const struct stream_chunk *chunk)
{
    for (const char *at = chunk->bytes; at < chunk->end;) {
        const struct command *command = (const struct command *)at;

        at += command->size;
        /* The producer's core wrote these lines last. */
        __builtin_prefetch(at + 256);
        command->run(render, command);
    }
}

/* Takes back the chunk that has run, if any, and returns the next, if any. */
static struct stream_chunk *exchange_chunk(struct stream *stream, struct stream_chunk *done, bool *is_over)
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
    struct stream *stream = argument;
    struct stream_chunk *chunk = NULL;

    for (bool is_over = false; !is_over;) {
        uint32_t rings = doorbell_count(stream->doorbell);

        stream->between_chunks(stream->render);
        chunk = exchange_chunk(stream, chunk, &is_over);
        if (chunk)
            run_chunk(stream->render, chunk);
        else if (!is_over)
            doorbell_wait(stream->doorbell, rings);
    }
}

static void start_filling(struct stream *stream, struct stream_chunk *chunk)
{
    chunk->next = NULL;
    stream->filling = chunk;
    stream->cursor = chunk->bytes;
    stream->limit = chunk->bytes + CHUNK_BYTES;
}

bool stream_start(struct stream *stream, struct render *render, struct doorbell *doorbell,
                  void (*between_chunks)(struct render *))
{
    struct stream_chunk *chunk = malloc(sizeof(*chunk));

    if (!chunk)
        return false;
    stream->render = render;
    stream->doorbell = doorbell;
    stream->between_chunks = between_chunks;
    stream->chunk_count = 1;
    start_filling(stream, chunk);
    stream->thread = thread_start("flip9 render", THREAD_NORMAL, stream_main, stream);
    return stream->thread != NULL;
}

/* Under the lock. Without memory for another chunk, one that is on its way comes back soon. */
static struct stream_chunk *take_chunk(struct stream *stream)
{
    struct stream_chunk *chunk = !stream->spare && stream->chunk_count < MAX_CHUNKS ? malloc(sizeof(*chunk)) : NULL;

    if (chunk) {
        stream->chunk_count++;
        return chunk;
    }
    while (!stream->spare) {
        doorbell_ring(stream->doorbell);
        condition_wait(&stream->chunk_done, &stream->lock);
    }
    chunk = stream->spare;
    stream->spare = chunk->next;
    return chunk;
}

void stream_send(struct stream *stream)
{
    struct stream_chunk *chunk = stream->filling;

    if (stream->cursor == chunk->bytes)
        return;
    chunk->end = stream->cursor;
    stream->chunks_sent++;

    mutex_lock(&stream->lock);
    *(stream->first_sent ? &stream->last_sent->next : &stream->first_sent) = chunk;
    stream->last_sent = chunk;
    start_filling(stream, take_chunk(stream));
    mutex_unlock(&stream->lock);
    doorbell_ring(stream->doorbell);
}

void stream_drain(struct stream *stream)
{
    stream_send(stream);
    mutex_lock(&stream->lock);
    while (stream->chunks_done != stream->chunks_sent)
        condition_wait(&stream->chunk_done, &stream->lock);
    mutex_unlock(&stream->lock);
}

void stream_stop(struct stream *stream)
{
    if (stream->thread) {
        stream_send(stream);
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
