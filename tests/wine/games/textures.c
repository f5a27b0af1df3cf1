/* How games fill, copy and read their textures and surfaces. */
#include "props.h"

/* Warlock: Master of the Arcane, Cryostasis and theHunter: Primal run past the end of a level. */
TEST(the_next_level_follows_straight_after_a_locked_one)
{
    D3DLOCKED_RECT top, next;

    open_game();

    IDirect3DTexture9 *texture = new_texture(128, 2, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    REQUIRE_OK(CALL(texture, LockRect, 0, &top, NULL, 0));
    ((D3DCOLOR *)top.pBits)[(size_t)129 * 128] = GREEN;
    CHECK_OK(CALL(texture, UnlockRect, 0));
    REQUIRE_OK(CALL(texture, LockRect, 1, &next, NULL, D3DLOCK_READONLY));
    CHECK_RGB(((D3DCOLOR *)next.pBits)[128], GREEN);
    CHECK_OK(CALL(texture, UnlockRect, 1));
}

/* Borderlands 2 locks all levels, and then unlocks them all. */
TEST(levels_that_are_locked_together_all_arrive)
{
    D3DLOCKED_RECT top, next;

    open_game();

    IDirect3DTexture9 *texture = new_texture(8, 2, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    set_texture(game, 0, texture);
    draw(whole(WHITE));
    REQUIRE_OK(CALL(texture, LockRect, 0, &top, NULL, 0));
    REQUIRE_OK(CALL(texture, LockRect, 1, &next, NULL, 0));
    fill_locked(top, 8, RED);
    CHECK_OK(CALL(texture, UnlockRect, 0));
    draw(left_half(WHITE));
    fill_locked(next, 4, GREEN);
    CHECK_OK(CALL(texture, UnlockRect, 1));
    STATES(SAMP(0, MIPFILTER, D3DTEXF_POINT), SAMP(0, MAXMIPLEVEL, 1));
    draw(right_half(WHITE));
    CHECK_HALVES(RED, GREEN);
}

/* Star Wars: The Old Republic adds to a large dynamic texture of A8, in small rectangles between its draws. */
TEST(small_locks_of_a_dynamic_texture_add_up)
{
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *texture = new_texture(TARGET_SIZE, 1, D3DUSAGE_DYNAMIC, D3DFMT_A8, D3DPOOL_DEFAULT);

    set_texture(game, 0, texture);
    STATES(TSS(0, COLORARG1, D3DTA_TEXTURE | D3DTA_ALPHAREPLICATE));
    for (LONG x = 1; x < TARGET_SIZE; x += 3) {
        REQUIRE_OK(CALL(texture, LockRect, 0, &locked, &(RECT){x, CENTER, x + 1, CENTER + 1}, 0));
        *(BYTE *)locked.pBits = 0xff;
        CHECK_OK(CALL(texture, UnlockRect, 0));
        draw(whole(GREEN));
    }
    CHECK_AT(1, CENTER, GREEN);
    CHECK_AT(2, CENTER, BLACK);
    CHECK_AT(61, CENTER, GREEN);
}

/* Fills a texture in system memory with red, sends it, and repaints it green without marking anything dirty. */
static IDirect3DTexture9 *repaint_unmarked(IDirect3DTexture9 **bound)
{
    IDirect3DTexture9 *source = new_texture(8, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM);

    *bound = new_texture(8, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);
    fill_surface(level_of(source, 0), 0, RED);
    OK(UpdateTexture, (void *)source, (void *)*bound);
    fill_surface(level_of(source, 0), D3DLOCK_NO_DIRTY_UPDATE, GREEN);
    set_texture(game, 0, *bound);
    return source;
}

/* Battle Engine Aquila has rubbish outside the dirty regions. */
TEST(update_texture_copies_nothing_outside_the_dirty_region)
{
    IDirect3DTexture9 *bound;
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *source = repaint_unmarked(&bound);

    REQUIRE_OK(CALL(source, LockRect, 0, &locked, &(RECT){0, 0, 4, 8}, 0));
    CHECK_OK(CALL(source, UnlockRect, 0));
    OK(UpdateTexture, (void *)source, (void *)bound);
    draw(whole(WHITE));
    CHECK_HALVES(GREEN, RED);
}

/* The text of games made with WOLF RPG Editor breaks if a region that was empty grows from the texture's corner. */
TEST(a_first_dirty_rectangle_does_not_reach_back_to_the_origin)
{
    IDirect3DTexture9 *bound;

    open_game();

    IDirect3DTexture9 *source = repaint_unmarked(&bound);

    CHECK_OK(CALL(source, AddDirtyRect, &(RECT){4, 2, 8, 8}));
    OK(UpdateTexture, (void *)source, (void *)bound);
    draw(whole(WHITE));
    CHECK_HALVES(RED, GREEN);
}

/* Turok locks textures in system memory with both flags. */
TEST(discard_with_read_only_reads_system_memory)
{
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *texture = new_texture(4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM);

    fill_surface(level_of(texture, 0), 0, GREEN);
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, D3DLOCK_DISCARD | D3DLOCK_READONLY));
    CHECK_RGB(*(D3DCOLOR *)locked.pBits, GREEN);
    CHECK_OK(CALL(texture, UnlockRect, 0));
}

/* Mass Effect 2 reads its managed textures back, long after it has drawn with them. */
TEST(a_managed_texture_can_be_read_after_its_use_and_eviction)
{
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *texture = new_texture(128, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    fill_surface(level_of(texture, 0), 0, GREEN);
    set_texture(game, 0, texture);
    draw(whole(WHITE));
    OK(EvictManagedResources);
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, &(RECT){100, 100, 101, 101}, D3DLOCK_READONLY));
    CHECK_RGB(*(D3DCOLOR *)locked.pBits, GREEN);
    CHECK_OK(CALL(texture, UnlockRect, 0));
}

/* Brigand: Oaxaca asks for a texture of the largest size when a file is missing, and never uses it. */
TEST(an_enormous_managed_texture_is_made_or_refused_and_the_device_goes_on)
{
    IDirect3DTexture9 *texture;

    open_game();

    const UINT side = game_caps().MaxTextureWidth;
    const HRESULT result = DEVICE(CreateTexture, side, side, 0, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture, NULL);

    CHECK(result == D3D_OK || (result == E_OUTOFMEMORY && !texture));
    release_later(texture);
    draw(whole(GREEN));
    CHECK_MIDDLE(GREEN);
}

/* Halo 2 does so for the background of its menus. */
TEST(stretch_rect_fills_a_multisampled_target_from_a_plain_one)
{
    open_game();

    IDirect3DSurface9 *source = new_target(TARGET_SIZE / 2, D3DFMT_A8R8G8B8, D3DMULTISAMPLE_NONE);
    IDirect3DSurface9 *target = new_target(TARGET_SIZE, D3DFMT_A8R8G8B8, D3DMULTISAMPLE_2_SAMPLES);

    OK(ColorFill, source, NULL, GREEN);
    OK(StretchRect, source, NULL, target, NULL, D3DTEXF_LINEAR);
    OK(SetRenderTarget, 0, target);
    CHECK_MIDDLE(GREEN);
}

/* Midtown Madness 2 makes all its textures render targets, those of A4R4G4B4 too. */
TEST(a_texture_of_four_bits_a_channel_can_be_a_render_target)
{
    open_game();

    IDirect3DTexture9 *texture = new_texture(4, 1, D3DUSAGE_RENDERTARGET, D3DFMT_A4R4G4B4, D3DPOOL_DEFAULT);

    OK(ColorFill, level_of(texture, 0), NULL, 0xff3366cc);
    set_texture(game, 0, texture);
    draw(whole(WHITE));
    CHECK_MIDDLE(0x3366cc);
}

/* Sends a texture whose levels are red, green and blue. */
static void send_three_levels(UINT source_side, IDirect3DTexture9 *destination)
{
    static const D3DCOLOR colors[] = {RED, GREEN, BLUE};
    IDirect3DTexture9 *source = new_texture(source_side, 3, 0, D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM);

    for (UINT level = 0; level < 3; level++)
        fill_surface(level_of(source, level), 0, colors[level]);
    OK(UpdateTexture, (IDirect3DBaseTexture9 *)source, (IDirect3DBaseTexture9 *)destination);
    set_texture(game, 0, destination);
}

/* ARMA 2's destination has only the small levels of its source, and that of Ys Seven only the first. */
TEST(update_texture_pairs_levels_by_their_size)
{
    open_game();
    send_three_levels(8, new_texture(4, 2, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT));
    draw(left_half(WHITE));
    send_three_levels(8, new_texture(8, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT));
    draw(right_half(WHITE));
    CHECK_HALVES(GREEN, RED);
}

/* Beyond Good and Evil. */
TEST(update_texture_leaves_generated_levels_to_be_generated)
{
    open_game();
    send_three_levels(8 * TARGET_SIZE,
                      new_texture(8 * TARGET_SIZE, 0, D3DUSAGE_AUTOGENMIPMAP, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT));
    STATES(SAMP(0, MIPFILTER, D3DTEXF_POINT));
    draw(whole(WHITE));
    CHECK_MIDDLE(RED);
}
