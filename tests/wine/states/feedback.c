/* Reading what was drawn, or what is still being drawn to. */
#include "harness/scene.h"

#define INTZ MAKEFOURCC('I', 'N', 'T', 'Z')

TEST(two_targets_take_turns_as_each_others_texture)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *textures[2];
    IDirect3DSurface9 *surfaces[2];

    for (int i = 0; i < 2; i++)
        surfaces[i] =
            create_drawable_texture(device, TARGET_SIZE, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, &textures[i]);
    CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, surfaces[1]));
    clear_target(device, 0xff400000);
    set_stage(device, 0, D3DTSS_COLOROP, D3DTOP_ADD);
    for (int i = 0; i < 10; i++) {
        CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, surfaces[i % 2]));
        set_texture(device, 0, textures[1 - i % 2]);
        draw_quad(device, 0, 0x00000810);
    }
    CHECK_PIXEL(device, CENTER, CENTER, 0xff4050a0);
}

TEST(a_draw_that_samples_its_own_target_sees_the_draws_before_it)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;

    CHECK_OK(IDirect3DDevice9_SetRenderTarget(
        device, 0, create_drawable_texture(device, TARGET_SIZE, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, &texture)));
    set_texture(device, 0, texture);
    clear_target(device, 0xff400000);
    set_stage(device, 0, D3DTSS_COLOROP, D3DTOP_ADD);
    for (int i = 0; i < 10; i++)
        draw_quad(device, 0, 0x00000810);
    CHECK_PIXEL(device, CENTER, CENTER, 0xff4050a0);
}

/* Each sprite copies its right neighbour. No state changes between them, so they could be taken for one draw. */
TEST(draws_in_a_row_that_sample_their_own_target_each_see_the_one_before)
{
    enum {
        WIDTH = 512,
        SPRITE = 16
    };
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *target =
        create_drawable_texture(device, WIDTH, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, &texture);

    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, NULL));
    CHECK_OK(IDirect3DDevice9_SetFVF(device, D3DFVF_XYZRHW | D3DFVF_TEX1));
    for (int texture_first = 1; texture_first >= 0; texture_first--) {
        test_context("the texture is bound %s the target", texture_first ? "before" : "after");
        set_texture(device, 0, texture_first ? texture : NULL);
        CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, target));
        set_texture(device, 0, texture);
        clear_target(device, 0xff0000ff);
        CHECK_OK(IDirect3DDevice9_ColorFill(device, target, (&(RECT){WIDTH - SPRITE, 0, WIDTH, SPRITE}), 0xffff0000));
        CHECK_OK(IDirect3DDevice9_BeginScene(device));
        for (int x = WIDTH - 2 * SPRITE; x >= 0; x -= SPRITE) {
            const float left = (float)x, right = left + SPRITE, u = (right + SPRITE / 2.0f) / WIDTH, v = 8.0f / WIDTH;
            const float corners[][6] = {
                {left, 0, 0, 1, u, v}, {right, 0, 0, 1, u, v}, {left, SPRITE, 0, 1, u, v}, {right, SPRITE, 0, 1, u, v}};

            CHECK_OK(IDirect3DDevice9_DrawPrimitiveUP(device, D3DPT_TRIANGLESTRIP, 2, corners, sizeof(corners[0])));
        }
        CHECK_OK(IDirect3DDevice9_EndScene(device));
        CHECK_PIXEL(device, 8, 8, 0xffff0000);
    }
}

TEST(one_level_of_a_texture_is_drawn_from_another)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *levels[2];

    REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, 16, 16, 2, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8,
                                              D3DPOOL_DEFAULT, &texture, NULL));
    release_later(texture);
    for (UINT i = 0; i < 2; i++) {
        REQUIRE_OK(IDirect3DTexture9_GetSurfaceLevel(texture, i, &levels[i]));
        CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, release_later(levels[i])));
        draw_quad(device, 0, 0xff80ff40);
        set_texture(device, 0, texture);
    }
    CHECK_PIXEL(device, 4, 4, 0xff40ff10);
}

TEST(the_bound_depth_buffer_is_sampled_while_it_tests)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *texture;

    require_format(device, D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, INTZ);
    CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(
        device, create_drawable_texture(device, TARGET_SIZE, D3DUSAGE_DEPTHSTENCIL, INTZ, &texture)));
    CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, 0, 0.8f, 0));
    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    draw_rect(device, (RECT){0, 0, 16, 64}, 0.2f, 0xff0000ff);
    set_texture(device, 0, texture);
    set_state(device, D3DRS_ZWRITEENABLE, FALSE);
    draw_quad(device, 0.5f, 0xffffffff);
    CHECK_PIXEL(device, 8, 8, 0xff0000ff);
    CHECK_PIXEL(device, 24, 8, 0xcccccccc);

    test_context("and while its stencil is written");
    SET_STATES(device, RS(STENCILENABLE, TRUE), RS(STENCILFUNC, D3DCMP_EQUAL), RS(STENCILPASS, D3DSTENCILOP_INCR));
    draw_quad(device, 0.5f, 0xff00ff00);
    draw_quad(device, 0.5f, 0xffff0000);
    CHECK_PIXEL(device, 24, 8, 0xcc00cc00);
}

TEST(a_depth_buffer_larger_than_the_target_serves_from_its_corner)
{
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    draw_rect(device, (RECT){0, 0, 8, 64}, 0.25f, 0);
    set_new_target(device, 0, 16, 24, D3DFMT_A8R8G8B8);
    clear_target(device, 0);
    draw_quad(device, 0.5f, 0xffffffff);
    CHECK_DRAWN(device, 8, 0, 16, 24);

    test_context("a clear stays within the small target");
    CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER, 0, 0, 0));
    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    clear_target(device, 0);
    draw_quad(device, 0.125f, 0xffffffff);
    CHECK_PIXEL(device, 12, 20, 0);
    CHECK_PIXEL(device, 20, 20, 0xffffffff);
    CHECK_PIXEL(device, 12, 28, 0xffffffff);
}

TEST(a_cube_face_is_drawn_to_and_sampled)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DCubeTexture9 *cube;

    REQUIRE_OK(IDirect3DDevice9_CreateCubeTexture(device, 8, 1, D3DUSAGE_RENDERTARGET, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT,
                                                  &cube, NULL));
    release_later(cube);
    for (D3DCUBEMAP_FACES face = 0; face < 6; face++) {
        IDirect3DSurface9 *surface;

        REQUIRE_OK(IDirect3DCubeTexture9_GetCubeMapSurface(cube, face, 0, &surface));
        CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, release_later(surface)));
        draw_quad(device, 0, 0xff000000 + 0x20 * face);
    }
    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A8R8G8B8);
    set_texture(device, 0, cube);
    draw_flat(device, (struct full_vertex){.diffuse = 0xffffffff, .coords = {{0, -1, 0}}});
    CHECK_PIXEL(device, CENTER, CENTER, 0xff000000 + 0x20 * D3DCUBEMAP_FACE_NEGATIVE_Y);
}
