/* A window's surface and swapchain, made again whenever they go out of date. One thread at a time.
 *
 * Where Vulkan cannot present to the window, as to a child window under older Wine, frames are read back instead and
 * given to `paint`. */
#pragma once

#include "vk/wsi/blit.h"
#include "vk/wsi/image_pool.h"

struct wsi_swapchain;

struct wsi_request {
    VkExtent2D window_size; /* Not empty. */
    enum flip_mode mode;
    uint32_t image_count; /* At least so many, where a timing source reports. More are added without a glitch. */
    bool must_paint;      /* Frames go to `paint`, though Vulkan could present them. */
    struct picture_color color;

    /* How many direct images to offer, if the window takes frames as they are. They are made anew when `frame_format`
     * changes. */
    uint32_t direct_count, frame_format;
    struct wsi_pool_owner owner;
};

/* Stands for the HWND in a native build, where only tests have windows. */
struct wsi_native_window {
    VkResult (*create_surface)(const struct wsi_native_window *window, VkInstance instance, VkSurfaceKHR *surface);
};

/* Gets rows of 32-bit RGB with no gaps, top first. */
typedef void wsi_paint_fn(void *window, const void *pixels, VkExtent2D extent);

/* `window` is an HWND. `previous` is the swapchain that the window has, or NULL; it is destroyed, whatever the result.
 * NULL when out of memory. */
struct wsi_swapchain *wsi_swapchain_create(struct vk_device *device, void *window, wsi_paint_fn *paint,
                                           struct wsi_swapchain *previous);
void wsi_swapchain_destroy(struct wsi_swapchain *swapchain);

/* Gets an image, unless it has one. Sets `*held_back` if the driver had none until a refresh. */
enum flip_status wsi_swapchain_acquire(struct wsi_swapchain *swapchain, const struct wsi_request *request,
                                       int64_t until_ns, bool *held_back);

struct wsi_present {
    struct wsi_picture picture;
    uint64_t serial; /* Grows with each call. */
    struct present_target target;

    /* Set by the call. */
    bool held_back;
    bool is_direct; /* The frame's own image went to the display, and must not be used again. */
};

/* Blits if need be and presents, acquiring first if it has no image. */
enum flip_status wsi_swapchain_present(struct wsi_swapchain *swapchain, const struct wsi_request *request,
                                       struct wsi_present *present);

/* Fetches reports into an empty list. `serial` is the oldest present without one, and is waited for until `until_ns`
 * where the source works by waiting. */
void wsi_swapchain_collect(struct wsi_swapchain *swapchain, uint64_t serial, int64_t until_ns,
                           struct flip_reports *reports);

/* NULL until an acquire has succeeded. */
const struct swapchain_traits *wsi_swapchain_traits(const struct wsi_swapchain *swapchain);

struct display_color wsi_swapchain_display_color(const struct wsi_swapchain *swapchain);
