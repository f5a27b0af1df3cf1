/* The GPUs that the renderer can use, and what each can do, in Direct3D's terms. Any thread. */
#pragma once

#include "format/format.h"

struct vk_instance;

struct render_adapter {
    const struct vk_adapter *vulkan;
    const char *name, *driver_name, *driver_info;
    uint32_t vendor_id, device_id, driver_version;
    uint8_t uuid[16];
    uint8_t luid[8];
    bool has_luid;
    uint64_t video_memory_bytes;
    uint32_t max_texture_size, max_cube_size, max_volume_size, max_anisotropy;
    float max_point_size;
    bool has_depth_bounds, has_timestamps;
};

enum {
    RENDER_MAX_ADAPTERS = 8,
};

struct render_adapters {
    struct vk_instance *instance;
    uint32_t count;
    struct render_adapter items[RENDER_MAX_ADAPTERS]; /* Best first. */
};

/* False, with a log line that says what to install, if there is no Vulkan loader or no fit device. */
bool render_adapters_open(struct render_adapters *adapters);
void render_adapters_close(struct render_adapters *adapters);

enum render_ability {
    RENDER_CAN_SAMPLE = 1 << 0,
    RENDER_CAN_FILTER = 1 << 1,
    RENDER_CAN_DRAW = 1 << 2, /* As a render target, or as the depth buffer. */
    RENDER_CAN_BLEND = 1 << 3,
    RENDER_CAN_SRGB = 1 << 4, /* Through a view. */
    RENDER_CAN_VOLUME = 1 << 5,
    RENDER_CAN_GENERATE_MIPS = 1 << 6,
    RENDER_CAN_READ_SRGB = 1 << 7, /* Through a view, or in the shader. */
};

struct render_format_support {
    uint32_t abilities;
    uint32_t sample_counts;               /* The sum of the counts that it can be drawn to with: 1 + 4 + 8. */
    const struct format_storage *storage; /* The one that images of this format get; NULL if none fits. */
};

struct render_format_support render_adapter_format_support(const struct render_adapter *adapter,
                                                           const struct format *format);
