/* Vulkan samplers, one for each key. Render thread only. */
#pragma once

#include "base/hash_map.h"
#include "render/convert.h"
#include "vk/batch.h"

/* Plain bytes, in Vulkan's terms. */
struct sampler_key {
    uint8_t mag_filter, min_filter, mip_filter;
    bool mipmapped;
    uint8_t address_modes[3];
    uint8_t anisotropy; /* 0 for none. */
    bool compare, cube;
    uint8_t min_lod, unused;
    int32_t lod_bias;          /* In 1/64 of a level. */
    D3DCOLOR border;           /* In the channels of the storage. */
    uint8_t border_swizzle[4]; /* The view's, where the border's channels differ. */
};

struct samplers {
    struct vk_device *device;
    struct hash_map map;
};

enum {
    /* Vulkan promises 4000 at once, and those that were retired live until their batch is finished. */
    MAX_SAMPLERS_KEPT = 1024,
};

/* Makes a view with that swizzle read `color` beyond its edges, in the channels that it has. */
void sampler_key_set_border(struct sampler_key *key, D3DCOLOR color, VkComponentMapping swizzle);

/* VK_NULL_HANDLE when out of memory. */
VkSampler samplers_get(struct samplers *samplers, const struct sampler_key *key);

/* Destroys them all, once the GPU has finished the commands so far. */
void samplers_retire(struct samplers *samplers, struct vk_batches *batches);
