/* Chooses what kind of swapchain to make for a surface. Only swapchain.c uses this. */
#pragma once

#include "vk/wsi/swapchain.h"
#include "vk/wsi/timing.h"

struct swapchain_plan {
    VkSwapchainCreateInfoKHR info; /* All but `oldSwapchain`. */
    struct vk_queue *queue;        /* Blits and presents. */
    struct display_color display;
    uint32_t blit_image_count, direct_image_count;
};

/* Also chooses the timing source. VK_ERROR_OUT_OF_DATE_KHR if the window has no size. */
VkResult swapchain_plan_make(struct wsi_timing *timing, VkSurfaceKHR surface, const struct wsi_request *request,
                             struct swapchain_plan *plan);
