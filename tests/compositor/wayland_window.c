#include "wayland_window.h"

#include "xdg-shell.h"

#include <vulkan/vulkan_wayland.h>

static struct wl_display *display;
static struct wl_compositor *compositor;
static struct xdg_wm_base *shell;
static struct wl_surface *surface;

static void add_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t version)
{
    if (!strcmp(interface, wl_compositor_interface.name))
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, MIN(version, 4u));
    else if (!strcmp(interface, xdg_wm_base_interface.name))
        shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void remove_global(void *data, struct wl_registry *registry, uint32_t name)
{
}

static void configure(void *data, struct xdg_surface *role, uint32_t serial)
{
    xdg_surface_ack_configure(role, serial);
}

static VkResult create_surface(const struct wsi_native_window *window, VkInstance instance, VkSurfaceKHR *created)
{
    VkWaylandSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, NULL, 0, display, surface};
    PFN_vkCreateWaylandSurfaceKHR create =
        (PFN_vkCreateWaylandSurfaceKHR)vkGetInstanceProcAddr(instance, "vkCreateWaylandSurfaceKHR");

    return create ? create(instance, &info, NULL, created) : VK_ERROR_EXTENSION_NOT_PRESENT;
}

struct wsi_native_window *wayland_window_open(void)
{
    static const struct wl_registry_listener globals = {add_global, remove_global};
    static const struct xdg_surface_listener configurations = {configure};
    static struct wsi_native_window window = {create_surface};
    struct xdg_surface *role;

    display = wl_display_connect(NULL);
    if (!display)
        return NULL;
    wl_registry_add_listener(wl_display_get_registry(display), &globals, NULL);
    if (wl_display_roundtrip(display) < 0 || !compositor || !shell)
        return NULL;
    surface = wl_compositor_create_surface(compositor);
    role = xdg_wm_base_get_xdg_surface(shell, surface);
    xdg_surface_add_listener(role, &configurations, NULL);
    xdg_surface_get_toplevel(role);
    wl_surface_commit(surface);
    /* The compositor configures the window when it is next idle, which may be after it has answered the first. */
    if (wl_display_roundtrip(display) < 0)
        return NULL;
    return wl_display_roundtrip(display) < 0 ? NULL : &window;
}
