/* The flip model does not copy, and where it must, the application sees no difference. */
#include "rig.h"

enum {
    BUFFERS = 2,
    FRAMES = 30,
    GREEN = 0x00ff00,
};

/* Filling a back buffer takes neither a draw nor a copy, so these are all flip9's. */
static uint64_t count_blits(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.draws + counts.copies;
}

static void keep_queue_full(const struct rig *rig)
{
    for (int i = 0; i < FRAMES; i++)
        show(rig, 0);
}

static struct rig open_busy_rig(UINT buffers)
{
    struct rig rig = open_rig(flip_parameters(buffers));

    settle(&rig);
    keep_queue_full(&rig);
    return rig;
}

static void check_shown_in_turn(const struct rig *rig, UINT first, UINT last)
{
    for (UINT id = first; id < last; id++)
        CHECK_EQ(refresh_of(rig, id + 1) - refresh_of(rig, id), 1);
}

/* As many frames go to the screen as are presented, since the queue is full before and after. */
static uint64_t blits_while_presenting(const struct rig *rig)
{
    uint64_t before = count_blits();
    UINT first = last_id(rig);

    keep_queue_full(rig);
    check_shown_in_turn(rig, first, first + FRAMES / 2);
    return count_blits() - before;
}

static IDirect3DSurface9 *back_buffer(const struct rig *rig, UINT index)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(IDirect3DSwapChain9Ex_GetBackBuffer(rig->chain, index, D3DBACKBUFFER_TYPE_MONO, &surface));
    release_later(surface);
    return surface;
}

/* Of a back buffer, or of the front buffer for NULL. */
static uint32_t middle_pixel(const struct rig *rig, IDirect3DSurface9 *source)
{
    IDirect3DSurface9 *copy;
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;
    uint32_t pixel;

    REQUIRE_OK(IDirect3DSurface9_GetDesc(source ? source : back_buffer(rig, 0), &desc));
    REQUIRE_OK(IDirect3DDevice9Ex_CreateOffscreenPlainSurface(
        rig->device, desc.Width, desc.Height, source ? desc.Format : D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM, &copy, NULL));
    release_later(copy);
    REQUIRE_OK(source ? IDirect3DDevice9Ex_GetRenderTargetData(rig->device, source, copy)
                      : IDirect3DSwapChain9Ex_GetFrontBufferData(rig->chain, copy));
    REQUIRE_OK(IDirect3DSurface9_LockRect(copy, &locked, NULL, D3DLOCK_READONLY));
    pixel = ((uint32_t *)((char *)locked.pBits + desc.Height / 2 * locked.Pitch))[desc.Width / 2];
    CHECK_OK(IDirect3DSurface9_UnlockRect(copy));
    return pixel & 0xffffff;
}

static void count_copies(enum driver driver)
{
    for (UINT buffers = 1; buffers <= 8; buffers *= 2) {
        struct rig rig = open_busy_rig(buffers);

        /* Back-pressure is read from the smallest queue, which has no image to spare. */
        CHECK_NEAR(blits_while_presenting(&rig), driver == DRIVER_FIFO_ONLY ? FRAMES : 0, driver == DRIVER_FIFO_ONLY);
    }
}

TEST(a_flip_chain_draws_in_the_swapchains_images_and_presents_without_a_copy)
{
    on_each_driver(count_copies);
}

TEST(a_cancelled_frames_image_returns_to_the_rotation)
{
    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    struct rig rig = open_busy_rig(4);
    uint64_t before = count_blits();
    for (int i = 0; i < FRAMES; i++) {
        UINT dropped = show(&rig, 0), shown = show(&rig, D3DPRESENT_FORCEIMMEDIATE);

        for (int j = 0; j < 6; j++)
            show(&rig, 0);
        CHECK(!was_shown(&rig, dropped) && was_shown(&rig, shown));
    }
    CHECK_EQ(count_blits() - before, 0);
}

TEST(after_a_resize_each_frame_is_blitted_once_and_none_that_was_queued_is_lost)
{
    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    struct rig rig = open_busy_rig(BUFFERS);
    UINT queued = last_id(&rig);
    fill(&rig, GREEN);
    SetWindowPos(rig.window, NULL, 0, 0, 48, 48, SWP_NOMOVE | SWP_NOZORDER);
    drain(&rig);
    CHECK(was_shown(&rig, queued - 1) && was_shown(&rig, queued));
    CHECK_EQ(middle_pixel(&rig, back_buffer(&rig, 0)), GREEN);
    keep_queue_full(&rig);
    CHECK_EQ(blits_while_presenting(&rig), FRAMES);

    SetWindowPos(rig.window, NULL, 0, 0, 32, 32, SWP_NOMOVE | SWP_NOZORDER);
    keep_queue_full(&rig);
    CHECK_EQ(blits_while_presenting(&rig), 0);
}

static void read_old_frames(enum driver driver)
{
    for (int paused = 0; paused < 2; paused++) {
        for (UINT index = 0; index <= BUFFERS; index++) {
            /* Each on a device of its own, so that it is the first read. The last is the front buffer. */
            struct rig rig = open_busy_rig(BUFFERS);

            if (paused)
                drain(&rig);
            CHECK_EQ(middle_pixel(&rig, index < BUFFERS ? back_buffer(&rig, index) : NULL),
                     last_id(&rig) - BUFFERS + index);
            keep_queue_full(&rig);
            CHECK_NEAR(blits_while_presenting(&rig), FRAMES, 1);
        }
    }
}

TEST(a_read_of_old_contents_gets_the_right_picture_and_falls_back_to_one_blit)
{
    on_each_driver(read_old_frames);
}

TEST(a_frame_that_builds_on_a_rotated_buffer_shows_what_that_held)
{
    use_display(driver_config(DRIVER_PRESENT_WAIT, 60));

    for (int draws = 0; draws < 2; draws++) {
        struct rig rig = open_busy_rig(BUFFERS);
        UINT last = last_id(&rig);
        RECT corner = {0, 0, 4, 4};

        if (draws)
            CHECK_OK(IDirect3DDevice9Ex_ColorFill(rig.device, back_buffer(&rig, 0), &corner, GREEN));
        CHECK_OK(IDirect3DSwapChain9Ex_Present(rig.chain, NULL, NULL, NULL, NULL, 0));
        drain(&rig);
        CHECK(flip_of(&rig, last - BUFFERS).refresh > flip_of(&rig, last).refresh);
    }
}

TEST(srgb_writes_to_a_flip_chain_are_encoded)
{
    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    struct rig rig = open_busy_rig(BUFFERS);
    CHECK_OK(IDirect3DDevice9Ex_SetRenderState(rig.device, D3DRS_SRGBWRITEENABLE, TRUE));
    CHECK_OK(IDirect3DDevice9Ex_Clear(rig.device, 0, NULL, D3DCLEAR_TARGET, 0x800000, 0, 0));
    /* 1.055 * (128 / 255) ^ (1 / 2.4) - 0.055 */
    CHECK_NEAR(middle_pixel(&rig, back_buffer(&rig, 0)) >> 16, 188, 1);
}

TEST(a_chain_whose_window_is_taken_over_keeps_what_it_was_drawing)
{
    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    struct rig first = open_busy_rig(BUFFERS);
    D3DPRESENT_PARAMETERS parameters = flip_parameters(BUFFERS);
    drain(&first);
    fill(&first, GREEN);
    parameters.hDeviceWindow = first.window;

    struct rig second = open_rig(parameters);
    settle(&second);
    CHECK_EQ(middle_pixel(&first, back_buffer(&first, 0)), GREEN);

    /* The frame that it had on the screen comes round as its last back buffer. */
    UINT was_shown = last_id(&first);
    CHECK_OK(IDirect3DDevice9Ex_PresentEx(first.device, NULL, NULL, NULL, NULL, 0));
    CHECK_EQ(middle_pixel(&first, back_buffer(&first, BUFFERS - 1)), was_shown);
}
