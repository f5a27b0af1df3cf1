#include "source.h"

#include <stdarg.h>
#include <stdlib.h>

bool source_fail(struct source *source, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(source->error, sizeof(source->error), format, arguments);
    va_end(arguments);
    return false;
}

bool source_allocate_planes(struct source *source)
{
    source->planes = malloc(frame_bytes(&source->format));
    return source->planes || source_fail(source, "there is not enough memory for one of its frames");
}

double source_frame_duration(const struct source *source)
{
    return (double)source->format.rate.denominator / source->format.rate.numerator;
}

void source_close(struct source *source)
{
    if (source->methods)
        source->methods->close(source);
    free(source->decoder);
    free(source->planes);
}
