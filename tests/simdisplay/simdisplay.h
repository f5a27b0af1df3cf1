/* The simulated display: a vulkan-1.dll for tests, which forwards to Wine's and adds what lavapipe lacks.
 *
 * A test links with it and calls these functions, on any thread. For a program that knows nothing of it, the variable
 * SIMDISPLAY holds words parted by commas:
 *
 *     display, virtual, discard, discrete    the switches of struct simdisplay_config
 *     compute                                a compute queue beside the graphics queue
 *     hz=59.94, source=present_timing        the rate, and a name of simdisplay_source_name()
 *     record=FILE                            a line for each flip: refresh, time in nanoseconds, picture in hex
 *
 * A breach of Vulkan's rules that the validation layer cannot see is printed, and unless a test has taken it, the
 * process ends with status 98. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

#ifdef SIMDISPLAY_BUILD
#define SIMDISPLAY_API __declspec(dllexport)
#else
#define SIMDISPLAY_API __declspec(dllimport)
#endif

#define SIMDISPLAY_FOREVER INT64_MAX

/* The timing extensions that the driver offers. */
enum simdisplay_source {
    SIMDISPLAY_NO_TIMING,
    SIMDISPLAY_PRESENT_WAIT,
    SIMDISPLAY_PRESENT_WAIT2,
    SIMDISPLAY_DISPLAY_TIMING,
    SIMDISPLAY_PRESENT_TIMING,
    SIMDISPLAY_SOURCE_COUNT,
};

enum simdisplay_queues {
    SIMDISPLAY_ONE_QUEUE,
    SIMDISPLAY_TWO_GRAPHICS_QUEUES,  /* As on NVIDIA's driver. */
    SIMDISPLAY_GRAPHICS_AND_COMPUTE, /* As on RADV. */
};

/* What the display takes beside sRGB in 8 bits. With either kind of HDR, it has VK_EXT_hdr_metadata. */
enum simdisplay_colors {
    SIMDISPLAY_TEN_BITS = 1 << 0,
    SIMDISPLAY_HDR10 = 1 << 1,
    SIMDISPLAY_SCRGB = 1 << 2,
};

/* All zero, the DLL only forwards. */
struct simdisplay_config {
    /* Time passes only while the calling thread, and every thread that it or d3d9.dll starts from now on, is blocked.
     * So work takes no time, sleep takes no waiting, and the machine's load changes no result. */
    bool virtual_time;
    int64_t sleep_jitter_ns; /* Each timed sleep ends up to so much late. */

    bool discard;          /* vkCmd* calls are counted and not recorded. Submissions still complete. */
    bool discrete;         /* Poses as a discrete GPU with the least that Vulkan allows: see discrete.c. */
    uint64_t video_memory; /* The bytes that the discrete GPU can allocate. 0 is 1 GiB. */
    bool no_spill;         /* Its images cannot lie in system memory. */

    enum simdisplay_queues queues;
    int64_t vertex_ns;       /* What the GPU takes for each vertex that is drawn. All else takes no time. */
    uint32_t nvidia_version; /* Poses as NVIDIA's own driver of this major version. */

    /* Swapchains present to the simulated display, and no longer to the screen. The fields below describe it. */
    bool display;
    enum simdisplay_source source;
    enum simdisplay_colors colors;
    double hz;                  /* 0 is 60. */
    bool variable_refresh;      /* A flip comes when its frame is ready, and `hz` is the fastest rate. */
    bool is_undeclared;         /* No extension tells of `variable_refresh`. */
    bool has_every_source;      /* The driver offers all the timing extensions but VK_GOOGLE_display_timing, whatever
                                   `source`. */
    bool relative_targets_only; /* Of VK_EXT_present_timing. */
    bool unthrottled;           /* FIFO never waits, as under Xvfb. */
    bool fifo_only;             /* No MAILBOX and no IMMEDIATE. */
    bool grabs_fullscreen;      /* A swapchain that does not forbid exclusive fullscreen is a breach. */
    bool sends_messages;     /* Swapchain calls send the window a message, as some drivers do. Not in virtual time. */
    uint32_t min_images;     /* 0 is 2. */
    int64_t latency_ns;      /* A present must come so long before its refresh. */
    int64_t wake_jitter_ns;  /* A wait for a present ends, or its time is known, up to so much late. */
    int64_t report_delay_ns; /* The times of past presents are known so long after the flip. */
    int64_t clock_offset_ns; /* Of VK_GOOGLE_display_timing's clock from QueryPerformanceCounter. */
    double compositor_hz;    /* If not 0, there are Windows' scan lines, and its compositor's clock at this rate. */
};

/* Starts afresh: no record, no trouble. Call it while there is no Vulkan instance. */
SIMDISPLAY_API void simdisplay_configure(const struct simdisplay_config *config);

SIMDISPLAY_API const char *simdisplay_source_name(enum simdisplay_source source);

/* Whether the newest device was made with this extension. Only the timing extensions are known. */
SIMDISPLAY_API bool simdisplay_is_enabled(const char *extension);

/* Leads a loaded d3d9.dll that would load winevulkan.dll by name, as DXVK does, here. */
SIMDISPLAY_API void simdisplay_adopt(HMODULE d3d9);

/* Points the module's import of `name` at `replacement`. Returns what it pointed at, or NULL if there is none. */
SIMDISPLAY_API void *simdisplay_patch_import(HMODULE module, const char *name, void *replacement);

/* ---- Time ---- */

/* QueryPerformanceCounter as the program and d3d9.dll see it, in nanoseconds. */
SIMDISPLAY_API int64_t simdisplay_now_ns(void);
SIMDISPLAY_API void simdisplay_sleep_until(int64_t time_ns);

/* In virtual time: how often the calling thread has woken from a wait, and all the others together. Waits for a lock
 * do not count. */
struct simdisplay_wake_ups {
    uint64_t own, others;
};
SIMDISPLAY_API void simdisplay_wake_ups(struct simdisplay_wake_ups *wake_ups);

/* ---- The display and its record ---- */

#define SIMDISPLAY_LOOK_PIXELS 16

/* A closer look at a presented image. */
struct simdisplay_look {
    uint32_t format, color_space;            /* Vulkan's. */
    uint64_t pixels[SIMDISPLAY_LOOK_PIXELS]; /* 4 by 4, from the middle one on. */
    float metadata[12];                      /* Those of the swapchain's last VkHdrMetadataEXT. */
};

struct simdisplay_flip {
    HWND window;
    uint32_t picture; /* The image's middle pixel, as 0xRRGGBB. */
    uint64_t refresh;
    int64_t time_ns;
    bool torn; /* It came in the middle of its refresh. */
};

/* The flips so far, oldest first. False past the last. */
SIMDISPLAY_API bool simdisplay_flip(size_t index, struct simdisplay_flip *flip);

/* The image of the newest flip. */
SIMDISPLAY_API void simdisplay_look(struct simdisplay_look *look);

/* The refresh that is on screen at a time, and when one begins. They know only the present rate. */
SIMDISPLAY_API uint64_t simdisplay_refresh_at(int64_t time_ns);
SIMDISPLAY_API int64_t simdisplay_refresh_time(uint64_t refresh);

/* The next refresh begins at once. */
SIMDISPLAY_API void simdisplay_set_rate(double hz);

/* For the presents from now on. */
SIMDISPLAY_API void simdisplay_set_latency(int64_t latency_ns);

/* The coming refreshes begin so much later, as when a compositor has missed its own timer. */
SIMDISPLAY_API void simdisplay_shift_phase(int64_t shift_ns);

/* ---- Trouble ---- */

/* No frame is shown sooner than this after the one before, as in a hidden window under Xwayland. 0 ends it. */
SIMDISPLAY_API void simdisplay_throttle_display(int64_t gap_ns);

/* Acquires say VK_SUBOPTIMAL_KHR on the swapchains that exist now, and with `new_ones_too` on all that are made. */
SIMDISPLAY_API void simdisplay_make_suboptimal(bool new_ones_too);

/* While it is set, no swapchain can be made, as if the window had another library's. */
SIMDISPLAY_API void simdisplay_occupy_windows(bool occupied);

/* For so long no frame is shown, or no GPU work completes. SIMDISPLAY_FOREVER is a hidden window or a hung GPU, and
 * 0 ends it. */
SIMDISPLAY_API void simdisplay_stall_display(int64_t duration_ns);
SIMDISPLAY_API void simdisplay_stall_gpu(int64_t duration_ns);

/* These strike what exists now. What is made afterwards works. The first two need `display`. */
SIMDISPLAY_API void simdisplay_outdate_swapchains(void);
SIMDISPLAY_API void simdisplay_lose_surfaces(void);
SIMDISPLAY_API void simdisplay_lose_devices(void);

enum simdisplay_fault {
    SIMDISPLAY_OUT_OF_MEMORY,
    SIMDISPLAY_DEVICE_LOST,
};

/* Of the coming calls for which Vulkan lists this error, fails number `n`, counted from 1. 0 fails none. */
SIMDISPLAY_API void simdisplay_fail_call(enum simdisplay_fault fault, uint64_t n);

/* The name of the call that was failed, or NULL if it has not come. */
SIMDISPLAY_API const char *simdisplay_failed_call(void);

/* Calls of the function of this name do not return, whatever their timeout, until this is called with NULL. */
SIMDISPLAY_API void simdisplay_block_calls(const char *name);

/* ---- Counts ---- */

struct simdisplay_counts {
    uint64_t commands, draws; /* vkCmd*, and vkCmdDraw* among them. */
    uint64_t copies;          /* vkCmdCopyImage* and vkCmdBlitImage. */
    uint64_t submits, presents;
    uint64_t second_queue_presents;
    uint64_t swapchains;  /* Ever made. */
    int64_t live_objects; /* Made by vkCreate* or vkAllocateMemory, and not yet destroyed. */
    uint64_t blocked_calls;
    uint64_t video_memory; /* Bytes in use on the discrete GPU. */
};
SIMDISPLAY_API void simdisplay_counts(struct simdisplay_counts *counts);

/* The breaches of Vulkan's rules since the last call. */
SIMDISPLAY_API uint32_t simdisplay_take_violations(void);
