/* The settings for a better picture than the game asks for. */
#include "props.h"

/* Covers what lies below the target's diagonal. */
static void draw_slope(float z, D3DCOLOR color)
{
    struct quad quad = band(-1, 1, z, color);

    quad.corners[1].y = -0.93f;
    draw(quad);
}

/* How many pixels of the middle row are green, but not fully. */
static int count_blended(struct picture picture)
{
    int count = 0;

    for (UINT x = 0; x < picture.width; x++)
        count += (BYTE)(picture_color(&picture, x, CENTER) >> 8) % 0xff != 0;
    return count;
}

CHILD_TEST(has_smooth_edges_and_sees_plain_surfaces)
{
    HWND window = create_window(0, 0, TARGET_SIZE, TARGET_SIZE);
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(window);
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;

    parameters.Flags = D3DPRESENTFLAG_LOCKABLE_BACKBUFFER;
    adopt_device(create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING));

    IDirect3DSurface9 *back = back_buffer(), *copy = new_target(TARGET_SIZE, D3DFMT_A8R8G8B8, D3DMULTISAMPLE_NONE);

    REQUIRE_OK(CALL(back, GetDesc, &desc));
    CHECK_EQ(desc.MultiSampleType, D3DMULTISAMPLE_NONE);
    draw_slope(0.5f, GREEN);
    CHECK(count_blended(read_target(game)) > 0);

    /* What is copied out has the draws, and what is written in lies under the next ones. */
    draw(left_half(BLUE));
    OK(StretchRect, back, NULL, copy, NULL, D3DTEXF_POINT);
    OK(ColorFill, back, &(RECT){0, 0, 4, 4}, WHITE);
    draw(right_half(RED));
    REQUIRE_OK(CALL(back, LockRect, &locked, &(RECT){60, 8, 61, 9}, 0));
    CHECK_RGB(*(D3DCOLOR *)locked.pBits, RED);
    *(D3DCOLOR *)locked.pBits = GREEN;
    CHECK_OK(CALL(back, UnlockRect));
    draw(band(-0.25f, 0.25f, 0, WHITE));
    OK(EndScene);
    OK(Present, NULL, NULL, NULL, NULL);
    CHECK_SCREEN(window, CENTER, 8, WHITE, 0);
    CHECK_SCREEN(window, 60, 8, GREEN, 0);
    CHECK_SCREEN(window, 2, 2, WHITE, 0);
    CHECK_SCREEN(window, 2, 8, BLUE, 0);
    OK(SetRenderTarget, 0, copy);
    CHECK_AT(2, 2, BLUE);
}

CHILD_TEST(shares_its_depth_buffer_with_a_texture)
{
    open_game();

    IDirect3DTexture9 *texture = new_texture(TARGET_SIZE, 1, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);

    STATES(RS(ZENABLE, TRUE));
    draw(band(-1, 0, 0.25f, RED));
    OK(SetRenderTarget, 0, level_of(texture, 0));
    draw(whole(GREEN));
    CHECK_HALVES(BLACK, GREEN);
    OK(SetRenderTarget, 0, back_buffer());
    draw(band(-1, 1, 0.75f, BLUE));
    CHECK_HALVES(RED, BLACK);
}

TEST(multisampling_can_be_forced_on_a_game_that_reads_and_copies_its_buffers)
{
    open_game();
    draw_slope(0.5f, GREEN);
    CHECK_EQ(count_blended(read_target(game)), 0);
    CHECK_CHILD(has_smooth_edges_and_sees_plain_surfaces, "FLIP9_MULTISAMPLING=8");
    CHECK_CHILD(shares_its_depth_buffer_with_a_texture, "FLIP9_MULTISAMPLING=4");
}
