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

/* Command & Conquer: Generals goes black with its heat effects where a driver forces multisampling. */
TEST(multisampling_can_be_forced_on_a_game_that_reads_and_copies_its_buffers)
{
    open_game();
    draw_slope(0.5f, GREEN);
    CHECK_EQ(count_blended(read_target(game)), 0);
    CHECK_CHILD(has_smooth_edges_and_sees_plain_surfaces, "FLIP9_MULTISAMPLING=8");
    CHECK_CHILD(shares_its_depth_buffer_with_a_texture, "FLIP9_MULTISAMPLING=4");
}

/* How many pixels are partly covered, where an alpha test cuts a texture along a slope. */
static int count_blended_by_alpha_test(void)
{
    struct quad quad = whole(GREEN);
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *leaf = new_texture(2, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    REQUIRE_OK(CALL(leaf, LockRect, 0, &locked, NULL, 0));
    fill_locked(locked, 2, GREEN);
    *(D3DCOLOR *)locked.pBits = 0;
    CHECK_OK(CALL(leaf, UnlockRect, 0));
    for (int corner = 0; corner < 4; corner++)
        quad.corners[corner].v = 0.25f;
    set_texture(game, 0, leaf);
    draw(band(-1, -0.9f, 0, BLACK));
    STATES(RS(ALPHATESTENABLE, TRUE), RS(ALPHAFUNC, D3DCMP_GREATER), RS(ALPHAREF, 0x80));
    draw(quad);
    return count_blended(read_target(game));
}

CHILD_TEST(has_hard_cuts)
{
    CHECK_EQ(count_blended_by_alpha_test(), 0);
}

CHILD_TEST(has_smooth_cuts)
{
    CHECK(count_blended_by_alpha_test() > 0);
}

TEST(sample_shading_smooths_what_an_alpha_test_cuts)
{
    CHECK_CHILD(has_hard_cuts, "FLIP9_MULTISAMPLING=4");
    CHECK_CHILD(has_smooth_cuts, "FLIP9_MULTISAMPLING=4", "FLIP9_SAMPLE_SHADING=on");
}

/* Draws a texture whose levels are red, green and blue, at the size of the green one. */
static void draw_levels(float left_bias, float right_bias)
{
    static const D3DCOLOR colors[] = {RED, GREEN, BLUE};

    open_game();

    IDirect3DTexture9 *texture = new_texture(2 * TARGET_SIZE, 3, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    for (UINT level = 0; level < 3; level++)
        fill_surface(level_of(texture, level), 0, colors[level]);
    set_texture(game, 0, texture);
    STATES(SAMP(0, MIPFILTER, D3DTEXF_POINT), SAMP_F(0, MIPMAPLODBIAS, right_bias));
    draw(whole(WHITE));
    OK(SetScissorRect, &(RECT){0, 0, CENTER, TARGET_SIZE});
    STATES(RS(SCISSORTESTENABLE, TRUE), SAMP_F(0, MIPMAPLODBIAS, left_bias));
    draw(whole(WHITE));
}

CHILD_TEST(is_a_level_sharper)
{
    draw_levels(0, 1);
    CHECK_HALVES(RED, GREEN);
}

CHILD_TEST(is_never_sharpened)
{
    draw_levels(-1, 1);
    CHECK_HALVES(GREEN, BLUE);
}

TEST(the_bias_for_mipmaps_can_be_shifted_and_clamped)
{
    draw_levels(-1, 1);
    CHECK_HALVES(RED, BLUE);
    CHECK_CHILD(is_a_level_sharper, "FLIP9_LOD_BIAS=-1");
    CHECK_CHILD(is_never_sharpened, "FLIP9_CLAMP_LOD_BIAS=on");
}
