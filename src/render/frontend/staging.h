/* The staging ring: mapped memory through which pixels and vertices reach the GPU. For the producer. */
#pragma once

#include "render/frontend/frontend.h"

struct staging_span {
    VkBuffer buffer;
    VkDeviceSize offset;
    void *mapped;
    uint32_t page_end; /* As an offset into `buffer`. */
};

/* Room for one command, which must be appended before the next call. `alignment` is any number, and applies to the
 * span's offset. False when out of memory. */
bool staging_take(struct frontend *frontend, size_t size, uint32_t alignment, struct staging_span *span);
