#include "vk/wsi/surface_color.h"

enum {
    MAX_FORMATS = 128,
};

/* Frames are already encoded, so each format stores them as they are. Among equals, the earlier is taken. */
static const struct candidate {
    VkSurfaceFormatKHR vulkan;
    enum transfer_function transfer;
} candidates[] = {
    {{VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, TRANSFER_PQ},
    {{VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, TRANSFER_PQ},
    {{VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}, TRANSFER_LINEAR},
    {{VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, TRANSFER_SDR},
    {{VK_FORMAT_R8G8B8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, TRANSFER_SDR},
    {{VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, TRANSFER_SDR},
    {{VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, TRANSFER_SDR},
    {{VK_FORMAT_R5G6B5_UNORM_PACK16, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, TRANSFER_SDR},
};

uint32_t surface_color_bits(VkFormat format)
{
    switch (format) {
    case VK_FORMAT_R5G6B5_UNORM_PACK16:
    case VK_FORMAT_A1R5G5B5_UNORM_PACK16:
    case VK_FORMAT_A4R4G4B4_UNORM_PACK16:
        return 5;
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_UNORM:
        return 8;
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32:
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
        return 10;
    default:
        return 16;
    }
}

/* The frames' own colour space is best. HDR frames then take the other kind of HDR, and last SDR with the most bits.
 * SDR frames never turn a display to HDR. 0 is of no use. */
static uint32_t rate(const struct candidate *candidate, const struct picture_color *wanted)
{
    const uint32_t bits = surface_color_bits(candidate->vulkan.format);

    if (candidate->transfer == TRANSFER_SDR)
        return MIN(bits, MAX(wanted->bits, 8));
    if (wanted->space.transfer == TRANSFER_SDR)
        return 0;
    return candidate->transfer == wanted->space.transfer ? 200 : 100;
}

VkResult surface_color_choose(const struct vk_device *device, VkSurfaceKHR surface, const struct picture_color *wanted,
                              VkSurfaceFormatKHR *chosen, struct display_color *display)
{
    VkSurfaceFormatKHR offered[MAX_FORMATS];
    uint32_t count = MAX_FORMATS, best = 0;
    VkResult result = vkGetPhysicalDeviceSurfaceFormatsKHR(device->adapter->handle, surface, &count, offered);

    if (result < 0)
        return result;
    *display = (struct display_color){0};
    for (const struct candidate *candidate = candidates; candidate < candidates + ARRAY_COUNT(candidates);
         candidate++) {
        for (uint32_t i = 0; i < count; i++) {
            if (offered[i].format != candidate->vulkan.format || offered[i].colorSpace != candidate->vulkan.colorSpace)
                continue;
            display->offers_hdr10 |= candidate->transfer == TRANSFER_PQ;
            display->offers_scrgb |= candidate->transfer == TRANSFER_LINEAR;
            if (rate(candidate, wanted) > best) {
                best = rate(candidate, wanted);
                *chosen = offered[i];
                display->transfer = candidate->transfer;
                display->bits = surface_color_bits(chosen->format);
            }
        }
    }
    return best ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

/* An HDR display does its own tone mapping. On any other, a frame that is no brighter than SDR keeps its own white. */
struct color_conversion surface_color_conversion(struct color_space frame, enum transfer_function image)
{
    struct color_conversion conversion = color_conversion_between(
        frame, (struct color_space){image, image == TRANSFER_PQ ? PRIMARIES_BT2020 : PRIMARIES_BT709});

    if (image == TRANSFER_SDR &&
        (frame.transfer == TRANSFER_SDR || conversion.from.peak_nits < conversion.to.peak_nits))
        conversion.to.peak_nits = conversion.from.peak_nits;
    return conversion;
}

void surface_color_send_metadata(const struct vk_device *device, VkSwapchainKHR swapchain,
                                 const struct hdr_metadata *metadata)
{
    const VkHdrMetadataEXT vulkan = {
        .sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
        .displayPrimaryRed = {metadata->red[0], metadata->red[1]},
        .displayPrimaryGreen = {metadata->green[0], metadata->green[1]},
        .displayPrimaryBlue = {metadata->blue[0], metadata->blue[1]},
        .whitePoint = {metadata->white[0], metadata->white[1]},
        .maxLuminance = metadata->max_nits,
        .minLuminance = metadata->min_nits,
        .maxContentLightLevel = metadata->max_content_nits,
        .maxFrameAverageLightLevel = metadata->max_frame_average_nits,
    };

    if (device->wsi.has_hdr_metadata)
        device->fn.vkSetHdrMetadataEXT(device->handle, 1, &swapchain, &vulkan);
}
