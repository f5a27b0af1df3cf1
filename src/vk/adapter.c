#include "vk/adapter.h"

#include "base/log.h"
#include "base/settings/settings.h"
#include "base/thread.h"
#include "vk/driver_faults.h"
#include "vk/promoted.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define INSTALL_HINT                                                                                                \
    "install your GPU's Vulkan driver (on Debian and Ubuntu: libvulkan1 and mesa-vulkan-drivers, of the program's " \
    "bitness)"

enum {
    MAX_PHYSICAL_DEVICES = 16,
    MAX_QUEUE_FAMILIES = 16,
    REFUSAL_BYTES = VK_MAX_PHYSICAL_DEVICE_NAME_SIZE + 80,
};

static struct mutex shared_lock = MUTEX_INITIALIZER;
static struct vk_instance shared;
static unsigned shared_users;

static const char *result_name(VkResult result)
{
    switch (result) {
    case VK_ERROR_OUT_OF_HOST_MEMORY:
        return "out of system memory";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
        return "out of video memory";
    case VK_ERROR_INITIALIZATION_FAILED:
        return "initialisation failed";
    case VK_ERROR_DEVICE_LOST:
        return "the device is lost";
    case VK_ERROR_MEMORY_MAP_FAILED:
        return "out of address space";
    case VK_ERROR_SURFACE_LOST_KHR:
        return "the surface is lost";
    case VK_ERROR_NATIVE_WINDOW_IN_USE_KHR:
        return "the window has another swapchain";
    default:
        return "an error";
    }
}

VkResult vk_check(VkResult result, const char *call)
{
    if (result < 0)
        log_error("%s: %s (VkResult %d)", call, result_name(result), (int)result);
    return result;
}

/* `list` is a setting that names extensions. */
static bool is_named(const char *list, const char *name)
{
    while (*list) {
        size_t length = strcspn(list, ", ");

        if ((length == 3 && !strncmp(list, "all", 3)) || (length == strlen(name) && !strncmp(list, name, length)))
            return true;
        list += length + (list[length] != 0);
    }
    return false;
}

static bool is_listed(const VkExtensionProperties *extensions, uint32_t count, const char *name)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!strcmp(extensions[i].extensionName, name))
            return true;
    }
    return false;
}

bool vk_adapter_has_extension(const struct vk_adapter *adapter, const char *name)
{
    const char *fault = vk_driver_fault(adapter, name);

    if (!is_listed(adapter->extensions, adapter->extension_count, name) ||
        is_named(settings_get()->disable_extensions, name))
        return false;
    if (!fault || is_named(settings_get()->trust_extensions, name))
        return true;
    log_info("not using %s: %s", name, fault);
    return false;
}

static bool loader_has_extension(const char *name)
{
    VkExtensionProperties *extensions;
    uint32_t count = 0;
    bool found;

    if (is_named(settings_get()->disable_extensions, name) ||
        vkEnumerateInstanceExtensionProperties(NULL, &count, NULL) < 0)
        return false;
    extensions = calloc(count + 1, sizeof(*extensions));
    found = extensions && vkEnumerateInstanceExtensionProperties(NULL, &count, extensions) >= 0 &&
            is_listed(extensions, count, name);
    free(extensions);
    return found;
}

static bool find_graphics_queue(struct vk_adapter *adapter)
{
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    uint32_t count = ARRAY_COUNT(families);

    vkGetPhysicalDeviceQueueFamilyProperties(adapter->handle, &count, families);
    for (uint32_t i = 0; i < count; i++) {
        if (families[i].queueFlags & VK_QUEUE_GRAPHICS_BIT) {
            adapter->queue_family = i;
            adapter->queue_properties = families[i];
            return true;
        }
    }
    return false;
}

static bool read_extensions(struct vk_adapter *adapter)
{
    if (vkEnumerateDeviceExtensionProperties(adapter->handle, NULL, &adapter->extension_count, NULL) < 0)
        return false;
    adapter->extensions = calloc(adapter->extension_count + 1, sizeof(*adapter->extensions));
    return adapter->extensions && vkEnumerateDeviceExtensionProperties(adapter->handle, NULL, &adapter->extension_count,
                                                                       adapter->extensions) >= 0;
}

/* With VK_VERSION_1_3 among the disabled extensions, any device is used as an old one would be. */
static uint32_t highest_version(void)
{
    return strstr(settings_get()->disable_extensions, "VK_VERSION_1_3") ? VK_API_VERSION_1_2 : VK_API_VERSION_1_3;
}

/* Fills in `adapter`. Returns what the device lacks, or NULL if it is fit. */
static const char *examine(struct vk_adapter *adapter)
{
    const VkPhysicalDeviceFeatures *features = &adapter->features;
    VkPhysicalDeviceProperties2 properties = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &adapter->properties11};

    vkGetPhysicalDeviceProperties(adapter->handle, &adapter->properties);
    if (adapter->properties.apiVersion < VK_API_VERSION_1_2)
        return "Vulkan 1.2";
    if (highest_version() == VK_API_VERSION_1_2)
        adapter->properties.apiVersion = VK_API_VERSION_1_2;

    adapter->properties11.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES;
    adapter->properties11.pNext = &adapter->properties12;
    adapter->properties12.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES;
    vkGetPhysicalDeviceProperties2(adapter->handle, &properties);
    adapter->properties11.pNext = NULL;
    vkGetPhysicalDeviceFeatures(adapter->handle, &adapter->features);
    vkGetPhysicalDeviceMemoryProperties(adapter->handle, &adapter->memory);

    if (!features->independentBlend || !features->shaderClipDistance)
        return "independentBlend or shaderClipDistance";
    if (!find_graphics_queue(adapter))
        return "a graphics queue";
    if (!read_extensions(adapter))
        return "a readable list of extensions";
    if (!is_listed(adapter->extensions, adapter->extension_count, VK_KHR_SWAPCHAIN_EXTENSION_NAME))
        return VK_KHR_SWAPCHAIN_EXTENSION_NAME;
    for (const char *const *name = vk_promoted_extensions(adapter); *name; name++) {
        if (!is_listed(adapter->extensions, adapter->extension_count, *name))
            return *name;
    }
    return NULL;
}

/* The setting holds the device's index in Vulkan's list, or a part of its name in any letter case. */
static bool is_chosen(const struct vk_adapter *adapter)
{
    const char *choice = settings_get()->adapter;
    char *end;
    unsigned long index = strtoul(choice, &end, 10);

    if (!*end && index < MAX_PHYSICAL_DEVICES)
        return *choice && index == adapter->index;
    for (const char *name = adapter->properties.deviceName; *name; name++) {
        if (!strncasecmp(name, choice, strlen(choice)))
            return true;
    }
    return false;
}

static int rank(const struct vk_adapter *adapter)
{
    if (is_chosen(adapter))
        return -1;
    switch (adapter->properties.deviceType) {
    case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU:
        return 0;
    case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU:
        return 1;
    case VK_PHYSICAL_DEVICE_TYPE_CPU:
        return 3;
    default:
        return 2;
    }
}

/* Says in `refusal` what the last unfit device lacks. */
static void find_adapters(struct vk_instance *instance, char refusal[REFUSAL_BYTES])
{
    VkPhysicalDevice handles[MAX_PHYSICAL_DEVICES];
    uint32_t count = ARRAY_COUNT(handles);

    if (vkEnumeratePhysicalDevices(instance->handle, &count, handles) < 0)
        return;
    for (uint32_t i = 0; i < count && instance->adapter_count < VK_MAX_ADAPTERS; i++) {
        struct vk_adapter adapter = {.instance = instance, .handle = handles[i], .index = i};
        const char *lacks = examine(&adapter);
        uint32_t place = instance->adapter_count;

        if (lacks) {
            log_info("passing over %s: it lacks %s", adapter.properties.deviceName, lacks);
            snprintf(refusal, REFUSAL_BYTES, "%s lacks %s", adapter.properties.deviceName, lacks);
            free(adapter.extensions);
            continue;
        }
        for (; place && rank(&instance->adapters[place - 1]) > rank(&adapter); place--)
            instance->adapters[place] = instance->adapters[place - 1];
        instance->adapters[place] = adapter;
        instance->adapter_count++;
    }
}

static void instance_close(struct vk_instance *instance)
{
    for (uint32_t i = 0; i < instance->adapter_count; i++)
        free(instance->adapters[i].extensions);
    vkDestroyInstance(instance->handle, NULL);
    memset(instance, 0, sizeof(*instance));
}

static VkResult create_instance(struct vk_instance *instance)
{
    const char *extensions[4] = {VK_KHR_SURFACE_EXTENSION_NAME};
    VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pEngineName = "flip9",
        .apiVersion = highest_version(),
    };
    VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = 1,
        .ppEnabledExtensionNames = extensions,
    };

#ifdef _WIN32
    extensions[info.enabledExtensionCount++] = VK_KHR_WIN32_SURFACE_EXTENSION_NAME;
#else
    if (loader_has_extension("VK_KHR_wayland_surface"))
        extensions[info.enabledExtensionCount++] = "VK_KHR_wayland_surface";
#endif
    instance->has_surface_capabilities2 = loader_has_extension(VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME);
    if (instance->has_surface_capabilities2)
        extensions[info.enabledExtensionCount++] = VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME;
    if (loader_has_extension(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME))
        extensions[info.enabledExtensionCount++] = VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME;
    return vkCreateInstance(&info, NULL, &instance->handle);
}

static bool instance_open(struct vk_instance *instance)
{
    VkResult result;

    /* The loader stays loaded: unloading it takes the drivers along, and not all of them survive that. */
    if (!vkCreateInstance && (volkInitialize() != VK_SUCCESS || !vkCreateInstance)) {
        log_error("cannot load vulkan-1.dll: " INSTALL_HINT);
        return false;
    }
    result = create_instance(instance);
    if (result != VK_SUCCESS) {
        log_error("Vulkan does not start (VkResult %d): " INSTALL_HINT, (int)result);
        return false;
    }
    volkLoadInstanceOnly(instance->handle);

    char refusal[REFUSAL_BYTES] = "Vulkan has no device";
    find_adapters(instance, refusal);
    if (!instance->adapter_count) {
        log_error("%s: " INSTALL_HINT, refusal);
        instance_close(instance);
        return false;
    }
    if (*settings_get()->adapter && !is_chosen(&instance->adapters[0]))
        log_warn("the setting adapter = %s names no fit device: using %s", settings_get()->adapter,
                 instance->adapters[0].properties.deviceName);
    return true;
}

struct vk_instance *vk_instance_acquire(void)
{
    bool open;

    mutex_lock(&shared_lock);
    open = shared_users || instance_open(&shared);
    shared_users += open;
    mutex_unlock(&shared_lock);
    return open ? &shared : NULL;
}

void vk_instance_release(struct vk_instance *instance)
{
    if (process_is_exiting())
        return;
    mutex_lock(&shared_lock);
    if (!--shared_users)
        instance_close(instance);
    mutex_unlock(&shared_lock);
}
