/* The presenter and vk/wsi without Wine, which hides VK_EXT_present_timing. This takes the place of output.c. */
#include "screen.h"
#include "wayland_window.h"

#include "base/clock.h"
#include "swapchain/presenter.h"
#include "vk/image.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    IMAGE_COUNT = 16,
};

static struct vk_device *device;
static struct wsi_swapchain *swapchain;
static struct presenter *presenter;
static VkCommandPool pool;
static VkCommandBuffer commands;

static struct frame {
    struct picture picture;
    struct gpu_image *image;
} frames[IMAGE_COUNT];

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "clip: cannot %s\n", what);
        exit(1);
    }
}

static void perform(void *context, const struct flip_step *step, struct flip_outcome *outcome)
{
    const struct wsi_request request = {{SCREEN_WIDTH, SCREEN_HEIGHT}, step->mode, step->image_count};
    const struct swapchain_traits *traits;

    if (step->action == FLIP_ACQUIRE) {
        outcome->status = wsi_swapchain_acquire(swapchain, &request, step->until_ns, &outcome->held_back);
    } else if (step->action == FLIP_PRESENT) {
        struct gpu_image *image = step->picture ? CONTAINER_OF(step->picture, struct frame, picture)->image : NULL;
        struct vk_frame frame = {image ? &image->picture : NULL, VK_FORMAT_B8G8R8A8_UNORM, request.window_size};
        struct wsi_present present = {{image ? &frame : NULL}, step->serial, {step->target_ns, step->previous_ns}};

        outcome->status = wsi_swapchain_present(swapchain, &request, &present);
    } else {
        wsi_swapchain_collect(swapchain, step->serial, step->until_ns, &outcome->reports);
    }
    traits = wsi_swapchain_traits(swapchain);
    require(traits, "make a swapchain");
    display_facts_add_traits(&outcome->facts, traits);
}

static void do_nothing(void *context)
{
}

static bool never(void *context)
{
    return false;
}

/* Each picture is complete before it is delivered. */
static uint64_t count_rendered(void *context)
{
    return 0;
}

static void wait_rendered(void *context, uint64_t ready)
{
}

static void keep_picture(struct picture *picture)
{
}

static void create_images(void)
{
    const struct gpu_image_desc desc = {.type = VK_IMAGE_VIEW_TYPE_2D,
                                        .format = VK_FORMAT_B8G8R8A8_UNORM,
                                        .block_size = 1,
                                        .block_bytes = 4,
                                        .width = SCREEN_WIDTH,
                                        .height = SCREEN_HEIGHT,
                                        .depth = 1,
                                        .levels = 1,
                                        .samples = 1,
                                        .flags = GPU_IMAGE_ATTACHMENT | GPU_IMAGE_PRESENTABLE};
    VkCommandPoolCreateInfo pool_info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                         VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, device->render_queue->family};
    VkCommandBufferAllocateInfo buffer_info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};

    require(device->fn.vkCreateCommandPool(device->handle, &pool_info, NULL, &pool) == VK_SUCCESS,
            "make a command pool");
    buffer_info.commandPool = pool;
    require(device->fn.vkAllocateCommandBuffers(device->handle, &buffer_info, &commands) == VK_SUCCESS,
            "allocate commands");
    for (size_t i = 0; i < IMAGE_COUNT; i++) {
        frames[i] = (struct frame){{0, keep_picture}, gpu_image_create(device, &desc, VK_CLAIM_WORK)};
        require(frames[i].image && gpu_image_update_picture(device, frames[i].image), "make an image");
    }
}

void screen_open(void)
{
    static const struct presenter_driver driver = {.perform = perform,
                                                   .close = do_nothing,
                                                   .is_blocked = never,
                                                   .rendered = count_rendered,
                                                   .wait_rendered = wait_rendered};
    struct wsi_native_window *window = wayland_window_open();
    struct vk_instance *instance = vk_instance_acquire();

    require(window, "open a Wayland window");
    require(instance && vk_device_create(&instance->adapters[0], &device) == VK_SUCCESS, "make a Vulkan device");
    create_images();
    swapchain = wsi_swapchain_create(device, window, NULL, NULL);
    presenter = presenter_create(&driver, NULL, &(struct pacer_policy){SCREEN_BUFFERS + 1, FLIP_MODE_FIFO, true},
                                 &(struct display_facts){0});
    require(swapchain && presenter, "allocate");
}

void screen_close(void)
{
    require(presenter_stop(presenter), "stop the presenter");
    wsi_swapchain_destroy(swapchain);
}

struct screen_timing screen_timing(void)
{
    struct presenter_status status = presenter_status(presenter);

    return (struct screen_timing){status.source, status.refresh_ns, (double)status.period_ps / 1000};
}

struct screen_sample screen_sample(void)
{
    struct present_statistics statistics;

    if (!presenter_statistics(presenter, false, &statistics))
        return (struct screen_sample){0};
    return (struct screen_sample){statistics.present_count, statistics.refresh_count, statistics.refresh_ns};
}

static void change_layout(VkImage image, VkImageLayout from, VkImageLayout to)
{
    VkImageMemoryBarrier barrier = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    NULL,
                                    VK_ACCESS_MEMORY_WRITE_BIT,
                                    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                    from,
                                    to,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    image,
                                    {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};

    device->fn.vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                                    0, NULL, 0, NULL, 1, &barrier);
}

/* Returns a picture of this colour, with one reference. */
static struct picture *draw(uint32_t color)
{
    struct frame *frame = &frames[color % IMAGE_COUNT];
    VkImage image = frame->image->handle;
    VkClearColorValue value = {
        {(float)(color >> 16) / 255, (float)(color >> 8 & 255) / 255, (float)(color & 255) / 255}};
    VkCommandBufferSubmitInfo buffer = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, NULL, commands};
    VkSubmitInfo2 submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 1,
                            .pCommandBufferInfos = &buffer};

    require(!frame->picture.references, "draw to an image that is still queued");
    device->fn.vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    change_layout(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    device->fn.vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &value, 1,
                                    &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    change_layout(image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    require(device->fn.vkEndCommandBuffer(commands) == VK_SUCCESS &&
                vk_queue_submit(device->render_queue, &submit, VK_NULL_HANDLE) == VK_SUCCESS &&
                vk_queue_wait_idle(device->render_queue) == VK_SUCCESS,
            "clear an image");
    return picture_hold(&frame->picture);
}

uint32_t screen_present(struct screen_present present)
{
    struct flip flip = {(present.repeats ? FLIP_REPEAT : 0) | (present.catches_up ? FLIP_REPLACE : 0), 1,
                        present.target_ns};
    struct picture *picture = present.repeats ? NULL : draw(present.color);
    enum admission admission;
    uint64_t id;

    while ((admission = presenter_admit(presenter, &flip)) == ADMIT_FULL)
        presenter_wait_for_room(presenter, &flip);
    require(admission == ADMIT_YES, "present");
    id = presenter_push(presenter, &flip);
    if (picture)
        presenter_deliver(presenter, id, picture);
    return (uint32_t)id;
}

void screen_wait(uint32_t id)
{
    require(presenter_wait_for_id(presenter, id, NEVER_NS), "wait for a present");
}
