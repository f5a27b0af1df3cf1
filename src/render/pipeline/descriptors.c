#include "render/pipeline/descriptors.h"

#include <stdlib.h>

enum {
    SETS_PER_POOL = 512,
    /* A word for the kind and the mask, and two for each binding. */
    MAX_KEY_WORDS = 1 + 2 * MAX_PIXEL_SAMPLERS,
};

struct cached_set {
    struct cached_set *next;
    VkDescriptorSet handle;
    uint64_t key[];
};

struct descriptor_pool {
    struct descriptor_pool *next;
    struct vk_garbage garbage;
    VkDescriptorPool handle;
    enum set_kind kind;
    uint32_t used;
    struct cached_set *sets;
};

#define BLOCKS VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
#define SAMPLERS VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER

static const struct {
    VkShaderStageFlags stage;
    VkDescriptorType type;
    uint32_t count;
} set_contents[KIND_COUNT] = {
    [KIND_VERTEX_BLOCKS] = {VK_SHADER_STAGE_VERTEX_BIT, BLOCKS, PROGRAM_STAGE_BLOCKS},
    [KIND_PIXEL_BLOCKS] = {VK_SHADER_STAGE_FRAGMENT_BIT, BLOCKS, PROGRAM_STAGE_BLOCKS},
    [KIND_VERTEX_SAMPLERS] = {VK_SHADER_STAGE_VERTEX_BIT, SAMPLERS, MAX_VERTEX_SAMPLERS},
    [KIND_PIXEL_SAMPLERS] = {VK_SHADER_STAGE_FRAGMENT_BIT, SAMPLERS, 1},
    {VK_SHADER_STAGE_FRAGMENT_BIT, SAMPLERS, 2},
    {VK_SHADER_STAGE_FRAGMENT_BIT, SAMPLERS, 4},
    {VK_SHADER_STAGE_FRAGMENT_BIT, SAMPLERS, 8},
    {VK_SHADER_STAGE_FRAGMENT_BIT, SAMPLERS, MAX_PIXEL_SAMPLERS},
};

static bool create_set_layout(struct descriptors *descriptors, enum set_kind kind)
{
    VkDescriptorSetLayoutBinding bindings[MAX_PIXEL_SAMPLERS];
    VkDescriptorSetLayoutCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0,
                                            set_contents[kind].count, bindings};

    for (uint32_t i = 0; i < info.bindingCount; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, set_contents[kind].type, 1, set_contents[kind].stage};
    if (kind == KIND_VERTEX_BLOCKS)
        bindings[info.bindingCount++] = (VkDescriptorSetLayoutBinding){
            PROGRAM_LARGE_CONSTANTS_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_VERTEX_BIT};
    return VK_CREATE(descriptors->device, vkCreateDescriptorSetLayout, &info, &descriptors->layouts.sets[kind]);
}

static bool create_pipeline_layout(struct descriptors *descriptors, VkDescriptorSetLayout pixel_samplers,
                                   VkPipelineLayout *layout)
{
    const VkDescriptorSetLayout *kinds = descriptors->layouts.sets;
    const VkDescriptorSetLayout sets[SET_COUNT] = {
        [SET_VERTEX_BLOCKS] = kinds[KIND_VERTEX_BLOCKS],
        [SET_PIXEL_SAMPLERS] = pixel_samplers,
        [SET_PIXEL_BLOCKS] = kinds[KIND_PIXEL_BLOCKS],
        [SET_VERTEX_SAMPLERS] = kinds[KIND_VERTEX_SAMPLERS],
    };
    VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .flags = descriptors->device->has_pipeline_library ? VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT : 0,
        .setLayoutCount = SET_COUNT,
        .pSetLayouts = sets,
    };

    return VK_CREATE(descriptors->device, vkCreatePipelineLayout, &info, layout);
}

bool descriptors_init(struct descriptors *descriptors, struct vk_batches *batches)
{
    descriptors->device = descriptors->samplers.device = batches->device;
    descriptors->batches = batches;
    for (uint32_t kind = 0; kind < KIND_COUNT; kind++) {
        if (!create_set_layout(descriptors, kind))
            return false;
    }
    for (uint32_t size = 0; size < SAMPLER_SET_SIZES; size++) {
        if (!create_pipeline_layout(descriptors, descriptors->layouts.sets[KIND_PIXEL_SAMPLERS + size],
                                    &descriptors->layouts.pipelines[size]))
            return false;
    }
    return !descriptors->device->has_pipeline_library ||
           create_pipeline_layout(descriptors, VK_NULL_HANDLE, &descriptors->layouts.vertex_library);
}

static void release_pool(struct vk_device *device, struct vk_garbage *garbage)
{
    struct descriptor_pool *pool = CONTAINER_OF(garbage, struct descriptor_pool, garbage);

    while (pool->sets) {
        struct cached_set *set = pool->sets;

        pool->sets = set->next;
        free(set);
    }
    VK_DESTROY(device, vkDestroyDescriptorPool, pool->handle);
    free(pool);
}

void descriptors_retire(struct descriptors *descriptors)
{
    for (; descriptors->pools; descriptors->pools = descriptors->pools->next)
        vk_batch_defer(descriptors->batches, &descriptors->pools->garbage, release_pool);
    hash_map_clear(&descriptors->sets, NULL, NULL);
    samplers_retire(&descriptors->samplers, descriptors->batches);
    descriptors->generation++;
}

void descriptors_trim(struct descriptors *descriptors)
{
    /* So that no more than two generations of samplers are ever alive. */
    if (descriptors->samplers.map.count >= MAX_SAMPLERS_KEPT / 2)
        vk_batches_wait(descriptors->batches);
    descriptors_retire(descriptors);
    vk_batch_submit(descriptors->batches);
}

void descriptors_destroy(struct descriptors *descriptors)
{
    struct vk_device *device = descriptors->device;

    VK_DESTROY(device, vkDestroyPipelineLayout, descriptors->layouts.vertex_library);
    for (size_t size = 0; size < SAMPLER_SET_SIZES; size++)
        VK_DESTROY(device, vkDestroyPipelineLayout, descriptors->layouts.pipelines[size]);
    for (size_t kind = 0; kind < KIND_COUNT; kind++)
        VK_DESTROY(device, vkDestroyDescriptorSetLayout, descriptors->layouts.sets[kind]);
}

static struct descriptor_pool *pool_with_room(struct descriptors *descriptors, enum set_kind kind)
{
    VkDescriptorPoolSize sizes[] = {{set_contents[kind].type, set_contents[kind].count * SETS_PER_POOL},
                                    {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, SETS_PER_POOL}};
    VkDescriptorPoolCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       NULL,
                                       0,
                                       SETS_PER_POOL,
                                       kind == KIND_VERTEX_BLOCKS ? 2 : 1,
                                       sizes};
    struct descriptor_pool *pool = descriptors->pools;

    while (pool && pool->kind != kind)
        pool = pool->next;
    if (pool && pool->used < SETS_PER_POOL)
        return pool;

    pool = calloc(1, sizeof(*pool));
    if (!pool || !VK_CREATE(descriptors->device, vkCreateDescriptorPool, &info, &pool->handle)) {
        free(pool);
        return NULL;
    }
    pool->kind = kind;
    pool->next = descriptors->pools;
    descriptors->pools = pool;
    return pool;
}

static VkDescriptorSet create_set(struct descriptors *descriptors, enum set_kind kind, const void *key, size_t key_size,
                                  VkWriteDescriptorSet *writes, uint32_t write_count)
{
    struct descriptor_pool *pool = pool_with_room(descriptors, kind);
    struct cached_set *cached = pool ? malloc(sizeof(*cached) + key_size) : NULL;
    VkDescriptorSetAllocateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorSetCount = 1,
                                        .pSetLayouts = &descriptors->layouts.sets[kind]};

    if (!cached)
        return VK_NULL_HANDLE;
    memcpy(cached->key, key, key_size);
    cached->next = pool->sets;
    pool->sets = cached;
    pool->used++;
    info.descriptorPool = pool->handle;
    if (!vk_succeeded(
            descriptors->device,
            descriptors->device->fn.vkAllocateDescriptorSets(descriptors->device->handle, &info, &cached->handle),
            "vkAllocateDescriptorSets") ||
        !hash_map_insert(&descriptors->sets, cached->key, key_size, cached))
        return VK_NULL_HANDLE;

    for (uint32_t i = 0; i < write_count; i++) {
        writes[i].sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        writes[i].dstSet = cached->handle;
        writes[i].descriptorCount = 1;
    }
    descriptors->device->fn.vkUpdateDescriptorSets(descriptors->device->handle, write_count, writes, 0, NULL);
    return cached->handle;
}

/* A key of blocks has an even number of words and a key of images an odd one, so they never meet. */
_Static_assert(sizeof(struct block_set_key) % 16 == 0, "the two sorts of key must differ in size");

VkDescriptorSet descriptors_get_blocks(struct descriptors *descriptors, const struct block_set_key *key,
                                       VkBuffer buffer)
{
    const struct cached_set *cached = hash_map_find(&descriptors->sets, key, sizeof(*key));
    const VkDescriptorBufferInfo ranges[] = {
        {buffer, 0, key->ranges[0]}, {buffer, 0, key->ranges[1]}, {buffer, key->large_offset, key->large_size}};
    VkWriteDescriptorSet writes[ARRAY_COUNT(ranges)];

    if (cached)
        return cached->handle;
    for (uint32_t i = 0; i < ARRAY_COUNT(ranges); i++)
        writes[i] = (VkWriteDescriptorSet){.dstBinding = i, .descriptorType = BLOCKS, .pBufferInfo = &ranges[i]};
    writes[PROGRAM_LARGE_CONSTANTS_BINDING].descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    return create_set(descriptors, key->kind, key, sizeof(*key), writes, PROGRAM_STAGE_BLOCKS + (key->large_size != 0));
}

static VkDescriptorSet find_images(struct descriptors *descriptors, enum set_kind kind, uint32_t mask,
                                   const struct sampled_image *images, const uint64_t *key, uint32_t words)
{
    const struct cached_set *cached = hash_map_find(&descriptors->sets, key, words * sizeof(key[0]));
    VkDescriptorImageInfo infos[MAX_PIXEL_SAMPLERS];
    VkWriteDescriptorSet writes[MAX_PIXEL_SAMPLERS];

    if (cached)
        return cached->handle;

    /* Vulkan lets unused bindings stay unwritten, but lavapipe reads them all. */
    for (uint32_t i = 0; i < set_contents[kind].count; i++) {
        const struct sampled_image *image = &images[mask & 1u << i ? i : (uint32_t)__builtin_ctz(mask)];

        infos[i] = (VkDescriptorImageInfo){image->sampler, image->view->handle, image->layout};
        writes[i] =
            (VkWriteDescriptorSet){.dstBinding = i, .descriptorType = set_contents[kind].type, .pImageInfo = &infos[i]};
    }
    return create_set(descriptors, kind, key, words * sizeof(key[0]), writes, set_contents[kind].count);
}

VkDescriptorSet descriptors_get_images(struct descriptors *descriptors, enum set_kind kind, uint32_t mask,
                                       const struct sampled_image *images)
{
    struct single_view_set *last = &images[__builtin_ctz(mask)].view->last_set;
    uint64_t key[MAX_KEY_WORDS];
    uint32_t words = 0;

    key[words++] = (uint64_t)kind << 32 | mask;
    FOR_EACH_BIT (binding, mask) {
        key[words++] =
            images[binding].view->id << 1 | (images[binding].layout != VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        memcpy(&key[words++], &images[binding].sampler, sizeof(key[0]));
    }
    if (words != ARRAY_COUNT(last->key))
        return find_images(descriptors, kind, mask, images, key, words);
    if (!last->handle || last->generation != descriptors->generation || !bytes_equal(last->key, key, sizeof(last->key)))
        *last = (struct single_view_set){{key[0], key[1], key[2]},
                                         descriptors->generation,
                                         find_images(descriptors, kind, mask, images, key, words)};
    return last->handle;
}
