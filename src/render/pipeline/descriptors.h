/* Descriptor sets. A set is written once and then found again by its contents, so a frame like the last writes none.
 * Render thread only, except for the layouts. */
#pragma once

#include "base/hash_map.h"
#include "vk/image.h"
#include "shader/program.h"

/* The layouts of sets. A program's pixel samplers get the smallest that holds them: 1, 2, 4, 8 or 16. */
enum set_kind {
    KIND_VERTEX_BLOCKS,
    KIND_PIXEL_BLOCKS,
    KIND_VERTEX_SAMPLERS,
    KIND_PIXEL_SAMPLERS,
    SAMPLER_SET_SIZES = 5,
    KIND_COUNT = KIND_PIXEL_SAMPLERS + SAMPLER_SET_SIZES,
};

/* Below SAMPLER_SET_SIZES. */
static inline uint32_t sampler_set_size(uint32_t sampler_mask)
{
    return sampler_mask < 2 ? 0 : 32 - __builtin_clz(31 - __builtin_clz(sampler_mask));
}

struct block_set_key {
    uint64_t buffer_id;
    uint32_t kind;
    uint32_t ranges[PROGRAM_STAGE_BLOCKS];
    uint32_t large_offset, large_size, unused;
};

/* What one binding of a sampler set holds. */
struct sampled_image {
    struct image_view *view;
    VkSampler sampler;
    VkImageLayout layout;
};

struct descriptor_pool;

struct descriptors {
    VkDescriptorSetLayout set_layouts[KIND_COUNT];
    VkPipelineLayout pipeline_layouts[SAMPLER_SET_SIZES];
    VkPipelineLayout vertex_library_layout; /* Leaves the pixel samplers open. */
    uint32_t uniform_alignment;

    struct descriptor_pool *pools;
    struct hash_map sets, samplers;
    uint64_t generation; /* Grows when the sets are forgotten. */
};

bool descriptors_start(struct render *render);
void descriptors_destroy(struct render *render);

static inline VkPipelineLayout descriptors_layout_for(const struct descriptors *descriptors,
                                                      const struct program *pixel)
{
    return descriptors->pipeline_layouts[sampler_set_size(pixel->sampler_mask)];
}

/* These give VK_NULL_HANDLE when out of memory. What they give is good until the batch is submitted. */
VkDescriptorSet descriptors_get_blocks(struct render *render, const struct block_set_key *key, VkBuffer buffer);

/* `images` is indexed by binding, and read at the bits of `mask`. */
VkDescriptorSet descriptors_get_images(struct render *render, enum set_kind kind, uint32_t mask,
                                       const struct sampled_image *images);

/* Plain bytes, in Vulkan's terms. */
struct sampler_key {
    uint8_t mag_filter, min_filter, mip_filter;
    bool mipmapped;
    uint8_t address_modes[3];
    uint8_t anisotropy; /* 0 for none. */
    bool compare, cube;
    uint8_t min_lod, unused;
    int32_t lod_bias; /* In 1/64 of a level. */
    D3DCOLOR border;
};

VkSampler samplers_get(struct render *render, const struct sampler_key *key);

/* Between two batches: forgets the sets and samplers once there are too many, since most are long out of use. */
void descriptors_trim(struct render *render);

/* For descriptors.c: true if there were too many samplers, and all are forgotten. */
bool samplers_trim(struct render *render);
void samplers_destroy(struct render *render);
