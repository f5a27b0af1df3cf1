/* Direct3D's small values in Vulkan's terms. */
#pragma once

#include "base/d3d_types.h"
#include "base/util.h"

#include <vulkan/vulkan_core.h>

/* May be inverted, which counts as empty. */
static inline RECT rect_intersect(const RECT *a, const RECT *b)
{
    return (RECT){MAX(a->left, b->left), MAX(a->top, b->top), MIN(a->right, b->right), MIN(a->bottom, b->bottom)};
}

static inline bool rect_is_empty(const RECT *rect)
{
    return rect->left >= rect->right || rect->top >= rect->bottom;
}

static inline RECT rect_from_size(uint32_t width, uint32_t height)
{
    return (RECT){0, 0, (LONG)width, (LONG)height};
}

static inline bool rect_covers(const RECT *rect, uint32_t width, uint32_t height)
{
    return rect->left <= 0 && rect->top <= 0 && rect->right >= (LONG)width && rect->bottom >= (LONG)height;
}

static inline VkRect2D vk_rect_from(const RECT *rect)
{
    if (rect_is_empty(rect))
        return (VkRect2D){0};
    return (VkRect2D){{rect->left, rect->top},
                      {(uint32_t)(rect->right - rect->left), (uint32_t)(rect->bottom - rect->top)}};
}

/* NaN gives 0. */
static inline float saturate(float value)
{
    return value > 0.0f ? MIN(value, 1.0f) : 0.0f;
}

/* Red, green, blue, alpha. */
static inline void color_to_floats(D3DCOLOR color, float channels[4])
{
    static const uint8_t shifts[] = {16, 8, 0, 24};

    for (size_t i = 0; i < 4; i++)
        channels[i] = (float)(color >> shifts[i] & 0xff) / 255.0f;
}

static inline VkClearValue clear_value_of(D3DCOLOR color)
{
    VkClearValue value;

    color_to_floats(color, value.color.float32);
    return value;
}

/* Vulkan's six topologies are Direct3D's, in the same order. */
static inline VkPrimitiveTopology topology_of(D3DPRIMITIVETYPE type)
{
    return (VkPrimitiveTopology)(type - D3DPT_POINTLIST);
}
