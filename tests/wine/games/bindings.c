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
