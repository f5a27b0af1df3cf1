/* VK_EXT_present_timing. */
#include "vk/wsi/timing.h"

#include "base/clock.h"

#include <stdlib.h>

/* Two clocks drift apart by some parts in a million. */
#define CALIBRATION_AGE_NS (250 * NS_PER_MS)

enum {
    QUERY_QUEUE_SIZE = 64,
    MAX_DOMAINS = 8,
    CALIBRATION_TRIES = 3,
};

static void update_period(struct wsi_timing *timing)
{
    VkSwapchainTimingPropertiesEXT properties = {VK_STRUCTURE_TYPE_SWAPCHAIN_TIMING_PROPERTIES_EXT};

    /* Some systems know it only after a present. */
    if (timing->get_properties(timing->device->handle, timing->swapchain, &properties, &timing->properties_counter) !=
            VK_SUCCESS ||
        !plausible_period_ns(properties.refreshDuration))
        return;
    timing->traits->period_ns = (int64_t)properties.refreshDuration;
    timing->traits->variable = properties.refreshInterval == UINT64_MAX;
}

static bool is_local(VkTimeDomainEXT kind)
{
    return kind == VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT || kind == VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT;
}

/* The swapchain's own domains come first: every driver has one, and it counts nanoseconds. */
static bool choose_domain(struct wsi_timing *timing)
{
    VkTimeDomainEXT kinds[MAX_DOMAINS];
    uint64_t ids[MAX_DOMAINS];
    VkSwapchainTimeDomainPropertiesEXT list = {VK_STRUCTURE_TYPE_SWAPCHAIN_TIME_DOMAIN_PROPERTIES_EXT, NULL,
                                               MAX_DOMAINS, kinds, ids};
    uint32_t best = 0;

    if (timing->get_domains(timing->device->handle, timing->swapchain, &list, &timing->domains_counter) < 0 ||
        list.timeDomainCount == 0)
        return false;
    while (best + 1 < list.timeDomainCount && !is_local(kinds[best]))
        best++;
    timing->domain = (struct time_domain){.kind = kinds[best], .id = ids[best]};
    return true;
}

/* Reads the domain's clock between two readings of ours, and keeps the tightest of a few tries. */
static bool calibrate(const struct wsi_timing *timing, struct time_domain *domain)
{
    VkSwapchainCalibratedTimestampInfoEXT local = {VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT, NULL,
                                                   timing->swapchain, timing->stage, domain->id};
    VkCalibratedTimestampInfoEXT info = {VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                         is_local(domain->kind) ? &local : NULL, domain->kind};
    int64_t tightest_ns = INT64_MAX;

    if (domain->kind == VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT ||
        (domain->checked_ns && clock_now_ns() - domain->checked_ns < CALIBRATION_AGE_NS))
        return true;
    for (int try = 0; try < CALIBRATION_TRIES; try++) {
        uint64_t stamp, deviation;
        int64_t before_ns = clock_now_ns();
        VkResult result = timing->get_timestamps(timing->device->handle, 1, &info, &stamp, &deviation);
        int64_t span_ns = clock_now_ns() - before_ns;

        if (result == VK_SUCCESS && span_ns < tightest_ns) {
            tightest_ns = span_ns;
            domain->checked_ns = before_ns + span_ns / 2;
            domain->offset_ns = (int64_t)((uint64_t)domain->checked_ns - stamp);
        }
    }
    return domain->checked_ns != 0;
}

static int64_t our_time_ns(const struct time_domain *domain, uint64_t time, int64_t now_ns)
{
    int64_t as_ns = (int64_t)(time + (uint64_t)domain->offset_ns);

    /* The extension speaks of nanoseconds, and this domain of ticks. Believe whichever is nearer to now. */
    if (domain->kind == VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT &&
        llabs(as_ns - clock_qpc_from_ns(now_ns)) < llabs(as_ns - now_ns))
        return clock_ns_from_qpc(as_ns);
    return as_ns;
}

bool present_timing_start(struct wsi_timing *timing)
{
    VkDevice device = timing->device->handle;
    PFN_vkSetSwapchainPresentTimingQueueSizeEXT set_queue_size =
        (PFN_vkSetSwapchainPresentTimingQueueSizeEXT)vkGetDeviceProcAddr(device,
                                                                         "vkSetSwapchainPresentTimingQueueSizeEXT");

    timing->get_past_timing =
        (PFN_vkGetPastPresentationTimingEXT)vkGetDeviceProcAddr(device, "vkGetPastPresentationTimingEXT");
    timing->get_properties =
        (PFN_vkGetSwapchainTimingPropertiesEXT)vkGetDeviceProcAddr(device, "vkGetSwapchainTimingPropertiesEXT");
    timing->get_domains =
        (PFN_vkGetSwapchainTimeDomainPropertiesEXT)vkGetDeviceProcAddr(device, "vkGetSwapchainTimeDomainPropertiesEXT");
    timing->get_timestamps =
        (PFN_vkGetCalibratedTimestampsEXT)vkGetDeviceProcAddr(device, "vkGetCalibratedTimestampsKHR");
    if (!set_queue_size || !timing->get_past_timing || !timing->get_properties || !timing->get_domains ||
        !timing->get_timestamps || set_queue_size(device, timing->swapchain, QUERY_QUEUE_SIZE) != VK_SUCCESS)
        return false;
    update_period(timing);
    return choose_domain(timing);
}

/* The target as the driver wants it, or 0. */
static uint64_t target_time(struct wsi_timing *timing, struct present_target target)
{
    struct time_domain *domain = &timing->domain;

    if (!target.time_ns)
        return 0;
    /* The least time for which the picture before it stays. */
    if (timing->has_relative_targets)
        return target.previous_ns ? (uint64_t)MAX(target.time_ns - target.previous_ns, 0) : 0;
    if (domain->kind == VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT || !calibrate(timing, domain))
        return 0;
    return (uint64_t)target.time_ns - (uint64_t)domain->offset_ns;
}

const void *present_timing_tag(struct wsi_timing *timing, struct present_target target, struct timing_tags *tags)
{
    const struct time_domain *domain = &timing->domain;
    uint64_t time = target_time(timing, target);
    /* A query that the queue has no room for would fail the present. Without it the frame is only not reported. */
    bool has_room = timing->open_queries < QUERY_QUEUE_SIZE;

    timing->open_queries += has_room;
    tags->timing = (VkPresentTimingInfoEXT){
        .sType = VK_STRUCTURE_TYPE_PRESENT_TIMING_INFO_EXT,
        .flags = time && timing->has_relative_targets ? VK_PRESENT_TIMING_INFO_PRESENT_AT_RELATIVE_TIME_BIT_EXT : 0,
        .targetTime = time,
        .timeDomainId = domain->id,
        .presentStageQueries = has_room ? timing->stage : 0,
        .targetTimeDomainPresentStage = domain->kind == VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT ? timing->stage : 0,
    };
    tags->timings = (VkPresentTimingsInfoEXT){VK_STRUCTURE_TYPE_PRESENT_TIMINGS_INFO_EXT, &tags->id2, 1, &tags->timing};
    return &tags->timings;
}

static struct flip_report report_of(struct wsi_timing *timing, const VkPastPresentationTimingEXT *past)
{
    struct flip_report report = {past->presentId, REPORT_LOST};
    int64_t now_ns = clock_now_ns();

    if (past->presentStageCount == 0 || past->pPresentStages[0].time == 0)
        return report;
    /* The driver may have had to fall back on another domain. */
    if (past->timeDomain != timing->domain.kind || past->timeDomainId != timing->domain.id)
        timing->domain = (struct time_domain){.kind = past->timeDomain, .id = past->timeDomainId};
    report.kind = calibrate(timing, &timing->domain) ? REPORT_EXACT : REPORT_UNTIMED;
    report.time_ns = our_time_ns(&timing->domain, past->pPresentStages[0].time, now_ns);
    return report;
}

VkResult present_timing_collect(struct wsi_timing *timing, struct flip_reports *reports)
{
    VkPresentStageTimeEXT stages[FLIP_MAX_REPORTS] = {0};
    VkPastPresentationTimingEXT past[FLIP_MAX_REPORTS];
    VkPastPresentationTimingInfoEXT info = {VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_INFO_EXT, NULL, 0,
                                            timing->swapchain};
    VkPastPresentationTimingPropertiesEXT results = {.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_PROPERTIES_EXT,
                                                     .presentationTimingCount = FLIP_MAX_REPORTS,
                                                     .pPresentationTimings = past};
    VkResult result;

    for (uint32_t i = 0; i < FLIP_MAX_REPORTS; i++) {
        past[i] = (VkPastPresentationTimingEXT){.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_EXT,
                                                .presentStageCount = 1,
                                                .pPresentStages = &stages[i]};
    }
    result = timing->get_past_timing(timing->device->handle, &info, &results);
    if (result < 0)
        return result;
    for (uint32_t i = 0; i < results.presentationTimingCount && past[i].reportComplete; i++) {
        timing->open_queries -= timing->open_queries > 0;
        reports->items[reports->count++] = report_of(timing, &past[i]);
    }
    if (results.timingPropertiesCounter != timing->properties_counter || !timing->traits->period_ns)
        update_period(timing);
    if (results.timeDomainsCounter != timing->domains_counter)
        choose_domain(timing);
    return VK_SUCCESS;
}
