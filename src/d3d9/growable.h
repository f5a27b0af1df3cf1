/* flip9.h's structs that can grow. Each starts with its size, and what one side's version lacks is zero. */
#pragma once

#include "base/util.h"

enum {
    GROWABLE_MAX_SIZE = 4096,
};

static inline bool growable_has_size(const void *theirs)
{
    return theirs && *(const uint32_t *)theirs >= 2 * sizeof(uint32_t) &&
           *(const uint32_t *)theirs <= GROWABLE_MAX_SIZE;
}

static inline void growable_copy(void *to, uint32_t to_size, const void *from, size_t from_size)
{
    memset(to, 0, to_size);
    memcpy(to, from, MIN(to_size, from_size));
    memcpy(to, &to_size, sizeof(to_size));
}

/* Both are false, and do nothing, if the program's struct is NULL or has no valid size. */
static inline bool growable_read(void *ours, uint32_t our_size, const void *theirs)
{
    if (growable_has_size(theirs))
        growable_copy(ours, our_size, theirs, *(const uint32_t *)theirs);
    return growable_has_size(theirs);
}

static inline bool growable_write(void *theirs, const void *ours, size_t our_size)
{
    if (growable_has_size(theirs))
        growable_copy(theirs, *(const uint32_t *)theirs, ours, our_size);
    return growable_has_size(theirs);
}
