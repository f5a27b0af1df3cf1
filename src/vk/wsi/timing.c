#include "vk/wsi/timing.h"

#include "base/clock.h"

/* A present that appears within this time of a look at it was as good as waited for. */
#define GLANCE_NS (500 * NS_PER_US)

struct surface_timing {
    VkSurfaceCapabilitiesPresentId2KHR id2;
    VkSurfaceCapabilitiesPresentWait2KHR wait2;
    VkPresentTimingSurfaceCapabilitiesEXT timing;
};

static void ask_surface(const struct vk_device *device, VkSurfaceKHR surface, struct surface_timing *offers)
{
    VkPhysicalDeviceSurfaceInfo2KHR info = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, NULL, surface};
    VkSurfaceCapabilities2KHR capabilities = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &offers->id2};

    *offers = (struct surface_timing){
        .id2 = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR},
        .wait2 = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR},
        .timing = {VK_STRUCTURE_TYPE_PRESENT_TIMING_SURFACE_CAPABILITIES_EXT},
    };
    if (device->wsi.has_wait2)
        offers->id2.pNext = &offers->wait2;
    if (device->wsi.has_present_timing) {
        offers->timing.pNext = capabilities.pNext;
        capabilities.pNext = &offers->timing;
    }
    if (!device->wsi.has_id2 ||
        vkGetPhysicalDeviceSurfaceCapabilities2KHR(device->adapter->handle, &info, &capabilities) != VK_SUCCESS)
        offers->id2.presentId2Supported = VK_FALSE;
}

/* A refresh begins when its first pixel goes out. */
static VkPresentStageFlagsEXT best_stage(VkPresentStageFlagsEXT offered)
{
    static const VkPresentStageFlagsEXT stages[] = {VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT,
                                                    VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_VISIBLE_BIT_EXT,
                                                    VK_PRESENT_STAGE_REQUEST_DEQUEUED_BIT_EXT};

    for (size_t i = 0; i < ARRAY_COUNT(stages); i++) {
        if (offered & stages[i])
            return stages[i];
    }
    return 0;
}

void wsi_timing_choose(struct wsi_timing *timing, VkSurfaceKHR surface, VkPresentModeKHR mode)
{
    struct vk_device *device = timing->device;
    struct swapchain_traits *traits = timing->traits;
    struct surface_timing offers;

    *timing = (struct wsi_timing){.device = device, .traits = traits, .unnamed_clock = timing->unnamed_clock};
    traits->source = SOURCE_ESTIMATE;
    traits->takes_targets = traits->calibrating = false;
    if (mode != VK_PRESENT_MODE_FIFO_KHR)
        return;

    ask_surface(device, surface, &offers);
    timing->stage = best_stage(offers.timing.presentStageQueries);
    if (offers.id2.presentId2Supported && offers.timing.presentTimingSupported && timing->stage) {
        traits->source = SOURCE_PRESENT_TIMING;
        traits->takes_targets =
            offers.timing.presentAtAbsoluteTimeSupported && device->wsi.timing.presentAtAbsoluteTime;
        timing->has_relative_targets = !traits->takes_targets && offers.timing.presentAtRelativeTimeSupported &&
                                       device->wsi.timing.presentAtRelativeTime;
        timing->create_flags = VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR | VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT;
    } else if (device->wsi.has_display_timing) {
        traits->source = SOURCE_DISPLAY_TIMING;
    } else if (offers.id2.presentId2Supported && offers.wait2.presentWait2Supported) {
        traits->source = SOURCE_PRESENT_WAIT;
        timing->wait2 = (PFN_vkWaitForPresent2KHR)vkGetDeviceProcAddr(device->handle, "vkWaitForPresent2KHR");
        timing->create_flags = VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR | VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR;
    } else if (device->wsi.has_wait) {
        traits->source = SOURCE_PRESENT_WAIT;
    }
}

void wsi_timing_start(struct wsi_timing *timing, VkSwapchainKHR swapchain)
{
    struct swapchain_traits *traits = timing->traits;

    timing->swapchain = swapchain;
    if (traits->source == SOURCE_DISPLAY_TIMING) {
        display_timing_start(timing);
    } else if (traits->source == SOURCE_PRESENT_TIMING && !present_timing_start(timing)) {
        traits->source = SOURCE_ESTIMATE;
        traits->takes_targets = timing->has_relative_targets = false;
    }
}

const void *wsi_timing_tag(struct wsi_timing *timing, uint64_t serial, struct present_target target,
                           struct timing_tags *tags)
{
    if (!timing->first_serial) {
        timing->first_serial = serial;
        timing->first_present_ns = clock_now_ns();
    }
    timing->last_serial = tags->serial = serial;
    tags->id = (VkPresentIdKHR){VK_STRUCTURE_TYPE_PRESENT_ID_KHR, NULL, 1, &tags->serial};
    tags->id2 = (VkPresentId2KHR){VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR, NULL, 1, &tags->serial};
    if (!timing->traits->takes_targets)
        target.time_ns = 0;
    /* A relative target needs a present before it. */
    timing->traits->takes_targets |= timing->has_relative_targets;

    switch (timing->traits->source) {
    case SOURCE_PRESENT_TIMING:
        return present_timing_tag(timing, target, tags);
    case SOURCE_DISPLAY_TIMING:
        return display_timing_tag(timing, target.time_ns, tags);
    case SOURCE_PRESENT_WAIT:
        return timing->wait2 ? (const void *)&tags->id2 : &tags->id;
    default:
        return NULL;
    }
}

static VkResult wait_for_present(const struct wsi_timing *timing, uint64_t serial, int64_t timeout_ns)
{
    const struct vk_device *device = timing->device;
    VkPresentWait2InfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR, NULL, serial, (uint64_t)timeout_ns};
    VkResult result = timing->wait2
                          ? timing->wait2(device->handle, timing->swapchain, &info)
                          : device->fn.vkWaitForPresentKHR(device->handle, timing->swapchain, serial, info.timeout);

    return result == VK_SUBOPTIMAL_KHR ? VK_SUCCESS : result;
}

/* A wake-up tells the time only if we were waiting when the frame appeared. */
static VkResult present_wait_collect(struct wsi_timing *timing, uint64_t serial, int64_t until_ns,
                                     struct flip_reports *reports)
{
    int64_t now_ns = clock_now_ns();
    bool watching = timing->awaited_serial == serial && now_ns - timing->awaited_ns < GLANCE_NS;
    VkResult result = watching ? VK_TIMEOUT : wait_for_present(timing, serial, 0);

    if (result == VK_TIMEOUT) {
        watching = true;
        result = wait_for_present(timing, serial, MAX(until_ns - now_ns, 0));
    }
    timing->awaited_serial = serial;
    timing->awaited_ns = clock_now_ns();
    if (result == VK_SUCCESS) {
        reports->items[reports->count++] =
            (struct flip_report){serial, watching ? REPORT_WAKE_UP : REPORT_UNTIMED, timing->awaited_ns};
    }
    return result;
}

VkResult wsi_timing_collect(struct wsi_timing *timing, uint64_t serial, int64_t until_ns, struct flip_reports *reports)
{
    enum timing_source source = timing->traits->source;
    VkResult result;

    /* It went to a swapchain that is no more. */
    if (!timing->first_serial || serial < timing->first_serial || source == SOURCE_ESTIMATE) {
        reports->items[reports->count++] = (struct flip_report){serial, REPORT_LOST};
        return VK_SUCCESS;
    }
    if (source == SOURCE_PRESENT_WAIT)
        result = present_wait_collect(timing, serial, until_ns, reports);
    else if (source == SOURCE_DISPLAY_TIMING)
        result = display_timing_collect(timing, reports);
    else
        result = present_timing_collect(timing, reports);
    if (result < 0)
        reports->items[reports->count++] = (struct flip_report){timing->last_serial, REPORT_LOST};
    return result;
}
