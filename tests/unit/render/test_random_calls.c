/* Random calls that create, draw with and release the renderer's objects, while background compiles are slow, another
 * thread creates and releases objects, and a presenter holds frames. A model knows the colour of every quadrant.
 *
 *     test_random_calls [SEED [CALLS]] */
#include "rig.h"

#include "vk/frame.h"

#include <stdlib.h>

enum {
    IMAGES = 6,
    SHADERS = 3,
    BUFFERS = 3,
    HELD_FRAMES = 3,
    MAX_HANDED_OVER = 16,
};

struct image {
    struct render_image *image;
    D3DCOLOR colors[QUADRANTS];
};

static unsigned seed = 1, call_count = 6000;
static struct image images[IMAGES];
static struct render_shader *vertex_shaders[SHADERS], *pixel_shaders[SHADERS];
static D3DCOLOR shader_colors[SHADERS];
static struct render_buffer *buffers[BUFFERS];

static uint32_t below(uint32_t limit)
{
    return (uint32_t)rand_r(&seed) % limit;
}

static D3DCOLOR any_color(void)
{
    return below(1 << 16) << 16 | below(1 << 16);
}

/* ---- The other threads ---- */

static struct {
    struct mutex lock;
    struct render_image *images[MAX_HANDED_OVER];
    struct render_shader *shaders[MAX_HANDED_OVER];
    uint32_t image_count, shader_count;
    struct vk_frame frames[HELD_FRAMES];
    atomic_bool is_over;
} shared;

/* Destroys what it is handed, lets go of frames, and makes objects that nobody uses. */
static void loader_main(void *argument)
{
    for (uint32_t round = 0;; round++) {
        bool is_last = shared.is_over;

        mutex_lock(&shared.lock);
        while (shared.image_count)
            render_image_destroy(render, shared.images[--shared.image_count]);
        while (shared.shader_count)
            render_shader_destroy(render, shared.shaders[--shared.shader_count]);
        for (uint32_t i = 0; i < HELD_FRAMES; i++) {
            if (shared.frames[i].picture && (is_last || round % HELD_FRAMES == i)) {
                vk_frame_release(&shared.frames[i]);
                shared.frames[i].picture = NULL;
            }
        }
        mutex_unlock(&shared.lock);
        if (is_last)
            return;
        render_image_destroy(render, rig_image(IMAGE_SIZE, 0, PLACE_ANYWHERE));
        render_buffer_destroy(render, render_buffer_create(render, 256, round % 3, PLACE_ANYWHERE));
        if (round % 16 == 0)
            render_shader_destroy(render, rig_color_shader(round));
        rig_sleep_us(2000);
    }
}

static void hold_frame(void *context, uint64_t id, const struct vk_frame *frame)
{
    struct vk_frame *slot = &shared.frames[id % HELD_FRAMES];

    mutex_lock(&shared.lock);
    if (slot->picture)
        vk_frame_release(slot);
    *slot = *frame;
    mutex_unlock(&shared.lock);
}

/* ---- The calls ---- */

static void destroy_shader(struct render_shader *shader)
{
    mutex_lock(&shared.lock);
    if (below(2) && shared.shader_count < MAX_HANDED_OVER)
        shared.shaders[shared.shader_count++] = shader;
    else
        render_shader_destroy(render, shader);
    mutex_unlock(&shared.lock);
}

static void unbind_all(void)
{
    render_set_shader(render, SHADER_VERTEX, NULL);
    render_set_shader(render, SHADER_PIXEL, NULL);
    render_set_texture(render, 0, NULL);
    render_set_target(render, 0, (struct render_surface){0});
    render_set_stream(render, 0, NULL, 0, 0);
}

static void create_image(struct image *image)
{
    *image = (struct image){rig_image(IMAGE_SIZE, IMAGE_TARGET | IMAGE_BLITTED | IMAGE_PRESENTABLE, PLACE_ANYWHERE)};
    assert_non_null(image->image);
}

static void replace_image(struct image *image, uint32_t quadrant)
{
    unbind_all();
    mutex_lock(&shared.lock);
    if (below(2) && shared.image_count < MAX_HANDED_OVER)
        shared.images[shared.image_count++] = image->image;
    else
        render_image_destroy(render, image->image);
    mutex_unlock(&shared.lock);
    create_image(image);
}

static void create_shaders(uint32_t index)
{
    shader_colors[index] = any_color();
    vertex_shaders[index] = rig_vertex_shader(below(1024));
    pixel_shaders[index] = rig_color_shader(shader_colors[index]);
}

static void replace_shaders(struct image *image, uint32_t quadrant)
{
    uint32_t index = below(SHADERS);

    unbind_all();
    destroy_shader(vertex_shaders[index]);
    destroy_shader(pixel_shaders[index]);
    create_shaders(index);
}

static void create_buffer(uint32_t index)
{
    buffers[index] = render_buffer_create(render, 4 * sizeof(struct rig_vertex), below(3), PLACE_ANYWHERE);
    assert_non_null(buffers[index]);
}

static void replace_buffer(struct image *image, uint32_t quadrant)
{
    uint32_t index = below(BUFFERS);

    render_set_stream(render, 0, NULL, 0, 0);
    render_buffer_destroy(render, buffers[index]);
    create_buffer(index);
}

/* Chooses the quadrant or the whole image, and gives it `color` in the model. */
static RECT paint_model(struct image *image, uint32_t quadrant, D3DCOLOR color)
{
    bool is_whole = below(2);

    for (uint32_t i = 0; i < QUADRANTS; i++) {
        if (is_whole || i == quadrant)
            image->colors[i] = color;
    }
    return is_whole ? (RECT){0, 0, IMAGE_SIZE, IMAGE_SIZE} : quadrant_rect(quadrant);
}

static void clear(struct image *image, uint32_t quadrant)
{
    D3DCOLOR color = any_color();
    RECT rect = paint_model(image, quadrant, color);

    if (below(3)) {
        render_set_target(render, 0, (struct render_surface){image->image});
        render_clear(render, D3DCLEAR_TARGET, &rect, color, 0, 0);
    } else {
        render_fill(render, (struct render_surface){image->image}, &rect, color);
    }
}

static void upload(struct image *image, uint32_t quadrant)
{
    D3DCOLOR color = any_color(), pixels[IMAGE_SIZE * IMAGE_SIZE];
    RECT rect = paint_model(image, quadrant, color);
    D3DBOX box = {(UINT)rect.left, (UINT)rect.top, (UINT)rect.right, (UINT)rect.bottom, 0, 1};

    for (size_t i = 0; i < ARRAY_COUNT(pixels); i++)
        pixels[i] = color;
    assert_true(render_image_write(render, (struct render_surface){image->image}, &box,
                                   &(struct render_pixels){pixels, IMAGE_SIZE * sizeof(color)}));
}

/* From inside a quadrant, whose edge a draw may have missed by a pixel, or from all of one. */
static void blit(struct image *image, uint32_t quadrant)
{
    const struct image *source = &images[below(IMAGES)];
    uint32_t from = below(QUADRANTS);
    struct render_blit call = {{source->image}, {image->image}, quadrant_rect(from), quadrant_rect(quadrant)};

    if (below(2)) {
        call.source_rect = (RECT){call.source_rect.left + 3, call.source_rect.top + 3, call.source_rect.left + 5,
                                  call.source_rect.top + 5};
        call.destination_rect = paint_model(image, quadrant, source->colors[from]);
    } else {
        image->colors[quadrant] = source->colors[from];
    }
    render_blit(render, &call);
}

static void draw_from_buffer(uint32_t quadrant, uint32_t source)
{
    struct render_buffer *buffer = buffers[below(BUFFERS)];
    void *vertices =
        render_buffer_lock(render, buffer, 0, 4 * sizeof(struct rig_vertex), below(2) ? D3DLOCK_DISCARD : 0);

    assert_non_null(vertices);
    quadrant_vertices(quadrant, source, vertices);
    render_buffer_unlock(render, buffer);
    render_set_stream(render, 0, buffer, 0, sizeof(struct rig_vertex));
    render_draw(render, D3DPT_TRIANGLESTRIP, 0, 4);
}

static void draw(struct image *image, uint32_t quadrant)
{
    uint32_t index = below(SHADERS + 1), from = below(QUADRANTS);
    /* Two of the images are never shared, and may be sampled while they are drawn to. */
    const struct image *texture = &images[below(2)];

    if (texture == image && from == quadrant)
        from ^= 1;
    render_set_target(render, 0, (struct render_surface){image->image});
    render_set_render_state(render, D3DRS_ALPHATESTENABLE, below(8) == 0);
    render_set_shader(render, SHADER_VERTEX, index < SHADERS ? vertex_shaders[below(4) ? index : 0] : NULL);
    render_set_shader(render, SHADER_PIXEL, index < SHADERS ? pixel_shaders[index] : NULL);
    render_set_texture(render, 0, texture->image);
    image->colors[quadrant] = index < SHADERS ? shader_colors[index] : texture->colors[from];
    if (below(2))
        draw_from_buffer(quadrant, from);
    else
        rig_draw(quadrant, from);
}

static void count_draw(struct image *image, uint32_t quadrant)
{
    struct render_query *query = render_query_create(render, QUERY_OCCLUSION);
    uint64_t samples = 0;

    render_query_begin(render, query);
    draw(image, quadrant);
    if (below(4))
        render_query_end(render, query);
    if (below(2)) {
        render_query_begin(render, query);
        draw(image, quadrant);
        render_query_end(render, query);
        AWAIT(render_query_poll(render, query, true, &samples));
        assert_int_equal(samples, IMAGE_SIZE * IMAGE_SIZE / QUADRANTS);
    }
    render_query_destroy(render, query);
}

static void present(struct image *image, uint32_t quadrant)
{
    struct image *back = &images[2 + below(2)], *front = &images[4 + below(2)], before = *front;

    memcpy(front->colors, back->colors, sizeof(back->colors));
    if (below(2)) {
        render_image_share(render, front->image, back->image);
    } else {
        render_image_swap(render, front->image, back->image);
        memcpy(back->colors, before.colors, sizeof(back->colors));
    }
    render_present(render, &(struct render_present){front->image, 0, hold_frame, NULL, below(HELD_FRAMES)});
}

static void check(struct image *image, uint32_t quadrant)
{
    assert_int_equal(rig_read(image->image, quadrant), image->colors[quadrant]);
}

static const struct {
    void (*make)(struct image *image, uint32_t quadrant);
    uint32_t weight;
} calls[] = {{draw, 400},  {clear, 120},     {upload, 60},        {blit, 80},           {present, 120},
             {check, 120}, {count_draw, 20}, {replace_image, 30}, {replace_buffer, 20}, {replace_shaders, 3}};

static void make_call(void)
{
    uint32_t total = 0, index = 0;
    struct image *image = &images[below(IMAGES)];

    for (size_t i = 0; i < ARRAY_COUNT(calls); i++)
        total += calls[i].weight;
    for (uint32_t pick = below(total); pick >= calls[index].weight; index++)
        pick -= calls[index].weight;
    calls[index].make(image, below(QUADRANTS));
}

static void random_calls_give_the_pixels_of_the_model_and_leave_nothing_behind(void **state)
{
    struct thread *loader = thread_start("loader", THREAD_NORMAL, loader_main, NULL);

    driver.background_delay_us = 20000;
    for (uint32_t i = 0; i < IMAGES; i++)
        create_image(&images[i]);
    for (uint32_t i = 0; i < SHADERS; i++)
        create_shaders(i);
    for (uint32_t i = 0; i < BUFFERS; i++)
        create_buffer(i);

    for (unsigned i = 0; i < call_count; i++)
        make_call();

    unbind_all();
    for (uint32_t i = 0; i < IMAGES; i++)
        render_image_destroy(render, images[i].image);
    for (uint32_t i = 0; i < SHADERS; i++) {
        destroy_shader(vertex_shaders[i]);
        destroy_shader(pixel_shaders[i]);
    }
    for (uint32_t i = 0; i < BUFFERS; i++)
        render_buffer_destroy(render, buffers[i]);
    render_finish(render);
    shared.is_over = true;
    thread_join(loader);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {RIG_TEST(random_calls_give_the_pixels_of_the_model_and_leave_nothing_behind)};

    if (argc > 1)
        seed = (unsigned)strtoul(argv[1], NULL, 0);
    if (argc > 2)
        call_count = (unsigned)strtoul(argv[2], NULL, 0);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
