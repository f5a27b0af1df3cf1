/* The free parts of a stretch of memory or of a file, from which pieces are taken and given back. Not thread-safe. */
#pragma once

#include "base/util.h"

struct free_range {
    uint64_t start, end;
};

struct free_ranges {
    uint64_t free_bytes;
    uint32_t piece_count;

    /* They are sorted. There is always room for a range beside each piece, so that giving back cannot fail. */
    struct free_range *ranges;
    uint32_t count, capacity;

    /* The last request that did not fit, since a piece was given back. No larger one needs a search. */
    uint64_t refused_size, refused_alignment;
};

/* False when out of memory. free_ranges_destroy is harmless then, and on zeroed ranges. */
bool free_ranges_init(struct free_ranges *ranges, uint64_t size);
void free_ranges_destroy(struct free_ranges *ranges);

/* Takes the first place that fits. `size` is not 0, and `alignment` is a power of two. */
bool free_ranges_take(struct free_ranges *ranges, uint64_t size, uint64_t alignment, uint64_t *offset);
void free_ranges_give_back(struct free_ranges *ranges, uint64_t offset, uint64_t size);
