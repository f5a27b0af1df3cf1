/* The presentation engine. It has no thread: whoever looks at it first plays the flips that have come due, and their
 * times are computed from the refresh clock. Everything here needs the lock. */
#pragma once

#include "sim.h"

enum {
    MAX_IMAGES = 16,
    MAX_REPORTS = 256,
};

struct surface {
    struct list node;
    VkSurfaceKHR handle;
    HWND window;
    bool lost;
};

struct present {
    uint32_t image, picture;
    uint64_t id; /* Of present_id or present_id2; 0 for none. */
    int64_t ready_ns, target_ns;
    int64_t after_previous_ns; /* A relative target. */
    int64_t shown_ns;          /* 0 for one that was replaced. */
    int64_t done_ns, known_ns; /* When it left the queue, and when the program can learn of that. */

    /* What the timing extensions hand back. */
    bool wants_report;
    uint32_t google_id;
    uint64_t given_target;
    VkFlags stages;
};

struct image {
    VkImage handle;
    VkDeviceMemory memory;
    const uint32_t *middle_pixel;
    size_t row_pitch;
    struct simdisplay_look look; /* As of its last present. */
    enum {
        IMAGE_FREE,
        IMAGE_ACQUIRED,
        IMAGE_QUEUED,
        IMAGE_ON_SCREEN,
    } state;
};

struct swapchain {
    struct list node;
    struct sim_device *device;
    struct surface *surface;
    VkSwapchainCreateInfoKHR info;
    struct image images[MAX_IMAGES];
    uint32_t image_count, next_image;
    VkHdrMetadataEXT metadata;
    bool retired, out_of_date, is_suboptimal;

    struct present queue[MAX_IMAGES];
    uint32_t queued;
    int64_t last_flip_ns;

    uint64_t last_id, done_id;
    int64_t done_wake_ns; /* When a wait for `done_id` ends. */

    /* Finished presents whose times the program has not fetched, oldest first. */
    struct present reports[MAX_REPORTS];
    uint32_t report_count, report_slots, report_slots_used;
};

extern struct list display_swapchains;

/* Plays the flips that are due. Call it before reading or changing a swapchain. */
void display_advance(void);

/* When the swapchain next changes by itself, or SIMDISPLAY_FOREVER. */
int64_t display_next_event(const struct swapchain *swapchain);

/* The same for the first of all swapchains. One may have to wait for another. */
int64_t display_next_wake_up(void);

int64_t display_period_ns(void);
uint64_t display_rate_changes(void);

/* What tests have asked for. */
extern struct display_trouble {
    bool all_are_suboptimal, windows_are_occupied;
} display_trouble;

/* surface.c */
struct surface *surface_find(VkSurfaceKHR handle);

/* swapchain.c */
struct swapchain *swapchain_from(VkSwapchainKHR handle);

void VKAPI_CALL swapchain_set_hdr_metadata(VkDevice device, uint32_t count, const VkSwapchainKHR *handles,
                                           const VkHdrMetadataEXT *metadata);

/* VK_SUCCESS, or the error that every use of the swapchain now gets. */
VkResult swapchain_status(struct swapchain *swapchain);

/* timing.c: reads what the timing extensions add to swapchain number `index` of a present. */
VkResult timing_read_present(struct swapchain *swapchain, const VkPresentInfoKHR *info, uint32_t index,
                             struct present *present);

#define TIMING_STAGES                                                                            \
    (VK_PRESENT_STAGE_QUEUE_OPERATIONS_END_BIT_EXT | VK_PRESENT_STAGE_REQUEST_DEQUEUED_BIT_EXT | \
     VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT)
