#include "base/settings/table.h"

const struct settings settings_defaults = {.log = LOG_WARN, .scaling = SCALING_ASPECT, .profiles = true};

static const struct setting_word switch_words[] = {{"off", false}, {"on", true}, {0}};
static const struct setting_word vsync_words[] = {
    {"program", VSYNC_PROGRAM}, {"on", VSYNC_ON}, {"off", VSYNC_OFF}, {0}};
static const struct setting_word scaling_words[] = {
    {"aspect", SCALING_ASPECT},
    {"integer", SCALING_INTEGER},
    {"sharp", SCALING_SHARP},
    {"stretch", SCALING_STRETCH},
    {0},
};
static const struct setting_word sample_words[] = {{"off", 0}, {"2", 2}, {"4", 4}, {"8", 8}, {"16", 16}, {0}};
static const struct setting_word vendor_words[] = {{"amd", 0x1002}, {"nvidia", 0x10de}, {"intel", 0x8086}, {0}};
static const struct setting_word hidden_vendor_words[] = {
    {"none", 0}, {"amd", 0x1002}, {"nvidia", 0x10de}, {"intel", 0x8086}, {0},
};
static const struct setting_word order_words[] = {
    {"ascending", MODES_ASCENDING}, {"descending", MODES_DESCENDING}, {0}};
static const struct setting_word aspect_words[] = {
    {"any", 0}, {"5:4", 1250}, {"4:3", 1333}, {"16:10", 1600}, {"16:9", 1778}, {"21:9", 2370}, {"32:9", 3556}, {0},
};
static const struct setting_word log_words[] = {
    {"none", LOG_NONE}, {"error", LOG_ERROR}, {"warn", LOG_WARN}, {"info", LOG_INFO}, {"trace", LOG_TRACE}, {0},
};

#define FIELD(name) #name, offsetof(struct settings, name)

const struct setting setting_table[] = {
    {FIELD(frame_limit), SETTING_DECIMAL, .low = 1, .high = 1000, .group = "Pacing",
     .description = "The most frames a second, for games whose logic breaks at high rates. 0 is no limit."},
    {FIELD(vsync), SETTING_CHOICE, vsync_words,
     .description = "Forces each present to wait for the display, or not to, whatever the program asks."},
    {FIELD(frame_latency), SETTING_WHOLE, .low = 1, .high = 16,
     .description = "How many frames the program may run ahead of the screen. 0 leaves it to the program."},
    {FIELD(low_latency), SETTING_SWITCH, switch_words,
     .description = "Starts each frame as late as lets it make its refresh, so that it shows newer input."},
    {FIELD(flip_model), SETTING_SWITCH, switch_words,
     .description = "Presents an old game's swap chain through the flip model, as if it had asked for FLIPEX."},

    {FIELD(borderless), SETTING_SWITCH, switch_words, .group = "Picture",
     .description =
         "Shows a fullscreen program in a window that covers the monitor, and leaves the display mode alone."},
    {FIELD(scaling), SETTING_CHOICE, scaling_words,
     .description = "How a fullscreen picture that is smaller than the monitor is enlarged. aspect keeps its shape; "
                    "integer enlarges by a whole factor; sharp keeps its shape with crisp pixels; stretch fills the "
                    "monitor."},
    {FIELD(anisotropy), SETTING_WHOLE, .low = 1, .high = 16,
     .description = "Forces this degree of anisotropic filtering on smoothly filtered textures. 0 leaves it to the "
                    "program."},
    {FIELD(multisampling), SETTING_CHOICE, sample_words,
     .description =
         "Smooths edges with this many samples, or as many as the GPU has. It reaches what the program draws "
         "straight to its back buffer, and not a scene that it draws to a texture first."},
    {FIELD(sample_shading), SETTING_SWITCH, switch_words,
     .description = "With multisampling, also smooths the edges that an alpha test cuts, as in leaves and fences. Such "
                    "draws are shaded once for each sample."},
    {FIELD(lod_bias), SETTING_OFFSET, .high = 4,
     .description = "Is added to the program's bias for mipmaps. Below 0 makes textures sharper, and above 0 softer."},
    {FIELD(clamp_lod_bias), SETTING_SWITCH, switch_words,
     .description = "Keeps the bias for mipmaps from going below 0, for a program whose textures shimmer."},
    {FIELD(guard_all_products), SETTING_SWITCH, switch_words,
     .description = "Keeps 0 times infinity at 0 in every shader, for a program whose vertices hold NaN and turn black "
                    "after a while. It slows shaders on Intel's GPUs."},

    {FIELD(adapter), SETTING_TEXT, .group = "Adapter",
     .description = "The GPU to use: a part of its name, or its index in Vulkan's list, from 0."},
    {FIELD(vendor_id), SETTING_PCI_ID, vendor_words, .low = 1, .high = 0xffff,
     .description =
         "The PCI vendor that the program is told of. 0 is the real one, or amd for a GPU of none of these three."},
    {FIELD(device_id), SETTING_PCI_ID, .low = 1, .high = 0xffff,
     .description =
         "The PCI device that the program is told of. 0 is the real one, or a common card of the vendor that is told."},
    {FIELD(hide_vendor), SETTING_CHOICE, hidden_vendor_words,
     .description = "A GPU of this vendor poses as AMD's, or one of AMD as NVIDIA's. Other GPUs stay what they are. "
                    "vendor_id wins over it."},
    {FIELD(adapter_name), SETTING_TEXT, .description = "The name of the GPU that the program is told of."},
    {FIELD(video_memory_mb), SETTING_WHOLE, .low = 16, .high = 4095,
     .description = "The megabytes of video memory that the program is told of. 0 is the real amount, cut to fit a "
                    "signed 32-bit number."},
    {FIELD(shader_model), SETTING_WHOLE, .low = 1, .high = 3,
     .description = "The highest shader model that the caps offer. Higher shaders still run. 0 is 3."},
    {FIELD(hide_formats), SETTING_TEXT,
     .description = "Formats and vendors' switches that are not offered, parted by commas, such as DF24, INTZ, NVDB. "
                    "They can still be created."},
    {FIELD(legacy_formats), SETTING_SWITCH, switch_words,
     .description = "Offers the formats that today's drivers have dropped: P8, A8P8, R8G8B8, D15S1, D24X4S4 and "
                    "D32_LOCKABLE. Without it they can still be created, but for dynamic R8G8B8 textures."},

    {FIELD(max_modes), SETTING_WHOLE, .low = 1, .high = 1024, .group = "Display modes",
     .description =
         "Cuts the list of modes to this many. The desktop's size, 640x480, 800x600 and 1024x768 are kept "
         "first, then the other sizes from the largest down, and only then further refresh rates. 0 is all."},
    {FIELD(mode_order), SETTING_CHOICE, order_words,
     .description = "Whether the list begins with the smallest mode or with the largest."},
    {FIELD(mode_aspect), SETTING_CHOICE, aspect_words,
     .description = "Lists only the modes of this shape, if the monitor has any."},
    {FIELD(mode_rate), SETTING_WHOLE, .low = 23, .high = 1000,
     .description = "Lists only the modes of this refresh rate, if the monitor has any. 0 is every rate."},

    {FIELD(profiles), SETTING_SWITCH, switch_words, .group = "Workarounds",
     .description = "Gives a known game its built-in settings. flip9.ini and variables win over them."},
    {FIELD(readable_buffers), SETTING_SWITCH, switch_words,
     .description = "Keeps dynamic buffers in memory that is quick to read, for a game that is slow because it reads "
                    "those that it declared write-only."},
    {FIELD(whole_buffer_uploads), SETTING_SWITCH, switch_words,
     .description = "Sends all of a buffer to the GPU after each lock, for a game that writes far outside the range "
                    "that it locked."},
    {FIELD(keep_textures_mapped), SETTING_SWITCH, switch_words,
     .description = "Keeps every texture's memory at its address, for a 32-bit game that uses a lock's pointer long "
                    "after the lock. It costs address space."},
    {FIELD(enforce_video_memory), SETTING_SWITCH, switch_words,
     .description = "Fails allocations beyond the video memory that was reported, for a game that measures it by "
                    "allocating until that happens."},
    {FIELD(reset_despite_leaks), SETTING_SWITCH, switch_words,
     .description = "Lets Reset succeed although the game has not released all of its default pool."},
    {FIELD(keep_device), SETTING_SWITCH, switch_words,
     .description = "A fullscreen device is not lost on Alt-Tab, for a game that does not survive a lost device."},

    {FIELD(hud), SETTING_SWITCH, switch_words, .group = "Diagnosis",
     .description = "Shows the frame rate, a graph of frame times, the queue, the latency and the draws over the "
                    "picture."},
    {FIELD(log), SETTING_CHOICE, log_words, .description = "How much the log says."},
    {FIELD(log_file), SETTING_PATH, .description = "A file that the log is added to, in place of standard error."},
    {FIELD(flip_log), SETTING_PATH, .description = "A CSV file that gets a row for each present."},
    {FIELD(dump_shaders), SETTING_PATH, .description = "A folder that gets the program's shaders, for bug reports."},
    {FIELD(cache_dir), SETTING_PATH,
     .description = "The folder for compiled pipelines, or none to keep nothing between runs."},
    {FIELD(disable_extensions), SETTING_TEXT,
     .description = "Optional Vulkan extensions to do without, parted by commas, or all. For a driver's faults."},
    {FIELD(trust_extensions), SETTING_TEXT,
     .description = "Vulkan extensions to use although flip9 knows of a fault in them here, parted by commas, or all."},
    {0},
};
