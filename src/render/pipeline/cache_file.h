/* The file that holds a driver's compiled pipelines. Pure.
 *
 * Format version 1, little-endian: the 8 bytes "flip9pc\n", the version (4 bytes), the size of the driver's data
 * (4 bytes), its XXH3 hash (8 bytes), and then that data. Drivers trust their data, so the hash must hold. */
#pragma once

#include "base/util.h"

enum {
    CACHE_FILE_HEADER_BYTES = 24,
    CACHE_FILE_MAX_BYTES = 128 << 20,
};

/* `file` holds `data_size` bytes of data after room for the header. */
void cache_file_write_header(uint8_t *file, uint32_t data_size);

/* NULL if the rest of `file` after the header is the driver's data, else what is wrong with it. */
const char *cache_file_check(const uint8_t *file, size_t size);
