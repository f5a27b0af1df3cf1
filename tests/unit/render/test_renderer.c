/* The renderer's lifetimes and memory, under the sanitizers. */
#include "rig.h"

#include "vk/frame.h"
#include "vk/image.h"
#include "vk/wsi/image_pool.h"

#define RED 0xffff0000
#define GREEN 0xff00ff00
#define TARGET (IMAGE_TARGET | IMAGE_BLITTED)

static struct render_image *bind_new_target(uint32_t size, uint32_t use)
{
    struct render_image *target = rig_image(size, use, PLACE_ANYWHERE);

    assert_non_null(target);
    render_set_target(render, 0, (struct render_surface){target});
    return target;
}

static void destroy_target(struct render_image *target)
{
    render_set_target(render, 0, (struct render_surface){0});
    render_image_destroy(render, target);
}

static void bind_shaders(struct render_shader *vertex, struct render_shader *pixel)
{
    render_set_shader(render, SHADER_VERTEX, vertex);
    render_set_shader(render, SHADER_PIXEL, pixel);
}

/* ---- Background compiles ---- */

/* Draws in enough batches for the pipeline to be specialized, and leaves that compile held in the driver. */
static void hold_specialization(struct render_image *target)
{
    render_set_render_state(render, D3DRS_ALPHATESTENABLE, true);
    rig_draw(0, 0);
    assert_int_equal(rig_read(target, 0), GREEN);
    rig_sleep_us(20000);
    driver.holds_background = true;
    for (int batch = 0; batch < 40; batch++) {
        rig_draw(0, 0);
        render_flush(render);
    }
    AWAIT(driver.held_compiles);
}

static void shaders_live_until_a_compile_that_reads_them_ends_in_whatever_order_they_are_released(void **state)
{
    struct render_image *target = bind_new_target(IMAGE_SIZE, TARGET);

    for (uint32_t order = 0; order < 4; order++) {
        struct render_shader *shaders[] = {rig_vertex_shader(order), rig_color_shader(GREEN)};

        bind_shaders(shaders[0], shaders[1]);
        hold_specialization(target);
        bind_shaders(NULL, NULL);
        render_shader_destroy(render, shaders[order & 1]);
        if (order & 2)
            render_finish(render);
        render_shader_destroy(render, shaders[~order & 1]);
        /* Neither the render thread nor the finisher waits for the compile. */
        render_finish(render);
        assert_true(driver.held_compiles);
        assert_int_equal(driver.modules_destroyed_in_use, 0);
        driver.holds_background = false;
        AWAIT(!driver.modules);
    }
    destroy_target(target);
}

static void a_shader_that_was_never_used_can_be_released_during_its_first_compile(void **state)
{
    driver.background_delay_us = 2000;
    for (uint32_t i = 0; i < 20; i++) {
        struct render_shader *shader = i % 2 ? rig_vertex_shader(i) : rig_color_shader(i);

        rig_sleep_us((int)i * 200);
        render_shader_destroy(render, shader);
    }
    AWAIT(!driver.modules);
}

static void the_renderer_can_end_while_a_compile_is_under_way(void **state)
{
    struct render_image *target = bind_new_target(IMAGE_SIZE, TARGET);
    struct render_shader *vertex = rig_vertex_shader(0), *pixel = rig_color_shader(GREEN);

    bind_shaders(vertex, pixel);
    hold_specialization(target);
    bind_shaders(NULL, NULL);
    render_shader_destroy(render, vertex);
    render_shader_destroy(render, pixel);
    destroy_target(target);
}

static void a_pipeline_that_the_driver_refuses_is_rarely_tried_again_and_works_once_it_is_taken(void **state)
{
    struct render_image *target = bind_new_target(IMAGE_SIZE, TARGET);
    struct render_shader *pixel = rig_color_shader(GREEN);

    driver.refuses_pipelines = true;
    bind_shaders(NULL, pixel);
    for (int draw = 0; draw < 2000; draw++) {
        render_set_render_state(render, D3DRS_STENCILREF, (uint32_t)draw);
        rig_draw(0, 0);
        if (draw % 20 == 0)
            render_flush(render);
    }
    assert_int_equal(rig_read(target, 0), 0);
    /* 7 attempts in 100 batches, each at four libraries and the whole. */
    assert_in_range(driver.compiles, 1, 50);

    driver.refuses_pipelines = false;
    for (int batch = 0; batch < 100; batch++) {
        rig_draw(0, 0);
        render_flush(render);
    }
    assert_int_equal(rig_read(target, 0), GREEN);
    bind_shaders(NULL, NULL);
    render_shader_destroy(render, pixel);
    destroy_target(target);
}

/* ---- Vertex types ---- */

static PFN_vkGetPhysicalDeviceFormatProperties get_format_properties;

static void hide_optional_vertex_formats(VkPhysicalDevice device, VkFormat format, VkFormatProperties *properties)
{
    get_format_properties(device, format, properties);
    if (format == VK_FORMAT_R8G8B8A8_USCALED || format == VK_FORMAT_R16G16_SSCALED ||
        format == VK_FORMAT_R16G16B16A16_SSCALED || format == VK_FORMAT_A2B10G10R10_USCALED_PACK32 ||
        format == VK_FORMAT_A2B10G10R10_SNORM_PACK32)
        properties->bufferFeatures = 0;
}

/* Shows the attribute `bytes` as a colour, through a vertex shader or through fixed function. */
static void draw_attribute(D3DDECLTYPE type, const uint32_t bytes[2], struct render_shader *vertex_shader)
{
    const struct vertex_layout elements = {
        2, {{0, 0, D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_POSITION}, {0, 16, (BYTE)type, 0, D3DDECLUSAGE_TEXCOORD}}};
    struct render_layout *layout = render_layout_create(render, &elements);
    struct rig_vertex vertices[4];

    quadrant_vertices(0, 0, vertices);
    for (size_t i = 0; i < 4; i++)
        memcpy((char *)&vertices[i] + offsetof(struct rig_vertex, u), bytes, 2 * sizeof(*bytes));
    render_set_layout(render, layout);
    render_set_shader(render, SHADER_VERTEX, vertex_shader);
    render_clear(render, D3DCLEAR_TARGET, &(RECT){0, 0, IMAGE_SIZE, IMAGE_SIZE}, 0, 0, 0);
    assert_true(
        render_draw_user(render, &(struct render_user_draw){D3DPT_TRIANGLESTRIP, vertices, sizeof(vertices[0]), 0, 4}));
    render_set_layout(render, NULL);
    render_layout_destroy(render, layout);
}

static void vertex_types_that_the_driver_lacks_have_their_documented_values(void **state)
{
    static const struct {
        D3DDECLTYPE type;
        uint32_t bytes[2];
        float value[4];
    } cases[] = {
        {D3DDECLTYPE_UBYTE4, {0xff800100}, {0, 1, 128, 255}},
        {D3DDECLTYPE_SHORT2, {0x7fff8000}, {-32768, 32767, 0, 1}},
        {D3DDECLTYPE_SHORT4, {0x0001ffff, 0x8001007b}, {-1, 1, 123, -32767}},
        {D3DDECLTYPE_UDEC3, {1023u << 20 | 512 << 10 | 7}, {7, 512, 1023, 1}},
        {D3DDECLTYPE_DEC3N, {2u << 30 | 0x200 << 20 | 0x3ff << 10 | 511}, {1, -1.0f / 511, -1, 1}},
    };
    /* ps_2_0; dcl t0; mov oC0, t0 */
    static const uint32_t show[] = {0xffff0200, 0x0200001f, 0x80000000, 0xb00f0000,
                                    0x02000001, 0x800f0800, 0xb0e40000, 0x0000ffff};
    const struct render_image_desc desc = {
        format_find(D3DFMT_A32B32G32R32F), TEXTURE_2D, IMAGE_SIZE, IMAGE_SIZE, 1, 1, 1, TARGET};
    struct render_image *target;
    struct render_shader *vertex, *pixel;

    get_format_properties = vkGetPhysicalDeviceFormatProperties;
    vkGetPhysicalDeviceFormatProperties = hide_optional_vertex_formats;
    rig_close(state);
    rig_open(state);

    target = render_image_create(render, &desc, PLACE_ANYWHERE);
    vertex = rig_vertex_shader(0);
    pixel =
        render_shader_create(render, shader_create(SHADER_PIXEL, show, sizeof(show), false, &(struct shader_error){0}));
    render_set_target(render, 0, (struct render_surface){target});
    bind_shaders(vertex, pixel);
    for (size_t i = 0; i < 2 * ARRAY_COUNT(cases); i++) {
        float value[4];

        draw_attribute(cases[i / 2].type, cases[i / 2].bytes, i % 2 ? NULL : vertex);
        assert_true(render_image_read(render, (struct render_surface){target}, &(D3DBOX){4, 4, 5, 5, 0, 1},
                                      &(struct render_pixels){value, sizeof(value)}));
        /* Fixed function has defaults of its own for the last two components. */
        for (size_t component = 0; component < (i % 2 ? 2 : 4); component++)
            assert_float_equal(value[component], cases[i / 2].value[component], 1e-5f);
    }
    bind_shaders(NULL, NULL);
    render_shader_destroy(render, vertex);
    render_shader_destroy(render, pixel);
    destroy_target(target);
    render_finish(render);
    vkGetPhysicalDeviceFormatProperties = get_format_properties;
}

/* ---- Memory ---- */

static void blits_are_submitted_without_a_draw_a_present_or_a_flush(void **state)
{
    struct render_image *image = rig_image(IMAGE_SIZE, TARGET, PLACE_ANYWHERE);
    const RECT rect = quadrant_rect(0);

    for (int i = 0; i < 4000; i++)
        render_fill(render, (struct render_surface){image}, &rect, RED);
    AWAIT(vk_device_completed(render_vk_device(render)) > 0);
    render_image_destroy(render, image);
}

static void scratch_images_do_not_pile_up(void **state)
{
    struct render_image *image = rig_image(2048, TARGET, PLACE_ANYWHERE);
    const struct render_blit within = {{image}, {image}, {0, 0, 2048, 2040}, {0, 8, 2048, 2048}};

    /* Each of these needs 16 MiB, and the last would be lost if there were none. */
    driver.memory_limit = 512 * MEBIBYTE;
    for (int i = 0; i < 40; i++) {
        render_fill(render, (struct render_surface){image}, &(RECT){0, 0, 8, 8}, i == 39 ? GREEN : RED);
        render_blit(render, &within);
    }
    assert_int_equal(rig_read(image, 2), GREEN);
    render_image_destroy(render, image);
}

static void the_renderer_can_work_when_resources_have_taken_all_the_memory_they_can(void **state)
{
    struct render_image *target = bind_new_target(1024, TARGET), *images[64];
    struct render_shader *pixel = rig_color_shader(GREEN);
    size_t count = 0;

    driver.memory_limit = 160 * MEBIBYTE;
    while ((images[count] = rig_image(1024, 0, PLACE_ANYWHERE)))
        count++;
    assert_in_range(count, 24, 39);
    assert_false(render_take_memory_shortage(render));

    bind_shaders(NULL, pixel);
    rig_draw(0, 0);
    render_blit(render, &(struct render_blit){{target}, {target}, {0, 0, 1024, 1016}, {0, 8, 1024, 1024}});
    assert_int_equal(rig_read(target, 2), GREEN);
    assert_true(render_take_memory_shortage(render));

    bind_shaders(NULL, NULL);
    render_shader_destroy(render, pixel);
    destroy_target(target);
    while (count)
        render_image_destroy(render, images[--count]);
}

static void report_budget(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties2 *properties)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget = properties->pNext;

    for (size_t heap = 0; heap < VK_MAX_MEMORY_HEAPS; heap++) {
        budget->heapBudget[heap] = 40 * MEBIBYTE;
        budget->heapUsage[heap] = driver.memory;
    }
}

static void an_image_within_the_budget_is_refused_once_the_driver_s_budget_is_spent(void **state)
{
    struct vk_adapter *adapter = (struct vk_adapter *)render_vk_device(render)->adapter;
    const PFN_vkGetPhysicalDeviceMemoryProperties2 get_properties = vkGetPhysicalDeviceMemoryProperties2;
    const VkExtensionProperties replaced = adapter->extensions[0];
    struct render_image *images[12];
    size_t count = 0;

    adapter->extensions[0] = (VkExtensionProperties){VK_EXT_MEMORY_BUDGET_EXTENSION_NAME};
    vkGetPhysicalDeviceMemoryProperties2 = report_budget;
    while (count < 11 && (images[count] = rig_image(1024, IMAGE_EVICTABLE, PLACE_WITHIN_BUDGET)))
        count++;
    images[count] = rig_image(1024, IMAGE_EVICTABLE, PLACE_ANYWHERE);
    vkGetPhysicalDeviceMemoryProperties2 = get_properties;
    adapter->extensions[0] = replaced;

    assert_in_range(count, 7, 10);
    assert_non_null(images[count]);
    for (size_t i = 0; i <= count; i++)
        render_image_destroy(render, images[i]);
}

/* ---- Direct images ---- */

enum {
    CHAIN = 1,
    POOLS = 30,
};

struct presenter {
    struct vk_device *device;
    atomic_int pools_closed;
};

static bool is_acquired(struct wsi_pool *pool)
{
    bool acquired;

    mutex_lock(&pool->device->direct_images.lock);
    acquired = pool->images[0].is_acquired;
    mutex_unlock(&pool->device->direct_images.lock);
    return acquired;
}

/* An ordinary image stands in for a swapchain's. Each is destroyed as soon as its pool has closed. */
static void open_and_close_pools(void *argument)
{
    const struct gpu_image_desc desc = {VK_IMAGE_VIEW_TYPE_2D,
                                        VK_FORMAT_B8G8R8A8_UNORM,
                                        .width = IMAGE_SIZE,
                                        .height = IMAGE_SIZE,
                                        .depth = 1,
                                        .levels = 1,
                                        .samples = 1,
                                        .flags = GPU_IMAGE_ATTACHMENT};
    struct presenter *presenter = argument;

    for (; presenter->pools_closed < POOLS; presenter->pools_closed++) {
        struct gpu_image *image = gpu_image_create(presenter->device, &desc, VK_CLAIM_WORK);
        struct wsi_pool pool = {
            .device = presenter->device,
            .format = desc.format,
            .extent = {IMAGE_SIZE, IMAGE_SIZE},
            .owner.chain = CHAIN,
            .images = {{.image = image->handle, .place = DIRECT_AVAILABLE}},
            .image_count = 1,
            .direct_count = 1,
        };

        wsi_pool_open(&pool);
        while (!is_acquired(&pool))
            rig_sleep_us(100);
        wsi_pool_close(&pool);
        gpu_image_destroy(presenter->device, image);
    }
}

static void release_frame(void *context, uint64_t id, const struct vk_frame *frame)
{
    if (frame)
        vk_frame_release(frame);
}

static void a_frame_survives_when_its_direct_image_is_asked_back_by_another_thread(void **state)
{
    struct render_image *target = bind_new_target(IMAGE_SIZE, TARGET | IMAGE_PRESENTABLE);
    struct presenter presenter = {render_vk_device(render)};
    struct thread *thread = thread_start("presenter", THREAD_NORMAL, open_and_close_pools, &presenter);

    for (uint32_t frame = 0; presenter.pools_closed < POOLS; frame++) {
        const int closed = presenter.pools_closed;

        render_clear(render, D3DCLEAR_TARGET, &(RECT){0, 0, IMAGE_SIZE, IMAGE_SIZE}, frame, 0, 0);
        render_flush(render);
        /* At times the request finds the render thread asleep. */
        for (int step = 0; frame % 2 && step < 10 && presenter.pools_closed == closed; step++)
            rig_sleep_us(200);
        assert_int_equal(rig_read(target, 3), frame);
        render_present(render, &(struct render_present){target, CHAIN, release_frame});
    }
    thread_join(thread);
    destroy_target(target);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(shaders_live_until_a_compile_that_reads_them_ends_in_whatever_order_they_are_released),
        RIG_TEST(a_shader_that_was_never_used_can_be_released_during_its_first_compile),
        RIG_TEST(the_renderer_can_end_while_a_compile_is_under_way),
        RIG_TEST(a_pipeline_that_the_driver_refuses_is_rarely_tried_again_and_works_once_it_is_taken),
        RIG_TEST(vertex_types_that_the_driver_lacks_have_their_documented_values),
        RIG_TEST(blits_are_submitted_without_a_draw_a_present_or_a_flush),
        RIG_TEST(scratch_images_do_not_pile_up),
        RIG_TEST(the_renderer_can_work_when_resources_have_taken_all_the_memory_they_can),
        RIG_TEST(an_image_within_the_budget_is_refused_once_the_driver_s_budget_is_spent),
        RIG_TEST(a_frame_survives_when_its_direct_image_is_asked_back_by_another_thread),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
