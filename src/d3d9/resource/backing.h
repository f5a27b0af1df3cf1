/* The CPU's memory for an image. A 32-bit program runs out of addresses long before it runs out of memory, so a
 * *pageable* backing lies in a section of the paging file, and has an address only while it is used and for a while
 * after. Any thread, one at a time for each backing. A zeroed backing has no memory. */
#pragma once

#include "base/list.h"

struct backing_section;

struct backing {
    uint8_t *data; /* Valid between backing_map and backing_unmap. */
    void *allocation;

    struct backing_section *section; /* NULL unless it is pageable. */
    size_t offset, size;
    uint32_t maps;
    bool needs_zeroing; /* Its place held another before. */
    struct list idle;   /* In the list of views that nobody uses. */
};

/* The memory holds zeros, and is aligned to 32 bytes. False when out of memory. */
bool backing_allocate(struct backing *backing, size_t size, bool pageable);
void backing_free(struct backing *backing);

/* Calls nest. False when out of addresses. */
bool backing_map(struct backing *backing);
void backing_unmap(struct backing *backing);

static inline bool backing_exists(const struct backing *backing)
{
    return backing->section || backing->data;
}
