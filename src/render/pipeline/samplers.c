/* Vulkan samplers, one for each key. */
#include "render/frontend/frontend.h"

enum {
    /* Vulkan promises 4000 at once, and those that were forgotten live until their batch is finished. */
    MAX_SAMPLERS_KEPT = 1024,
};

struct sampler {
    struct sampler_key key;
    VkSampler handle;
    struct garbage garbage;
};

static VkBorderColor nearest_plain_border(D3DCOLOR color)
{
    uint32_t brightness = (color >> 16 & 0xff) + (color >> 8 & 0xff) + (color & 0xff);

    if (brightness >= 3 * 0x80)
        return VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    return color >> 31 ? VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK : VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
}

static bool create_handle(struct render *render, const struct sampler_key *key, VkSampler *handle)
{
    float max_bias = render->device->adapter->properties.limits.maxSamplerLodBias;
    VkSamplerCustomBorderColorCreateInfoEXT border = {VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
    VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .flags = key->cube && render->device->has_seamed_cubes ? VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT : 0,
        .magFilter = key->mag_filter,
        .minFilter = key->min_filter,
        .mipmapMode = key->mip_filter,
        .addressModeU = key->address_modes[0],
        .addressModeV = key->address_modes[1],
        .addressModeW = key->address_modes[2],
        .mipLodBias = CLAMP((float)key->lod_bias / 64.0f, -max_bias, max_bias),
        .anisotropyEnable = key->anisotropy != 0,
        .maxAnisotropy = key->anisotropy,
        .compareEnable = key->compare,
        .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
        .minLod = key->min_lod,
        /* Not 0, which would use the magnifying filter everywhere. */
        .maxLod = key->mipmapped ? VK_LOD_CLAMP_NONE : 0.25f,
        .borderColor = nearest_plain_border(key->border),
    };

    if (render->device->has_custom_border_color && key->border != 0 && key->border != 0xff000000 &&
        key->border != 0xffffffff) {
        color_to_floats(key->border, border.customBorderColor.float32);
        info.borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;
        info.pNext = &border;
    }
    return RENDER_CREATE(render, vkCreateSampler, &info, handle);
}

static void destroy_sampler(void *value, void *context)
{
    struct render *render = context;
    struct sampler *sampler = value;

    render->fn->vkDestroySampler(render->handle, sampler->handle, NULL);
    free(sampler);
}

VkSampler samplers_get(struct render *render, const struct sampler_key *key)
{
    struct hash_map *samplers = &render->descriptors.samplers;
    struct sampler *sampler = hash_map_find(samplers, key, sizeof(*key));

    if (sampler)
        return sampler->handle;
    sampler = calloc(1, sizeof(*sampler));
    if (!sampler)
        return VK_NULL_HANDLE;
    sampler->key = *key;
    if (!create_handle(render, key, &sampler->handle) ||
        !hash_map_insert(samplers, &sampler->key, sizeof(*key), sampler)) {
        destroy_sampler(sampler, render);
        return VK_NULL_HANDLE;
    }
    if (samplers->count >= MAX_SAMPLERS_KEPT)
        render->state.dirty |= DIRTY_BATCH;
    return sampler->handle;
}

static void release_sampler(struct render *render, struct garbage *garbage)
{
    destroy_sampler(CONTAINER_OF(garbage, struct sampler, garbage), render);
}

static void defer_sampler(void *value, void *context)
{
    batch_defer(context, &((struct sampler *)value)->garbage, release_sampler);
}

bool samplers_trim(struct render *render)
{
    if (render->descriptors.samplers.count < MAX_SAMPLERS_KEPT)
        return false;
    /* So that no more than two generations are ever alive. */
    batches_wait(render);
    hash_map_clear(&render->descriptors.samplers, defer_sampler, render);
    textures_forget_samplers(render);
    return true;
}

void samplers_destroy(struct render *render)
{
    hash_map_clear(&render->descriptors.samplers, destroy_sampler, render);
}
