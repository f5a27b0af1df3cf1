/* The reader of the pipeline cache accepts exactly the files that the writer makes. */
#include "render/pipeline/cache_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool accepted = !cache_file_check(data, size);
    uint8_t *rewritten;

    if (size < CACHE_FILE_HEADER_BYTES) {
        if (accepted)
            abort();
        return 0;
    }
    rewritten = malloc(size);
    if (!rewritten)
        return 0;
    memcpy(rewritten, data, size);
    cache_file_write_header(rewritten, (uint32_t)(size - CACHE_FILE_HEADER_BYTES));
    if (cache_file_check(rewritten, size) || accepted != !memcmp(rewritten, data, size))
        abort();
    free(rewritten);
    return 0;
}
