/* The timing sources: each turns what its extension says of a swapchain into reports on flip9's clock.
 * Only swapchain.c uses this. */
#pragma once

#include "base/clock.h"
#include "vk/device.h"

/* VK_GOOGLE_display_timing's clock has no name. It outlasts the swapchain. */
struct unnamed_clock {
    int64_t offset_ns; /* From it to ours. */
    uint32_t samples;
    bool is_ours;
};

/* One of VK_EXT_present_timing's clocks. */
struct time_domain {
    VkTimeDomainEXT kind;
    uint64_t id;
    int64_t offset_ns;  /* From it to ours, */
    int64_t checked_ns; /* as measured at this time; 0 for never. */
};

struct wsi_timing {
    struct vk_device *device;
    struct swapchain_traits *traits;
    VkSwapchainKHR swapchain;
    VkSwapchainCreateFlagsKHR create_flags;
    uint64_t first_serial, last_serial; /* Of the presents to this swapchain; 0 before the first. */
    int64_t first_present_ns;

    /* SOURCE_PRESENT_WAIT */
    PFN_vkWaitForPresent2KHR wait2; /* NULL for the older extension. */
    uint64_t awaited_serial;        /* It had not appeared yet */
    int64_t awaited_ns;             /* at this time. */

    /* SOURCE_DISPLAY_TIMING */
    struct unnamed_clock unnamed_clock;

    /* SOURCE_PRESENT_TIMING */
    PFN_vkGetPastPresentationTimingEXT get_past_timing;
    PFN_vkGetSwapchainTimingPropertiesEXT get_properties;
    PFN_vkGetSwapchainTimeDomainPropertiesEXT get_domains;
    PFN_vkGetCalibratedTimestampsEXT get_timestamps;
    VkPresentStageFlagsEXT stage;
    bool has_relative_targets; /* And no absolute ones. */
    struct time_domain domain;
    uint64_t properties_counter, domains_counter;
    uint32_t open_queries;
};

/* Room for what a present carries. */
struct timing_tags {
    uint64_t serial;
    VkPresentIdKHR id;
    VkPresentId2KHR id2;
    VkPresentTimeGOOGLE time;
    VkPresentTimesInfoGOOGLE times;
    VkPresentTimingInfoEXT timing;
    VkPresentTimingsInfoEXT timings;
};

/* Before a swapchain is made: sets the traits' source, and `create_flags`. Only FIFO is timed, since the other modes
 * flip between refreshes or do not say which frames they drop. */
void wsi_timing_choose(struct wsi_timing *timing, VkSurfaceKHR surface, VkPresentModeKHR mode);

/* After it is made. */
void wsi_timing_start(struct wsi_timing *timing, VkSwapchainKHR swapchain);

/* Returns the pNext chain for a present, which lies in `tags`. */
const void *wsi_timing_tag(struct wsi_timing *timing, uint64_t serial, struct present_target target,
                           struct timing_tags *tags);

/* `serial` is the oldest present without a report. Only SOURCE_PRESENT_WAIT waits. */
VkResult wsi_timing_collect(struct wsi_timing *timing, uint64_t serial, int64_t until_ns, struct flip_reports *reports);

/* ---- The two exact sources, for timing.c ---- */

void display_timing_start(struct wsi_timing *timing);
const void *display_timing_tag(struct wsi_timing *timing, int64_t target_ns, struct timing_tags *tags);
VkResult display_timing_collect(struct wsi_timing *timing, struct flip_reports *reports);

/* False if the swapchain cannot be timed after all. */
bool present_timing_start(struct wsi_timing *timing);
const void *present_timing_tag(struct wsi_timing *timing, struct present_target target, struct timing_tags *tags);
VkResult present_timing_collect(struct wsi_timing *timing, struct flip_reports *reports);

/* A refresh period from the driver, or 0 if it is no display's. */
static inline int64_t plausible_period_ns(uint64_t period_ns)
{
    return period_ns >= NS_PER_MS && period_ns <= NS_PER_SECOND / 10 ? (int64_t)period_ns : 0;
}
