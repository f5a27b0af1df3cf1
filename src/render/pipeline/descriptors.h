/* Descriptor sets. A set is written once and then found again by its contents, so a frame like the last writes none.
 * Render thread only, except for the layouts, which are constant. */
#pragma once

#include "render/pipeline/samplers.h"
#include "shader/program.h"
#include "vk/image.h"

/* The layouts of sets. A program's pixel samplers get the smallest that holds them: 1, 2, 4, 8 or 16. */
enum set_kind {
    KIND_VERTEX_BLOCKS,
    KIND_PIXEL_BLOCKS,
    KIND_VERTEX_SAMPLERS,
    KIND_PIXEL_SAMPLERS,
    SAMPLER_SET_SIZES = 5,
    KIND_COUNT = KIND_PIXEL_SAMPLERS + SAMPLER_SET_SIZES,
};

/* Which of those five sizes a program needs. */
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

struct descriptor_layouts {
    VkDescriptorSetLayout sets[KIND_COUNT];
    VkPipelineLayout pipelines[SAMPLER_SET_SIZES];
    VkPipelineLayout vertex_library; /* It leaves the pixel samplers open. */
};

static inline VkPipelineLayout descriptor_layouts_for(const struct descriptor_layouts *layouts,
                                                      const struct program *pixel)
{
    return layouts->pipelines[sampler_set_size(pixel->sampler_mask)];
}

struct descriptor_pool;

struct descriptors {
    struct vk_device *device;
    struct vk_batches *batches;
    struct descriptor_layouts layouts;
    struct descriptor_pool *pools;
    struct hash_map sets;
    struct samplers samplers;
    uint64_t generation; /* It grows when descriptors_trim makes all earlier sets and samplers invalid. */
};

enum {
    MAX_SETS_KEPT = 32768,
};

/* `descriptors` is zeroed. descriptors_destroy must follow, whatever the result. */
bool descriptors_init(struct descriptors *descriptors, struct vk_batches *batches);

/* Both for the end: the first before the batches stop, and the second once nothing compiles. */
void descriptors_retire(struct descriptors *descriptors);
void descriptors_destroy(struct descriptors *descriptors);

/* These give VK_NULL_HANDLE when out of memory. */
VkDescriptorSet descriptors_get_blocks(struct descriptors *descriptors, const struct block_set_key *key,
                                       VkBuffer buffer);

/* `images` is indexed by binding, and read at the bits of `mask`. */
VkDescriptorSet descriptors_get_images(struct descriptors *descriptors, enum set_kind kind, uint32_t mask,
                                       const struct sampled_image *images);

/* If so, descriptors_trim is due before the next command that needs a set. */
static inline bool descriptors_are_full(const struct descriptors *descriptors)
{
    return descriptors->sets.count >= MAX_SETS_KEPT || descriptors->samplers.map.count >= MAX_SAMPLERS_KEPT;
}

/* Forgets all sets and samplers, most of which are long out of use, and submits the batch. */
void descriptors_trim(struct descriptors *descriptors);
