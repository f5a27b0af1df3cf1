#include "vk/driver_faults.h"

#include "vk/wsi/vulkan_next.h"

/* NVIDIA's versions have 10 bits for their first number. */
#define NVIDIA_VERSION(major) ((uint32_t)(major) << 22)

static const struct {
    const char *extension;
    VkDriverId driver;    /* 0 for any. */
    uint32_t mended_in;   /* The driver's first version without the fault; 0 for none. */
    bool is_wine_32_only; /* Only a 32-bit program under Wine meets it. */
    const char *reason;
} faults[] = {
    {VK_KHR_PRESENT_ID_2_EXTENSION_NAME, VK_DRIVER_ID_NVIDIA_PROPRIETARY, NVIDIA_VERSION(595),
     .reason = "NVIDIA's drivers before 595 have faults in it"},
    {VK_KHR_PRESENT_WAIT_2_EXTENSION_NAME, VK_DRIVER_ID_NVIDIA_PROPRIETARY, NVIDIA_VERSION(595),
     .reason = "NVIDIA's drivers before 595 have faults in it"},
    {VK_EXT_PRESENT_TIMING_EXTENSION_NAME, VK_DRIVER_ID_NVIDIA_PROPRIETARY, NVIDIA_VERSION(595),
     .reason = "NVIDIA's drivers before 595 have faults in it"},
    {VK_EXT_PRESENT_TIMING_EXTENSION_NAME, .is_wine_32_only = true,
     .reason = "Wine's 32-bit thunks drop the inputs of its structs, and write through pointers that were never set"},
};

static bool is_32_bit_under_wine(void)
{
#if defined(_WIN32) && !defined(_WIN64)
    return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") != NULL;
#else
    return false;
#endif
}

const char *vk_driver_fault(const struct vk_adapter *adapter, const char *extension)
{
    for (size_t i = 0; i < ARRAY_COUNT(faults); i++) {
        if (!strcmp(faults[i].extension, extension) &&
            (!faults[i].driver || faults[i].driver == adapter->properties12.driverID) &&
            (!faults[i].mended_in || adapter->properties.driverVersion < faults[i].mended_in) &&
            (!faults[i].is_wine_32_only || is_32_bit_under_wine()))
            return faults[i].reason;
    }
    return NULL;
}
