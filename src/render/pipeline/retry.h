/* When to try again a compile that failed. The cause may pass, as a lack of memory does, or it may not. So the pause
 * doubles with each failure, and a pipeline that the driver refuses costs next to nothing. Zeroed, an attempt is due.
 */
#pragma once

#include "base/util.h"

struct retry {
    uint64_t next_batch;
    uint32_t failures;
};

enum {
    RETRY_MAX_DOUBLINGS = 12,
};

static inline bool retry_is_due(const struct retry *retry, uint64_t batch)
{
    return batch >= retry->next_batch;
}

static inline void retry_note_failure(struct retry *retry, uint64_t batch)
{
    retry->next_batch = batch + (UINT64_C(1) << MIN(retry->failures, (uint32_t)RETRY_MAX_DOUBLINGS));
    retry->failures++;
}
