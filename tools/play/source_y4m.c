/* A Y4M file or pipe as a source. */
#include "source.h"
#include "y4m.h"

#include <stdlib.h>

static bool read_frame(struct source *source)
{
    struct y4m_reader *reader = source->decoder;
    const double seconds = (double)reader->frames_read * source_frame_duration(source);
    const enum y4m_result result = y4m_read_frame(reader, source->planes);

    if (result == Y4M_ERROR)
        return source_fail(source, "%s", reader->error);
    if (result == Y4M_FRAME)
        source->frame_seconds = seconds;
    return result == Y4M_FRAME;
}

static bool seek(struct source *source, double seconds)
{
    return y4m_seek(source->decoder, (uint64_t)(seconds / source_frame_duration(source)));
}

static void close_file(struct source *source)
{
    fclose(((struct y4m_reader *)source->decoder)->file);
}

bool source_open_y4m(struct source *source, FILE *file)
{
    static const struct source_methods methods = {.read_frame = read_frame, .seek = seek, .close = close_file};
    struct y4m_reader *reader = source->decoder = malloc(sizeof(*reader));

    if (!reader) {
        fclose(file);
        return source_fail(source, "there is not enough memory");
    }
    source->methods = &methods;
    if (!y4m_open(reader, file))
        return source_fail(source, "%s", reader->error);
    source->format = reader->format;
    return source_allocate_planes(source);
}
