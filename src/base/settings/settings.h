/* The user's settings: flip9.ini beside the program, overridden by FLIP9_* variables. They are read once, at first
 * use, and never change. table.c says what each one means. Text is UTF-8: open paths with file_open(). */
#pragma once

#include "base/log.h"

enum {
    SETTINGS_MAX_TEXT = 1024,
};

enum settings_vsync {
    VSYNC_PROGRAM,
    VSYNC_ON,
    VSYNC_OFF,
};

enum settings_scaling {
    SCALING_STRETCH,
    SCALING_ASPECT,
    SCALING_INTEGER,
    SCALING_SHARP,
};

enum settings_mode_order {
    MODES_ASCENDING,
    MODES_DESCENDING,
};

/* A zero or an empty text leaves the choice to the program or to flip9. */
struct settings {
    double frame_limit; /* Frames a second. */
    enum settings_vsync vsync;
    uint32_t frame_latency;
    bool low_latency;
    bool flip_model;
    bool borderless;
    enum settings_scaling scaling;
    uint32_t anisotropy;
    uint32_t multisampling;
    bool sample_shading;
    double lod_bias;
    bool clamp_lod_bias;
    bool guard_all_products;

    char adapter[SETTINGS_MAX_TEXT]; /* An index into Vulkan's list of devices, or a part of a device's name. */
    uint32_t vendor_id;
    uint32_t device_id;
    uint32_t hide_vendor;
    char adapter_name[SETTINGS_MAX_TEXT];
    uint32_t video_memory_mb;
    uint32_t shader_model;
    char hide_formats[SETTINGS_MAX_TEXT]; /* Names, parted by commas. */
    bool legacy_formats;

    uint32_t max_modes;
    enum settings_mode_order mode_order;
    uint32_t mode_aspect; /* Width by height, in thousandths. */
    uint32_t mode_rate;   /* Hertz. */

    bool profiles;
    bool readable_buffers;
    bool whole_buffer_uploads;
    bool keep_textures_mapped;
    bool enforce_video_memory;
    bool reset_despite_leaks;
    bool keep_device;

    bool hud;
    enum log_level log;
    char log_file[SETTINGS_MAX_TEXT];
    char flip_log[SETTINGS_MAX_TEXT];
    char dump_shaders[SETTINGS_MAX_TEXT];       /* A folder. */
    char cache_dir[SETTINGS_MAX_TEXT];          /* A folder, or "none". */
    char disable_extensions[SETTINGS_MAX_TEXT]; /* Vulkan extensions, parted by commas, or "all". */
    char trust_extensions[SETTINGS_MAX_TEXT];   /* Likewise. */
};

/* Any thread. */
const struct settings *settings_get(void);
