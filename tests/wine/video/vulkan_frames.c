/* Frames that a player makes through Vulkan, on flip9's own device. No pixel of them passes through the CPU. */
#include "guest.h"

#include <stdlib.h>

#define FILLED VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
#define VULKAN_NV12 VK_FORMAT_G8_B8R8_2PLANE_420_UNORM
#define VULKAN_P010 VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16

static const FLIP9_VULKAN_REQUEST nothing_more = {sizeof(nothing_more)};

static FLIP9_VULKAN_IMAGE describe(VkFormat format, VkImage image, VkImage chroma)
{
    return (FLIP9_VULKAN_IMAGE){sizeof(FLIP9_VULKAN_IMAGE),
                                format,
                                TARGET_SIZE,
                                TARGET_SIZE,
                                image,
                                chroma,
                                VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
}

static IDirect3DSurface9 *wrap(struct guest *guest, const FLIP9_VULKAN_IMAGE *image)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(IFlip9VulkanDevice_WrapImage(guest->interop, image, &surface));
    return release_later(surface);
}

static IDirect3DSurface9 *back_buffer_of(const struct guest *guest)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(IDirect3DDevice9_GetBackBuffer(guest->device, 0, 0, D3DBACKBUFFER_TYPE_MONO, &surface));
    return release_later(surface);
}

/* What a player does for each decoded frame. */
static void present_filled(struct guest *guest, IDirect3DSurface9 *surface)
{
    CHECK_OK(IFlip9VulkanDevice_WaitSemaphore(guest->interop, guest->semaphore, guest->value));
    CHECK_OK(IFlip9VulkanDevice_AcquireSurface(guest->interop, surface, FILLED));
    CHECK_OK(IDirect3DDevice9_StretchRect(guest->device, surface, NULL, back_buffer_of(guest), NULL, D3DTEXF_LINEAR));
    CHECK_OK(IFlip9VulkanDevice_ReleaseSurface(guest->interop, surface, FILLED));
    CHECK_OK(IFlip9VulkanDevice_SignalSemaphore(guest->interop, guest->semaphore, ++guest->value));
    CHECK_OK(IDirect3DDevice9_Present(guest->device, NULL, NULL, NULL, NULL));
}

/* Decodes red and then blue into the same image, and sees each on the screen. */
static void play_ycbcr(struct guest *guest, const FLIP9_VULKAN_IMAGE *image)
{
    IDirect3DSurface9 *surface = wrap(guest, image);
    const bool deep = image->Format == VULKAN_P010, separate = image->ChromaImage;

    for (int frame = 0; frame < 2; frame++) {
        const struct ycbcr color = frame ? pattern_blue(0, 0) : pattern_red(0, 0);
        const uint32_t luma = deep ? (color.y << 6) * 0x10001u : (color.y >> 2) * 0x1010101u;
        const uint32_t chroma =
            deep ? color.cb << 6 | (uint32_t)color.cr << 22 : (color.cb >> 2 | color.cr >> 2 << 8) * 0x10001u;
        VkCommandBuffer commands = guest_begin(guest);

        if (!frame)
            guest_discard(guest, commands, image->Image);
        if (!frame && separate)
            guest_discard(guest, commands, image->ChromaImage);
        guest_fill(guest, commands, image->Image, separate ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_PLANE_0_BIT,
                   false, luma);
        guest_fill(guest, commands, separate ? image->ChromaImage : image->Image,
                   separate ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_PLANE_1_BIT, true, chroma);
        guest_submit(guest, commands);
        present_filled(guest, surface);
        CHECK_SCREEN(guest->window, 9, 9, frame ? 0x0000ff : 0xff0000, 2);
    }
}

TEST(vulkan_nv12_and_p010_with_an_image_for_each_plane_reach_the_screen)
{
    struct guest *guest = open_guest(&nothing_more);
    const FLIP9_VULKAN_IMAGE images[] = {
        describe(VULKAN_NV12, guest_create_image(guest, VK_FORMAT_R8_UNORM, 0, false),
                 guest_create_image(guest, VK_FORMAT_R8G8_UNORM, 0, true)),
        describe(VULKAN_P010, guest_create_image(guest, VK_FORMAT_R16_UNORM, 0, false),
                 guest_create_image(guest, VK_FORMAT_R16G16_UNORM, 0, true)),
    };

    for (size_t i = 0; i < ARRAY_SIZE(images); i++)
        play_ycbcr(guest, &images[i]);
}

static void play_two_planes(VkFormat format)
{
    struct guest *guest = open_guest(&nothing_more);
    FLIP9_VULKAN_IMAGE image =
        describe(format, guest_create_image(guest, format, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, false), VK_NULL_HANDLE);

    if (!image.Image)
        test_skip("the driver lacks this format of two planes");
    image.Flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
    play_ycbcr(guest, &image);
}

TEST(vulkan_nv12_in_one_image_reaches_the_screen)
{
    play_two_planes(VULKAN_NV12);
}

TEST(vulkan_p010_in_one_image_reaches_the_screen)
{
    play_two_planes(VULKAN_P010);
}

TEST(vulkan_rgb_reaches_the_screen)
{
    static const struct {
        VkFormat format;
        uint32_t pattern;
        D3DCOLOR expected;
    } cases[] = {
        {VK_FORMAT_B8G8R8A8_UNORM, 0xff102030, 0x102030},
        {VK_FORMAT_R8G8B8A8_UNORM, 0xff102030, 0x302010},
        {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 0xc00ffc00, 0x00ff00},
        {VK_FORMAT_R16G16B16A16_UNORM, 0x40408080, 0x804080},
        {VK_FORMAT_R16G16B16A16_SFLOAT, 0x00003c00, 0xff00ff},
    };
    struct guest *guest = open_guest(&nothing_more);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        const FLIP9_VULKAN_IMAGE image =
            describe(cases[i].format, guest_create_image(guest, cases[i].format, 0, false), VK_NULL_HANDLE);
        VkCommandBuffer commands = guest_begin(guest);

        test_context("format %d", cases[i].format);
        guest_discard(guest, commands, image.Image);
        guest_fill(guest, commands, image.Image, VK_IMAGE_ASPECT_COLOR_BIT, false, cases[i].pattern);
        guest_submit(guest, commands);
        present_filled(guest, wrap(guest, &image));
        CHECK_SCREEN(guest->window, 9, 9, cases[i].expected, 0);
    }
}

static IDirect3DSurface9 *release_new_target(struct guest *guest, D3DCOLOR color, VkImageLayout layout, VkImage *image)
{
    IDirect3DSurface9 *target = set_new_target(guest->device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    FLIP9_VULKAN_IMAGE described = {sizeof(described)};

    clear_target(guest->device, color);
    REQUIRE_OK(IFlip9VulkanDevice_GetImage(guest->interop, target, &described));
    CHECK(described.Format == VK_FORMAT_B8G8R8A8_UNORM && described.Width == TARGET_SIZE);
    CHECK(described.Usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    CHECK_OK(IFlip9VulkanDevice_ReleaseSurface(guest->interop, target, layout));
    *image = described.Image;
    return target;
}

TEST(vulkan_reads_what_direct3d_drew_and_writes_what_it_then_reads)
{
    const VkImageSubresourceLayers layers = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageCopy left_half = {layers, {0}, layers, {0}, {TARGET_SIZE / 2, TARGET_SIZE, 1}};
    struct guest *guest = open_guest(&nothing_more);
    VkImage from, to;

    release_new_target(guest, 0xff112233, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, &from);

    IDirect3DSurface9 *target = release_new_target(guest, 0xff445566, FILLED, &to);
    VkCommandBuffer commands = guest_begin(guest);

    CHECK_OK(IFlip9VulkanDevice_SignalSemaphore(guest->interop, guest->semaphore, ++guest->value));
    VK(guest, vkCmdCopyImage)(commands, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to, FILLED, 1, &left_half);
    guest_submit(guest, commands);
    CHECK_OK(IFlip9VulkanDevice_WaitSemaphore(guest->interop, guest->semaphore, guest->value));
    CHECK_OK(IFlip9VulkanDevice_AcquireSurface(guest->interop, target, FILLED));
    CHECK_PIXEL(guest->device, 1, 1, 0xff112233);
    CHECK_PIXEL(guest->device, TARGET_SIZE - 1, 1, 0xff445566);
}

TEST(vulkan_a_wait_holds_direct3ds_commands_until_its_value_is_there)
{
    struct guest *guest = open_guest(&nothing_more);
    const VkSemaphoreSignalInfo signal = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, guest->semaphore, 1};
    IDirect3DQuery9 *done;

    REQUIRE_OK(IDirect3DDevice9_CreateQuery(guest->device, D3DQUERYTYPE_EVENT, &done));
    release_later(done);
    CHECK_OK(IFlip9VulkanDevice_WaitSemaphore(guest->interop, guest->semaphore, ++guest->value));
    clear_target(guest->device, 0xff123456);
    CHECK_OK(IDirect3DQuery9_Issue(done, D3DISSUE_END));
    for (int i = 0; i < 10; i++) {
        REQUIRE(IDirect3DQuery9_GetData(done, NULL, 0, D3DGETDATA_FLUSH) == S_FALSE);
        Sleep(5);
    }
    CHECK(!VK(guest, vkSignalSemaphore)(guest->handles.Device, &signal));
    /* The older validation layer takes note of a signal from the host only when the value is read. */
    CHECK(!VK(guest, vkGetSemaphoreCounterValue)(guest->handles.Device, guest->semaphore, &guest->value));
    CHECK_PIXEL(guest->device, 1, 1, 0xff123456);
}

/* The validation layer objects to the memory unless bufferDeviceAddress is enabled. */
TEST(vulkan_the_device_gets_the_extensions_and_features_that_were_asked_for)
{
    static const char *const extensions[] = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME, VK_KHR_SWAPCHAIN_EXTENSION_NAME};
    VkPhysicalDeviceVulkan12Features core12 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                               .bufferDeviceAddress = VK_TRUE};
    VkPhysicalDeviceVulkan11Features core11 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &core12,
                                               .multiview = VK_TRUE};
    VkPhysicalDeviceFeatures2 features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &core11};
    const FLIP9_VULKAN_REQUEST request = {sizeof(request), ARRAY_SIZE(extensions), extensions,
                                          &features,       (UINT32[]){0, 0},       2};

    if (getenv("FLIP9_DISABLE_EXTENSIONS"))
        test_skip("the setting disable_extensions also holds for what a program asks for");

    struct guest *guest = open_guest(&request);
    const VkMemoryAllocateFlagsInfo addressable = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, NULL,
                                                   VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &addressable, 4096};

    CHECK(features.pNext == &core11 && core11.pNext == &core12 && !core12.pNext);
    CHECK(VK(guest, vkGetDeviceProcAddr)(guest->handles.Device, "vkCmdPushDescriptorSetKHR"));
    if (CHECK(
            !VK(guest, vkAllocateMemory)(guest->handles.Device, &memory, NULL, &guest->memories[guest->memory_count])))
        guest->memory_count++;
}

TEST(vulkan_every_queue_family_can_be_asked_for_and_locked)
{
    struct guest adapter = {.handles.Size = sizeof(adapter.handles)};
    const UINT32 families[] = {0, 1, 2, 3, 4, 5, 6, 7};
    uint32_t count;

    REQUIRE_OK(IFlip9Vulkan_GetHandles(new_vulkan_interface(), &adapter.handles));
    CHECK(!adapter.handles.Device);
    VK(&adapter, vkGetPhysicalDeviceQueueFamilyProperties)(adapter.handles.PhysicalDevice, &count, NULL);
    REQUIRE(count <= ARRAY_SIZE(families));

    struct guest *guest = open_guest(
        &(FLIP9_VULKAN_REQUEST){sizeof(FLIP9_VULKAN_REQUEST), .QueueFamilies = families, .QueueFamilyCount = count});

    CHECK(guest->handles.PhysicalDevice == adapter.handles.PhysicalDevice);
    for (uint32_t family = 0; family < count; family++) {
        VkQueue queue = NULL;

        VK(guest, vkGetDeviceQueue)(guest->handles.Device, family, 0, &queue);
        CHECK_OK(IFlip9VulkanDevice_LockQueue(guest->interop, family));
        CHECK_HR(IFlip9VulkanDevice_LockQueue(guest->interop, family), D3DERR_INVALIDCALL);
        CHECK(queue && (queue == guest->handles.Queue) == (family == guest->handles.QueueFamily));
        CHECK_OK(IFlip9VulkanDevice_UnlockQueue(guest->interop, family));
        CHECK_HR(IFlip9VulkanDevice_UnlockQueue(guest->interop, family), D3DERR_INVALIDCALL);
    }
    CHECK_HR(IFlip9VulkanDevice_LockQueue(guest->interop, count), D3DERR_INVALIDCALL);
}

TEST(vulkan_a_request_that_the_driver_cannot_meet_makes_no_device)
{
    const FLIP9_VULKAN_REQUEST requests[] = {
        {sizeof(*requests), 1, (const char *[]){"VK_EXT_no_such_thing"}},
        {sizeof(*requests), .QueueFamilies = (UINT32[]){99}, .QueueFamilyCount = 1},
        {sizeof(*requests), 1, NULL},
        {0},
    };
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, TARGET_SIZE, TARGET_SIZE));
    IFlip9Vulkan *vulkan = new_vulkan_interface();
    IDirect3DDevice9Ex *device;
    void *interop;

    for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
        CHECK_HR(IFlip9Vulkan_CreateDevice(vulkan, &requests[i], 0, NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                           &parameters, NULL, &device),
                 i < 2 ? D3DERR_NOTAVAILABLE : D3DERR_INVALIDCALL);
        CHECK(!device);
    }
    CHECK_HR(IDirect3DDevice9_QueryInterface(create_device(NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING),
                                             &IID_IFlip9VulkanDevice, &interop),
             E_NOINTERFACE);
}

TEST(vulkan_a_wrapped_surface_is_only_read_and_only_while_it_is_acquired)
{
    struct guest *guest = open_guest(&nothing_more);
    IDirect3DDevice9 *device = guest->device;
    const FLIP9_VULKAN_IMAGE image = describe(
        VK_FORMAT_B8G8R8A8_UNORM, guest_create_image(guest, VK_FORMAT_B8G8R8A8_UNORM, 0, false), VK_NULL_HANDLE);
    IDirect3DSurface9 *surface = wrap(guest, &image), *back_buffer = back_buffer_of(guest), *other;
    FLIP9_VULKAN_IMAGE bad[] = {image, image, image, image};
    D3DLOCKED_RECT locked;

    CHECK_HR(IDirect3DDevice9_StretchRect(device, surface, NULL, back_buffer, NULL, D3DTEXF_NONE), D3DERR_INVALIDCALL);
    CHECK_HR(IFlip9VulkanDevice_ReleaseSurface(guest->interop, surface, FILLED), D3DERR_INVALIDCALL);
    CHECK_OK(IFlip9VulkanDevice_AcquireSurface(guest->interop, surface, VK_IMAGE_LAYOUT_UNDEFINED));
    CHECK_HR(IFlip9VulkanDevice_AcquireSurface(guest->interop, surface, FILLED), D3DERR_INVALIDCALL);
    CHECK_HR(IDirect3DSurface9_LockRect(surface, &locked, NULL, 0), D3DERR_INVALIDCALL);
    CHECK_HR(IDirect3DDevice9_ColorFill(device, surface, NULL, 0), D3DERR_INVALIDCALL);
    for (D3DPOOL pool = D3DPOOL_DEFAULT; pool <= D3DPOOL_SYSTEMMEM; pool += D3DPOOL_SYSTEMMEM) {
        REQUIRE_OK(IDirect3DDevice9_CreateOffscreenPlainSurface(device, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8, pool,
                                                                &other, NULL));
        CHECK_HR(IDirect3DDevice9_StretchRect(device, other, NULL, surface, NULL, D3DTEXF_NONE), D3DERR_INVALIDCALL);
        CHECK_HR(IDirect3DDevice9_UpdateSurface(device, other, NULL, surface, NULL), D3DERR_INVALIDCALL);
        IDirect3DSurface9_Release(other);
    }
    CHECK_HR(IFlip9VulkanDevice_GetImage(guest->interop, back_buffer, &bad[0]), D3DERR_INVALIDCALL);

    bad[0].Usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    bad[1].Width = 0;
    bad[2].Format = VULKAN_NV12;
    bad[3].Image = VK_NULL_HANDLE;
    for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
        CHECK_HR(IFlip9VulkanDevice_WrapImage(guest->interop, &bad[i], &other), D3DERR_INVALIDCALL);
}
