#include "render/frontend/frontend.h"

enum {
    SETS_PER_POOL = 512,
    MAX_SETS = 32768,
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
    struct garbage garbage;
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

static bool create_set_layout(struct render *render, enum set_kind kind)
{
    VkDescriptorSetLayoutBinding bindings[MAX_PIXEL_SAMPLERS];
    VkDescriptorSetLayoutCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0,
                                            set_contents[kind].count, bindings};

    for (uint32_t i = 0; i < info.bindingCount; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, set_contents[kind].type, 1, set_contents[kind].stage};
    if (kind == KIND_VERTEX_BLOCKS)
        bindings[info.bindingCount++] = (VkDescriptorSetLayoutBinding){
            PROGRAM_LARGE_CONSTANTS_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_VERTEX_BIT};
    return RENDER_CREATE(render, vkCreateDescriptorSetLayout, &info, &render->descriptors.set_layouts[kind]);
}

static bool create_pipeline_layout(struct render *render, VkDescriptorSetLayout pixel_samplers,
                                   VkPipelineLayout *layout)
{
    const VkDescriptorSetLayout *kinds = render->descriptors.set_layouts;
    const VkDescriptorSetLayout sets[SET_COUNT] = {
        [SET_VERTEX_BLOCKS] = kinds[KIND_VERTEX_BLOCKS],
        [SET_PIXEL_SAMPLERS] = pixel_samplers,
        [SET_PIXEL_BLOCKS] = kinds[KIND_PIXEL_BLOCKS],
        [SET_VERTEX_SAMPLERS] = kinds[KIND_VERTEX_SAMPLERS],
    };
    VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .flags = render->device->has_pipeline_library ? VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT : 0,
        .setLayoutCount = SET_COUNT,
        .pSetLayouts = sets,
    };

    return RENDER_CREATE(render, vkCreatePipelineLayout, &info, layout);
}

bool descriptors_start(struct render *render)
{
    struct descriptors *descriptors = &render->descriptors;

    descriptors->uniform_alignment =
        (uint32_t)MAX(render->device->adapter->properties.limits.minUniformBufferOffsetAlignment, 16u);
    for (uint32_t kind = 0; kind < KIND_COUNT; kind++) {
        if (!create_set_layout(render, kind))
            return false;
    }
    for (uint32_t size = 0; size < SAMPLER_SET_SIZES; size++) {
        if (!create_pipeline_layout(render, descriptors->set_layouts[KIND_PIXEL_SAMPLERS + size],
                                    &descriptors->pipeline_layouts[size]))
            return false;
    }
    return !render->device->has_pipeline_library ||
           create_pipeline_layout(render, VK_NULL_HANDLE, &descriptors->vertex_library_layout);
}

static void release_pool(struct render *render, struct garbage *garbage)
{
    struct descriptor_pool *pool = CONTAINER_OF(garbage, struct descriptor_pool, garbage);

    while (pool->sets) {
        struct cached_set *set = pool->sets;

        pool->sets = set->next;
        free(set);
    }
    render->fn->vkDestroyDescriptorPool(render->handle, pool->handle, NULL);
    free(pool);
}

void descriptors_destroy(struct render *render)
{
    struct descriptors *descriptors = &render->descriptors;

    while (descriptors->pools) {
        struct descriptor_pool *pool = descriptors->pools;

        descriptors->pools = pool->next;
        release_pool(render, &pool->garbage);
    }
    hash_map_clear(&descriptors->sets, NULL, NULL);
    samplers_destroy(render);
    render->fn->vkDestroyPipelineLayout(render->handle, descriptors->vertex_library_layout, NULL);
    for (size_t size = 0; size < SAMPLER_SET_SIZES; size++)
        render->fn->vkDestroyPipelineLayout(render->handle, descriptors->pipeline_layouts[size], NULL);
    for (size_t kind = 0; kind < KIND_COUNT; kind++)
        render->fn->vkDestroyDescriptorSetLayout(render->handle, descriptors->set_layouts[kind], NULL);
}

void descriptors_trim(struct render *render)
{
    struct descriptors *descriptors = &render->descriptors;

    /* Keys hold samplers' handles, which may come again. */
    if (!samplers_trim(render) && descriptors->sets.count < MAX_SETS)
        return;
    for (; descriptors->pools; descriptors->pools = descriptors->pools->next)
        batch_defer(render, &descriptors->pools->garbage, release_pool);
    hash_map_clear(&descriptors->sets, NULL, NULL);
    descriptors->generation++;
    memset(render->setup.sets, 0, sizeof(render->setup.sets));
}

static struct descriptor_pool *pool_with_room(struct render *render, enum set_kind kind)
{
    VkDescriptorPoolSize sizes[] = {{set_contents[kind].type, set_contents[kind].count * SETS_PER_POOL},
                                    {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, SETS_PER_POOL}};
    VkDescriptorPoolCreateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                       NULL,
                                       0,
                                       SETS_PER_POOL,
                                       kind == KIND_VERTEX_BLOCKS ? 2 : 1,
                                       sizes};
    struct descriptor_pool *pool = render->descriptors.pools;

    while (pool && pool->kind != kind)
        pool = pool->next;
    if (pool && pool->used < SETS_PER_POOL)
        return pool;

    pool = calloc(1, sizeof(*pool));
    if (!pool || !RENDER_CREATE(render, vkCreateDescriptorPool, &info, &pool->handle)) {
        free(pool);
        return NULL;
    }
    pool->kind = kind;
    pool->next = render->descriptors.pools;
    render->descriptors.pools = pool;
    return pool;
}

static VkDescriptorSet create_set(struct render *render, enum set_kind kind, const void *key, size_t key_size,
                                  VkWriteDescriptorSet *writes, uint32_t write_count)
{
    struct descriptor_pool *pool = pool_with_room(render, kind);
    struct cached_set *cached = pool ? malloc(sizeof(*cached) + key_size) : NULL;
    VkDescriptorSetAllocateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorSetCount = 1,
                                        .pSetLayouts = &render->descriptors.set_layouts[kind]};

    if (!cached)
        return VK_NULL_HANDLE;
    memcpy(cached->key, key, key_size);
    cached->next = pool->sets;
    pool->sets = cached;
    pool->used++;
    info.descriptorPool = pool->handle;
    if (!render_check(render, render->fn->vkAllocateDescriptorSets(render->handle, &info, &cached->handle),
                      "vkAllocateDescriptorSets") ||
        !hash_map_insert(&render->descriptors.sets, cached->key, key_size, cached))
        return VK_NULL_HANDLE;

    for (uint32_t i = 0; i < write_count; i++) {
        writes[i].sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        writes[i].dstSet = cached->handle;
        writes[i].descriptorCount = 1;
    }
    render->fn->vkUpdateDescriptorSets(render->handle, write_count, writes, 0, NULL);
    return cached->handle;
}

/* A key of blocks has an even number of words and a key of images an odd one, so they never meet. */
_Static_assert(sizeof(struct block_set_key) % 16 == 0, "the two sorts of key must differ in size");

VkDescriptorSet descriptors_get_blocks(struct render *render, const struct block_set_key *key, VkBuffer buffer)
{
    const struct cached_set *cached = hash_map_find(&render->descriptors.sets, key, sizeof(*key));
    const VkDescriptorBufferInfo ranges[] = {
        {buffer, 0, key->ranges[0]}, {buffer, 0, key->ranges[1]}, {buffer, key->large_offset, key->large_size}};
    VkWriteDescriptorSet writes[ARRAY_COUNT(ranges)];

    if (cached)
        return cached->handle;
    for (uint32_t i = 0; i < ARRAY_COUNT(ranges); i++)
        writes[i] = (VkWriteDescriptorSet){.dstBinding = i, .descriptorType = BLOCKS, .pBufferInfo = &ranges[i]};
    writes[PROGRAM_LARGE_CONSTANTS_BINDING].descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    return create_set(render, key->kind, key, sizeof(*key), writes, PROGRAM_STAGE_BLOCKS + (key->large_size != 0));
}

static VkDescriptorSet find_images(struct render *render, enum set_kind kind, uint32_t mask,
                                   const struct sampled_image *images, const uint64_t *key, uint32_t words)
{
    const struct cached_set *cached = hash_map_find(&render->descriptors.sets, key, words * sizeof(key[0]));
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
    return create_set(render, kind, key, words * sizeof(key[0]), writes, set_contents[kind].count);
}

VkDescriptorSet descriptors_get_images(struct render *render, enum set_kind kind, uint32_t mask,
                                       const struct sampled_image *images)
{
    struct lone_set *lone = &images[__builtin_ctz(mask)].view->lone_set;
    uint64_t key[MAX_KEY_WORDS];
    uint32_t words = 0;

    key[words++] = (uint64_t)kind << 32 | mask;
    FOR_EACH_BIT (binding, mask) {
        key[words++] = images[binding].view->id << 1 | (images[binding].layout == VK_IMAGE_LAYOUT_GENERAL);
        memcpy(&key[words++], &images[binding].sampler, sizeof(key[0]));
    }
    if (words != ARRAY_COUNT(lone->key))
        return find_images(render, kind, mask, images, key, words);
    if (!lone->handle || lone->generation != render->descriptors.generation ||
        !bytes_equal(lone->key, key, sizeof(lone->key)))
        *lone = (struct lone_set){{key[0], key[1], key[2]},
                                  render->descriptors.generation,
                                  find_images(render, kind, mask, images, key, words)};
    return lone->handle;
}
