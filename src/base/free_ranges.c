#include "base/free_ranges.h"

#include <assert.h>
#include <stdlib.h>

bool free_ranges_init(struct free_ranges *ranges, uint64_t size)
{
    *ranges = (struct free_ranges){.free_bytes = size, .count = 1, .capacity = 16, .refused_size = UINT64_MAX};
    ranges->ranges = malloc(ranges->capacity * sizeof(*ranges->ranges));
    if (ranges->ranges)
        ranges->ranges[0] = (struct free_range){0, size};
    return ranges->ranges != NULL;
}

void free_ranges_destroy(struct free_ranges *ranges)
{
    free(ranges->ranges);
}

/* Puts `count` ranges in the place of `replaced` ranges at `index`. */
static void splice(struct free_ranges *ranges, uint32_t index, uint32_t replaced, const struct free_range *added,
                   uint32_t count)
{
    assert(ranges->count + count - replaced <= ranges->capacity);
    if (count != replaced)
        memmove(&ranges->ranges[index + count], &ranges->ranges[index + replaced],
                (ranges->count - index - replaced) * sizeof(*added));
    for (uint32_t i = 0; i < count; i++)
        ranges->ranges[index + i] = added[i];
    ranges->count += count - replaced;
}

static bool reserve_range(struct free_ranges *ranges)
{
    struct free_range *grown;

    if (ranges->piece_count + 2 <= ranges->capacity)
        return true;
    grown = realloc(ranges->ranges, sizeof(*grown) * ranges->capacity * 2);
    if (!grown)
        return false;
    ranges->ranges = grown;
    ranges->capacity *= 2;
    return true;
}

bool free_ranges_take(struct free_ranges *ranges, uint64_t size, uint64_t alignment, uint64_t *offset)
{
    if (ranges->free_bytes < size || (size >= ranges->refused_size && alignment >= ranges->refused_alignment) ||
        !reserve_range(ranges))
        return false;
    for (uint32_t i = 0; i < ranges->count; i++) {
        struct free_range range = ranges->ranges[i], left[2];
        uint64_t start = align_up(range.start, alignment), end = start + size;
        uint32_t left_count = 0;

        if (end > range.end)
            continue;
        if (start > range.start)
            left[left_count++] = (struct free_range){range.start, start};
        if (end < range.end)
            left[left_count++] = (struct free_range){end, range.end};
        splice(ranges, i, 1, left, left_count);
        ranges->piece_count++;
        ranges->free_bytes -= size;
        *offset = start;
        return true;
    }
    ranges->refused_size = size;
    ranges->refused_alignment = alignment;
    return false;
}

void free_ranges_give_back(struct free_ranges *ranges, uint64_t offset, uint64_t size)
{
    struct free_range piece = {offset, offset + size};
    uint32_t index = 0, merged = 0;

    assert(ranges->piece_count);
    ranges->piece_count--;
    ranges->free_bytes += size;
    ranges->refused_size = UINT64_MAX;
    for (uint32_t high = ranges->count; index < high;) {
        uint32_t middle = (index + high) / 2;

        if (ranges->ranges[middle].end < piece.start)
            index = middle + 1;
        else
            high = middle;
    }
    for (; index + merged < ranges->count && ranges->ranges[index + merged].start <= piece.end; merged++) {
        piece.start = MIN(piece.start, ranges->ranges[index + merged].start);
        piece.end = MAX(piece.end, ranges->ranges[index + merged].end);
    }
    splice(ranges, index, merged, &piece, 1);
}
