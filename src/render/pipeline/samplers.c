#include "render/pipeline/samplers.h"

#include <stdlib.h>

struct sampler {
    struct sampler_key key;
    VkSampler handle;
    struct vk_garbage garbage;
};

/* Vulkan swizzles a border as it does a texel. Only with transparent black and white does every driver do so, and
 * the channels that the view leaves out are filled to give one of those where possible. */
void sampler_key_set_border(struct sampler_key *key, D3DCOLOR color, VkComponentMapping swizzle)
{
    static const uint8_t shifts[] = {16, 8, 0, 24};
    const VkComponentSwizzle sources[] = {swizzle.r, swizzle.g, swizzle.b, swizzle.a};
    uint32_t stored = 0, read = 0;

    for (uint32_t channel = 0; channel < 4; channel++) {
        VkComponentSwizzle source = sources[channel] ? sources[channel] : VK_COMPONENT_SWIZZLE_R + channel;
        uint32_t shift;

        if (source < VK_COMPONENT_SWIZZLE_R)
            continue;
        shift = shifts[source - VK_COMPONENT_SWIZZLE_R];
        stored |= (color >> shifts[channel] & 0xff) << shift & ~read;
        read |= 0xffu << shift;
    }
    key->border = stored == read ? 0xffffffff : stored;
    for (uint32_t channel = 0; channel < 4 && stored != 0 && stored != read; channel++)
        key->border_swizzle[channel] = (uint8_t)sources[channel];
}

static VkBorderColor nearest_plain_border(D3DCOLOR color)
{
    uint32_t brightness = (color >> 16 & 0xff) + (color >> 8 & 0xff) + (color & 0xff);

    if (brightness >= 3 * 0x80)
        return VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    return color >> 31 ? VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK : VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
}

static bool create_handle(struct vk_device *device, const struct sampler_key *key, VkSampler *handle)
{
    float max_bias = device->adapter->properties.limits.maxSamplerLodBias;
    VkSamplerCustomBorderColorCreateInfoEXT border = {VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
    VkSamplerBorderColorComponentMappingCreateInfoEXT mapping = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_BORDER_COLOR_COMPONENT_MAPPING_CREATE_INFO_EXT,
        .components = {key->border_swizzle[0], key->border_swizzle[1], key->border_swizzle[2], key->border_swizzle[3]},
    };
    VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .flags = key->cube && device->has_seamed_cubes ? VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT : 0,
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

    if (device->has_custom_border_color && key->border != 0 && key->border != 0xff000000 && key->border != 0xffffffff) {
        color_to_floats(key->border, border.customBorderColor.float32);
        info.borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;
        info.pNext = &border;
    }
    if (device->needs_border_swizzle) {
        mapping.pNext = info.pNext;
        info.pNext = &mapping;
    }
    return VK_CREATE(device, vkCreateSampler, &info, handle);
}

static void release_sampler(struct vk_device *device, struct vk_garbage *garbage)
{
    struct sampler *sampler = CONTAINER_OF(garbage, struct sampler, garbage);

    VK_DESTROY(device, vkDestroySampler, sampler->handle);
    free(sampler);
}

VkSampler samplers_get(struct samplers *samplers, const struct sampler_key *key)
{
    struct sampler *sampler = hash_map_intern(&samplers->map, key, sizeof(*key), sizeof(*sampler));

    if (!sampler)
        return VK_NULL_HANDLE;
    if (!sampler->handle)
        create_handle(samplers->device, key, &sampler->handle);
    return sampler->handle;
}

static void retire_sampler(void *value, void *context)
{
    vk_batch_defer(context, &((struct sampler *)value)->garbage, release_sampler);
}

void samplers_retire(struct samplers *samplers, struct vk_batches *batches)
{
    hash_map_clear(&samplers->map, retire_sampler, batches);
}
