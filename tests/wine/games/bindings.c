/* Bindings that outlast what the manual says, or that do not fit each other. */
#include "props.h"

/* Operation Flashpoint: Red River draws from a stream that it has set to NULL. */
TEST(a_buffer_that_is_unbound_serves_until_the_scene_ends)
{
    static const D3DPOOL pools[] = {D3DPOOL_DEFAULT, D3DPOOL_MANAGED, D3DPOOL_SYSTEMMEM};

    for (size_t i = 0; i < ARRAY_SIZE(pools); i++) {
        IDirect3DVertexBuffer9 *buffer, *bound;
        UINT offset, stride;

        open_game();
        OK(CreateVertexBuffer, sizeof(struct quad), 0, 0, pools[i], &buffer, NULL);
        store_quad(buffer, 0, 0, whole(GREEN));
        OK(SetStreamSource, 0, buffer, 0, sizeof(struct vertex));
        bind_quad_indices(pools[i], 0);
        OK(SetStreamSource, 0, NULL, 0, 0);
        OK(SetIndices, NULL);
        CHECK_EQ(CALL(buffer, Release), 0);
        OK(GetStreamSource, 0, &bound, &offset, &stride);
        CHECK(!bound);
        draw_indexed(0);
        CHECK_MIDDLE(GREEN);

        OK(EndScene);
        clear_target(game, BLACK);
        OK(BeginScene);
        draw_stored(0);
        CHECK_MIDDLE(BLACK);
    }
}

TEST(a_new_buffer_replaces_one_that_was_unbound)
{
    open_game();
    store_quad(bind_quads(1, 0, D3DPOOL_DEFAULT), 0, 0, whole(RED));
    OK(SetStreamSource, 0, NULL, 0, 0);
    store_quad(bind_quads(1, 0, D3DPOOL_DEFAULT), 0, 0, whole(GREEN));
    OK(EndScene);
    OK(BeginScene);
    draw_stored(0);
    CHECK_MIDDLE(GREEN);
}

/* Grand Theft Auto: San Andreas, with multisampling, draws to a plain target with its multisampled depth buffer. */
TEST(a_depth_buffer_with_other_samples_than_the_target_is_left_out)
{
    open_game();
    OK(SetDepthStencilSurface, new_depth(TARGET_SIZE, D3DFMT_D24S8, D3DMULTISAMPLE_4_SAMPLES));
    STATES(RS(ZENABLE, TRUE));
    draw(band(-1, 1, 0.25f, RED));
    draw(whole(GREEN));
    CHECK_MIDDLE(GREEN);
}

/* Metal Gear Rising: Revengeance keeps its old depth buffer after a change to a higher resolution. */
TEST(a_small_depth_buffer_that_is_not_used_does_not_limit_a_draw)
{
    open_game();
    OK(SetDepthStencilSurface, new_depth(TARGET_SIZE / 4, D3DFMT_D24S8, D3DMULTISAMPLE_NONE));
    draw(whole(GREEN));
    CHECK_HALVES(GREEN, GREEN);
}

/* Warcraft III does so when it changes its resolution. */
TEST(a_device_can_be_released_with_a_released_texture_still_bound)
{
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, TARGET_SIZE, TARGET_SIZE));
    IDirect3D9 *d3d = create_d3d();
    IDirect3DTexture9 *texture;

    REQUIRE_OK(
        CALL(d3d, CreateDevice, 0, D3DDEVTYPE_HAL, NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &game));
    OK(CreateTexture, 256, 256, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture, NULL);
    set_texture(game, 0, texture);
    CHECK_EQ(CALL(texture, Release), 0);
    CHECK_EQ(DEVICE(Release), 0);
}

/* An overlay in Black Mesa saves the game's state in a new block, and never calls Capture. */
TEST(a_new_state_block_already_holds_the_bound_textures)
{
    IDirect3DStateBlock9 *block;

    open_game();
    set_texture(game, 0, create_solid_texture(game, GREEN));
    OK(CreateStateBlock, D3DSBT_ALL, &block);
    release_later(block);
    set_texture(game, 0, create_solid_texture(game, RED));
    CHECK_OK(CALL(block, Apply));
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Dead Space draws its shadow maps beside a target of one pixel. */
TEST(a_tiny_target_that_is_not_written_leaves_the_depth_buffer_its_size)
{
    open_game();
    OK(SetRenderTarget, 0, new_target(1, D3DFMT_A8R8G8B8, D3DMULTISAMPLE_NONE));
    STATES(RS(ZENABLE, TRUE), RS(COLORWRITEENABLE, 0));
    OK(SetViewport, &(D3DVIEWPORT9){0, 0, TARGET_SIZE, TARGET_SIZE, 0, 1});
    draw(band(-1, 0, 0.25f, RED));
    OK(Clear, 0, NULL, D3DCLEAR_TARGET, BLUE, 0, 0);
    CHECK_AT(0, 0, BLUE);
    OK(SetRenderTarget, 0, back_buffer());
    STATES(RS(COLORWRITEENABLE, 0xf));
    draw(whole(GREEN));
    CHECK_HALVES(BLACK, GREEN);
}

/* Half-Life 2 feeds the meshes that have no flex data from a stream whose stride is 0. */
TEST(a_stream_without_a_stride_gives_every_vertex_its_first_element)
{
    static const D3DVERTEXELEMENT9 elements[] = {{0, 0, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION, 0},
                                                 {2, 0, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR, 0},
                                                 D3DDECL_END()};
    static const D3DCOLOR colors[8] = {GREEN, RED, RED, RED, RED, RED, RED, RED};
    IDirect3DVertexDeclaration9 *declaration;

    open_game();
    store_quad(bind_quads(2, 0, D3DPOOL_MANAGED), 1, 0, whole(BLUE));
    OK(CreateVertexDeclaration, elements, &declaration);
    OK(SetVertexDeclaration, release_later(declaration));
    for (D3DPOOL pool = D3DPOOL_DEFAULT; pool <= D3DPOOL_SYSTEMMEM; pool++) {
        OK(Clear, 0, NULL, D3DCLEAR_TARGET, BLACK, 0, 0);
        bind_stream(2, pool, colors, sizeof(colors), 0);
        draw_stored(1);
        CHECK_MIDDLE(GREEN);
    }
}

/* Grand Theft Auto IV draws the border of its map past the viewport, with a scissor that is off or larger. */
TEST(nothing_is_drawn_outside_the_viewport)
{
    open_game();
    set_viewport(game, 0, 0, CENTER, TARGET_SIZE);
    for (DWORD scissor = FALSE; scissor <= TRUE; scissor++) {
        STATES(RS(SCISSORTESTENABLE, scissor), RS(CLIPPING, FALSE));
        draw(band(-1, 3, 0.5f, GREEN));
        CHECK_HALVES(GREEN, BLACK);
    }
}
