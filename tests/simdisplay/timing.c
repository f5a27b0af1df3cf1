/* The timing extensions: present_id and present_wait in both versions, VK_GOOGLE_display_timing and
 * VK_EXT_present_timing. The last offers only the time domain that it must: a clock for each stage. */
#include "display.h"

#include <math.h>

enum {
    DOMAIN_ID = 7,
};

/* A stage's clock is far from QueryPerformanceCounter and from the other stages', and gains 20 parts in a million. */
#define STAGE_OFFSET_NS (1000 * NS_PER_SECOND)
#define STAGE_RATE 1.00002

static uint64_t stage_time_from(VkFlags stage, int64_t time_ns)
{
    return stage * STAGE_OFFSET_NS + llround((double)time_ns * STAGE_RATE);
}

static int64_t time_from_stage(VkFlags stage, uint64_t stage_time)
{
    return llround((double)(int64_t)(stage_time - stage * STAGE_OFFSET_NS) / STAGE_RATE);
}

static bool is_one_stage(VkFlags stage)
{
    return __builtin_popcount(stage) == 1 && (stage & TIMING_STAGES);
}

static void require_feature(const struct swapchain *swapchain, enum sim_feature feature, VkFlags flag, const char *what)
{
    sim_require((swapchain->device->enabled & feature) && (swapchain->info.flags & flag) == flag,
                "%s was used without its extension, feature or swapchain flag", what);
}

static void require_present_timing(const struct swapchain *swapchain)
{
    require_feature(swapchain, FEATURE_PRESENT_TIMING, VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT, "present_timing");
}

/* ---- What a present carries ---- */

static void read_id(struct swapchain *swapchain, const VkPresentInfoKHR *info, uint32_t index, struct present *present)
{
    /* The two versions have one layout. */
    const VkPresentIdKHR *first = sim_find_struct(info, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
    const VkPresentIdKHR *second = sim_find_struct(info, VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR);
    const VkPresentIdKHR *ids = first ? first : second;

    if (first)
        require_feature(swapchain, FEATURE_PRESENT_ID, 0, "present_id");
    if (second)
        require_feature(swapchain, FEATURE_PRESENT_ID2, VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR, "present_id2");
    if (!ids || !ids->pPresentIds || !ids->pPresentIds[index])
        return;
    present->id = ids->pPresentIds[index];
    sim_require(present->id > swapchain->last_id, "present ids must grow");
    swapchain->last_id = present->id;
}

static void read_google_time(struct swapchain *swapchain, const VkPresentTimeGOOGLE *time, struct present *present)
{
    require_feature(swapchain, FEATURE_DISPLAY_TIMING, 0, "display_timing");
    present->wants_report = true;
    present->google_id = time->presentID;
    present->given_target = time->desiredPresentTime;
    if (time->desiredPresentTime)
        present->target_ns = (int64_t)time->desiredPresentTime - sim.config.clock_offset_ns;
}

static void read_target(struct swapchain *swapchain, const VkPresentTimingInfoEXT *timing, struct present *present)
{
    bool nearest = timing->flags & VK_PRESENT_TIMING_INFO_PRESENT_AT_NEAREST_REFRESH_CYCLE_BIT_EXT;
    int64_t slack_ns = nearest ? display_period_ns() / 2 : 0;

    sim_require(swapchain->info.presentMode == VK_PRESENT_MODE_FIFO_KHR, "a target time needs a FIFO swapchain");
    sim_require(is_one_stage(timing->targetTimeDomainPresentStage), "a stage-local target must name one stage");
    present->given_target = timing->targetTime;
    if (timing->flags & VK_PRESENT_TIMING_INFO_PRESENT_AT_RELATIVE_TIME_BIT_EXT) {
        require_feature(swapchain, FEATURE_RELATIVE_TIME, 0, "presentAtRelativeTime");
        present->after_previous_ns = (int64_t)timing->targetTime - slack_ns;
    } else {
        sim_require(!sim.config.relative_targets_only, "the surface takes no absolute target");
        require_feature(swapchain, FEATURE_ABSOLUTE_TIME, 0, "presentAtAbsoluteTime");
        present->target_ns = time_from_stage(timing->targetTimeDomainPresentStage, timing->targetTime) - slack_ns;
    }
}

static VkResult read_timing(struct swapchain *swapchain, const VkPresentTimingInfoEXT *timing, struct present *present)
{
    require_present_timing(swapchain);
    sim_require(timing->sType == VK_STRUCTURE_TYPE_PRESENT_TIMING_INFO_EXT, "VkPresentTimingInfoEXT's sType is wrong");
    sim_require(timing->timeDomainId == DOMAIN_ID, "a present names a time domain that the swapchain lacks");
    sim_require(!(timing->presentStageQueries & ~TIMING_STAGES), "a present asks for a stage that is not offered");
    if (timing->targetTime)
        read_target(swapchain, timing, present);
    if (!timing->presentStageQueries)
        return VK_SUCCESS;
    if (swapchain->report_slots_used >= swapchain->report_slots)
        return VK_ERROR_PRESENT_TIMING_QUEUE_FULL_EXT;
    swapchain->report_slots_used++;
    present->wants_report = true;
    present->stages = timing->presentStageQueries;
    return VK_SUCCESS;
}

VkResult timing_read_present(struct swapchain *swapchain, const VkPresentInfoKHR *info, uint32_t index,
                             struct present *present)
{
    const VkPresentTimesInfoGOOGLE *times = sim_find_struct(info, VK_STRUCTURE_TYPE_PRESENT_TIMES_INFO_GOOGLE);
    const VkPresentTimingsInfoEXT *timings = sim_find_struct(info, VK_STRUCTURE_TYPE_PRESENT_TIMINGS_INFO_EXT);

    read_id(swapchain, info, index, present);
    if (times && times->pTimes)
        read_google_time(swapchain, &times->pTimes[index], present);
    return timings && timings->pTimingInfos ? read_timing(swapchain, &timings->pTimingInfos[index], present)
                                            : VK_SUCCESS;
}

/* ---- Waiting ---- */

static VkResult wait_for_id(struct swapchain *swapchain, uint64_t id, uint64_t timeout_ns)
{
    VkResult result;

    sim_lock();
    sim_require(!swapchain->retired, "a present of a retired swapchain was waited for");
    for (int64_t deadline_ns = sim_deadline(timeout_ns); (result = swapchain_status(swapchain)) == VK_SUCCESS;) {
        int64_t wake_ns = swapchain->done_id == id ? swapchain->done_wake_ns : display_next_wake_up();

        if (swapchain->done_id > id || (swapchain->done_id == id && wake_ns <= sim_now()))
            break;
        if (sim_now() >= deadline_ns) {
            result = VK_TIMEOUT;
            break;
        }
        sim_wait(MIN(wake_ns, deadline_ns));
    }
    actor_count_wake_up();
    sim_unlock();
    return result;
}

static VkResult VKAPI_CALL wait_for_present(VkDevice device, VkSwapchainKHR handle, uint64_t id, uint64_t timeout_ns)
{
    VkResult result = faults_check("vkWaitForPresentKHR", VK_ERROR_OUT_OF_HOST_MEMORY, device);

    require_feature(swapchain_from(handle), FEATURE_PRESENT_WAIT, 0, "present_wait");
    return result == VK_SUCCESS ? wait_for_id(swapchain_from(handle), id, timeout_ns) : result;
}

static VkResult VKAPI_CALL wait_for_present2(VkDevice device, VkSwapchainKHR handle, const VkPresentWait2InfoKHR *info)
{
    struct swapchain *swapchain = swapchain_from(handle);
    VkResult result = faults_check("vkWaitForPresent2KHR", VK_ERROR_OUT_OF_HOST_MEMORY, device);

    require_feature(swapchain, FEATURE_PRESENT_WAIT2, VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR, "present_wait2");
    sim_require(info->sType == VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR, "VkPresentWait2InfoKHR's sType is wrong");
    sim_require(info->presentId <= swapchain->last_id, "present_wait2 cannot wait for a present that was not made");
    return result == VK_SUCCESS ? wait_for_id(swapchain, info->presentId, info->timeout) : result;
}

/* ---- The times of past presents ---- */

/* Starts a query with the lock taken, whatever the result. */
static VkResult begin_query(const char *name, struct swapchain *swapchain)
{
    VkResult result = faults_check(name, VK_ERROR_OUT_OF_HOST_MEMORY, swapchain->device->handle);

    sim_lock();
    actor_poll(false);
    return result == VK_SUCCESS ? swapchain_status(swapchain) : result;
}

/* Hands out as many due reports as fit, or counts them if `out` is NULL. */
static VkResult take_reports(struct swapchain *swapchain, uint32_t *room, void *out,
                             void (*write)(const struct present *, void *out, uint32_t index))
{
    uint32_t due = 0;

    while (due < swapchain->report_count && swapchain->reports[due].known_ns + sim.config.report_delay_ns <= sim_now())
        due++;
    *room = out ? MIN(*room, due) : due;
    if (!out)
        return VK_SUCCESS;
    for (uint32_t i = 0; i < *room; i++) {
        write(&swapchain->reports[i], out, i);
        swapchain->report_slots_used -= swapchain->reports[i].stages != 0;
    }
    swapchain->report_count -= *room;
    memmove(swapchain->reports, swapchain->reports + *room, swapchain->report_count * sizeof(swapchain->reports[0]));
    return *room < due ? VK_INCOMPLETE : VK_SUCCESS;
}

static void write_google_report(const struct present *present, void *out, uint32_t index)
{
    ((VkPastPresentationTimingGOOGLE *)out)[index] = (VkPastPresentationTimingGOOGLE){
        .presentID = present->google_id,
        .desiredPresentTime = present->given_target,
        .actualPresentTime = present->shown_ns + sim.config.clock_offset_ns,
        .earliestPresentTime = present->shown_ns + sim.config.clock_offset_ns,
        .presentMargin = present->shown_ns - present->ready_ns,
    };
}

static VkResult VKAPI_CALL get_google_reports(VkDevice device, VkSwapchainKHR handle, uint32_t *room,
                                              VkPastPresentationTimingGOOGLE *out)
{
    VkResult result = begin_query("vkGetPastPresentationTimingGOOGLE", swapchain_from(handle));

    if (result == VK_SUCCESS)
        result = take_reports(swapchain_from(handle), room, out, write_google_report);
    sim_unlock();
    return result;
}

static VkResult VKAPI_CALL get_google_period(VkDevice device, VkSwapchainKHR handle, VkRefreshCycleDurationGOOGLE *out)
{
    VkResult result = begin_query("vkGetRefreshCycleDurationGOOGLE", swapchain_from(handle));

    out->refreshDuration = display_period_ns();
    sim_unlock();
    return result == VK_ERROR_OUT_OF_DATE_KHR ? VK_SUCCESS : result;
}

static void write_report(const struct present *present, void *out, uint32_t index)
{
    VkPastPresentationTimingEXT *report = (VkPastPresentationTimingEXT *)out + index;
    uint32_t count = 0;

    if (!sim_require(report->sType == VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_EXT &&
                         report->presentStageCount >= (uint32_t)__builtin_popcount(present->stages),
                     "a VkPastPresentationTimingEXT has the wrong sType, or no room for its stages"))
        return;
    FOR_EACH_BIT (bit, present->stages) {
        VkFlags stage = 1u << bit;
        int64_t time_ns =
            stage == VK_PRESENT_STAGE_QUEUE_OPERATIONS_END_BIT_EXT ? present->ready_ns : present->shown_ns;

        report->pPresentStages[count++] = (VkPresentStageTimeEXT){stage, time_ns ? stage_time_from(stage, time_ns) : 0};
    }
    report->presentId = present->id;
    report->targetTime = present->given_target;
    report->presentStageCount = count;
    report->timeDomain = VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT;
    report->timeDomainId = DOMAIN_ID;
    report->reportComplete = VK_TRUE;
}

static VkResult VKAPI_CALL get_reports(VkDevice device, const VkPastPresentationTimingInfoEXT *info,
                                       VkPastPresentationTimingPropertiesEXT *out)
{
    struct swapchain *swapchain = swapchain_from(info->swapchain);
    VkResult result = begin_query("vkGetPastPresentationTimingEXT", swapchain);

    require_present_timing(swapchain);
    sim_require(info->sType == VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_INFO_EXT &&
                    out->sType == VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_PROPERTIES_EXT,
                "vkGetPastPresentationTimingEXT got a wrong sType");
    out->timingPropertiesCounter = display_rate_changes() + 1;
    out->timeDomainsCounter = 1;
    if (result == VK_SUCCESS)
        result = take_reports(swapchain, &out->presentationTimingCount, out->pPresentationTimings, write_report);
    sim_unlock();
    return result;
}

static VkResult VKAPI_CALL set_report_slots(VkDevice device, VkSwapchainKHR handle, uint32_t size)
{
    struct swapchain *swapchain = swapchain_from(handle);
    VkResult result = faults_check("vkSetSwapchainPresentTimingQueueSizeEXT", VK_ERROR_OUT_OF_HOST_MEMORY, NULL);

    require_present_timing(swapchain);
    if (result != VK_SUCCESS || size > MAX_REPORTS)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (size < swapchain->report_slots_used)
        return VK_NOT_READY;
    swapchain->report_slots = size;
    return VK_SUCCESS;
}

/* Not ready before the first flip, as the specification allows. */
static VkResult VKAPI_CALL get_timing_properties(VkDevice device, VkSwapchainKHR handle,
                                                 VkSwapchainTimingPropertiesEXT *out, uint64_t *counter)
{
    sim_require(out->sType == VK_STRUCTURE_TYPE_SWAPCHAIN_TIMING_PROPERTIES_EXT, "timing properties: wrong sType");
    sim_lock();
    display_advance();
    bool ready = swapchain_from(handle)->last_flip_ns != 0;
    if (ready) {
        out->refreshDuration = display_period_ns();
        out->refreshInterval =
            sim.config.variable_refresh && !sim.config.is_undeclared ? UINT64_MAX : out->refreshDuration;
    }
    if (counter)
        *counter = ready ? display_rate_changes() + 1 : 0;
    sim_unlock();
    return ready ? VK_SUCCESS : VK_NOT_READY;
}

/* ---- Time domains ---- */

static VkResult VKAPI_CALL get_swapchain_domains(VkDevice device, VkSwapchainKHR handle,
                                                 VkSwapchainTimeDomainPropertiesEXT *out, uint64_t *counter)
{
    const VkTimeDomainEXT domain = VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT;
    const uint64_t id = DOMAIN_ID;

    sim_require(out->sType == VK_STRUCTURE_TYPE_SWAPCHAIN_TIME_DOMAIN_PROPERTIES_EXT, "time domains: wrong sType");
    if (counter)
        *counter = 1;
    sim_enumerate(&id, 1, sizeof(id), &out->timeDomainCount, out->pTimeDomainIds);
    return sim_enumerate(&domain, 1, sizeof(domain), &out->timeDomainCount, out->pTimeDomains);
}

static VkResult VKAPI_CALL get_device_domains(VkPhysicalDevice physical, uint32_t *room, VkTimeDomainEXT *out)
{
    const VkTimeDomainEXT domains[] = {VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT,
                                       VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT};

    return sim_enumerate(domains, ARRAY_COUNT(domains), sizeof(domains[0]), room, out);
}

static VkResult VKAPI_CALL get_timestamps(VkDevice device, uint32_t count, const VkCalibratedTimestampInfoEXT *infos,
                                          uint64_t *timestamps, uint64_t *deviation_ns)
{
    VkResult result = faults_check("vkGetCalibratedTimestampsKHR", VK_ERROR_OUT_OF_HOST_MEMORY, NULL);
    int64_t now_ns = simdisplay_now_ns();

    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++) {
        const VkSwapchainCalibratedTimestampInfoEXT *stage =
            sim_find_struct(&infos[i], VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT);

        if (infos[i].timeDomain == VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT)
            timestamps[i] = clock_qpc_from_ns(now_ns);
        else if (infos[i].timeDomain == VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT && stage &&
                 is_one_stage(stage->presentStage) && stage->timeDomainId == DOMAIN_ID)
            timestamps[i] = stage_time_from(stage->presentStage, now_ns);
        else
            sim_require(false, "a timestamp needs an offered domain, and a stage-local one its id and one stage");
    }
    *deviation_ns = NS_PER_US;
    return result;
}

PFN_vkVoidFunction timing_function(const char *name)
{
    static const struct {
        const char *name;
        enum sim_feature feature;
        void *function;
    } functions[] = {
        {"vkWaitForPresentKHR", FEATURE_PRESENT_WAIT, wait_for_present},
        {"vkWaitForPresent2KHR", FEATURE_PRESENT_WAIT2, wait_for_present2},
        {"vkGetPastPresentationTimingGOOGLE", FEATURE_DISPLAY_TIMING, get_google_reports},
        {"vkGetRefreshCycleDurationGOOGLE", FEATURE_DISPLAY_TIMING, get_google_period},
        {"vkGetPastPresentationTimingEXT", FEATURE_PRESENT_TIMING, get_reports},
        {"vkSetSwapchainPresentTimingQueueSizeEXT", FEATURE_PRESENT_TIMING, set_report_slots},
        {"vkGetSwapchainTimingPropertiesEXT", FEATURE_PRESENT_TIMING, get_timing_properties},
        {"vkGetSwapchainTimeDomainPropertiesEXT", FEATURE_PRESENT_TIMING, get_swapchain_domains},
        {"vkGetPhysicalDeviceCalibrateableTimeDomainsKHR", FEATURE_CALIBRATION, get_device_domains},
        {"vkSetHdrMetadataEXT", FEATURE_HDR_METADATA, swapchain_set_hdr_metadata},
        {"vkGetCalibratedTimestampsKHR", FEATURE_CALIBRATION, get_timestamps},
    };

    for (size_t i = 0; i < ARRAY_COUNT(functions); i++) {
        if ((device_offered_features() & functions[i].feature) && !strcmp(name, functions[i].name))
            return (PFN_vkVoidFunction)functions[i].function;
    }
    return NULL;
}
