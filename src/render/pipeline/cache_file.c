#include "render/pipeline/cache_file.h"

#include "base/hash_map.h"

enum {
    FORMAT_VERSION = 1,
};

struct header {
    char magic[8];
    uint32_t version, data_size;
    uint64_t data_hash;
};

_Static_assert(sizeof(struct header) == CACHE_FILE_HEADER_BYTES, "the header has no padding");

static const char magic[8] = {'f', 'l', 'i', 'p', '9', 'p', 'c', '\n'};

void cache_file_write_header(uint8_t *file, uint32_t data_size)
{
    struct header header = {
        .version = FORMAT_VERSION, .data_size = data_size, .data_hash = hash_bytes(file + sizeof(header), data_size)};

    memcpy(header.magic, magic, sizeof(magic));
    memcpy(file, &header, sizeof(header));
}

const char *cache_file_check(const uint8_t *file, size_t size)
{
    struct header header;

    if (size < sizeof(header))
        return "it is cut short";
    if (size > CACHE_FILE_MAX_BYTES)
        return "it is too large";
    memcpy(&header, file, sizeof(header));
    if (memcmp(header.magic, magic, sizeof(magic)) != 0)
        return "it is not a pipeline cache";
    if (header.version != FORMAT_VERSION)
        return "a later flip9 wrote it";
    if (header.data_size != size - sizeof(header))
        return header.data_size > size - sizeof(header) ? "it is cut short" : "it is damaged";
    return header.data_hash == hash_bytes(file + sizeof(header), header.data_size) ? NULL : "it is damaged";
}
