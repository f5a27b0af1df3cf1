/* Reads any bytes as Y4M, and converts each frame into buffers of exactly the promised sizes. */
#include "picture.h"
#include "y4m.h"

#include <stdlib.h>

enum {
    MAX_FRAME_BYTES = 1 << 20, /* No input of the fuzzer fills a larger frame. */
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void convert(const struct frame_format *format, const uint8_t *planes)
{
    for (enum picture_layout layout = PICTURE_NV12; layout <= PICTURE_XRGB; layout++) {
        size_t pitch = (size_t)format->width * (layout == PICTURE_XRGB ? 4 : 1);
        uint8_t *surface = malloc(pitch * (layout == PICTURE_XRGB ? format->height : format->height * 3 / 2));

        if (surface && picture_layout_fits(layout, format))
            picture_write(layout, format, planes, surface, pitch);
        free(surface);
    }
}

static enum y4m_result read_frames(struct y4m_reader *reader)
{
    size_t size = frame_bytes(&reader->format);
    uint8_t *planes = size <= MAX_FRAME_BYTES ? malloc(size) : NULL;
    enum y4m_result result = Y4M_END;

    while (planes && (result = y4m_read_frame(reader, planes)) == Y4M_FRAME)
        convert(&reader->format, planes);
    free(planes);
    return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *file = fmemopen((void *)data, size, "rb");
    struct y4m_reader reader;

    if (!file)
        return 0;

    bool refused = !y4m_open(&reader, file) || read_frames(&reader) == Y4M_ERROR;
    if (refused != (reader.error[0] != '\0'))
        abort();
    fclose(file);
    return 0;
}
